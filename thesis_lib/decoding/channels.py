"""Electrode names and positions in the 10-05 system."""

from collections.abc import Sequence
from functools import cache

import mne
import numpy as np

from thesis_lib.errors import DataError

_OLD_NAMES = {"t3": "T7", "t4": "T8", "t5": "P7", "t6": "P8"}


@cache
def montage() -> mne.channels.DigMontage:
    """The template positions that every data set is given."""
    return mne.channels.make_standard_montage("colin27_1005")


@cache
def _spellings() -> dict[str, str]:
    return {name.lower(): name for name in montage().ch_names} | _OLD_NAMES


def standard_name(name: str) -> str:
    """The 10-05 spelling of an electrode (``Fc5.`` is FC5, T3 is T7); other names as they are."""
    return _spellings().get(name.strip(" .").lower(), name)


def channel_indices(ch_names: Sequence[str], wanted: Sequence[str]) -> list[int]:
    """Where the wanted channels are, in the order asked for."""
    known = [standard_name(name) for name in ch_names]
    if absent := [name for name in wanted if standard_name(name) not in known]:
        raise DataError(f"There is no channel {', '.join(absent)}. Choose from {' '.join(known)}.")
    return [known.index(standard_name(name)) for name in wanted]


def make_info(ch_names: Sequence[str], sfreq: float) -> mne.Info:
    """MNE's description of these EEG channels, with positions where they are known."""
    info = mne.create_info(list(ch_names), sfreq, "eeg")
    return info.set_montage(montage(), on_missing="ignore")


def electrode_positions(ch_names: Sequence[str]) -> np.ndarray:
    """Head coordinates in metres (right, front, up), shape (n_channels, 3)."""
    if unknown := [name for name in ch_names if standard_name(name) not in montage().ch_names]:
        raise DataError(
            f"No position is known for the channel {', '.join(unknown)}. "
            "Give it its name in the 10-05 system, or leave it out."
        )
    return np.array([_places()[standard_name(name)] for name in ch_names])


@cache
def _places() -> dict[str, np.ndarray]:
    channels = make_info(montage().ch_names, sfreq=1.0)["chs"]
    return {channel["ch_name"]: channel["loc"][:3] for channel in channels}
