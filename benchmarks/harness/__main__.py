"""Runs one benchmark suite and prints a Markdown table. Every ratio is a median over pairs of runs."""

import shutil
import tempfile
from pathlib import Path

from .bench import Bench
from .choices import parser_of
from .suites import SUITES


def main() -> None:
    parser = parser_of("scripts/benchmark", __doc__, "suite", SUITES, "icarus")
    parser.add_argument(
        "circuits",
        nargs="*",
        default=["multiplier:32", "random:20000"],
        metavar="CIRCUIT",
        help="a chip's FOLDER, FILE, FILE:COPIES for a tiling, multiplier:BITS, crc:LANES or random:GATES",
    )
    parser.add_argument("--pairs", type=int, default=5, help="runs of each contender (default 5)")
    parser.add_argument("--seconds", type=float, default=5, help="length of a baseline run (default 5)")
    parser.add_argument("--keep", type=Path, help="work here, and go on where an earlier call stopped")
    parser.add_argument("--baseline", type=Path, help="the launcher of another build, for chips, sdf, load and bridge")
    parser.add_argument("--models", type=Path, action="append", default=[], help="a file of cell models, for a chip")
    args = parser.parse_intermixed_args()
    folder = args.keep or Path(tempfile.mkdtemp(prefix="gatewarp-"))
    try:
        bench = Bench(args.launcher, folder, args.pairs, args.seconds, args.baseline, args.models)
        for index, name in enumerate(args.circuits):
            circuit = bench.circuit(name)
            row = {"Circuit": circuit.stem, **SUITES[args.suite](bench, circuit)}
            if index == 0:
                print("|", " | ".join(row), "|\n|" + " --- |" * len(row))
            print("|", " | ".join(row.values()), "|", flush=True)
    finally:
        if not args.keep:
            shutil.rmtree(folder)


main()
