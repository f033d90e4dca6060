"""Each thesis's claims as its ``claims.yaml`` states them, and the format of ``claims.csv``."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
import yaml

from thesis_lib import locations
from thesis_lib.data.manifest import SIMULATED
from thesis_lib.reporting.csv_files import read_table
from thesis_lib.reporting.theses import THESES, folder_of

CLAIMS = "claims.csv"
_FIRST_COLUMNS = [
    *("claim", "section", "statement", "effect", "ci_low", "ci_high"),
    *("unit", "n", "published", "outcome", "finding"),
]
COLUMNS = [*_FIRST_COLUMNS, "threshold", "caveat", "confirmed"]
NUMBERS = ["effect", "ci_low", "ci_high", "n", "published", "threshold"]
# Our own claim meets the same rule as the theses'.
OURS = "transfer"
CLAIMANTS = THESES | {OURS: "Our transfer decoder"}

_WORTH_HAVING = {"decodes": 5.0, "comparison": 3.0}  # points of accuracy
_NO_MOTOR_IMAGERY = ("bonn", "ripley", "bci3_v")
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
    needs: str = "recordings of two imagined movements, in two runs or more"
    short: str = ""
    # Which function tests it, and on whom.
    function: str = ""
    of: Literal["person", "pool", "data set"] = "person"
    classes: list[str] = field(default_factory=list)
    data: list[str] = field(default_factory=list)
    imagery_only: bool = False
    # How it is judged.
    kind: Literal["decodes", "comparison", "other"] = "comparison"
    as_published: bool = False
    threshold: float | None = None
    threshold_reason: str = ""
    counts: str = "people"
    seen: dict[str, list[int]] = field(default_factory=dict)
    changed: str = ""
    # What is said of it.
    main: bool = False
    aside: str = ""
    sides: list[str] = field(default_factory=list)
    beside: dict[str, str] = field(default_factory=dict)
    gaze: bool = False
    floor: str = "neither side was shown to beat its shuffled labels"
    package: str = ""

    def applies_to(self, dataset: str) -> bool:
        """Whether this is the kind of data that the claim is about."""
        return dataset in self.data if self.data else dataset not in _NO_MOTOR_IMAGERY

    def test_function(self) -> Callable[[Any], Any]:
        """From the thesis's ``claim_tests``."""
        return getattr(import_module(f"{self.package}.claim_tests"), self.function)

    def published_on(self, dataset: str) -> float | None:
        """A simulated effect is as large as we made it, so no published size bears on it."""
        return None if dataset == SIMULATED else self.published

    def is_judged_by_published(self, dataset: str) -> bool:
        """A harder data set, or a stricter protocol, shrinks every gain."""
        return self.as_published and dataset in self.own and self.published is not None

    def threshold_on(self, dataset: str) -> float | None:
        """The size that the effect's interval is held against."""
        if self.is_judged_by_published(dataset):
            return self.published
        if self.threshold is not None or self.kind == "other":
            return self.threshold
        published = self.published_on(dataset)
        half = (
            published / 2 if published and published > 0 and self.kind == "comparison" else np.inf
        )
        return min(_WORTH_HAVING[self.kind], half)

    def data_in_words(self, dataset: str) -> str:
        """The data set's name, and how far a result on it speaks of the thesis."""
        if dataset == SIMULATED:
            return "simulated data (which shows the mechanism only)"
        if self.package.endswith(OURS):
            return dataset
        own = dataset in self.own
        return f"{dataset} ({'the thesis’s own data' if own else 'not the thesis’s data'})"


def folder_with_claims(claimant: str) -> Path:
    """The folder of a thesis, by its key, or of our own claim."""
    return locations.PACKAGE / OURS if claimant == OURS else folder_of(claimant)


@cache
def claims_of(thesis: str) -> dict[str, Claim]:
    """The thesis's claims by their ids, in the order of its ``claims.yaml``."""
    path = folder_with_claims(thesis) / "claims.yaml"
    entries = yaml.safe_load(path.read_text(encoding="utf-8")) if path.exists() else []
    package = f"thesis_lib.{path.parent.name}"
    claims = {entry["claim"]: Claim(**entry, package=package) for entry in entries}
    if len(claims) < len(entries):
        raise ValueError(f"{path} uses an id twice. Give each claim its own.")
    return claims


def every_claim() -> dict[str, Claim]:
    """Those of all the theses, and our own."""
    return {name: claim for key in CLAIMANTS for name, claim in claims_of(key).items()}


def claims_table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """Judged claims as the table of ``claims.csv``."""
    return pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(NUMBERS, float))


def read_claims(path: Path | str) -> pd.DataFrame:
    """Read a ``claims.csv``, or the one in a run's folder.

    A run that judged no claim, as none of the first release did, gives a table with no rows. A
    file with no ``threshold`` was judged by the published size, which then takes its place.
    """
    if (path := Path(path)).is_dir():
        path /= CLAIMS
        if not path.exists():
            return claims_table([])
    table = read_table(path, _FIRST_COLUMNS, NUMBERS[:-1], CLAIMS)
    if "threshold" not in table:
        return table.assign(threshold=table["published"], caveat="", confirmed="")
    return read_table(path, COLUMNS, NUMBERS, CLAIMS)
