"""From the annotations of a user's recordings to classes, trials and windows."""

from collections.abc import Sequence

import mne
import numpy as np
import pandas as pd

from thesis_lib.errors import DataError
from thesis_lib.recordings.devices import GRAZ_CUES, GRAZ_LONGEST_CUE, GRAZ_REJECTED, OWN_REMARKS
from thesis_lib.recordings.doubts import phases_among
from thesis_lib.recordings.labels import code_of, squeezed
from thesis_lib.recordings.markers import TRIAL, is_break

USUAL_SECONDS = 3.0
SHORTEST_SECONDS = 0.5
MAX_CLASSES = 8  # more labels than this are seldom all classes
MAX_TRIALS = 5000
_LONGEST_WAIT = 5.0  # seconds from the start of a trial to its cue
_MAX_WINDOWS = 8  # from one block; more would cost time and add little
_SAME_SHARE = 0.1  # of two classes' trials that have a window; one block may be cut short


def find_cues(raws: Sequence[mne.io.BaseRaw]) -> pd.DataFrame:
    """A row for each annotation that could start a trial: file, onset, duration and label."""
    rows = [
        (number, cue["onset"] - raw.first_time, cue["duration"], str(cue["description"]))
        for number, raw in enumerate(raws)
        for cue in raw.annotations
        if not is_break(cue["description"])
    ]
    cues = pd.DataFrame(rows, columns=["file", "onset", "duration", "label"])
    is_arrow = cues["label"].isin(GRAZ_CUES) & (cues["duration"] <= GRAZ_LONGEST_CUE)
    cues["duration"] = cues["duration"].mask(is_arrow, 0.0)
    return cues.drop_duplicates(["file", "onset", "label"])


def is_graz(cues: pd.DataFrame) -> bool:
    """Whether the labels are of the Graz paradigm, also after its cues have been renamed."""
    return bool(cues["label"].isin([*GRAZ_CUES, "768", "OVTK_GDF_Start_Of_Trial"]).any())


def without_rejected(cues: pd.DataFrame, classes: Sequence[str]) -> tuple[pd.DataFrame, list[str]]:
    """The cues of these classes, less those of trials that a Graz recording marks as rejected."""
    kept = cues[cues["label"].isin(classes)]
    marks = cues[cues["label"].isin(set(GRAZ_REJECTED) - set(classes))]
    if marks.empty or not is_graz(cues):
        return kept, []
    is_rejected = np.zeros(len(kept), dtype=bool)
    for file, onset, duration in marks[["file", "onset", "duration"]].to_numpy():
        after = (kept["onset"] - onset).where(kept["file"] == file).to_numpy()
        reach = duration if duration >= SHORTEST_SECONDS else _LONGEST_WAIT
        # The mark comes at the start of its trial, so it is for the next cue.
        is_rejected[np.flatnonzero((after > -1e-6) & (after < reach))[:1]] = True
    notes = [f"Trials that the file marks as rejected (1023) were left out: {is_rejected.sum()}."]
    return kept[~is_rejected], notes


def choose_classes(cues: pd.DataFrame, events: Sequence[str] | None) -> list[str]:
    """The labels asked for, or all of them if they plainly are the classes of one experiment."""
    counts = cues["label"].value_counts().sort_index()
    if counts.empty:
        raise DataError(
            "No labels or events were found. Name the column or channel that holds them with "
            "--label-column, or the file with --events-file. If each file is one trial, put its "
            "class in its name or folder."
        )
    if list(counts.index) == [TRIAL]:
        raise DataError(
            f"The {len(cues)} trials have no classes. Name their array with --label-column, or a "
            "file that lists them with --events-file."
        )
    listed = ", ".join(f"{label!r} ({n})" for label, n in counts.nlargest(40).sort_index().items())
    found = f"The labels, with their counts, are {listed}{' and more' * (len(counts) > 40)}."
    if events is not None:
        classes = list(dict.fromkeys(_match(name, list(counts.index), found) for name in events))
    elif len(graz := [label for label in counts.index if label in GRAZ_CUES]) > 1:
        classes = graz
    else:
        classes = [label for label in counts.index if not OWN_REMARKS.match(label)]
        counts, cues = counts[classes], cues[cues["label"].isin(classes)]
        if 1 < len(classes) <= MAX_CLASSES and (phases := phases_among(cues)):
            raise DataError(
                f"The labels always follow in one cycle ({', then '.join(map(repr, phases))}), as "
                f"the phases of a trial do. {found} Which are the classes? Name them with --events "
                "A,B. If they are a list in another file, give that with --events-file."
            )
        # A label for rest or for the start of a trial comes as often as several classes together.
        is_lopsided = len(counts) > 2 and counts.max() >= 1.5 * counts.min()
        is_crowded = cues.groupby("file")["onset"].diff().quantile(0.25) < SHORTEST_SECONDS
        if len(counts) > 1 and (len(counts) > MAX_CLASSES or is_lopsided or is_crowded):
            raise DataError(
                f"It is unclear which labels are the classes. {found} "
                "Name two or more with --events A,B."
            )
    if len(classes) < 2:
        raise DataError(f"There is one class only, and it takes two to tell apart. {found}")
    if (n_trials := counts[classes].sum()) > MAX_TRIALS:
        raise DataError(f"There are {n_trials} trials; the limit is {MAX_TRIALS}. Use fewer files.")
    return classes


