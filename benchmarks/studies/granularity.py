"""The experiments of Choi and Min's section 4, and of POSE."""

from .lab import Lab, Rows, middle, table

PAPER = "--workers 6 --partition random --grain gate"
BATCHES = ["1", "10", "200", "2000", "20000", "inf"]
WINDOWS = ["1", "4", "16", "100", "2000", "inf"]
SCHEDULERS = ["bpvtw", "speculative", "adaptive"]
TIME = "simulate_seconds"

Curves = dict[str, tuple[Rows, dict[str, str]]]


def figure(lab: Lab, name: str, title: str, axis: str, values: list[str], column: str, curves: Curves) -> None:
    """Prints a table and draws it. A point that was given up on is left out of the plot."""
    from matplotlib.figure import Figure  # No other study needs it.

    medians = {
        label: [middle(rows, column, run="point", **{axis: value}, **where) for value in values]
        for label, (rows, where) in curves.items()
    }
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


def granularity(lab: Lab) -> None:
    """Choi and Min's Figures 1 to 6 and POSE's comparisons; needs matplotlib"""
    bpec = f"{PAPER} --mbs {','.join(BATCHES)}"
    curves: Curves = {}
    for name in ("s38584", "s35932", "s38417"):
        rows = lab.sweep(f"bpec-{name}", lab.iscas(name), f"{bpec} --bpc 1,inf --random 50")
        curves |= {f"{name}, BPC {bpc}": (rows, {"bpc": bpc}) for bpc in ("1", "inf")}
    figure(lab, "figure-1", "1. Time over MBS", "mbs", BATCHES, TIME, curves)
    figure(lab, "figure-2", "2. Rollbacks over MBS", "mbs", BATCHES, "rollbacks", curves)

    rows = lab.sweep("bpec-s13207", lab.iscas("s13207"), f"{bpec} --bpc 1,2,5,inf --random 100")
    chances = {f"BPC {bpc}": (rows, {"bpc": bpc}) for bpc in ("1", "2", "5", "inf")}
    figure(lab, "figure-3", "3. s13207: time over MBS", "mbs", BATCHES, TIME, chances)

    tilings = {f"{letter}35932": lab.iscas("s35932", copies) for copies, letter in enumerate("SDT", 1)}
    ratios = {"S35932": curves["s35932, BPC 1"]}
    for name in ("D35932", "T35932"):
        ratios[name] = (lab.sweep(f"bpec-{name}", tilings[name], f"{bpec} --bpc 1 --random 50"), {})
    figure(lab, "figure-4", "4. LP ratio: time over MBS at BPC 1", "mbs", BATCHES, TIME, ratios)

    bpvtw = f"{PAPER} --scheduler bpvtw --bpw {','.join(WINDOWS)} --random 50"
    curves = {name: (lab.sweep(f"bpvtw-{name}", path, bpvtw), {}) for name, path in tilings.items()}
    figure(lab, "figure-5", "5. Time over BPW", "bpw", WINDOWS, TIME, curves)
    figure(lab, "figure-6", "6. Events between communications", "bpw", WINDOWS, "events_per_communication", curves)
    pose(lab)


def pose(lab: Lab) -> None:
    strategies = f"--workers 2 --scheduler {','.join(SCHEDULERS)}"
    for name, subject, options, grains in (
        ("model", "synthetic", "--objects 1000 --events 4", ["2", "23", "262"]),
        ("netlist", lab.iscas("s38417"), "--random 500 --partition multilevel", ["gate", "100", "2000", "worker"]),
    ):
        rows = lab.sweep(f"pose-{name}", subject, f"{strategies} {options} --grain {','.join(grains)}")
        curves = {scheduler: (rows, {"scheduler": scheduler}) for scheduler in SCHEDULERS}
        figure(lab, f"pose-{name}", f"Grain and strategy: {name}", "grain", grains, TIME, curves)
