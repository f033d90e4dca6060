"""XDF, as LabRecorder writes it: one stream of EEG, and the markers of all the others."""

import gzip
import logging
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import mne
import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.amplitudes import volts_of
from thesis_lib.recordings.clocks import RATES, read_clock, rows_at
from thesis_lib.recordings.device_names import is_named_as
from thesis_lib.recordings.markers import PAUSE, as_labels
from thesis_lib.recordings.records import (
    CUT_SHORT,
    DATES,
    Options,
    Reading,
    check_bytes,
    check_size,
    listed,
    raw_of,
    unreadable,
)

_EEG_TYPES = ("eeg", "exg")
_MOST_PACKED, _ALWAYS_UNPACKED = 100, 2**28  # a ratio that no EEG reaches, and bytes
_SLOWEST_LEVEL = 0.25  # seconds between samples


def read_xdf(path: Path, options: Options) -> Reading:
    """Each marker goes to the sample nearest in time, so dropped samples shift no cue."""
    streams, header = load_streams(path)
    stream = _eeg_stream(streams, options.stream)
    series, stamps = stream["time_series"], stream["time_stamps"]
    check_size(series.shape[1], len(series))
    notes = [f"The EEG is the stream {_text(stream['info'], 'name')!r}."]
    clock = read_clock("time (s)", stamps)
    sfreq = _rate(stream) or options.sfreq or (clock.sfreq if clock else 0)
    if not sfreq:
        raise DataError("Its EEG stream states no sampling rate. Give it in hertz with --sfreq.")
    if clock and abs(clock.sfreq / sfreq - 1) > 0.02:
        notes.append(f"It states {sfreq:g} Hz, but {clock.sfreq:g} samples arrived each second.")

    channels = _child(_child(stream["info"], "desc"), "channels").get("channel") or []
    channels = channels if len(channels) == series.shape[1] else [{}] * series.shape[1]
    volts = [volts_of(_text(one, "unit")) or 1e-6 for one in channels]
    names = [_text(one, "label") or _text(one, "name") for one in channels]
    raw = raw_of(series.T * np.array(volts)[:, None], names, sfreq)
    kinds = [_text(one, "type").lower() or "eeg" for one in channels]
    if any(kind in _EEG_TYPES for kind in kinds):
        others = [n for n, kind in zip(raw.ch_names, kinds, strict=True) if kind not in _EEG_TYPES]
        roles = {name: "stim" if is_named_as("label", name) else "misc" for name in others}
        raw.set_channel_types(roles, on_unit_change="ignore")
    if clock:
        raw.annotations.append(clock.pauses / sfreq, 0.0, [PAUSE] * len(clock.pauses))

    markers = [one for one in streams if one is not stream and _holds_markers(one)]
    named = [one for one in markers if _text(one["info"], "name") == options.label_column]
    for one in named or markers:
        _add_markers(raw, stamps, one, notes)
    start = None
    with suppress(ValueError):
        start = DATES, datetime.fromisoformat(_text(_child(header, "info"), "datetime")).timestamp()
    return Reading(raw, notes, start, stamps, has_used_label_column=bool(named))


@contextmanager
def _complaints() -> Iterator[list[logging.LogRecord]]:
    """pyxdf logs the parts of a file that it skips, and carries on."""
    logger, handler = logging.getLogger("pyxdf"), BufferingHandler(10**9)
    logger.addHandler(handler)
    try:
        yield handler.buffer
    finally:
        logger.removeHandler(handler)


def _check_unpacked(path: Path) -> None:
    with path.open("rb") as file, suppress(OSError, EOFError, zlib.error):  # pyxdf will tell
        unpacking, size = gzip.GzipFile(fileobj=file), 0
        while block := unpacking.read(2**24):
            check_bytes(size := size + len(block), unpacked=True)
            if size > max(_ALWAYS_UNPACKED, _MOST_PACKED * file.tell()):
                raise DataError(
                    f"It unpacks to over {_MOST_PACKED} times its size, which is the limit, and "
                    "which no EEG does. If it is sound, unpack it first."
                )


