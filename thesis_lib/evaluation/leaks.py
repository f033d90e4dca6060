"""The shuffle control for an analysis of which nothing is known but its score."""

import io
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from copy import deepcopy
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from joblib import effective_n_jobs
from mne import BaseEpochs

from thesis_lib.errors import UsageError
from thesis_lib.evaluation.hidden_units import units_in
from thesis_lib.evaluation.leak_report import Audit
from thesis_lib.evaluation.parallel import parallel_results, progress
from thesis_lib.evaluation.protocols import _check_lengths
from thesis_lib.evaluation.scores import Score
from thesis_lib.evaluation.shuffles import shuffled_labels

Analysis = Callable[[Any, Any], Any]


def audit(
    function: Analysis,
    X: Any,
    y: Any,
    *,
    runs: Any = None,
    units: Any = None,
    n_shuffles: int = 99,
    n_jobs: int | None = None,
    chance: float | None = None,
    seed: Any = 0,
) -> Audit:
    """Check a whole analysis for a leak, by running it again on labels that mean nothing.

    An honest analysis can then do no better than always naming the largest class. One that does
    has let the labels of its test trials reach its training.

    Parameters
    ----------
    function : callable
        ``function(X, y)`` does everything from the trials to one accuracy, as a share or in
        percent. It must take the labels from ``y`` alone. What it prints is shown only once.
    X : ndarray, DataFrame, list or mne.Epochs, shape (n_rows, ...)
        The function gets a fresh copy each time. The events of epochs are shuffled with ``y``.
    y : array-like, shape (n_rows,) or (n_rows, n_labels)
    runs : array-like, shape (n_rows,), optional
        Each row's run, session or person. Labels are shuffled only within each.
    units : array-like, shape (n_rows,), optional
        Rows with one value, such as the windows of a trial, share their label in every shuffle.
        By default these are the rows that are found to share signal.
    n_shuffles : int
        The function runs this many times, and once on the true labels.
    n_jobs : int, optional
        Processes that share the shuffles; -1 for all cores.
    chance : float, optional
        What guessing gives, for a score that is no plain accuracy on these rows: 0.5 for a ROC
        area, or for two classes whose sizes the function or its score evens out.

    Returns
    -------
    result : Audit
        With ``score``, ``shuffled``, ``p_value`` and ``leaks``. Print it for the answer in words.

    Notes
    -----
    It cannot see a step that ran before the function, nor a confound such as the gaze.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn.feature_selection import SelectKBest
    >>> from sklearn.model_selection import cross_val_score
    >>> from sklearn.svm import SVC
    >>> def selects_first(X, y):
    ...     return cross_val_score(SVC(), SelectKBest().fit_transform(X, y), y).mean()
    >>> noise = np.random.default_rng(0).normal(size=(40, 500))
    >>> audit(selects_first, noise, np.arange(40) % 2, n_shuffles=19).leaks
    True
    """
    if not callable(function):
        raise UsageError(
            f"Give a function of X and y that returns one score, not a {type(function).__name__}. "
            "For an estimator: lambda X, y: cross_val_score(estimator, X, y).mean()"
        )
    if not isinstance(n_shuffles, Integral) or n_shuffles < 2:
        raise UsageError(f"`n_shuffles` is a whole number from 2; got {n_shuffles!r}.")
    if chance is not None and not 0 <= chance < 100:
        raise UsageError(f"`chance` is a share or a percentage, such as 0.5 or 50; got {chance}.")
    n_jobs = None if n_jobs is None else effective_n_jobs(n_jobs)
    given = {"y": y, "runs": runs, "units": units}
    _check_lengths(X, **{k: None if v is None else np.asarray(v) for k, v in given.items()})
    classes = _classes_of(y)
    strata = np.zeros(len(classes), dtype=int) if runs is None else _codes(runs, "runs")
    together = units_in(X, classes) if units is None else _codes(units, "units")
    if units is None:  # a copy may lie in another run than its original
        strata = pd.Series(strata).groupby(together).transform("first").to_numpy()
    _check_design(classes, strata, together)
    shuffles = shuffled_labels(classes, n_shuffles, within=strata, units=together, seed=seed)

    score = _run(function, deepcopy(X), deepcopy(y), chance)  # it may filter or scale in place
    examples = np.unique(classes, return_index=True)[1]
    run = partial(_run_shuffled, function, X, y, chance)
    found = parallel_results(run, list(examples[shuffles]), n_jobs)
    null = np.array(list(progress(found, "shuffles", n_shuffles)))

    whole = 100.0 if max(score, null.max()) > 1 else 1.0
    allowed = np.mean([_largest_share(shuffle, strata) for shuffle in shuffles])
    sizes = np.bincount(together)
    return Audit(
        score=score,
        null=null,
        chance=whole * float(allowed if chance is None else chance / (100 if chance > 1 else 1)),
        whole=whole,
        n_classes=len(examples),
        is_chance_given=chance is not None,
        n_linked=int(sizes[sizes > 1].sum()) if units is None else 0,
        n_units=len(sizes[sizes > 1]),
        streak=_streak(classes) if units is None and sizes.max() == 1 else 0.0,
    )


