"""Modelled times against measured ones."""

from harness.bench import execute

from .lab import MODELLED, Lab, middle, table

CLOSE = 1.25
# Shorter runs take a tenth of a second at their best settings, and then their repeats differ twofold.
CYCLES = {"s35932": 1000, "s38584.1": 1000}
LATENCIES = ["0", "200us", "1ms"]
SETTINGS = {"mbs": ["10", "200", "2000", "20000"], "bpw": ["1", "16", "400"]}


def accuracy(lab: Lab) -> None:
    """a cluster fitted on s38417, against 2 real TCP workers on two other circuits; needs matplotlib"""
    from matplotlib.figure import Figure

    cluster = lab.folder / "fitted.cluster"
    fit = [lab.launcher, "calibrate", lab.iscas("s38417"), "--workers", 2, "--transport", "tcp", "--out", cluster]
    lab.once("calibrate", lambda: execute(fit))
    axes = " ".join(f"--{axis} {','.join(values)}" for axis, values in SETTINGS.items())
    grid = f"--workers 2 --transport tcp,simulated --scheduler bpec,bpvtw {axes} --link-latency {','.join(LATENCIES)}"
    drawing = Figure(figsize=(5.6, 4.6), layout="constrained")
    plot = drawing.subplots()
    summary = []
    for name, cycles in CYCLES.items():
        rows = lab.sweep(f"accuracy-{name}", lab.iscas(name), f"{grid} --random {cycles}", "--cluster", cluster)
        points = {
            (axis, value, latency): [
                middle(rows, column, transport=transport, **{axis: value, "link-latency": latency})
                for column, transport in (("simulate_seconds", "tcp"), (MODELLED, "simulated"))
            ]
            for axis, values in SETTINGS.items()
            for value in values
            for latency in LATENCIES
        }
        plot.plot(*zip(*points.values()), "o", label=name, markersize=4)
        misses = {point: times for point, times in points.items() if abs(times[1] / times[0] - 1) > CLOSE - 1}
        for (axis, value, latency), times in misses.items():
            plot.annotate(f"{axis} {value}, {latency}", (times[0], times[1]), fontsize=6)
        by_latency = ([times for point, times in points.items() if point[2] == each] for each in LATENCIES)
        regrets = (min(each, key=lambda times: times[1])[0] / min(each)[0] - 1 for each in by_latency)
        errors = [modelled / measured - 1 for measured, modelled in points.values()]
        within = f"{len(points) - len(misses)} of {len(points)}"
        summary.append([name, within, f"{min(errors):+.0%} to {max(errors):+.0%}", ", ".join(f"{r:.0%}" for r in regrets)])
    ends = plot.get_xlim()[1] * 1e-2, plot.get_xlim()[1]
    plot.fill_between(ends, [end * (2 - CLOSE) for end in ends], [end * CLOSE for end in ends], alpha=0.15)
    plot.set(xlabel="measured seconds", ylabel="modelled seconds", xscale="log", yscale="log")
    plot.legend()
    drawing.savefig(lab.folder / "accuracy.png", dpi=100)
    table("Modelled against measured", ["Circuit", "Within 25%", "Errors", "Its pick's loss at each latency"], summary)
