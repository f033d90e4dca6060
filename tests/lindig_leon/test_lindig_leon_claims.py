"""The tests of Lindig-León's claims find what was planted, and nothing where nothing was."""

import mne
import numpy as np
import pytest
from studies import write_person

from thesis_lib.data import Participant, make_info, simulate_run
from thesis_lib.errors import DataError
from thesis_lib.evaluation import Measured, Predictions
from thesis_lib.evaluation.measured import LEADS
from thesis_lib.lindig_leon import claim_tests, combined, limb_matrix
from thesis_lib.lindig_leon.combined import EIGHT_CLASSES, ELECTRODES, FOUR_CLASSES
from thesis_lib.reporting.claim_values import turns_for, values_table
from thesis_lib.reporting.claims import claims_of
from thesis_lib.reporting.verdicts import verdict_of

CLAIMS = claims_of("lindig_leon_2017")
OF_RHYTHMS = [claim for claim in CLAIMS.values() if claim.notebook == "09_erd_ers"]
CONTRASTS = (
    claim_tests.second_hand_adds,
    claim_tests.both_hands_as_one,
    claim_tests.own_side_as_rest,
)


def simulated(subject=1, **options):
    return Participant("simulated", subject, size="small", options=options)


def value_of(claim, person):
    return Measured.of(claim.test_function()(person)).value


def steady_person(monkeypatch, powers, rests=(1, 1)):
    """PhysioNet's design, with pure 12 Hz at C3 and C4 whose power in each class is given.

    ``rests`` is the power early in a rest, in the run of single hands and in that of both.
    """

    def run_of(imagery, rest):
        names = [name for one in imagery * 2 for name in ("rest", one)] + ["rest"]
        steps = [[[rest] * 2, [1, 1]] if one == "rest" else [powers[one]] * 2 for one in names]
        steps += [[[1, 1]]]  # so that the filter's end effect touches no trial
        amplitude = np.sqrt(np.repeat(np.concatenate(steps), 200, axis=0)).T
        signal = np.zeros((26, amplitude.shape[1]))
        rhythm = 1e-5 * amplitude * np.sin(2 * np.pi * 12 * np.arange(signal.shape[1]) / 100)
        for name, own in zip(("C3", "C4"), rhythm, strict=True):
            signal[ELECTRODES.index(name)] = own
            signal[0] -= own  # so that the average reference changes nothing
        raw = mne.io.RawArray(signal, make_info(ELECTRODES, 100), first_samp=700, verbose="error")
        return raw.set_annotations(mne.Annotations(4 * np.arange(len(names)), 4, names))

    made = {4: (["left", "right"], rests[0]), 6: (["left+right"], rests[1])}
    monkeypatch.setattr(Participant, "recordings", lambda *_: {n: run_of(*made[n]) for n in made})
    return Participant("physionet_mi", 6, [4, 6])


@pytest.mark.parametrize(
    ("left", "right", "both", "expected"),
    [
        pytest.param([1, 0.6], [0.6, 1], [0.6, 0.6], [40, 20, 20], id="superposition"),
        pytest.param([0.6, 0.6], [0.6, 0.6], [0.6, 0.6], [0, 0, -20], id="any imagery is alike"),
        pytest.param([1, 0.6], [0.6, 1], [1, 1], [0, -20, 20], id="both hands cancel"),
        pytest.param([1, 1], [1, 1], [1, 1], [0, 0, 0], id="no rhythm changes"),
    ],
)
def test_the_three_contrasts_by_hand_from_one_run_of_both(monkeypatch, left, right, both, expected):
    person = steady_person(monkeypatch, {"left": left, "right": right, "left+right": both})
    assert [test(person).value for test in CONTRASTS] == pytest.approx(expected, abs=3)


def test_a_run_is_measured_from_its_own_rests(monkeypatch):
    powers = {"left": [1, 0.6], "right": [0.6, 1], "left+right": [0.6, 0.6]}
    changes = claim_tests.changes_of(steady_person(monkeypatch, powers, rests=(1, 1.6)))
    opposite, own_side, both = changes.falls("12 Hz")
    assert (opposite, own_side) == pytest.approx((40, 0), abs=3)
    assert both == pytest.approx(60, abs=4), (
        "that run's rests are 60% higher for a third of the window"
    )


def test_planted_rhythms_come_back():
    person = simulated(effect=0.7)
    assert all(value_of(claim, person) > claim.threshold for claim in OF_RHYTHMS)


@pytest.mark.slow
def test_no_claim_about_the_rhythms_is_found_in_people_with_no_effect():
    everyone = [simulated(subject, effect=0) for subject in range(1, 9)]
    values = values_table("simulated", [turn() for turn in turns_for(OF_RHYTHMS, everyone)])
    for claim in OF_RHYTHMS:
        verdict = verdict_of(claim, "simulated", values)
        assert verdict.outcome in ("undecided", "not_supported"), claim.claim
        assert LEADS[0] not in verdict.controls or "floor" in verdict.caveats


