"""The options of ``thesis-lib sweep``."""

import argparse
import sys
from pathlib import Path
from typing import Any

from thesis_lib.ownership import check_destination
from thesis_lib.zahmeeth.sweep_script import MAX_COMBINATIONS, read_script


def add_parser(commands: Any) -> None:
    """Add the command to argparse's sub-parsers."""
    parser = commands.add_parser(
        "sweep",
        help="score every combination of an AutoIMTE script",
        description=f"Score each combination of an AutoIMTE script, {MAX_COMBINATIONS:,} at most, "
        "on one person's trials. To resume an interrupted sweep, give the same command again.",
    )
    add = parser.add_argument
    add("script", type=Path, metavar="SCRIPT", help="see docs/sweep.md for the format")
    add("--dataset", metavar="NAME", default="physionet_mi", help="default: %(default)s")
    add("--subject", metavar="N", help="default: the data set's first")
    add("--contrast", metavar="A-B", default="rest-right", help="classes; default: %(default)s")
    add("--runs", type=_whole, nargs="+", metavar="N", help="default: the data set's usual runs")
    add(
        "--window",
        type=float,
        nargs=2,
        metavar=("START", "STOP"),
        default=(0.0, 4.0),
        help="a trial, in seconds after the cue; default: 0 4",
    )
    add("--shuffles", type=_whole, metavar="N", default=19, help="of the labels; default: 19")
    add("--seed", type=_whole, metavar="N", default=0, help="for everything random; default: 0")
    add("--jobs", type=_whole, metavar="N", default=1, help="processes to use; default: 1")
    add("--scheduler", metavar="ADDRESS", help="send the work to this Dask cluster")
    add("--out", type=Path, metavar="DIR", help="default: build/sweeps/ and the script's name")
    parser.set_defaults(command=_sweep)


def _whole(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number from 0, got {text!r}")
    return int(text)


def _sweep(options: argparse.Namespace) -> bool:
    script = read_script(options.script)
    if script.is_encoding_guessed:
        print(
            f"{options.script} was read as Windows-1252. If its title or details look wrong, "
            "save it as UTF-8. The scores are not affected.",
            file=sys.stderr,
        )

    # Imported late, so that a mistake in the script is reported without waiting for NumPy.
    from thesis_lib.zahmeeth.sweep_run import OUTPUTS, load_contrast, run_sweep

    out = options.out or Path("build", "sweeps", options.script.stem)
    check_destination(out, OUTPUTS, [options.script])
    chosen = (options.subject, options.contrast, options.runs, options.window, options.seed)
    trials = load_contrast(options.dataset, script.channels, *chosen)
    summary = run_sweep(
        script, options.dataset, trials, out, options.shuffles, options.seed, options.jobs
    )
    print(summary)
    print(f"sweep.csv and summary.txt are in {out}")
    return True
