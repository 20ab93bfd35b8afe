"""A cost model of slices of time: the workers share the simulating, and the coordinator does the rest alone."""

import functools
import statistics
from dataclasses import dataclass
from pathlib import Path

from harness.bench import Result, median
from harness.suites import SEQUENTIAL, in_cells

from .lab import Lab, table

# Shorter runs would mostly measure the predictor before it has been compiled.
SECONDS = 30
WORKERS = (8, 64, 1024)


@dataclass(frozen=True)
class Costs:
    """In seconds a cycle. `warm_up` is a slice's setting up, spread over its cycles."""

    simulate: float
    warm_up: float
    predict: float
    join: float

    def speed_up(self, workers: int) -> float:
        """For workers and a coordinator that each have a core."""
        return self.simulate / max((self.simulate + self.warm_up) / workers, self.predict + self.join)

    def speed_up_on(self, cores: int) -> float:
        """For a coordinator that shares the workers' cores."""
        return cores * self.simulate / (self.simulate + self.warm_up + self.predict + self.join)


def fit(runs: list[Result]) -> Costs:
    """Takes runs on one worker, where the coordinator has a core to itself."""

    def seconds(run: Result) -> list[float]:
        worker = run["per_worker"][0]
        return [
            worker["forward_seconds"] + worker["commit_seconds"],
            worker["checkpoint_seconds"],
            run["predict_seconds"],
            run["simulate_seconds"] - run["predict_seconds"] - run["wait_seconds"],
        ]

    return Costs(*(statistics.median(parts) / runs[0]["cycles"] for parts in zip(*map(seconds, runs))))


def measure(lab: Lab, netlist: Path, options: str) -> tuple[Costs, float]:
    """Returns the costs, and the speed-up that two workers really give."""
    options += " --saif run.saif"
    cycles = lab.cycles(netlist, f"{options} {SEQUENTIAL}", SECONDS)
    engines = (SEQUENTIAL, "--partition time --workers 1", "--partition time --workers 2")
    alone, one, two = lab.race(netlist, cycles, *(f"{options} {engine}" for engine in engines))
    return fit(one), median(alone) / median(two)


def slices(lab: Lab) -> None:
    """the cost model of slices of time: its fit, its check and its predictions"""
    circuit = lab.iscas("s38417")
    jobs = {"Unit delays": (circuit, ""), "Cells with SDF": in_cells(lab, circuit)}
    measured = {name: measure(lab, *job) for name, job in jobs.items()}
    micros = functools.partial(map, lambda seconds: f"{1e6 * seconds:.1f}")
    table(
        "Measured, in µs a cycle",
        ["s38417", "Simulating", "Warming up", "Predicting", "Joining", "Gain on 2 cores", "The model's"],
        (
            [name, *micros(vars(costs).values()), f"{gain:.2f}×", f"{costs.speed_up_on(2):.2f}×"]
            for name, (costs, gain) in measured.items()
        ),
    )
    table(
        "Predictions",
        ["s38417", *(f"{workers:,} workers" for workers in WORKERS)],
        ([name, *(f"{costs.speed_up(workers):.1f}×" for workers in WORKERS)] for name, (costs, _) in measured.items()),
    )
