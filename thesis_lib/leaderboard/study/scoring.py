"""The pieces of a study's work: one person's scores, and one cohort's across its people."""

import warnings
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from thesis_lib.data.groups import Group
from thesis_lib.decoding.trials import Trials
from thesis_lib.decoding.yardsticks import BAND
from thesis_lib.errors import DataError, ThesisError
from thesis_lib.evaluation.folds_in_time import Plan, plan_folds
from thesis_lib.evaluation.methods import Method, failure, score_rows
from thesis_lib.evaluation.scores import Predictions, Score, score_of
from thesis_lib.evaluation.trial_order import shuffles_like
from thesis_lib.leaderboard.artefact_checks import check_artefacts
from thesis_lib.leaderboard.scoring import further_metrics, predictions_for
from thesis_lib.recordings.cues import find_cues
from thesis_lib.recordings.sessions import Session, session_of
from thesis_lib.transfer.decoder import TransferDecoder

WITHIN, SESSIONS, ACROSS = "within a person", "across sessions", "across people"
CHECKED, CONTROLS = "checked", "controls"  # a person's pieces beside the methods

Piece = dict[str, Any] | str  # plain values, or why there are none


@dataclass(frozen=True)
class Design:
    """What is the same for every person and method of a study."""

    group: Group
    classes: list[str]
    channels: list[str]
    sfreq: float
    window: tuple[float, float]
    n_shuffles: int
    is_thorough: bool
    seed: int

    def session(self, person: Any) -> tuple[Session, np.ndarray]:
        """The person's checked recordings, and each window's session."""
        runs = self.group.read(person)
        cues = find_cues(runs.found.raws)
        if absent := [name for name in self.classes if name not in {*cues["label"]}]:
            raise DataError(f"They have no trial of the class {absent[0]!r}.")
        used = {*cues.loc[cues["label"].isin(self.classes), "file"]}
        runs = runs.only([number in used for number in range(len(runs.numbers))])
        runs.conformed(self.channels, self.sfreq).found.classes = self.classes
        session = session_of(runs.found, self.window)
        return session, np.array(runs.sessions)[session.windows["file"]]

    def shuffles(self, y: np.ndarray, plan: Plan) -> np.ndarray:
        """Drawn by the labels, so that neither a person's name nor their place changes them."""
        own = zlib.crc32(np.unique(y, return_inverse=True)[1].astype(np.uint8).tobytes())
        if not self.n_shuffles:
            return y[None][:0]
        return shuffles_like(
            y, self.n_shuffles, within=plan.within, units=plan.trials, seed=[self.seed, own]
        )


@dataclass(frozen=True)
class PersonsWork:
    """The ``methods`` that one person has not been scored with yet, and whether the controls."""

    design: Design
    person: Any
    methods: Sequence[Method]
    with_controls: bool

    def __call__(self) -> dict[str, Piece]:
        """The pieces by name. Where the person cannot be used, ``CHECKED`` alone says why."""
        with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
            try:
                session, days = self.design.session(self.person)
            except (ThesisError, OSError) as error:
                return {CHECKED: self.design.group.without_paths(error)}
            return dict(self._pieces(session, days))

    def _pieces(self, session: Session, days: np.ndarray) -> Iterator[tuple[str, Piece]]:
        cut = lru_cache(2)(session.cut)
        plain = cut(None)
        plan = plan_folds(plain.y, plain.blocks, plain.runs)
        if plan.obstacle:
            yield CHECKED, plan.obstacle
            return
        tests = {WITHIN: plan.parts}
        if len(set(days)) > 1 and pd.crosstab(days, plain.y).all(axis=None):
            tests[SESSIONS] = np.unique(days, return_inverse=True)[1]
        _, first = np.unique(plan.trials, return_index=True)
        yield (
            CHECKED,
            {
                "trials": [int(np.sum(plain.y[first] == name)) for name in self.design.classes],
                "files": len(session.files),
                "sessions": len(set(days)),
                "sfreq": plain.sfreq,
                "folds": plan.description,
                "notes": session.notes,
                "warnings": session.warnings(plain, plan),
            },
        )
        shuffles, rows = self.design.shuffles(plain.y, plan), _Rows()
        for method in self.methods:
            own = shuffles if self.design.is_thorough or not method.slow else shuffles[:0]
            try:
                X = rows.of(method, [cut(method.band and tuple(method.band))])[0]
                scores = {
                    test: score_rows(method, X, plain.y, parts, trials=plan.trials, shuffles=own)
                    for test, parts in tests.items()
                }
                yield key_of(method), {test: self._kept(one, plan) for test, one in scores.items()}
            except Exception as error:  # one method that these trials defeat must not stop the rest
                yield key_of(method), failure(error)
        if self.with_controls:
            checks, _ = check_artefacts(session, plan, BAND, shuffles, n_jobs=1)
            yield (
                CONTROLS,
                {
                    one.part: self._kept(one.score, plan) | {"suspect": one.suspect}
                    for one in checks
                },
            )

    def _kept(self, score: Score, plan: Plan) -> dict[str, Any]:
        assert score.predictions is not None
        return as_kept(score.predictions, score.null, plan.within, self.design.classes)


