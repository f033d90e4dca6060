"""The floating search."""

from mlxtend.feature_selection import SequentialFeatureSelector
from sklearn.datasets import make_classification
from sklearn.svm import SVC

from benchmarks.measuring import Race
from thesis_lib import FloatingSelector


def floating(scale: int) -> Race:
    """Ten of forty features, by five-fold accuracy."""
    X, y = make_classification(200 * scale, 40, n_informative=10, random_state=0)

    def ours() -> tuple[int, ...]:
        return FloatingSelector(SVC(), n_features=10).fit(X, y).subset_

    def peer() -> tuple[int, ...]:
        return SequentialFeatureSelector(SVC(), 10, floating=True).fit(X, y).k_feature_idx_

    def agree(ours: tuple[int, ...], theirs: tuple[int, ...]) -> None:
        assert sorted(ours) == sorted(theirs), f"the subsets differ: {ours}, {theirs}"

    return Race(
        f"`FloatingSelector`, 10 of 40 features, {len(X)} rows", "mlxtend", ours, peer, agree
    )
