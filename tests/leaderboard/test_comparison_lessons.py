"""The lessons on comparing methods and on one's own file reach their conclusions."""

import numpy as np
import pytest
from checks import run_notebook
from lessons import work_through

from thesis_lib import load_dataset, named_methods
from thesis_lib.data import simulate_run


def test_pairing_narrows_an_interval_and_holm_stops_lucky_findings():
    lab = work_through("15_leaderboard")
    reference, alike = lab.accuracies[lab.REFERENCE], lab.accuracies["MDM"]
    assert (alike - reference).var() < alike.var() + reference.var()
    assert lab.fooled > 55 and lab.still_fooled < 7
    tests = lab.compared.set_index("method")
    assert tests.loc["CC-LR", "difference"] < 0 and tests.loc["CC-LR", "p_holm"] <= 0.05


@pytest.mark.slow
def test_across_people_a_cohort_trains_on_its_own_members(tmp_path):
    people = {"subjects": [3, 4, 5, 6, 7], "cohort_size": 4}  # 3 to 5, and 6 with 7
    scores = run_notebook("15_leaderboard", tmp_path, dataset="simulated", **people)
    channels = ["FC3", "FC4", "C3", "C1", "Cz", "C4", "CP3", "CP4"]
    six, seven = (load_dataset("simulated", [n], band=(8, 32), channels=channels) for n in (6, 7))
    rows = scores.query("variant == 'across people' and subject == '7' and metric == 'accuracy'")
    found = rows.set_index("method")["value"]
    expected = {
        one.name: 100 * one.pipeline.fit(six.X, six.y).score(seven.X, seven.y)
        for one in named_methods(six)
        if one.name in ("tangent space + LR", "CSP + LDA", "band power + kNN")
    }
    assert found[list(expected)].to_dict() == pytest.approx(expected, abs=1e-3)


def test_the_simulated_headset_holds_imagery_and_eight_blocks_are_too_few():
    lab = work_through("16_your_recording")
    assert lab.verdict[0].startswith("The classes can be told apart")
    assert "Oz" not in lab.trials.ch_names
    assert "too little data" in lab.friend.obstacle
    assert "class and time cannot be told apart" in lab.in_turn.obstacle


def test_nothing_is_found_in_a_students_file_without_imagery(tmp_path):
    raw = simulate_run(channels=["C3", "Cz", "C4"], n_trials=12, effect=0.0)
    raw.save(path := tmp_path / "mine_raw.fif", verbose="error")
    lab = work_through("16_your_recording", files=[str(path)], channels=["C3", "C4"], window=[1, 3])
    assert lab.trials.X.shape == (24, 2, 320)
    assert np.array_equal(lab.trials.y, raw.annotations.description)
    assert lab.verdict[0].startswith("Nothing was found")
