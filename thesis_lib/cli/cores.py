"""The ``--jobs`` option, which several commands share."""

import argparse

from thesis_lib.running.batch import available_cores


def add_jobs_option(parser: argparse.ArgumentParser) -> None:
    """Add ``--jobs``, which by default uses every core."""
    parser.add_argument(
        "--jobs", type=_count, default=available_cores(), metavar="N", help="cores to use"
    )


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1, got {text!r}")
    return int(text)
