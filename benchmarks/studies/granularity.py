"""The experiments of Choi and Min's section 4 on their cluster, and those of POSE."""

from itertools import pairwise

from .lab import MODELLED, Lab, Rows, middle, table, verdicts

PAPER = "--cluster paper --partition random --grain branch --gvt ring --period 1000 --event-budget inf"
BATCHES = ["1", "10", "50", "100", "200", "400", "1000", "5000", "20000", "inf"]
WINDOWS = ["1", "4", "16", "100", "1000", "2000", "4000", "10000", "inf"]
SCHEDULERS = ["bpvtw", "speculative", "adaptive"]
PROCESSORS = ["1", "4", "16", "64", "128"]

# A time within this factor of another counts as level with it.
LEVEL = 1.25

Curves = dict[str, tuple[Rows, dict[str, str]]]
Values = dict[str, list[float]]


def figure(lab: Lab, name: str, title: str, axis: str, values: list[str], column: str, curves: Curves) -> Values:
    """Prints a table, draws it and returns it. A point that was given up on is left out of the plot."""
    from matplotlib.figure import Figure  # The studies without plots do without it.

    medians = {
        label: [middle(rows, column, run="point", **{axis: value}, **where) for value in values]
        for label, (rows, where) in curves.items()
    }
    title += " (modelled)"
    table(title, [axis, *values], ([label, *(f"{y:.4g}" for y in ys)] for label, ys in medians.items()))
    drawing = Figure(figsize=(5.2, 3.4), layout="constrained")
    plot = drawing.subplots()
    for label, ys in medians.items():
        plot.plot(values, ys, "o:" if label.endswith("BPC inf") else "o-", label=label, markersize=4)
    plot.set(title=title, xlabel=f"--{axis}", ylabel=column.replace("_", " "), yscale="log")
    plot.set_xlim(-0.3, len(values) - 0.7)
    plot.grid(alpha=0.3)
    plot.legend(fontsize=7)
    drawing.savefig(lab.folder / f"{name}.png", dpi=100)
    return medians


def best(times: list[float]) -> int:
    return times.index(min(times))


def listed(values: list[float], form: str = ".3g") -> str:
    return ", ".join(format(value, form) for value in values)


def judge_batches(times: Values, rollbacks: Values, chances: Values) -> list[tuple[str, bool, str]]:
    free = [label for label in times if label.endswith("inf")]
    floors = [float(BATCHES[best(times[label])]) for label in free]
    walls = [min(times[label][0], times[label][-1]) / min(times[label]) for label in free]
    rises = [rollbacks[label][-1] / rollbacks[label][0] for label in free]
    steady = all(a < LEVEL * b for label in free for a, b in pairwise(rollbacks[label]))
    held = [chances[f"BPC {bpc}"] for bpc in (1, 2, 5)]
    plateaus = [ys[-1] for ys in chances.values()]
    return [
        (
            "Time over MBS has a valley, near 200 (the fitted claim)",
            all(100 <= floor <= 400 for floor in floors) and min(walls) > LEVEL,
            f"The best MBS is {listed(floors)}. The lower wall is {listed(walls)} times the floor.",
        ),
        ("Rollbacks rise with MBS", steady and min(rises) > 10, f"They rise {listed(rises)} times."),
        (
            "At a small BPC time reaches a plateau, which is lowest at BPC 1",
            all(max(ys[-3:]) < LEVEL * min(ys[-3:]) for ys in held) and best(plateaus) == 0,
            f"On s13207 it is {listed(plateaus)} s at BPC 1, 2, 5 and inf.",
        ),
    ]


def judge_windows(ratios: Values, windows: Values, events: Values) -> list[tuple[str, bool, str]]:
    flat = [[float(bpw) for bpw, y in zip(WINDOWS, ys) if y < LEVEL * min(ys)] for ys in windows.values()]
    losses = [[ys[-1] - min(ys) for ys in curves.values()] for curves in (ratios, windows)]
    grains = [events[label][best(ys)] for label, ys in windows.items()]
    ranges = ", ".join(f"{each[0]:g} to {each[-1]:g}" for each in flat)
    return [
        (
            "BPW has a wide, flat best range, up to 2,000",
            all(each[-1] >= 2000 and each[-1] >= 100 * each[0] for each in flat),
            f"It is {ranges}.",
        ),
        (
            "The effects grow with the LP ratio",
            all(a < b for each in losses for a, b in pairwise(each)),
            f"No limit costs {listed(losses[0])} s over the best MBS, and {listed(losses[1])} s over the best BPW.",
        ),
        (
            "The best settings run 400 to 700 events a communication",
            all(400 / LEVEL < grain < 700 * LEVEL for grain in grains),
            f"The best BPW runs {listed(grains, '.0f')}.",
        ),
    ]


