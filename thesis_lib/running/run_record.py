"""``run.json``: what a run wrote, and which files in its folder are still those."""

import json
from pathlib import Path
from typing import Any

from thesis_lib import ownership

RECORD = "run.json"
FINGERPRINT = ".fingerprint"
EXECUTED = "notebook.ipynb"
_FIRST_KEYS = "format notebook dataset parameters seed packages data outputs"


def write_record(record: dict[str, Any], staging: Path) -> None:
    """Add ``run.json`` to a folder of fresh outputs, with their names and digests."""
    digests = ownership.digests_below(staging)
    outputs = sorted(path.name for path in staging.iterdir())
    whole = record | {"outputs": outputs, "sha256": digests, "seal": ownership.BLANK_SEAL}
    ownership.write_sealed(staging / RECORD, _as_text(whole))


def read_record(folder: Path) -> dict[str, Any]:
    """The folder's ``run.json``; empty where it is missing, damaged or somebody else's."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) and isinstance(record.get("outputs"), list) else {}


def recorded_outputs(folder: Path) -> list[str]:
    """The files that the folder's ``run.json`` lists; none where it is missing or damaged."""
    listed = read_record(folder).get("outputs", [])
    return [name for name in listed if isinstance(name, str) and Path(name).name == name]


def unchanged_outputs(folder: Path) -> ownership.Ours:
    """The files that an earlier run wrote to ``folder``, and that nobody has changed since."""
    record = read_record(folder)
    ours = ownership.Ours(set(filter(ownership.is_sealed, [folder / RECORD, folder / EXECUTED])))
    if "sha256" in record:
        ours.proven |= ownership.matching(folder, record["sha256"])
    elif record.keys() >= set(_FIRST_KEYS.split()):
        ours.presumed |= _without_digests(folder, record)
    # This one is not committed, so it can be older than the record beside it.
    if _looks_executed(folder / EXECUTED) and (folder / FINGERPRINT).is_file():
        ours.presumed |= ownership.not_edited_after([folder / EXECUTED], folder / FINGERPRINT)
    return ours


def _without_digests(folder: Path, record: dict[str, Any]) -> set[Path]:
    """The first release's outputs: listed, in its exact form, and no newer than the record."""
    listed = [folder / name for name in recorded_outputs(folder)]
    likely = [path for path in listed if path.is_file() and _looks_written(path)]
    is_as_written = (folder / RECORD).read_bytes() == _as_text(record).encode()
    if is_as_written and list(record) == _FIRST_KEYS.split():
        likely.append(folder / RECORD)
    if _looks_executed(folder / EXECUTED):
        likely.append(folder / EXECUTED)
    last = folder / (FINGERPRINT if (folder / FINGERPRINT).is_file() else RECORD)
    return ownership.not_edited_after(likely, last)


def _looks_written(path: Path) -> bool:
    from thesis_lib.reporting.csv_files import COLUMNS, is_as_written

    if path.suffix == ".csv":
        return is_as_written(path, COLUMNS if path.name == "scores.csv" else None)
    return path.suffix == ".png" and path.read_bytes().endswith(b"IEND\xaeB`\x82")


def _looks_executed(path: Path) -> bool:
    """The first release numbered the cells and their runs in order, which an edit upsets."""
    content = ownership.read_if_there(path)
    try:
        cells = json.loads(content)["cells"]
        ids = [cell["id"] for cell in cells]
        counts = [cell["execution_count"] for cell in cells if cell["cell_type"] == "code"]
    except (ValueError, LookupError, TypeError):
        return False
    is_in_order = ids == [f"cell-{n}" for n in range(1, len(ids) + 1)]
    has_run = bool(counts) and counts == list(range(1, len(counts) + 1))
    return is_in_order and has_run and not ownership.has_seal(content)


def _as_text(record: dict[str, Any]) -> str:
    return json.dumps(record, indent=2, ensure_ascii=False) + "\n"
