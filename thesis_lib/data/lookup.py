"""Finding a data set's files: under ``$THESIS_DATA``, in the cache, or by download."""

import json
import os
from collections.abc import Iterable
from pathlib import Path

from platformdirs import user_cache_path

from thesis_lib.data.checksums import is_intact
from thesis_lib.data.download import download
from thesis_lib.data.manifest import DataFile, Dataset, Subject, describe
from thesis_lib.errors import DataUnavailable


def cache_folder(name: str) -> Path:
    """Where downloads of this data set go."""
    root = os.environ.get("THESIS_CACHE") or user_cache_path("eeg-thesis-companion")
    return Path(root).expanduser() / name


def locate(
    name: str,
    subjects: Iterable[Subject] | None = None,
    runs: Iterable[int] | None = None,
    *,
    requested: bool = False,
) -> dict[DataFile, Path]:
    """The verified path of every file needed, after downloading what may be downloaded.

    ``requested`` also allows data sets whose terms must be accepted first.
    """
    dataset = describe(name)
    files = dataset.files_for(subjects, runs)
    found, damaged = survey(dataset, files)
    allowed = dataset.download == "automatic" or (requested and dataset.download == "on_request")
    for file in files:
        if file in found:
            continue
        why = f" The copy at {damaged[file]} fails its checksum." if file in damaged else ""
        if allowed and file.urls:
            try:
                found[file] = download(file, cache_folder(name))
                continue
            except DataUnavailable as error:
                why += f" It was not downloaded: {error}."
        others = len(files) - len(found) - 1
        more = f" and {others} more" if others else ""
        raise DataUnavailable(
            f"{name} lacks {Path(file.names[0]).name}{more}.{why} {how_to_get(dataset)}"
        )
    return {file: found[file] for file in files}


def survey(
    dataset: Dataset, files: list[DataFile]
) -> tuple[dict[DataFile, Path], dict[DataFile, Path]]:
    """The files that are at hand, and those seen in a damaged copy. Changes nothing."""
    found: dict[DataFile, Path] = {}
    damaged: dict[DataFile, Path] = {}
    for folder in _folders(dataset):
        by_name = _index(folder)
        for file in files:
            for path in [] if file in found else _candidates(file, by_name):
                if is_intact(file, path):
                    found[file] = path
                    break
                damaged.setdefault(file, path)
    return found, damaged


def how_to_get(dataset: Dataset) -> str:
    """One sentence on getting the data set."""
    by_hand = f"put the files from {dataset.home} under $THESIS_DATA/{dataset.name}/."
    command = f"`thesis-lib data {dataset.name} --fetch`"
    return {
        "automatic": f"Run {command} with a network, or {by_hand}",
        "on_request": f"Read its terms and run {command}, or {by_hand}",
        "manual": f"Accept its terms and {by_hand}",
    }[dataset.download]


def _folders(dataset: Dataset) -> list[Path]:
    folders = [cache_folder(dataset.name)]
    if root := os.environ.get("THESIS_DATA"):
        folders.insert(0, Path(root).expanduser() / dataset.name)
    if dataset.mne:
        folders.append(_mne_root(dataset.mne["setting"]) / dataset.mne["folder"])
    return folders


def _mne_root(setting: str) -> Path:
    """Where MNE keeps its downloads. Importing MNE to ask would triple an idle `make all`."""
    try:
        saved = json.loads((Path.home() / ".mne" / "mne-python.json").read_bytes())
    except (OSError, ValueError):
        saved = {}
    settings = {**saved, **os.environ}
    return Path(settings.get(setting) or settings.get("MNE_DATA") or "~/mne_data").expanduser()


def _index(folder: Path) -> dict[str, list[Path]]:
    """Every file at any depth, since people unpack archives in different ways."""
    by_name: dict[str, list[Path]] = {}
    for parent, children, names in os.walk(folder, followlinks=True):
        children[:] = sorted(child for child in children if not child.startswith("."))
        for name in names:
            if (path := Path(parent, name)).is_file():
                by_name.setdefault(name.lower(), []).append(path.absolute())
    return by_name


def _candidates(file: DataFile, by_name: dict[str, list[Path]]) -> list[Path]:
    return [
        path
        for name in map(str.lower, file.names)
        for path in by_name.get(Path(name).name, [])
        if path.as_posix().lower().endswith(f"/{name}")
    ]
