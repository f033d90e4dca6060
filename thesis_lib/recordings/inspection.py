"""What was understood of a user's files, in words, with nothing scored."""

import textwrap
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd
from scipy.signal import detrend

from thesis_lib.errors import DataError
from thesis_lib.evaluation.folds_in_time import plan_folds
from thesis_lib.recordings.channel_names import eeg_names
from thesis_lib.recordings.contents import contents_of, lists_beside
from thesis_lib.recordings.cues import USUAL_SECONDS
from thesis_lib.recordings.design_checks import order_warnings
from thesis_lib.recordings.device_names import is_electrode
from thesis_lib.recordings.file_names import possible_classes
from thesis_lib.recordings.markers import events_of
from thesis_lib.recordings.persons_files import read_files
from thesis_lib.recordings.readers.formats import format_of
from thesis_lib.recordings.records import Reading, listed
from thesis_lib.recordings.sessions import Session, check_window, session_of

_FILES_IN_FULL, _MOST_LABELS, _MOST_DRAWN = 3, 30, 4
_TOPICS = {
    "rate": ("Hz", "The rate"),
    "unit": ("unit", "size of EEG"),
    "left out": ("Not taken for EEG",),
}


@dataclass
class Inspection:
    """The ``lines`` to print, the ``session`` if trials can be cut, and the ``first`` signal."""

    lines: list[str] = field(default_factory=list)
    session: Session | None = None
    first: mne.io.BaseRaw | None = None
    paths: list[Path] = field(default_factory=list)


def inspect_files(paths: list[Path], **options: Any) -> Inspection:
    """Read as ``evaluate`` does, and say how far that got. A refusal is part of the answer."""
    found, events, said = Inspection(), list[pd.DataFrame](), set[str]()

    def describe(path: Path, reading: Reading) -> None:
        if not found.paths:
            found.first = reading.raw.copy().pick(eeg_names(reading.raw)[:_MOST_DRAWN])
        if len(found.paths) < _FILES_IN_FULL:
            found.lines += [*_file_lines(path, reading, said, "sfreq" in options), ""]
        found.paths.append(path)
        events.append(events_of(reading.raw))

    refusal = None
    try:
        check_window(options.get("window"))
        with warnings.catch_warnings(action="ignore"):
            found.session = session_of(read_files(paths, on_read=describe, **options))
    except DataError as error:
        refusal = str(error)
    if (n_more := len(found.paths) - _FILES_IN_FULL) > 0:
        found.lines += [f"Further files that were read: {n_more}.", ""]
    if any(map(len, events)):
        found.lines += [*_label_lines(events), ""]
    if found.session:
        found.lines += _trial_lines(found.session, said, "window" in options)
    else:
        found.lines += _refusal_lines(str(refusal), paths, found.paths, events, options)
    return found


def _item(topic: str, text: str) -> str:
    start, wrapping = f"  {topic:10}", {"break_on_hyphens": False, "break_long_words": False}
    return textwrap.fill(text, 100, initial_indent=start, subsequent_indent=" " * 12, **wrapping)  # type: ignore[arg-type]


def _file_lines(path: Path, reading: Reading, said: set[str], has_rate: bool) -> Iterator[str]:
    raw, notes, eeg = reading.raw, list(dict.fromkeys(reading.notes)), eeg_names(reading.raw)
    said.update(notes)

    def about(topic: str) -> list[str]:
        return [note for note in notes if any(word in note for word in _TOPICS[topic])]

    yield f"{path} ({format_of(path)}, {raw.duration:.4g} s)"
    why = about("rate") or [
        "It was given." if has_rate else "The file states it, or else a reading.yaml."
    ]
    yield _item("rate", " ".join([f"{raw.info['sfreq']:g} Hz.", *why]))
    yield _item("EEG", f"{len(eeg)} channels: {listed(eeg)}.")
    others = about("left out") or [
        f"{listed([n for n in raw.ch_names if n not in eeg]) or 'Nothing'}."
    ]
    yield _item("left out", " ".join(others).replace("Not taken for EEG: ", ""))
    size = 1e6 * np.median(detrend(raw.get_data(eeg[:32], stop=min(raw.n_times, 30_000))).std(1))
    yield _item("unit", " ".join([f"A typical channel varies by {size:.3g} µV.", *about("unit")]))
    for note in notes:
        if not any(note in about(topic) for topic in _TOPICS):
            yield _item("note", note)


