"""The tests of the claims find what is planted, and treat both sides of a comparison alike."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn.preprocessing import Normalizer
from studies import write_person

from thesis_lib.cli.program import main
from thesis_lib.data import Participant
from thesis_lib.decoding.epoching import filtered
from thesis_lib.errors import DataError
from thesis_lib.evaluation import by_group
from thesis_lib.evaluation.measured import BY_PROTOCOL, WITH_EYES
from thesis_lib.reporting import read_claims
from thesis_lib.reporting.claims import claims_of
from thesis_lib.reporting.published_values import published_values
from thesis_lib.zahmeeth import ELECTRODES, Grid, Sweep, claim_tests, make_workbench, method
from thesis_lib.zahmeeth.claim_tests import plans, searches
from thesis_lib.zahmeeth.time_courses import ChannelPCA

TESTS = {name[9:]: claim.test_function() for name, claim in claims_of("zahmeeth_2009").items()}
HIT_SERIES = TESTS.pop("hit-series-beats-imagery")
DECODING = ["imagery-differs-from-rest", "left-differs-from-right", "one-setting-serves-all-pairs"]
THREE = ["rest", "left", "right"]


def simulated(subject=1, **options):
    return Participant("simulated", subject, size="small", options=options)


def write_both_kinds(root, person=1, *, hits, hands, n_hits=6, **options):
    """The simulator's hands stand for the two hits, in runs of their own with their own rest."""
    names = {"left": "hit right", "right": "hit down"}
    places = [f"hits-{run}" for run in (1, 2, 3)]
    options |= {"classes": THREE}
    write_person(root, person, places, labels=names, effect=hits, n_trials=n_hits, **options)
    folder = write_person(root, person, effect=hands, n_trials=6, seed=1, **options)
    return Participant(str(root), folder.name, size="small")


@pytest.fixture(scope="module")
def imaginer():
    return simulated(effect=0.8, n_trials=6)


@pytest.mark.parametrize("name", DECODING)
def test_planted_imagery_is_decoded(imaginer, name):
    assert TESTS[name](imaginer).value > 25


@pytest.mark.parametrize("name", ["band-power-beats-pca", "band-power-beats-downsampling"])
def test_band_power_leads_where_only_a_rhythms_strength_changes(imaginer, name):
    assert TESTS[name](imaginer).value > 10


@pytest.mark.parametrize("shuffles", [1, 7])
def test_a_tables_shuffles_change_no_claim(imaginer, shuffles):
    for test in (TESTS["left-differs-from-right"], TESTS["tuning-each-pair-helps"]):
        assert test(replace(imaginer, shuffles=shuffles)) == test(imaginer)


@pytest.mark.parametrize(
    ("name", "kind"), [("knn-is-best", "knn"), ("critical-distance-is-second", "critical")]
)
def test_the_one_classifier_that_is_right_leads(imaginer, monkeypatch, name, kind):
    class OneIsRight(Sweep):
        def run(self):
            hits = super().run()
            hits[:, 0] = [[12 if one.classifier.name == kind else 6] for one in self._grid]
            return hits

    monkeypatch.setattr(searches, "Sweep", OneIsRight)
    assert TESTS[name](replace(imaginer, _kept={})).value == pytest.approx(50)


def test_tuning_helps_where_each_pair_has_a_winner_of_its_own(imaginer, monkeypatch):
    class OwnWinner(Sweep):
        def run(self):
            hits = np.full_like(super().run(), 6)
            hits[next(winners) % 3] = 12
            return hits

    winners = iter(range(6))
    monkeypatch.setattr(searches, "Sweep", OwnWinner)
    found = TESTS["tuning-each-pair-helps"](replace(imaginer, _kept={}))
    assert found.value == pytest.approx(100 - (100 + 50 + 50) / 3)


def test_no_classifier_sees_a_trials_overall_size(imaginer, monkeypatch):
    def louder(*arguments, trials_of=searches.trials_of):
        trials = trials_of(*arguments)
        return replace(trials, X=trials.X * 2.0 ** (np.arange(len(trials)) % 5)[:, None, None])

    before = TESTS["knn-is-best"](imaginer)
    monkeypatch.setattr(searches, "trials_of", louder)
    assert TESTS["knn-is-best"](replace(imaginer, _kept={})) == before


@pytest.mark.slow
def test_with_no_effect_only_the_thesiss_protocol_finds_one():
    nobody = [simulated(subject, effect=0, n_trials=6) for subject in range(1, 5)]
    found = {name: [test(person) for person in nobody] for name, test in TESTS.items()}
    for name, each in found.items():
        assert abs(np.mean([one.value for one in each])) < 7, name
    for name in [*DECODING, "tuning-each-pair-helps", "knn-is-best"]:
        for control in BY_PROTOCOL:
            assert np.mean([one.controls[control] for one in found[name]]) > 2, (name, control)


@pytest.mark.slow
def test_a_glance_counts_only_with_the_eyes():
    test = TESTS["imagery-differs-from-rest"]
    found = [test(simulated(subject, effect=0, gaze=100)) for subject in (1, 2, 3)]
    assert np.mean([one.controls[WITH_EYES] for one in found]) > 25
    assert abs(np.mean([one.value for one in found])) < 10


