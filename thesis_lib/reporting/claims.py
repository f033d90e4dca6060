"""Each thesis's claims as its ``claims.yaml`` states them, and the format of ``claims.csv``."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import FiniteFloat

from thesis_lib import locations, papers
from thesis_lib.data.manifest import SIMULATED, label_of
from thesis_lib.errors import UsageError
from thesis_lib.reporting.csv_files import read_table
from thesis_lib.reporting.theses import DESCRIPTIONS, Named, Thesis, find_thesis, notebook_in, ours
from thesis_lib.reporting.typed_files import checked, read_cells, read_yaml

CLAIMS, _STATED = "claims.csv", "claims.yaml"
_FIRST_COLUMNS = [
    *("claim", "section", "statement", "effect", "ci_low", "ci_high"),
    *("unit", "n", "published", "outcome", "finding"),
]
COLUMNS = [*_FIRST_COLUMNS, "threshold", "caveat", "confirmed"]
NUMBERS = ["effect", "ci_low", "ci_high", "n", "published", "threshold"]
# Our own claim meets the same rule as the theses'.
OURS = "transfer"
_TRANSFER = ours(Thesis("Our transfer decoder", OURS), locations.PACKAGE / OURS)
CLAIMANTS = DESCRIPTIONS | {OURS: _TRANSFER}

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
    """One entry of a thesis's ``claims.yaml``. docs/your-paper.md has a worked example.

    Attributes
    ----------
    claim, statement, short
        A lasting id; the claim in a sentence; and in four to six words, for the pictures.
    notebook, section
        The notebook that judges it, and where the thesis makes it.
    function, test
        The test's name in ``claim_tests.py``; and in words, what it compares under which protocol.
    of, classes, counts
        "person"; or "pool", for a function of the people who have all the ``classes``, which
        returns a value by subject; or "data set", for one that returns an ``Effect`` over the
        things that ``counts`` names.
    data, imagery_only
        The data sets that it is about, by default all with motor imagery; and whether executed
        movements are left out.
    needs
        What data the test takes, to fit "it needs ...".
    measure, unit
        The effect's name, to fit "On bonn, ... is 4.2 points"; and its unit.
    kind, threshold, threshold_reason
        "decodes" and "comparison" have their thresholds by rule. An "other" states the smallest
        effect worth having, and why.
    published, source
        The effect's size in the thesis, and how that follows from its numbers.
    own, as_published
        The data sets that the thesis used; and whether on those the test follows the protocol that
        gave the published size.
    sides, beside, gaze, floor
        What else the finding gives: names for the scores; a sentence with {} for each further
        number of the ``Measured``; the score of the gaze alone; other words for that caveat.
    seen, changed
        PhysioNet's people who cannot confirm it, by task; and what was changed after the new
        people had been run.
    main, aside
        Whether it is one of the abstract's three main claims; a sentence on why it is not counted.
    """

    claim: str
    notebook: str = ""
    section: str = ""
    statement: str = ""
    test: str = ""
    measure: str = "the effect"
    unit: str = "points"
    published: FiniteFloat | None = None
    source: str = ""
    own: list[str] = field(default_factory=list)
    needs: str = "recordings of two imagined movements, in two runs or more"
    short: str = ""
    function: str = ""
    of: Literal["person", "pool", "data set"] = "person"
    classes: list[str] = field(default_factory=list)
    data: list[str] = field(default_factory=list)
    imagery_only: bool = False
    kind: Literal["decodes", "comparison", "other"] = "comparison"
    as_published: bool = False
    threshold: FiniteFloat | None = None
    threshold_reason: str = ""
    counts: str = "people"
    seen: dict[str, list[int]] = field(default_factory=dict)
    changed: str = ""
    main: bool = False
    aside: str = ""
    sides: list[str] = field(default_factory=list)
    beside: dict[str, str] = field(default_factory=dict)
    gaze: bool = False
    floor: str = "neither side was shown to beat its shuffled labels"
    thesis: Any = field(default_factory=lambda: ours(Thesis(""), Path()), repr=False)

    def applies_to(self, dataset: str) -> bool:
        """Whether this is the kind of data that the claim is about."""
        return label_of(dataset) in self.data if self.data else dataset not in _NO_MOTOR_IMAGERY

    def test_function(self) -> Callable[[Any], Any]:
        """From the thesis's ``claim_tests``."""
        if self.thesis.is_ours:
            tests = import_module(f"thesis_lib.{self.thesis.folder.name}.{papers.TESTS}")
        else:
            tests = papers.import_tests(self.thesis.folder)
        if not callable(test := getattr(tests, self.function, None)):
            raise UsageError(
                f"{self.thesis.folder / _STATED}, claim {self.claim}: the field `function` has "
                f"{self.function!r}, and {papers.TESTS}.py has no function of that name."
            )
        return test

    def needs_given(self, reasons: Sequence[Sequence[str]]) -> str:
        """What it needs, with the commonest of a turn's ``reasons`` for which its test failed."""
        own = Counter(why for name, _, _, why in reasons if name == self.claim)
        return f"{self.needs}. {own.most_common(1)[0][0].removesuffix('.')}" if own else self.needs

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
        if self.thesis == _TRANSFER:
            return dataset
        own = dataset in self.own
        return f"{dataset} ({'the thesis’s own data' if own else 'not the thesis’s data'})"


