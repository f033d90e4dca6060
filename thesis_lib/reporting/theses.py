"""A thesis or paper as its folder describes it, and the five that are ours."""

import re
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from thesis_lib import locations, papers
from thesis_lib.data import physionet
from thesis_lib.errors import UsageError
from thesis_lib.reporting.csv_files import KEYS
from thesis_lib.reporting.typed_files import checked, read_cells, read_yaml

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
_LEDGER = ["item", "about", "kind", "output", "note"]
_TAKEN_KEYS = ("claims", "people", "controls")  # a key names a table beside these


@dataclass(frozen=True)
class Headline:
    """A method's main result: which rows of which ``scores.csv``. With no ``dataset``, of any.

    ``own`` is the thesis's own data set, where that is another. ``keys`` select one row in each
    protocol, together with those under ``thesis`` and ``held_out``. ``published`` selects printed
    values by other keys, and several are shown as a range.
    """

    title: str
    notebook: str
    keys: dict[str, str]
    dataset: str = ""
    own: str = ""
    thesis: dict[str, str] = field(default_factory=dict)
    held_out: dict[str, str] = field(default_factory=dict)
    published: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Thesis:
    """A ``thesis.yaml``, with its ``folder``. docs/your-paper.md explains the fields."""

    title: str
    key: str = "paper"
    summary: str = ""
    summary_rests_on: dict[str, list[str]] = field(default_factory=dict)
    headlines: list[Any] = field(default_factory=list)
    pilot: dict[str, list[str]] = field(default_factory=dict)
    folder: Path = Path()
    is_ours: bool = False


Named = Thesis | str | PathLike[str]  # a thesis, the key of one of ours, or a folder


def ours(thesis: Thesis, folder: Path) -> Thesis:
    """The tests of all our own claims were developed on the same people."""
    pilot = {physionet.NAME: list(map(str, physionet.PILOT))}
    return replace(thesis, folder=folder, is_ours=True, pilot=pilot)


def read_thesis(folder: Path) -> Thesis:
    """What the folder's ``thesis.yaml`` says, checked."""
    path = folder / papers.DESCRIPTION
    thesis = checked(Thesis, read_yaml(path) or {}, str(path), hidden=("folder", "is_ours"))
    if not re.fullmatch(r"[\w-]+", thesis.key) or thesis.key.lower() in _TAKEN_KEYS:
        raise UsageError(
            f"{path}: the field `key` names files, and cannot be {thesis.key!r}. Choose another "
            "word of letters, digits and underscores."
        )
    headlines = [
        _headline(given, folder, f"{path}, entry {number} of `headlines`")
        for number, given in enumerate(thesis.headlines, start=1)
    ]
    thesis = replace(thesis, headlines=headlines, folder=folder)
    return ours(thesis, folder) if papers.is_ours(folder) else thesis


def _headline(given: Any, folder: Path, place: str) -> Headline:
    headline = checked(Headline, given, place)
    for name in ("keys", "thesis", "held_out", "published"):
        if unknown := set(getattr(headline, name)) - set(KEYS):
            raise UsageError(
                f"{place}: the field `{name}` has the key {min(unknown)!r}. Choose from "
                f"{', '.join(KEYS)}."
            )
    return replace(headline, notebook=notebook_in(folder, headline.notebook, place))


def notebook_in(folder: Path, named: str, place: str) -> str:
    """The checked value of a field ``notebook``; by default the folder's first."""
    names = [path.stem for path in papers.notebook_files(folder)]
    named = re.sub(r"\.(py|ipynb)$", "", named)
    if names and named and named not in names:
        raise UsageError(
            f"{place}: the field `notebook` has {named!r}. Choose from {', '.join(names)}."
        )
    return named or next(iter(names), "")


def _descriptions() -> dict[str, Thesis]:
    """Our own, in the order of their notebooks."""
    found = [read_thesis(path.parent) for path in locations.PACKAGE.glob(f"*/{papers.DESCRIPTION}")]
    found.sort(key=lambda one: (not one.headlines, [row.notebook for row in one.headlines]))
    return {one.key: one for one in found}


DESCRIPTIONS = _descriptions()
THESES = {key: one.title for key, one in DESCRIPTIONS.items()}


def find_thesis(named: Named) -> Thesis:
    """A user's folder is read anew each time, so that an edit shows in a running notebook."""
    if isinstance(named, Thesis):
        return named
    if isinstance(named, str) and named in DESCRIPTIONS:
        return DESCRIPTIONS[named]
    if papers.is_paper(folder := Path(named).expanduser().resolve()):
        return read_thesis(folder)
    raise UsageError(
        f"There are no published values of {str(named)!r}: {folder} holds no "
        f"{papers.DESCRIPTION}. Name a folder that `thesis-lib new` wrote, or choose from "
        f"{', '.join(sorted(DESCRIPTIONS))}."
    )


def read_ledger(thesis: Named) -> pd.DataFrame:
    """One row an item: ``item``, ``about``, ``kind``, its ``output`` below figures/, ``note``."""
    if not (path := find_thesis(thesis).folder / "ledger.csv").is_file():
        return pd.DataFrame(columns=_LEDGER)
    ledger = read_cells(path, _LEDGER)
    if absent := [name for name in ("item", "kind") if name not in ledger]:
        raise UsageError(f"{path} has no column `{absent[0]}`. It takes {', '.join(_LEDGER)}.")
    for line, kind in ledger["kind"][~ledger["kind"].isin(KINDS)].items():
        raise UsageError(f"{path}, line {line}: `kind` is one of {', '.join(KINDS)}; got {kind!r}.")
    return ledger.reindex(columns=_LEDGER, fill_value="").reset_index(drop=True)