def streams_in(path: Path) -> list[str]:
    """A line on each stream."""
    return [
        f"stream {_text(one['info'], 'name')!r} of type {_text(one['info'], 'type')!r}: "
        f"{len(one['time_stamps'])} samples of {_text(one['info'], 'channel_count')} channels, "
        f"{f'{_rate(one):g} Hz' if _rate(one) else 'irregular'}"
        for one in load_streams(path)[0]
    ]


def load_streams(path: Path) -> tuple[list[Any], Any]:
    """Those that hold a sample, and the file's header."""
    import pyxdf

    _check_unpacked(path)
    try:
        with _complaints() as records:
            streams, header = pyxdf.load_xdf(path, dejitter_timestamps=False)
    except MemoryError:
        raise
    except Exception as error:
        raise unreadable("XDF", error) from error
    errors = [record.getMessage() for record in records if record.levelno >= logging.ERROR]
    if any("footer" not in error for error in errors):
        raise DataError(CUT_SHORT)
    return [stream for stream in streams if len(stream["time_stamps"])], header


def _child(node: Any, name: str) -> Any:
    children = node.get(name) if isinstance(node, dict) else None
    return children[0] if children and isinstance(children[0], dict) else {}


def _text(node: Any, name: str) -> str:
    children = node.get(name) if isinstance(node, dict) else None
    return children[0].strip() if children and isinstance(children[0], str) else ""


def _rate(stream: Any) -> float:
    return float(_text(stream["info"], "nominal_srate") or 0)


def _holds_markers(stream: Any) -> bool:
    kind = _text(stream["info"], "type").lower()
    is_named = kind.startswith(("marker", "event", "trigger", "stim"))
    return is_named or isinstance(stream["time_series"], list)


def _eeg_stream(streams: list[Any], asked: str | None) -> Any:
    signals = [one for one in streams if not _holds_markers(one)]
    names = [_text(one["info"], "name") for one in signals]
    by_name = {
        name if names.count(name) == 1 else f"{name} #{one['info']['stream_id']}": one
        for name, one in zip(names, signals, strict=True)
    }
    if asked is not None:
        if asked not in by_name:
            raise DataError(
                f"It has no signal {asked!r}. Give --stream one of {listed([*by_name])}."
            )
        return by_name[asked]
    likely = [n for n, one in by_name.items() if _text(one["info"], "type").lower() in _EEG_TYPES]
    likely = likely or [name for name, one in by_name.items() if _rate(one) >= RATES[0]]
    if not likely:
        raise DataError("It holds no stream of EEG. Tick that stream in LabRecorder, and record.")
    if len(likely) > 1:
        raise DataError(
            f"The EEG could be any of the streams {listed(likely)}. Name one with --stream."
        )
    return by_name[likely[0]]


def _add_markers(raw: mne.io.BaseRaw, stamps: np.ndarray, stream: Any, notes: list[str]) -> None:
    series = stream["time_series"]
    if isinstance(series, list):
        labels = np.array([next((cell.strip() for cell in row if cell), "") for row in series])
    else:
        codes = series[:, 0].astype(float)
        steps = np.diff(stream["time_stamps"])
        # A level that is sampled all the time marks only its changes. Some streams state a rate
        # and still send one sample for each cue.
        if _rate(stream) and len(steps) and np.median(steps) < _SLOWEST_LEVEL:
            codes[np.diff(codes, prepend=0) == 0] = np.nan
            codes[codes == 0] = np.nan
        labels = as_labels(codes)
    rows = rows_at(stamps, stream["time_stamps"])
    kept = (rows >= 0) & (labels != "")
    raw.annotations.append(rows[kept] / raw.info["sfreq"], 0.0, labels[kept].tolist())
    notes.append(f"Events were read from the stream {_text(stream['info'], 'name')!r}.")
    if n_lost := np.sum((rows < 0) & (labels != "")):
        notes.append(f"Markers outside the recording were left out: {n_lost}.")
