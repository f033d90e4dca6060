"""The tests of Kalantar's claims find what is planted, and nothing where nothing is."""

from dataclasses import replace

import numpy as np
import pytest
from layouts import write_iva

from thesis_lib.data import Participant
from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError
from thesis_lib.evaluation.measured import BY_PROTOCOL, LEADS, SCORES
from thesis_lib.kalantar import claim_tests, quoted_accuracies
from thesis_lib.reporting.claims import claims_of
from thesis_lib.reporting.published_values import published_values

CLAIMS = claims_of("kalantar_2018")
CAP = ["C3", "C5", "CP3", "C4", "C6", "CP4", "O1", "Oz", "O2", "Fp1", "Fp2", "F3", "F5", "F4", "F6"]
RATE = 20  # these trials are never filtered, so a few samples will do


class Planted(Participant):
    """Someone whose trials are given."""

    def trials(self, classes=None, *, fewest_runs=2, **cutting):
        return self.options["trials"]


def noise(n_trials=48, cap=CAP, seed=0):
    """White noise with alternating hands, in three runs."""
    X = np.random.default_rng(seed).normal(size=(n_trials, len(cap), int(3.5 * RATE)))
    trials = Trials.of(X, np.resize(["left", "right"], n_trials), RATE, cap)
    return replace(trials, runs=3 * np.arange(n_trials) // n_trials)


def person_with(trials):
    return Planted("simulated", 1, size="small", options={"trials": trials})


def plant(trials, which=slice(None), when=slice(None), gain=3, sites=("C4", "C3")):
    """Each hand makes one channel louder."""
    for hand, site in zip(("left", "right"), sites, strict=True):
        rows = np.arange(len(trials))[which]
        trials.X[rows[trials.y[rows] == hand], trials.ch_names.index(site), when] *= gain
    return trials


def printed_gain(tables, ahead, behind):
    rows = published_values("kalantar_2018")
    rows = rows[rows["table"].isin(tables)].query("subject == 'mean' and metric == 'accuracy'")
    means = rows.pivot(index=["table", "variant"], columns="method", values="published")
    return np.nanmean(means[ahead] - means[behind] if behind else means[ahead])


def test_each_published_size_is_the_mean_of_the_printed_gains():
    graph = printed_gain(["3.3"], "GD-BCI-VPG", None)
    rows = published_values("kalantar_2018").query("table in ['4.1', '4.1.2']")
    models = rows.query("metric == 'accuracy'").pivot(
        index=["table", "method"], columns="variant", values="published"
    )
    expected = {
        "gd-bci-decodes": graph - 50,
        "correlations-improve-the-graph": printed_gain(["3.3"], "GD-BCI-VPG", "GD-BCI-PG"),
        "gd-bci-beats-reference-53": graph - printed_gain(["3.3"], "reference 53", None),
        "gdr-beats-csp": printed_gain(["3.4", "3.5"], "GDR + CSP", "conventional CSP"),
        "retraining-helps": np.mean(models["model 3"] - models["model 1"]),
        "trimming-helps": printed_gain(["4.2"], "Trim + CSP", "conventional CSP"),
    }
    stated = {name: claim.published for name, claim in CLAIMS.items() if claim.published}
    assert stated == pytest.approx({f"kalantar-{k}": v for k, v in expected.items()}, abs=0.051)


def test_the_two_references_were_scored_on_different_trials():
    def fits(reference, n_tested):
        quoted = quoted_accuracies(reference)
        counts = np.array([quoted[who] * n / 100 for who, n in n_tested.items()])
        return np.abs(counts - counts.round()).max() < 0.13

    split = {"aa": 112, "al": 56, "av": 196, "aw": 224, "ay": 252}
    whole = dict.fromkeys(split, 280)
    assert fits(48, whole) and not fits(48, split)
    assert fits(53, split) and not fits(53, whole)


def test_gd_bci_decodes_a_planted_difference():
    assert claim_tests.gd_bci_decodes(person_with(plant(noise()))).value > 25


def test_the_search_on_test_trials_keeps_the_best_in_each_shuffle_too():
    person = person_with(noise())

    def found(*sigma_ds):
        score, _ = claim_tests.best_on_test(person, (sigma_ds, (np.inf,)), "fixed rank")
        return np.array([score.value, *score.null])

    each = np.array([found(sigma_d) for sigma_d in (0.02, 0.06, 0.2)])
    assert np.ptp(each, axis=0).any() and (found(0.02, 0.06, 0.2) == each.max(axis=0)).all()
    controls = claim_tests.correlations_help(person).controls
    assert "chosen on test, shuffled" in controls and not set(BY_PROTOCOL) & set(controls)


def with_sources(trials, regions):
    """Each hand adds one signal to all the channels of a region, which evens their voltages."""
    source = np.random.default_rng(1).normal(size=trials.X[:, :1].shape)
    for hand, region in zip(("left", "right"), regions, strict=True):
        trials.X[trials.y == hand, region] += source[trials.y == hand]
    return trials


def test_gdr_keeps_the_regions_where_the_effect_is_planted():
    def found(*regions):
        person = person_with(with_sources(noise(), regions))
        return claim_tests.gdr_finds_active_regions(person).value

    blind = 100 * 2 / 6
    assert found(slice(3, 6), slice(0, 3)) == pytest.approx(100 - blind)
    assert found(slice(6, 9), slice(9, 11)) == pytest.approx(-blind)


def test_gdr_wins_where_artefacts_in_other_regions_mislead_the_whole_cap():
    trials = with_sources(noise(), [slice(3, 6), slice(0, 3)])
    trials.X[:, 9:] /= 10
    trials.X[[0, 1, 16, 17, 32, 33], np.arange(9, 15)] *= 100
    found = claim_tests.gdr_beats_csp(person_with(trials))
    assert found.value > 20 and found.controls[SCORES[0]] > 90


def test_retraining_and_switching_follow_a_change_and_count_only_the_later_trials():
    trials = plant(noise(cap=CAP[:6]), slice(10), gain=2, sites=("C5", "C6"))
    person = person_with(plant(trials, slice(10, None)))
    for found in (
        claim_tests.retraining_helps(person),
        claim_tests.progressive_filter_helps(person),
    ):
        # Counting the first 20 trials, where both sides are one model, would keep this below 80.
        assert found.controls[SCORES[0]] > 90 and found.value > 20


@pytest.mark.parametrize(("n_trials", "first_scored"), [(45, 30), (170, 130)])
def test_the_sizes_are_the_thesis_own(n_trials, first_scored):
    trials = plant(noise(n_trials, CAP[:4] + CAP[6:7]), gain=6)
    trials.y[first_scored] = "right"  # it looks like a left hand, so every model gets it wrong
    found = claim_tests.progressive_filter_helps(person_with(trials))
    assert found.controls[SCORES[1]] == pytest.approx(100 - 100 / (n_trials - first_scored))


def test_trimming_gains_where_the_start_is_noise_and_says_where_it_is_not():
    late = plant(noise(cap=CAP[:6]), when=slice(RATE, None), gain=2)
    late.X[..., :RATE] *= np.exp(np.random.default_rng(1).normal(1, 1, (48, 6, 1)))
    found = claim_tests.trimming_helps(person_with(late))
    assert found.value > 15 and abs(found.controls["start alone"]) < 20

    early = plant(noise(cap=CAP[:6]), when=slice(RATE // 2), gain=4)
    found = claim_tests.trimming_helps(person_with(early))
    assert found.value <= 0 and found.controls["start alone"] > 30


@pytest.mark.parametrize(
    ("function", "trials", "why"),
    [
        ("beats_reference_48", noise(), "IVa only"),
        ("beats_reference_53", noise(), "IVa only"),
        ("gd_bci_decodes", noise(cap=CAP[:3]), "four electrodes"),
        ("correlations_help", noise(cap=["a", "b", "c", "d"]), "No position"),
        ("gdr_beats_csp", noise(cap=CAP[:6]), "three with two electrodes"),
        ("gdr_finds_active_regions", noise(cap=CAP[6:]), "over the limbs"),
        ("retraining_helps", noise(39), "40 trials"),
        ("progressive_filter_helps", noise()[np.r_[0:48:2, 1:48:2]], "among the first 10"),
    ],
)
def test_what_a_person_lacks_is_said(function, trials, why):
    with pytest.raises(DataError, match=why):
        getattr(claim_tests, function)(person_with(trials))


def test_holding_out_runs_takes_two():
    with pytest.raises(DataError, match="2 runs"):
        claim_tests.trimming_helps(Participant("simulated", 1, [1], size="small"))


@pytest.mark.slow
def test_with_no_effect_every_claim_is_near_zero():
    everyone = [replace(person_with(noise(seed=n)), subject=n) for n in range(10)]
    for claim in CLAIMS.values():
        if "reference" in claim.claim:
            continue
        found = [claim.test_function()(person) for person in everyone]
        values = [one.value for one in found]
        assert abs(np.mean(values)) <= 3 * np.std(values, ddof=1) / np.sqrt(10), claim.claim
        if claim.kind == "comparison":
            assert abs(np.mean([one.controls[LEADS[0]] for one in found])) < 8, claim.claim


@pytest.mark.slow
def test_the_simulators_imagery_is_decoded_and_its_glance_is_not():
    def found(**options):
        people = [Participant("simulated", n, size="small", options=options) for n in (1, 2, 3)]
        return np.mean([claim_tests.gd_bci_decodes(person).value for person in people])

    assert found(effect=0.8) > 25 and abs(found(effect=0, gaze=50)) < 12


@pytest.mark.slow
def test_on_iva_each_comparison_gets_its_own_split(data_root):
    write_iva(data_root, "ay", n_train=6, effect=0.9)
    person = Participant("bci3_iva", "ay", size="small")

    def counts_whole_trials(found, n_tested):
        return np.isclose(round(right := found.controls[SCORES[0]] * n_tested / 100), right)

    folds, split = claim_tests.beats_reference_48(person), claim_tests.beats_reference_53(person)
    assert counts_whole_trials(folds, 48) and counts_whole_trials(split, 42)
    assert folds.controls[SCORES[0]] > split.controls[SCORES[0]]
    assert (folds.controls[SCORES[1]], split.controls[SCORES[1]]) == (93.93, 80.6)
    tested = [claim_tests.trimmed_csp(person, n) for n in (168, 196)]
    assert [score.n_test for score in tested] == [20, 14]
    found = claim_tests.trimming_helps(person).controls[SCORES[0]]
    assert found == pytest.approx(np.mean([score.value for score in tested]))
