"""Reading the YAML files and tables that a person types. A mistake is named with its place."""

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


def read_typed_table(path: Path, needed: Sequence[str]) -> pd.DataFrame:
    """A table of text, by line number, as typed or as a spreadsheet saves it. # starts a note."""
    lines = _text_of(path).split("\n")
    lines = ["" if line.lstrip(' "').startswith(("#", "sep=")) else line for line in lines]
    separator = max(",;\t", key=next((line for line in lines if line.strip(" ,;\t")), "").count)
    text = io.StringIO("\n".join(lines))
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    try:
        rows = {reader.line_num: [cell.strip() for cell in row] for row in reader}  # noqa: B035
    except csv.Error as error:
        raise UsageError(f"{path}, line {reader.line_num}: {error}. Check its quotes.") from None
    rows = {line: row for line, row in rows.items() if any(row)}
    header = rows.pop(min(rows)) if rows else []
    while header and not header[-1]:
        header.pop()
    header = [name.lower() if name.lower() in needed else name for name in header]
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


def _text_of(path: Path) -> str:
    try:
        return decode(path.read_bytes())[0]
    except DataError:
        raise UsageError(f"{path} is not text. Save it as plain text in UTF-8.") from None
