"""Which claims the book leads with, and the folder ``claims`` beside the chapters' outputs."""

import shutil
import sys
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from thesis_lib import locations, ownership
from thesis_lib.book.runs import if_readable
from thesis_lib.data.manifest import SIMULATED
from thesis_lib.reporting.claim_values import CONTROLS, PEOPLE
from thesis_lib.reporting.claims import CLAIMANTS, CLAIMS, claims_table, every_claim, read_claims
from thesis_lib.reporting.overview import (
    FOLDER,
    overview_table,
    read_overview,
    write_pictures,
    write_tables,
)
from thesis_lib.reporting.theses import Thesis

Folders = Mapping[tuple[str, str], Path]  # the outputs of each (notebook, dataset)


def _tables(paper: Thesis | None) -> list[str]:
    keys = [paper.key] if paper else CLAIMANTS
    return [CLAIMS, PEOPLE, CONTROLS, *(f"{key}.csv" for key in keys)]


def leading_claims(out: Path) -> Path:
    """The committed folder of claims, unless ``out`` has all of the same claims on other people."""
    own, committed = out / FOLDER, locations.FIGURES / FOLDER
    if (own / PEOPLE).is_file() and (table := if_readable(read_overview, own)) is not None:
        usual = if_readable(read_overview, committed)
        if usual is None or table[["claim", "dataset"]].equals(usual[["claim", "dataset"]]):
            return own
    return committed


def copy_claims(source: Path, target: Path, paper: Thesis | None = None) -> pd.DataFrame:
    """Copy a folder's tables, and draw their pictures. Returns the claims."""
    target.mkdir(parents=True, exist_ok=True)
    for name in _tables(paper):
        if (source / name).is_file():
            shutil.copyfile(source / name, target / name)
    claims = if_readable(partial(read_overview, paper=paper), source)
    write_pictures(claims := overview_table([]) if claims is None else claims, target, paper)
    return claims


def update_overview(chapters: Folders, out: Path, paper: Thesis | None = None) -> list[str]:
    """Bring ``out/claims/`` up to date. Returns sentences on files of the user's that were kept.

    What ``thesis-lib claims`` wrote there rests on more people than the chapters do, so it stays,
    and only its pictures are drawn again. Any other folder gathers the chapters' claims.
    """
    folder = out / FOLDER
    if paper and (folder / PEOPLE).exists():
        return []
    if (folder / PEOPLE).exists() or out.resolve() == locations.FIGURES.resolve():
        tables = {folder / name for name in _tables(paper) if (folder / name).exists()}
        if not tables or not tables <= ownership.on_receipt(folder, FOLDER):
            return []  # a new receipt would pass off somebody's changes as ours
        with ownership.updating(folder, FOLDER) as update:
            copy_claims(folder, update.staging)
        return update.notes
    if (claims := gather_claims(chapters, paper)).empty:
        return []
    with ownership.updating(folder, FOLDER) as update:
        write_tables(claims, update.staging)
        write_pictures(claims, update.staging, paper)
    return update.notes


def gather_claims(folders: Folders, paper: Thesis | None = None) -> pd.DataFrame:
    """Every claim of the chapters, on each real data set that could test it.

    A claim that none could test appears once as untestable, and then on simulated data.
    """
    judged = [claims_table([]).assign(dataset="")]
    for (_, dataset), folder in folders.items():
        try:
            judged.append(read_claims(folder).assign(dataset=dataset))
        except (OSError, ValueError):
            print(f"The claims in {folder} cannot be read, and are left out.", file=sys.stderr)
    everything, chosen = pd.concat(judged, ignore_index=True), []
    for claim in every_claim(paper).values():
        rows = everything[everything["claim"] == claim.claim]
        is_tested, is_real = rows["outcome"] != "untestable", rows["dataset"] != SIMULATED
        best = rows[is_tested & is_real]
        if best.empty:
            best = pd.concat([rows[is_real].head(1), rows[is_tested]])
        best = rows.head(1) if best.empty else best
        chosen += best.assign(notebook=claim.notebook).to_dict("records")
    return overview_table(chosen, paper)
