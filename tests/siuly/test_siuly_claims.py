"""The tests of Siuly's claims, on simulated people with and without something to find."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pytest
from layouts import write_bci3_v, write_iva

from thesis_lib import locations
from thesis_lib.data import Participant, load_runs, simulator
from thesis_lib.errors import DataError
from thesis_lib.evaluation import held_out_score
from thesis_lib.evaluation.measured import BY_PROTOCOL, OWN_INTERVAL, SCORES, WITH_EYES
from thesis_lib.reporting import read_scores
from thesis_lib.reporting.claim_values import read_values
from thesis_lib.reporting.claims import claims_of
from thesis_lib.reporting.published_values import published_values
from thesis_lib.siuly import (
    CORRELOGRAM_SETS,
    CorrelationFeatures,
    MaximumLikelihoodLogistic,
    claim_tests,
    load_pieces,
)
from thesis_lib.siuly.claim_tests.common import pieces_of
from thesis_lib.siuly.pieces import pieces_from

CLAIMS = claims_of("siuly_2012")
ON_IMAGERY = [name for name, claim in CLAIMS.items() if not claim.data]
METHODS = ["CC-LS-SVM", "CC-LR", "CC-KLR"]
FEW = ["Fp1", "F7", "F8", "C3", "C4"]
MOTOR = [f"{row}{column}" for row in ("C", "CP", "P") for column in range(1, 7)]


@pytest.fixture(autouse=True)
def each_run_is_simulated_once(monkeypatch):
    simulate, made = simulator.simulate_run, {}

    def remembered(*run, **settings):
        if (key := repr([run, settings])) not in made:
            made[key] = simulate(*run, **{"channels": ["Fp2", "Oz", *FEW[:3], *MOTOR]} | settings)
        return made[key].copy()

    monkeypatch.setattr(simulator, "simulate_run", remembered)


@dataclass(frozen=True, eq=False)
class WithCap(Participant):
    """A simulated person who wears only some of the electrodes."""

    cap: Sequence[str] = ()

    def trials(self, classes=None, *, channels=None, **cutting):
        return super().trials(classes, channels=channels or self.cap, **cutting)

    def recordings(self, classes=None):
        return {run: raw.pick(self.cap) for run, raw in super().recordings(classes).items()}


def person(subject=1, channels=FEW, runs=(1, 2), shuffles=None, **options):
    settings = {"size": "small", "shuffles": shuffles, "options": options, "cap": list(channels)}
    return WithCap("simulated", subject, runs, **settings)


def files(effect):
    return Participant("simulated", size="small", options={"effect": effect})


def mean_of(test, people, control=None):
    found = [test(one) for one in people]
    return np.mean([one.controls[control] if control else one.value for one in found])


def test_files_are_told_apart_only_where_they_differ():
    planted, nothing = files(1.0), files(0.0)
    for test in (claim_tests.srs_epilepsy, claim_tests.ct_epilepsy):
        assert test(planted).controls["own ci_low"] > 15
        low, high, n = (test(nothing).controls[name] for name in OWN_INTERVAL)
        assert low < 0 < high and n == 50
    lead = claim_tests.srs_beats_ct_epilepsy(planted)
    srs, ct = (lead.controls[name] for name in SCORES)
    assert srs == claim_tests.srs_epilepsy(planted).controls[SCORES[0]] != ct
    assert lead.value == pytest.approx(srs - ct)


def test_the_work_saved_is_that_of_the_thesiss_sizes():
    # Sections 3.5.1 and 4.4: 50 sub-samples of 2745 values, against 64 sub-clusters of 64.
    saved = claim_tests.ct_less_work(files(0.0)).value
    assert saved == pytest.approx(100 * (1 - 64 * 64 / (50 * 2745)))
    aside = {name for name, claim in CLAIMS.items() if claim.aside}
    assert aside == {
        "siuly-ct-less-work",
        "siuly-srs-ripley",
        "siuly-cc-lr-joined-measures-imagery",
    }


def test_a_glance_is_not_taken_for_imagery():
    glancing = person(effect=0, gaze=100, n_trials=12)
    found = claim_tests.ct_imagery(glancing)
    assert found.controls[WITH_EYES] > 30 and abs(found.value) < 15
    assert claim_tests.gaze_alone(glancing).value > 90


def test_the_joined_protocol_scores_high_with_nothing_to_find():
    found = claim_tests.joined_measures_imagery(person(channels=["Fp1", *MOTOR], effect=0))
    assert min(found.controls[name] for name in BY_PROTOCOL) > 20 and abs(found.value) < 15


@pytest.mark.parametrize(
    ("test", "lacking", "said"),
    [
        (claim_tests.cc_lr_decodes, {"channels": ["C3", "C4"]}, "no channel Fp1"),
        (claim_tests.cc_lr_decodes, {"channels": ["Fp1"]}, "one other"),
        (claim_tests.ct_imagery, {"runs": [1]}, "2 runs or more"),
        (claim_tests.joined_measures_imagery, {"channels": ["Fp1", "C3"]}, "4 electrodes"),
        (claim_tests.all_channels_beat_motor_area, {}, "no channel C5"),
        (claim_tests.all_channels_beat_motor_area, {"channels": MOTOR}, "outside the motor"),
    ],
)
def test_what_a_person_lacks_is_said(test, lacking, said):
    with pytest.raises(DataError, match=said):
        test(person(n_trials=2, **lacking))


def test_a_small_cap_loses_only_the_controls_that_it_cannot_give():
    small = person(channels=["Fp1", "C3", "C4"])
    assert BY_PROTOCOL[0] not in claim_tests.lssvm_beats_logistic(small).controls
    assert claim_tests.gaze_alone(small) is None


def test_cues_with_no_duration_still_give_pieces():
    runs = load_runs("simulated", 1, [1], channels=FEW, n_trials=2)
    runs[1].annotations.duration[:] = 0
    assert {one.shape for one in pieces_from(runs, ["left", "right"], "auto").X} == {(5, 480)}


def test_published_sizes_are_means_of_like_with_like():
    printed = published_values("siuly_2012").query("metric == 'accuracy' and subject != 'mean'")

    def mean(tables, **where):
        rows = printed[printed["table"].isin(tables) & (printed["contrast"] != "mean")]
        ((key, value),) = where.items()
        return rows.loc[rows[key] == value, "published"].mean()

    def gain(tables, key, ahead, behind):
        return mean(tables, **{key: ahead}) - mean(tables, **{key: behind})

    expected = {
        "srs-mental-tasks": mean(["4.4"], method="SRS-LS-SVM") - 50,
        "ct-mental-tasks": mean(["4.4", "4.5"], method="CT-LS-SVM") - 50,
        "ct-imagery": mean(["4.10", "4.11"], method="CT-LS-SVM") - 50,
        "cc-lr-decodes": mean(["5.2", "5.5"], method="CC-LR") - 50,
        "six-statistics-beat-two": gain(["6.1", "6.2"], "variant", "six features", "two features"),
        "lssvm-beats-logistic": gain(["7.5", "7.6"], "method", "CC-LS-SVM", "CC-LR"),
        "lssvm-beats-kernel-logistic": gain(["7.5", "7.6"], "method", "CC-LS-SVM", "CC-KLR"),
        "all-channels-beat-motor-area": gain(
            ["8.1", "8.4"], "variant", "all channels", "motor area"
        ),
    }
    for name, size in expected.items():
        assert CLAIMS[f"siuly-{name}"].published == pytest.approx(size, abs=0.06), name


@pytest.mark.slow
@pytest.mark.parametrize("test", [claim_tests.ct_imagery, claim_tests.cc_lr_decodes])
def test_planted_imagery_is_decoded(test):
    assert mean_of(test, [person(n, effect=0.9, n_trials=16) for n in (1, 2)]) > 25


@pytest.mark.slow
def test_with_nothing_to_find_only_the_joined_protocol_gains():
    people = [person(n, ["Fp1", "Fp2", "Oz", *MOTOR], effect=0) for n in (1, 2, 3, 4)]
    for name in ON_IMAGERY:
        assert WITH_EYES in CLAIMS[name].test_function()(people[0]).controls or "joined" in name
        # On these 128 trials a score has a standard error of about 5 points.
        assert abs(mean_of(CLAIMS[name].test_function(), people)) < 15, name
    for control in BY_PROTOCOL:
        assert mean_of(claim_tests.six_statistics_beat_two, people, control) > 5


@pytest.mark.slow
def test_all_channels_are_judged_above_4_hz_with_every_classifier():
    one, six = person(channels=["F7", "F8", *MOTOR]), CORRELOGRAM_SETS["six"]

    def gain(who):
        every, few = (
            [claim_tests.correlation_score(who, name, "C3", six, area).value for name in METHODS]
            for area in ("all channels", "motor area")
        )
        return np.mean(every) - np.mean(few)

    found = claim_tests.all_channels_beat_motor_area(one)
    assert found.value == pytest.approx(gain(one.without_eyes))
    assert found.controls[WITH_EYES] == pytest.approx(gain(one)) != found.value


@pytest.mark.slow
def test_a_chapters_shuffles_change_no_claim():
    people = [person(channels=["Fp1", *MOTOR], shuffles=n) for n in (None, 1, 7)]
    for name in ON_IMAGERY:
        usual, fewer, more = map(CLAIMS[name].test_function(), people)
        assert usual == fewer == more, name


@pytest.mark.slow
def test_shared_correlograms_give_the_scores_of_the_plain_method():
    one, two = person(channels=["Fp1", *MOTOR, "Oz"]), CORRELOGRAM_SETS["two"]
    trials = one.trials(channels=MOTOR)
    rows = CorrelationFeatures(MOTOR.index("C3"), two).transform(trials.X)
    plain = held_out_score(MaximumLikelihoodLogistic(), rows, trials).predictions
    found = claim_tests.correlation_score(one, "CC-LR", "C3", two, "motor area").predictions
    np.testing.assert_allclose(found.decision, plain.decision, atol=1e-4)


@pytest.mark.slow
def test_mental_tasks_have_each_persons_own_interval(data_root):
    write_bci3_v(data_root, 1, runs=(1, 4))
    first = Participant("bci3_v", 1, (1, 4), size="small")
    for test in (claim_tests.srs_mental_tasks, claim_tests.ct_mental_tasks):
        found = test(first)
        assert found.value > 25 and found.controls["own n"] == 12
    assert abs(claim_tests.ct_beats_srs_mental_tasks(first).value) < 10
    with pytest.raises(DataError, match="two sessions"):
        claim_tests.ct_mental_tasks(Participant("bci3_v", 1, (1,)))


@pytest.mark.slow
def test_iva_is_joined_as_the_thesis_does(data_root):
    write_iva(data_root, "ay")
    pieces, own = pieces_of(Participant("bci3_iva", "ay")), load_pieces("bci3_iva", "ay")
    assert len(pieces.y) == 28 and [x.shape for x in pieces.X] == [x.shape for x in own.X]


@pytest.mark.slow
def test_ripleys_clouds_are_named_in_most_draws(real_data):
    real_data("ripley")
    effect = claim_tests.srs_ripley(Participant("ripley"))
    assert effect.n == 30 and effect.ci_low > 25


def test_the_lead_with_the_thesiss_settings_is_that_of_our_table_4_7():
    folder = locations.FIGURES / "02_ct_lssvm" / "bonn"
    means = read_scores(folder / "scores.csv").query(
        "table == '4.7' and contrast == 'mean' and metric == 'accuracy'"
    )
    table = means.set_index("method")["value"]
    (beside,) = read_values(folder).query("control == 'as in Table 4.7'")["value"]
    assert beside == pytest.approx(table["SRS-LS-SVM"] - table["CT-LS-SVM"], abs=1e-3)
