"""The leaderboard's plots say what their numbers are."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

from thesis_lib.evaluation import Score
from thesis_lib.leaderboard import plot_people, plot_ranking, plot_spectra


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def test_a_ranking_states_its_range_and_spells_out_only_its_own_names():
    scores = {"CC-LS-SVM": Score(60, null=np.array([48.0, 50])), "MDM": Score(80)}
    figure = plot_ranking(scores, 50)
    assert figure.get_suptitle() == "Held out: 60 to 80%, against 49% with shuffled labels"
    key = figure.get_supxlabel()
    assert "LS-SVM: least-squares" in key and "MDM:" in key and " SVM:" not in key


def test_a_ranking_claims_no_shuffles_or_intervals_that_it_lacks():
    figure = plot_ranking({"mine": Score(70)}, 25)
    assert figure.get_suptitle() == "Held out: 70%, against 25% by guessing"
    assert figure.axes[0].get_xlabel() == "accuracy (%)" and not figure.get_supxlabel()


def test_peoples_means_have_students_interval():
    values = [55.0, 60, 70, 75]
    axis = plot_people({"a": values, "b": values}, "accuracy (%)", None).axes[0]
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    np.testing.assert_allclose(axis.collections[0].get_segments()[0][:, 1], expected)


def test_the_spectras_title_finds_a_planted_gain():
    X = np.random.default_rng(0).normal(size=(6, 2, 320))
    figure = plot_spectra(np.concatenate([X, 10 * X]), np.repeat(["a", "b"], 6), 160)
    assert "20.0 dB" in figure.get_suptitle()
    assert not plot_spectra(X, np.repeat("a", 6), 160).get_suptitle()
