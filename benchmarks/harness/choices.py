"""The command line of a script that runs one of several named functions."""

import argparse
from collections.abc import Callable, Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def parser_of(
    program: str, about: str | None, sort: str, choices: Mapping[str, Callable[..., object]], example: str
) -> argparse.ArgumentParser:
    """Lists the choices in the help, each with its docstring, and takes one as the argument `sort`."""
    listing = "\n".join(f"  {name:<12} {choice.__doc__}" for name, choice in choices.items())
    parser = argparse.ArgumentParser(
        prog=program,
        description=f"{about}\n\n{sort.upper()} is one of:\n{listing}",
        epilog=f"example: {program} {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(sort, choices=choices, metavar=sort.upper())
    parser.add_argument("--launcher", type=Path, default=ROOT / "scripts/gatewarp")
    return parser
