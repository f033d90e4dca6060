"""The tests of Siuly's claims. ``claims.yaml`` says what each measures, and why.

A chapter's held-out tables take their scores from here too, so that the work is done once.
"""

from thesis_lib.siuly.claim_tests.common import gaze_alone
from thesis_lib.siuly.claim_tests.correlograms import (
    all_channels_beat_motor_area,
    cc_lr_beats_csp,
    cc_lr_decodes,
    correlation_score,
    csp_score,
    joined_cc_lr_score,
    joined_measures_imagery,
    lssvm_beats_csp,
    lssvm_beats_kernel_logistic,
    lssvm_beats_logistic,
    motor_reference_is_better,
    six_statistics_beat_two,
)
from thesis_lib.siuly.claim_tests.stretches_and_samples import (
    ct_beats_srs_imagery,
    ct_beats_srs_mental_tasks,
    ct_epilepsy,
    ct_imagery,
    ct_less_work,
    ct_mental_tasks,
    scores_on_files,
    scores_on_trials,
    srs_beats_ct_epilepsy,
    srs_epilepsy,
    srs_mental_tasks,
    srs_ripley,
)

__all__ = [
    "all_channels_beat_motor_area",
    "cc_lr_beats_csp",
    "cc_lr_decodes",
    "correlation_score",
    "csp_score",
    "ct_beats_srs_imagery",
    "ct_beats_srs_mental_tasks",
    "ct_epilepsy",
    "ct_imagery",
    "ct_less_work",
    "ct_mental_tasks",
    "gaze_alone",
    "joined_cc_lr_score",
    "joined_measures_imagery",
    "lssvm_beats_csp",
    "lssvm_beats_kernel_logistic",
    "lssvm_beats_logistic",
    "motor_reference_is_better",
    "scores_on_files",
    "scores_on_trials",
    "six_statistics_beat_two",
    "srs_beats_ct_epilepsy",
    "srs_epilepsy",
    "srs_mental_tasks",
    "srs_ripley",
]
