"""The claims about the decoders and the arm (Lindig-León 2017, chapters 6 to 8, appendix D)."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, Literal, Self

import numpy as np

from thesis_lib.data import physionet
from thesis_lib.data.manifest import SIMULATED
from thesis_lib.data.participants import Participant, shared
from thesis_lib.decoding.covariance import TrialCovariances
from thesis_lib.decoding.csp import CSP
from thesis_lib.decoding.discriminant import Discriminant
from thesis_lib.decoding.epoching import cut_trials
from thesis_lib.decoding.filters import band_pass
from thesis_lib.decoding.trials import Trials, check_classes
from thesis_lib.errors import DataError
from thesis_lib.evaluation.measured import Measured
from thesis_lib.evaluation.protocols import cross_validate, run_protocol
from thesis_lib.evaluation.scores import Predictions, Score, accuracy
from thesis_lib.evaluation.shuffles import as_seed
from thesis_lib.evaluation.splits import by_group
from thesis_lib.lindig_leon import combined
from thesis_lib.lindig_leon.arm import REST, SWITCH, Arm, next_command
from thesis_lib.lindig_leon.claim_tests.loading import BOTH, movements_of, rests_apart, runs_of
from thesis_lib.lindig_leon.mdrm import MDRM
from thesis_lib.lindig_leon.multilabel import (
    HierarchicalMultilabel,
    OneStepHierarchicalMultilabel,
    OneStepMultilabel,
    class_names,
    limb_matrix,
)
from thesis_lib.lindig_leon.nested_svm import NestedSVM
from thesis_lib.lindig_leon.schemes import OneVersusAll, OneVersusOne, predict_together

POSE = {"x": 2, "y": 2, "z": -1, "roll": 1, "grip": 2}  # it takes all three modes
_BAND = (8, 30)
_AS_GOOD = 5  # points
_WEAK_FEET = 0.5
_PATIENCE = 200  # commands
_SCHEMES = {
    "OVO": OneVersusOne(),
    "OVA": OneVersusAll(),
    "OsM": OneStepMultilabel(),
    "HM left": HierarchicalMultilabel(first="left"),
    "HM right": HierarchicalMultilabel(first="right"),
    "OsHM": OneStepHierarchicalMultilabel(),
}
_OSM = OneStepMultilabel(covariances="precomputed")
_LDA = {"LDA": Discriminant()}
_FAMILIES: dict[str, tuple[Any, dict[str, Any]]] = {
    "CSP": (CSP(), _LDA),
    "MDRM": ("passthrough", {"MD": MDRM()}),
    "CSP+MDRM": (CSP(output="covariances"), {"MD": MDRM()}),
}

Scores = dict[tuple[str, str], Score]  # by scheme, and by features or classifier


@dataclass(frozen=True)
class _Session:
    """Each trial's analytic covariance, whose real part is the plain one, and its limbs."""

    C: np.ndarray
    Y: np.ndarray
    runs: np.ndarray
    rounds: np.ndarray

    def only(self, rows: np.ndarray) -> Self:
        return type(self)(self.C[rows], self.Y[rows], self.runs[rows], self.rounds[rows])

    def of_hands(self) -> Self:
        without_feet = self.only(self.Y[:, 1:-1].sum(axis=1) == 0)
        return replace(without_feet, Y=without_feet.Y[:, [0, -1]])


def osm_decodes(person: Participant) -> Measured:
    """OsM on held-out runs, less its score with labels shuffled within runs."""

    def gain(own: _Session) -> Measured:
        folds = by_group(own.rounds)
        score = cross_validate(_OSM, own.C.real, own.Y, folds, within=own.runs, **person.control)
        return Measured.decodes(score)

    found = gain(session := _session(person))
    if rests_apart(person):
        return found
    return found.beside("without rest", gain(session.only(session.Y.sum(axis=1) > 0)).value)


def osm_as_good(person: Participant) -> Measured:
    """OsM less one-versus-one, with a margin."""
    scores = _with_lda(person, _session(person), ["OsM", "OVO"])
    return Measured.lead(_of(scores, "OsM"), _of(scores, "OVO"), margin=_AS_GOOD)


def osm_beats_ovo(person: Participant) -> Measured:
    """OsM less one-versus-one, on the combinations with the feet too."""
    scores = scores_with_feet(person, 2)
    return Measured.lead(_of(scores, "OsM"), _of(scores, "OVO"))


