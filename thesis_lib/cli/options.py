"""The options that several commands share: how to read files, and how many cores to use."""

import argparse
import csv
from pathlib import Path
from typing import Any

from thesis_lib.data.manifest import is_group
from thesis_lib.errors import UsageError
from thesis_lib.running.batch import available_cores
from thesis_lib.running.notebooks import expand_range

FILES_HELP = "recordings, or folders of them; docs/formats.md lists the formats"


def add_reading_options(parser: Any, of_group: bool = False) -> None:
    """Add the options that :func:`reading_options` collects. A group has no ``--events-file``."""
    add = parser.add_argument
    add(
        "--events",
        type=names,
        metavar="A,B",
        help="the labels to tell apart, or as T1=left to rename them; by default all",
    )
    add("--sfreq", type=float, metavar="HZ", help="the sampling rate of a table or an array")
    add("--label-column", metavar="NAME", help="the column or stimulus channel with the labels")
    if not of_group:
        add(
            "--events-file",
            type=Path,
            action="append",
            metavar="TABLE",
            help="the events or a list of the classes, if in another file; once for each recording",
        )
    add("--stream", metavar="NAME", help="the EEG stream of an XDF file that has several")
    add(
        "--one-person",
        action="store_true",
        default=None,
        help="the files are all of one person, although they seem to be of several",
    )
    add("--names", type=names, metavar="C3,Cz,C4", help="names for channels that have none")
    add("--array", metavar="NAME", help="the variable with the signal, in a .mat or .npz file")
    add("--axes", type=names, metavar="A,B", help="their order, as in channels,samples,trials")
    add(
        "--cue-at",
        type=float,
        metavar="S",
        help="seconds from a marker or trial's start to the cue",
    )
    add("--marker", type=names, metavar="LABEL", help="the marker that a list of classes is for")
    add(
        "--doubled",
        choices=["first", "second", "both"],
        help="which is the cue, where each class is sent twice in a trial",
    )


def reading_options(options: argparse.Namespace) -> dict[str, Any]:
    """Those options, as arguments of ``read_session``."""
    keys: tuple[str, ...] = (
        "events",
        "sfreq",
        "label_column",
        "events_file",
        "stream",
        "one_person",
    )
    keys += ("names", "array", "axes", "cue_at", "marker", "doubled")
    return {key: getattr(options, key) for key in keys if hasattr(options, key)}


def given_reading_options(options: argparse.Namespace, dataset: str | None) -> dict[str, Any]:
    """Those that were typed, which only a folder of people takes."""
    given = {key: value for key, value in reading_options(options).items() if value is not None}
    if given and not is_group(dataset):
        raise UsageError(
            f"--{min(given).replace('_', '-')} is for a folder of people. Leave it out."
        )
    return given


def keep_short(parser: Any, short: str, dest: str, **options: Any) -> None:
    """An abbreviation that a later option would have made ambiguous."""
    parser.add_argument(
        short, dest=dest, default=argparse.SUPPRESS, help=argparse.SUPPRESS, **options
    )


def names(text: str) -> list[str]:
    """Names between commas; one that holds a comma goes in double quotes."""
    fields = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    if not (found := [name.strip() for name in fields if name.strip()]):
        raise argparse.ArgumentTypeError("expected names between commas")
    return found


def people(text: str) -> list[Any]:
    """Names, or numbers such as ``3,5,20:29``."""
    found: list[Any] = []
    for item in names(text):
        is_number = item.replace(":", "", 1).isdecimal() and not item.startswith("0")
        found += expand_range(item) if is_number else [item]
    return found


def add_jobs_option(parser: argparse.ArgumentParser) -> None:
    """Add ``--jobs``, which by default uses every core."""
    parser.add_argument(
        "--jobs", type=_count, default=available_cores(), metavar="N", help="cores to use"
    )


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1, got {text!r}")
    return int(text)


def add_cutting_options(parser: Any) -> None:
    """Add ``--window`` and ``--channels``, as ``evaluate`` and ``study`` take them."""
    parser.add_argument(
        "--window",
        nargs=2,
        type=float,
        metavar=("START", "END"),
        help="seconds after the cue; by default 0 to 3, repeated through a longer block",
    )
    parser.add_argument(
        "--channels", type=names, metavar="A,B", help="the channels to use; by default all EEG"
    )


def whole_number(text: str) -> int:
    """From 0."""
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number from 0, got {text!r}")
    return int(text)
