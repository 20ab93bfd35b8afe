"""A routed chip under the Verilog testbench in its folder, which takes +cycles=N and prints a sum of the outputs."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

from .bench import TIMING_VIOLATED, Result, digest, execute

FUNCTIONAL = ["-DFUNCTIONAL", "-DUNIT_DELAY=#1"]
BRIEF_CYCLES = 10


class Testbench:
    """The ways to compile it are `plain` Icarus, Gatewarp on `functional` models, and any other with SDF."""

    def __init__(self, folder: Path, models: list[Path], work: Path, launcher: Path, cache: Path) -> None:
        if not models:
            raise SystemExit("this suite needs the cells' Verilog models, each after --models")
        self.folder, self.models, self.launcher, self.cache = folder, models, launcher, cache
        self.work = work / folder.name
        self.work.mkdir(exist_ok=True)

    def compile(self, way: str, *more: str) -> Result:
        sources = [*self.models, self.folder / "chip.v", self.folder / "tb.v"]
        options = "" if way in ("plain", "functional") else shlex.join(["--sdf", str(self.folder / "chip.sdf"), *more])
        ours = [] if way == "plain" else ["env", f"GATEWARP_OPTIONS={options}", self.launcher]
        return execute([*ours, "iverilog", "-s", "tb", "-o", way, *([] if options else FUNCTIONAL), *sources], self.work)

    def run(self, way: str, cycles: int, *options: str) -> Result:
        result = execute(["vvp", "-n", "-l", "log", *options, way, f"+cycles={cycles}"], self.work, worst_status=TIMING_VIOLATED)
        return {**result, "outputs": digest(self.work / "log")}

    def run_on_busy_cores(self, way: str, cycles: int) -> Result:
        rivals = [subprocess.Popen(["sh", "-c", "while :; do :; done"]) for _ in os.sched_getaffinity(0)]
        try:
            return self.run(way, cycles)
        finally:
            for rival in rivals:
                rival.kill()
                rival.wait()

    def briefly(self, cached: bool) -> Result:
        if not cached:
            shutil.rmtree(self.cache, ignore_errors=True)
        return {"wall": self.compile("sdf")["wall"] + self.run("sdf", BRIEF_CYCLES)["wall"]}

    def briefly_by_bridge(self, launcher: Path) -> Result:
        libraries = [f"--library={path}" for path in self.models]
        bridge = [launcher, "bridge", self.folder / "chip.v", *libraries, "--sdf", self.folder / "chip.sdf"]
        written = execute([*bridge, "--out", "old"], self.work)
        modules = sorted((self.work / "old").glob("*.v"))
        compiled = execute(["iverilog", "-o", "bridged", self.folder / "tb.v", *modules], self.work)
        ran = self.run("bridged", BRIEF_CYCLES, "-M", "old", "-m", "gatewarp")
        return {"wall": written["wall"] + compiled["wall"] + ran["wall"]}
