"""Files of NumPy and MATLAB, in the layouts of the BCI competitions and of some toolboxes."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.devices import BNCI_LAYOUTS
from thesis_lib.recordings.markers import PAUSE, TRIAL
from thesis_lib.recordings.readers.array_files import variables_in
from thesis_lib.recordings.readers.array_values import (
    add_cues,
    as_classes,
    as_texts,
    as_volts,
    one_of,
    rate_of,
)
from thesis_lib.recordings.readers.joined_trials import join_trials
from thesis_lib.recordings.readers.plain_arrays import read_plain
from thesis_lib.recordings.records import Options, Reading, listed, raw_of

_NO_CLASSES = ("ARTIFACT", "REMOVE")  # among g.BSanalyze's attributes of a trial


def read_arrays(path: Path, kind: str, options: Options) -> Reading:
    """By its layout, or else by the array that is named or that fits."""
    variables = variables_in(path, kind)
    try:
        return _by_layout(variables, options)
    except DataError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        raise _unknown(variables) from error


def _unknown(variables: Mapping[str, Any]) -> DataError:
    return DataError(
        f"Its variables ({listed(list(variables))}) are in no layout that is read. Name the EEG "
        "with --array, or save X, of trials × channels × samples; y, with a label for each trial; "
        "sfreq; and ch_names."
    )


def _by_layout(variables: Mapping[str, Any], options: Options) -> Reading:
    found = _flattened(variables)
    if options.array is not None or options.axes is not None:
        return read_plain(variables, found, options)
    if {"data", "attribute", "attributename", "pretrigger"} <= set(found):
        return _gtec(found, options)
    if "cnt" in found and "mrk" in found:
        return _berlin(found, options)
    if "s" in found and any(isinstance(found.get(name), dict) for name in ("hdr", "h")):
        return _biosig(found, options)
    if runs := _runs(found.get("data")):
        return _bnci(runs, options)
    if {"trial", "time", "label"} <= set(found):
        return _fieldtrip(found, options)
    if "chanlocs" in found and "pnts" in found:
        raise DataError("It is an EEGLAB data set. Give it the ending .set.")
    return read_plain(variables, found, options)


def _flattened(variables: Mapping[str, Any]) -> dict[str, Any]:
    """The variables in lower case, and the fields of each structure where their name is free."""
    found = {name.lower(): value for name, value in variables.items()}
    for outer, value in list(found.items()):
        for name, field in value.items() if isinstance(value, dict) else ():
            if name.lower() not in found or (name.lower() == outer and not isinstance(field, dict)):
                found[name.lower()] = field
    return found


def _berlin(found: Mapping[str, Any], options: Options) -> Reading:
    """``cnt``, ``mrk`` and ``nfo``: competition III's sets IVa to IVc, and IV's set 1."""
    signal = np.asarray(found["x"] if isinstance(found["cnt"], dict) else found["cnt"])
    sfreq, marks = rate_of(found, options), found["mrk"]
    is_stored_whole = signal.dtype.kind == "i" or not np.any(signal[:10_000] % 1)
    volts = as_volts(signal.reshape(len(signal), -1).T, 1e-7 if is_stored_whole else 1e-6)
    raw = raw_of(volts, as_texts(one_of("channels", found)), sfreq)
    notes = [f"It has the Berlin layout, in units of {'0.1' if is_stored_whole else '1'} µV."]
    samples = (
        np.ravel(marks["pos"]) - 1 if "pos" in marks else np.ravel(marks["time"]) * sfreq / 1e3
    )
    if "y" in marks:
        add_cues(raw, samples, as_classes(marks["y"], one_of("classes", found)), notes)
    return Reading(raw, notes)


def _biosig(found: Mapping[str, Any], options: Options) -> Reading:
    """``s`` with ``h`` or ``HDR``, as in competition III's Graz sets. NaN marks a break."""
    volts, sfreq = as_volts(found["s"]).T.copy(), rate_of(found, options)
    is_gap = ~np.isfinite(volts).all(axis=0)
    for row in volts:
        row[is_gap] = np.interp(np.flatnonzero(is_gap), np.flatnonzero(~is_gap), row[~is_gap])
    raw = raw_of(volts, as_texts(found.get("label")), sfreq)
    edges = np.flatnonzero(np.diff(is_gap, prepend=False, append=False)).reshape(-1, 2) / sfreq
    raw.annotations.append(edges[:, 0], edges[:, 1] - edges[:, 0], ["BAD gap"] * len(edges))
    events = {name.lower(): value for name, value in found.get("event", {}).items()}
    if "pos" in events and ("hdr" not in found or "classlabel" not in found):
        notes = ["It has BioSig's layout, and its events are those of the header's table."]
        add_cues(raw, np.ravel(events["pos"]) - 1, as_classes(events["typ"]), notes)
        return Reading(raw, notes)
    notes = [
        "It has BioSig's layout, whose events mark the start of a trial. If the cue came later, "
        "as it does after 3 s in the Graz experiments, give --window 3 6."
    ]
    labels = _unrejected(as_classes(found["classlabel"]), found.get("artifactselection"))
    add_cues(raw, np.ravel(found["trig"]) - 1, labels, notes)
    return Reading(raw, notes)


