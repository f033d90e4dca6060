import numpy as np
import pytest

from thesis_lib import load_dataset
from thesis_lib.evaluation.shared_signal import sharing_pairs

TIMES = np.arange(480) / 160


def noise(n_channels=4):
    return np.random.default_rng(0).normal(size=(200, n_channels, len(TIMES)))


@pytest.mark.parametrize("n_channels", [1, 4, 32])
def test_a_copy_is_found_under_another_scale_and_offset_and_so_is_an_overlap(n_channels):
    X = noise(n_channels).cumsum(axis=-1)
    X[50] = np.round(30 * X[3] + 7)
    X[60, :, :240] = X[9, :, 240:]
    assert sharing_pairs(X).tolist() == [[3, 50], [9, 60]]


@pytest.mark.parametrize(
    "common",
    [5000 * np.sin(2 * np.pi * 50 * TIMES), 500 * (TIMES < 0.1), 3 * noise()[0, :, ::-1]],
    ids=["hum", "pulse", "evoked response"],
)
def test_what_every_trial_has_in_common_is_no_shared_signal(common):
    assert not len(sharing_pairs(noise() + common))


def test_flat_stretches_are_no_shared_signal():
    X = noise()
    X[..., 200:] = 0
    assert not len(sharing_pairs(X)) and not len(sharing_pairs(np.ones_like(X)))


@pytest.mark.parametrize("band", [None, (8, 12), (0.5, 4)])
def test_real_trials_share_nothing(band, real_data):
    real_data("physionet_mi")
    X = load_dataset("physionet_mi", subjects=[1, 2, 3], window=(0, 3), band=band).X
    assert not len(sharing_pairs(X)) and not len(sharing_pairs(X[:, [8]]))
