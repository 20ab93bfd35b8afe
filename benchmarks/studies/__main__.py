"""Runs one study and prints its Markdown tables. An interrupted study goes on where it stopped."""

import shlex
from pathlib import Path

from harness.choices import parser_of

from .accuracy import accuracy
from .granularity import granularity
from .lab import Lab
from .models import models
from .scaling import scaling

STUDIES = {study.__name__: study for study in (granularity, models, accuracy, scaling)}


def main() -> None:
    parser = parser_of("scripts/study", __doc__, "study", STUDIES, "models --out target/studies")
    parser.add_argument("--out", type=Path, required=True, help="for the runs' results and the plots")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each point that is not modelled (default 3)")
    parser.add_argument("--time-limit", default="2m", help="when a sweep gives up on a point")
    parser.add_argument("--design", type=shlex.split, help="for scaling: a netlist and its run options, as one word")
    args = parser.parse_args()
    STUDIES[args.study](Lab(args.launcher, args.out, args.repeats, args.time_limit, args.design))


main()