def are_among(events: Sequence[str], cues: pd.DataFrame) -> bool:
    """Whether each of these labels occurs, in any case or spacing."""
    return set(map(squeezed, events)) <= set(map(squeezed, cues["label"]))


def could_be_classes(cues: pd.DataFrame, events: Sequence[str] | None) -> bool:
    """Whether these are the labels asked for or, with none asked for, more than a start signal."""
    if events is not None:
        return set(map(code_of, events)) <= set(map(code_of, cues["label"]))
    return len({label for label in cues["label"] if not OWN_REMARKS.match(label)}) > 1


def _match(name: str, labels: list[str], found: str) -> str:
    """The label itself, or the only one that differs from it in spaces or case alone."""
    if name in labels:
        return name
    close = [one for one in labels if squeezed(one) == squeezed(name)]
    if len(close) != 1:
        raise DataError(f"No trial has the label {name!r}. {found} Give some of them to --events.")
    return close[0]


def usual_window(cues: pd.DataFrame, lengths: Sequence[float] = ()) -> tuple[float, float]:
    """The first 3 s after the cue, or as long as nine trials in ten last."""
    room = -cues.groupby("file")["onset"].diff(-1).fillna(-np.inf)
    if lengths:  # a file of one trial has no next cue, so its end counts
        left = np.array(lengths)[cues["file"]] - cues["onset"]
        room = room.where(cues["file"].duplicated(keep=False), left)
    room = room.where(cues["duration"] < SHORTEST_SECONDS, np.minimum(room, cues["duration"]))
    lasting = np.quantile(np.minimum(room, USUAL_SECONDS), 0.1, method="higher")
    if (seconds := np.floor(10 * lasting + 0.05) / 10) < SHORTEST_SECONDS:
        raise DataError(
            f"The trials last {lasting:.2g} s, and the methods need {SHORTEST_SECONDS} s. Check "
            "the rate (--sfreq) and that the labels (--events) are the cues of trials. If each row "
            "of a table is a trial, give --axes trials,samples."
        )
    return 0.0, float(seconds)


def place_windows(
    cues: pd.DataFrame, raws: Sequence[mne.io.BaseRaw], window: Sequence[float], fill: bool
) -> tuple[pd.DataFrame, list[str]]:
    """The cues again, a row for each usable window, with its ``trial``; and what was dropped.

    With ``fill``, further windows follow the first for as long as the trial's label lasts.
    """
    seconds, slack = window[1] - window[0], 1 / raws[0].info["sfreq"]
    cues = cues.assign(trial=np.arange(len(cues)))
    fitting = ((cues["duration"] + slack) // seconds).clip(1, _MAX_WINDOWS) if fill else 1
    most = max(1, MAX_TRIALS // 2 // len(cues))
    windows = cues.loc[cues.index.repeat(np.minimum(fitting, most).astype(int))]
    windows = windows.reset_index(drop=True)
    position = windows.groupby("trial").cumcount()
    windows["onset"] += seconds * position

    faults = []
    for number, part in windows.groupby("file"):
        raw, free_from = raws[number], -np.inf
        breaks = raw.annotations[[is_break(name) for name in raw.annotations.description]]
        begins = breaks.onset - raw.first_time
        for start, lasts in zip(part["onset"] + window[0], part["duration"], strict=True):
            stop = start + seconds
            if start < -slack / 2 or stop > raw.duration + slack / 2:
                faults.append("leave the recording")
            elif fill and SHORTEST_SECONDS <= lasts < seconds - slack:
                faults.append("outlast their label")
            elif ((begins < stop - slack) & (begins + breaks.duration > start + slack)).any():
                faults.append("cross a pause or a stretch marked as bad")
            elif start < free_from - slack:  # shared samples could be in training and in test
                faults.append("overlap the trial before")
            else:
                faults.append("")
                free_from = stop
    counts = pd.Series([fault for fault in faults if fault], dtype=str).value_counts()
    notes = [f"Windows left out because they {fault}: {n}." for fault, n in counts.items()]
    kept = windows[np.array(faults) == ""]
    if len(kept) <= len(windows) / 2 or kept["label"].nunique() < cues["label"].nunique():
        raise DataError(
            f"Too few windows from {window[0]:g} to {window[1]:g} s after the cue can be used. "
            f"{' '.join(notes)} Choose a shorter --window, or other --events."
        )
    if n_unmatched := (is_unmatched := _unmatched(kept, position[kept.index])).sum():
        notes.append(
            "Windows left out so that every class has its windows at the same times after the "
            f"cue: {n_unmatched}."
        )
    return kept[~is_unmatched], notes


def _unmatched(windows: pd.DataFrame, position: pd.Series) -> pd.Series:
    """The windows at a position that another class seldom reaches.

    The response to a cue fades, so a late window would give away a class that lasts longer.
    """
    counts = pd.crosstab(position, windows["label"])
    n_trials = windows.groupby("label")["trial"].nunique()
    shares = counts / n_trials
    least = shares.min(axis=1)
    least = least.where(shares.max(axis=1) - least > _SAME_SHARE, 1.0)
    allowed = position.map(least) * windows["label"].map(n_trials)
    lots = np.random.default_rng(0).permutation(windows["trial"].max() + 1)[windows["trial"]]
    rank = pd.Series(lots, windows.index).groupby([position, windows["label"]]).rank()
    return (rank > allowed.round()) & (position > 0)
