"""The tests of Sherwood's claims, and the work that chapters 07 and 08 share with them.

``claims.yaml`` says what each test measures, and why. An argument ``shuffle`` numbers the
labelling: 0 for the true labels, and from 1 for labels shuffled within runs.
"""

from thesis_lib.sherwood.claim_tests.ensembles import (
    answered,
    ensemble_beats_family,
    ensemble_decodes,
    ensemble_is_even,
    ensemble_of,
    gaps,
    laplacian_features,
)
from thesis_lib.sherwood.claim_tests.people import pooled, pools
from thesis_lib.sherwood.claim_tests.searches import (
    Effort,
    effort_of,
    searched,
    split,
)
from thesis_lib.sherwood.claim_tests.wavelets import (
    Grid,
    by_symmetry,
    grid_of,
    laplacian_rounds,
    swept,
    symmetric_wavelets_lead,
)
from thesis_lib.sherwood.claim_tests.wrappers import (
    csp_lowers_imbalance,
    degeneracy_grows,
    degenerate_among,
    degenerate_share,
    q_across_people,
    q_detectors_decode,
    q_meets_more_valid,
    q_within_person,
    valid_shares,
)

__all__ = [
    "Effort",
    "Grid",
    "answered",
    "by_symmetry",
    "csp_lowers_imbalance",
    "degeneracy_grows",
    "degenerate_among",
    "degenerate_share",
    "effort_of",
    "ensemble_beats_family",
    "ensemble_decodes",
    "ensemble_is_even",
    "ensemble_of",
    "gaps",
    "grid_of",
    "laplacian_features",
    "laplacian_rounds",
    "pooled",
    "pools",
    "q_across_people",
    "q_detectors_decode",
    "q_meets_more_valid",
    "q_within_person",
    "searched",
    "split",
    "swept",
    "symmetric_wavelets_lead",
    "valid_shares",
]
