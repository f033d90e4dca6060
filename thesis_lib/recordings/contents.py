"""What is in a file that could not be read: its variables, streams or first lines."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.class_lists import list_in
from thesis_lib.recordings.readers.array_files import PICKLED, every_value, variables_in
from thesis_lib.recordings.readers.formats import TABLE, array_kind, format_of
from thesis_lib.recordings.readers.plain_arrays import could_be_classes, could_be_signal
from thesis_lib.recordings.readers.xdf import streams_in
from thesis_lib.recordings.tables.text import decode

_MOST_LINES, _LONGEST_LIST = 60, 100_000  # lines, and bytes


def contents_of(path: Path) -> list[str]:
    """Lines to print; none if the file does not tell."""
    with suppress(DataError, OSError):
        if (kind := format_of(path)) == "XDF":
            return [*streams_in(path), "Choose with --stream and --label-column."]
        if array_kind(path):
            values = every_value(variables_in(path, kind))
            return [_described(name, value) for name, value in values][:_MOST_LINES]
        if kind == TABLE:
            return list(_first_lines(path))
    return []


def _described(name: str, value: Any) -> str:
    if value is PICKLED:
        return f"{name!r}: Python objects, which are never opened"
    if isinstance(value, list) and not all(map(np.isscalar, value)):
        shapes = dict.fromkeys(getattr(one, "shape", type(one).__name__) for one in value)
        return f"{name!r}: {len(value)} cells, such as {', '.join(map(str, [*shapes][:3]))}"
    if np.size(value) <= 8:
        return f"{name!r}: {repr(np.asarray(value).tolist())[:70]}"
    text = f"{name!r}: {' × '.join(map(str, np.shape(value)))}"
    if could_be_signal(value):
        return f"{text}; could be the EEG (--array, with --axes)"
    if could_be_classes(value):
        return f"{text}, of {np.unique(value).tolist()[:8]}; could be the classes (--label-column)"
    return f"{text}, starting {repr(np.ravel(value)[:4].tolist())[:60]}"


def _first_lines(path: Path) -> Iterator[str]:
    with path.open("rb") as file:
        lines = decode(file.read(2**20))[0].split("\n")
    for number, line in enumerate(lines[:6], start=1):
        yield f"line {number}: {line[:110]!r}{' ...' * (len(line) > 110)}"


def lists_beside(path: Path) -> list[tuple[Path, int]]:
    """Up to three small files in the same folder that list classes, each with its length."""
    found = []
    for other in sorted(path.parent.glob("*.*"))[:500]:
        with suppress(DataError, OSError):
            is_small = other != path and other.stat().st_size < _LONGEST_LIST
            if is_small and format_of(other) and (classes := list_in(other)):
                found.append((other, len(classes)))
    return sorted(found, key=lambda one: not one[0].name.startswith(path.stem))[:3]
