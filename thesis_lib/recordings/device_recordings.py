"""The formats that MNE reads, with the damage that it only warns of turned into errors."""

import re
import warnings
from pathlib import Path

import mne
import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.device_names import is_electrode, is_named_as, is_named_as_eeg
from thesis_lib.recordings.markers import annotations_of, as_labels, is_stepwise

FORMATS = {
    ".edf": "EDF",
    ".bdf": "BDF",
    ".gdf": "GDF",
    ".vhdr": "BrainVision",
    ".set": "EEGLAB",
    ".fif": "FIF",
    ".fif.gz": "FIF",
}
MAX_CHANNELS = 1024
MAX_VALUES = 2_000_000_000  # 256 channels at 1 kHz for over two hours

_SIGNATURES = {"EDF": b"0", "BDF": b"\xffBIOSEMI", "GDF": b"GDF"}
_CUT_SHORT = "It is cut short: it holds less than its header or markers promise. Copy it again."
_COMBINED_TRIGGERS = ("STI101", "STI 014")


def read_device_file(
    path: Path, kind: str, label_channel: str | None
) -> tuple[mne.io.BaseRaw, list[str]]:
    """The recording, and a sentence for each thing that was assumed in reading it."""
    raw, notes = _load(path, kind)
    notes.append(f"The rate and the units are those that the {kind} file states.")
    _mark_other_channels(raw)
    if (channel := _label_channel(raw, label_channel)) is not None:
        if label_channel is not None:
            raw.set_annotations(raw.annotations[[is_break(n) for n in raw.annotations.description]])
        _add_triggers(raw, channel, kind)
        notes.append(f"Events were read from the channel {channel!r}.")
    kinds = dict(zip(raw.ch_names, raw.get_channel_types(), strict=True))
    if others := [name for name in kinds if kinds[name] != "eeg" and name != channel]:
        notes.append(f"Not taken for EEG: {', '.join(map(repr, others))}.")
    if "eeg" not in kinds.values():
        raise DataError("It has no EEG channels. Export the EEG, with its channels marked as such.")
    for index in mne.pick_types(raw.info, eeg=True):
        if len(gaps := np.flatnonzero(~np.isfinite(raw.get_data([index])[0]))):
            raise DataError(
                f"The channel {raw.ch_names[index]!r} has gaps: {len(gaps)} samples are NaN, the "
                f"first at {raw.times[gaps[0]]:.2f} s. Mend them, or split the file at the gaps."
            )
    return raw, notes


def is_break(description: str) -> bool:
    """Whether an annotation marks a bad stretch or a join, and so labels no trial."""
    return bool(re.match(r"(bad|edge)([\W_]|$)|boundary$|new segment", description, re.I))


def _load(path: Path, kind: str) -> tuple[mne.io.BaseRaw, list[str]]:
    with path.open("rb") as file:
        header = file.read(256)
    if not header.startswith(_SIGNATURES.get(kind, b"")):
        raise DataError(f"It is not in the {kind} format. Give it the ending of its true format.")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            raw = _open(path, kind)
            n_channels = len(raw.ch_names)
            if n_channels > MAX_CHANNELS or n_channels * int(raw.n_times) > MAX_VALUES:
                raise DataError(
                    f"It has {n_channels} channels of {raw.n_times:,} samples; the limits are "
                    f"{MAX_CHANNELS} channels and {MAX_VALUES:,} values. Export a part of it."
                )
            raw.load_data()
        except (DataError, MemoryError):
            raise
        except FileNotFoundError as error:
            raise DataError(
                f"A file that it names is missing ({error}). Put it beside it."
            ) from error
        except Exception as error:  # MNE's parsers fail on damaged files in every possible way
            raise DataError(
                f"It cannot be read as continuous {kind} ({error or type(error).__name__}). "
                "It is cut short, damaged or of another kind: export it again."
            ) from error
    complaints = " ".join(str(warning.message) for warning in caught)
    lost = re.search(r"Omitted (\d+) annotation", complaints)
    if kind in ("EDF", "BDF"):
        _check_records(path, header, raw)
    if "Invalid tag" in complaints or (kind == "BrainVision" and lost):
        raise DataError(_CUT_SHORT)
    return raw, [f"Markers outside the recording were left out: {lost[1]}."] if lost else []