def _label_lines(events: list[pd.DataFrame]) -> Iterator[str]:
    timed = pd.concat(
        own.assign(wait=own["onset"].diff(-1).abs(), file=n) for n, own in enumerate(events)
    )
    timed["again"] = timed.groupby(["file", "label"])["onset"].diff()
    columns = {
        "count": ("onset", "size"),
        "first at": ("onset", "first"),
        "lasts": ("duration", "median"),
        "next event after": ("wait", "median"),
        "itself again after": ("again", "median"),
    }
    table = timed.groupby("label").agg(**columns)
    shown = table.nlargest(_MOST_LABELS, "count").sort_index()
    shown = shown.rename(index=lambda label: repr(label[:40])).rename_axis(None)
    yield "The labels as the files have them, with typical times in seconds:"
    yield textwrap.indent(shown.to_string(na_rep="-", float_format="{:.3g}".format), "  ")
    if len(table) > len(shown):
        yield f"  Rarer labels: {len(table) - len(shown)}."


def _trial_lines(session: Session, said: set[str], is_window_given: bool) -> Iterator[str]:
    windows, (start, stop) = session.windows, session.window
    counts = windows.groupby("label")["trial"].nunique()
    each = ", ".join(f"{n} of {label!r}" for label, n in counts.items())
    several = f", in {len(windows)} windows" * bool(len(windows) > counts.sum())
    yield f"Trials: {each}; from {start:g} to {stop:g} s after the cue{several}."
    y, trials, files = (windows[column].to_numpy() for column in ("label", "trial", "file"))
    plan = plan_folds(y, trials, files)
    faults = session.channels.query("fault != ''")
    doubts = [note for note in session.notes if not any(map(note.endswith, said))]
    doubts += [
        f"The channel {row.channel!r} is {row.fault}{', and is left out' * (row.used == 'no')}."
        for row in faults.itertuples()
    ]
    sizes = session.channels.query("used == 'yes'").set_index("channel")["standard deviation (µV)"]
    if len(weak := sizes.index[sizes < sizes.median() / 100]):
        doubts.append(f"{listed([*weak])} vary far less than the other channels, and may be dead.")
    if stop - start < USUAL_SECONDS and not is_window_given:
        doubts.append(f"The window is under {USUAL_SECONDS:g} s, since the trials are that short.")
    doubts += [*session.doubts, *filter(None, [plan.obstacle])]
    doubts += order_warnings(y, trials, plan, windows["onset"].to_numpy())
    if not any(map(is_electrode, session.raws[0].ch_names)):
        doubts.append(
            "No channel is named as an electrode, so methods that need positions cannot run. Name "
            "them in their order, as in --names C3,Cz,C4."
        )
    for doubt in doubts[:40]:
        yield _item("doubt", doubt)


def _refusal_lines(
    refusal: str,
    paths: Sequence[Path],
    read: Sequence[Path],
    events: list[pd.DataFrame],
    options: dict[str, Any],
) -> Iterator[str]:
    yield textwrap.fill(
        f"No trials yet. {refusal}", 100, break_on_hyphens=False, break_long_words=False
    )
    failed = [path for path in paths if refusal.startswith(f"{path}: ")]
    unlabelled = read[:1] if len({label for own in events for label in own["label"]}) < 2 else []
    for path in failed or unlabelled:
        if lines := contents_of(path):
            yield from ["", f"What is in {path.name}:", *(f"  {line}" for line in lines)]
    ideas = [f"--events-file {path}, which lists {n} classes" for path, n in lists_beside(paths[0])]
    ideas += [
        f"--events {','.join(parts)}, for the classes in the files' names"
        for parts in possible_classes(paths)
    ]
    ideas = [one for one in ideas if one.split()[0][2:].replace("-", "_") not in options]
    if ideas and (not failed or "--events-file" in refusal or len(paths) > 1):
        yield from ["", "Options to try:", *(f"  {idea}" for idea in ideas)]
