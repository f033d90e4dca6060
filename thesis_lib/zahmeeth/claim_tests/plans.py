"""What a search tries. It follows from the thesis, and no score of ours had a say in it."""

from collections.abc import Sequence
from dataclasses import dataclass

from thesis_lib.errors import DataError
from thesis_lib.zahmeeth.workbench_methods import ELECTRODES, Combination, Grid, Step, method

Sets = tuple[tuple[str, ...], ...]


def _numbered(sets: str) -> Sets:
    return tuple(tuple(ELECTRODES[int(n) - 1] for n in one.split()) for one in sets.split(","))


# Every set of electrodes in Tables 6.7 to 6.10, and in Tables 6.3 to 6.6, by the thesis's numbers.
PRINTED_FOR_MOVEMENT = _numbered("""
    1 2 8, 1 2 13, 1 4 5, 1 5 7, 1 8 11, 1 8 16, 1 11 16, 2 11 16, 3 4 5, 3 5 7, 3 5 15, 3 5 19,
    3 7 10, 3 7 15, 4 5 15, 5 7 13, 5 7 14, 5 7 16, 7 10 19, 7 13 19, 8 10 16, 8 11 12, 8 13 16,
    13 16 18, 2 3 11 12, 2 3 12 17, 2 8 12 13, 2 9 11 12, 2 12 13 17, 2 13 17 18, 3 9 11 12,
    3 9 12 13, 3 11 13 17, 8 9 11 17, 8 9 12 17, 8 11 12 13, 9 11 12 17, 11 12 13 17
""")
PRINTED_FOR_HITS = _numbered("""
    1 2 11, 1 2 13, 1 3 13, 1 5 6, 1 5 19, 1 11 13, 1 13 19, 2 6 10, 2 10 13, 2 11 12, 2 13 18,
    3 5 19, 3 10 13, 3 13 18, 5 6 13, 5 13 18, 5 18 19, 6 13 18, 9 10 13, 10 13 16, 11 12 13,
    11 13 18, 11 18 19, 13 18 19, 1 2 10 11, 1 2 10 13, 1 2 10 15, 1 2 11 15, 1 2 15 19,
    1 2 18 19, 1 10 11 15, 2 10 11 12, 2 10 11 13, 2 10 11 15, 2 10 13 15, 2 11 13 19, 11 13 15 18
""")
# Those were chosen for three people, and few of them lie over both hand areas.
OVER_THE_HANDS: Sets = tuple(
    ("C3", "C4", third) for third in dict.fromkeys(("Cz", *ELECTRODES)) if third not in ("C3", "C4")
)
SETS = OVER_THE_HANDS + PRINTED_FOR_MOVEMENT

# The six classifiers of the tables, each with the settings that they show.
KINDS = {
    "diaglinear": [method("diaglinear")],
    "diagquadratic": [method("diagquadratic")],
    "svm_linear": [method("svm_linear")],
    "svm_polynomial": [method("svm_polynomial", 3)],
    "critical": [method("critical", radius) for radius in (0.15, 0.2, 0.25, 0.35)],
    "knn": [method("knn", k) for k in range(1, 11)],
}
FEATURES = ("bandpower", "pca", "downsample", "downsample_scaled")
_DOWNSAMPLED_RATE = 64  # samples a second, as in the example of section 4.1.1
_N_COMPONENTS = 5


@dataclass(frozen=True)
class Plan:
    """Every combination of these choices with the classifiers of ``KINDS``.

    The filters pass 1 Hz to each of ``highs``, and the bands of power are ``widths`` hertz wide.
    The SVMs are slow, and get the first of each only. A trial lasts ``seconds``.
    """

    sets: Sets = SETS
    highs: tuple[int, ...] = (30,)
    widths: tuple[int, ...] = (4, 6)
    features: tuple[str, ...] = FEATURES[:1]
    seconds: int = 4

    def grids(self, cap: Sequence[str], sfreq: float) -> list[Grid]:
        """For the sets of electrodes that the ``cap`` holds."""
        if not (sets := [one for one in self.sets if {*one} <= {*cap}]):
            raise DataError("It takes C3, C4 and another electrode of the 10-20 system, by name.")
        by_size = [[one for one in sets if len(one) == n] for n in sorted({*map(len, sets)})]
        bands = [(1, high) for high in self.highs]
        first = [self._step(name, self.widths[0], sfreq) for name in self.features]
        others = [self._step("bandpower", width, sfreq) for width in self.widths[1:]]
        every = [one for settings in KINDS.values() for one in settings]
        quick = [one for one in every if not one.name.startswith("svm")]
        parts = [(bands[:1], first, every), (bands[:1], others, quick)]
        parts.append((bands[1:], first + others, quick))
        return [Grid(some, *part) for part in parts if all(part) for some in by_size]

    def _step(self, name: str, width: int, sfreq: float) -> Step:
        rate = max(1, int(sfreq // _DOWNSAMPLED_RATE))
        settings = {
            "bandpower": [width * self.seconds],
            "pca": [_N_COMPONENTS],
            "downsample": [rate],
            "downsample_scaled": [rate, -1, 1],
        }
        return method(name, round(self.seconds * sfreq), *settings[name])


def combinations_of(grids: Sequence[Grid]) -> list[Combination]:
    """In the order of a search's rows."""
    return [combination for grid in grids for combination in grid]
