"""Each feature family against a signal with a known answer."""

import numpy as np
import pytest
from scipy.signal import lfilter, welch
from scipy.signal.windows import hamming
from sklearn.pipeline import make_pipeline

from thesis_lib.sherwood.families import eight_families, families_and_channels
from thesis_lib.sherwood.fourier import Cepstrum, LinearPrediction, ShortTimeSpectrum, WelchSpectrum
from thesis_lib.sherwood.spatial import LAPLACIAN_CHANNELS, CSPProjection, LargeLaplacian
from thesis_lib.sherwood.wavelets import WaveletFeatures

any_rate = pytest.mark.parametrize("sfreq", [100, 160, 256])


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape)


def sine(hertz, sfreq, seconds=2):
    return np.sin(2 * np.pi * hertz * np.arange(seconds * sfreq) / sfreq)


def named(transformer, signal):
    values = transformer.fit_transform(np.array(signal)[None, None])[0]
    names = [name.removeprefix("C3 ") for name in transformer.get_feature_names_out(["C3"])]
    return dict(zip(names, values, strict=True))


def test_linear_prediction_recovers_an_autoregressive_process():
    signal = lfilter([1], [1, -1.2, 0.5], noise(40_000))
    found = named(LinearPrediction(sfreq=256 / 3, order=3), signal)
    assert found == pytest.approx({"a1": 1.2, "a2": -0.5, "a3": 0}, abs=0.02)


@any_rate
def test_linear_prediction_of_a_sine_is_the_same_at_any_rate(sfreq):
    found = named(LinearPrediction(sfreq, order=2), sine(10, sfreq, 60))
    assert found == pytest.approx({"a1": 2 * np.cos(2 * np.pi * 30 / 256), "a2": -1}, abs=0.01)


@any_rate
def test_welch_agrees_with_scipy_and_finds_a_sine(sfreq):
    X, length = noise(2, 3, 2 * sfreq), round(33 * sfreq / 256)
    _, density = welch(X, sfreq, hamming(length), noverlap=length - 1, nfft=sfreq, detrend=False)
    expected = density[..., 1:49].reshape(2, 3, 12, 4).sum(axis=-1).reshape(2, -1)
    np.testing.assert_allclose(WelchSpectrum(sfreq).transform(X), expected)
    found = named(WelchSpectrum(sfreq), 3 * sine(22.5, sfreq))
    assert max(found, key=found.get) == "20-24 Hz"
    assert sum(found.values()) == pytest.approx(4.5, rel=0.01)


def test_the_cepstrum_of_an_echo_is_the_logarithm_series():
    signal = np.zeros(320)
    signal[[0, 16]] = 1, 0.5
    found = named(Cepstrum(160), signal)
    expected = {50: 0, 100: 0.5 / 2, 200: -(0.5**2) / 4, 300: 0.5**3 / 6}
    assert {ms: found[f"quefrency {ms} ms"] for ms in expected} == pytest.approx(expected, abs=1e-5)


@any_rate
def test_the_short_time_spectrum_follows_a_change_of_pitch(sfreq):
    found = named(ShortTimeSpectrum(sfreq), np.r_[sine(6, sfreq, 1), 2 * sine(18, sfreq, 1)])
    frames = np.reshape(list(found.values()), (4, -1)).T
    np.testing.assert_allclose(frames[[0, -1]], [[0.5, 0, 0, 0], [0, 2, 0, 0]], atol=0.02)
    assert found["1-12 Hz from 0.000 s"] == frames[0, 0]


@pytest.mark.parametrize(
    ("packets", "coefficients", "energies"),
    [(False, [7, -1, -np.sqrt(2), 0], [49, 1, 2]), (True, [7, -1, -1, -1], [49, 1, 1, 1])],
)
def test_haar_by_hand(packets, coefficients, energies):
    for energy, expected in ((False, coefficients), (True, energies)):
        haar = WaveletFeatures(8, "haar", 2, packets=packets, energy=energy)
        assert list(named(haar, [2, 4, 4, 4]).values()) == pytest.approx(expected)


@pytest.mark.parametrize(("packets", "band"), [(False, "20-40 Hz"), (True, "25-30 Hz")])
def test_a_sine_lands_in_the_band_of_that_name(packets, band):
    found = named(WaveletFeatures(160, "sym8", packets=packets, energy=True), sine(27.5, 160, 8))
    assert max(found, key=found.get) == band


@pytest.mark.filterwarnings("error")
def test_the_union_names_each_column_and_survives_flat_channels():
    X = noise(3, 9, 320)
    X[0] = 0
    union = make_pipeline(LargeLaplacian(), eight_families(160))
    rows = union.fit_transform(X)
    names = union.get_feature_names_out()
    families, channels = families_and_channels(names)
    assert np.isfinite(rows).all() and len(set(names)) == rows.shape[1]
    assert len(set(families)) == 8 and set(channels) == {"C3", "C4"}
    alone = eight_families(160).transform(LargeLaplacian().transform(X)[1:2, 1:])
    np.testing.assert_allclose(rows[1, channels == "C4"], alone[0], atol=1e-9)


@pytest.mark.parametrize(
    ("transformer", "message"),
    [
        (LinearPrediction(), "longer trials"),
        (WelchSpectrum(), "longer trials"),
        (ShortTimeSpectrum(), "longer trials"),
        (WaveletFeatures(), "level from 1 to 4"),
        (LargeLaplacian(["C3", "C4"]), "also needs the channels F3"),
    ],
)
def test_unfit_trials_are_refused(transformer, message):
    with pytest.raises(ValueError, match=message):
        transformer.fit_transform(noise(1, 2, 16))


def test_the_laplacian_removes_what_is_common_and_keeps_what_is_local():
    X = noise(1, 1, 5) + np.array([2, 0, 0, 4, 0, 0, 0, 0, 0])[:, None]
    found = LargeLaplacian(LAPLACIAN_CHANNELS[::-1]).transform(X[:, ::-1])
    np.testing.assert_allclose(found[0], [[2] * 5, [-1] * 5])


def test_csp_recovers_the_source_that_marks_the_target():
    y = np.tile(list("abc"), 20)
    sources = noise(60, 4, 300)
    sources[y == "a", 2] *= 3
    sources[y == "b", 0] *= 3
    X = (np.eye(4) + 0.2 * noise(4, 4)) @ sources
    for target, source in (("a", 2), ("b", 0)):
        first = CSPProjection(target).fit_transform(X, y)[:, 0]
        assert abs(np.corrcoef(first.ravel(), sources[:, source].ravel())[0, 1]) > 0.98
    with pytest.raises(ValueError, match="target 'z'"):
        CSPProjection("z").fit(X, y)


@pytest.mark.parametrize("packets", [False, True])
def test_no_wavelet_coefficient_is_rounding_error(packets):
    X = np.random.default_rng(0).standard_normal((20, 1, 320))
    spreads = WaveletFeatures(160, packets=packets).transform(X).std(axis=0)
    assert (spreads == 0).any() and spreads[spreads > 0].min() > 1e-6
