"""The theses, found by the ``thesis.yaml`` in their folders, and each one's ledger."""

from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from thesis_lib import locations


def _descriptions() -> dict[str, dict[str, Any]]:
    """Each ``thesis.yaml`` with its ``folder``, in the order of the theses' notebooks."""
    found = [
        yaml.safe_load(path.read_text(encoding="utf-8")) | {"folder": path.parent}
        for path in locations.PACKAGE.glob("*/thesis.yaml")
    ]
    found.sort(
        key=lambda one: (not one["headlines"], [row["notebook"] for row in one["headlines"]])
    )
    return {one["key"]: one for one in found}


DESCRIPTIONS = _descriptions()
THESES = {key: one["title"] for key, one in DESCRIPTIONS.items()}
REGENERATED = {
    "own_data": "own data",
    "stand_in": "real stand-in",
    "simulated": "simulated",
    "computed": "from a formula",
}
KINDS = REGENERATED | {
    "example": "shown for other or fewer people",
    "quoted": "quoted from others",
    "not_a_result": "not a result",
}


def folder_of(thesis: str) -> Path:
    """The folder of the thesis with this key, such as ``siuly_2012``."""
    if thesis not in DESCRIPTIONS:
        known = ", ".join(sorted(DESCRIPTIONS))
        raise ValueError(f"There are no published values of {thesis!r}. Choose from {known}.")
    return DESCRIPTIONS[thesis]["folder"]


def read_ledger(thesis: str) -> pd.DataFrame:
    """One row an item: ``item``, ``about``, ``kind``, its ``output`` below figures/, ``note``."""
    return pd.read_csv(folder_of(thesis) / "ledger.csv", dtype=str, keep_default_na=False)
