"""A cost model of a cycle: compute, messages, and waiting on the network."""

from dataclasses import dataclass

from .lab import Lab, Rows, middle, table

GATES = 100_000
CYCLES = 3000
FIT_MICROS = (0, 2000)
CHECK_MICROS = (100, 500, 1000)
COMPUTE = ("forward", "checkpoint", "commit")


@dataclass(frozen=True)
class Costs:
    """In seconds. `waits` is how many link latencies a cycle waits for with two workers."""

    gate: float
    message: float
    hop: float
    rounds: float
    other: float
    waits: float

    def cycle(self, gates: int, workers: int, latency: float) -> float:
        """Every worker sends to every other in every cycle, and the token visits them all."""
        ring = self.rounds * workers * (self.hop + latency)
        own = self.gate * gates / workers + self.message * (workers - 1) + self.other + self.waits * latency
        return max(own, ring)


def fit(rows: Rows) -> Costs:
    def at(micros: int, column: str) -> float:
        return middle(rows, column, **{"link-latency": f"{micros}us"})

    low, high = FIT_MICROS
    compute = sum(at(low, f"{part}_seconds") for part in COMPUTE) / CYCLES
    talk = at(low, "communication_seconds") / CYCLES
    whole, slowed = (at(micros, "simulate_seconds") / CYCLES for micros in FIT_MICROS)
    return Costs(
        gate=2 * compute / GATES,
        message=talk,
        hop=at(low, "gvt_seconds") / at(low, "gvt_rounds"),
        rounds=at(high, "gvt_rounds") / CYCLES,
        other=whole - compute - talk,
        waits=(slowed - whole) / (1e-6 * (high - low)),
    )


def scaling(lab: Lab) -> None:
    """the cost model of parts of a circuit: its fit, its check and its predictions"""
    delays = ",".join(f"{micros}us" for micros in sorted(FIT_MICROS + CHECK_MICROS))
    rows = lab.sweep("latency", lab.circuit(f"random:{GATES}"), f"--workers 2 --random {CYCLES} --link-latency {delays}")
    costs = fit(rows)
    print(costs)

    def check(micros: int) -> list[str]:
        measured = middle(rows, "simulate_seconds", **{"link-latency": f"{micros}us"}) / CYCLES
        modelled = costs.cycle(GATES, 2, 1e-6 * micros)
        return [f"{micros:,}", f"{1e6 * measured:,.0f}", f"{1e6 * modelled:,.0f}", f"{modelled / measured - 1:+.0%}"]

    table("Points left out of the fit", ["Latency, µs", "Measured, µs a cycle", "Model", "Error"], map(check, CHECK_MICROS))

    def predict(gates: int, workers: int) -> list[str]:
        times = [costs.cycle(gates, workers, latency) for latency in (10e-6, 100e-6)]
        return [f"{gates:,}", f"{workers:,}", *(f"{1e3 * t:.2f} ms ({costs.gate * gates / t:.1f}×)" for t in times)]

    table(
        "Predictions",
        ["Gates", "Workers", "A cycle at 10 µs latency", "At 100 µs"],
        (predict(gates, workers) for gates in (10**6, 10**8) for workers in (64, 1024)),
    )
