"""The workbench's classifiers on many channel sets and labellings at once.

They predict what :func:`make_classifier`'s estimators do, and share the scaling, distances and
kernels between settings and labellings.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from thesis_lib.decoding.gram_svm import fit_gram_svms
from thesis_lib.zahmeeth.class_distances import VARIANCE_FLOOR
from thesis_lib.zahmeeth.neighbour_votes import distances, knn_weights, ranks_of, sphere_weights
from thesis_lib.zahmeeth.workbench import MAX_SVM_ITERATIONS, make_classifier, svm_kernel
from thesis_lib.zahmeeth.workbench_methods import Step

NO_CLASS = -1
_NO_VARIANCE = 1e-8  # scikit-learn's LDA drops directions below this


class Batch:
    """One split of the trials, for each of several channel sets and labellings.

    Parameters
    ----------
    train, test : ndarray, shape (n_sets, n_train, n_features) and (n_sets, n_test, n_features)
    codes : ndarray of int, shape (n_labelings, n_train)
        Class numbers from 0. Every labelling holds every class.
    """

    def __init__(self, train: np.ndarray, test: np.ndarray, codes: np.ndarray, seed: int) -> None:
        self._train, self._test, self._codes, self._seed = train, test, codes, seed
        self._n_classes = int(codes.max()) + 1
        # One row for each class of each labelling, marking its training rows.
        is_member = codes == np.arange(self._n_classes)[:, None, None]
        self._members = is_member.reshape(-1, codes.shape[1]).astype(float)
        self._counts = self._members.sum(axis=1, keepdims=True)
        self._ranks: dict[str, np.ndarray] = {}

    def predict(self, classifier: Step) -> np.ndarray:
        """Class numbers or ``NO_CLASS``, shape (n_sets, n_labelings, n_test)."""
        match classifier:
            case Step("knn", (k, metric, rule)):
                votes = self._count(knn_weights(self._ranks_by(metric), k, rule, self._seed))
                return self._winners(votes, at_least=k if rule == "consensus" else None)
            case Step("critical", (radius,)):
                return self._winners(self._count(sphere_weights(*self._on_unit_sphere, radius)))
            case Step("diaglinear" | "diagquadratic" as name, ()):
                return self._winners(self._gaussian_scores(pooled=name == "diaglinear"))
            case Step("linear", ()):
                return self._winners(np.stack([*self._linear_scores()], axis=2))
            case Step("quadratic" | "mahalanobis" as name, (shrinkage,)):
                scores = self._quadratic_scores(shrinkage, is_gaussian=name == "quadratic")
                return self._winners(np.stack([*scores], axis=1))
            case Step(name, _) if name.startswith("svm") and self._n_classes == 2:
                return self._svm(classifier)
        model = make_classifier(classifier, self._seed)
        pairs = zip(self._train, self._test, strict=True)
        return np.array([[model.fit(X, y).predict(new) for y in self._codes] for X, new in pairs])

    def _by_class(self, rows: np.ndarray) -> np.ndarray:
        return rows.reshape(len(rows), self._n_classes, len(self._codes), -1)

    def _winners(self, scores: np.ndarray, at_least: int | None = None) -> np.ndarray:
        # A loop over the few classes is several times faster than argmax along a short axis.
        best, *others = self._by_class(scores).swapaxes(0, 1)
        winners = np.zeros(best.shape, dtype=np.int16)
        for code, score in enumerate(others, start=1):
            winners = np.maximum(winners, (score > best) * np.int16(code))
            best = np.maximum(best, score)
        return winners if at_least is None else np.where(best >= at_least, winners, NO_CLASS)

    def _count(self, weights: np.ndarray) -> np.ndarray:
        return self._members @ weights.mT

    def _ranks_by(self, metric: str) -> np.ndarray:
        if metric not in self._ranks:
            self._ranks[metric] = ranks_of(_distances(self._test, self._train, metric))
        return self._ranks[metric]

    @cached_property
    def _on_unit_sphere(self) -> tuple[np.ndarray, np.ndarray]:
        distance = _distances(of_unit_length(self._test), of_unit_length(self._train), "euclidean")
        return distance, ranks_of(distance)

    @cached_property
    def _standardised(self) -> tuple[np.ndarray, np.ndarray]:
        mean = self._train.mean(axis=1, keepdims=True)
        spread = self._train.std(axis=1, keepdims=True)
        spread[spread <= self._train.shape[1] * np.finfo(float).eps * np.abs(mean)] = 1
        return (self._train - mean) / spread, (self._test - mean) / spread

    @cached_property
    def _moments(self) -> tuple[np.ndarray, np.ndarray]:
        train, shares = self._standardised[0], self._members / self._counts
        means = shares @ train
        return means, np.maximum(shares @ train**2 - means**2, 0)

    def _gaussian_scores(self, pooled: bool) -> np.ndarray:
        """Twice the log posterior of diagonal Gaussians, but for terms that all classes share."""
        test, (means, variances) = self._standardised[1], self._moments
        if pooled:
            scatter = self._by_class(variances * self._counts).sum(axis=1)
            freedom = max(self._codes.shape[1] - self._n_classes, 1)
            variances = np.tile(scatter / freedom, (1, self._n_classes, 1))
        precisions = 1 / (variances + VARIANCE_FLOOR)
        slopes = means * precisions
        scores = 2 * slopes @ test.mT - np.vecdot(slopes, means)[..., None]
        if not pooled:
            scores += np.log(precisions).sum(axis=-1, keepdims=True) - precisions @ test.mT**2
        return scores + 2 * np.log(self._counts)

    def _linear_scores(self) -> Iterator[np.ndarray]:
        """For each labelling, scikit-learn's LDA, which keeps to the directions with variance."""
        (train, test), all_means = self._standardised, self._by_class(self._moments[0])
        for codes, means in zip(self._codes, np.moveaxis(all_means, 2, 0), strict=True):
            residuals = train - means[:, codes]
            spread = residuals.std(axis=1, keepdims=True)
            spread[spread < _NO_VARIANCE] = 1
            variances, axes = _principal_axes(residuals / spread)
            whitener = (axes / spread).mT / np.sqrt(np.maximum(variances, _NO_VARIANCE))[:, None]
            centres = means @ whitener
            offsets = np.log(np.bincount(codes)) - np.vecdot(centres, centres) / 2
            yield centres @ (test @ whitener).mT + offsets[..., None]

    def _quadratic_scores(self, shrinkage: float, is_gaussian: bool) -> Iterator[np.ndarray]:
        """For each class of each labelling, minus the squared distance by its shrunk covariance."""
        (train, test), n_features = self._standardised, self._train.shape[-1]
        for is_member in self._members.astype(bool):
            rows = train[:, is_member]
            mean = rows.mean(axis=1, keepdims=True)
            variances, axes = _principal_axes(rows - mean)
            total = np.maximum(variances.sum(axis=1, keepdims=True), _NO_VARIANCE)
            floor = shrinkage * total / n_features
            shrunk, offsets = (1 - shrinkage) * variances + floor, test - mean
            along_axes = np.vecdot((offsets @ axes.mT) ** 2, (1 / floor - 1 / shrunk)[:, None])
            scores = along_axes - np.vecdot(offsets, offsets) / floor
            if is_gaussian:
                log_volume = np.log(shrunk / floor).sum(axis=1, keepdims=True)
                scores += 2 * np.log(is_member.sum()) - log_volume - n_features * np.log(floor)
            yield scores

    def _svm(self, classifier: Step) -> np.ndarray:
        train, test = self._standardised
        kernels, across = (_kernel(X, train, **svm_kernel(classifier)) for X in (train, test))
        weights, biases = fit_gram_svms(kernels, self._codes == 1, MAX_SVM_ITERATIONS)
        return (weights @ across.mT + biases[..., None] >= 0).astype(np.int16)


