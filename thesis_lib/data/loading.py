"""Every data set behind one function."""

import json
import os
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import mne

from thesis_lib.data import simulator
from thesis_lib.data.bci3_iv import read_bci3_iv
from thesis_lib.data.bci3_v import load_bci3_v
from thesis_lib.data.bonn import load_bonn
from thesis_lib.data.folders import Folder
from thesis_lib.data.groups import Group, Runs
from thesis_lib.data.lookup import locate
from thesis_lib.data.manifest import MOABB, SIMULATED, Subject, as_choice, describe, is_group
from thesis_lib.data.moabb_sets import MoabbSet
from thesis_lib.data.physionet import read_physionet
from thesis_lib.data.ripley import load_ripley
from thesis_lib.data.weibo import read_weibo
from thesis_lib.decoding.epoching import cut_trials
from thesis_lib.decoding.trials import Trials, check_classes
from thesis_lib.errors import DataError


class _TwoClasses(dict[str, tuple[str, ...]]):
    def __missing__(self, name: str) -> tuple[str, ...]:
        if not is_group(name):
            raise KeyError(name)
        return open_group(name).two_classes()


SIMULATED_SUBJECTS = (1, 2, 3)
SIMULATED_RUNS = (1, 2, 3)
# Each motor-imagery set's two classes. Siuly takes the reference channel from the first.
IMAGERY_CLASSES = _TwoClasses(
    {
        "physionet_mi": ("left", "right"),
        "bci3_iva": ("right", "feet"),
        "bci3_ivb": ("feet", "left"),
        "simulated": ("left", "right"),
    }
)
_ALREADY_CUT = ("bonn", "ripley", "bci3_v")
_UNUSED = {"seed": None}  # so that one call serves recorded and simulated data


def load_dataset(
    name: str | PathLike[str],
    subjects: Iterable[Subject] | None = None,
    runs: Iterable[int] | None = None,
    *,
    classes: Sequence[str] | None = None,
    window: Sequence[float] | None = None,
    band: Sequence[float] | None = None,
    channels: Sequence[str] | None = None,
    sfreq: float | None = None,
    kind: Literal["imagery", "segments"] = "imagery",
    **simulation: Any,
) -> Trials:
    """Load a data set as labelled trials, downloading it if that is needed and allowed.

    Parameters
    ----------
    name : str
        A data set of ``data_manifest.yaml``, "simulated", a folder of people, or "moabb:NAME".
    subjects, runs : list, optional
        By default those that the manifest names; 1 to 3 when simulated. A folder's people go
        by their names or by their places from 1, and are by default all who can be used.
    classes : list of str, optional
        The classes to keep; all by default, and "left" and "right" when simulated.
    window, band, channels, sfreq : optional
        For motor imagery: seconds after the cue (0 to 3 by default), the pass band in hertz,
        the channels to keep, and a rate to resample to.
    kind : "imagery" or "segments"
        What "simulated" makes: motor imagery, or one-channel segments like Bonn's.
    **simulation
        For "simulated": ``effect``, ``n_trials`` and ``seed``; for imagery also ``delay``,
        ``drift``, ``duration`` and ``feet_strength``. Recorded data accept ``seed``, and ignore it.
        For a folder: ``events``, ``label_column`` and ``stream``, which win over its
        ``reading.yaml``.

    Returns
    -------
    trials : Trials
        ``X`` of shape (n_trials, n_channels, n_times), class names ``y``, and each trial's
        ``subjects``, ``runs`` and ``blocks``.
    """
    if kind not in ("imagery", "segments"):
        raise DataError(f"`kind` is 'imagery' or 'segments'; got {kind!r}.")
    classes = None if classes is None else as_choice("class", classes)
    cutting: dict[str, Any] = {"window": window, "band": band, "channels": channels, "sfreq": sfreq}
    cutting = {key: value for key, value in cutting.items() if value is not None}

    if is_group(name):
        return open_group(name, **simulation | _UNUSED).trials(subjects, runs, classes, **cutting)
    if (name := str(name)) != SIMULATED:
        _refuse(name, simulation | _UNUSED)
    if name in _ALREADY_CUT or (name, kind) == (SIMULATED, "segments"):
        _refuse(name, cutting)
        trials = _load_already_cut(name, subjects, runs, simulation)
        return trials if classes is None else trials.select(classes)

    if name == SIMULATED and classes is not None:
        simulation["classes"] = classes
    runs = None if runs is None else as_choice("run", runs)
    if name != SIMULATED:
        locate(name, subjects := subjects_of(name, subjects), runs)  # one download for everyone
    parts, cued = [], set()
    for subject in subjects_of(name, subjects):
        for run, raw in load_runs(name, subject, runs, **simulation).items():
            cued.update(raw.annotations.description.tolist())
            parts.append(cut_trials(raw, classes=classes, subject=subject, run=run, **cutting))
    check_classes(classes or [], sorted(cued))
    if not any(map(len, parts)):
        raise DataError(f"The window {window} fits no trial. Choose one inside the recording.")
    return Trials.concatenate([part for part in parts if len(part)])


