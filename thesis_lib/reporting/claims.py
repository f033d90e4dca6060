"""Each thesis's claims, their outcomes in words, and the format of ``claims.csv``."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from thesis_lib.data.manifest import SIMULATED
from thesis_lib.evaluation.outcomes import MOST_UNITS, Effect, outcome_of, units_to_decide
from thesis_lib.evaluation.scores import FEWEST_PEOPLE
from thesis_lib.reporting.csv_files import read_table
from thesis_lib.reporting.theses import folder_of

CLAIMS = "claims.csv"
COLUMNS = [
    *("claim", "section", "statement", "effect", "ci_low", "ci_high"),
    *("unit", "n", "published", "outcome", "finding"),
]
NUMBERS = ["effect", "ci_low", "ci_high", "n", "published"]
_IN_WORDS = {
    "supported": "found again",
    "smaller": "found, but smaller",
    "not_supported": "not found",
    "undecided": "undecided",
    "untestable": "cannot be tested",
}
_IN_SIMULATION = {"supported": "found in simulation", "not_supported": "not found in simulation"}


def in_words(outcome: str, dataset: str) -> str:
    """An outcome's name for readers. Nothing is found "again" in data that we made."""
    return (_IN_WORDS | (_IN_SIMULATION if dataset == SIMULATED else {}))[outcome]


@dataclass(frozen=True)
class Claim:
    """One entry of a thesis's ``claims.yaml``. docs/adding-a-chapter.md explains the fields."""

    claim: str
    notebook: str
    section: str
    statement: str
    test: str
    measure: str
    unit: str = "points"
    published: float | None = None
    source: str = ""
    own: list[str] = field(default_factory=list)
    needs: str = ""
    short: str = ""

    def judge(self, effect: Effect | None, dataset: str, needs: str = "") -> dict[str, Any]:
        """The row of ``claims.csv`` for an effect measured on this data set."""
        # A simulated effect is as large as we made it, so no published size bears on it.
        published = None if dataset == SIMULATED else self.published
        outcome = outcome_of(effect, published)
        if effect is None or outcome == "untestable":
            if not (needs := needs or self.needs):
                raise ValueError(f"{self.claim} has no effect here. Say what it `needs`.")
            effect = Effect(np.nan)
            finding = f"On {self.data_in_words(dataset)} this cannot be tested: it needs {needs}."
        else:
            finding = (
                f"On {self.data_in_words(dataset)}, {self.measure} is "
                f"{effect.describe(self.unit)}: {_meaning(outcome, effect, published)}."
            )
        numbers = [effect.value, effect.ci_low, effect.ci_high, self.unit, effect.n, published]
        row = [self.claim, self.section, self.statement, *numbers, outcome, finding]
        return dict(zip(COLUMNS, row, strict=True))

    def data_in_words(self, dataset: str) -> str:
        """The data set's name, and how far a result on it speaks of the thesis."""
        if dataset == SIMULATED:
            return "simulated data (which shows the mechanism only)"
        own = dataset in self.own
        return f"{dataset} ({'the thesis’s own data' if own else 'not the thesis’s data'})"


def _meaning(outcome: str, effect: Effect, published: float | None) -> str:
    size = "" if published is None else f"the published {published:g}"
    if outcome == "supported":
        if published is not None and effect.ci_low > published:
            return f"the effect is there, and larger than {size}"
        return "the effect is there" + (f", and its interval includes {size}" if size else "")
    if outcome == "smaller":
        return f"the effect is there, but smaller than {size}"
    if outcome == "not_supported":
        if effect.ci_high < 0:
            return "the effect goes the other way" + (f" from {size}" if size else "")
        return f"an effect as large as {size} would have shown, and did not"
    if not np.isfinite(effect.ci_low):
        return (
            f"there is no interval to judge by, which takes {FEWEST_PEOPLE} {effect.counts} or more"
        )
    if effect.ci_low == effect.ci_high:
        return f"it is the same for all these {effect.counts}, so they cannot tell"
    # A measured effect near or below zero is no size to plan for, and the interval allows more.
    sought = published or max(effect.value, effect.ci_high / 2)
    needed = units_to_decide(effect, sought)
    many = f"more than {MOST_UNITS:,}" if needed is None else f"about {_rounded_up(needed):,}"
    target = size or f"an effect of {float(f'{sought:.2g}'):g}"
    return f"these data cannot tell, and it would take {many} {effect.counts} to show {target}"


def _rounded_up(number: int) -> int:
    step = 10 ** max(0, len(str(number)) - 2)
    return -(-number // step) * step


@cache
def claims_of(thesis: str) -> dict[str, Claim]:
    """The thesis's claims by their ids, in the order of its ``claims.yaml``."""
    path = folder_of(thesis) / "claims.yaml"
    entries = yaml.safe_load(path.read_text(encoding="utf-8")) if path.exists() else []
    claims = {entry["claim"]: Claim(**entry) for entry in entries}
    if len(claims) < len(entries):
        raise ValueError(f"{path} uses an id twice. Give each claim its own.")
    return claims


def claims_table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """Rows of ``Claim.judge`` as the table of ``claims.csv``."""
    return pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(NUMBERS, float))


def read_claims(path: Path | str) -> pd.DataFrame:
    """Read a ``claims.csv``, or the one in a run's folder.

    A run that judged no claim, as none of the first release did, gives a table with no rows.
    """
    if (path := Path(path)).is_dir():
        path /= CLAIMS
        if not path.exists():
            return claims_table([])
    return read_table(path, COLUMNS, NUMBERS, CLAIMS)
