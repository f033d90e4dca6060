"""``thesis-lib course``."""

import argparse
from pathlib import Path
from typing import Any


def add_parser(commands: Any) -> None:
    """Add the command to argparse's sub-parsers."""
    parser = commands.add_parser("course", help="write lab notebooks for students and lecturer")
    parser.add_argument("--out", type=Path, default=Path("course"), metavar="DIR")
    parser.set_defaults(command=_course)


def _course(options: argparse.Namespace) -> bool:
    from thesis_lib.running.course import write_course

    write_course(options.out)
    print(f"The labs are in {options.out / 'students'} and {options.out / 'lecturer'}")
    return True
