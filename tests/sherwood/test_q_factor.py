import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.dummy import DummyClassifier
from sklearn.exceptions import UndefinedMetricWarning
from sklearn.metrics import balanced_accuracy_score, confusion_matrix, mutual_info_score
from sklearn.model_selection import cross_val_score

from thesis_lib import q_factor
from thesis_lib.sherwood.quality import balance, imbalance, kappa, q_scorer, rates, transfer_rate

# Sensitivity 2/4, specificity 5/6, accuracy 7/10.
TRUTH = np.array([1, 1, 1, 1, 0, 0, 0, 0, 0, 0])
PREDICTED = np.array([1, 1, 0, 0, 1, 0, 0, 0, 0, 0])


def test_a_case_worked_by_hand():
    assert balance(TRUTH, PREDICTED) == pytest.approx(0.6)
    assert imbalance(TRUTH, PREDICTED) == pytest.approx(0.4)
    for p, expected in ((0, 0.7), (1, 0.42), (2, 0.252)):
        assert q_factor(TRUTH, PREDICTED, p=p) == pytest.approx(expected)
    assert kappa(TRUTH, PREDICTED) == pytest.approx((0.7 - 0.54) / (1 - 0.54))
    assert q_factor(list("aabbcc"), list("aabbca")) == pytest.approx(5 / 6 * 0.5)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("predicted", [0 * TRUTH, 0 * TRUTH + 1, 1 - TRUTH])
def test_degenerate_and_wholly_wrong_classifiers_score_zero(predicted):
    assert q_factor(TRUTH, predicted) == 0


def test_one_true_class_warns_and_scores_zero():
    with pytest.warns(UndefinedMetricWarning):
        assert q_factor([1, 1], [1, 1]) == 0


@given(st.lists(st.booleans(), min_size=10, max_size=10))
def test_q_is_below_accuracy_whichever_class_is_positive(answers):
    predicted = np.array(answers, dtype=int)
    q = q_factor(TRUTH, predicted)
    assert 0 <= q <= np.mean(predicted == TRUTH)
    assert q == q_factor(np.where(TRUTH, "a", "b"), np.where(predicted, "a", "b"))
    stacked = rates([confusion_matrix(TRUTH, predicted), np.eye(2)])
    assert stacked.q.tolist() == [q, 1]
    assert stacked.balanced_accuracy[0] == pytest.approx(balanced_accuracy_score(TRUTH, predicted))


def test_the_scorer_sees_through_the_majority_class():
    scores = cross_val_score(DummyClassifier(), TRUTH[:, None], TRUTH, scoring=q_scorer(), cv=2)
    assert scores.tolist() == [0, 0]


def test_transfer_rate_is_the_mutual_information_of_even_errors():
    counts = np.ones((4, 4), dtype=int) + 6 * np.eye(4, dtype=int)
    bits = mutual_info_score(None, None, contingency=counts) / np.log(2)
    assert transfer_rate(0.7, 4) == pytest.approx(bits)
    assert transfer_rate([0, 0.25, 1], 4, seconds=4) == pytest.approx([0, 0, 30])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: q_factor([0, 1], [0]), "same rows"),
        (lambda: q_factor([0, 1], [0.2, 0.9]), "not probabilities"),
        (lambda: q_factor([0, 1], ["0", "1"]), "text"),
        (lambda: q_factor([0, 1], [0, 1], p=-1), "exponent"),
        (lambda: transfer_rate(70, 4), "fraction"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
