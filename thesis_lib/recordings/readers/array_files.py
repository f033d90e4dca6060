"""The variables in a file of NumPy or MATLAB, loaded once it is clear that they fit in memory."""

import math
import mmap
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.records import check_bytes, unreadable

PICKLED = object()  # stands for an array of Python objects, which could run code if it were opened

_MATRIX, _COMPRESSED = 14, 15  # MATLAB's kinds of element
_DEEPEST = 50  # cells within cells; SciPy's reader overflows its stack at some thousands


def variables_in(path: Path, kind: str) -> dict[str, Any]:
    """By name. The one array of a ``.npy`` file is called "data"."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return _of_matlab(path) if kind == "MATLAB" else _of_numpy(path)
    except (DataError, MemoryError):
        raise
    except Exception as error:  # the parsers fail on damaged files in every possible way
        raise unreadable(f"a {kind} file", error) from error


def every_value(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each variable and each field of a structure, named as in ``data.x``."""
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from every_value(value, f"{prefix}{name}.")
        elif isinstance(value, list) and len({np.shape(one) for one in _arrays(value)}) == 1:
            yield prefix + name, np.array(value)  # cells of equal trials
        else:
            yield prefix + name, value


def _arrays(cells: list[Any]) -> list[Any]:
    return cells if all(isinstance(one, np.ndarray) for one in cells) else []


def _of_numpy(path: Path) -> dict[str, Any]:
    if not zipfile.is_zipfile(path):
        with path.open("rb") as file:
            return {"data": _array_in(file)}
    with zipfile.ZipFile(path) as archive:
        check_bytes(sum(one.file_size for one in archive.infolist()), unpacked=True)
        found = {}
        for name in (name for name in archive.namelist() if name.endswith(".npy")):
            with archive.open(name) as file:
                found[name.removesuffix(".npy")] = _array_in(file)
        return found


def _array_in(file: Any) -> Any:
    formats = np.lib.format
    is_first = formats.read_magic(file) == (1, 0)
    read_header = formats.read_array_header_1_0 if is_first else formats.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        return PICKLED
    check_bytes(math.prod(shape) * dtype.itemsize, unpacked=True)
    file.seek(0)
    return formats.read_array(file, allow_pickle=False)


def _of_matlab(path: Path) -> dict[str, Any]:
    from pymatreader import read_mat

    check_matlab(path)
    return {name: value for name, value in read_mat(str(path)).items() if not name.startswith("__")}


def check_matlab(path: Path) -> None:
    """Refuse a file that would unpack beyond the limit, or whose cells nest too deep."""
    import h5py

    if h5py.is_hdf5(path):
        sizes = []

        def note(_: str, item: Any) -> None:
            # An array that was never written takes no room in the file, whatever its shape.
            if shape := getattr(item, "shape", None):
                sizes.append(math.prod(map(int, shape)) * max(8, item.dtype.itemsize))

        with h5py.File(path) as file:
            file.visititems(note)
        check_bytes(sum(sizes), unpacked=True)
        return
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if content[126:128] not in (b"IM", b"MI"):  # version 4, which has plain matrices only
            return
        order = "<" if content[126:128] == b"IM" else ">"
        elements = list(_top_elements(content, order))
        check_bytes(sum(unpacked for *_, unpacked in elements), unpacked=True)
        for kind, start, end, unpacked in elements:
            if kind == _COMPRESSED:
                inner = zlib.decompressobj().decompress(content[start + 8 : end], unpacked + 8)
                _check_depth(inner, 0, len(inner), order)
            else:
                _check_depth(content, start, min(end, len(content)), order)


def _top_elements(content: Any, order: str) -> Iterator[tuple[int, int, int, int]]:
    """Each variable's kind, start, end and unpacked size."""
    start = 128
    while start + 8 <= len(content):
        kind, size = struct.unpack_from(f"{order}II", content, start)
        unpacked = size if kind == _MATRIX else 0
        if kind == _COMPRESSED:  # the element inside states its own size
            tag = zlib.decompressobj().decompress(content[start + 8 : start + 520], 8)
            unpacked = struct.unpack(f"{order}II", tag)[1]
        yield kind, start, start + 8 + size, unpacked
        start += 8 + size


def _check_depth(content: Any, place: int, end: int, order: str) -> None:
    ends: list[int] = []
    while place + 8 <= end:
        while ends and place >= ends[-1]:
            ends.pop()
        kind, size = struct.unpack_from(f"{order}II", content, place)
        place += 8
        if kind == _MATRIX:
            ends.append(place + size)
        elif not kind >> 16:  # a small element holds its data in its tag
            place += -(-size // 8) * 8
        if len(ends) > _DEEPEST:
            raise DataError(
                f"Its cells or structures lie more than {_DEEPEST} deep within each other, which "
                "is the limit. Save the signal and its labels as plain arrays."
            )
