"""Opening the text and MATLAB files that data sets come in."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat
from scipy.io.matlab import MatReadError

from thesis_lib.errors import DataError

_DAMAGE = (OSError, ValueError, TypeError, LookupError, EOFError, MatReadError, zlib.error)


@contextmanager
def reading(path: Path | str) -> Iterator[None]:
    """Turn a parser's complaint into a message that names the file."""
    try:
        yield
    except DataError:
        raise
    except (*_DAMAGE, zipfile.BadZipFile, NotImplementedError) as error:
        raise DataError(
            f"{path} cannot be read ({error}). It is cut short, damaged or of another kind: "
            "get the file again."
        ) from error


def parse_numbers(content: bytes, name: Path | str, header_lines: int = 0) -> np.ndarray:
    """Rows of finite numbers, separated by commas or white space; shape (n_rows, n_columns)."""
    with reading(name):
        wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        text = content.decode("utf-16" if wide else "utf-8-sig")
        lines = [line for line in text.splitlines() if line.strip()][header_lines:]
        if not lines:
            raise ValueError("it holds no numbers")
        values = np.loadtxt(lines, delimiter="," if "," in lines[0] else None, ndmin=2)
        if not np.isfinite(values).all():
            raise ValueError("it holds values that are not finite")
    return values


def read_mat(path: Path, variables: list[str]) -> list[Any]:
    """The named variables of a ``.mat`` file, or of the one such file in a ``.zip``."""
    with reading(path):
        source: Any = path
        if path.suffix.lower() == ".zip":
            with zipfile.ZipFile(path) as archive:
                members = [name for name in archive.namelist() if name.endswith(".mat")]
                source = io.BytesIO(archive.read(min(members, key=len)))
        content = loadmat(source, simplify_cells=True)
    if absent := [name for name in variables if name not in content]:
        raise DataError(f"{path} has no variable {absent[0]!r}. Get the original file again.")
    return [content[name] for name in variables]