def osm_beats_ova(person: Participant) -> Measured:
    """OsM less one-versus-all, on the combinations with the feet too."""
    scores = scores_with_feet(person, 2)
    return Measured.lead(_of(scores, "OsM"), _of(scores, "OVA"))


def oshm_beats_hm(person: Participant) -> Measured:
    """OsHM less the mean of HM's two orders."""
    scores = scores_with_feet(person, 2)
    return Measured.lead(_of(scores, "OsHM"), _of(scores, "HM left", "HM right"))


def csp_improves_mdrm(person: Participant) -> Measured:
    """The nearest mean after spatial filters, less that without them."""
    return Measured.lead(_by_scheme(person, "CSP+MDRM"), _by_scheme(person, "MDRM"))


def lda_beats_mdrm(person: Participant) -> Measured:
    """Spatial filters with LDA, less the nearest mean."""
    return Measured.lead(_by_scheme(person, "CSP"), _by_scheme(person, "MDRM"))


def lda_beats_svms(person: Participant) -> Measured:
    """LDA less the three SVMs on the same features, over the five schemes of four classes."""
    if person.dataset == SIMULATED:
        raise DataError("This costly search is made on recordings only.")
    grid = ((0.01, 1), (2,), 2) if person.size == "small" else ()
    svms = {kernel: NestedSVM(kernel, *grid) for kernel in ("linear", "poly", "rbf")}
    session, schemes = _session(person).of_hands(), [name for name in _SCHEMES if name != "OsHM"]
    scores = _held_out(person, session, session.C.real, schemes, CSP(), _LDA | svms, 1)
    return Measured.lead(_of(scores, "LDA"), _of(scores, *svms))


def decodes_live(person: Participant) -> Measured:
    """The replay less its score with labels shuffled within runs."""
    return Measured.decodes(_replay(person))


def steers_arm(person: Participant) -> Measured:
    """The share of attempts that reach the pose, less that with shuffled decisions."""
    check_classes([SWITCH], [*movements_of(person)])
    replayed = _replay(person).predictions
    assert replayed is not None
    true, by_luck = (100 * np.isfinite(one).mean() for one in attempts(person, replayed, POSE))
    return Measured(true - by_luck).beside("arrive", true)


@shared
def scores_with_feet(person: Participant, n_pairs: int) -> Scores:
    """Every scheme with LDA on "CSP" and "ACSP", held out. A simulated person's feet are weak."""
    check_classes(["left+feet"], [*movements_of(person)])
    session = _session(person, "weak feet") if person.dataset == SIMULATED else _session(person)
    return _with_lda(person, session, _SCHEMES, n_pairs)


def attempts(person: Participant, replayed: Predictions, pose: dict[str, Any]) -> np.ndarray:
    """The commands that each attempt at a pose takes, and NaN where it fails.

    The first row has the decoder's decisions. In the second they are shuffled for each attempt.
    """
    goal, turns = Arm(**pose), range(1, 11 if person.size == "small" else 41)
    decode, classes = decoder_of(person, replayed), set(class_names(replayed.truth))
    true = [commands_to_reach(goal, decode, classes) for _ in turns]
    shuffled = (decoder_of(person, replayed, turn) for turn in turns)
    return np.array([true, [commands_to_reach(goal, one, classes) for one in shuffled]])


def decoder_of(person: Participant, replayed: Predictions, shuffle: int = 0) -> Callable[..., str]:
    """Answers an imagery as a random replayed trial of that class was answered.

    Each ``shuffle`` from 1 deals the answers to the trials anew.
    """
    rng = np.random.default_rng(as_seed([*person.control["seed"], shuffle]))
    imagined_as, decoded_as = class_names(replayed.truth), class_names(replayed.predicted)
    decoded_as = rng.permutation(decoded_as) if shuffle else decoded_as
    answers = {name: decoded_as[imagined_as == name].tolist() for name in set(imagined_as)}
    return lambda imagined: answers[imagined][rng.integers(len(answers[imagined]))]


