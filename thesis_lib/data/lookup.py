"""Finding a data set's files: under ``$THESIS_DATA``, in the cache, or by download."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from thesis_lib.data.checksums import cached_defect_of, defect_of, is_intact
from thesis_lib.data.download import DownloadFailed, Downloads, tidy
from thesis_lib.data.manifest import DataFile, Dataset, Subject, describe
from thesis_lib.errors import DataUnavailable
from thesis_lib.locations import cache_root


def cache_folder(name: str) -> Path:
    """Where downloads of this data set go."""
    return cache_root() / name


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
    return locate_files(name, describe(name).files_for(subjects, runs), requested=requested)


def locate_files(
    name: str, files: list[DataFile], *, requested: bool = False
) -> dict[DataFile, Path]:
    """As ``locate``, for any files of the data set."""
    found, lacking = fetch({name: files}, requested=requested)
    if lacking:
        raise DataUnavailable(f"{explain(name, lacking)} {how_to_get(describe(name))}")
    return {file: found[file] for file in files}


@dataclass(frozen=True)
class Lack:
    """Why a file is not at hand. ``failed`` means that the network was there and it still is."""

    why: str = ""
    failed: bool = False


def fetch(
    needs: Mapping[str, Iterable[DataFile]], *, requested: bool = False
) -> tuple[dict[DataFile, Path], dict[DataFile, Lack]]:
    """Find or download these files of these data sets. One that fails does not stop the others."""
    found: dict[DataFile, Path] = {}
    lacking: dict[DataFile, Lack] = {}
    wanted: dict[Path, dict[str, list[DataFile]]] = {}  # one archive can hold several people
    for name, needed in needs.items():
        dataset, files = describe(name), list(dict.fromkeys(needed))
        tidy(cache_folder(name))
        here, damaged = survey(dataset, files)
        found |= here
        allowed = dataset.download in ("automatic", "on_request" if requested else "")
        for file in [file for file in files if file not in here]:
            lacking[file] = Lack(damage(file, damaged[file]) if file in damaged else "")
            if allowed and file.urls:
                wanted.setdefault(cache_folder(name), {}).setdefault(file.names[0], []).append(file)
    with Downloads(sum(map(len, wanted.values()))) as downloads:
        for folder, by_name in wanted.items():
            outcomes = downloads.get_all([sharing[0] for sharing in by_name.values()], folder)
            for sharing, got in zip(by_name.values(), outcomes, strict=True):
                if isinstance(got, Path):
                    found |= dict.fromkeys(sharing, got)
                else:
                    why = f"{lacking[sharing[0]].why} It was not downloaded: {got}.".lstrip()
                    lacking |= dict.fromkeys(sharing, Lack(why, isinstance(got, DownloadFailed)))
    return found, {file: lack for file, lack in lacking.items() if file not in found}


def explain(name: str, lacking: Mapping[DataFile, Lack]) -> str:
    """A sentence for each cause, with the files of this data set that it kept away."""
    by_cause: dict[str, dict[str, None]] = {}
    for file, lack in lacking.items():
        by_cause.setdefault(lack.why, {})[Path(file.names[0]).name] = None
    return " ".join(
        f"{name} lacks {first}{f' and {len(others)} more' if others else ''}. {why}".strip()
        for why, (first, *others) in by_cause.items()
    )


def survey(
    dataset: Dataset, files: list[DataFile]
) -> tuple[dict[DataFile, Path], dict[DataFile, Path]]:
    """The files that are at hand, and those seen in a damaged copy."""
    found: dict[DataFile, Path] = {}
    damaged: dict[DataFile, Path] = {}
    cache = cache_folder(dataset.name).absolute()
    for folder in _folders(dataset):
        by_name = _index(folder)
        for file in files:
            for path in [] if file in found else _candidates(file, by_name):
                # What a user put in place by hand is left to its reader, which can say more.
                is_download = file.urls and path == cache / file.names[0]
                if not cached_defect_of(file, path) if is_download else is_intact(file, path):
                    found[file] = path
                    break
                damaged.setdefault(file, path)
    return found, damaged


def damage(file: DataFile, path: Path) -> str:
    """One sentence on what is wrong with a damaged copy."""
    return f"The copy at {path} {defect_of(file, path)}."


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
