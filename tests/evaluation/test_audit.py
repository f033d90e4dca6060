"""`audit` from both sides: the leaks that it must find, and the honest work that it must pass."""

import analyses
import mne
import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import KFold
from sklearn.neighbors import KNeighborsClassifier

from thesis_lib import InputWarning, audit
from thesis_lib.errors import UsageError
from thesis_lib.evaluation import Audit, Score, cross_validate
from thesis_lib.evaluation.hidden_units import units_in

ROWS, LABELS = np.random.default_rng(0).normal(size=(40, 3)), np.arange(40) % 2


def words(result):
    return " ".join(str(result).split())


def agreement(X, y):
    """An honest score that costs nothing: a fixed rule, with no training."""
    return np.mean((X[:, 0] > 0) == y)


@pytest.mark.parametrize("name", analyses.LEAKY)
def test_each_usual_leak_is_found(name):
    function, data = analyses.LEAKY[name]
    result = audit(function, *analyses.trials(0, **data), n_shuffles=12)
    assert result.leaks and words(result).startswith("This analysis leaks.")
    assert "left that need" in words(result) and "before the split" in words(result)


@pytest.mark.parametrize("name", analyses.HONEST)
def test_honest_work_passes_and_is_told_what_was_not_checked(name):
    function, data = analyses.HONEST[name]
    result = audit(function, *analyses.trials(0, **data), n_shuffles=12)
    assert not result.leaks and words(result).startswith("No leak was found")
    assert "ran before the function" in words(result) and "look at the cue" in words(result)


def test_a_score_whose_shuffles_lie_right_at_chance_is_seldom_called_a_leak():
    nulls = np.random.default_rng(0).binomial(40, 0.5, (400, 19)) / 40
    assert np.mean([Audit(0.8, null, 0.5).leaks for null in nulls]) < 0.03
    assert np.mean([Audit(0.8, null + 0.08, 0.5).leaks for null in nulls]) > 0.9


def test_a_leak_below_the_large_class_s_share_is_pointed_out_and_found_with_chance():
    function, data = analyses.repeats_first_for_few_weights, analyses.trials(0, uneven=True)
    unsure = audit(function, *data, n_shuffles=9)
    assert not unsure.leaks and unsure.chance == 0.75 and "give chance=0.5" in words(unsure)
    assert all(audit(function, *data, n_shuffles=9, chance=level).leaks for level in (0.5, 50))


def test_shares_and_percentages_give_the_same_answer_each_on_its_own_scale():
    share = audit(agreement, ROWS, LABELS)
    percent = audit(lambda X, y: Score(100 * agreement(X, y)), ROWS, LABELS)
    assert share.score == agreement(ROWS, LABELS) and len(share.null) == 99
    assert percent.shuffled == pytest.approx(100 * share.shuffled)
    assert share.p_value == (1 + np.sum(share.null >= share.score)) / 100 == percent.p_value
    assert str(share) == str(percent)
    assert share.as_score().shuffled == pytest.approx(percent.as_score().shuffled)


def test_labels_stay_in_their_runs_and_units_and_chance_allows_for_the_runs():
    runs, units = np.repeat(["a", "b"], 16), np.repeat(np.arange(16), 2)
    y, seen = np.repeat([0, 0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 1, 1, 1, 1, 1], 2), []

    def names_each_run_s_large_class(X, labels):
        seen.append(labels)
        return np.mean(labels == (runs == "b"))

    result = audit(names_each_run_s_large_class, ROWS[:32], y, runs=runs, units=units)
    assert result.shuffled == result.chance == 0.75 and not result.leaks
    assert all((one[::2] == one[1::2]).all() for one in seen) and len(np.unique(seen, axis=0)) > 50


@pytest.mark.parametrize(
    "y",
    [
        ["left", "right"] * 20,
        pd.Series(["left", "right"] * 20, index=range(100, 140), dtype="category"),
        np.eye(2)[LABELS],
    ],
)
def test_the_function_gets_labels_of_its_own_kind_and_may_change_its_input(y, capsys):
    X = ROWS.copy()

    def careless(rows, labels):
        assert type(labels) is type(y) and np.shape(labels) == np.shape(y)
        assert not isinstance(y, pd.Series) or labels.index.equals(y.index)
        assert (rows == ROWS).all()
        rows *= 0
        print("fitting")
        return 0.5

    audit(careless, X, y, n_shuffles=3)
    assert (X == ROWS).all() and capsys.readouterr().out == "fitting\n"


def test_a_function_that_ignores_its_labels_is_told_so():
    result = audit(lambda X, y: 0.9, ROWS, LABELS, n_shuffles=5)
    assert result.leaks and "may ignore `y`" in words(result)
    assert "data:image/png" in result._repr_html_()