def _principal_axes(residuals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Variances and unit axes (zero where nothing varies), from the rows' small Gram matrix."""
    squares, vectors = np.linalg.eigh(residuals @ residuals.mT)
    varies = squares > _NO_VARIANCE * residuals.shape[1]
    lengths = np.sqrt(np.where(varies, squares, np.inf))
    return varies * squares / residuals.shape[1], vectors.mT @ residuals / lengths[..., None]


def _distances(test: np.ndarray, train: np.ndarray, metric: str) -> np.ndarray:
    return np.array([distances(*pair, metric) for pair in zip(test, train, strict=True)])


def of_unit_length(rows: np.ndarray) -> np.ndarray:
    """Scaled along the last axis. A row of zeros stays as it is."""
    lengths = np.sqrt(np.vecdot(rows, rows))[..., None]
    return rows / np.where(lengths > 0, lengths, 1)


def _kernel(
    X: np.ndarray, Z: np.ndarray, kernel: str, gamma: float = 1, coef0: float = 0, degree: int = 1
) -> np.ndarray:
    if kernel == "rbf":
        return np.exp(-gamma * _distances(X, Z, "sqeuclidean"))
    products = gamma * (X @ Z.mT) + coef0
    if kernel == "sigmoid":
        return np.tanh(products)
    return np.prod([products] * degree, axis=0)  # pow() is slow on negative numbers
