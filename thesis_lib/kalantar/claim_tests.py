"""The tests of Kalantar's (2018) claims. ``claims.yaml`` says what each measures, and why."""

from dataclasses import replace
from functools import lru_cache
from itertools import product
from statistics import fmean
from typing import Any, Literal

import numpy as np

from thesis_lib.data.manifest import SIMULATED
from thesis_lib.data.participants import Participant, shared
from thesis_lib.data.simulator import CHANNELS, LIMB_SITES
from thesis_lib.decoding.channels import electrode_positions
from thesis_lib.decoding.covariance import TrialCovariances
from thesis_lib.decoding.discriminant import Discriminant
from thesis_lib.decoding.inputs import axes_checked
from thesis_lib.decoding.trials import Trials
from thesis_lib.decoding.yardsticks import baselines, shrunk_covariances
from thesis_lib.errors import DataError
from thesis_lib.evaluation.measured import SCORES, Measured
from thesis_lib.evaluation.protocols import cross_validate, run_protocol
from thesis_lib.evaluation.scores import Score
from thesis_lib.evaluation.splits import Folds, after_share, by_group, single_split
from thesis_lib.kalantar.gd_bci import GDBCI
from thesis_lib.kalantar.gdr_bci import GDRBCI
from thesis_lib.kalantar.low_rank import sample_covariances
from thesis_lib.kalantar.progressive import ProgressiveFilter
from thesis_lib.kalantar.quoted import quoted_accuracies
from thesis_lib.kalantar.scalp_regions import functional_clusters
from thesis_lib.kalantar.search_on_test import Grid, SearchOnTest, fixed_rank
from thesis_lib.kalantar.selected_csp import conventional_csp
from thesis_lib.kalantar.smoothing import smooth_and_downsample
from thesis_lib.kalantar.trimming import TrimmedCSP

FEW = 2  # shuffles, where only a control rests on them
RANK_RULES = ("fixed rank", "PRD 2%")
_IVA, _IVA_TRIALS = "bci3_iva", 280
_CHAPTER_3 = {"band": (8, 30), "window": (0.5, 4)}
_CHAPTER_4 = {"band": (7, 30), "window": (0, 3.5)}
# Section 4.1.2: the first model's trials, a batch, and each decoder's filters and whether QDA.
_SCENARIO_2 = 90, 20, [(4, True)]
_SCENARIO_3 = 10, 10, [(2, False), (2, True), (4, False)]
_LONG_SESSION = 170  # trials; scenario 2 trains on 130 and then tests on 40


def gd_bci_decodes(person: Participant) -> Measured:
    """GD-BCI on the value-physical graph, less its score with shuffled labels."""
    _, grid = _grids(person)
    return _with_search(Measured.decodes(gd_bci(person, grid)), _searched(person, grid) - 50)


def correlations_help(person: Participant) -> Measured:
    """The value-physical graph less the physical one."""
    physical, with_values = _grids(person)
    found = Measured.lead(gd_bci(person, with_values), gd_bci(person, physical))
    return _with_search(found, _searched(person, with_values) - _searched(person, physical))


def beats_reference_48(person: Participant) -> Measured:
    """Its quoted scores count all 280 trials, so GD-BCI too is cross-validated."""
    quoted, trials = _quoted(person, 48), _trials(person, _CHAPTER_3)
    score = cross_validate(_graph_model(trials, _grids(person)[1]), trials.X, trials.y, 5)
    return _lead_over(quoted, score)


def beats_reference_53(person: Participant) -> Measured:
    """Its quoted scores count the competition's test trials."""
    return _lead_over(_quoted(person, 53), gd_bci(person, _grids(person)[1]))


@shared
def gdr_beats_csp(person: Participant) -> Measured:
    """CSP on two regions less CSP on the whole cap, over the settings of Tables 3.4 and 3.5."""
    _regions(person)
    pairs = [
        gdr_and_csp(person if setting == (4, False) else replace(person, shuffles=1), *setting, n)
        for setting in product((2, 4), (False, True))
        for n in _training_sizes(person, 60, 100, 200)
    ]
    return Measured.lead([gdr for gdr, _ in pairs], [csp for _, csp in pairs])


def gdr_finds_active_regions(person: Participant) -> Measured:
    """The share of kept clusters that lie over the limbs' areas, less a blind choice's share."""
    if strange := [name for name in person.two_classes if name not in LIMB_SITES]:
        raise DataError(f"No brain area is known for {strange[0]!r}. It takes {list(LIMB_SITES)}.")
    expected = functional_clusters([LIMB_SITES[name] for name in person.two_classes])
    blind = np.isin(_regions(person), expected).mean()
    if not blind:
        raise DataError("The cap has no region of two electrodes over the limbs' brain areas.")
    hits = [
        np.isin(kept_clusters(person, n), expected).mean()
        for n in _training_sizes(person, 60, 100, 200)
    ]
    return Measured(100 * float(np.mean(hits) - blind))


