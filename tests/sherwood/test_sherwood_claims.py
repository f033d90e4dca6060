"""The tests of Sherwood's claims, on simulated people."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import StratifiedKFold

from thesis_lib.data import Participant
from thesis_lib.errors import DataError
from thesis_lib.evaluation.measured import BY_PROTOCOL, WITH_EYES
from thesis_lib.reporting.claims import claims_of
from thesis_lib.reporting.published_values import published_values
from thesis_lib.sherwood import TASKS, claim_tests, code_matrix
from thesis_lib.sherwood.claim_tests import ensembles, wrappers
from thesis_lib.sherwood.wavelet_sweep import best_of, most_informed

CLAIMS = claims_of("sherwood_2011")
BOTH = ("accuracy", "Q")


def person(number=1, runs=(1, 2), **options):
    return Participant("simulated", number, runs, size="small", options={"n_trials": 4} | options)


def mean(found, control=None):
    return np.mean([one.controls[control] if control else one.value for one in found.values()])


@pytest.fixture(scope="module")
def pool():
    """The second person has one round only."""
    return [person(1, (1, 2, 3)), person(2, (1,))]


def test_published_sizes_are_the_means_of_the_printed_ones():
    printed = published_values("sherwood_2011").set_index(["method", "variant", "metric"])
    printed = printed.iloc[:, -1].sort_index()
    votes = printed["ECOC ensemble"].mean()
    imbalance = printed.xs("imbalance", level="metric").unstack("variant")
    by_q = imbalance.loc["wrapper by accuracy"] - imbalance.loc["wrapper by Q"]
    expected = {
        "ensemble-decodes": round(votes - 25, 1),
        "ensemble-beats-family": round(votes - printed["ECOC"].max(), 1),
        "q-across-people": round(by_q[["SI", "SI CSP"]].mean(), 2),
        "q-within-person": round(by_q["SS"], 2),
        "csp-lowers-imbalance": round((imbalance["SI"] - imbalance["SI CSP"]).mean(), 2),
    }
    assert {name: CLAIMS[f"sherwood-{name}"].published for name in expected} == expected


@pytest.mark.parametrize("claim", CLAIMS.values(), ids=CLAIMS)
def test_one_round_cannot_be_tested(claim, pool):
    who = [pool[1], replace(pool[1], subject=3)] if claim.of == "pool" else pool[1]
    with pytest.raises(DataError, match="two rounds"):
        claim.test_function()(who)


def test_a_shared_model_takes_two_people_who_have_the_tasks(pool):
    with pytest.raises(DataError, match="two people"):
        claim_tests.ensemble_decodes(pool[:1])
    with pytest.raises(DataError, match="two people"):
        claim_tests.pools([Participant("physionet_mi", one, [4, 8, 12]) for one in (1, 2)])


def test_single_hands_are_not_four_tasks(real_data):
    real_data("physionet_mi")
    with pytest.raises(DataError, match="feet"):
        claim_tests.q_within_person(Participant("physionet_mi", 1, [4, 8]))


def test_the_last_round_is_tested_and_every_validation_fold_holds_everybody(pool):
    trials = claim_tests.pooled(pool, ["C3"])
    tested, known = trials[trials.is_test], trials[~trials.is_test]
    assert {*zip(tested.subjects, tested.runs, strict=True)} == {(1, 3)}
    for _, fold in StratifiedKFold(2).split(known.y, known.y):
        assert set(known.subjects[fold]) == {1, 2}
    assert set(claim_tests.answered(pool, 0, False).subjects) == {1}
    assert claim_tests.pooled(pool, ["C3"], n_rounds=1).is_test.sum() == 2 * len(tested)


def test_further_runs_of_single_hands_do_not_make_those_commoner(real_data):
    real_data("physionet_mi")
    pool = [Participant("physionet_mi", 6, runs) for runs in ([4, 6], [4, 6, 8, 12])]
    trials = claim_tests.pooled(pool, ["C3"])
    assert np.unique(trials.y, return_counts=True)[1].tolist() == [14] * 4
    assert set(trials.runs) == {4, 6} and not trials.is_test.any()


def test_a_shuffle_keeps_the_trials_and_each_runs_labels(pool):
    true, wrong = (claim_tests.pooled(pool, ["C3"], shuffle) for shuffle in (0, 1))
    assert np.array_equal(true.X, wrong.X) and (true.y != wrong.y).mean() > 0.5
    first, second = (sorted(zip(t.subjects, t.runs, t.y, strict=True)) for t in (true, wrong))
    assert first == second


def test_the_ensemble_chooses_its_penalties(pool):
    assert max(claim_tests.answered(pool, 0, False).penalties.values()) > 1


def answers_of(*said):
    """An ensemble of one voter, which gives each person these answers to the four tasks."""
    words = code_matrix(4)[np.searchsorted(TASKS, np.concatenate(said))][None]
    subjects, truth = np.repeat(range(len(said)), 4), np.tile(TASKS, len(said))
    return ensembles.Answers(subjects, truth, {"all": words}, {"all": 1}, {"all": 1}, ["all"])


def test_opposite_leanings_cancel_in_a_pools_gap_as_in_the_thesis():
    assert claim_tests.gaps(answers_of(TASKS, TASKS)).tolist() == [[0, 0]] * 2
    assert claim_tests.gaps(answers_of(["left"] * 4, ["left"] * 4)).tolist() == [[100, 100]] * 2
    assert claim_tests.gaps(answers_of(*([task] * 4 for task in TASKS))).tolist() == [[0, 100]] * 4


def test_a_setting_that_hardly_says_yes_is_not_taken_for_the_best():
    detectors = pd.DataFrame(
        {"wavelet": ["shy", "informed"], "validation": [76, 72], "test": 75, "always_no": False}
    ).assign(kind="WDE", level=3, C=1, balanced_validation=[52, 68], balanced=[50, 66])
    assert (best_of(detectors)["balanced"], most_informed(detectors, 1)) == (50, 66)


def test_a_subset_that_is_tried_again_meets_the_searchs_own_folds(pool):
    effort = claim_tests.effort_of(pool)
    search = claim_tests.searched(pool, "SI", effort, 0, BOTH).iloc[0]
    trials, folds = claim_tests.split(pool, "SI", effort)
    _, task, problem, _ = next(wrappers.nominated(trials, folds, effort))
    rows, known = np.vstack([problem.rows, problem.test_rows]), ~trials.is_test
    inner = wrappers.sweep_folds(trials.y == task, trials.is_test, 0)
    for subset, imbalance in zip(search["subsets"], search["imbalance"], strict=True):
        said = wrappers._says_yes(rows[:, subset], trials.y == task, inner)[known]
        counts = np.bincount(2 * problem.is_target + said, minlength=4).reshape(2, 2)
        assert wrappers.rates(counts).imbalance == pytest.approx(imbalance)


def test_a_planted_fall_comes_back_beside_its_shuffled_one(pool, monkeypatch):
    """Only the search by Q without CSP, on the true labels, ever says yes, and it is right."""

    def searched(who, design, effort, shuffle, guides):
        tested = np.rec.fromarrays([[1] * 4, TASKS], names="subject,task")
        rows = [
            (guide, task, tested, (tested["task"] == task) & (guide == "Q") & (design == "SI"))
            for guide in guides
            for task in TASKS
        ]
        found = pd.DataFrame(rows, columns=["guide", "task", "test", "decisions"])
        return found.assign(decisions=found["decisions"] * (shuffle == 0))

    monkeypatch.setattr(wrappers, "searched", searched)
    by_q, by_csp = claim_tests.q_across_people(pool)[1], claim_tests.csp_lowers_imbalance(pool)[1]
    assert (by_q.value, by_q.controls) == (0.5, {"shuffled": 0, "balanced accuracy": 75})
    assert (by_csp.value, by_csp.controls) == (-0.5, {"shuffled": 0, "balanced accuracy": 50})


@pytest.mark.slow
def test_the_ensemble_finds_a_planted_effect_and_not_a_glance():
    def decoded(**options):
        return claim_tests.ensemble_decodes([person(n, n_trials=12, **options) for n in (1, 2, 3)])

    assert mean(decoded(effect=0.9)) > 20
    glanced = decoded(effect=0, gaze=1000)
    assert abs(mean(glanced)) < 10 < mean(glanced, WITH_EYES)


@pytest.mark.slow
def test_one_persons_claims_with_and_without_an_effect():
    informed, blank = (person(n_trials=12, effect=effect) for effect in (0.9, 0))
    leads = [claim_tests.symmetric_wavelets_lead(one) for one in (informed, blank)]
    assert leads[0].controls["first score"] > 57 and abs(leads[1].value) < 6
    found, nothing = (claim_tests.q_within_person(one).controls for one in (informed, blank))
    assert found["balanced accuracy"] > 65 and abs(nothing["balanced accuracy"] - 50) < 7
    # The trap is one of detectors that cannot tell.
    assert claim_tests.degeneracy_grows(blank) > 20
    assert claim_tests.degenerate_among(informed, 4) < claim_tests.degenerate_among(blank, 4)


@pytest.mark.slow
def test_shared_detectors_that_know_nothing_show_it():
    pool = [person(n, n_trials=12, effect=0) for n in (1, 2)]
    fall, valid = claim_tests.q_across_people(pool), claim_tests.q_meets_more_valid(pool)
    assert abs(mean(fall) - mean(fall, "shuffled")) < 0.1
    assert abs(mean(fall, "balanced accuracy") - 50) < 4
    assert abs(mean(claim_tests.csp_lowers_imbalance(pool))) < 0.1
    assert abs(mean(valid)) < 5 and {*BY_PROTOCOL, "shuffled"} == {*valid[1].controls}
