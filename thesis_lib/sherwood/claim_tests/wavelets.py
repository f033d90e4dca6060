"""The claim of section 6.1, on one person's sweep over wavelets."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pywt

from thesis_lib.data.manifest import SIMULATED
from thesis_lib.data.participants import Participant, shared
from thesis_lib.decoding.trials import Trials
from thesis_lib.evaluation.measured import Measured
from thesis_lib.evaluation.scores import Score
from thesis_lib.sherwood.claim_tests.people import own_rounds
from thesis_lib.sherwood.spatial import LAPLACIAN_CHANNELS, LargeLaplacian
from thesis_lib.sherwood.wavelet_sweep import most_informed, sweep, wavelet_kernels

_OF_TABLE_2 = ("rbio3.7", "haar", "rbio2.8", "bior5.5", "rbio2.2", "rbio3.3", "rbio3.1")
# No symlet is among them, since section 3.2.7 may count those as symmetric.
_ASYMMETRIC = ("db4", "db6", "coif2", "db2", "db8", "db3", "coif1")
_N_BEST = 5  # as in each half of Table 2


class Grid(NamedTuple):
    """What a sweep tries."""

    wavelets: Sequence[str]
    levels: Sequence[int]
    penalties: Sequence[float]


def symmetric_wavelets_lead(person: Participant) -> Measured:
    """The best symmetric settings' held-out balanced accuracy, less the best others'."""
    with_eyes = np.subtract(*_best_of_each(person, 0))
    return Measured.lead(*by_symmetry(person.without_eyes)).with_eyes(with_eyes)


def by_symmetry(person: Participant) -> tuple[Score, Score]:
    """The held-out balanced accuracy of the best symmetric settings, and of the best others."""
    symmetric, others = np.transpose([_best_of_each(person, shuffle) for shuffle in (0, 1)])
    return Score(symmetric[0], null=symmetric[1:]), Score(others[0], null=others[1:])


def grid_of(person: Participant) -> Grid:
    """Table 2's wavelets and as many others. A trial run and a simulation try fewer."""
    if person.size == "small":
        return Grid(("rbio3.7", "db4"), (3,), (1e9,))
    if person.dataset == SIMULATED:
        return Grid(_OF_TABLE_2[:2] + _ASYMMETRIC[:2], (3,), (1, 1e9))
    return Grid(_OF_TABLE_2 + _ASYMMETRIC, (1, 2, 3, 4, 6), (1, 1e9))


@shared
def swept(person: Participant, grid: Grid, shuffle: int) -> pd.DataFrame:
    """A row for each setting and task, with its scores in validation and on the last round."""
    trials = laplacian_rounds(person, shuffle)
    kernels = _kernels(person, tuple(grid.wavelets), tuple(grid.levels))
    return sweep(kernels, trials.y, trials.is_test, grid.penalties, person.seed)


def laplacian_rounds(person: Participant, shuffle: int = 0) -> Trials:
    """Their C3 and C4 after the large Laplacian. ``is_test`` marks the last round."""
    trials, rounds = own_rounds(person, LAPLACIAN_CHANNELS, shuffle)
    pair = LargeLaplacian(trials.ch_names).transform(trials.X)
    return replace(trials, X=pair, ch_names=["C3", "C4"], is_test=rounds == rounds.max())


@lru_cache(maxsize=1)  # they use no label, so a person's shuffles share them
def _kernels(
    person: Participant, wavelets: tuple[str, ...], levels: tuple[int, ...]
) -> dict[Any, np.ndarray]:
    trials = laplacian_rounds(person)
    return wavelet_kernels(trials, trials.is_test, wavelets, levels)


def _best_of_each(person: Participant, shuffle: int) -> tuple[float, float]:
    detectors = swept(person, grid := grid_of(person), shuffle)
    is_his = detectors["wavelet"].isin(list(filter(_is_symmetric, grid.wavelets)))
    return most_informed(detectors[is_his], _N_BEST), most_informed(detectors[~is_his], _N_BEST)


def _is_symmetric(wavelet: str) -> bool:
    """Whether its smoothing filter reads the same backwards. The "sym" family only comes near."""
    weights = np.trim_zeros(pywt.Wavelet(wavelet).dec_lo)
    return np.allclose(weights, weights[::-1])
