"""The window of IMTE, the program of Zahmeeth (2009, section 5.4), as notebook widgets."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import numpy as np

from thesis_lib.decoding.trials import Trials, check_classes
from thesis_lib.errors import ThesisError, UsageError
from thesis_lib.recordings.sessions import Session
from thesis_lib.zahmeeth.own_trials import counted, read_own_trials
from thesis_lib.zahmeeth.panel.calculation import Calculation, calculate
from thesis_lib.zahmeeth.panel.controls import (
    FileControls,
    MethodControls,
    TrialControls,
    control,
    offer,
)
from thesis_lib.zahmeeth.panel.split import split_trials
from thesis_lib.zahmeeth.workbench_methods import CLASSIFIERS, FEATURES, Combination

_MOTOR = ("C3", "Cz", "C4")
_WARNING = "border-left: 4px solid #d55e00; padding-left: 8px"


class WorkbenchPanel(widgets.VBox):
    """Controls to try one combination at a time, on given trials or on a user's files.

    Parameters
    ----------
    trials : Trials, optional
        One person's unfiltered trials. Without them, the panel starts by asking for files.
    classes : list of str, optional
        Those that are selected at first; by default all.
    name : str
        What the trials are, for the panel and for a saved result.
    seed : int
        For the shuffles and kNN's random rule.

    Attributes
    ----------
    controls : dict
        The widgets by name. A program can set their values, and then call :meth:`read_files`,
        :meth:`calculate` and :meth:`save` as the buttons do.
    outcome : Calculation or None
        The result that is shown, with its ``score`` and ``settings``.
    """

    def __init__(
        self,
        trials: Trials | None = None,
        classes: Sequence[str] | None = None,
        name: str = "the notebook's trials",
        seed: int = 0,
    ) -> None:
        if trials is not None:
            check_classes(classes or [], np.unique(trials.y).tolist())
            if len(np.unique(trials.subjects)) > 1:
                raise UsageError("The panel takes one person's trials. Load one subject.")
        self._given, self._given_classes, self._name, self._seed = trials, classes, name, seed
        self._trials: Trials | None = None
        self._session: Session | None = None
        self.outcome: Calculation | None = None
        super().__init__(self._build())
        if trials is not None:
            self.read_files()
            self.calculate()

    def __repr__(self) -> str:
        # A page with no kernel shows this in place of the widgets.
        return "<The workbench's controls appear here in a running notebook.>"

    def read_files(self) -> None:
        """Take the trials from the files that are named, or with none go back to those given."""
        self._attempt("Reading…", self._read_files)

    def calculate(self) -> None:
        """Score the combination that is set."""
        self._attempt("Calculating…", self._calculate)

    def save(self) -> None:
        """Write the result that is shown, with the settings that gave it, to a new file."""
        self._attempt("Saving…", self._save)

    def _build(self) -> list[widgets.Widget]:
        self._files, self._split = FileControls(), TrialControls()
        self._features = MethodControls("features", FEATURES, "bandpower")
        self._classifier = MethodControls("classifier", CLASSIFIERS, "knn")
        left = self._split.widgets | {
            "channels": control(widgets.SelectMultiple, "channels", rows=5),
            "shuffles": control(widgets.IntText, "shuffles", value=19),
        }
        right = {
            "low": control(widgets.FloatText, "filter from (Hz)", value=1),
            "high": control(widgets.FloatText, "filter to (Hz)", value=30),
        }
        right |= self._features.widgets | self._classifier.widgets
        for widget in (left | right).values():
            widget.observe(self._on_change, "value")
        target = control(widgets.Text, "save as", value="workbench-result.txt")
        self.controls = self._files.widgets | left | right | {"save as": target}
        self.about, self.result, self.message = (widgets.HTML() for _ in range(3))

        reading = _row(*self._files.widgets.values(), _button("Read files", self.read_files))
        opened = 0 if self._given is None else None
        return [
            widgets.Accordion([reading], titles=["Your own files"], selected_index=opened),
            self.about,
            _row(widgets.VBox([*left.values()]), widgets.VBox([*right.values()])),
            _row(
                _button("Calculate", self.calculate, "primary"), target, _button("Save", self.save)
            ),
            self.message,
            self.result,
        ]

    def _attempt(self, waiting: str, action: Callable[[], str]) -> None:
        self.message.value = _lines([waiting])
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                warnings.simplefilter("always", RuntimeWarning)
                said = action()
        except KeyboardInterrupt:
            self.message.value = _lines(["Interrupted."])
        except (ThesisError, ValueError, OSError) as error:
            self.message.value = _lines([str(error)], _WARNING)
        except Exception as error:  # Jupyter would hide a button's error in its log
            failure = f"That failed ({type(error).__name__}: {error}). Try other settings."
            self.message.value = _lines([failure], _WARNING)
        else:
            heard = [
                one for one in caught if issubclass(one.category, UserWarning | RuntimeWarning)
            ]
            warned = list(dict.fromkeys(str(one.message) for one in heard))
            self.message.value = _lines([said]) + _lines(warned, _WARNING)

    def _read_files(self) -> str:
        if paths := self._files.paths():
            own = read_own_trials(paths, **self._files.reading())
            self._use(own.trials, dict(enumerate(own.files)), None, ", ".join(own.files), own.notes)
            self._data, self._session = self._files.as_typed(), own.session
        elif self._given is not None:
            runs = {run: f"run {run}" for run in dict.fromkeys(self._given.runs.tolist())}
            self._use(self._given, runs, self._given_classes, self._name, [])
            self._data, self._session = self._name, None
        else:
            raise UsageError("Name a file or a folder under “Your own files”.")
        # As in a sweep: a data set's classes are made equal, and a user's trials are all kept.
        self.controls["equal classes"].value = not paths
        return ""

    def _use(
        self,
        trials: Trials,
        run_names: Mapping[Any, str],
        classes: Sequence[str] | None,
        name: str,
        notes: list[str],
    ) -> None:
        self._trials, self._notes, self._tried = trials, notes, set[str]()
        self._forget_outcome()
        self._split.offer(trials, run_names, classes or np.unique(trials.y).tolist())
        motor = [one for one in _MOTOR if one in trials.ch_names]
        offer(self.controls["channels"], trials.ch_names, motor or trials.ch_names)
        n_times = self.controls["number of data points"].value = trials.X.shape[-1]
        size = f"{len(trials)} trials of {n_times} data points at {trials.sfreq:g} Hz"
        name = name if len(name) <= 200 else f"{name[:200]}…"
        self.about.value = _lines([f"{name}: {size}; {counted(trials.y)}.", *notes])

    def _calculate(self) -> str:
        self._forget_outcome()
        if (trials := self._trials) is None:
            raise UsageError("There are no trials yet. Name your files, and press “Read files”.")
        now = {name: widget.value for name, widget in self.controls.items()}
        chosen, balance = self._split.chosen(), now["equal classes"]
        split = split_trials(trials, now["classes"], chosen, balance, self._session)
        methods = self._features.value(), self._classifier.value()
        combination = Combination(now["channels"], (now["low"], now["high"]), *methods)
        outcome = calculate(trials, split, combination, now["shuffles"], self._seed)

        self._tried.add(repr(outcome.settings | {"shuffles": 0}))
        data: dict[str, str | int] = {"data": self._data, "notes": " ".join(self._notes) or "none"}
        settings = data | outcome.settings | {"tries so far": len(self._tried)}
        self.outcome = replace(outcome, settings=settings)
        tries = f"Tries on these trials: {len(self._tried)}."
        if len(self._tried) > 1:
            tries += " The best of several is high by luck too; p allows for one try only."
        self.result.value = (
            _lines([f"Percent correct: {outcome.score}"], "font-weight: bold")
            + _lines(outcome.warnings, _WARNING)
            + _lines([f"Correct: {outcome.counts}. Channels: {settings['channels']}.", tries])
        )
        return ""

    def _save(self) -> str:
        if self.outcome is None:
            raise UsageError("There is no result to save. Press “Calculate” first.")
        path = Path(self.controls["save as"].value.strip().strip('"')).expanduser()
        try:
            saved = self.outcome.save(path)
        except OSError as error:
            raise UsageError(
                f"{path} cannot be written ({error.strerror}). Choose another folder or name."
            ) from None
        kept = f"{path.name} exists, and was left as it is. " * (saved != path)
        return f"{kept}Saved as {saved.absolute()}"

    def _forget_outcome(self) -> None:
        self.outcome, self.result.value = None, ""

    def _on_change(self, _change: Any) -> None:
        if self.outcome is not None:
            self.message.value = _lines(["The score below is for the earlier settings."])


def _lines(lines: Sequence[str], style: str = "") -> str:
    """Labels, file names and messages as HTML that shows them letter for letter."""
    opening = f'<div style="line-height: 1.5; margin: 3px 0; {style}">'
    return "".join(f"{opening}{escape(line)}</div>" for line in lines if line)


def _row(*children: widgets.Widget) -> widgets.HBox:
    return widgets.HBox(children, layout={"flex_flow": "row wrap"})


def _button(label: str, action: Callable[[], None], style: str = "") -> widgets.Button:
    button = widgets.Button(description=label, button_style=style)
    button.on_click(lambda _button: action())
    return button