def retraining_helps(person: Participant) -> Measured:
    """The third model less the first, on the same later trials."""
    scores, trials = _session(person), _trials(person, _CHAPTER_4, fewest_runs=1)
    (n_first, batch, _), order = _scenario(trials), np.arange(len(trials))
    control, C = baselines()["tangent space + LR"], shrunk_covariances(trials.X)
    control[0].set_params(metric={"mean": "logeuclid", "map": "riemann"})  # quicker to find
    first, third = (
        cross_validate(control, C, trials.y, [(order[:n], order[n_first + 2 * batch :])]).value
        for n in (n_first, n_first + 2 * batch)
    )
    return Measured.lead(scores["third"], scores["first"]).beside("positive control", third - first)


def progressive_filter_helps(person: Participant) -> Measured:
    """The active filter less the first model, from the first trial at which they can differ."""
    scores = _session(person)
    at_once = Measured.lead(scores["latest"], scores["first"]).value
    return Measured.lead(scores["active"], scores["first"]).beside("at once", at_once)


def trimming_helps(person: Participant) -> Measured:
    """Two CSP filters and LDA on trimmed trials, less the same on whole trials."""
    trials, sizes = _trials(person, _CHAPTER_4), _training_sizes(person, 168, 196)
    C, early = _covariances(trials.X), _covariances(trials.X[..., trials.times < 0.5])
    few = replace(person, shuffles=FEW)
    whole = [_tested(few, conventional_csp(2), C, trials, n) for n in sizes]
    start = [_tested(few, conventional_csp(2), early, trials, n) for n in sizes]
    algorithm_3 = TrimmedCSP(trials.sfreq, criterion="training", ties="clearest")
    as_printed = [cross_validate(algorithm_3, trials.X, trials.y, _folds(trials, n)) for n in sizes]
    gain = fmean(a.value - b.value for a, b in zip(as_printed, whole, strict=True))
    found = Measured.lead([trimmed_csp(person, n) for n in sizes], whole)
    return found.beside("algorithm 3", gain).beside("start alone", Measured.decodes(start).value)


@shared
def gd_bci(person: Participant, grid: Grid) -> Score:
    """GD-BCI's held-out score, with the widths and the rank chosen on the training trials."""
    trials = _trials(person, _CHAPTER_3)
    return _tested(person, _graph_model(trials, grid), trials.X, trials, None)


@shared
def best_on_test(person: Participant, grid: Grid, rank_rule: str) -> tuple[Score, np.ndarray]:
    """The best test score of the grid, as we read the thesis, and the mean training and test rank.

    Each shuffle repeats the search.
    """
    trials = _trials(person, _CHAPTER_3)
    C, folds = sample_covariances(trials.X), _folds(trials, None)
    search = SearchOnTest(C, electrode_positions(trials.ch_names), folds, grid, rank_rule)
    found = run_protocol(search, _codes(trials), within=_strata(trials, folds), **person.control)
    return found["best"], np.mean(search.ranks, axis=0)


@shared
def gdr_and_csp(
    person: Participant, n_filters: int, quadratic: bool, n_training: int | None
) -> tuple[Score, Score]:
    """The same filters and discriminant on GDR's two regions, and on the whole cap."""
    trials, classifier = _trials(person, _CHAPTER_3), Discriminant(quadratic)
    gdr = GDRBCI(electrode_positions(trials.ch_names), n_filters=n_filters, classifier=classifier)
    csp, C = conventional_csp(n_filters, classifier), _covariances(trials.X)
    on_regions = _tested(person, gdr, trials.X, trials, n_training)
    return on_regions, _tested(person, csp, C, trials, n_training)


@shared
def kept_clusters(person: Participant, n_training: int | None) -> np.ndarray:
    """The two clusters that GDR keeps in each training part, shape (n_folds, 2)."""
    trials = _trials(person, _CHAPTER_3)
    gdr, folds = GDRBCI(electrode_positions(trials.ch_names)), _folds(trials, n_training)
    return np.array([gdr.fit(trials.X[train], trials.y[train]).clusters_ for train, _ in folds])


@shared
def trimmed_csp(person: Participant, n_training: int | None) -> Score:
    """The held-out score of trimming, with the start chosen in folds of the training trials."""
    trials = _trials(person, _CHAPTER_4)
    return _tested(person, TrimmedCSP(trials.sfreq), trials.X, trials, n_training)


@shared
def _session(person: Participant) -> dict[str, list[Score]]:
    """Each decoder's score in four roles, on the trials after the second batch."""
    trials = _trials(person, _CHAPTER_4, fewest_runs=1)
    (n_first, batch, decoders), C = _scenario(trials), _covariances(trials.X)
    later = n_first + 2 * batch

    def follow(y: np.ndarray) -> dict[tuple[str, Any], Score]:
        found = {}
        for n_filters, quadratic in decoders:
            decoder = conventional_csp(n_filters, Discriminant(quadratic))
            model = ProgressiveFilter(decoder, batch).fit(C[:n_first], y[:n_first])
            right = {"first": model.predict(C[later:]) == y[later:]}
            model.follow(C[n_first:later], y[n_first:later])
            right["third"] = model.progressive_.predict(C[later:]) == y[later:]
            right["active"] = model.follow(C[later:], y[later:]) == y[later:]
            right["latest"] = np.array(model.progressive_right_[2 * batch :])
            for role, is_right in right.items():
                found[role, (n_filters, quadratic)] = Score(100 * is_right.mean())
        return found

    part = np.digitize(np.arange(len(trials)), [n_first, later])
    control = replace(person, shuffles=FEW).control
    scores = run_protocol(follow, trials.y, within=3 * trials.runs + part, **control)
    return {role: [scores[role, decoder] for decoder in decoders] for role, _ in scores}