def commands_to_reach(goal: Arm, decode: Callable[..., str], classes: Collection[str]) -> float:
    """For a user who sees the arm and corrects it; NaN if that takes over 200 commands."""
    arm = Arm()
    for n_commands in range(_PATIENCE + 1):
        imagined = next_command(arm, goal)
        if imagined == REST:
            return n_commands
        if imagined not in classes:  # the person has no imagery that could undo the error
            break
        arm = arm.after(decode(imagined))
    return np.nan


@shared
def _by_scheme(person: Participant, family: str) -> list[Score]:
    """The schemes for which the thesis prints all three families."""
    session = _session(person)
    schemes = [name for name in _SCHEMES if name != "OsHM" or "feet" in movements_of(person)]
    # Plain MDRM takes all classes at once, and one-versus-one then decides just as it does.
    used = ["OVO" if (name, family) == ("OVA", "MDRM") else name for name in schemes]
    features, classifiers = _FAMILIES[family]
    scores = _held_out(
        person, session, session.C.real, dict.fromkeys(used), features, classifiers, 1
    )
    return [score for name in used for score in _of(scores, name)]


@shared
def _replay(person: Participant) -> Score:
    session = _session(person, "live")
    rounds = session.rounds
    folds = [(np.flatnonzero(rounds < n), np.flatnonzero(rounds == n)) for n in np.unique(rounds)]
    return cross_validate(
        _OSM, session.C.real, session.Y, folds[1:], within=session.runs, **person.control
    )


def _with_lda(
    person: Participant, session: _Session, schemes: Collection[str], n_pairs: int = 2
) -> Scores:
    scores: Scores = {}
    for kind, C in (("CSP", session.C.real), ("ACSP", session.C)):
        scores |= _held_out(person, session, C, schemes, CSP(n_pairs), {kind: Discriminant()}, 2)
    return scores


def _held_out(
    person: Participant,
    session: _Session,
    C: np.ndarray,
    schemes: Collection[str],
    features: Any,
    classifiers: dict[str, Any],
    n_shuffles: int,
) -> Scores:
    """A comparison needs its shuffles only to show that a side decodes at all, so few will do."""
    predict = partial(predict_together, {name: _SCHEMES[name] for name in schemes}, features)

    def scores(Y: np.ndarray) -> Scores:
        found: dict[tuple[str, str], np.ndarray] = defaultdict(lambda: np.zeros_like(Y))
        for train, test in by_group(session.rounds):
            for key, rows in predict(classifiers, C[train], Y[train], C[test]).items():
                found[key][test] = rows
        return {k: Score(accuracy(Y, p), predictions=Predictions(Y, p)) for k, p in found.items()}

    seed = person.control["seed"]
    return run_protocol(scores, session.Y, within=session.runs, n_shuffles=n_shuffles, seed=seed)


def _of(scores: Scores, *names: str) -> list[Score]:
    return [score for key, score in scores.items() if set(key) & set(names)]


# A person's tests follow each other. Unlike `shared`, this does not keep everyone's covariances.
@lru_cache(maxsize=2)
def _session(person: Participant, form: Literal["", "live", "weak feet"] = "") -> _Session:
    """Trials filtered one by one, as in section 6.1, or as they arrive if "live"."""
    is_live = form == "live"
    check_classes([BOTH], [*movements_of(person)])
    classes = ("rest",) * (not rests_apart(person)) + movements_of(person)
    recordings = runs_of(person, **({"feet_strength": _WEAK_FEET} if form == "weak feet" else {}))
    if person.dataset == physionet.NAME:
        recordings = {
            n: raw for n, raw in recordings.items() if combined.partner_of(n) in recordings
        }
        if len(recordings) < 4:
            raise DataError("It takes two pairs of runs, of single hands and of both hands.")
    window, parts = (0.5, combined.imagery_seconds(person.dataset)), []
    for run, raw in combined.arranged(person.dataset, recordings, classes).items():
        filtered = partial(band_pass, band=_BAND, sfreq=raw.info["sfreq"], causal=is_live)
        if is_live:
            raw.apply_function(filtered, channel_wise=False, verbose="error")
        part = cut_trials(raw, classes=classes, window=window, run=run)
        parts.append(part if is_live else replace(part, X=filtered(part.X)))
    trials = Trials.concatenate(parts).select(classes)
    C = TrialCovariances(analytic=not is_live).transform(trials.X)
    rounds = combined.whole_runs(person.dataset, trials.runs)
    return _Session(C, limb_matrix(trials.y), trials.runs, rounds)