def granularity(lab: Lab) -> None:
    """Choi and Min's Figures 1 to 6 and POSE's comparisons, on simulated clusters; needs matplotlib"""
    bpec = f"{PAPER} --mbs {','.join(BATCHES)}"
    curves: Curves = {}
    for name in ("s38584", "s35932", "s38417"):
        rows = lab.sweep(f"bpec-{name}", lab.iscas(name), f"{bpec} --bpc 1,inf --random 50")
        curves |= {f"{name}, BPC {bpc}": (rows, {"bpc": bpc}) for bpc in ("1", "inf")}
    times = figure(lab, "figure-1", "1. Time over MBS", "mbs", BATCHES, MODELLED, curves)
    rollbacks = figure(lab, "figure-2", "2. Rollbacks over MBS", "mbs", BATCHES, "rollbacks", curves)

    rows = lab.sweep("bpec-s13207", lab.iscas("s13207"), f"{bpec} --bpc 1,2,5,inf --random 100")
    by_chances = {f"BPC {bpc}": (rows, {"bpc": bpc}) for bpc in ("1", "2", "5", "inf")}
    chances = figure(lab, "figure-3", "3. s13207: time over MBS", "mbs", BATCHES, MODELLED, by_chances)

    tilings = {f"{letter}35932": lab.iscas("s35932", copies) for copies, letter in enumerate("SDT", 1)}
    by_ratio = {"S35932": curves["s35932, BPC 1"]}
    for name in ("D35932", "T35932"):
        by_ratio[name] = (lab.sweep(f"bpec-{name}", tilings[name], f"{bpec} --bpc 1 --random 50"), {})
    ratios = figure(lab, "figure-4", "4. LP ratio: time over MBS at BPC 1", "mbs", BATCHES, MODELLED, by_ratio)

    bpvtw = f"{PAPER} --scheduler bpvtw --bpw {','.join(WINDOWS)} --random 50"
    curves = {name: (lab.sweep(f"bpvtw-{name}", path, bpvtw), {}) for name, path in tilings.items()}
    windows = figure(lab, "figure-5", "5. Time over BPW", "bpw", WINDOWS, MODELLED, curves)
    events = figure(lab, "figure-6", "6. Events a communication", "bpw", WINDOWS, "events_per_communication", curves)
    verdicts("Choi and Min", judge_batches(times, rollbacks, chances) + judge_windows(ratios, windows, events))
    pose(lab)


def pose(lab: Lab) -> None:
    common = "--cluster datacentre --objects 5000 --events 4"
    grid = f"--grain 23 --workers {','.join(PROCESSORS)} --scheduler {','.join(SCHEDULERS)}"
    fine = lab.sweep("pose-fine", "synthetic", f"{common} {grid}")
    curves = {scheduler: (fine, {"scheduler": scheduler}) for scheduler in SCHEDULERS}
    times = figure(lab, "pose-model", "Strategies, 23 µs an event", "workers", PROCESSORS, MODELLED, curves)
    coarse = lab.sweep("pose-coarse", "synthetic", f"{common} --grain 262 --workers 128")
    plain, speculative, adaptive = (times[scheduler][PROCESSORS.index("64")] for scheduler in SCHEDULERS)
    fine_gain = middle(fine, MODELLED, run="baseline") / min(times["adaptive"])
    coarse_gain = middle(coarse, MODELLED, run="baseline") / middle(coarse, MODELLED, run="point")
    verdicts(
        "POSE",
        [
            (
                "On 64 processors adaptive beats speculative, which beats a plain window",
                adaptive < speculative < plain,
                f"They take {listed([adaptive, speculative, plain])} s.",
            ),
            (
                "Events of 262 µs gain more than those of 23 µs (18 against 4)",
                coarse_gain > LEVEL * fine_gain,
                f"They gain {coarse_gain:.3g} on 128 processors, against at most {fine_gain:.3g}.",
            ),
        ],
    )
