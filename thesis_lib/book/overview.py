"""Each thesis's claims, gathered from its chapters' runs into one table and one picture."""

import sys
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from thesis_lib import ownership
from thesis_lib.data.manifest import SIMULATED
from thesis_lib.reporting.claim_plots import KEY, plot_claim_tiles, plot_claims
from thesis_lib.reporting.claims import COLUMNS, claims_of, claims_table, read_claims
from thesis_lib.reporting.csv_files import write_csv
from thesis_lib.reporting.style import to_png, use_style
from thesis_lib.reporting.theses import THESES

FOLDER = "claims"
Folders = Mapping[tuple[str, str], Path]  # the outputs of each (notebook, dataset)

# The outputs and the book usually need the same pictures, one just after the other.
_last_drawn: dict[str, dict[str, bytes]] = {}


def gather_claims(folders: Folders) -> pd.DataFrame:
    """Every claim on each real data set that could test it, with ``thesis`` and ``notebook``.

    A claim that none could test appears once as untestable, and then on simulated data.
    """
    judged = [claims_table([]).assign(dataset="")]
    for (_, dataset), folder in folders.items():
        try:
            judged.append(read_claims(folder).assign(dataset=dataset))
        except (OSError, ValueError):
            print(f"The claims in {folder} cannot be read, and are left out.", file=sys.stderr)
    everything = pd.concat(judged, ignore_index=True)
    chosen = [everything.head(0).assign(thesis="", notebook="")]
    for thesis in THESES:
        for claim in sorted(claims_of(thesis).values(), key=lambda claim: claim.notebook):
            rows = everything[everything["claim"] == claim.claim]
            is_tested, is_real = rows["outcome"] != "untestable", rows["dataset"] != SIMULATED
            best = rows[is_tested & is_real]
            if best.empty:
                best = pd.concat([rows[is_real].head(1), rows[is_tested]])
            best = rows.head(1) if best.empty else best
            chosen.append(best.assign(thesis=thesis, notebook=claim.notebook))
    return pd.concat(chosen, ignore_index=True)[["thesis", "notebook", "dataset", *COLUMNS]]


def write_overview(claims: pd.DataFrame, folder: Path) -> None:
    """Write ``<thesis>.csv``, ``<thesis>.png`` and ``all.png`` for gathered claims."""
    folder.mkdir(parents=True, exist_ok=True)
    for thesis, rows in claims.groupby("thesis", sort=False):
        write_csv(rows.drop(columns="thesis"), folder / f"{thesis}.csv")
    if (key := claims.to_csv(lineterminator="\n")) not in _last_drawn:
        _last_drawn.clear()
        _last_drawn[key] = _pictures(claims)
    for name, png in _last_drawn[key].items():
        (folder / f"{name}.png").write_bytes(png)


def _pictures(claims: pd.DataFrame) -> dict[str, bytes]:
    use_style()
    pictures = {} if claims.empty else {"all": to_png(plot_claim_tiles(claims), KEY)}
    footer = "On data that are not the thesis's own, an outcome says how the method does there."
    for thesis, rows in claims.groupby("thesis", sort=False):
        title = f"{THESES[str(thesis)]}: the claims, and what we found"
        pictures[str(thesis)] = to_png(plot_claims(rows, title), footer)
    return pictures


def update_overview(claims: pd.DataFrame, out: Path) -> list[str]:
    """Bring ``out/claims/`` up to date. Returns sentences on files of the user's that were kept."""
    if claims.empty:
        return []
    with ownership.updating(out / FOLDER, FOLDER) as update:
        write_overview(claims, update.staging)
    return update.notes