def swept(X, y, classifiers, **options):
    grid = Grid([("a", "b")], [(1, 30)], [method("bandpower", X.shape[-1], 16)], classifiers)
    folds = by_group(np.arange(len(y)) // 20)
    return grid, folds, Sweep(grid, X, [y], folds, ["a", "b"], 128, **options).run()[:, 0]


def test_what_a_high_pass_leaves_of_a_slow_wave_is_no_feature():
    y, signal = np.arange(60) % 2, np.random.default_rng(0).normal(size=(60, 2, 1536))
    signal[y == 1] += 5 * np.sin(2 * np.pi * 3 * np.arange(1536) / 128)
    X = filtered(signal, (4, None), 128)[..., 512:1024]
    left_in, left_out = (swept(X, y, [method("diaglinear")], lowest=hz)[2].sum() for hz in (0, 4))
    assert left_in > 55 and left_out < 40


def test_a_sweep_scales_as_scikit_learn_does():
    y, X = np.arange(40) % 2, np.random.default_rng(0).normal(size=(40, 2, 128))
    classifiers = [settings[-1] for settings in plans.KINDS.values()]
    grid, folds, hits = swept(X, y, classifiers, unit_length=True)
    for combination, own in zip(grid, hits, strict=True):
        model = make_workbench(combination, ["a", "b"], 128)
        model.steps.insert(-1, ("length", Normalizer()))
        assert [*own] == [sum(model.fit(X[a], y[a]).predict(X[b]) == y[b]) for a, b in folds]


def test_a_sweeps_principal_components_are_scikit_learns():
    X, train = np.random.default_rng(0).normal(size=(20, 3, 50)), np.arange(3, 18)
    expected = ChannelPCA(4, 40).fit(X[train]).transform(X)
    assert ChannelPCA(4, 40)._scores_after(X, train) == pytest.approx(expected)


def test_the_electrodes_are_the_printed_ones_and_those_over_the_hands():
    printed = published_values("zahmeeth_2009")
    numbers = printed["variant"].str.extract(r"channels ([\d ]+)")[0].str.split()
    sets = numbers.map(lambda own: tuple(ELECTRODES[int(n) - 1] for n in own))
    is_hit = printed["table"].isin(["6.3", "6.4", "6.5", "6.6"])
    assert {*plans.PRINTED_FOR_HITS} == {*sets[is_hit]}
    assert {*plans.PRINTED_FOR_MOVEMENT} == {*sets[~is_hit]}
    assert len({*plans.SETS}) == 55 and sum({"C3", "C4"} <= {*one} for one in plans.SETS) == 21


@pytest.mark.parametrize(("sfreq", "rate"), [(100, 1), (160, 2), (256, 4)])
def test_downsampling_keeps_all_that_the_filter_passes(sfreq, rate):
    grid, *_ = plans.Plan(features=("downsample",)).grids(ELECTRODES, sfreq)
    assert grid.features[0].settings == (4 * sfreq, rate)


@pytest.mark.slow
def test_without_rest_the_hands_and_the_methods_are_still_tested(tmp_path):
    write_person(tmp_path, 1, n_trials=6)
    person = Participant(str(tmp_path), "ann", size="small")
    assert TESTS["left-differs-from-right"](person).value > 25
    assert np.isfinite(TESTS["knn-is-best"](person).value)
    for name in ("imagery-differs-from-rest", "tuning-each-pair-helps", DECODING[-1]):
        with pytest.raises(DataError, match="rest, left and right"):
            TESTS[name](person)
    with pytest.raises(DataError, match="hit right and hit down"):
        HIT_SERIES(person)


@pytest.mark.parametrize(
    ("lack", "said"),
    [({"places": ["a", "b"]}, "three runs"), ({"channels": ["FC3", "Cz", "FC4"]}, "C3, C4")],
)
def test_a_lack_of_runs_or_electrodes_is_named(tmp_path, lack, said):
    write_person(tmp_path, 1, n_trials=3, **lack)
    with pytest.raises(DataError, match=said):
        TESTS["left-differs-from-right"](Participant(str(tmp_path), "ann", size="small"))


def test_rest_from_a_block_of_its_own_is_refused():
    with pytest.raises(DataError, match="within each run"):
        TESTS["imagery-differs-from-rest"](Participant("weibo2014", 1))


@pytest.mark.slow
@pytest.mark.parametrize(("hits", "hands", "low", "high"), [(0.8, 0, 25, 60), (0.8, 0.8, -12, 12)])
def test_the_easier_kind_of_task_leads(tmp_path, hits, hands, low, high):
    assert low < HIT_SERIES(write_both_kinds(tmp_path, hits=hits, hands=hands)).value < high


@pytest.mark.slow
def test_more_trials_of_one_kind_are_no_fair_test(tmp_path):
    with pytest.raises(DataError, match="72 of the Hit Series and 36 of the hands"):
        HIT_SERIES(write_both_kinds(tmp_path, hits=0, hands=0, n_hits=12))


@pytest.mark.slow
def test_long_tasks_get_the_thesiss_eight_seconds(tmp_path):
    person = write_both_kinds(tmp_path, hits=0, hands=0, duration=9)
    assert claim_tests._task_seconds(person) == 8


@pytest.mark.slow
def test_the_command_tests_the_hit_series_on_a_folder(tmp_path):
    for person in (1, 2):
        write_both_kinds(tmp_path / "lab", person, hits=0.8, hands=0)
    data, out = str(tmp_path / "lab"), tmp_path / "out"
    options = ["--size", "small", "--jobs", "1", "--out", str(out)]
    assert main(["claims", "zahmeeth", "--dataset", data, *options]) == 0
    claims = read_claims(out).set_index("claim")
    assert claims.loc["zahmeeth-hit-series-beats-imagery", "effect"] > 25
    assert {*claims["n"]} == {2}
