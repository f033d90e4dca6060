"""The CSP family and its covariances, against MNE, pyRiemann, SciPy and planted sources."""

import numpy as np
import pytest
from checks import check_held_out
from mne.decoding import CSP as MneCSP
from pyriemann.classification import MDM
from pyriemann.spatialfilters import CSP as RiemannCSP
from scipy.signal import hilbert
from scipy.stats import entropy, gaussian_kde
from sklearn.pipeline import make_pipeline

from thesis_lib.decoding.covariance import TrialCovariances, signal_subspace
from thesis_lib.decoding.csp import CSP
from thesis_lib.decoding.discriminant import Discriminant
from thesis_lib.decoding.filters import band_pass
from thesis_lib.lindig_leon.csp_filter_bank import FilterBankCSP, parzen_information
from thesis_lib.lindig_leon.csp_joint import JointCSP, ffdiag, filter_information
from thesis_lib.lindig_leon.mdrm import MDRM

covariances = TrialCovariances().transform


def planted(n_classes=2, n_times=201):
    """Trials of 8 mixed sources. Class k weakens source k."""
    rng = np.random.default_rng(0)
    y = np.arange(30 * n_classes) % n_classes
    sources = rng.standard_normal((len(y), 8, n_times))
    sources[np.arange(len(y)), y] *= 0.4
    mixing = np.eye(8) + 0.2 * rng.standard_normal((8, 8))
    X = mixing @ sources
    return X - X.mean(axis=-1, keepdims=True), y, mixing


def cosines(a, b):
    return np.abs(a @ b.conj().T) / np.outer(np.linalg.norm(a, axis=1), np.linalg.norm(b, axis=1))


def test_filters_are_those_of_mne_and_pyriemann():
    X, y, _ = planted()
    X /= np.linalg.norm(X, axis=(1, 2), keepdims=True)  # neither peer normalises each trial
    ours = CSP().fit(covariances(X), y).filters_
    by_mne = MneCSP(4, cov_est="epoch", component_order="alternate").fit(X, y).filters_[:4]
    by_pyriemann = RiemannCSP(8).fit(covariances(X), y).filters_
    np.testing.assert_allclose(cosines(ours, by_mne).max(axis=1), 1, atol=1e-8)
    np.testing.assert_allclose(cosines(ours, by_pyriemann).max(axis=1), 1, atol=1e-8)


def test_patterns_are_the_planted_ones_and_swap_with_the_classes():
    X, y, mixing = planted()
    patterns = CSP().fit(covariances(X), y).patterns_
    assert np.diag(cosines(patterns[[-1, 0]], mixing.T[:2])).min() > 0.99
    np.testing.assert_allclose(CSP().fit(covariances(X), 1 - y).patterns_, patterns[::-1])


@pytest.mark.parametrize("analytic", [False, True])
def test_features_are_equation_4_15_on_the_filtered_signals(analytic):
    X, y, _ = planted()
    C, signals = TrialCovariances(analytic).transform(X), hilbert(X) / 2**0.5 if analytic else X
    np.testing.assert_allclose(C, signals @ signals.conj().mT / X.shape[-1], atol=1e-12)
    csp = CSP().fit(C, y)
    variances = np.var(csp.filters_.conj() @ signals, axis=-1)
    np.testing.assert_allclose(csp.transform(C), np.log(variances / variances.sum(1)[:, None]))
    projected = CSP(output="covariances").fit_transform(C, y)
    np.testing.assert_allclose(np.einsum("nii->ni", projected), variances)


def test_only_analytic_csp_sees_which_channel_leads():
    rng = np.random.default_rng(0)
    y = np.arange(200) % 2
    wave = hilbert(rng.standard_normal((200, 128)))
    X = 0.5 * rng.standard_normal((200, 4, 128))
    X[:, 0] += wave.real
    X[:, 1] += (2 * y[:, None] - 1) * wave.imag
    real, analytic = (
        make_pipeline(TrialCovariances(flag), CSP(), Discriminant()).fit(X[:100], y[:100])
        for flag in (False, True)
    )
    assert real.score(X[100:], y[100:]) < 0.7 and analytic.score(X[100:], y[100:]) == 1


def test_parzen_information_agrees_with_scipys_density():
    y = np.arange(50) < 20
    features = np.random.default_rng(0).standard_normal((50, 3)) + np.outer(y, [0, 1.5, 50])
    expected = [
        entropy([20, 30], base=2)
        - entropy([m.sum() * gaussian_kde(f[m], "silverman")(f) for m in (y, ~y)], base=2).mean()
        for f in features.T
    ]
    np.testing.assert_allclose(parzen_information(features, y), expected, atol=1e-4)