def test_features_of_windows_are_not_cleared_without_a_proviso():
    X, y = analyses.trials(0, windows=True)
    features = np.log(X.var(axis=-1))

    def at_random(rows, labels):
        return analyses.splits_at_random(np.exp(rows / 2)[..., None] * [1, -1], labels)

    assert "if no two rows come from one trial" in words(
        audit(at_random, features, y, n_shuffles=5)
    )
    assert audit(at_random, features, y, units=np.arange(len(y)) // 5, n_shuffles=5).leaks
    assert "if no two rows" not in words(audit(agreement, ROWS, LABELS))


def test_labels_that_are_read_from_the_events_of_epochs_are_shuffled_too():
    events = np.column_stack([np.arange(40), 0 * LABELS, LABELS + 1])
    info = mne.create_info(1, 100, "eeg")
    epochs = mne.EpochsArray(ROWS[:, None], info, events, verbose=False)
    result = audit(lambda X, y: np.mean(X.events[:, 2] == LABELS + 1), epochs, LABELS)
    assert result.score == 1 and abs(result.shuffled - 0.5) < 0.05 and not result.leaks


@pytest.mark.slow
def test_two_workers_give_the_scores_of_one():
    one, two = (audit(lambda X, y: agreement(X, y), ROWS, LABELS, n_jobs=n) for n in (1, 2))
    assert (one.null == two.null).all()


def test_the_picture_holds_every_shuffle_and_both_lines():
    result = audit(agreement, ROWS, LABELS)
    (axis,) = result.plot().axes
    assert sum(bar.get_height() for bar in axis.patches) == 99
    assert [line.get_xdata()[0] for line in axis.lines] == [100 * result.score, 50]


@pytest.mark.parametrize(
    "form",
    [
        lambda X: X.swapaxes(1, 2),
        lambda X: X[:, None],
        lambda X: pd.DataFrame(X[:, 0]),
        list,
        lambda X: mne.EpochsArray(X * 1e-6, mne.create_info(X.shape[1], 160, "eeg"), verbose=False),
    ],
)
def test_overlapping_windows_are_found_in_any_layout_and_order(form):
    X, y = analyses.trials(0, windows=True)
    order = np.random.default_rng(0).permutation(len(y))
    units = units_in(form(X[order, :4]), (y[order] == "left").astype(int))
    table = pd.crosstab(units, order // analyses.N_WINDOWS)
    assert len(table) <= 50 and ((table > 0).sum(axis=1) == 1).all()  # of 48 trials


def test_separate_trials_and_features_with_a_common_shape_are_not_joined():
    rng = np.random.default_rng(0)
    alike = rng.normal(size=400) + 0.01 * rng.normal(size=(48, 400))
    counts, ragged = rng.integers(0, 3, (48, 2)), [np.ones(n) for n in range(48)]
    for X in (analyses.trials(0)[0], alike, counts, ragged, [f"{n}.edf" for n in range(48)]):
        assert len(set(units_in(X, np.arange(48) % 2))) == 48


def test_rows_that_were_repeated_before_the_function_are_a_leak_too():
    rows = np.append(np.arange(40), np.tile(np.arange(20), 2))
    X, y = np.random.default_rng(0).normal(size=(40, 3, 30))[rows], LABELS[rows]
    assert audit(analyses.splits_at_random, X, y, n_shuffles=9).leaks


def test_one_long_block_of_each_class_is_judged_by_its_split_and_not_by_its_effect():
    signal = np.random.default_rng(0).normal(size=(8, 16000)) * np.repeat([1, 2], 8000)
    starts = np.append(np.arange(0, 7700, 50), np.arange(8000, 15700, 50))
    X, y = np.stack([signal[:, at : at + 300] for at in starts]), (starts >= 8000).astype(int)

    def tests_on_later_windows(X, y):
        power, is_late = np.log(X.var(axis=-1)), starts % 8000 > 4000
        is_early = starts % 8000 < 3000
        return (
            KNeighborsClassifier()
            .fit(power[is_early], y[is_early])
            .score(power[is_late], y[is_late])
        )

    assert audit(analyses.splits_at_random, X, y, n_shuffles=19).leaks
    honest = audit(tests_on_later_windows, X, y, n_shuffles=19)
    assert honest.score == 1 and not honest.leaks


@pytest.mark.parametrize(
    ("changed", "remedy"),
    [
        ({"function": KNeighborsClassifier()}, "For an estimator: lambda"),
        ({"function": lambda X, y: np.ones(5)}, "return their mean"),
        ({"function": lambda X, y: None}, "returned None"),
        ({"function": lambda X, y: np.nan}, "nan, which is no accuracy"),
        ({"function": lambda X, y: -0.1}, "give its `chance`"),
        ({"y": ROWS[:, 0]}, "Give the class of each row"),
        ({"y": np.ones(40)}, "two classes or more"),
        ({"y": [None, "a"] * 20}, "missing value"),
        ({"units": np.arange(40) // 4}, "Give sessions or people as `runs`"),
        ({"runs": LABELS}, "as `units` and not as `runs`"),
        ({"units": np.arange(40) % 20, "runs": np.arange(40) // 20}, "through all runs"),
        ({"n_shuffles": 0}, "from 2"),
        ({"chance": 150}, "such as 0.5 or 50"),
    ],
)
def test_bad_input_is_refused_with_its_remedy(changed, remedy):
    with pytest.raises(UsageError, match=remedy):
        audit(**{"function": agreement, "X": ROWS, "y": LABELS} | changed)


def test_cross_validate_warns_of_a_unit_on_both_sides_and_only_then(recwarn):
    units, model = np.arange(40) // 4, KNeighborsClassifier(1)
    cross_validate(model, ROWS, units % 2, 5, units=units)
    assert not recwarn.list
    with pytest.warns(InputWarning, match="of the 10 units have rows in both"):
        cross_validate(model, ROWS, units % 2, KFold(5, shuffle=True, random_state=0), units=units)
