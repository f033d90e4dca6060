"""A user's files as ``Trials``, the form in which the chapters take their data."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import mne
import numpy as np

from thesis_lib.decoding.trials import Trials, check_classes
from thesis_lib.errors import DataError
from thesis_lib.evaluation.folds_in_time import plan_folds
from thesis_lib.recordings.file_names import Paths
from thesis_lib.recordings.sessions import read_session


def read_trials(
    paths: Paths,
    *,
    events: Sequence[str] | Mapping[Any, str] | None = None,
    classes: Sequence[str] | None = None,
    window: Sequence[float] | None = None,
    band: Sequence[float] | None = None,
    channels: Sequence[str] | None = None,
    resample: float | None = None,
    **reading: Any,
) -> Trials:
    """Read one person's own recordings as trials, as :func:`load_dataset` gives the public ones.

    Parameters
    ----------
    paths : path-like, or a list of them
        Files or folders, in any format of :func:`read_recording`.
    events : list of str, or dict, optional
        The labels to keep. A dict also renames them, as in ``{769: "left", 770: "right"}``.
    classes : list of str, optional
        The classes to keep, by their new names.
    window : (start, stop), optional
        Seconds after the cue; by default 0 to 3, or less if the trials are shorter.
    band : (low, high), optional
        The pass band in hertz. By default the signal is not filtered.
    channels : list of str, optional
        Exactly these, in this order. By default all EEG channels but the faulty ones.
    resample : float, optional
        A rate to resample the trials to.
    **reading
        The other options of :func:`read_recording`, such as ``sfreq`` and ``events_file``.
        ``one_person=True`` vouches that files which seem to be of several people are of one.

    Returns
    -------
    trials : Trials
        In microvolts, in order of time. ``runs`` numbers, from 1, the parts that are safe to hold
        out: the files or, of a single file, five stretches of consecutive trials.

    Warns
    -----
    UserWarning
        If there are too few trials for a conclusion, or class and time cannot be told apart;
        and of each fault of the design that ``thesis-lib evaluate`` warns of.
    """
    names = {str(old): new for old, new in events.items()} if isinstance(events, Mapping) else {}
    if names and classes is not None:
        check_classes(classes, sorted(set(names.values())))
        names = {old: new for old, new in names.items() if new in classes}
    asked = names or (classes if events is None else events)
    labels = (
        None
        if asked is None
        else [str(one) for one in ([asked] if isinstance(asked, str) else asked)]
    )
    session = read_session(paths, events=labels, window=window, channels=channels, **reading)
    trials = session.cut(band)
    trials = trials[np.unique(trials.blocks, return_index=True)[1]]  # a long block's first window
    if labels is not None and len(labels) == len(session.classes):
        # The session matched each label in any case; the trials get the caller's own spelling.
        spelt = dict(zip(session.classes, (names.get(one, one) for one in labels), strict=True))
        trials = replace(trials, y=np.array([spelt[label] for label in trials.y]))
    if classes is not None:
        trials = trials.select(classes)
    if channels is not None and len(faulty := session.channels.query("used == 'no'")):
        name, fault = faulty.iloc[0][["channel", "fault"]]
        raise DataError(f"The channel {name} is {fault}. Take it out of `channels`.")
    plan = plan_folds(trials.y, trials.blocks, trials.runs)
    unfiltered = trials
    if band is not None:
        whole = session.cut()
        unfiltered = replace(trials, X=whole.X[np.searchsorted(whole.blocks, trials.blocks)])
    for warning in filter(None, [plan.obstacle, *session.warnings(unfiltered, plan)]):
        warnings.warn(warning, stacklevel=2)
    if resample is not None and resample != trials.sfreq:
        X = mne.filter.resample(trials.X, up=resample, down=trials.sfreq, verbose="error")
        trials = replace(trials, X=X, sfreq=float(resample))
    blocks = np.unique(plan.trials, return_inverse=True)[1]
    return replace(trials, runs=plan.parts + 1, blocks=blocks, subjects=np.ones(len(trials), int))
