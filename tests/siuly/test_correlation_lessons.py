"""The lessons of Siuly's chapters 5 to 8 reach their conclusions."""

import numpy as np
from lessons import work_through


def test_joined_trials_need_no_imagery_and_only_an_early_shuffle_shows_it():
    lab = work_through("03_cc_lr")
    joined = lab.tested["CC-LR on joined trials"]
    assert joined.shuffled > 70 and joined.p_value > 0.05
    assert abs(lab.too_late.shuffled - 50) < 5 and lab.too_late.p_value <= 0.05
    assert abs(lab.tested["CC-LR on single trials"].shuffled - 50) < 3
    assert lab.tested["rhythm power on single trials"].p_value == 0.01

    for labels, runs, seed in lab.cases.values():  # a shuffle need not be the library's to be right
        rng = np.random.default_rng(seed)
        drawn = [rng.choice(run, len(run), replace=False) for run in lab.given]
        library = lab.shuffled_labels(labels, 1, within=runs, seed=seed)
        np.testing.assert_equal(lab.rules(np.concatenate(drawn)), lab.rules(library))


def test_shuffled_labels_share_the_gain_of_more_statistics_but_not_a_real_one():
    gains = work_through("04_modified_cc_lr").gains
    leak, real = gains["Adding four statistics"], gains["Adding C3 and C4"]
    assert leak.shuffled > 15 and leak.p_value > 0.05
    assert abs(real.shuffled) < 3 and real.p_value <= 0.05


def test_the_best_score_of_a_search_flatters_and_a_held_out_one_does_not():
    best, held_out, _ = work_through("05_cc_lssvm").tested.values()
    assert best.shuffled > 55 and abs(held_out.shuffled - 50) < 3
    assert held_out.p_value <= 0.05


def test_six_people_show_a_large_difference_but_cannot_measure_one_point():
    effects = work_through("06_motor_area").effects
    assert effects["motor area", "forehead"].ci_low > 0
    small = effects["all channels", "motor area"]
    assert small.n == 6 and small.ci_high - small.ci_low > 4
