"""BCI2000's ``.dat``. MNE's reader ignores the gains, the channel names and ``TargetCode``."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.amplitudes import volts_of
from thesis_lib.recordings.markers import annotations_of, as_labels
from thesis_lib.recordings.records import (
    CUT_SHORT,
    DATES,
    Options,
    Reading,
    check_size,
    listed,
    raw_of,
    unreadable,
)

_FORMATS = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}
_LABEL_STATES = ("TargetCode", "StimulusCode")
_NUMBER = re.compile(r"([+-]?[\d.]+(?:[eE][+-]?\d+)?)(.*)")


def read_bci2000(path: Path, options: Options) -> Reading:
    """The labels are the state ``TargetCode`` or ``StimulusCode``, or the one that is named."""
    try:
        return _read(path, options)
    except DataError:
        raise
    except (KeyError, IndexError, TypeError, ValueError) as error:
        raise unreadable("BCI2000", error) from error


def _read(path: Path, options: Options) -> Reading:
    with path.open("rb") as file:
        first = dict(re.findall(r"(\w+)=\s*(\S+)", file.readline(1000).decode("latin-1")))
        file.seek(0)
        header = file.read(length := min(int(first["HeaderLen"]), 10**8)).decode("latin-1")
    n_channels, n_bytes = int(first["SourceCh"]), int(first.get("StatevectorLen", 0))
    check_size(n_channels, 1)
    kind = _FORMATS[first.get("DataFormat", "int16")]
    frame = np.dtype([("signal", kind, (n_channels,)), ("states", "u1", (n_bytes,))])
    n_times, rest = divmod(path.stat().st_size - length, frame.itemsize)
    if rest or n_times < 1:
        raise DataError(CUT_SHORT)
    check_size(n_channels, n_times)
    frames = np.fromfile(path, frame, offset=length)

    states, _, parameters = header.partition("[ Parameter Definition ]")
    values = {
        name: text.partition("//")[0].split()
        for name, text in re.findall(r"(?m)^\S+ +\S+ +(\w+)= *(.*)", parameters)
    }
    offsets = [_number(one)[0] for one in _list(values, "SourceChOffset", n_channels) or ["0"]]
    gains = [_number(one) for one in _list(values, "SourceChGain", n_channels) or ["1"]]
    # A gain is in microvolts unless it has a unit, as in 0.1muV.
    volts = np.array([gain * (volts_of(unit) or 1e-6) for gain, unit in gains])
    names = [unquote(name) for name in _list(values, "ChannelNames", n_channels)]
    rate, unit = _number(values["SamplingRate"][0])
    sfreq = rate * (1000 if unit == "kHz" else 1)
    raw = raw_of(((frames["signal"] - np.array(offsets)) * volts).T, names or None, sfreq)

    places = re.findall(r"(?m)^(\w+) +(\d+) +\d+ +(\d+) +(\d+)\s*$", states)
    layout = {name: tuple(map(int, numbers)) for name, *numbers in places}
    asked = options.label_column
    if asked is not None and asked not in layout:
        raise DataError(
            f"It has no state {asked!r}. Give --label-column one of {listed([*layout])}."
        )
    notes = ["The rate and the gains are those that the BCI2000 file states."]
    for name in [asked] if asked else [name for name in _LABEL_STATES if name in layout]:
        if (codes := _state(frames["states"], *layout[name])).any():
            labels = as_labels(np.where(codes == 0, np.nan, codes))
            raw.set_annotations(annotations_of(labels, sfreq, np.empty(0, dtype=int), []))
            notes.append(f"Events were read from the state {name!r}.")
            break
    start = None
    with suppress(KeyError, IndexError, ValueError):
        stored = datetime.fromisoformat(unquote(values["StorageTime"][0]))
        start = DATES, stored.replace(tzinfo=UTC).timestamp()
    return Reading(raw, notes, start, has_used_label_column=True)


def _list(values: dict[str, list[str]], name: str, n_channels: int) -> list[str]:
    """A list parameter's entries, which follow their count or their labels in braces."""
    cells = values.get(name) or ["0"]
    if cells[0] == "{":
        cells = [str(cells.index("}") - 1), *cells[cells.index("}") + 1 :]]
    return cells[1 : 1 + n_channels] if int(cells[0]) >= n_channels else []


def _number(cell: str) -> tuple[float, str]:
    if not (found := _NUMBER.fullmatch(cell)):
        raise ValueError(f"{cell!r} is no number")
    return float(found[1]), found[2]


def _state(vectors: np.ndarray, n_bits: int, byte: int, bit: int) -> np.ndarray:
    bits = np.unpackbits(vectors[:, byte : byte + 9], axis=1, bitorder="little")
    return bits[:, bit : bit + n_bits] @ 2.0 ** np.arange(n_bits)
