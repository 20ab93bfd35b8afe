"""Whole processes that time only what is observed. They write outputs and violations, and no statistics."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from .bench import TIMING_VIOLATED, Bench, Result, digest, execute, median, times
from .chips import Chip
from .testbench import BRIEF_CYCLES, Testbench

Way = Callable[[int], Result]


def against(bench: Bench, key: str, theirs: Way, *ours: Way) -> list[list[Result]]:
    """Alternates some ways on as many cycles as take the first about --seconds, and checks that they agree."""

    def enough() -> int:
        theirs(BRIEF_CYCLES)
        cycles, start = 400, theirs(BRIEF_CYCLES)["wall"]
        while (took := theirs(cycles)["wall"] - start) < bench.seconds / 10:
            cycles = int(cycles * min(10, bench.seconds / 7 / max(took, 0.01)))
        return int(float(f"{bench.seconds * cycles / took:.2g}"))

    cycles = bench.once(f"length {key}", enough)

    def whole(way: Way) -> Result:
        return way(cycles) | {"cycles": cycles}

    results = bench.alternate(key, *(partial(whole, way) for way in (theirs, *ours)))
    if len({result["outputs"] for runs in results for result in runs}) != 1:
        raise SystemExit(f"{key}: the results differ")
    return results


def length(results: list[Result]) -> str:
    return f"{median(results, 'wall'):.0f} s on {results[0]['cycles']:,}"


def observed(bench: Bench, circuit: Path) -> dict[str, str]:
    """a routed chip with SDF, under `run` and under its tb.v: against --baseline, or else against --full-timing"""
    chip = Chip(circuit, bench.models, bench.folder)
    testbench = Testbench(circuit, bench.models, bench.folder, bench.launcher)
    other, full = (bench.baseline, []) if bench.baseline else (bench.launcher, ["--full-timing"])

    def run(launcher: Path, *more: str) -> Way:
        def way(cycles: int) -> Result:
            words = f"{chip.options} {chip.stimulus} --random {cycles} --out run.out --violations run.txt".split()
            result = execute([launcher, "run", chip.netlist, *words, *more], chip.work, worst_status=TIMING_VIOLATED)
            return result | {"outputs": digest(chip.work / "run.out") + digest(chip.work / "run.txt")}

        return way

    theirs, ours = against(bench, f"run {circuit}", run(other, *full), run(bench.launcher))
    row = {"`run`, theirs": length(theirs), "`run`, gain": times(theirs, ours, "wall")}
    old, new = partial(testbench.whole, other, full), partial(testbench.whole, bench.launcher, [])
    theirs, ours = against(bench, f"with {circuit}", old, new)
    row |= {"`with`, theirs": length(theirs), "`with`, gain": times(theirs, ours, "wall")}

    def afresh(way: Way) -> Result:
        """The VPI module stays in the cache, as it is built once for each machine."""
        for entry in bench.cache.glob("gatewarp/[!v]*"):
            entry.unlink()
        return way(BRIEF_CYCLES)

    briefs = (partial(afresh, old), partial(old, BRIEF_CYCLES), partial(afresh, new), partial(new, BRIEF_CYCLES))
    theirs, their_next, ours, our_next = bench.alternate(f"brief {circuit}", *briefs)
    return row | {
        "Ten cycles, s": f"{median(ours, 'wall'):.1f}",
        "Share of theirs": times(ours, theirs, "wall"),
        "The same from the cache": times(our_next, their_next, "wall"),
    }


def hosted(bench: Bench, circuit: Path) -> dict[str, str]:
    """a routed chip under its tb.v, compiling included: with SDF and checks, against Icarus without SDF"""
    chip = Testbench(circuit, bench.models, bench.folder, bench.launcher)

    def plain(cycles: int) -> Result:
        compiled = chip.compile("plain")["wall"]
        result = chip.run("plain", cycles)
        return result | {"wall": compiled + result["wall"]}

    theirs, ours, full = against(
        bench,
        f"hosted {circuit}",
        plain,
        partial(chip.whole, bench.launcher, []),
        partial(chip.whole, bench.launcher, ["--full-timing"]),
    )
    gains = {name: times(theirs, runs, "wall") for name, runs in (("Gain", ours), ("With `--full-timing`", full))}
    return {"Icarus": length(theirs)} | gains
