"""``thesis-lib claims``: the tests of the theses' claims, on any group of people."""

import argparse
import sys
from pathlib import Path
from typing import Any

from thesis_lib.cli.options import (
    add_jobs_option,
    add_reading_options,
    given_reading_options,
    keep_short,
    people,
    whole_number,
)


def add_parser(commands: Any) -> None:
    """Add the command to argparse's sub-parsers."""
    parser = commands.add_parser(
        "claims",
        help="test the theses' claims on a group of people",
        description="Run the test of each claim on each person, and write every claim's outcome, "
        "every person's value, and pictures. To resume, give the same command again.",
    )
    add = parser.add_argument
    add(
        "theses",
        nargs="*",
        metavar="THESIS",
        help="such as siuly, or a paper's folder; by default all five",
    )
    add(
        "--dataset",
        metavar="DATA",
        help="a name, a folder of people, or moabb:NAME; by default the data of our own results",
    )
    add("--subjects", type=people, metavar="LIST", help="names, or numbers as 1:8")
    add("--out", type=Path, required=True, metavar="DIR", help="where to write")
    add("--size", choices=["small", "standard"], default="standard", help="small is a trial run")
    add("--seed", type=whole_number, default=0, metavar="N", help="for the shuffles; default: 0")
    add_jobs_option(parser)
    add("--scheduler", metavar="ADDRESS", help="send the work to this Dask cluster")
    reading = parser.add_argument_group("for a folder of people; these win over a reading.yaml")
    add_reading_options(reading, of_group=True)
    keep_short(parser, "--d", "dataset")
    parser.set_defaults(command=_claims)


def _claims(options: argparse.Namespace) -> bool:
    from thesis_lib.reporting.claim_plots import remarks
    from thesis_lib.reporting.claims import in_words
    from thesis_lib.running.claims.judging import judge_claims, theses_named

    reading = given_reading_options(options, options.dataset)
    out = options.out.expanduser()
    table, notes = judge_claims(
        options.theses,
        out,
        options.dataset,
        options.subjects,
        options=reading,
        size=options.size,
        seed=options.seed,
        n_jobs=options.jobs,
    )
    for note in notes:
        print(note, file=sys.stderr)
    paper = next((one for one in theses_named(options.theses) if not one.is_ours), None)
    width = table["claim"].str.len().max()
    for row in table.to_dict("records"):
        said = [in_words(row["outcome"], row["dataset"]), *remarks(row, paper)]
        print(f"{row['claim']:{width}}  {row['dataset']}: {'; '.join(said)}")
        if paper and row["outcome"] == "untestable":
            print(f"    {row['finding']}")
    print(f"Each finding in full is in {out / 'claims.csv'}, with the pictures beside it.")
    return True
