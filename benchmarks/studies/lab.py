"""Sweeps and single runs, kept in one folder."""

import csv
import json
import statistics
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from harness.bench import Bench, Result, execute

ROOT = Path(__file__).resolve().parents[2]
MODELLED = "modelled_seconds"
Rows = list[dict[str, str]]


def middle(rows: Rows, column: str, **where: str) -> float:
    """The median of a column over the runs of a point; not a number if none of them finished."""
    values = [float(row[column]) for row in rows if where.items() <= row.items() and row["status"] == "ok"]
    return statistics.median(values) if values else float("nan")


def table(title: str, heads: list[str], rows: Iterable[list[Any]]) -> None:
    print(f"\n{title}\n")
    for row in (heads, ["---"] * len(heads), *rows):
        print("|", " | ".join(map(str, row)), "|", flush=True)


def verdicts(title: str, claims: Iterable[tuple[str, bool, str]]) -> None:
    """Takes each claim, whether it holds, and the figures that say so."""
    rows = ([claim, "Holds" if holds else "**Fails**", why] for claim, holds, why in claims)
    table(title, ["Claim", "Modelled", "Figures"], rows)


class Lab(Bench):
    def __init__(self, launcher: Path, folder: Path, repeats: int, time_limit: str, design: list[str] | None) -> None:
        super().__init__(launcher, folder, repeats, 0)
        self.time_limit, self.design = time_limit, design

    def iscas(self, name: str, copies: int = 1) -> Path:
        path = ROOT / f"benchmarks/iscas89/circuits/{name}.bench"
        if not path.exists():
            raise SystemExit(f"there is no {path}; run scripts/fetch-iscas89")
        return path if copies == 1 else self.circuit(f"{path}:{copies}")

    def sweep(self, name: str, subject: Any, options: str, *more: Any) -> Rows:
        out = self.folder / name
        limits = ["--repeats", self.pairs, "--time-limit", self.time_limit]
        command = [self.launcher, "sweep", subject, *options.split(), *more, *limits, "--out", out]
        self.once(f"sweep {name}", lambda: execute(command))
        with (out / "results.csv").open(newline="") as file:
            return list(csv.DictReader(file))

    def model(self, name: str, options: str, *more: Any) -> Result:
        stats = self.folder / "model.json"
        command = [self.launcher, "model", name, *options.split(), *more, "--stats", stats]
        return self.once(f"{command}", lambda: execute(command) | json.loads(stats.read_text()))
