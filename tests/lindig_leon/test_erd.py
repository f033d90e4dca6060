"""ERD/ERS% and the statistics of Lindig-León's chapter 2, on signals with known answers."""

import numpy as np
import pytest
from scipy.stats import pearsonr

from thesis_lib.lindig_leon import erd, printed_tests

TIMES = np.arange(-2, 10, erd.STEP_SECONDS)


def test_half_the_amplitude_is_minus_75_percent_and_other_trials_are_masked():
    seconds = np.arange(20 * 160) / 160
    rhythm = np.sin(2 * np.pi * 8 * seconds) * np.where(seconds // 4 % 2, 0.5, 1)
    onsets, is_imagery = np.array([4.0, 8.0, 12.0]), np.array([True, False, True])
    signal = np.array([rhythm, 0 * rhythm])
    percent = erd.erd_percent(*erd.power_around_cues(signal, 160, onsets, is_imagery, 4, TIMES))
    during, after = (TIMES >= 0) & (TIMES < 4), (TIMES >= 4) & (TIMES < 8)
    imagery = np.select([during, after | (TIMES < 0)], [-75, 0], np.nan)
    rest = np.where(during, 0, np.nan)
    np.testing.assert_allclose(percent[:, 0], [imagery, rest, imagery], atol=1e-6)
    assert not percent[:, 1, during].any()
    np.testing.assert_allclose(erd.smoothed(percent[1, 0] + 5), rest + 5, atol=1e-6)
    np.testing.assert_allclose(erd.known_mean(percent[:2, 0])[during], -37.5)
    with pytest.raises(ValueError, match="no baseline"):
        erd.power_around_cues(signal, 160, onsets, np.zeros(3, bool), 4, TIMES)


def test_spectra_peak_at_the_rhythm():
    hertz, density = erd.two_hertz_spectra(np.sin(2 * np.pi * 12 * np.arange(160) / 160), 160)
    assert hertz.tolist() == list(range(8, 25, 2)) and hertz[density.argmax()] == 12


def test_r_squared_is_the_squared_correlation_with_the_class():
    y = np.arange(30) < 9
    values = np.random.default_rng(0).standard_normal(30) + y
    assert erd.r_squared(values[y], values[~y]) == pytest.approx(pearsonr(values, y)[0] ** 2)


def test_sum_of_parts_does_not_see_the_combination():
    y = np.array(["rest", "left", "right", "left+right"])
    maps = np.array([[10, 10], [9, 4], [5, 8], [0, 0]])
    assert erd.sum_of_parts(maps, y, "left+right").tolist() == [-6, -8]
    assert erd.change_from_rest(maps, y, "left+right").tolist() == [-10, -10]


def test_a_course_squares_before_it_averages():
    amplitude = np.array([[2.0, 2, 1, 4], [1, 1, 1, 1]])
    X, is_baseline = np.array([amplitude, -amplitude]), np.arange(4) < 2
    assert np.allclose(erd.erd_course(X, is_baseline), [[0, 0, -75, 300], [0, 0, 0, 0]])
    with pytest.raises(ValueError, match="marks a baseline"):
        erd.erd_course(X, np.zeros(4, dtype=bool))


def test_laterality_by_hand_and_blind_to_an_electrode_that_always_falls_more():
    left, right = np.array([[-10, -40], [-5, -30]]), np.array([[-30, -20], [-5, -30]])
    assert erd.laterality(left, right).tolist() == [20, 0]


@pytest.mark.parametrize("limbs_differ", [False, True])
def test_thinned_sums_beat_one_part_only_where_the_limbs_have_maps_of_their_own(limbs_differ):
    rng = np.random.default_rng(0)
    y = np.repeat(["rest", "left", "right"], 8)
    whole, thinned = [], []
    for _ in range(300):
        left, other = rng.standard_normal((2, 21))
        right = other if limbs_differ else left
        maps = np.repeat([0 * left, left, right], 8, axis=0) + 3 * rng.standard_normal((24, 21))
        alone = [erd.change_from_rest(maps, y, limb) for limb in ("left", "right")]
        sums = erd.sum_of_parts(maps, y, "left+right"), *erd.thinned_sums(maps, y, "left+right")
        r = np.corrcoef(left + right, [*alone, *sums])[0, 1:]
        whole.append(r[2] - r[:2].mean())
        thinned.append(r[3:].mean() - r[:2].mean())
    assert np.mean(whole) > 0.03
    assert np.mean(thinned) > 0.03 if limbs_differ else abs(np.mean(thinned)) < 0.01


def test_the_printed_tests_as_counted_in_the_thesiss_tables():
    tests = printed_tests()
    differ = tests.groupby(["table", "contrast"])["differs"].sum()
    assert len(tests) == 60 and differ["2.1", "left-left+right"] == 3  # not the printed "< 0.13"
    assert (differ["2.1", "right-left"], differ["2.2", "right-left"]) == (3, 4)
