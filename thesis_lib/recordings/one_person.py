"""Whether files are of one person, by their names, their headers and their signals."""

import re
from collections.abc import Sequence
from itertools import combinations, takewhile
from pathlib import Path
from typing import NoReturn

import numpy as np
from scipy.signal import welch

from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError
from thesis_lib.recordings.records import Reading

_PERSON = re.compile(
    r"(?<![a-z])(?:sub|subj|subject|participant|person|patient|volunteer|proband|sujet|sujeto|vp)"
    r"[-_ ]?0*(\d+)|^sub-([^_]+)"
)
_SHORT_FOR_PERSON = re.compile(
    r"(?:s(?=\d{3})|p(?=\d{2}))0*(\d{1,3})(?!\d)"
)  # S01 may be a session
OCCASION = re.compile(r"(?<![a-z])(ses|sess|session|day|week|visit|run|block|train|test)(?![a-z])")
_NOBODY = {"", "x", "0", "anonymous", "unknown", "none", "n/a"}
_BAND = (4, 30)
_FEWEST_WINDOWS = 6
# Decibels. Of PhysioNet's first ten people, one person's runs typically lie 0.8 apart, and two
# people's 2.3. Single pairs overlap, so it takes several folders, or more files, to be sure.
_UNLIKE = 1.8
_ENOUGH = {"folders": 4, "files": 6}
_REMEDY = (
    "Give the files of one person, or add --one-person if they all are. Several people need a "
    "subfolder each, and `thesis-lib study`."
)


def person_in(name: str) -> str | None:
    """The part of a file's name that numbers a person, such as ``sub-01`` or ``S003``."""
    found = _PERSON.search(name.lower()) or _SHORT_FOR_PERSON.match(name.lower())
    return name[found.start() : found.end()] if found else None


def check_names(paths: Sequence[Path]) -> None:
    """Refuse files whose names or folders number several people."""
    places = [[part.casefold() for part in place.parts] for place in _places(paths)]
    named = [next(filter(None, map(_PERSON.search, parts)), None) for parts in places]
    people = {match[1] or match[2]: match[0] for match in named if match}
    if len(people) < 2:
        short = [match for parts in places if (match := _SHORT_FOR_PERSON.match(parts[0]))]
        # A number that one file alone has may count trials.
        is_shared = len(short) > len({match[1] for match in short})
        if len(short) == len(places) and (is_shared or min(map(len, places)) > 1):
            people = {match[1]: match[0] for match in short}
    if len(people) > 1:
        first, second = sorted(people.values())[:2]
        _refuse(f"These files are of {len(people)} people, such as {first} and {second}.")


def check_headers(readings: Sequence[Reading], names: Sequence[str]) -> None:
    """Refuse files that state several people. The message keeps those people's names private."""
    people: dict[str, str] = {}
    for found, name in zip(readings, names, strict=True):
        header = found.raw.info["subject_info"] or {}
        stated = [str(header.get(key, "")).casefold().strip() for key in ("his_id", "last_name")]
        for person in found.people or [one for one in stated if one not in _NOBODY][:1]:
            people.setdefault(person, name)
    if len(people) > 1:
        files = " and ".join(list(dict.fromkeys(people.values()))[:2])
        _refuse(f"The files state that they are of {len(people)} people; see {files}.")


def check_signals(trials: Trials, paths: Sequence[Path]) -> list[str]:
    """Refuse signals that differ as people do. Return a warning if a doubt remains."""
    folders = np.array([_own_folder(place) for place in _places(paths)])[trials.runs]
    for groups, kind in ((folders, "folders"), (trials.runs, "files")):
        # Folders and files of a single class may differ by their task.
        mixed = [
            rows
            for group in np.unique(groups)
            if len(set(trials.y[rows := np.flatnonzero(groups == group)])) > 1
        ]
        if len(mixed) < 2:
            continue
        long = [rows for rows in mixed if len(rows) >= _FEWEST_WINDOWS]
        distance = _usual_distance(trials, long) if len(long) > 1 else 0.0
        differ = f"The spectra of these {len(mixed)} {kind} differ as those of different people do."
        is_named_by_occasion = all(OCCASION.search(str(p).casefold()) for p in _places(paths))
        if distance >= _UNLIKE and len(long) >= _ENOUGH[kind] and not is_named_by_occasion:
            _refuse(differ)
        if distance >= _UNLIKE or kind == "folders":
            cause = differ if distance >= _UNLIKE else f"The files lie in {len(mixed)} folders."
            return [
                f"{cause} They were pooled as one person's. If they are of several people, the "
                f"score and its interval describe none of them. {_REMEDY}"
            ]
    return []


def _places(paths: Sequence[Path]) -> list[Path]:
    """The paths from the folder that holds them all."""
    whole = [path.parent.resolve() / path.name for path in paths]
    levels = zip(*(path.parent.parts for path in whole), strict=False)
    n_common = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    return [Path(*path.parts[n_common:]) for path in whole]


def _own_folder(place: Path) -> str:
    """The first folder, unless its name says that it holds a session."""
    return (
        "" if len(place.parts) < 2 or OCCASION.search(place.parts[0].casefold()) else place.parts[0]
    )


def _usual_distance(trials: Trials, groups: list[np.ndarray]) -> float:
    """The median over pairs of groups of how the shapes of their spectra differ, in decibels."""
    n_segment = min(round(trials.sfreq), trials.X.shape[-1])
    halves = []
    for rows in groups[:: 1 + len(groups) // 50]:
        hertz, power = welch(trials.X[rows[:60]], trials.sfreq, nperseg=n_segment)
        shape = 10 * np.log10(power[..., (hertz >= _BAND[0]) & (hertz <= _BAND[1])] + 1e-12)
        shape -= shape.mean(axis=-1, keepdims=True)  # the gain differs from day to day
        halves.append(np.array([shape[::2].mean(axis=0), shape[1::2].mean(axis=0)]))
    # The product of two independent differences holds no noise on average, as a square would.
    squares = [np.prod(one - other, axis=0).mean() for one, other in combinations(halves, 2)]
    return float(np.sqrt(max(np.median(squares), 0)))


def _refuse(cause: str) -> NoReturn:
    raise DataError(f"{cause} Pooled, they would count as one person's trials. {_REMEDY}")
