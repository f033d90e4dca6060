"""The options of ``thesis-lib sweep``."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from thesis_lib.cli.options import (
    FILES_HELP,
    add_reading_options,
    keep_short,
    names,
    reading_options,
    whole_number,
)
from thesis_lib.errors import UsageError
from thesis_lib.ownership import check_destination
from thesis_lib.zahmeeth.scripts.folder import output_folder, read_scripts
from thesis_lib.zahmeeth.scripts.script import MAX_COMBINATIONS, UNNAMED, Script
from thesis_lib.zahmeeth.workbench_methods import ELECTRODES

if TYPE_CHECKING:
    from thesis_lib.zahmeeth.scripts.run import SweepJob

_DATASET, _CONTRAST, _WINDOW = "physionet_mi", "rest-right", (0.0, 4.0)
_INSTEAD_WITH_FILES = {
    "dataset": "Give either the files or --dataset.",
    "subject": "Give the files of one person.",
    "contrast": "Name the labels with --events A,B.",
    "runs": "Give the files of the runs that you want.",
}
_INSTEAD_WITH_A_DATASET = {
    "events": "name a data set's classes with --contrast A-B",
    "channels": "choose a data set's channels in the script",
}


def add_parser(commands: Any) -> None:
    """Add the command to argparse's sub-parsers."""
    parser = commands.add_parser(
        "sweep",
        help="score every combination of an AutoIMTE script",
        usage="%(prog)s SCRIPT [FILE ...] [options]",
        description=f"Score each combination of an AutoIMTE script, {MAX_COMBINATIONS:,} at most, "
        "on one person's trials: those of your own files, or else of a data set. To resume an "
        "interrupted sweep, give the same command again.",
    )
    add = parser.add_argument
    add("script", type=Path, metavar="SCRIPT", help="a script or a folder of them; docs/sweep.md")
    # With nargs="*", argparse would refuse files that come after an option.
    add("files", type=Path, nargs="+", metavar="FILE", help=FILES_HELP).required = False
    add(
        "--window",
        type=float,
        nargs=2,
        metavar=("START", "STOP"),
        help="a trial, in seconds after the cue; default: 0 4 for a data set, and for files what "
        "suits their trials and the script",
    )
    add("--shuffles", type=whole_number, metavar="N", default=19, help="of the labels; default: 19")
    add(
        "--seed",
        type=whole_number,
        metavar="N",
        default=0,
        help="for everything random; default: 0",
    )
    add("--jobs", type=whole_number, metavar="N", default=1, help="processes to use; default: 1")
    add("--scheduler", metavar="ADDRESS", help="send the work to this Dask cluster")
    add(
        "--out",
        "--o",
        type=Path,
        metavar="DIR",
        help="default: build/sweeps/ and the script's name",
    )

    own = parser.add_argument_group("with your own files")
    add_reading_options(own)
    own.add_argument(
        "--channels", type=names, metavar="A,B", help="what the script's channels 1, 2, ... are"
    )

    add = parser.add_argument_group("with a data set").add_argument
    add("--dataset", metavar="NAME", help=f"default: {_DATASET}")
    add("--subject", metavar="N", help="default: the data set's first")
    add("--contrast", metavar="A-B", help=f"classes; default: {_CONTRAST}")
    keep_short(parser, "--c", "contrast")
    keep_short(parser, "--d", "dataset")
    add(
        "--runs",
        type=whole_number,
        nargs="+",
        metavar="N",
        help="default: the data set's usual runs",
    )
    parser.set_defaults(command=_sweep)


def _sweep(options: argparse.Namespace) -> bool:
    _refuse_what_does_not_apply(options)
    scripts = read_scripts(options.script, UNNAMED if options.files else ELECTRODES)
    for path, script in scripts.items():
        if script.is_encoding_guessed:
            print(
                f"{path} was read as Windows-1252. If its title or details look wrong, "
                "save it as UTF-8. The scores are not affected.",
                file=sys.stderr,
            )

    # Imported late, so that a mistake in the script is reported without waiting for NumPy.
    from thesis_lib.zahmeeth.scripts.run import OUTPUTS, run_sweeps

    by_out = {output_folder(p, options.script, options.out): one for p, one in scripts.items()}
    inputs = [*scripts, *_recordings(options), *(options.events_file or [])]
    for out in by_out:
        check_destination(out, OUTPUTS, inputs)
    jobs = (_file_jobs if options.files else _dataset_jobs)(by_out, options)
    for number, summary in enumerate(
        run_sweeps(jobs, options.shuffles, options.seed, options.jobs)
    ):
        print("\n" * bool(number) + summary)
        print(f"sweep.csv and summary.txt are in {jobs[number].out}", flush=True)
    return True


def _refuse_what_does_not_apply(options: argparse.Namespace) -> None:
    for name in _INSTEAD_WITH_FILES if options.files else [*reading_options(options), "channels"]:
        if getattr(options, name) is None:
            continue
        flag = f"--{name.replace('_', '-')}"
        if options.files:
            raise UsageError(
                f"{flag} is for a data set, but {options.files[0]} was given as a recording. "
                + _INSTEAD_WITH_FILES[name]
            )
        instead = _INSTEAD_WITH_A_DATASET.get(name, f"leave {flag} out")
        raise UsageError(f"{flag} is for your own files. Give them after the script, or {instead}.")


def _recordings(options: argparse.Namespace) -> list[Path]:
    if not options.files:
        return []
    from thesis_lib.recordings.sessions import list_recordings

    return list(map(Path, list_recordings(options.files)))


def _file_jobs(scripts: dict[Path, Script], options: argparse.Namespace) -> "list[SweepJob]":
    from thesis_lib.zahmeeth.scripts.files import file_jobs

    reading = reading_options(options) | {"channels": options.channels}
    return file_jobs(scripts, options.files, options.window, **reading)


def _dataset_jobs(scripts: dict[Path, Script], options: argparse.Namespace) -> "list[SweepJob]":
    from thesis_lib.zahmeeth.scripts.run import dataset_job, load_contrast

    dataset = _DATASET if options.dataset is None else options.dataset
    contrast = _CONTRAST if options.contrast is None else options.contrast
    channels = list(dict.fromkeys(name for script in scripts.values() for name in script.channels))
    chosen = (options.subject, contrast, options.runs, options.window or _WINDOW, options.seed)
    trials = load_contrast(dataset, channels, *chosen)
    return [dataset_job(script, dataset, trials, channels, out) for out, script in scripts.items()]
