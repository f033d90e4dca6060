import numpy as np
import pytest

from thesis_lib.errors import DataError
from thesis_lib.sherwood.four_tasks import TASKS, later_rounds, load_four_tasks, pools_of


def test_a_round_is_a_pair_of_physionet_runs(real_data):
    real_data("physionet_mi")
    trials, rounds = load_four_tasks("physionet_mi", {1: [14, 12, 6, 4], 6: [4, 6, 8]}, ["C3"])
    found = set(zip(trials.subjects, trials.runs, rounds, strict=True))
    assert found == {(1, 4, 0), (1, 6, 0), (1, 12, 1), (1, 14, 1), (6, 4, 0), (6, 6, 0), (6, 8, 1)}
    with pytest.raises(DataError, match="Subject 6 has too few runs"):
        later_rounds(trials, rounds, [1, 6], 1)
    with pytest.raises(DataError, match="lack the task 'feet'"):
        load_four_tasks("physionet_mi", {1: [4, 10]}, ["C3"])


def test_later_rounds_share_no_run_with_the_first():
    trials, rounds = load_four_tasks("simulated", {1: [1, 2], 2: [1]}, ["C3"], n_trials=1)
    later = trials[later_rounds(trials, rounds, [1], 1)]
    assert sorted(later.y) == list(TASKS) and later.X.shape[-1] == 2 * later.sfreq
    assert np.all(later.subjects == 1) and np.all(later.runs == 2)
    with pytest.raises(DataError, match="paired_runs"):
        later_rounds(trials, rounds, [2], 1)


@pytest.mark.parametrize(
    ("n_people", "sizes"), [(2, [2]), (10, [10]), (11, [6, 5]), (109, [10] * 10 + [9])]
)
def test_pools_keep_people_whole_and_are_nearly_equal(n_people, sizes):
    subjects = np.random.default_rng(0).permutation(np.repeat(3 * np.arange(n_people) + 5, 4))
    pools = pools_of(subjects)
    assert len(set(zip(subjects, pools, strict=True))) == n_people
    assert (np.bincount(pools) / 4).tolist() == sizes
    with pytest.raises(ValueError, match="one person or more"):
        pools_of(subjects, 0)