def _open(path: Path, kind: str) -> mne.io.BaseRaw:
    try:
        return mne.io.read_raw(path, verbose="warning")
    except Exception as error:
        if kind in ("EDF", "BDF") and "latin1" in str(error):  # annotations in a Windows code page
            return mne.io.read_raw(path, encoding="latin1", verbose="warning")
        raise


def _check_records(path: Path, header: bytes, raw: mne.io.BaseRaw) -> None:
    """Refuse missing records, and pauses between records, which would shift every later cue."""
    start, n_records, seconds = (float(header[at : at + 8].strip(b"\0 ")) for at in (184, 236, 244))
    if raw.duration < (n_records - 0.5) * seconds:
        raise DataError(_CUT_SHORT)
    if header[195:197] == b"+D" and n_records > 1:
        size, onsets = int((path.stat().st_size - start) // n_records), []
        with path.open("rb") as file:
            for record in (0, n_records - 1):
                file.seek(int(start + record * size))
                onsets += re.findall(rb"\+(\d+\.?\d*)\x14\x14", file.read(size))[:1]
        if len(onsets) < 2 or float(onsets[1]) - float(onsets[0]) > (n_records - 0.99) * seconds:
            raise DataError("It is discontinuous (EDF+D). Export each stretch as its own file.")


def _mark_other_channels(raw: mne.io.BaseRaw) -> None:
    """Most formats call every channel EEG, eye electrodes and triggers included."""
    names = [raw.ch_names[index] for index in mne.pick_types(raw.info, eeg=True, exclude=[])]
    is_cap = sum(map(is_electrode, names)) > len(names) / 2
    kinds = {}
    for name in names:
        is_stray = is_cap and not is_named_as_eeg(name)
        if is_named_as("label", name):
            kinds[name] = "stim"
        elif is_stray or is_named_as("other", name) or is_named_as("time", name):
            kinds[name] = "misc"
    raw.set_channel_types(kinds, on_unit_change="ignore")


def _label_channel(raw: mne.io.BaseRaw, asked: str | None) -> str | None:
    if asked is not None:
        if asked not in raw.ch_names:
            raise DataError(
                f"It has no channel {asked!r}. Leave out --label-column, or give one of "
                f"{', '.join(map(repr, raw.ch_names))}."
            )
        return asked
    triggers = mne.pick_types(raw.info, stim=True, exclude=[])
    active = [raw.ch_names[index] for index in triggers if is_stepwise(raw.get_data([index])[0])]
    active = [name for name in active if name in _COMBINED_TRIGGERS][:1] or active
    if len(active) > 1:
        raise DataError(
            f"The events could be on any of the channels {', '.join(map(repr, active))}. "
            "Name one with --label-column."
        )
    return active[0] if active else None


def _add_triggers(raw: mne.io.BaseRaw, channel: str, kind: str) -> None:
    values = raw.get_data([raw.ch_names.index(channel)])[0]
    if np.nanmax(np.abs(values)) < 0.1:  # stored as if the codes were microvolts
        values = values * 1e6
    codes = np.round(np.nan_to_num(values)).astype(np.int64)
    if kind == "BDF":
        codes &= 0xFFFF  # BioSemi reports the amplifier's state in the higher bits
    labels = as_labels(np.where(codes == 0, np.nan, codes))
    events = annotations_of(labels, raw.info["sfreq"], np.empty(0, dtype=int))
    raw.annotations.append(events.onset + raw.first_time, events.duration, events.description)
    raw.set_channel_types({channel: "stim"}, on_unit_change="ignore")
