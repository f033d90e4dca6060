"""Sherwood's (2011) eight feature families side by side."""

from collections.abc import Iterable

import numpy as np
from sklearn.pipeline import FeatureUnion

from thesis_lib.sherwood.fourier import Cepstrum, LinearPrediction, ShortTimeSpectrum, WelchSpectrum
from thesis_lib.sherwood.wavelets import WaveletFeatures


def eight_families(sfreq: float) -> FeatureUnion:
    """Trials to one long row each, under the names of Table 3, with Table 2's best wavelets."""
    return FeatureUnion(
        [
            ("LPC", LinearPrediction(sfreq)),
            ("PSD", WelchSpectrum(sfreq)),
            ("STFT", ShortTimeSpectrum(sfreq)),
            ("Cepstrum", Cepstrum(sfreq)),
            ("WDC", WaveletFeatures(sfreq, "rbio3.7")),
            ("WPC", WaveletFeatures(sfreq, "rbio3.3", packets=True)),
            ("WDE", WaveletFeatures(sfreq, "rbio3.7", energy=True)),
            ("WPE", WaveletFeatures(sfreq, "rbio3.3", packets=True, energy=True)),
        ]
    )


def families_and_channels(names: Iterable[str]) -> tuple[np.ndarray, np.ndarray]:
    """Each column's family and channel, from names such as ``PSD__C3 8-12 Hz``."""
    families, rests = zip(*(name.split("__", 1) for name in names), strict=True)
    return np.array(families), np.array([rest.split(" ")[0] for rest in rests])
