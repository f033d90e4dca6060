"""The data sets of ``data_manifest.yaml``, and the files that a request needs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib.util import find_spec
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import yaml

from thesis_lib import locations
from thesis_lib.errors import DataError

SIMULATED = "simulated"
MOABB = "moabb:"

Subject = int | str

_MOST_MEGABYTES = 4000


@dataclass(frozen=True)
class DataFile:
    """One file. Any of ``names`` will do; the checksums and addresses are those of the first."""

    names: tuple[str, ...]
    role: str = "signal"
    subject: Subject | None = None
    run: int | None = None
    urls: tuple[str, ...] = ()
    sha256: str | None = None
    values_sha256: str | None = None
    most_megabytes: float = _MOST_MEGABYTES


@dataclass(frozen=True)
class Dataset:
    """One entry of the manifest."""

    name: str
    title: str
    home: str
    size: str
    terms: str
    citation: str
    download: Literal["automatic", "on_request", "manual"]
    files: list[dict[str, Any]]
    subjects: dict[str, Any] = field(default_factory=dict)
    runs: dict[str, Any] = field(default_factory=dict)
    mne: dict[str, str] = field(default_factory=dict)
    sfreq: float | None = None
    most_megabytes: float = _MOST_MEGABYTES

    def choose_subjects(self, subjects: Iterable[Subject] | Subject | None) -> list[Any]:
        """The checked subjects, or the default ones for None."""
        return self._choose("subject", self.subjects, subjects)

    def choose_runs(self, runs: Iterable[int] | int | None) -> list[Any]:
        """The checked runs, or the default ones for None."""
        return self._choose("run", self.runs, runs)

    def files_for(
        self, subjects: Iterable[Subject] | None = None, runs: Iterable[int] | None = None
    ) -> list[DataFile]:
        """Every file that these subjects and runs need."""
        return [
            self._file(entry, subject, run)
            for subject in self.choose_subjects(subjects) or [None]
            for run in self.choose_runs(runs) or [None]
            for entry in self.files
            if run in entry.get("runs", [run]) and subject in entry.get("subjects", [subject])
        ]

    def _file(self, entry: dict[str, Any], subject: Subject | None, run: int | None) -> DataFile:
        names, urls = (
            tuple(pattern.format(subject=subject, run=run) for pattern in entry.get(key, []))
            for key in ("names", "urls")
        )
        sha256 = entry.get("sha256")
        if self.mne:
            sha256 = _mne_checksums(self.mne["checksums"])[names[0]]
        role = entry.get("role", "signal")
        checks = sha256, entry.get("values_sha256"), self.most_megabytes
        return DataFile(names, role, subject, run, urls, *checks)

    def _choose(self, what: str, listed: dict[str, Any], asked: Any) -> list[Any]:
        known = listed.get("all", [])
        described = ", ".join(map(str, known))
        if isinstance(known, dict):
            described = f"{known['from']} to {known['to']}"
            known = list(range(known["from"], known["to"] + 1))
        if asked is None:
            return list(listed.get("default", known))
        if not known:
            raise DataError(f"{self.name} is not divided into {what}s. Leave out `{what}s`.")
        chosen = as_choice(what, asked)
        for item in chosen:
            if item not in known:
                raise DataError(f"{self.name} has no {what} {item!r}. Choose from {described}.")
        return chosen


def as_choice(what: str, asked: Any) -> list[Any]:
    """One item or several, as a list that is not empty and repeats nothing."""
    items = [asked] if isinstance(asked, str | Integral) else list(asked)
    items = [int(item) if isinstance(item, Integral) else item for item in items]
    if not items or len(set(items)) < len(items):
        raise DataError(f"Name at least one {what}, and each only once; got {items}.")
    return items


@cache
def _mne_checksums(listing: str) -> dict[str, str]:
    spec = find_spec("mne")
    assert spec is not None and spec.origin is not None
    lines = (Path(spec.origin).parent / listing).read_text(encoding="utf-8").splitlines()
    return dict(line.split() for line in lines if line.strip())


@cache
def _read(path: Path) -> dict[str, Dataset]:
    entries = yaml.safe_load(path.read_text(encoding="utf-8"))
    return {name: Dataset(name=name, **entry) for name, entry in entries.items()}


def datasets() -> dict[str, Dataset]:
    """Every real data set, by name."""
    return _read(locations.MANIFEST)


def describe(name: str) -> Dataset:
    """The manifest's entry for one real data set."""
    if name not in datasets():
        known = ", ".join([*datasets(), SIMULATED])
        raise DataError(
            f"There is no data set {name!r}. Choose from {known}, or name a folder or moabb:NAME."
        )
    return datasets()[name]


def is_listed(name: object) -> bool:
    """Whether this is one of our own data sets. As a name, those win over a folder."""
    return isinstance(name, str) and (name == SIMULATED or name in datasets())


def is_group(name: Any) -> bool:
    """Whether this names a user's folder of people, or a data set of MOABB."""
    if is_listed(name) or not isinstance(name, str | PathLike) or not str(name):
        return False
    return str(name).startswith(MOABB) or Path(name).expanduser().is_dir()


def label_of(name: Any) -> str:
    """What tables and figures call a data set: for a folder its own name, and never one of ours."""
    if not is_group(name) or str(name).startswith(MOABB):
        return str(name)
    label = Path(name).expanduser().resolve().name.encode(errors="replace").decode()
    return f"{label} (a folder)" if is_listed(label) else label
