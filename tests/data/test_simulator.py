import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.signal import welch

from thesis_lib import load_dataset
from thesis_lib.data.simulator import LIMB_SITES, simulate_run, simulate_segments
from thesis_lib.errors import DataError


def test_is_seeded_by_person_run_and_seed():
    def signal(*arguments, **options):
        return simulate_run(*arguments, n_trials=1, channels=["C3"], **options).get_data()[0, :500]

    assert_array_equal(signal(1, 1), signal(1, 1))
    for other in (signal(2, 1), signal(1, 2), signal(1, 1, seed=1)):
        assert not np.allclose(other * 1e6, signal(1, 1) * 1e6)


@pytest.mark.parametrize(("limb", "site"), LIMB_SITES.items())
def test_each_limb_weakens_the_rhythm_at_its_site(limb, site):
    options = {"classes": ["rest", limb], "band": (8, 30), "window": (0.5, 4), "effect": 0.7}
    trials = load_dataset("simulated", [1], [1], n_trials=25, **options)
    power = np.log(trials.X.var(axis=-1))
    change = power[trials.y == limb].mean(axis=0) - power[trials.y == "rest"].mean(axis=0)
    assert trials.ch_names[change.argmin()] == site and change.min() < -0.5


def test_at_zero_effect_the_labels_leave_no_trace():
    onsets = np.array([3.0, 10.0])
    one, other = (
        simulate_run(effect=0, cues=(onsets, labels)).get_data()
        for labels in (["left", "rest"], ["feet", "right"])
    )
    assert_array_equal(one, other)


def test_weak_feet_scale_the_feets_effect_and_leave_the_hands_alone():
    def signal(label, **options):
        return 1e6 * simulate_run(cues=([3.0], [label]), channels=["Cz"], **options).get_data()

    rest = signal("rest")
    full, half = signal("feet") - rest, signal("feet", feet_strength=0.5) - rest
    assert np.abs(full).max() > 1 and np.allclose(half, full / 2)
    assert_array_equal(signal("left+right", feet_strength=0.5), signal("left+right"))
    with pytest.raises(DataError, match="feet_strength lies between"):
        signal("feet", feet_strength=1.5)


def test_background_falls_with_frequency_and_blinks_are_frontal():
    signal = simulate_run(channels=["Fpz", "T7"]).get_data()
    hertz, power = welch(signal[1], 160, nperseg=160)
    assert power[hertz == 2] > 2 * power[hertz == 6] > 4 * power[hertz == 40]
    assert signal[0].max() > 2 * signal[1].max()


def test_seizure_like_segments_stand_out_only_with_an_effect():
    for effect, low, high in ((0.4, 2, 9), (0.0, 0.85, 1.15)):
        segments = simulate_segments(n_trials=30, effect=effect)
        assert (
            low < segments.X[segments.y == "E"].std() / segments.X[segments.y == "A"].std() < high
        )


def test_a_trial_that_leaves_the_recording_is_reported():
    with pytest.warns(UserWarning, match="Dropped 1 trials"):
        trials = load_dataset("simulated", [1], [1], n_trials=2, window=(-4, 0))
    assert len(trials) == 3 and trials.times[0] == -4