def _streak(classes: np.ndarray) -> float:
    """The mean length of the stretches of one class, if many are far longer than luck gives."""
    n_stretches = 1 + np.count_nonzero(np.diff(classes))
    by_luck = len(classes) * (1 - np.sum((np.bincount(classes) / len(classes)) ** 2))
    is_sorted = n_stretches == classes.max() + 1
    return 0.0 if is_sorted or n_stretches > 0.6 * by_luck else len(classes) / n_stretches


def _codes(values: Any, name: str) -> np.ndarray:
    """Equal rows of ``values`` get equal numbers, from 0."""
    table = pd.DataFrame(np.asarray(values, dtype=object).reshape(len(values), -1))
    if table.isna().any(axis=None):
        raise UsageError(f"`{name}` has a missing value. Leave that row out.")
    return table.groupby(list(table), sort=False).ngroup().to_numpy()


def _classes_of(y: Any) -> np.ndarray:
    classes = _codes(y, "y")
    if not 2 <= (n_classes := len(np.unique(classes))) <= len(classes) / 2:
        raise UsageError(
            f"`y` has {n_classes} different values in {len(classes)} rows. Give the class of each "
            "row, with two classes or more and several rows of each."
        )
    return classes


def _check_design(classes: np.ndarray, strata: np.ndarray, units: np.ndarray) -> None:
    rows = pd.DataFrame({"classes": classes, "strata": strata})
    mixed = (rows.groupby(units).nunique() > 1).any()
    if mixed["classes"]:
        raise UsageError(
            "A unit has rows of several classes. `units` are for rows with one label, such as the "
            "windows of a trial. Give sessions or people as `runs`."
        )
    if mixed["strata"]:
        raise UsageError("A unit has rows in several runs. Number the units through all runs.")
    if (rows.groupby("strata")["classes"].nunique() == 1).all():
        raise UsageError(
            "Each run holds one class only, so no shuffle within a run changes a label. Give them "
            "as `units` and not as `runs`, and whole runs will swap their labels."
        )


def _taken(y: Any, rows: np.ndarray) -> Any:
    """These rows of ``y``, in its own type. A table keeps its index, which X may share."""
    if isinstance(y, pd.Series | pd.DataFrame):
        return y.iloc[rows].set_axis(y.index)
    return type(y)(y[row] for row in rows) if isinstance(y, list | tuple) else y[rows]


def _largest_share(classes: np.ndarray, strata: np.ndarray) -> float:
    """The accuracy of naming each run's largest class, which shuffles within runs still allow."""
    return sum(np.bincount(classes[strata == one]).max() for one in set(strata)) / len(classes)


def _run(function: Analysis, X: Any, y: Any, chance: float | None) -> float:
    found = function(X, y)
    value = found.value if isinstance(found, Score) else found
    try:
        number = float(np.asarray(value).item())
    except (TypeError, ValueError):
        raise UsageError(
            f"The function must return one score, and returned {repr(found)[:60]}. For the "
            "scores of several folds, return their mean."
        ) from None
    if not (0 if chance is None else -100) <= number <= 100:
        raise UsageError(
            f"The function returned {number:g}, which is no accuracy. Return a share from 0 to 1, "
            "or a percentage. For another score that rises with success, give its `chance`."
        )
    return number


def _run_shuffled(
    function: Analysis, X: Any, y: Any, chance: float | None, rows: np.ndarray
) -> float:
    """Each row gets the label of one of these ``rows``."""
    X, y = deepcopy(X), _taken(y, rows)
    if isinstance(X, BaseEpochs):  # MNE's users read the labels from the events
        X.events[:, 2] = X.events[rows, 2]
    try:
        with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
            return _run(function, X, y, chance)
    except Exception as error:
        error.add_note(
            "The function ran on the true labels, and failed on shuffled ones. If it needs every "
            "class in each run or person, give those as `runs`."
        )
        raise
