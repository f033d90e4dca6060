"""A person as a claim's test meets them, the simulated gaze, and work that is shared."""

import numpy as np
import pytest

from thesis_lib import DataError, load_dataset
from thesis_lib.data import Participant, for_each, physionet
from thesis_lib.data.participants import shared
from thesis_lib.evaluation import gaze_score
from thesis_lib.reporting.claim_values import pools_of

CAP = ["F7", "F8", "C3", "C4"]
calls = []


@shared
def first_sample(person, channel):
    calls.append(person.subject)
    return person.trials(channels=[channel]).X[0, 0, 0]


def at_c3(person):
    return first_sample(person, "C3")


def test_a_planted_glance_is_read_and_is_gone_without_the_eyes():
    looking, still = (Participant("simulated", 1, options={"gaze": size}) for size in (50, 0))
    assert gaze_score(looking.trials(channels=CAP)).value > 90
    assert gaze_score(still.trials(channels=CAP)).value < 70
    with_glance, without = (one.without_eyes.trials(channels=CAP).X for one in (looking, still))
    assert np.abs(with_glance - without).max() < 1 < without.std()
    raw = looking.without_eyes.recordings()[1]
    start = round(raw.annotations.onset[0] * 160)
    assert raw.get_data(["F7"])[0, start : start + 480] * 1e6 == pytest.approx(with_glance[0, 0])


def test_the_gaze_needs_electrodes_beside_the_eyes():
    with pytest.raises(DataError, match="F7 and F8"):
        gaze_score(load_dataset("simulated", [1], channels=["C3", "C4"]))


def test_shared_work_is_done_once_for_each_person_and_no_trials_are_kept():
    calls.clear()
    everyone = [Participant("simulated", n, [1, 2], options={"n_trials": 2}) for n in (1, 2)]
    found = for_each(at_c3, everyone)
    assert [one._loaded for one in everyone] == [{}, {}]
    assert list(map(at_c3, everyone)) == found and calls == [1, 2]
    assert at_c3(everyone[0].without_eyes) != found[0] != first_sample(everyone[0], "C4")


def test_no_two_people_or_tasks_share_their_shuffles():
    people = [Participant("physionet_mi", n, runs) for n in (1, 2) for runs in ([3, 7], [4, 8])]
    assert [one.task for one in people[:2]] == ["executed", "imagined"]
    assert len({str(one.control["seed"]) for one in people}) == 4


def test_a_person_gives_only_the_runs_of_the_classes_and_says_what_they_lack(real_data):
    real_data("physionet_mi")
    person = Participant("physionet_mi", 6, [4, 6, 8, 12])
    assert set(person.trials(["rest", "left"], channels=["Cz"]).runs) == {4, 8, 12}
    assert person.has(["feet", "left"]) and not Participant("physionet_mi", 6).has(["feet"])
    with pytest.raises(DataError, match="2 runs or more"):
        person.trials(["feet", "left+right"])
    with pytest.raises(DataError, match="None of their runs"):
        Participant("physionet_mi", 6).trials(["feet", "rest"])


def test_a_pool_never_mixes_tasks_or_the_pilot_with_new_people():
    everyone = [
        Participant("physionet_mi", n, runs) for n in physionet.CLAIMS_RUNS for runs in ([3], [4])
    ]
    pools = pools_of(everyone)
    assert sorted(map(len, pools)) == [8, 8, 8, 8, 10, 10]
    assert all(len({(one.task, one.is_pilot) for one in pool}) == 1 for pool in pools)