@dataclass(frozen=True)
class CohortsWork:
    """The ``methods`` that have not been tested across these people yet."""

    design: Design
    people: Sequence[Any]
    methods: Sequence[Method]

    def __call__(self) -> dict[str, Piece]:
        """For each method, a list with each person's score under ``ACROSS``."""
        with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
            sessions = [self.design.session(person)[0] for person in self.people]
            plans = [
                plan_folds(*(one.windows[key] for key in ("label", "trial", "file")))
                for one in sessions
            ]
            cut = lru_cache(1)(lambda band: [session.cut(band) for session in sessions])
            pieces, rows = dict[str, Piece](), _Rows()
            for method in self.methods:
                try:
                    everyone = cut(method.band and tuple(method.band))
                    scores = self._scores(method, everyone, rows.of(method, everyone), plans)
                    pieces[key_of(method)] = {ACROSS: list(scores)}
                except Exception as error:  # as for one person
                    pieces[key_of(method)] = failure(error)
            return pieces

    def _scores(
        self, method: Method, everyone: list[Trials], rows: list[np.ndarray], plans: list[Plan]
    ) -> Iterator[dict[str, Any]]:
        n, design = len(everyone), self.design
        folds = np.arange(n) if design.is_thorough else np.arange(n) * 2 // n
        labels = [
            design.shuffles(one.y, plan) if design.is_thorough else one.y[None][:0]
            for one, plan in zip(everyone, plans, strict=True)
        ]
        if isinstance(method.classifier, TransferDecoder):  # it calibrates itself on each person
            for place, (trials, plan) in enumerate(zip(everyone, plans, strict=True)):
                others = [
                    one
                    for one, fold in zip(self.people, folds, strict=True)
                    if fold != folds[place]
                ]
                entry = learning_from(method, others, own_weight=0)
                score = score_rows(
                    entry,
                    trials.X,
                    trials.y,
                    plan.parts,
                    trials=plan.trials,
                    shuffles=labels[place],
                )
                assert score.predictions is not None
                yield as_kept(score.predictions, score.null, plan.within, design.classes)
            return
        who = np.repeat(np.arange(n), list(map(len, everyone)))
        units = np.concatenate([plan.trials for plan in plans])
        units = who * (units.max() + 1) + units
        y, within = (
            np.concatenate(part) for part in ([t.y for t in everyone], [p.within for p in plans])
        )
        score = score_rows(
            method, np.concatenate(rows), y, folds[who], trials=units, shuffles=np.hstack(labels)
        )
        for place in range(n):
            # The shuffles are scored on the whole cohort.
            yield as_kept(predictions_for(score, who == place), score.null, within, design.classes)


class _Rows:
    """The last method's features, which the next one often shares."""

    def __init__(self) -> None:
        self._made_with: Any = None
        self._rows: list[np.ndarray] = []

    def of(self, method: Method, everyone: list[Trials]) -> list[np.ndarray]:
        if self._made_with != (wanted := (id(method.features), method.band)):
            self._rows, self._made_with = [method.rows(one.X) for one in everyone], wanted
        return self._rows


def key_of(method: Method) -> str:
    """Its name among the pieces, which no user's name can confuse with another piece."""
    return f"method {method.name}"


def learning_from(method: Method, people: Sequence[Any], **settings: Any) -> Method:
    """The transfer decoder's entry with these people as its source."""
    settings = method.classifier.get_params() | {"subjects": list(people), **settings}
    return replace(method, classifier=type(method.classifier)(**settings))


def as_kept(
    found: Predictions, null: np.ndarray, strata: np.ndarray, classes: Sequence[str]
) -> dict[str, Any]:
    """A score as plain values.

    Its ``level`` is what luck gives: the shuffled score, or without shuffles that of the same
    decisions dealt out at random within each file.
    """
    score = score_of(found, null)
    truth, said = (one[:, None] == np.array(classes) for one in (found.truth, found.predicted))
    files = [strata[found.rows] == one for one in np.unique(strata[found.rows])]
    by_luck = sum(truth[own].sum(axis=0) @ said[own].mean(axis=0) for own in files) / len(truth)
    return {
        "score": [score.value, float(score.ci_low), float(score.ci_high), score.n_test],
        "null": score.null.tolist(),
        "level": score.shuffled if len(null) else 100 * float(by_luck),
        "metrics": further_metrics(found),
        "confusion": (truth.T.astype(int) @ said).tolist(),
    }
