"""YAML files and tables that a person has typed or saved. A mistake is named with its place."""

import csv
import io
from collections.abc import Sequence
from dataclasses import fields
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import pandas as pd
import yaml
from pydantic import TypeAdapter, ValidationError

from thesis_lib.errors import DataError, UsageError
from thesis_lib.recordings.saved_options import TextLoader
from thesis_lib.recordings.tables.text import decode

Entry = TypeVar("Entry")
_NOTHING = ("", "~", "null")
_WANTED = {
    "string": "text (put it in quotes if it holds a colon or starts with a bracket)",
    "float": "a number, such as 4.5",
    "finite": "a number, such as 4.5",
    "int": "a whole number",
    "bool": "true or false",
    "list": "a list, such as [one, other]",
    "dict": "lines of the form `name: value`",
    "dataclass": "lines of the form `name: value`",
}


def read_yaml(path: Path) -> Any:
    """Every value stays text until it is ``checked``, so section 4.10 is not 4.1."""
    try:
        return yaml.load(_text_of(path), TextLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark, problem = (getattr(error, name, None) for name in ("problem_mark", "problem"))
        raise UsageError(
            f"{path}{f', line {mark.line + 1}' if mark else ''}: {problem or error}. Write each "
            "field once as `name: value`, indent with spaces, and put text that holds a colon in "
            "quotes."
        ) from None


def checked(kind: type[Entry], given: Any, place: str, hidden: Sequence[str] = ()) -> Entry:
    """The dataclass with these fields. ``place`` names the file, and the entry within it."""
    if not isinstance(given, dict):
        raise UsageError(f"{place}: write its fields as `name: value`, one on each line.")
    known = [one.name for one in fields(kind) if one.name not in hidden]  # type: ignore[arg-type]
    for name in (name for name in given if name not in known):
        close = get_close_matches(name.lower(), known, n=1)
        hint = f"Did you mean `{close[0]}`?" if close else f"Choose from {', '.join(known)}."
        raise UsageError(f"{place}: there is no field `{name}`. {hint}")
    try:
        stated = {name: value for name, value in given.items() if value not in _NOTHING}
        return _adapter(cast(Any, kind)).validate_python(stated)
    except ValidationError as error:
        fault = error.errors()[0]
    name = fault["loc"][0]
    if fault["type"] == "missing":
        raise UsageError(f"{place}: the field `{name}` is missing. Add it.")
    wanted = _WANTED.get(fault["type"].partition("_")[0]) or fault.get("ctx", {}).get("expected")
    raise UsageError(
        f"{place}: the field `{name}` has {repr(fault['input'])[:60]} where it takes "
        f"{wanted or 'another value'}."
    )


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def read_cells(path: Path, known: Sequence[str], is_typed: bool = True) -> pd.DataFrame:
    """A table of text, by line number, also as a spreadsheet saves it.

    The ``known`` columns are found in any case. In a typed table, a line that starts with # is a
    note, and spaces around a cell mean nothing.
    """
    lines = _text_of(path, is_typed).split("\n")
    notes = ("#", "sep=") if is_typed else ()
    lines = ["" if line.lstrip(' "').startswith(notes) else line for line in lines]
    lines[0] = "" if lines[0].startswith("sep=") else lines[0]
    first = next((line for line in lines if line.strip(" ,;\t")), "")
    separator = max(",;\t", key=first.count)
    is_spaced = is_typed or f"{separator} " in first
    reader = csv.reader(
        io.StringIO("\n".join(lines)), delimiter=separator, skipinitialspace=is_spaced
    )
    try:
        rows = {reader.line_num: row for row in reader}  # noqa: B035
    except csv.Error as error:
        raise UsageError(f"{path}, line {reader.line_num}: {error}. Check its quotes.") from None
    rows = {line: [cell.strip() for cell in row] if is_typed else row for line, row in rows.items()}
    rows = {line: row for line, row in rows.items() if "".join(row).strip()}
    header = [name.strip() for name in rows.pop(min(rows))] if rows else []
    while header and not header[-1]:
        header.pop()
    header = [name.lower() if name.lower() in known else name for name in header]
    if "" in header or len(set(header)) < len(header):
        raise UsageError(f"{path}: give each column a name of its own in the first line.")
    for line, row in rows.items():
        if any(row[len(header) :]):
            raise UsageError(
                f"{path}, line {line}: there are more cells than columns. Put a cell that holds "
                f"{separator!r} in quotes."
            )
    cells = [(row + [""] * len(header))[: len(header)] for row in rows.values()]
    return pd.DataFrame(cells, list(rows), header, dtype=str)


def numbers_in(cells: pd.Series, path: Path) -> pd.Series:
    """A column of ``read_cells`` as numbers, and NaN where it is empty."""
    plain = cells.str.strip().str.removesuffix("%").str.strip().str.replace("−", "-")
    # In a column of numbers such as 1,250 alone, the comma may as well mark thousands.
    with_comma = plain[plain.str.contains(",")]
    if not with_comma.str.fullmatch(r"-?[1-9]\d{0,2},\d{3}").all():
        plain = plain.str.replace(",", ".")
    plain = plain.str.lower().replace("", "nan")
    for line in cells.index[pd.to_numeric(plain, "coerce").isna() & (plain != "nan")]:
        raise UsageError(
            f"{path}, line {line}: `{cells.name}` has {cells[line]!r}. Write one number, such as "
            "78.5, or leave the cell empty."
        )
    return plain.astype(float)


def _text_of(path: Path, is_typed: bool = True) -> str:
    try:
        text = decode(path.read_bytes())[0]
        return text.replace("\u00a0", " ") if is_typed else text
    except DataError:
        raise UsageError(f"{path} is not text. Save it as plain text in UTF-8.") from None