def test_filter_bank_selects_the_planted_band_in_pairs():
    rng = np.random.default_rng(0)
    X, y = rng.standard_normal((60, 6, 300)), np.arange(60) % 2
    X[y == 1, 2] += 4 * band_pass(rng.standard_normal((30, 300)), (21, 23), 100)
    C = TrialCovariances(bands=[(8, 12), (20, 24), (32, 36)], sfreq=100).transform(X)
    model = FilterBankCSP(n_best=1).fit(C, y)
    assert np.argwhere(model.selected_).tolist() == [[1, 0], [1, 3]]
    np.testing.assert_allclose(model.transform(C), CSP().fit_transform(C[:, 1], y)[:, [0, 3]])


def test_ffdiag_undoes_a_mixing_that_is_not_orthogonal():
    rng = np.random.default_rng(0)
    mixing = rng.standard_normal((6, 6))
    unmixed = np.abs(ffdiag(mixing * rng.uniform(0.2, 5, (5, 1, 6)) @ mixing.T) @ mixing)
    np.testing.assert_allclose(unmixed.sum(axis=1), unmixed.max(axis=1), rtol=1e-5)
    assert sorted(unmixed.argmax(axis=1)) == list(range(6))


def test_joint_csp_finds_the_sources_that_mne_finds():
    X, y, mixing = planted(3)
    ours = JointCSP(3).fit(covariances(X), y)
    assert cosines(mixing.T[:3], ours.patterns_).max(axis=1).min() > 0.98
    assert cosines(ours.filters_, MneCSP(3).fit(X, y).filters_[:3]).max(axis=1).min() > 0.98


def test_filter_information_by_hand():
    found = filter_information(np.array([[3.0, 1.0], [3.0, 3.0]]), np.array([0.5, 0.5]))
    np.testing.assert_allclose(found, [0, -np.log(0.5 * 1.5) / 4 - 3 / 16 * 0.25**2], atol=1e-12)


def test_mdrm_is_pyriemanns_and_ignores_directions_without_signal():
    X, y, _ = planted(3)
    expected = MDM().fit(covariances(X), y).transform(covariances(X))
    padded = np.concatenate([X, -X.sum(axis=1, keepdims=True), 0 * X[:, :1]], axis=1)
    assert signal_subspace(covariances(padded)).shape == (10, 8)
    for C in covariances(X), covariances(padded):
        np.testing.assert_allclose(MDRM(tol=1e-6).fit(C, y).transform(C), expected, rtol=1e-5)
        np.testing.assert_allclose(MDRM().fit(C, y).transform(C), expected, rtol=2e-3)


def test_a_flat_channel_changes_no_feature():
    X, y, _ = planted()
    flat = covariances(np.insert(X, 3, 0, axis=1))
    np.testing.assert_allclose(CSP().fit_transform(flat, y), CSP().fit_transform(covariances(X), y))


@pytest.mark.parametrize("step", [CSP(), JointCSP(), MDRM()], ids=repr)
def test_short_trials_and_a_dead_trial_stay_finite(step):
    X, y, _ = planted(n_times=6)
    X[0] = 0
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        assert np.isfinite(step.fit(covariances(X), y).transform(covariances(X))).all()


@pytest.mark.parametrize(
    "steps",
    [
        (TrialCovariances(True, [(8, 13), (16, 26)], 160), FilterBankCSP(), Discriminant()),
        (TrialCovariances(), JointCSP(4), Discriminant()),
        (TrialCovariances(), CSP(output="covariances"), MDRM()),
    ],
    ids=["FBACSP", "JAD", "CSP+MDRM"],
)
def test_held_out(steps):
    check_held_out(make_pipeline(*steps))


def test_bad_input_names_its_cause():
    X, y, _ = planted()
    C = covariances(X)
    for call, message in [
        (lambda: CSP().fit(X, y), "TrialCovariances"),
        (lambda: FilterBankCSP().fit(C, y), "n_bands"),
        (lambda: CSP().fit(C, np.arange(60) % 3), "two classes"),
        (lambda: CSP().fit(0 * C, y), "flat"),
        (lambda: CSP().fit(np.nan * C, y), "NaN"),
        (lambda: CSP(0).fit(C, y), "n_pairs"),
        (lambda: CSP().fit(C, y).transform(C[:, :4, :4]), "8 channels"),
        (lambda: CSP().fit(C, y).transform(C + 0j), "analytic"),
        (lambda: TrialCovariances(bands=[(8, 12)]).transform(X), "sfreq"),
        (lambda: TrialCovariances(bands=[(36, 40)], sfreq=64).transform(X), "32 Hz"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