def claims_of(thesis: Named) -> dict[str, Claim]:
    """The thesis's claims by their ids, in the order of its ``claims.yaml``."""
    is_key = isinstance(thesis, str) and thesis in CLAIMANTS
    found = CLAIMANTS[str(thesis)] if is_key else find_thesis(thesis)
    return _our_claims(found.key) if found.is_ours else _read_claims_of(found)


@cache
def _our_claims(key: str) -> dict[str, Claim]:
    return _read_claims_of(CLAIMANTS[key])


def _read_claims_of(thesis: Thesis) -> dict[str, Claim]:
    path, claims = thesis.folder / _STATED, dict[str, Claim]()
    entries = (read_yaml(path) if path.exists() else None) or []
    if not isinstance(entries, list):
        raise UsageError(f"{path}: start each claim with a dash, as in `- claim: its-name`.")
    for number, entry in enumerate(entries, start=1):
        name = entry.get("claim") if isinstance(entry, dict) else None
        place = f"{path}, claim {name if name and isinstance(name, str) else number}"
        claim = checked(Claim, entry, place, hidden=["thesis"])
        if fault := _fault_in(claim, claims):
            raise UsageError(f"{place}: the field {fault}.")
        notebook = notebook_in(thesis.folder, claim.notebook, place)
        needs = claim.needs if thesis.is_ours or entry.get("needs") else "other recordings"
        claims[claim.claim] = replace(claim, notebook=notebook, needs=needs, thesis=thesis)
    return claims


def _fault_in(claim: Claim, earlier: dict[str, Claim]) -> str:
    if claim.claim in earlier:
        return "`claim` uses an id twice. Give each claim its own"
    if not claim.statement:
        return "`statement` is missing. Add it"
    if claim.threshold is not None and claim.threshold <= 0:
        return "`threshold` is the smallest effect worth having, and must be above zero"
    for words in claim.beside.values():
        if {"{", "}"} & set(words.replace("{}", "", 1)):
            return f"`beside` takes sentences with one {{}} for the number; got {words!r}"
    return ""


def every_claim(paper: Thesis | None = None) -> dict[str, Claim]:
    """Those of a user's paper; by default, those of all the theses and our own."""
    theses = [paper] if paper else CLAIMANTS.values()
    return {name: claim for thesis in theses for name, claim in claims_of(thesis).items()}


def notebooks_of(thesis: Named) -> set[str]:
    """Those that its headlines and its claims name."""
    found = find_thesis(thesis)
    return {one.notebook for one in [*found.headlines, *claims_of(found).values()]}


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
    if "threshold" in read_cells(path, COLUMNS, is_typed=False):
        return read_table(path, COLUMNS, NUMBERS, CLAIMS)
    table = read_table(path, _FIRST_COLUMNS, NUMBERS[:-1], CLAIMS)
    return table.assign(threshold=table["published"], caveat="", confirmed="")
