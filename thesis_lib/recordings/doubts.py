"""What is implausible in the events of any format, and is mended or asked about."""

import re

import numpy as np
import pandas as pd

from thesis_lib.errors import DataError
from thesis_lib.recordings.devices import GRAZ_CUES
from thesis_lib.recordings.labels import code_of, is_usual, plain_number
from thesis_lib.recordings.markers import events_of, half_raised, is_part_of, replace_events
from thesis_lib.recordings.records import Options, Reading, listed

_GRAZ_CODES = {"768", *GRAZ_CUES[:4], "783", "1023"}
_FEWEST_PAIRS, _FEWEST_CYCLES = 6, 3
_LONGEST_PREVIEW = 2.5  # seconds; twins further apart are more likely a trial's start and its end
_UNLIKE = 0.2  # the share by which two spacings must differ
_PHASE = re.compile(
    r"start|begin|stop|(?<![a-z])(end|on|off)(?![a-z])|onset|offset|instruct|break|pause|fixat"
    r"|cross|ready"
)


def mend_events(found: Reading, options: Options) -> None:
    """In place, with a note for each change."""
    events = events_of(found.raw)
    mended = events.assign(label=_spelt_plainly(events["label"]))
    mended = _without_half_raised(mended, found.raw.info["sfreq"], found.notes)
    if options.doubled != "both":
        mended = _without_twins(mended, options.doubled, found.notes)
    if not mended.equals(events):
        replace_events(found.raw, mended)


def move_cues(found: Reading, seconds: float) -> None:
    """Put each cue this long after its marker, or after the start of its trial."""
    events, shift = events_of(found.raw), seconds - found.cue_at
    moved = events.assign(
        onset=events["onset"] + shift,
        duration=events["duration"] - shift * (events["duration"] > 0),
    )
    moved = moved[moved["onset"].between(0, found.raw.times[-1]) & (moved["duration"] >= 0)]
    if len(events) and moved.empty:
        raise DataError(f"--cue-at {seconds:g} lies beyond every trial. Give it in seconds.")
    replace_events(found.raw, moved)
    found.notes.append(
        f"Each cue is {seconds:g} s after its marker or its trial's start, as given."
    )


def _spelt_plainly(labels: pd.Series) -> pd.Series:
    """769.000 is 769, and so is BrainVision's S769 where the Graz paradigm's codes occur."""
    names = {label: plain_number(label) for label in set(labels)}
    if len({code_of(label) for label in names} & set(GRAZ_CUES)) > 1:
        names |= {label: code_of(label) for label in names if code_of(label) in _GRAZ_CODES}
    return labels.map(names).astype(object)


def _without_half_raised(events: pd.DataFrame, sfreq: float, notes: list[str]) -> pd.DataFrame:
    """Markers that a device took from a trigger while only some of its bits had risen."""
    codes, following = events["label"].map(code_of), events["label"].shift(-1).fillna("")
    is_early = events["onset"].diff(-1).abs() < max(1.5 / sfreq, 0.002)
    is_early &= events["onset"].diff(-1) != 0
    is_early &= np.array(
        [is_part_of(*pair) for pair in zip(codes, following.map(code_of), strict=True)], dtype=bool
    )
    # A marker that always comes just before another is sent on purpose, as 768 before 769.
    is_early &= is_early.groupby(following).transform("mean") <= 0.5
    notes += half_raised(int(is_early.sum()))
    return events[~is_early.astype(bool)]


def _without_twins(events: pd.DataFrame, kept: str | None, notes: list[str]) -> pd.DataFrame:
    """Where each class is sent twice in a trial, one of the two."""
    found = [_pairs_in(own) for _, own in events.groupby("label")]
    pairs = pd.concat([_pairs_in(events[:0]), *found]).sort_values("onset")
    # Other markers may come twice too, at a gap of their own.
    alike = [pairs[_is_near(pairs["gap"], own["gap"].median())] for own in found if len(own)]
    pairs = max(alike, key=lambda own: own["label"].nunique(), default=pairs)
    gap, between = pairs["gap"].median(), -pairs["onset"].diff(-1) - pairs["gap"]
    is_doubled = pairs["label"].nunique() > 1 and len(pairs) >= _FEWEST_PAIRS
    if not is_doubled or not abs(between[between > 0].median() / gap - 1) > _UNLIKE:
        notes += ["No class is sent twice at a steady gap, so --doubled did nothing."] * bool(kept)
        return events
    kept = kept or ("second" if gap <= _LONGEST_PREVIEW else "first")
    other = "first" if kept == "second" else "second"
    notes.append(
        f"Each of the markers {listed(sorted(set(pairs['label'])))} is sent twice in a trial, "
        f"{gap:.2g} s apart. The {kept} was taken for the cue. Give --doubled {other} for the "
        "other, or --doubled both if each is a trial of its own."
    )
    return events.drop(pairs[other])


def _is_near(seconds: pd.Series, gap: float) -> pd.Series:
    return (seconds - gap).abs() <= max(0.1, _UNLIKE / 2 * gap)


def _pairs_in(own: pd.DataFrame) -> pd.DataFrame:
    """One label's events as ``first`` and ``second``, if nearly all pair up at one ``gap``."""
    steps, rows = -own["onset"].diff(-1), own.index.to_numpy()
    is_first = _is_near(steps, steps.quantile(0.25, "lower")) & (steps > 0)
    is_chain = (is_first & is_first.shift(fill_value=False)).any()
    is_paired = not is_chain and len(own) - 2 * is_first.sum() <= max(1, len(own) // 10)
    return own.assign(gap=steps, first=rows, second=np.roll(rows, -1))[is_first & is_paired]


def phases_among(cues: pd.DataFrame) -> list[str]:
    """The labels in their order, if they always follow in one cycle as a trial's phases do.

    Classes may take turns too. They are told by their names, or as an evenly spaced pair.
    """
    cues = cues.reset_index(drop=True)
    labels = list(dict.fromkeys(cues["label"]))
    after = cues.groupby("file")["label"].shift(-1).dropna()
    is_cycle = (after.groupby(cues["label"]).nunique() == 1).all() and (
        after != cues["label"][after.index]
    ).all()
    if not is_cycle or len(after) < _FEWEST_CYCLES * len(labels) or all(map(is_usual, labels)):
        return []
    waits = (-cues.groupby("file")["onset"].diff(-1)).groupby(cues["label"]).median()
    is_uneven = waits.max() > (1 + _UNLIKE) * waits.min()
    is_named = any(_PHASE.search(label.casefold()) for label in labels)
    return labels if is_uneven or is_named or len(labels) > 2 else []
