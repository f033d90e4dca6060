"""The steps of the thesis's studies, which chapters 07 and 08 put together."""

from thesis_lib.sherwood.four_tasks import people_of, pooled_folds
from thesis_lib.sherwood.wavelet_sweep import (
    KINDS,
    best_of,
    judge,
    ranked,
    sweep,
    sweep_folds,
    wavelet_kernels,
)
from thesis_lib.sherwood.wrapper_searches import (
    counted,
    decisions_of,
    detect,
    measures,
    shortlists,
    subsets_of,
)

__all__ = [
    "KINDS",
    "best_of",
    "counted",
    "decisions_of",
    "detect",
    "judge",
    "measures",
    "people_of",
    "pooled_folds",
    "ranked",
    "shortlists",
    "subsets_of",
    "sweep",
    "sweep_folds",
    "wavelet_kernels",
]