def _gtec(found: Mapping[str, Any], options: Options) -> Reading:
    """g.BSanalyze's ``P_C_S``: trials × samples × channels, with attributes for the classes."""
    kinds, sfreq = as_texts(found["attributename"]) or [], rate_of(found, options)
    flags = np.reshape(found["attribute"], (len(kinds), -1)).astype(bool)
    signal = np.asarray(found["data"])
    trials = as_volts(signal.reshape(flags.shape[1], -1, 1 if signal.ndim < 3 else signal.shape[2]))
    if signal.ndim == 2 and flags.shape[1] == 1:  # one continuous trial
        trials = as_volts(signal)[None]
    is_class = ~np.isin(kinds, _NO_CLASSES) & flags.any(axis=1)
    labels = ["+".join(np.array(kinds)[own & is_class]) for own in flags.T]
    labels = _unrejected(labels, flags[np.isin(kinds, _NO_CLASSES)].any(axis=0))
    names = as_texts(found.get("channelname"))
    names = names if names and len(names) == trials.shape[2] else None
    before = float(found["pretrigger"]) / sfreq
    joined = join_trials(
        list(trials.swapaxes(1, 2)),
        labels if any(labels) else [TRIAL] * len(labels),
        names,
        sfreq,
        -before,
    )
    joined.notes.append(f"It has g.BSanalyze's layout, with the trigger {before:g} s into a trial.")
    states = as_texts(found.get("channelattributename")) or []
    if "BAD" in states:
        is_bad = np.reshape(found["channelattribute"], (len(states), -1))[states.index("BAD")] > 0
        bad = dict.fromkeys(np.array(joined.raw.ch_names)[is_bad].tolist(), "misc")
        joined.raw.set_channel_types(bad, on_unit_change="ignore")
        joined.notes += [f"The file marks as bad: {listed([*bad])}."] * bool(bad)
    return replace(joined, unitless=list(joined.raw.ch_names), has_used_label_column=any(labels))


def _unrejected(labels: list[str], flags: Any) -> list[str]:
    if flags is None or np.size(flags) != len(labels):
        return labels
    pairs = zip(labels, np.ravel(flags), strict=True)
    return ["BAD rejected trial" if flag and label else label for label, flag in pairs]


def _runs(data: Any) -> list[dict[str, Any]]:
    runs = list(data) if isinstance(data, list | np.ndarray) and len(data) < 1000 else [data]
    return runs if all(isinstance(r, dict) and {"X", "trial", "y"} <= set(r) for r in runs) else []


def _bnci(runs: list[dict[str, Any]], options: Options) -> Reading:
    """``data``, a structure for each run: the BNCI Horizon copies of competition IV's 2a and 2b."""
    runs = [_flattened(run) for run in runs if np.size(run["trial"])]
    sfreq, n_columns = rate_of(runs[0], options), np.shape(runs[0]["x"])[1]
    names, delay = as_texts(one_of("channels", runs[0])), 0.0
    if names is None:
        names, delay = BNCI_LAYOUTS.get((sfreq, n_columns), (None, 0.0))
    raw = raw_of(np.hstack([as_volts(run["x"]).T for run in runs]), names, sfreq)
    notes = [
        f"It has the layout of BCI Competition IV 2a or 2b, whose channel names were assumed, and "
        f"whose cues come {delay:g} s after the start of a trial."
        if delay
        else "It has the BNCI Horizon layout, whose events mark the start of a trial. If the cue "
        "came later, give --window."
    ]
    start = 0
    for run in runs:
        labels = _unrejected(as_classes(run["y"], run.get("classes")), run.get("artifacts"))
        add_cues(
            raw, start + np.ravel(run["trial"]).astype(float) - 1 + delay * sfreq, labels, notes
        )
        if start:
            raw.annotations.append(start / sfreq, 0.0, PAUSE)
        start += len(run["x"])
    return Reading(raw, notes)


def _fieldtrip(found: Mapping[str, Any], options: Options) -> Reading:
    """FieldTrip's raw structure, with the classes in the first column of ``trialinfo``."""
    names = as_texts(found["label"]) or []
    is_one = np.ndim(found["time"][0]) == 0
    trials, times = ([found[key]] if is_one else found[key] for key in ("trial", "time"))
    sfreq = rate_of({"fsample": round(1 / np.mean(np.diff(times[0])), 3), **found}, options)
    pieces = [as_volts(trial).reshape(len(names), -1) for trial in trials]
    labels = [TRIAL if len(pieces) > 1 else ""] * len(pieces)
    if "trialinfo" in found:
        labels = as_classes(np.reshape(found["trialinfo"], (len(pieces), -1))[:, 0])
    return join_trials(pieces, labels, names, sfreq, float(times[0][0]))
