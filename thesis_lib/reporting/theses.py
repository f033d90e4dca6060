"""The account of every table and figure in the theses."""

from pathlib import Path

import pandas as pd

THESES = {
    "siuly_2012": "Siuly (2012)",
    "sherwood_2011": "Sherwood (2011)",
    "lindig_leon_2017": "Lindig-León (2017)",
    "kalantar_2018": "Kalantar (2018)",
    "zahmeeth_2009": "Zahmeeth (2009)",
}
REGENERATED = {
    "own_data": "own data",
    "stand_in": "real stand-in",
    "simulated": "simulated",
    "computed": "from a formula",
}
KINDS = REGENERATED | {"quoted": "quoted from others", "not_a_result": "not a result"}


def read_ledger(thesis: str) -> pd.DataFrame:
    """One row an item: ``item``, ``about``, ``kind``, its ``output`` below figures/, ``note``."""
    path = Path(__file__).with_name("ledger") / f"{thesis}.csv"
    return pd.read_csv(path, dtype=str, keep_default_na=False)
