"""The claims of several theses in one folder: their tables, and the pictures drawn from those.

The claims are those of a user's ``paper`` where one is given, and else ours.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thesis_lib import ownership, papers
from thesis_lib.evaluation.outcomes import Effect
from thesis_lib.reporting.claim_plots import plot_claims
from thesis_lib.reporting.claim_posters import KEY, MAIN_KEY, plot_claim_tiles, plot_main_claims
from thesis_lib.reporting.claim_values import read_values, write_values
from thesis_lib.reporting.claims import CLAIMANTS, CLAIMS, COLUMNS, NUMBERS, every_claim
from thesis_lib.reporting.csv_files import read_table, write_csv
from thesis_lib.reporting.findings import TRIAL_RUN, row_of
from thesis_lib.reporting.style import to_png, use_style
from thesis_lib.reporting.theses import Thesis
from thesis_lib.reporting.verdicts import Verdict, verdict_of

FOLDER = "claims"
_PAPER = ".paper"  # the digest of the user's paper whose claims these are
APART = [f"{who}_{x}" for who in ("pilot", "new") for x in ("effect", "ci_low", "ci_high", "n")]
THESIS_COLUMNS = ["notebook", "dataset", *COLUMNS, *APART]  # of each thesis's own table

# The outputs and the book usually need the same pictures, one just after the other.
_last_drawn: dict[str, dict[str, bytes]] = {}


def overview_row(verdict: Verdict, **words: Any) -> dict[str, Any]:
    """A row of ``claims.csv`` with its data set, and the pilot's and the new people's intervals."""
    effects = [(part and part.effect) or Effect(np.nan) for part in (verdict.pilot, verdict.new)]
    apart = [x for one in effects for x in (one.value, one.ci_low, one.ci_high, one.n)]
    place = {"notebook": verdict.claim.notebook, "dataset": verdict.dataset}
    return place | row_of(verdict, **words) | dict(zip(APART, apart, strict=True))


def overview_table(rows: Iterable[dict[Any, Any]], paper: Thesis | None = None) -> pd.DataFrame:
    """In the order of the theses and their claims, with the column ``thesis`` first."""
    thesis_of = {name: claim.thesis.key for name, claim in every_claim(paper).items()}
    known = sorted(
        (row for row in rows if row["claim"] in thesis_of),
        key=lambda row: list(thesis_of).index(row["claim"]),
    )
    table = pd.DataFrame(known, columns=THESIS_COLUMNS)
    table.insert(0, "thesis", table["claim"].map(thesis_of))
    return table.astype(dict.fromkeys([*NUMBERS, *APART], float))


def read_overview(folder: Path, paper: Thesis | None = None) -> pd.DataFrame:
    """The theses' tables in this folder, as one."""
    tables = (
        read_table(path, THESIS_COLUMNS, [*NUMBERS, *APART], "table of a thesis's claims")
        for key in ([paper.key] if paper else CLAIMANTS)
        if (path := folder / f"{key}.csv").is_file()
    )
    return overview_table((row for table in tables for row in table.to_dict("records")), paper)


def judged_again(folder: Path, paper: Thesis | None = None) -> pd.DataFrame:
    """The folder's claims, recomputed from its ``people.csv`` and ``controls.csv``."""
    values, known, rows = read_values(folder), every_claim(paper), []
    for row in read_overview(folder, paper).to_dict("records"):
        verdict = verdict_of(known[row["claim"]], row["dataset"], values)
        # Why a test failed on somebody's own people is kept in the finding alone.
        needs = row["finding"].partition(" it needs ")[2].removesuffix(".") * bool(paper)
        is_trial = row["finding"].startswith(TRIAL_RUN)
        rows.append(overview_row(verdict, needs=needs, is_trial=is_trial))
    return overview_table(rows, paper)


def write_claims(
    table: pd.DataFrame, values: pd.DataFrame, out: Path, paper: Thesis | None = None
) -> list[str]:
    """Replace the folder's tables and pictures. Returns sentences on files that were kept."""
    with ownership.updating(out, FOLDER) as update:
        write_tables(table, update.staging, values)
        if paper:
            (update.staging / _PAPER).write_bytes(papers.digest(paper.folder).encode())
        write_pictures(read_overview(update.staging, paper), update.staging, paper)
    return update.notes


def is_outdated(folder: Path, paper: Thesis | None) -> bool:
    """Whether ``thesis-lib claims`` wrote the folder before the paper's files last changed."""
    stamp = ownership.read_if_there(folder / _PAPER).decode(errors="replace")
    return bool(paper and stamp and stamp != papers.digest(paper.folder))


def write_tables(claims: pd.DataFrame, folder: Path, values: pd.DataFrame | None = None) -> None:
    """A table for each thesis. With the ``values``, also those and ``claims.csv``."""
    folder.mkdir(parents=True, exist_ok=True)
    for thesis, rows in claims.groupby("thesis", sort=False):
        write_csv(rows[THESIS_COLUMNS], folder / f"{thesis}.csv")
    if values is not None:
        write_csv(claims[COLUMNS], folder / CLAIMS)
        write_values(values, folder, list(claims["claim"]))


def write_pictures(claims: pd.DataFrame, folder: Path, paper: Thesis | None = None) -> None:
    """One for each thesis, and of ours also ``main.png`` and ``all.png``."""
    key = claims.to_csv(lineterminator="\n")
    if paper or key not in _last_drawn:
        _last_drawn.clear()
        _last_drawn[key] = _pictures(claims, paper)
    for name, png in _last_drawn[key].items():
        (folder / f"{name}.png").write_bytes(png)


def _pictures(claims: pd.DataFrame, paper: Thesis | None) -> dict[str, bytes]:
    use_style()
    pictures = {}
    if len(claims) and not paper:
        pictures["all"] = to_png(plot_claim_tiles(claims), KEY)
        if len(main := claims[[every_claim()[claim].main for claim in claims["claim"]]]):
            pictures["main"] = to_png(plot_main_claims(main), MAIN_KEY, dpi=200)
    footer = "On data that are not the thesis's own, an outcome says how the method does there."
    for thesis, rows in claims.groupby("thesis", sort=False):
        title = f"{(paper or CLAIMANTS[str(thesis)]).title}: the claims, and what we found"
        pictures[str(thesis)] = to_png(plot_claims(rows, title, paper), footer)
    return pictures
