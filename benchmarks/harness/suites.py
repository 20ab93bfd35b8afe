"""Each suite measures one circuit, and returns a row of a table."""

import functools
import hashlib
import re
import shutil
from collections.abc import Callable
from pathlib import Path

from .bench import Bench, Result, digest, median, ratio, times
from .chips import Chip
from .flows import LIBERTY, PERIOD_PS, IcarusCells, Verilator, synthesize, tile
from .observed import hosted, observed
from .peers import Icarus, Netlist
from .testbench import Testbench

Row = dict[str, str]
SLOW_TCP = "--transport tcp --link-latency 5ms"

SEQUENTIAL = "--engine sequential"
EVENTS = "--engine sequential --kernel events"
THREADS = "--workers 2"
TCP = "--workers 2 --transport tcp"
ICARUS_VECTORS = 1000


def per_cycle(results: list[Result]) -> str:
    return f"{1e6 * median(results) / results[0]['cycles']:,.1f}"


def icarus(bench: Bench, circuit: Path) -> Row:
    """times as fast as Icarus Verilog writing its outputs alone, whole process, per vector"""
    netlist = Netlist(circuit)
    vectors = functools.partial(bench.vectors, circuit, len(netlist.inputs))
    contenders = {
        "With SAIF, 100,000": (f"{SEQUENTIAL} --saif run.saif", 100_000),
        "With a full FST, 20,000": (f"{SEQUENTIAL} --fst run.fst", 20_000),
        "Outputs alone, 100,000": (SEQUENTIAL, 100_000),
        "Outputs alone, gate LPs on 2 TCP workers, 20,000": (f"{TCP} --grain gate", 20_000),
    }
    short = vectors(ICARUS_VECTORS)
    checks = bench.once(
        f"check {circuit}",
        lambda: [bench.run(circuit, options, "--vectors", short) for options, _ in contenders.values()],
    )
    peer = functools.cache(lambda: Icarus(netlist, checks[0]["period"], bench.folder / "icarus"))
    theirs, *ours = bench.alternate(
        f"icarus {circuit}",
        lambda: peer().run(short),
        *(lambda o=o, n=n: bench.run(circuit, o, "--vectors", vectors(n)) for o, n in contenders.values()),
    )
    if len({result["outputs"] for result in theirs + checks}) != 1:
        raise SystemExit(f"{circuit}: our outputs differ from Icarus's")
    row = {"Icarus, µs a vector": f"{1e6 * median(theirs, 'wall') / ICARUS_VECTORS:,.0f}"}
    for name, results in zip(contenders, ours):
        row[name] = times(theirs, results, "wall", results[0]["cycles"] / ICARUS_VECTORS)
    return row


def in_cells(bench: Bench, circuit: Path) -> tuple[Path, str]:
    """Returns a netlist in standard cells, and the options that run it with its SDF.

    A folder must hold cells.v and cells.sdf already. A file `options` there adds to the options.
    """
    folder = circuit if circuit.is_dir() else bench.folder / f"{circuit.stem}-cells"
    if not (folder / "cells.sdf").exists():
        synthesize(Netlist(circuit), folder)
    more = (folder / "options").read_text() if (folder / "options").exists() else ""
    return folder / "cells.v", f"--liberty {LIBERTY} --sdf {folder / 'cells.sdf'} --period {PERIOD_PS} {more}"


