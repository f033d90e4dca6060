"""Each combination of Zahmeeth's (2009) workbench as a scikit-learn pipeline."""

from collections.abc import Sequence
from typing import Any

from sklearn.discriminant_analysis import (
    LinearDiscriminantAnalysis,
    QuadraticDiscriminantAnalysis,
)
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from thesis_lib.decoding.features import PickChannels
from thesis_lib.zahmeeth.band_power import Bandpass, BandPower
from thesis_lib.zahmeeth.class_distances import VARIANCE_FLOOR, DiagonalLinear, Mahalanobis
from thesis_lib.zahmeeth.neighbour_votes import CriticalDistance, KNearest
from thesis_lib.zahmeeth.time_courses import ChannelPCA, Downsample
from thesis_lib.zahmeeth.workbench_methods import Combination, Step

# The solver may never settle with a kernel that is not positive definite.
MAX_SVM_ITERATIONS = 1_000_000


def make_features(features: Step) -> Any:
    """The transformer from filtered trials to feature rows."""
    match features:
        case Step("bandpower", (n_points, width)):
            return BandPower(width, n_points)
        case Step("pca", (n_points, n_components)):
            return ChannelPCA(n_components, n_points)
        case Step("downsample", (n_points, rate)):
            return Downsample(rate, None, n_points)
        case Step("downsample_scaled", (n_points, rate, low, high)):
            return Downsample(rate, (low, high), n_points)
    raise ValueError(f"{features} is no kind of features.")


def make_classifier(classifier: Step, seed: int = 0) -> Any:
    """The classifier of feature rows. Discriminants and SVMs standardise them first."""
    model: Any
    match classifier:
        case Step("knn", (k, metric, rule)):
            return KNearest(k, metric, rule, seed)
        case Step("critical", (radius,)):
            return CriticalDistance(radius)
        case Step("linear", ()):
            model = LinearDiscriminantAnalysis()
        case Step("diaglinear", ()):
            model = DiagonalLinear()
        case Step("quadratic", (shrinkage,)):
            model = QuadraticDiscriminantAnalysis(solver="eigen", shrinkage=shrinkage, tol=0.0)
        case Step("diagquadratic", ()):
            model = GaussianNB(var_smoothing=VARIANCE_FLOOR)
        case Step("mahalanobis", (shrinkage,)):
            model = Mahalanobis(shrinkage)
        case _:
            model = SVC(C=1.0, max_iter=MAX_SVM_ITERATIONS, **svm_kernel(classifier))
    return make_pipeline(StandardScaler(), model)


def svm_kernel(classifier: Step) -> dict[str, Any]:
    """The kernels of section 4.3.2 in scikit-learn's terms."""
    match classifier:
        case Step("svm_linear", ()):
            return {"kernel": "linear"}
        case Step("svm_quadratic", ()):
            return {"kernel": "poly", "gamma": 1.0, "coef0": 1.0, "degree": 2}
        case Step("svm_polynomial", (order,)):
            return {"kernel": "poly", "gamma": 1.0, "coef0": 1.0, "degree": order}
        case Step("svm_rbf", (sigma,)):
            return {"kernel": "rbf", "gamma": 1 / (2 * sigma**2)}
        case Step("svm_mlp", ()):
            return {"kernel": "sigmoid", "gamma": 1.0, "coef0": -1.0}
    raise ValueError(f"{classifier} is no classifier.")


def channel_positions(ch_names: Sequence[str], wanted: Sequence[str]) -> list[int]:
    """Where the wanted channels are among ``ch_names``."""
    if absent := [name for name in wanted if name not in ch_names]:
        raise ValueError(f"There is no channel {absent[0]}. Choose from {' '.join(ch_names)}.")
    return [ch_names.index(name) for name in wanted]


def make_workbench(
    combination: Combination, ch_names: Sequence[str], sfreq: float, seed: int = 0
) -> Pipeline:
    """The pipeline that takes unfiltered trials with these channels, at this sampling rate."""
    picks = channel_positions(ch_names, combination.channels)
    return Pipeline(
        [
            ("channels", PickChannels(picks, list(ch_names))),
            ("filter", Bandpass(sfreq, *combination.band)),
            ("features", make_features(combination.features)),
            ("classifier", make_classifier(combination.classifier, seed)),
        ]
    )
