"""Writing the reading options that worked to a ``reading.yaml``."""

import glob
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from thesis_lib import ownership
from thesis_lib.recordings.file_names import recordings_below
from thesis_lib.recordings.saved_options import FORMAT, NAME, TextLoader


def save_options(paths: Sequence[Path], given: dict[str, Any]) -> list[str]:
    """Add them to the file in the folder that holds these recordings. Returns what to say.

    They hold for the whole folder if it has no other recordings, and else for these alone.
    """
    if not given:
        return ["No option was given, so there is nothing to save."]
    paths = [path.parent.resolve() / path.name for path in paths]
    folder = Path(os.path.commonpath([path.parent for path in paths]))
    tables = [Path(one).expanduser().resolve() for one in given.get("events_file") or []]
    plain = {key.replace("_", "-"): value for key, value in given.items() if key != "events_file"}
    earlier = yaml.load(ownership.read_if_there(folder / NAME), TextLoader) or {}
    content: dict[str, Any] = {"format": FORMAT} | _spelt(earlier)
    by_pattern = content.pop("files", None) or {}

    def with_table(place: int) -> dict[str, Any]:
        named = (Path(os.path.relpath(table, folder)).as_posix() for table in tables)
        return plain | ({"events-file": [*named][place % len(tables)]} if tables else {})

    has_others = set(recordings_below(folder)) - {*paths, *tables}
    # A pattern that is already there would win over a general option.
    if has_others or len(tables) > 1 or by_pattern:
        for place, path in enumerate(paths):
            pattern = glob.escape(path.relative_to(folder).as_posix())
            by_pattern[pattern] = _spelt(by_pattern.pop(pattern, {})) | with_table(place)
        scope = "these files" + ". To cover all in a folder, name the folder" * bool(has_others)
    else:
        content |= with_table(0)
        scope = "every recording in that folder"
    content |= {"files": by_pattern} if by_pattern else {}
    with ownership.updating(folder, "reading") as update:
        text = yaml.dump(content, Dumper=_Dumper, sort_keys=False, allow_unicode=True)
        (update.staging / NAME).write_bytes(text.encode())
    return [*update.notes, f"Saved to {folder / NAME}, for {scope}."]


def _spelt(options: dict[str, Any]) -> dict[str, Any]:
    return {key.strip("- ").casefold().replace("_", "-"): value for key, value in options.items()}


class _Dumper(yaml.SafeDumper):
    """Lists on one line, and each written out where it stands."""

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_sequence(self, tag: str, sequence: Any, flow_style: Any = None) -> Any:
        return super().represent_sequence(tag, sequence, flow_style=True)
