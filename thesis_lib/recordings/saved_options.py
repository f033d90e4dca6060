"""``reading.yaml``: the reading options, given once beside the recordings or above them."""

import csv
from difflib import get_close_matches
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from thesis_lib.errors import DataError

NAME = "reading.yaml"
FORMAT = 1

_MOST_BYTES = 10**6
_EXAMPLES = {
    "events": "T1=left,T2=right",
    "channels": "C3,Cz,C4",
    "window": "[0.5, 3]",
    "sfreq": "250",
    "label-column": "marker",
    "events-file": "events.csv",
    "stream": "EEG",
    "one-person": "true",
    "names": "C3,Cz,C4",
    "array": "my_trials",
    "axes": "channels,samples,trials",
    "cue-at": "2",
    "marker": "start",
    "doubled": "first",
}
KEYS = tuple(key.replace("-", "_") for key in _EXAMPLES)  # as arguments in Python


def saved_options(path: Path) -> dict[str, Any]:
    """The options for this recording. A nearer file wins, and within one a later pattern."""
    path, options = path.parent.resolve() / path.name, dict[str, Any]()
    for folder in reversed(path.parents):
        if (file := folder / NAME).is_file():
            for pattern, own in _read(file):
                place = path.relative_to(folder).as_posix().casefold()
                if any(
                    fnmatchcase(one, pattern.casefold()) for one in (place, path.name.casefold())
                ):
                    options |= own
    return options


class TextLoader(yaml.BaseLoader):
    """Every value stays text, so that the label 01 is not 1, and the label "no" is not false."""

    def construct_mapping(self, node: Any, deep: bool = False) -> dict[Any, Any]:
        keys = [str(key.value) for key, _ in node.value]
        if twice := [key for key in keys if keys.count(key) > 1]:
            raise yaml.YAMLError(f"{twice[0]!r} stands twice")
        return super().construct_mapping(node, deep)


def _read(file: Path) -> list[tuple[str, dict[str, Any]]]:
    try:
        if file.stat().st_size > _MOST_BYTES:
            raise DataError("It is far too large for a list of options. Move it away.")
        try:
            content = yaml.load(file.read_bytes(), TextLoader) or {}
        except (yaml.YAMLError, RecursionError) as error:
            raise DataError(
                f"It is not YAML ({' '.join(str(error).split())[:300]}). Save it as UTF-8, indent "
                'with spaces, and put a pattern in quotes, as in "*R04*".'
            ) from None
        general = _mapping(content, "Each line")
        if (stated := general.pop("format", str(FORMAT))) != str(FORMAT):
            raise DataError(
                f"Its format is not {FORMAT} but {str(stated)[:20]}. Upgrade thesis-lib."
            )
        by_pattern = _mapping(general.pop("files", "") or {}, "Each entry under `files`")
        sections = [("*", general), *by_pattern.items()]
        return [
            (name, _options(_mapping(own, f"Each line under {name!r}"), file))
            for name, own in sections
        ]
    except DataError as error:
        raise DataError(f"{file}: {error}") from None


def _mapping(content: Any, what: str) -> dict[str, Any]:
    if not isinstance(content, dict):
        raise DataError(f"{what} takes the form `name: value`, with a space after the colon.")
    return dict(content)


def _options(given: dict[str, Any], file: Path) -> dict[str, Any]:
    options = {}
    for typed, value in given.items():
        if (key := typed.strip("- ").casefold().replace("_", "-")) not in _EXAMPLES:
            close = get_close_matches(key, [*_EXAMPLES, "files"], n=1)
            hint = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(_EXAMPLES)}."
            raise DataError(f"There is no option {typed[:60]!r}. {hint}")
        try:
            options[key.replace("-", "_")] = _value(key, value, file)
        except (ValueError, TypeError, KeyError, csv.Error):
            raise DataError(
                f"`{key}` cannot be read. Write it as in `{key}: {_EXAMPLES[key]}`."
            ) from None
    return options


def _value(key: str, value: Any, file: Path) -> Any:
    if key == "events" and isinstance(value, dict) and value:
        return {_text(old): _text(new) for old, new in value.items()}
    if key in ("events", "channels", "names", "axes", "marker"):
        if isinstance(value, str):
            value = next(csv.reader([_text(value).strip(",")], skipinitialspace=True))
        if not isinstance(value, list) or not value:
            raise ValueError
        return list(map(_text, value))
    if key == "window":
        start, stop = map(
            _number, value.replace(",", " ").split() if isinstance(value, str) else value
        )
        return start, stop
    if key == "one-person":
        return {"true": True, "yes": True, "false": False, "no": False}[_text(value).casefold()]
    if key == "events-file":
        return file.parent / _text(value)
    return _number(value) if key in ("sfreq", "cue-at") else _text(value)


def _text(value: Any) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError
    return value.strip()


def _number(value: Any) -> float:
    if not np.isfinite(number := float(_text(value))):
        raise ValueError
    return number