@pytest.mark.parametrize("effect", [0, 0.8])
def test_the_decoders_find_a_planted_effect_and_none_in_noise(effect):
    person = simulated(effect=effect, n_trials=5)
    gains = [claim_tests.osm_decodes(person).value, claim_tests.decodes_live(person).value]
    assert min(gains) > 30 if effect else np.abs(gains).max() < 10
    arrivals = claim_tests.steers_arm(person).value
    assert arrivals >= 50 if effect else abs(arrivals) <= 10


@pytest.mark.slow
@pytest.mark.parametrize("effect", [0, 0.8])
def test_both_sides_of_each_comparison_decode_only_a_planted_effect(tmp_path, effect):
    made = {"classes": EIGHT_CLASSES, "n_trials": 5, "sfreq": 100, "effect": effect}
    write_person(tmp_path, 1, ["run-1", "run-2"], channels=ELECTRODES, **made)
    person = Participant(str(tmp_path), "ann", size="small")
    for claim in (claim for claim in CLAIMS.values() if claim.kind == "comparison"):
        leads = [claim.test_function()(person).controls[name] for name in LEADS]
        assert min(leads) > 20 if effect else np.abs(leads).max() < 15, claim.claim
    assert np.isfinite(claim_tests.steers_arm(person).value)


def test_steering_by_hand():
    truth = limb_matrix(EIGHT_CLASSES)
    true, shuffled = claim_tests.attempts(simulated(), Predictions(truth, truth), claim_tests.POSE)
    assert (true == 10).all(), "eight steps and two switches"
    assert np.isfinite(shuffled).mean() < 0.2


def test_a_person_with_single_hands_alone_has_just_those_claims(tmp_path):
    write_person(tmp_path, 1, ["run-1"], channels=ELECTRODES, n_trials=3)
    person = Participant(str(tmp_path), "ann")
    for claim in CLAIMS.values():
        if claim.function == "opposite_side":
            assert value_of(claim, person) > 0
        else:
            with pytest.raises(DataError, match="No trial is of class"):
                value_of(claim, person)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"channels": ["C3", "Cz", "C4"]}, "There is no channel Fp1"), ({"duration": 1}, "s apart")],
)
def test_a_small_cap_and_short_trials_are_refused(tmp_path, options, message):
    settings = {"channels": ELECTRODES, "classes": FOUR_CLASSES, "n_trials": 2} | options
    write_person(tmp_path, 1, ["run-1"], **settings)
    with pytest.raises(DataError, match=message):
        claim_tests.hand_weakens_rhythm(Participant(str(tmp_path), "ann"))


def test_the_reading_options_name_the_classes(tmp_path):
    labels = {"left": "L", "right": "R"}
    write_person(tmp_path, 1, ["run-1"], channels=ELECTRODES, n_trials=3, labels=labels)
    person = Participant(str(tmp_path), "ann", options={"events": {"L": "left", "R": "right"}})
    assert claim_tests.opposite_side(person) > 0


@pytest.mark.slow
def test_weibos_six_imageries_are_tested_and_its_rest_is_not(monkeypatch):
    def runs(*_, **__):
        settings = {"classes": EIGHT_CLASSES[:-1], "n_trials": 4, "channels": ELECTRODES}
        return {run: simulate_run(1, run, effect=0.8, sfreq=96, **settings) for run in (1, 2, 3)}

    monkeypatch.setattr("thesis_lib.data.participants.load_runs", runs)
    person = Participant("weibo2014", 1, size="small")
    truth = claim_tests.scores_with_feet(person, 2)["OsM", "CSP"].predictions.truth
    assert len(np.unique(truth, axis=0)) == 6 and truth.any(axis=1).all()
    assert claim_tests.both_hands_as_one(person).value > 0
    for test in (claim_tests.own_side_as_rest, claim_tests.steers_arm):
        with pytest.raises(DataError):
            test(person)


def test_the_replay_sees_nothing_of_a_later_run(monkeypatch):
    def decisions(last_run_of):
        runs = combined.combined_runs("simulated", 1, [], n_trials=3)
        runs[3] = combined.combined_runs("simulated", last_run_of, [], n_trials=3)[3]
        monkeypatch.setattr(claim_tests.decoders, "runs_of", lambda _: runs)
        found = claim_tests.decoders._replay(simulated()).predictions
        return found.predicted[found.folds == 0]

    np.testing.assert_array_equal(decisions(1), decisions(2))


def test_physionet_gives_every_rest_and_each_claim_asks_only_for_its_runs(real_data):
    real_data("physionet_mi")
    single, with_run_6 = (Participant("physionet_mi", 6, runs) for runs in ([4, 8], [4, 6, 8]))
    assert np.sum(claim_tests.changes_of(single).y == "rest") == 30
    assert np.isfinite(claim_tests.hand_weakens_rhythm(single))
    assert all(np.isfinite(value_of(claim, with_run_6)) for claim in OF_RHYTHMS)
    with pytest.raises(DataError, match="No trial is of class"):
        claim_tests.second_hand_adds(single)
    with pytest.raises(DataError, match="two pairs of runs"):
        claim_tests.osm_decodes(with_run_6)
    cues = combined.combined_runs("physionet_mi", 6, [4], every_rest=True)[4].annotations
    assert np.sum(cues.description == "rest") == 15
