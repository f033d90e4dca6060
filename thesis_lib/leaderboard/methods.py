"""The one list of named pipelines, for the leaderboard and for ``thesis-lib evaluate``.

Each is a thesis's method in its held-out form. Settings are the thesis's or the estimator's
defaults; none was chosen by a score on the leaderboard.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC

from thesis_lib.data.channels import electrode_positions
from thesis_lib.data.scalp_regions import functional_clusters
from thesis_lib.data.trials import Trials
from thesis_lib.errors import DataError
from thesis_lib.evaluation.leaderboard import Method
from thesis_lib.evaluation.q_factor import q_scorer
from thesis_lib.features.band_power import BandPower
from thesis_lib.features.clustering import ClusterFeatures
from thesis_lib.features.correlation import CorrelationFeatures
from thesis_lib.features.families import eight_families, families_and_channels
from thesis_lib.features.sampling import SamplingFeatures
from thesis_lib.features.wavelets import WaveletFeatures
from thesis_lib.models.baselines import baselines, covariances
from thesis_lib.models.code_ensemble import CodeEnsemble
from thesis_lib.models.discriminant import Discriminant
from thesis_lib.models.floating import FloatingSelector
from thesis_lib.models.gd_bci import GDBCI
from thesis_lib.models.gdr_bci import GDRBCI
from thesis_lib.models.limb_names import ByLimbNames
from thesis_lib.models.logistic import KernelLogisticRegression, MaximumLikelihoodLogistic
from thesis_lib.models.mdrm import MDRM
from thesis_lib.models.multilabel import (
    HierarchicalMultilabel,
    OneStepHierarchicalMultilabel,
    OneStepMultilabel,
    limb_matrix,
)
from thesis_lib.models.neighbour_votes import CriticalDistance, KNearest
from thesis_lib.models.schemes import OneVersusOne
from thesis_lib.models.trimming import TrimmedCSP
from thesis_lib.models.tuned_lssvm import TunedLSSVM
from thesis_lib.spatial.covariance import FILTER_BANK, TrialCovariances
from thesis_lib.spatial.csp import CSP
from thesis_lib.spatial.csp_filter_bank import FilterBankCSP

BASELINE = "baseline"

_WIDE_BAND = (2.0, 45.0)  # for methods that split the spectrum themselves
_MOTOR = ("C3", "Cz", "C4")
_FEW_CHANNELS = 8


def named_methods(trials: Trials) -> list[Method]:
    """Every method, set up for the channels, rate, length and class names of ``trials``.

    One that cannot apply to them is listed too, with its ``obstacle``.
    """
    sources = {
        BASELINE: _baselines,
        "Siuly 2012": _siuly,
        "Sherwood 2011": _sherwood,
        "Lindig-León 2017": _lindig_leon,
        "Kalantar 2018": _kalantar,
        "Zahmeeth 2009": _zahmeeth,
    }
    return [replace(one, source=name) for name, make in sources.items() for one in make(trials)]


def _lack_of_channels(trials: Trials, n_needed: int) -> str:
    n_channels = len(trials.ch_names)
    return f"It needs {n_needed} channels, and has {n_channels}." if n_channels < n_needed else ""


def _is_cap(trials: Trials) -> bool:
    """Whether the channels are so many that dozens of eigendecompositions a fit are slow."""
    return len(trials.ch_names) > 16


def _baselines(trials: Trials) -> list[Method]:
    first, lack = FunctionTransformer(covariances), _lack_of_channels(trials, 2)
    pipelines: dict[str, Any] = baselines()
    if len(np.unique(trials.y)) > 2:  # pyRiemann's joint diagonalisation is too slow to shuffle
        filters, lda = pipelines["CSP + LDA"]
        pipelines["CSP + LDA"] = OneVersusOne(filters, lda, "precomputed")
    tangent_space, regression = pipelines["tangent space + LR"]
    return [
        Method("CSP + LDA", pipelines["CSP + LDA"], first, obstacle=lack),
        Method("MDM", pipelines["MDM"], first, obstacle=lack, slow=_is_cap(trials)),
        Method("tangent space + LR", regression, first, tangent_space, obstacle=lack),
    ]


def _siuly(trials: Trials) -> list[Method]:
    lssvm = TunedLSSVM(n_grid=6, refine=False)
    reference = trials.ch_names.index("Fp1") if "Fp1" in trials.ch_names else 0
    correlation, lack = CorrelationFeatures(reference), _lack_of_channels(trials, 2)
    return [
        Method("SRS-LS-SVM", lssvm, SamplingFeatures()),
        Method("CT-LS-SVM", lssvm, ClusterFeatures()),
        Method("CC-LR", MaximumLikelihoodLogistic(), correlation, obstacle=lack),
        Method("CC-KLR", KernelLogisticRegression(), correlation, obstacle=lack),
        Method("CC-LS-SVM", lssvm, correlation, obstacle=lack),
    ]


def _sherwood(trials: Trials) -> list[Method]:
    # Both searches fit thousands of SVMs for each channel, so they get the motor channels alone.
    names, lack = [name for name in _MOTOR if name in trials.ch_names], ""
    if len(names) < 2:
        names = trials.ch_names[:_FEW_CHANNELS]
        if names != trials.ch_names:
            lack = f"It needs two of C3, Cz and C4, or at most {_FEW_CHANNELS} channels."
    picks = {"indices": [trials.ch_names.index(name) for name in names], "axis": 1}
    union = eight_families(trials.sfreq)
    features = make_pipeline(FunctionTransformer(np.take, kw_args=picks), union)
    features.fit(trials.X[:1])  # only notes the shape, from which the columns get their names
    # These stay arrays, which are cloned far faster than lists of thousands of items.
    columns: Any = families_and_channels(union.get_feature_names_out())
    families, channels = columns
    blocks: Any = {name: np.flatnonzero(families == name) for name in dict.fromkeys(families)}

    svm = make_pipeline(StandardScaler(), SVC())
    wrapper = FloatingSelector(SVC(), 2, scoring=q_scorer(), cv=3, blocks=blocks)
    ensemble = CodeEnsemble(families, channels, n_folds=3)
    shared: dict[str, Any] = {"band": _WIDE_BAND, "obstacle": lack, "slow": True}
    return [
        Method("WDE + SVM", svm, WaveletFeatures(trials.sfreq, energy=True), band=_WIDE_BAND),
        Method("SVM ensemble", ensemble, features, **shared),
        Method(
            "Q-factor wrapper",
            make_pipeline(wrapper, SVC()),
            features,
            StandardScaler(),
            **shared,
        ),
    ]


def _lindig_leon(trials: Trials) -> list[Method]:
    classes, lack = np.unique(trials.y), _lack_of_channels(trials, 2)

    def in_pairs(filters: Any, classifier: Any) -> Any:
        if len(classes) == 2:
            return make_pipeline(filters, classifier)
        return OneVersusOne(filters, classifier, "precomputed")

    plain, analytic = TrialCovariances(), TrialCovariances(analytic=True)
    bank = TrialCovariances(bands=FILTER_BANK, sfreq=trials.sfreq)
    wide: dict[str, Any] = {"band": _WIDE_BAND, "obstacle": lack, "slow": _is_cap(trials)}
    lda, mdrm = Discriminant(), MDRM()
    variants = [
        Method("CSP + MDRM", in_pairs(CSP(output="covariances"), mdrm), plain, obstacle=lack),
        Method("ACSP + LDA", in_pairs(CSP(), lda), analytic, obstacle=lack),
        Method("FBCSP + LDA", in_pairs(FilterBankCSP(), lda), bank, **wide),
    ]
    if len(classes) == 2:  # every multilabel scheme then poses this one problem
        return [Method("OsM", in_pairs(CSP(), lda), plain, obstacle=lack), *variants]
    try:
        limb_matrix(np.char.lower(classes))
    except ValueError:
        lack = lack or "Its labels must name limbs: rest, or left, feet and right joined by +."
    schemes = {
        "OsM": OneStepMultilabel,
        "OsHM": OneStepHierarchicalMultilabel,
        "HM": HierarchicalMultilabel,
    }
    return [
        Method(name, ByLimbNames(scheme(covariances="precomputed")), plain, obstacle=lack)
        for name, scheme in schemes.items()
    ] + variants


def _kalantar(trials: Trials) -> list[Method]:
    n_classes = len(np.unique(trials.y))
    not_two = f"It decides between two classes, not {n_classes}." if n_classes != 2 else ""
    try:
        places, clusters = (
            electrode_positions(trials.ch_names),
            functional_clusters(trials.ch_names),
        )
        lack = _lack_of_channels(trials, 4)
    except DataError:
        places, clusters = None, np.empty(0, dtype=int)
        lack = "It needs electrode positions: give every channel its 10-05 name."
    has_clusters = np.sum(np.bincount(clusters) > 1) >= 2
    sparse = "" if has_clusters else "It needs two regions of the scalp with two channels each."
    seconds = trials.X.shape[-1] / trials.sfreq
    trimmed = TrimmedCSP(trials.sfreq, latest=min(1.0, seconds / 3), step=0.5)
    return [
        Method("GD-BCI", GDBCI(places), obstacle=not_two or lack),
        Method("GDR-BCI", GDRBCI(places, clusters), obstacle=not_two or lack or sparse),
        Method(
            "trimmed CSP",
            trimmed,
            obstacle=not_two or _lack_of_channels(trials, 2),
            slow=_is_cap(trials),
        ),
    ]


def _zahmeeth(trials: Trials) -> list[Method]:
    power = BandPower(width=max(1, round(5 * trials.X.shape[-1] / trials.sfreq)))  # 5 Hz
    return [
        Method("band power + kNN", KNearest(), power),
        Method("band power + critical distance", CriticalDistance(), power),
    ]