def _scenario(trials: Trials) -> tuple[int, int, list[tuple[int, bool]]]:
    """The thesis has one design for a long session and one for a short, so nothing is scaled."""
    n_first, batch, decoders = _SCENARIO_2 if len(trials) >= _LONG_SESSION else _SCENARIO_3
    if len(trials) < (needed := n_first + 3 * batch):
        raise DataError(f"It takes {needed} trials or more, and they have {len(trials)}.")
    if min(np.sum(trials.y[:n_first] == name) for name in set(trials.y)) < 2:
        raise DataError(f"It takes two trials of each class among the first {n_first}.")
    return n_first, batch, decoders


def _trials(person: Participant, cutting: dict[str, Any], fewest_runs: int = 2) -> Trials:
    channels = CHANNELS[1::2] if person.dataset == SIMULATED else None  # enough for the mechanism
    trials = person.trials(channels=channels, fewest_runs=fewest_runs, **cutting)
    if len(trials.ch_names) < 4:
        raise DataError(f"It takes four electrodes or more, and they have {len(trials.ch_names)}.")
    return _smoothed(trials)


@lru_cache(maxsize=1)
def _smoothed(trials: Trials) -> Trials:
    X, sfreq = smooth_and_downsample(trials.X, trials.sfreq)
    return replace(trials, X=X, sfreq=sfreq)


def _covariances(X: np.ndarray) -> np.ndarray:
    with axes_checked():  # half a second of IVa has fewer samples than channels
        return TrialCovariances().transform(X)


def _training_sizes(person: Participant, *of_the_thesis: int) -> tuple[int | None, ...]:
    return of_the_thesis if person.dataset == _IVA else (None,)


def _folds(trials: Trials, n_training: int | None) -> Folds:
    """The first so many of IVa's trials train. Otherwise its own split, or each run in turn."""
    if n_training:
        return single_split(after_share(trials.y, n_training / _IVA_TRIALS))
    return single_split(trials.is_test) if trials.is_test.any() else by_group(trials.runs)


def _strata(trials: Trials, folds: Folds) -> np.ndarray:
    """No shuffle moves a label to another run, or between training and test."""
    return 2 * trials.runs + np.isin(np.arange(len(trials)), folds[0][1])


def _tested(
    person: Participant, model: Any, X: np.ndarray, trials: Trials, n_training: int | None
) -> Score:
    folds, y = _folds(trials, n_training), _codes(trials)
    return cross_validate(model, X, y, folds, within=_strata(trials, folds), **person.control)


def _codes(trials: Trials) -> np.ndarray:
    """Classifiers check numbers faster than names."""
    return np.unique(trials.y, return_inverse=True)[1]


def _grids(person: Participant) -> tuple[Grid, Grid]:
    """Those of the physical and of the value-physical graph."""
    sigma_ds = (0.06,) if person.size == "small" else (0.02, 0.06)
    return (sigma_ds, (np.inf,)), (sigma_ds, (0.1, 0.5))


def _graph_model(trials: Trials, grid: Grid) -> GDBCI:
    places = electrode_positions(trials.ch_names)
    return GDBCI(places, *grid, rank=fixed_rank(len(places)), prd=2)


def _searched(person: Participant, grid: Grid) -> np.ndarray:
    """The mean over the two rules for the rank, with true and with shuffled labels."""
    scores = [best_on_test(replace(person, shuffles=FEW), grid, rule)[0] for rule in RANK_RULES]
    return np.mean([(one.value, one.null[:FEW].mean()) for one in scores], axis=0)


def _with_search(found: Measured, searched: np.ndarray) -> Measured:
    """The thesis reports no such search, so it is context and gives no caveat."""
    true, shuffled = searched
    return found.beside("chosen on test", true).beside("chosen on test, shuffled", shuffled)


@shared
def _regions(person: Participant) -> np.ndarray:
    """The clusters that compete."""
    clusters = functional_clusters(_trials(person, _CHAPTER_3).ch_names)
    names, sizes = np.unique(clusters, return_counts=True)
    if np.sum(sizes > 1) < 3:
        raise DataError("To choose two regions, it takes three with two electrodes or more each.")
    return names[sizes > 1]


def _quoted(person: Participant, reference: Literal[48, 53]) -> float:
    if person.dataset != _IVA:
        raise DataError(f"The thesis quotes the scores of its reference {reference} on IVa only.")
    return quoted_accuracies(reference)[person.subject]


def _lead_over(quoted: float, score: Score) -> Measured:
    return Measured(score.value - quoted, dict(zip(SCORES, (score.value, quoted), strict=True)))
