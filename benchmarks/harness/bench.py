"""Timing commands in alternation, with a journal so that a long suite can be interrupted."""

import hashlib
import json
import os
import random
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

Result = dict[str, Any]
SIZE_OPTIONS = {"multiplier": "--bits", "crc": "--lanes", "random": "--gates"}
TIMING_VIOLATED = 1


def execute(command: list[Any], folder: Path | None = None, limit: float = 3600, worst_status: int = 0) -> Result:
    """Runs a command, and returns its time and peak memory. One that is cut off takes forever."""
    with tempfile.TemporaryFile() as log:
        begun = time.perf_counter()
        try:
            process = subprocess.Popen(list(map(str, command)), cwd=folder, stdout=log, stderr=log)
        except FileNotFoundError:
            raise SystemExit(f"{command[0]} is not installed") from None
        timer = threading.Timer(limit, process.terminate)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        timer.cancel()
        wall = time.perf_counter() - begun
        if wall >= limit:
            return {"wall": float("inf"), "simulate_seconds": float("inf")}
        if not 0 <= os.waitstatus_to_exitcode(status) <= worst_status:
            log.seek(0)
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{log.read().decode()[-2000:]}")
        return {"wall": wall, "megabytes": usage.ru_maxrss / 1024}


def digest(path: Path) -> str:
    with path.open("rb") as file:
        sha = hashlib.sha256()
        while block := file.read(1 << 20):
            sha.update(block)
    return sha.hexdigest()


def median(results: list[Result], key: str = "simulate_seconds") -> float:
    return statistics.median(result[key] for result in results)


def ratio(slow: list[Result], fast: list[Result], key: str = "simulate_seconds") -> float:
    return statistics.median(a[key] / b[key] for a, b in zip(slow, fast))


def times(slow: list[Result], fast: list[Result], key: str = "simulate_seconds", scale: float = 1) -> str:
    """The median ratio of the pairs, and their range if there are several."""
    ratios = [scale * a[key] / b[key] for a, b in zip(slow, fast)]
    digits = 2 if max(ratios) < 2 else 1
    spread = f" ({min(ratios):.{digits}f} to {max(ratios):.{digits}f})" if len(ratios) > 1 else ""
    return f"{statistics.median(ratios):.{digits}f}×{spread}"


class Bench:
    def __init__(
        self,
        launcher: Path,
        folder: Path,
        pairs: int,
        seconds: float,
        baseline: Path | None = None,
        models: Sequence[Path] = (),
    ) -> None:
        self.baseline = baseline and baseline.resolve()
        folder.mkdir(parents=True, exist_ok=True)
        self.launcher, self.folder, self.pairs, self.seconds = launcher.resolve(), folder.resolve(), pairs, seconds
        self.models = [path.resolve() for path in models]
        self.cache = self.folder / "cache"
        os.environ["XDG_CACHE_HOME"] = str(self.cache)
        self.journal = self.folder / "journal.json"
        self.done = json.loads(self.journal.read_text()) if self.journal.exists() else {}
        execute([launcher, "--version"])

    def once(self, key: str, measure: Callable[[], Any]) -> Any:
        if key not in self.done:
            self.done[key] = measure()
            draft = self.journal.with_suffix(".part")
            draft.write_text(json.dumps(self.done))
            draft.replace(self.journal)
        return self.done[key]

    def circuit(self, name: str) -> Path:
        source, _, size = name.rpartition(":")
        if not size.isdigit():
            return Path(name).resolve()
        if source in SIZE_OPTIONS:
            stem, how = source + size, [source, SIZE_OPTIONS[source], size]
        else:
            stem, how = f"{Path(source).stem}x{size}", ["tile", source, "--copies", size]
        path = self.folder / f"{stem}.bench"
        if not path.exists():
            execute([self.launcher, "generate", *how, "--out", path])
        return path

    def vectors(self, circuit: Path, width: int, count: int) -> Path:
        """Random vectors. A shorter file is the start of a longer one."""
        path = self.folder / f"{circuit.stem}-{count}.vec"
        if not path.exists():
            bits = random.Random(1)
            text = "".join(f"{bits.getrandbits(width):0{width}b}\n" for _ in range(count))
            path.with_suffix(".part").write_text(text)
            path.with_suffix(".part").replace(path)
        return path

    def run(
        self, circuit: Path, options: str, *more: Any, limit: float = 3600, launcher: Path | None = None
    ) -> Result:
        """One `gatewarp run`: its statistics, its time as a process, and a digest of its outputs."""
        out, stats = self.folder / "run.out", self.folder / "run.json"
        command = [launcher or self.launcher, "run", circuit, "--out", out, "--stats", stats, *options.split(), *more]
        result = execute(command, self.folder, limit, worst_status=TIMING_VIOLATED)
        if result["wall"] < limit:
            result.update(json.loads(stats.read_text()), outputs=digest(out))
        return result

    def cycles(self, circuit: Path, options: str, seconds: float) -> int:
        """How many cycles take about so long with these options."""

        def rate() -> float:
            cycles, enough = 200, max(1, self.seconds / 10)
            while (took := self.run(circuit, options, "--random", cycles)["simulate_seconds"]) < enough:
                cycles = int(cycles * min(20, 2 * enough / took))
            # Warming up is a large part of so short a run, and would not grow with a longer one.
            quarter = self.run(circuit, options, "--random", max(1, cycles // 4))["simulate_seconds"]
            return 0.75 * cycles / max(took - quarter, took / 2.5)

        return int(float(f"{seconds * self.once(f'rate {circuit} {options}', rate):.2g}"))

    def alternate(self, key: str, *contenders: Callable[[], Result]) -> list[list[Result]]:
        """Runs the contenders in turn, several times, and returns each one's results."""
        rounds = [
            self.once(f"{key} {pair}", lambda: [contender() for contender in contenders]) for pair in range(self.pairs)
        ]
        return [list(results) for results in zip(*rounds)]

    def race(self, circuit: Path, cycles: int, *options: str) -> list[list[Result]]:
        """Alternates sets of options on the same vectors, and checks that the outputs and any SAIF agree."""

        def contend(chosen: str) -> Result:
            result = self.run(circuit, chosen, "--random", cycles)
            return result | {"outputs": result["outputs"] + (digest(self.folder / "run.saif") if "run.saif" in chosen else "")}

        contenders = [lambda o=o: contend(o) for o in options]
        results = self.alternate(f"{circuit} {cycles} {options}", *contenders)
        if len({result["outputs"] for runs in results for result in runs}) != 1:
            raise SystemExit(f"{circuit}: the outputs differ among {options}")
        return results
