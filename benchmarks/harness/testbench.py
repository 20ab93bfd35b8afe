"""A routed chip under the Verilog testbench in its folder, which takes +cycles=N and prints a sum of the outputs."""

import shlex
from pathlib import Path

from .bench import TIMING_VIOLATED, Result, digest, execute

FUNCTIONAL = ["-DFUNCTIONAL", "-DUNIT_DELAY=#1"]
BRIEF_CYCLES = 10


class Testbench:
    """The ways to compile it are `plain` Icarus on the functional models, and any other with SDF."""

    def __init__(self, folder: Path, models: list[Path], work: Path, launcher: Path) -> None:
        if not models:
            raise SystemExit("this suite needs the cells' Verilog models, each after --models")
        self.folder, self.models, self.launcher = folder, models, launcher
        self.work = work / folder.name
        self.work.mkdir(exist_ok=True)

    def compile(self, way: str, *more: str) -> Result:
        sources = [*self.models, self.folder / "chip.v", self.folder / "tb.v"]
        options = "" if way == "plain" else shlex.join(["--sdf", str(self.folder / "chip.sdf"), *more])
        ours = [] if way == "plain" else ["env", f"GATEWARP_OPTIONS={options}", self.launcher]
        return execute([*ours, "iverilog", "-s", "tb", "-o", way, *([] if options else FUNCTIONAL), *sources], self.work)

    def run(self, way: str, cycles: int, *options: str) -> Result:
        result = execute(["vvp", "-n", "-l", "log", *options, way, f"+cycles={cycles}"], self.work, worst_status=TIMING_VIOLATED)
        return {**result, "outputs": digest(self.work / "log")}

    def whole(self, launcher: Path, more: list[str], cycles: int) -> Result:
        """Compiles and runs it with SDF in one call of `with`, and writes its violations."""
        sources = shlex.join(map(str, [*self.models, self.folder / "chip.v", self.folder / "tb.v"]))
        command = f"iverilog -s tb -o whole {sources} && vvp -n -l log whole +cycles={cycles}"
        options = ["--sdf", self.folder / "chip.sdf", "--violations", "violations", *more]
        result = execute([launcher, "with", *options, "--", "sh", "-c", command], self.work, worst_status=TIMING_VIOLATED)
        broken = (self.work / "violations").read_text()
        return {**result, "outputs": digest(self.work / "log") + broken}