def subjects_of(
    name: str | PathLike[str],
    subjects: Iterable[Subject] | None = None,
    *,
    classes: Sequence[str] = (),
    **reading: Any,
) -> list[Any]:
    """The checked subjects, or the data set's default ones. Loop over them to save memory.

    Of a folder or of MOABB, someone who cannot be used or lacks one of ``classes`` is left out,
    with a warning. ``reading`` takes a folder's options, as :func:`load_dataset` does.
    """
    if is_group(name):
        return open_group(name, **reading).usable(subjects, classes)
    _refuse(name := str(name), reading)
    if name == SIMULATED:
        return _numbers("subject", SIMULATED_SUBJECTS if subjects is None else subjects)
    return describe(name).choose_subjects(subjects)


def load_runs(
    name: str | PathLike[str], subject: Any, runs: Iterable[int] | None = None, **simulation: Any
) -> dict[int, mne.io.BaseRaw]:
    """One person's continuous motor-imagery recordings by run, annotated with class names."""
    if is_group(name):
        return open_group(name, **simulation | _UNUSED).runs(subject, runs).by_number()
    if (name := str(name)) == SIMULATED:
        chosen = _numbers("run", SIMULATED_RUNS if runs is None else runs)
        return {run: simulator.simulate_run(subject, run, **simulation) for run in chosen}
    _refuse(name, simulation | _UNUSED)
    describe(name).choose_runs(runs)
    if name == "physionet_mi":
        return read_physionet(subject, runs)
    if name in ("bci3_iva", "bci3_ivb"):
        return read_bci3_iv(name, subject)
    if name == "weibo2014":
        return read_weibo(subject)
    raise DataError(f"{name} holds no continuous recordings. Use `load_dataset`.")


def open_group(name: str | PathLike[str], **reading: Any) -> Group:
    """Any motor-imagery data set as a group of people.

    The runner hands its reading options to a notebook through ``THESIS_READING``.
    """
    options = {key: value for key, value in reading.items() if value is not None}
    if not is_group(name):
        return _Listed(str(name), options)
    options = json.loads(os.environ.get("THESIS_READING") or "{}") | options
    if str(name).startswith(MOABB):
        return MoabbSet(str(name), options)
    return Folder(str(Path(name).expanduser().resolve()), options)


class _Listed(Group):
    """One of our own data sets, with its usual people and runs."""

    takes = ("events", "channels", "window", "seed", "runs")

    def everyone(self) -> list[Any]:
        return subjects_of(self.name)

    def chosen(self, subjects: Any) -> list[Any]:
        return subjects_of(self.name, subjects)

    def stamp(self, person: Any) -> Any:
        return None

    def _read(self, person: Any) -> Runs:
        seed = {"seed": self.options["seed"]} if "seed" in self.options else {}
        runs = load_runs(self.name, person, self.options.get("runs"), **seed)
        return self._of_raws([*runs.values()], [*runs], [""] * len(runs))


def _load_already_cut(name: str, subjects: Any, runs: Any, simulation: dict[str, Any]) -> Trials:
    if name == "bci3_v":
        return load_bci3_v(subjects, runs)
    _refuse(name, {"subjects": subjects, "runs": runs})
    if name == SIMULATED:
        return simulator.simulate_segments(**simulation)
    return load_bonn() if name == "bonn" else load_ripley()


def _numbers(what: str, asked: Any) -> list[int]:
    chosen = as_choice(what, asked)
    if not all(isinstance(number, int) and number >= 1 for number in chosen):
        raise DataError(f"Simulated {what}s are numbers from 1; got {chosen}.")
    return chosen


def _refuse(name: str, options: dict[str, Any]) -> None:
    if given := [key for key, value in options.items() if value is not None]:
        raise DataError(f"`{given[0]}` does not apply to this form of {name}. Leave it out.")
