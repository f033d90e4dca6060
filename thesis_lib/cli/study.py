"""``thesis-lib study``: every method on a group of people."""

import argparse
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from thesis_lib.cli.options import (
    add_cutting_options,
    add_jobs_option,
    add_reading_options,
    keep_short,
    names,
    people,
    reading_options,
    whole_number,
)
from thesis_lib.errors import UsageError


def add_parser(commands: Any) -> None:
    """Add the command to argparse's sub-parsers."""
    parser = commands.add_parser(
        "study",
        help="compare the methods on a group of people",
        description="Score every method within each person, across sessions and across people, "
        "and write a report, and a table, figure and methods for a paper. To resume, or to add a "
        "person or a method, give the command again with the same --out.",
    )
    add = parser.add_argument
    add("data", metavar="DATA", help="a folder of people, moabb:NAME, or one of our data sets")
    add("--out", type=Path, required=True, metavar="DIR", help="where to write")
    add("--subjects", type=people, metavar="A,B", help="names, or numbers as 1:8; by default all")
    add(
        "--methods",
        type=names,
        metavar="A,B",
        help="ours, as scores.csv names them; by default all",
    )
    add(
        "--method",
        action="append",
        default=[],
        metavar="MODULE:NAME",
        help="also your own classifier of trials, Method, or function that returns either",
    )
    add("--against", metavar="METHOD", help="for the paired tests; default: tangent space + LR")
    add(
        "--shuffles",
        type=whole_number,
        default=19,
        metavar="N",
        help="for each person; default: 19",
    )
    add("--thorough", action="store_true", help="shuffle everything, and hold out single people")
    add(
        "--cohort-size",
        type=whole_number,
        default=30,
        metavar="N",
        help="the most people to test across together",
    )
    add("--seed", type=whole_number, default=0, metavar="N", help="for the shuffles; default: 0")
    add_jobs_option(parser)
    add("--scheduler", metavar="ADDRESS", help="send the work to this Dask cluster")
    reading = parser.add_argument_group("how to read the files; these win over a reading.yaml")
    add_reading_options(reading, of_group=True)
    add_cutting_options(reading)
    keep_short(parser, "--a", "against")
    parser.set_defaults(command=_study)


def _study(options: argparse.Namespace) -> bool:
    from thesis_lib.leaderboard.study.outputs import compare_methods

    conclusion = compare_methods(
        options.data,
        options.out,
        extra_methods=[_users_method(one) for one in options.method],
        against=options.against,
        subjects=options.subjects,
        methods=options.methods,
        n_shuffles=options.shuffles,
        thorough=options.thorough,
        cohort_size=options.cohort_size,
        seed=options.seed,
        n_jobs=options.jobs,
        window=options.window,
        channels=options.channels,
        **reading_options(options),
    )
    print(*conclusion, f"The report is {options.out / 'report.html'}", sep="\n")
    return True


def _users_method(typed: str) -> Any:
    import cloudpickle

    from thesis_lib.evaluation.methods import Method

    module, _, name = typed.rpartition(":")
    if not module or not name:
        raise UsageError(f"--method takes MODULE:NAME, as in my_module:my_pipeline; got {typed!r}.")
    path = Path(module if module.endswith(".py") else "")
    sys.path.append(str(path.parent.absolute()))  # last, so that it hides no library
    try:
        loaded = import_module(path.stem or module)
        found = getattr(loaded, name)
        if isinstance(found, type) or not (isinstance(found, Method) or hasattr(found, "fit")):
            found = found()
    except Exception as error:  # the user's own code may fail in any way
        raise UsageError(
            f"--method {typed} cannot be loaded ({type(error).__name__}: {error}). Put the module "
            "in the current folder, and name a classifier in it, or a function that returns one."
        ) from None
    if Path(getattr(loaded, "__file__", None) or "").parent == path.parent.absolute():
        cloudpickle.register_pickle_by_value(loaded)  # a cluster's workers lack the file
    if isinstance(found, Method):
        return found
    if not (hasattr(found, "fit") and hasattr(found, "predict")):
        raise UsageError(f"--method {typed} is no classifier: it needs `fit` and `predict`.")
    return Method(name, found)
