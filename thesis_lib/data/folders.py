"""A user's folder of people: a BIDS root, or a subfolder or a file for each person."""

import os
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from thesis_lib.data.checksums import sha256_of
from thesis_lib.data.groups import Group, Runs
from thesis_lib.data.manifest import as_choice
from thesis_lib.errors import DataError
from thesis_lib.recordings.event_files import sidecar_of
from thesis_lib.recordings.file_names import (
    in_order,
    recordings_below,
    task_in_name,
    without_features,
)
from thesis_lib.recordings.one_person import OCCASION, person_in
from thesis_lib.recordings.persons_files import read_files
from thesis_lib.recordings.saved_options import KEYS, saved_options

_SESSION = re.compile(
    r"(?<![a-z])(?:ses-([a-z0-9]+)|(?:session|sess|ses|day|week|visit)[-_ ]?(\d+))", re.I
)
_RUN = re.compile(r"(?<![a-z])(?:run|r)[-_ ]?(\d{1,6})(?!\d)", re.I)
_NOT_PEOPLE = {"derivatives", "sourcedata", "code", "stimuli", "phenotype", "__macosx"}


class Folder(Group):
    """``name`` is the folder's path."""

    takes = tuple(key for key in KEYS if key != "events_file")

    def everyone(self) -> list[Any]:
        """By name, with 2 before 10."""
        return list(self._files())

    def chosen(self, subjects: Any) -> list[Any]:
        """A number is the person whose name holds it, or where names hold none, a place from 1."""
        if subjects is None:
            return self.everyone()
        everyone = self.everyone()
        digits = [re.findall(r"\d+", name) for name in everyone]
        numbered = {
            int(own[0]): name for own, name in zip(digits, everyone, strict=True) if len(own) == 1
        }
        if len(numbered) < len(everyone):
            numbered = dict(enumerate(everyone, start=1))
        named = [
            numbered.get(int(one), one)
            if str(one).isdecimal() and str(one) not in everyone
            else one
            for one in as_choice("subject", subjects)
        ]
        return super().chosen(named)

    def stamp(self, person: Any) -> Any:
        """The size and time of each file and of those beside it, and its saved options."""
        stamps = []
        for path in self._files()[person]:
            saved = saved_options(path)
            tables = [sidecar_of(path), sidecar_of(path, "channels"), saved.get("events_file")]
            parts = [path.with_suffix(one) for one in (".eeg", ".vmrk", ".fdt", ".dat")]
            present = [one for one in (path, *tables, *parts) if one and one.exists()]
            stamps += [
                saved,
                *((one, one.stat().st_size, one.stat().st_mtime_ns) for one in present),
            ]
        return stamps

    def digests(self) -> dict[str, str]:
        """By their paths from the folder."""
        files = [path for own in self._files().values() for path in own if path.is_file()]
        return {path.relative_to(self.name).as_posix(): sha256_of(path) for path in files}

    def without_paths(self, error: Exception) -> str:
        """Paths count from the folder."""
        return str(error).replace(self.name + os.sep, "")

    def _compared(self, people: list[Any]) -> list[Any]:
        return self.everyone()  # so that people who are loaded one by one still fit together

    def _read(self, person: Any) -> Runs:
        found = read_files(self._files()[person], with_usual=True, **self.options)
        places = [path.relative_to(self.name).as_posix() for path in found.paths]
        stated = [_RUN.findall(path.stem) for path in found.paths]
        numbers = [int(own[-1]) for own in stated if own]
        if len(set(numbers)) < len(places):  # as where each session counts its runs from 1
            numbers = list(range(1, len(places) + 1))
        sessions = ["".join([*_SESSION.findall(place), ()][0]) for place in places]
        return Runs(found, numbers, sessions)

    def _files(self) -> dict[str, list[Path]]:
        root = Path(self.name)
        inside = [path for path in root.iterdir() if path.name.casefold() not in _NOT_PEOPLE]
        if bids := [path for path in inside if path.name.startswith("sub-") and path.is_dir()]:
            inside = bids
        people = defaultdict(list)
        below = {entry: recordings_below(entry) for entry in inside}
        kept = set(without_features([path for files in below.values() for path in files]))
        for entry, found in below.items():
            files = [path for path in found if path in kept]
            files = [path for path in files if path.stem.endswith("_eeg") and bids] or files
            for path in files:
                name = _person_of(path) if path == entry else entry.name
                people[name.encode(errors="replace").decode()].append(path)
        if not people:
            raise DataError(f"{root} holds no recording in a format that is read.")
        if all(
            not name or OCCASION.match(name.casefold()) or task_in_name(Path(name))
            for name in people
        ):
            raise DataError(
                f"{root} seems to hold the sessions, runs or classes of one person. Give each "
                "person a subfolder, or use `thesis-lib evaluate` for one."
            )
        by_name = sorted(people, key=lambda name: re.sub(r"\d+", lambda m: m[0].zfill(20), name))
        return {name or "unnamed": in_order(people[name]) for name in by_name}


def _person_of(path: Path) -> str:
    """Of a file that lies in the folder itself: its name, up to any session or run."""
    stem = re.sub(r"[_-]?(raw|eeg|epo)$", "", path.stem)
    ends = [found.start() for one in (_SESSION, _RUN) if (found := one.search(stem))]
    return person_in(stem) or stem[: min(ends, default=None)].strip("_-. ")
