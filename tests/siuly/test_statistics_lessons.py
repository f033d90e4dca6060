"""The lessons of chapters 3 and 4 reach their conclusions."""

import pytest
from lessons import work_through


@pytest.fixture(params=["simulated", "bonn"])
def dataset(request):
    if request.param == "bonn":
        request.getfixturevalue("real_data")("bonn")
    return request.param


def test_held_out_files_show_seizures_and_training_rows_show_nothing(dataset):
    lab = work_through("01_srs_lssvm", dataset)
    assert lab.source == dataset
    for score in lab.tested.values():
        assert score.value > 85 and score.shuffled < 55 and score.p_value <= 0.05
    assert lab.recalled["shuffled"] > 95
    assert lab.on_own == 1 and lab.on_new < 0.85  # the tiny reach only recalls its twelve files


def test_length_alone_beats_the_shuffles_and_equal_lengths_do_not(dataset):
    lab = work_through("02_ct_lssvm", dataset)
    assert lab.source == dataset
    assert lab.seizures.value > 85 and lab.seizures.p_value <= 0.05
    for name in ("EEG, unequal lengths", "noise, unequal lengths"):
        assert lab.tested[name].value > 75 and lab.tested[name].p_value <= 0.05
    equal = lab.tested["EEG, equal lengths"]
    assert equal.ci_low < equal.shuffled < equal.ci_high and equal.p_value > 0.05
