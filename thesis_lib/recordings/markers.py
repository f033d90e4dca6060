"""From a label or marker for every sample to annotations."""

import re

import mne
import numpy as np
import pandas as pd

PAUSE = "BAD boundary"  # MNE's own name for a point where the recording is not continuous

TRIAL = "trial"  # the label of a trial whose class the file does not give

_LONGEST_PULSE = 0.5  # seconds; a label that lasts longer marks a block, not an onset


def is_break(description: str) -> bool:
    """Whether an annotation marks a bad stretch or a join, and so labels no trial."""
    return bool(re.match(r"(bad|edge)([\W_]|$)|boundary$|new segment", description, re.I))


def is_counter(values: np.ndarray) -> bool:
    """Whether a column mostly steps by 1, as the number of a row or a packet does."""
    return len(values) > 1 and bool(np.mean(np.diff(values) == 1) > 0.8)


def is_stepwise(values: np.ndarray) -> bool:
    """Whether a signal takes a few values and seldom changes, as labels do and EEG does not."""
    codes, distinct = pd.factorize(values, use_na_sentinel=False)
    changes = np.mean(codes[1:] != codes[:-1]) if len(codes) > 1 else 0.0
    return len(distinct) > 1 and (changes < 0.02 or (len(distinct) <= 32 and changes < 0.1))


def as_labels(numbers: np.ndarray) -> np.ndarray:
    """Numbers as text, 1.0 as "1", and "" for NaN."""
    codes, distinct = pd.factorize(numbers)
    return np.array([*(f"{number + 0.0:.12g}" for number in distinct), ""], dtype=object)[codes]


def events_of(raw: mne.io.BaseRaw) -> pd.DataFrame:
    """The ``onset`` from the first sample, ``duration`` and ``label`` of all but its breaks."""
    own = raw.annotations
    labels = pd.Series(own.description.tolist(), dtype=object)
    events = pd.DataFrame({"onset": own.onset - raw.first_time, "duration": own.duration})
    return events.assign(label=labels)[~labels.map(is_break).astype(bool)]


def replace_events(raw: mne.io.BaseRaw, events: pd.DataFrame) -> None:
    """Put such a table in place of the recording's events. Its breaks stay."""
    own = raw.annotations
    own.delete(np.flatnonzero([not is_break(name) for name in own.description]))
    own.append([*events["onset"] + raw.first_time], [*events["duration"]], [*events["label"]])


def is_part_of(code: str, whole: str) -> bool:
    """Whether a trigger's code has some of another's bits, and no others."""
    if not (code.isascii() and code.isdecimal() and whole.isascii() and whole.isdecimal()):
        return False
    return 0 < int(code[:18]) == int(code[:18]) & int(whole[:18]) != int(whole[:18])


def half_raised(count: int) -> list[str]:
    """A note on so many of them, if there were any."""
    said = "Triggers that showed only some of their bits for a sample, which is no cue"
    return [f"{said}: {count}."] * bool(count)


def _without_edges(labels: np.ndarray, notes: list[str]) -> np.ndarray:
    """The lines of a trigger do not all change within one sample."""
    starts = np.flatnonzero(np.r_[True, labels[1:] != labels[:-1]])
    lengths, mended = np.diff(starts, append=len(labels)), labels.copy()
    if len(starts) > len(labels) / 4:  # no trigger, whatever it is
        return labels
    # Where a code is only ever sent for one sample, and often, that is on purpose.
    brief = pd.Series(lengths == 1).groupby(labels[starts]).agg(["all", "size"])
    for place in np.flatnonzero(lengths == 1):
        code = labels[starts[place]]
        for near in (near for near in (place + 1, place - 1) if 0 <= near < len(starts)):
            whole = labels[starts[near]]
            is_meant = brief["all"][code] and brief["size"][code] >= brief["size"][whole] > 2
            if lengths[near] > 1 and is_part_of(code, whole) and not is_meant:
                mended[starts[place]] = whole
                break
    notes += half_raised(int(np.sum(mended != labels)))
    return mended


def annotations_of(
    labels: np.ndarray, sfreq: float, pauses: np.ndarray, notes: list[str]
) -> mne.Annotations:
    """One annotation for each stretch of equal labels; "" labels nothing.

    Where all labels but the commonest are brief pulses, they mark onsets, and the commonest
    (0, say) only fills the rows between. ``pauses`` are rows at which a stretch must end.
    """
    labels = _without_edges(labels, notes)
    starts = np.union1d(np.flatnonzero(labels[1:] != labels[:-1]) + 1, [0, *pauses]).astype(int)
    names, seconds = labels[starts], np.diff(starts, append=len(labels)) / sfreq
    others = names != pd.Series(seconds).groupby(names).sum().idxmax()
    kept = names != ""
    if (others & kept).any() and seconds[others & kept].max() <= _LONGEST_PULSE:
        kept, seconds = kept & others, np.zeros(len(seconds))
    return mne.Annotations(
        np.concatenate([starts[kept], pauses]) / sfreq,
        np.concatenate([seconds[kept], np.zeros(len(pauses))]),
        [*names[kept], *[PAUSE] * len(pauses)],
    )
