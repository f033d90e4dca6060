"""The one list of named methods, for the leaderboard and for ``thesis-lib evaluate``.

Each is a thesis's method in its held-out form. Settings are the thesis's or the estimator's
defaults; none was chosen by a score on the leaderboard.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from joblib import hash as hashed
from sklearn.pipeline import make_pipeline

from thesis_lib import kalantar, lindig_leon, sherwood, siuly, zahmeeth
from thesis_lib.decoding.channels import electrode_positions
from thesis_lib.decoding.classifiers import TrialClassifier
from thesis_lib.decoding.covariance import TrialCovariances
from thesis_lib.decoding.csp import CSP
from thesis_lib.decoding.discriminant import Discriminant
from thesis_lib.decoding.inputs import Layout
from thesis_lib.decoding.trials import Trials
from thesis_lib.decoding.yardsticks import ShrunkCovariances, baselines
from thesis_lib.errors import DataError
from thesis_lib.evaluation.methods import Method, failure
from thesis_lib.lindig_leon.multilabel import ByLimbNames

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
    # Methods with equal features get the same object, by which a caller sees what it can share.
    shared: dict[str | None, Any] = {}
    return [
        replace(one, source=name, features=shared.setdefault(hashed(one.features), one.features))
        for name, make in sources.items()
        for one in make(trials)
    ]


def _entry(name: str, estimator: TrialClassifier, trials: Trials, **options: Any) -> Method:
    """The estimator in its steps, so that features are made once for all folds and shuffles."""
    layout = Layout(trials.X.shape[1], trials.X.shape[2], trials.sfreq, trials.ch_names)
    try:
        steps = estimator.steps(layout, len(np.unique(trials.y)))
    except ValueError as error:
        options["obstacle"] = options.get("obstacle") or failure(error)
        return Method(name, estimator, estimator=estimator, **options)
    return Method(name, **steps._asdict(), estimator=estimator, **options)


def _lack_of_channels(trials: Trials, n_needed: int) -> str:
    n_channels = len(trials.ch_names)
    return f"It needs {n_needed} channels, and has {n_channels}." if n_channels < n_needed else ""


def _is_cap(trials: Trials) -> bool:
    """Whether the channels are so many that dozens of eigendecompositions a fit are slow."""
    return len(trials.ch_names) > 16


def _baselines(trials: Trials) -> list[Method]:
    first, lack = ShrunkCovariances(), _lack_of_channels(trials, 2)
    pipelines: dict[str, Any] = baselines()
    if len(np.unique(trials.y)) > 2:  # pyRiemann's joint diagonalisation is too slow to shuffle
        filters, lda = pipelines["CSP + LDA"]
        pipelines["CSP + LDA"] = lindig_leon.OneVersusOne(filters, lda, "precomputed")
    tangent_space, regression = pipelines["tangent space + LR"]
    return [
        Method("CSP + LDA", pipelines["CSP + LDA"], first, obstacle=lack),
        Method("MDM", pipelines["MDM"], first, obstacle=lack, slow=_is_cap(trials)),
        Method("tangent space + LR", regression, first, tangent_space, obstacle=lack),
    ]


def _siuly(trials: Trials) -> list[Method]:
    lack = _lack_of_channels(trials, 2)
    return [
        _entry("SRS-LS-SVM", siuly.SRSLSSVM(), trials),
        _entry("CT-LS-SVM", siuly.CTLSSVM(), trials),
        _entry("CC-LR", siuly.CCLR(), trials, obstacle=lack),
        _entry("CC-KLR", siuly.CCKLR(), trials, obstacle=lack),
        _entry("CC-LS-SVM", siuly.CCLSSVM(), trials, obstacle=lack),
    ]


def _sherwood(trials: Trials) -> list[Method]:
    # Both searches fit thousands of SVMs for each channel, so they get the motor channels alone.
    names, lack = [name for name in _MOTOR if name in trials.ch_names], ""
    if len(names) < 2:
        names = trials.ch_names[:_FEW_CHANNELS]
        if names != trials.ch_names:
            lack = f"It needs two of C3, Cz and C4, or at most {_FEW_CHANNELS} channels."
    if trials.X.shape[-1] < round(trials.sfreq):
        lack = "Its spectra need trials of a second or more."
    sfreq, picks = trials.sfreq, [trials.ch_names.index(name) for name in names]
    search: dict[str, Any] = {"band": _WIDE_BAND, "obstacle": lack, "slow": True}
    return [
        _entry("WDE + SVM", sherwood.WaveletSVM(sfreq), trials, band=_WIDE_BAND),
        _entry("SVM ensemble", sherwood.SVMEnsemble(sfreq, picks), trials, **search),
        _entry("Q-factor wrapper", sherwood.QFactorWrapper(sfreq, picks), trials, **search),
    ]


def _lindig_leon(trials: Trials) -> list[Method]:
    classes, lack = np.unique(trials.y), _lack_of_channels(trials, 2)
    wide: dict[str, Any] = {"band": _WIDE_BAND, "obstacle": lack, "slow": _is_cap(trials)}
    variants = [
        _entry("CSP + MDRM", lindig_leon.CSPMDRM(), trials, obstacle=lack),
        _entry("ACSP + LDA", lindig_leon.ACSPLDA(), trials, obstacle=lack),
        _entry("FBCSP + LDA", lindig_leon.FBCSPLDA(trials.sfreq), trials, **wide),
    ]
    plain = TrialCovariances()
    if len(classes) == 2:  # every multilabel scheme then poses this one problem
        return [
            Method("OsM", make_pipeline(CSP(), Discriminant()), plain, obstacle=lack),
            *variants,
        ]
    try:
        lindig_leon.limb_matrix(np.char.lower(classes))
    except ValueError:
        lack = lack or "Its labels must name limbs: rest, or left, feet and right joined by +."
    schemes = {
        "OsM": lindig_leon.OneStepMultilabel,
        "OsHM": lindig_leon.OneStepHierarchicalMultilabel,
        "HM": lindig_leon.HierarchicalMultilabel,
    }
    return [
        Method(name, ByLimbNames(scheme(covariances="precomputed")), plain, obstacle=lack)
        for name, scheme in schemes.items()
    ] + variants


def _kalantar(trials: Trials) -> list[Method]:
    n_classes = len(np.unique(trials.y))
    not_two = f"It decides between two classes, not {n_classes}." if n_classes != 2 else ""
    try:
        places = electrode_positions(trials.ch_names)
        clusters = kalantar.functional_clusters(trials.ch_names)
        lack = _lack_of_channels(trials, 4)
    except DataError:
        places, clusters = None, np.empty(0, dtype=int)
        lack = "It needs electrode positions: give every channel its 10-05 name."
    has_clusters = np.sum(np.bincount(clusters) > 1) >= 2
    sparse = "" if has_clusters else "It needs two regions of the scalp with two channels each."
    seconds = trials.X.shape[-1] / trials.sfreq
    trimmed = kalantar.TrimmedCSP(trials.sfreq, latest=min(1.0, seconds / 3), step=0.5)
    too_few = _lack_of_channels(trials, 2)
    return [
        Method("GD-BCI", kalantar.GDBCI(places), obstacle=not_two or lack),
        Method("GDR-BCI", kalantar.GDRBCI(places, clusters), obstacle=not_two or lack or sparse),
        Method("trimmed CSP", trimmed, obstacle=not_two or too_few, slow=_is_cap(trials)),
    ]


def _zahmeeth(trials: Trials) -> list[Method]:
    critical = zahmeeth.BandPowerCriticalDistance(trials.sfreq)
    return [
        _entry("band power + kNN", zahmeeth.BandPowerKNN(trials.sfreq), trials),
        _entry("band power + critical distance", critical, trials),
    ]
