"""``thesis-lib evaluate``: every method on a user's own recording."""

import argparse
import csv
from pathlib import Path
from typing import Any


def add_parser(commands: Any) -> None:
    """Add the command to argparse's sub-parsers."""
    parser = commands.add_parser(
        "evaluate",
        help="try every method on your own recording",
        description="Try every method on one person's recordings, and write scores.csv and "
        "report.html. Whole files are held out or, of one file, stretches of trials.",
    )
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="EDF, BDF, GDF, BrainVision (.vhdr), EEGLAB (.set), FIF or a table (.csv, .tsv, .txt)",
    )
    parser.add_argument(
        "--events", type=_names, metavar="A,B", help="the labels to tell apart; by default all"
    )
    parser.add_argument(
        "--window",
        nargs=2,
        type=float,
        metavar=("START", "END"),
        help="seconds after the cue; by default 0 to 3, repeated through a longer block",
    )
    parser.add_argument(
        "--channels", type=_names, metavar="A,B", help="the channels to use; by default all EEG"
    )
    parser.add_argument("--sfreq", type=float, metavar="HZ", help="a table's sampling rate")
    parser.add_argument(
        "--label-column", metavar="NAME", help="the column or stimulus channel with the labels"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where to write")
    parser.set_defaults(command=_evaluate)


def _names(text: str) -> list[str]:
    """Names between commas; one that holds a comma goes in double quotes."""
    fields = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    if not (names := [name.strip() for name in fields if name.strip()]):
        raise argparse.ArgumentTypeError("expected names between commas")
    return names


def _evaluate(options: argparse.Namespace) -> bool:
    from thesis_lib.leaderboard.own_recordings import evaluate_files

    reading = ("events", "window", "channels", "sfreq", "label_column")
    conclusion = evaluate_files(
        options.files, options.out, **{name: getattr(options, name) for name in reading}
    )
    print(*conclusion, f"The report is {options.out / 'report.html'}", sep="\n")
    return True
