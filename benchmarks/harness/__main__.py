"""Runs one benchmark suite, or all of the manual's, and prints Markdown tables.

A ratio is the median over pairs of runs, with the range of the pairs after it.
"""

import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from .bench import Bench
from .choices import parser_of
from .manual import TABLES
from .suites import SUITES


def print_table(bench: Bench, suite: str, circuits: list[str]) -> None:
    for index, name in enumerate(circuits):
        circuit = bench.circuit(name)
        row = {"Circuit": circuit.stem, **SUITES[suite](bench, circuit)}
        if index == 0:
            print("|", " | ".join(row), "|\n|" + " --- |" * len(row))
        print("|", " | ".join(row.values()), "|", flush=True)


def print_manual(bench: Bench, folders: list[str], seconds: float | None, only: list[str]) -> None:
    """the tables of the manual; each CIRCUIT is then a folder to find their chips in"""
    for table in TABLES:
        if not only or table.suite in only:
            found, missing = table.locate([Path(folder) for folder in folders])
            bench.seconds = seconds or table.seconds
            print(f"\n## {table.title}\n\nSuite `{table.suite} --pairs {bench.pairs} --seconds {bench.seconds}`\n")
            print_table(bench, table.suite, found)
            if missing:
                print(f"\nNot found, and so not measured: {', '.join(missing)}", flush=True)


def main() -> None:
    choices: dict[str, Callable[..., object]] = {"all": print_manual, **SUITES}
    parser = parser_of("scripts/benchmark", __doc__, "suite", choices, "icarus")
    parser.add_argument(
        "circuits",
        nargs="*",
        metavar="CIRCUIT",
        help="a chip's FOLDER, FILE, FILE:COPIES for a tiling, multiplier:BITS, crc:LANES or random:GATES",
    )
    parser.add_argument("--pairs", type=int, default=3, help="runs of each contender (default 3)")
    parser.add_argument("--seconds", type=float, help="length of a baseline run (default 5, or each table's own)")
    parser.add_argument("--only", action="append", default=[], choices=SUITES, metavar="SUITE", help="narrows all")
    parser.add_argument("--keep", type=Path, help="work here, and go on where an earlier call stopped")
    parser.add_argument("--baseline", type=Path, help="the launcher of another build, for chips, sdf, load and observed")
    parser.add_argument("--models", type=Path, action="append", default=[], help="a file of cell models, for a chip")
    args = parser.parse_intermixed_args()
    if args.only and args.suite != "all":
        parser.error("--only has no effect on a single suite")
    folder = args.keep or Path(tempfile.mkdtemp(prefix="gatewarp-"))
    try:
        bench = Bench(args.launcher, folder, args.pairs, args.seconds or 5, args.baseline, args.models)
        if args.suite == "all":
            print_manual(bench, args.circuits, args.seconds, args.only)
        else:
            print_table(bench, args.suite, args.circuits or ["multiplier:32", "random:20000"])
    finally:
        if not args.keep:
            shutil.rmtree(folder)


main()
