"""``thesis-lib inspect``: what was understood of a user's files."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from thesis_lib import ownership
from thesis_lib.cli.options import (
    FILES_HELP,
    add_cutting_options,
    add_reading_options,
    reading_options,
)
from thesis_lib.errors import DataError

if TYPE_CHECKING:
    from thesis_lib.recordings.inspection import Inspection


def add_parser(commands: Any) -> None:
    """Add the command to argparse's sub-parsers."""
    parser = commands.add_parser(
        "inspect",
        help="show what is understood of your recordings",
        description="Say how these files are read: the rate, the channels, the unit, the labels, "
        "the trials and every doubt. Nothing is scored.",
    )
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=FILES_HELP)
    add_reading_options(parser)
    add_cutting_options(parser)
    add = parser.add_argument
    add("--out", type=Path, metavar="DIR", help="write cues.png there, or name a .png file")
    add("--save", action="store_true", help="keep these options in a reading.yaml beside the files")
    parser.set_defaults(command=_inspect)


def _inspect(options: argparse.Namespace) -> bool:
    from thesis_lib.recordings.file_names import list_recordings
    from thesis_lib.recordings.inspection import inspect_files
    from thesis_lib.recordings.saving_options import save_options

    given = reading_options(options) | {"window": options.window, "channels": options.channels}
    given = {key: value for key, value in given.items() if value is not None}
    found = inspect_files(list_recordings(options.files), **given)
    # A file's own words must not steer the terminal.
    print("".join(c if c.isprintable() or c == "\n" else "?" for c in "\n".join(found.lines)))
    if options.out and found.first:
        _draw(found, options.out.expanduser())
    if not found.session:
        unsaved = " Nothing was saved." * options.save
        raise DataError(f"no trials can be cut with these options.{unsaved}")
    for line in save_options(found.paths, given) if options.save else ():
        print(line)
    return True


def _draw(found: "Inspection", out: Path) -> None:
    from thesis_lib.recordings.cue_picture import plot_cues

    path = out if out.suffix.lower() == ".png" else out / "cues.png"
    ownership.check_destination(path.parent, [path.name])
    with ownership.updating(path.parent, f"inspect-{path.stem}") as update:
        figure = plot_cues(found.first, found.paths[0].name, found.session)
        figure.savefig(update.staging / path.name, format="png", dpi=100)
    print(*update.notes, f"The picture is {path}", sep="\n")
