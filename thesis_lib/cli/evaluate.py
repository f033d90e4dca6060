"""``thesis-lib evaluate``: every method on a user's own recording."""

import argparse
import gc
from pathlib import Path
from typing import Any

from thesis_lib.cli.options import (
    FILES_HELP,
    add_cutting_options,
    add_jobs_option,
    add_reading_options,
    keep_short,
    names,
    reading_options,
)


def add_parser(commands: Any) -> None:
    """Add the command to argparse's sub-parsers."""
    parser = commands.add_parser(
        "evaluate",
        help="try every method on your own recording",
        description="Try every method on one person's recordings, and write scores.csv and "
        "report.html. Whole files are held out or, of one file, stretches of trials.",
    )
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=FILES_HELP)
    add_reading_options(parser)
    add_cutting_options(parser)
    parser.add_argument(
        "--hands", type=names, metavar="LEFT,RIGHT", help="the labels of the hands, if not plain"
    )
    parser.add_argument(
        "--shuffles",
        type=int,
        metavar="N",
        help="shuffle every method's labels this often; by default 19 to 99, and no slow method's",
    )
    add_jobs_option(parser)
    parser.add_argument(
        "--out", "--o", type=Path, required=True, metavar="DIR", help="where to write"
    )
    keep_short(parser, "--c", "channels", type=names)
    parser.set_defaults(command=_evaluate)


def _evaluate(options: argparse.Namespace) -> bool:
    # The libraries' objects live until the end, and sweeping them for garbage costs a second.
    gc.disable()
    try:
        from thesis_lib.leaderboard.own_recordings import evaluate_files
    finally:
        gc.freeze()
        gc.enable()

    reading = reading_options(options) | {"window": options.window, "channels": options.channels}
    scoring = {"n_shuffles": options.shuffles, "hands": options.hands, "n_jobs": options.jobs}
    conclusion = evaluate_files(options.files, options.out, **scoring, **reading)
    print(*conclusion, f"The report is {options.out / 'report.html'}", sep="\n")
    return True
