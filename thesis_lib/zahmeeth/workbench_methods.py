"""The names and settings of the methods in Zahmeeth's (2009) workbench, and grids of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import inf, prod
from typing import Any, NamedTuple

# The appendix's channel map: channel n is ELECTRODES[n - 1]. It calls T7, T8, P7, P8 T3 to T6.
_CAP = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2"
ELECTRODES = tuple(_CAP.split())
# In the order of section 5.4, which gives them their numbers in scripts.
METRICS = ("euclidean", "cityblock", "cosine", "correlation")
RULES = ("nearest", "random", "consensus")


class Setting(NamedTuple):
    """What a method's setting may be: a number in (above, most], or one of some words."""

    name: str
    whole: bool = True
    above: float = 0
    most: float = inf
    words: tuple[str, ...] = ()
    default: Any = None


_POINTS, _RATE = Setting("number of data points"), Setting("rate")
_SHRINKAGE = Setting("shrinkage", whole=False, most=1, default=0.1)
_SCALE = tuple(Setting(f"{end} end of the scale", False, above=-inf) for end in ("low", "high"))

FEATURES: dict[str, tuple[Setting, ...]] = {
    "bandpower": (_POINTS, Setting("band width")),
    "pca": (_POINTS, Setting("number of components")),
    "downsample": (_POINTS, _RATE),
    "downsample_scaled": (_POINTS, _RATE, *_SCALE),
}
CLASSIFIERS: dict[str, tuple[Setting, ...]] = {
    "linear": (),
    "diaglinear": (),
    "quadratic": (_SHRINKAGE,),
    "diagquadratic": (),
    "mahalanobis": (_SHRINKAGE,),
    "svm_linear": (),
    "svm_quadratic": (),
    # The solver keeps kernel values in single precision, which higher orders can overflow.
    "svm_polynomial": (Setting("order", most=6, default=3),),
    "svm_rbf": (Setting("sigma", whole=False, default=1),),
    "svm_mlp": (),
    "knn": (
        Setting("number of neighbours"),
        Setting("metric", most=len(METRICS), words=METRICS, default=METRICS[0]),
        Setting("rule", most=len(RULES), words=RULES, default=RULES[0]),
    ),
    "critical": (Setting("radius", whole=False, default=0.2),),
}


class Step(NamedTuple):
    """A kind of features or a classifier, with all its settings. Build one with :func:`method`."""

    name: str
    settings: tuple[Any, ...]

    def __str__(self) -> str:
        return self.name + (f"({','.join(map(str, self.settings))})" if self.settings else "")


Method = Step  # the name under which it was pickled


def method(name: str, *settings: Any) -> Step:
    """Such as ``method("knn", 4)``. Settings that are left out take their defaults."""
    known = FEATURES | CLASSIFIERS
    if name not in known:
        raise ValueError(f"There is no method {name!r}. Choose from {', '.join(known)}.")
    filled = (*settings, *(setting.default for setting in known[name][len(settings) :]))
    if len(filled) > len(known[name]) or None in filled:
        names = ", ".join(setting.name for setting in known[name]) or "no settings"
        raise ValueError(f"{name} takes {names}; got {settings}.")
    return Step(name, filled)


class Combination(NamedTuple):
    """One way to classify trials."""

    channels: tuple[str, ...]
    band: tuple[float, float]
    features: Step
    classifier: Step


@dataclass(frozen=True)
class Grid:
    """Every combination of these choices. The classifier changes fastest, the channels slowest."""

    channel_sets: Sequence[tuple[str, ...]]
    bands: Sequence[tuple[float, float]]
    features: Sequence[Step]
    classifiers: Sequence[Step]

    def __post_init__(self) -> None:
        if not len(self) or len({len(channels) for channels in self.channel_sets}) > 1:
            raise ValueError("A grid needs a choice of each kind, and channel sets of one size.")

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of channel sets, bands, features and classifiers."""
        return tuple(map(len, (self.channel_sets, self.bands, self.features, self.classifiers)))

    def __len__(self) -> int:
        return prod(self.shape)

    def __iter__(self) -> Iterator[Combination]:
        choices = product(self.channel_sets, self.bands, self.features, self.classifiers)
        return (Combination(*choice) for choice in choices)
