"""The formats that MNE reads, with the damage that it only warns of turned into errors."""

import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import mne
import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.amplitudes import scale, volts_of
from thesis_lib.recordings.device_names import is_electrode, is_named_as
from thesis_lib.recordings.markers import is_break as is_break  # released here
from thesis_lib.recordings.readers.array_files import check_matlab
from thesis_lib.recordings.readers.formats import ending_of
from thesis_lib.recordings.readers.joined_trials import join_epochs
from thesis_lib.recordings.records import CUT_SHORT, DATES, Reading, check_size, unreadable

_READERS: dict[str, Callable[..., mne.io.BaseRaw]] = {
    "Neuroscan": mne.io.read_raw_cnt,
    "ANT Neuro": mne.io.read_raw_ant,
    "EGI": mne.io.read_raw_egi,
    "Nihon Kohden": mne.io.read_raw_nihon,
    "Nicolet": lambda path, **options: mne.io.read_raw_nicolet(path, "eeg", **options),
}
_EDF_FAMILY = {"EDF": mne.io.read_raw_edf, "BDF": mne.io.read_raw_bdf, "GDF": mne.io.read_raw_gdf}
_UNITS_THAT_MNE_KNOWS = ("uV", "µV", "\x83\xcaV", "mV")


def read_device_file(path: Path, kind: str) -> Reading:
    """A continuous recording, or epochs laid end to end."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = _load(path, kind)
        except (DataError, MemoryError):
            raise
        except FileNotFoundError as error:
            raise DataError(
                f"A file that it names is missing ({error}). Put it beside it."
            ) from error
        except Exception as error:  # MNE's parsers fail on damaged files in every possible way
            if package := re.search(r"pip install (\w+)", str(error)):
                raise DataError(
                    f"It is in the {kind} format, which takes one more package. Install it with: "
                    f"python -m pip install {package[1]}"
                ) from error
            raise unreadable(kind, error) from error
    complaints = " ".join(str(warning.message) for warning in caught)
    lost = re.search(r"Omitted (\d+) annotation", complaints)
    if "Invalid tag" in complaints or (kind == "BrainVision" and lost):
        raise DataError(CUT_SHORT)
    if lost:
        found.notes.append(f"Markers outside the recording were left out: {lost[1]}.")
    found.notes.append(f"The rate is the one that the {kind} file states.")
    found.notes.append("The units are those in the header.")
    if kind == "BrainVision" and _renamed(path):
        found.notes.append("Its header names missing files, so those of its own name were read.")
    if kind in ("EDF", "BDF"):
        _check_records(path, found.raw)
        _apply_units(path, found)
    if kind == "EDF":
        _reread_triggers(path, found.raw)
    return found


def _load(path: Path, kind: str) -> Reading:
    if kind == "EEGLAB":
        check_matlab(path)
    if epochs := _epochs(path, kind):
        found, date, offset = join_epochs(epochs), epochs.info["meas_date"], 0.0
    else:
        raw = _open(path, kind)
        check_size(len(raw.ch_names), raw.n_times)
        if kind == "Nihon Kohden":  # MNE takes any name with a Z, CZ too, for another sensor
            kinds = dict.fromkeys(filter(is_electrode, raw.ch_names), "eeg")
            raw.set_channel_types(kinds, on_unit_change="ignore")
        found, date, offset = Reading(raw.load_data()), raw.info["meas_date"], raw.first_time
    found.start = None if date is None else (DATES, date.timestamp() + offset)
    return found


def _epochs(path: Path, kind: str) -> mne.BaseEpochs | None:
    """The file's epochs, if it holds those and no continuous recording."""
    if kind not in ("FIF", "EEGLAB"):
        return None
    try:
        mne.io.read_raw(path, verbose="error")
    except (TypeError, ValueError) as error:
        if kind == "EEGLAB" and (n_trials := re.search(r"number of trials is (\d+)", str(error))):
            check_size(1, path.stat().st_size // 8 + int(n_trials[1]))
            return _by_locking_event(mne.read_epochs_eeglab(path, verbose="warning"), path)
        if kind == "FIF" and "No raw data" in str(error):
            return mne.read_epochs(path, preload=False, proj=False, verbose="warning")
    return None


def _by_locking_event(epochs: mne.BaseEpochs, path: Path) -> mne.BaseEpochs:
    """Label EEGLAB's epochs by their event at time 0. MNE joins all the events of an epoch."""
    from pymatreader import read_mat

    names = {code: name.split("/") for name, code in epochs.event_id.items()}
    events = [names[code] for code in epochs.events[:, 2]]
    labels = ["/".join(own) for own in events]
    content = read_mat(str(path), ["EEG", "epoch"])
    times = content.get("EEG", content).get("epoch", {})
    for number, latencies in enumerate(
        times.get("eventlatency", []) if isinstance(times, dict) else []
    ):
        if np.size(latencies) == len(events[number]):
            labels[number] = events[number][np.abs(np.ravel(latencies)).argmin()]
    distinct, codes = np.unique(
        [re.sub(r"^(\d+)\.0$", r"\1", one) for one in labels], return_inverse=True
    )
    epochs.events[:, 2] = codes
    epochs.event_id = {str(name): code for code, name in enumerate(distinct)}
    return epochs


def _open(path: Path, kind: str, **chosen: Any) -> mne.io.BaseRaw:
    if kind == "BrainVision":
        return mne.io.read_raw_brainvision(path, overrides=_renamed(path), verbose="warning")
    if kind not in _EDF_FAMILY:
        return _READERS.get(kind, mne.io.read_raw)(path, verbose="warning")

    def read(**options: Any) -> mne.io.BaseRaw:
        options |= chosen
        if ending_of(path) == f".{kind.lower()}":
            return _EDF_FAMILY[kind](path, verbose="warning", **options)
        check_size(1, path.stat().st_size // 2)
        with path.open("rb") as file:  # MNE minds a path's ending, but not an open file's
            raw = _EDF_FAMILY[kind](file, preload=True, verbose="warning", **options)
        # That one holds on to the closed file, and so could not be copied.
        return mne.io.RawArray(raw.get_data(), raw.info).set_annotations(raw.annotations)

    try:
        return read()
    except Exception as error:
        if kind != "GDF" and "latin1" in str(error):  # annotations in a Windows code page
            return read(encoding="latin1")
        raise


def _renamed(header: Path) -> dict[str, Path]:
    """The files of the header's own name, in place of missing ones that it names."""
    text, found = header.read_bytes()[:100_000].decode(errors="replace"), {}
    for key, role in (("DataFile", "data_fname"), ("MarkerFile", "marker_fname")):
        if named := re.search(rf"(?m)^{key}=(.*\S)", text):
            own = header.with_suffix(Path(named[1]).suffix)
            if own.is_file() and not (header.parent / named[1]).exists():
                found[role] = own.absolute()
    return found


def _reread_triggers(path: Path, raw: mne.io.BaseRaw) -> None:
    """MNE cuts 768.996 down to 768, and smooths a marker channel that has a lower rate."""
    for index, name in enumerate(raw.ch_names):
        if not is_named_as("label", name):
            continue
        try:
            with warnings.catch_warnings(action="ignore"):
                alone = _open(path, "EDF", include=[name], stim_channel=None)
                values = alone.get_data()[0]
        except (ValueError, IndexError):  # a repeated name, which MNE has changed
            continue
        values = values / {"µV": 1e-6, "mV": 1e-3}.get(alone._orig_units.get(name), 1)
        raw[index, :] = values[np.arange(raw.n_times) * len(values) // raw.n_times]


def _check_records(path: Path, raw: mne.io.BaseRaw) -> None:
    """Refuse missing records, and pauses between records, which would shift every later cue."""
    with path.open("rb") as file:
        header = file.read(256)
    start, n_records, seconds = (float(header[at : at + 8].strip(b"\0 ")) for at in (184, 236, 244))
    if raw.duration < (n_records - 0.5) * seconds:
        raise DataError(CUT_SHORT)
    if header[195:197] == b"+D" and n_records > 1:
        size, onsets = int((path.stat().st_size - start) // n_records), []
        with path.open("rb") as file:
            for record in (0, n_records - 1):
                file.seek(int(start + record * size))
                onsets += re.findall(rb"\+(\d+\.?\d*)\x14\x14", file.read(size))[:1]
        if len(onsets) < 2 or float(onsets[1]) - float(onsets[0]) > (n_records - 0.99) * seconds:
            raise DataError("It is discontinuous (EDF+D). Export each stretch as its own file.")


def _apply_units(path: Path, found: Reading) -> None:
    """MNE takes every unit that it does not know for volts."""
    with path.open("rb") as file:
        n_signals = int(file.read(256)[252:].strip(b"\0 "))
        fields = file.read(104 * n_signals).decode("latin-1")
    units = [
        fields[96 * n_signals + 8 * n :][:8].strip()
        for n in range(n_signals)
        if not re.match("[EB]DF Annotations", fields[16 * n :])
    ]
    raw = found.raw
    if len(units) != len(raw.ch_names):
        return
    kinds = raw.get_channel_types()
    for unit in dict.fromkeys(units):
        picks = [n for n, own in enumerate(units) if own == unit and kinds[n] == "eeg"]
        if picks and unit not in _UNITS_THAT_MNE_KNOWS:
            scale(raw, picks, volts_of(unit) or 1e-6)
            found.unitless += [raw.ch_names[n] for n in picks if volts_of(unit) is None]
