"""Runs one study and prints its Markdown tables. An interrupted study goes on where it stopped."""

import argparse
from pathlib import Path

from .granularity import granularity
from .lab import ROOT, Lab
from .models import models
from .scaling import scaling

STUDIES = {study.__name__: study for study in (granularity, models, scaling)}


def main() -> None:
    listing = "\n".join(f"  {name:<12} {study.__doc__}" for name, study in STUDIES.items())
    parser = argparse.ArgumentParser(
        prog="scripts/study",
        description=f"{__doc__}\n\nstudies:\n{listing}",
        epilog="example: scripts/study models --out target/studies",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("study", choices=STUDIES, metavar="STUDY")
    parser.add_argument("--out", type=Path, required=True, help="for the runs' results and the plots")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each point (default 3)")
    parser.add_argument("--time-limit", default="10s", help="when a sweep gives up on a point")
    parser.add_argument("--transport", choices=["threads", "tcp"], default="threads")
    parser.add_argument("--launcher", type=Path, default=ROOT / "scripts/gatewarp")
    args = parser.parse_args()
    STUDIES[args.study](Lab(args.launcher, args.out, args.repeats, args.time_limit, args.transport))


main()