def warm(run: Callable[[int], Result], cycles: int, key: str = "simulate_seconds") -> Result:
    """The time of a cycle once all has started up, from the difference between two runs."""
    short, long = run(cycles // 4), run(cycles)
    return {"simulate_seconds": (long[key] - short[key]) / (cycles - cycles // 4), "outputs": long["outputs"]}


def watching(bench: Bench, circuit: Path) -> Row:
    """the time of a run that writes each kind of result, against one that writes its outputs alone, warm"""
    results = {
        "SAIF": "--saif run.saif",
        "Coverage": "--coverage run.cov",
        "VCD of ten nets": f"--vcd run.vcd --vcd-nets {','.join(Netlist(circuit).outputs[:10])}",
        "Full VCD": "--vcd run.vcd",
        "Full FST": "--fst run.fst",
    }

    def contender(written: str) -> Callable[[], Result]:
        options = f"{SEQUENTIAL} {written}"
        cycles = bench.cycles(circuit, options, bench.seconds)
        return lambda: warm(lambda n: bench.run(circuit, options, "--random", n), cycles)

    alone, *others = bench.alternate(f"watching {circuit}", *map(contender, ["", *results.values()]))
    row = {"Outputs alone, µs a cycle": f"{1e6 * median(alone):,.0f}"}
    return row | {name: times(runs, alone) for name, runs in zip(results, others)}


def sdf(bench: Bench, circuit: Path) -> Row:
    """standard cells with SDF, all checks and SAIF, warm: against Icarus and any --baseline"""
    cells, options = in_cells(bench, circuit)
    options += f" {SEQUENTIAL} --saif run.saif"
    cycles = bench.cycles(cells, options, bench.seconds)
    contenders = {"": lambda: warm(lambda n: bench.run(cells, options, "--random", n), cycles)}
    if bench.baseline:
        contenders["Against the baseline"] = lambda: warm(
            lambda n: bench.run(cells, options, "--random", n, launcher=bench.baseline), cycles // 6
        )
    if not circuit.is_dir():
        netlist = Netlist(circuit)
        peer = IcarusCells(netlist, cells.parent)
        vectors = functools.partial(bench.vectors, circuit, len(netlist.inputs))
        if peer.run(vectors(200))["outputs"] != bench.run(cells, options, "--vectors", vectors(200))["outputs"]:
            raise SystemExit(f"{circuit}: our outputs differ from Icarus's")
        # Icarus takes seconds to read the SDF, and that varies, so the difference must be larger.
        contenders["Against Icarus"] = lambda: warm(lambda n: peer.run(vectors(n)), 5 * ICARUS_VECTORS, "wall")
    ours, *others = bench.alternate(f"sdf {circuit}", *contenders.values())
    row = {"µs a cycle": f"{1e6 * median(ours):,.0f}"}
    return row | {name: times(theirs, ours) for name, theirs in zip(list(contenders)[1:], others)}


def chips(bench: Bench, circuit: Path) -> Row:
    """a routed chip's folder with SDF, all checks and SAIF: against Icarus without SDF, and any --baseline"""
    chip = Chip(circuit, bench.models, bench.folder)
    options = f"{chip.options} {chip.stimulus} {SEQUENTIAL} --saif run.saif"
    cycles = bench.cycles(chip.netlist, options, bench.seconds)

    def run(count: int, *more: str, launcher: Path | None = None) -> Result:
        result = bench.run(chip.netlist, options, "--random", count, *more, launcher=launcher)
        # Releases spell a name with a slash in different ways.
        counts = re.findall(r"\(T0 .*", (bench.folder / "run.saif").read_text())
        return {**result, "outputs": result["outputs"] + hashlib.sha256("".join(counts).encode()).hexdigest()}

    def run_old(count: int) -> Result:
        return run(count, launcher=bench.baseline)

    def start_afresh() -> Result:
        shutil.rmtree(bench.cache, ignore_errors=True)
        return run(10)

    contenders = [lambda: warm(run, cycles), start_afresh, lambda: run(10)]
    if bench.baseline:
        if bench.once(f"differ {circuit}", lambda: run(cycles // 50)["outputs"] != run_old(cycles // 50)["outputs"]):
            raise SystemExit(f"{circuit}: our outputs or counts differ from the baseline's")
        contenders += [lambda: warm(run_old, cycles // 3), lambda: run_old(10)]
    ours, first, again, *theirs = bench.alternate(f"chips {circuit}", *contenders)
    row = {
        "µs a cycle": f"{1e6 * median(ours):,.1f}",
        "Ten cycles, s": f"{median(first, 'wall'):.2f}",
        "From the cache, s": f"{median(again, 'wall'):.2f}",
    }
    if theirs:
        row["Against the baseline"] = times(theirs[0], ours)
        shares = [ratio(each, theirs[1], "wall") for each in (first, again)]
        row["Ten cycles' share of its time"] = " and ".join(f"{share:.2f}" for share in shares)
    against_icarus = chip_against_icarus(bench, chip) if chip.has_clk_alone(bench.launcher) else "-"
    return row | {"Against Icarus, whole process": against_icarus}


def power(bench: Bench, circuit: Path) -> Row:
    """a routed chip's folder with cells.lib and any chip.spef: the warm time with power, against that with SAIF"""
    chip = Chip(circuit, bench.models, bench.folder)
    options = f"{chip.options} {chip.stimulus} {SEQUENTIAL}"
    wires = "".join(f"--spef {path}" for path in circuit.glob("chip.spef"))
    figures = f"--liberty {circuit / 'cells.lib'} {wires} --power power.json"
    results = ("--saif run.saif", figures, f"{figures} --power-trace power.csv")
    cycles = bench.cycles(chip.netlist, f"{options} {results[0]}", bench.seconds)

    def contender(written: str) -> Callable[[], Result]:
        return lambda: warm(lambda n: bench.run(chip.netlist, f"{options} {written}", "--random", n), cycles)

    saif, alone, traced = bench.alternate(f"power {circuit}", *map(contender, results))
    return {"`--power`": times(alone, saif), "With a trace": times(traced, saif)}


def chip_against_icarus(bench: Bench, chip: Chip) -> str:
    """Both run the vectors that Icarus needs four times --seconds for, from x. Its compiling is not counted."""
    chip.compile_for_icarus()

    def enough() -> int:
        cycles, start = 100, chip.run_icarus(1)["wall"]
        while (took := chip.run_icarus(cycles)["wall"] - start) < 0.5:
            cycles *= 4
        return int(float(f"{4 * bench.seconds * cycles / took:.2g}"))

    cycles = bench.once(f"length {chip.netlist}", enough)
    options = f"{chip.options} {SEQUENTIAL} --saif run.saif --no-cache --init x --vectors {chip.vectors(cycles)}"
    theirs, ours = bench.alternate(
        f"icarus {chip.netlist}", lambda: chip.run_icarus(cycles), lambda: bench.run(chip.netlist, options)
    )
    agree = theirs[0]["outputs"] == ours[0]["outputs"]
    return f"{times(theirs, ours, 'wall')} on {cycles:,} cycles" + ("" if agree else ", outputs differ")


def load(bench: Bench, circuit: Path) -> Row:
    """two cycles of 100,000 and of a million cells with SDF, whole process: against any --baseline"""
    source = in_cells(bench, circuit)[0].parent
    small, large = (bench.folder / f"{circuit.stem}-{size}" for size in ("small", "large"))
    tile(source, small, 100_000)
    cells = tile(source, large, 1_000_000)

    def start(folder: Path, launcher: Path | None = None) -> Callable[[], Result]:
        netlist, options = in_cells(bench, folder)
        return lambda: bench.run(netlist, f"{options} {SEQUENTIAL} --random 2", launcher=launcher)

    def afresh() -> Result:
        shutil.rmtree(bench.cache, ignore_errors=True)
        return start(small)()

    baseline = [start(large, bench.baseline)] if bench.baseline else []
    tenth, ours, again, *theirs = bench.alternate(f"load {circuit}", afresh, start(large), start(large), *baseline)
    row = {
        "Cells": f"{cells:,}",
        "SDF, MB": f"{(large / 'cells.sdf').stat().st_size / 1e6:,.0f}",
        "Seconds": f"{median(ours, 'wall'):.1f}",
        "From the cache": f"{median(again, 'wall'):.1f}",
        "Time against a tenth of the cells": times(ours, tenth, "wall"),
    }
    return row | ({"Against the baseline": times(theirs[0], ours, "wall")} if theirs else {})


def verilator(bench: Bench, circuit: Path) -> Row:
    """settled outputs of a million vectors from a file, whole process, against Verilator"""
    netlist = Netlist(circuit)
    vectors = bench.vectors(circuit, len(netlist.inputs), 1_000_000)
    peer = functools.cache(lambda: Verilator(netlist, bench.folder / f"{circuit.stem}-verilated"))
    theirs, ours = bench.alternate(
        f"verilator {circuit}",
        lambda: peer().run(vectors),
        lambda: bench.run(circuit, "--engine cycle", "--vectors", vectors),
    )
    if len({result["outputs"] for result in theirs + ours}) != 1:
        raise SystemExit(f"{circuit}: our outputs differ from Verilator's")
    return {
        "Verilator's build, s": f"{median(theirs, 'build'):.1f}",
        "Its run, s": f"{median(theirs, 'wall'):.1f}",
        "`--engine cycle`, s": f"{median(ours, 'wall'):.1f}",
    }


def speed_up(bench: Bench, circuit: Path, options: str, label: str) -> Row:
    cycles = bench.cycles(circuit, SEQUENTIAL, bench.seconds)
    alone, parallel = bench.race(circuit, cycles, SEQUENTIAL, options)
    return {
        "Cycles": f"{cycles:,}",
        "Sequential, µs a cycle": per_cycle(alone),
        label: times(alone, parallel),
    }


def threads(bench: Bench, circuit: Path) -> Row:
    """Time Warp's defaults on 2 threads, against the sequential engine"""
    return speed_up(bench, circuit, THREADS, "2 threads")


def tcp(bench: Bench, circuit: Path) -> Row:
    """the same on 2 TCP workers"""
    return speed_up(bench, circuit, TCP, "2 TCP workers")


def job_of(bench: Bench, circuit: Path, results: str) -> tuple[Path, str]:
    """Returns a netlist and the options that run it and write some results. A folder is run with its SDF."""
    if (circuit / "chip.v").exists():
        chip = Chip(circuit, bench.models, bench.folder)
        return chip.netlist, f"{chip.options} {chip.stimulus} {results}"
    netlist, options = in_cells(bench, circuit) if circuit.is_dir() else (circuit, "")
    return netlist, f"{options} {results}"


def whole_jobs(bench: Bench, circuit: Path, results: str, contenders: dict[str, str], share: float = 1) -> Row:
    """Times whole processes against the sequential engine."""
    netlist, options = job_of(bench, circuit, results)
    cycles = bench.cycles(netlist, f"{options} {SEQUENTIAL}", share * bench.seconds)
    alone, *others = bench.race(netlist, cycles, *(f"{options} {each}" for each in (SEQUENTIAL, *contenders.values())))
    row = {"Sequential, s": f"{median(alone, 'wall'):.1f}"}
    return row | {name: times(alone, runs, "wall") for name, runs in zip(contenders, others)}


def slices(bench: Bench, circuit: Path) -> Row:
    """slices of time against the sequential engine, whole process, with SAIF"""
    in_time = "--workers 2 --partition time"
    contenders = {"2 threads": in_time, "`auto`": "", "2 TCP workers, 5 ms": f"{in_time} {SLOW_TCP}"}
    return whole_jobs(bench, circuit, "--saif run.saif", contenders)


def parts(bench: Bench, circuit: Path) -> Row:
    """parts of a circuit against the sequential engine, whole process, with SAIF"""
    return whole_jobs(bench, circuit, "--saif run.saif", {"2 threads": THREADS, "2 TCP workers": TCP, "`auto`": ""})


def team(bench: Bench, circuit: Path) -> Row:
    """a routed chip under its tb.v with SDF and SAIF, whole process: 2 threads and the default against 1 worker"""
    chip = Testbench(circuit, bench.models, bench.folder, bench.launcher)
    ways = {"one": "--workers 1", "two": THREADS, "auto": ""}
    for way, options in ways.items():
        chip.compile(way, "--saif", "run.saif", *options.split())

    def run(way: str, cycles: int) -> Result:
        result = chip.run(way, cycles)
        return {**result, "outputs": result["outputs"] + digest(chip.work / "run.saif")}

    pace = bench.once(f"pace {circuit}", lambda: warm(functools.partial(run, "one"), 2000, "wall"))
    cycles = int(bench.seconds / pace["simulate_seconds"])
    one, two, auto = bench.alternate(f"team {circuit}", *(functools.partial(run, way, cycles) for way in ways))
    if len({result["outputs"] for result in one + two + auto}) != 1:
        raise SystemExit(f"{circuit}: the results differ with the workers")
    gains = {name: times(one, runs, "wall") for name, runs in (("2 threads", two), ("`auto`", auto))}
    return {"Sequential, s": f"{median(one, 'wall'):.1f}"} | gains


def waves(bench: Bench, circuit: Path) -> Row:
    """the same on 2 threads, with a full FST"""
    return whole_jobs(bench, circuit, "--fst run.fst", {"2 threads": "--workers 2 --partition time"})


def auto(bench: Bench, circuit: Path) -> Row:
    """`auto` against the sequential engine, whole process, on runs of --seconds and of less"""
    rows = (whole_jobs(bench, circuit, "--saif run.saif", {"": ""}, share) for share in (0.025, 0.1, 0.25, 1))
    return {f"Run {number}": f"{row['']} on {row['Sequential, s']} s" for number, row in enumerate(rows, 1)}


def gates(bench: Bench, circuit: Path) -> Row:
    """gate LPs on 1 and 2 workers, against sequential event lists"""
    cycles = bench.cycles(circuit, EVENTS, bench.seconds / 2)
    events, one, two = bench.race(circuit, cycles, EVENTS, "--workers 1 --grain gate", f"{THREADS} --grain gate")
    return {
        "Event lists, µs a cycle": per_cycle(events),
        "Time of gate LPs on 1 worker": times(one, events),
        "Speed-up on 2": times(one, two),
    }


def loops(bench: Bench, circuit: Path) -> Row:
    """the default kernel against each that an option can force, whole process, with SAIF"""
    forced = {"Against event lists": EVENTS}
    if not circuit.is_dir():
        forced["Against words"] = f"{SEQUENTIAL} --kernel words"
    netlist, options = job_of(bench, circuit, "--saif run.saif")
    cycles = bench.cycles(netlist, f"{options} {SEQUENTIAL}", bench.seconds)
    ours, *others = bench.race(netlist, cycles, *(f"{options} {each}" for each in (SEQUENTIAL, *forced.values())))
    return {name: times(runs, ours, "wall") for name, runs in zip(forced, others)}


def adaptive(bench: Bench, circuit: Path) -> Row:
    """the adaptive scheduler against the best BPEC or BPVTW setting of a grid"""
    clusters = f"{THREADS} --grain worker --partition cones"
    grid = [f"{clusters} --mbs {size}" for size in ("1", "100000", "inf")]
    grid += [f"{clusters} --bpw {ticks}" for ticks in ("1", "100", "400", "6400", "inf")]
    grid += [f"{THREADS} --grain gate --mbs 2000", f"{THREADS} --grain gate --bpw 100"]
    cycles = bench.cycles(circuit, SEQUENTIAL, bench.seconds)

    def trial(options: str, limit: float) -> Result:
        result: Result = bench.once(
            f"grid {circuit} {options}", lambda: bench.run(circuit, options, "--random", cycles // 3, limit=limit)
        )
        return result

    limit = 1.5 * trial(THREADS, 3600)["wall"]
    best = min(grid, key=lambda options: trial(options, limit)["simulate_seconds"])
    if trial(best, limit)["wall"] > limit:
        return {"Best of the grid": "none finished in 1.5 times adaptive's time", "Time of adaptive": "-"}
    tuned, untuned = bench.race(circuit, cycles, best, THREADS)
    return {"Best of the grid": f"`{best.removeprefix(THREADS).strip()}`", "Time of adaptive": times(untuned, tuned)}


def crowd(bench: Bench, circuit: Path) -> Row:
    """the time of 6 workers against 2"""
    two, six = bench.race(circuit, bench.cycles(circuit, SEQUENTIAL, bench.seconds), THREADS, "--workers 6")
    return {"2 workers, µs a cycle": per_cycle(two), "Time of 6": times(six, two)}


def tenfold(bench: Bench, circuit: Path) -> Row:
    """the cost of ten copies of a circuit against one, on 2 threads"""
    large = bench.circuit(f"{circuit}:10")
    cycles = bench.cycles(circuit, THREADS, bench.seconds)
    one, ten = bench.alternate(
        f"tenfold {circuit}",
        lambda: bench.run(circuit, THREADS, "--random", cycles),
        lambda: bench.run(large, THREADS, "--random", cycles),
    )
    return {"Time of ten": times(ten, one), "Memory of ten": times(ten, one, "megabytes")}


ALONE = (chips, power, icarus, watching, sdf, load, observed, hosted, verilator, loops)
PARALLEL = (slices, parts, team, waves, auto, threads, tcp, gates, adaptive, crowd, tenfold)
SUITES = {suite.__name__: suite for suite in ALONE + PARALLEL}
