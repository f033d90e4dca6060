"""Kalantar's (2018, section 3.3.2) twelve functional clusters, carried to any 10-05 montage."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from thesis_lib.decoding.channels import electrode_positions
from thesis_lib.decoding.inputs import Layout
from thesis_lib.kalantar.graphs import check_positions

# The thesis lists IVa's channel numbers. It has 56 (C4) in clusters 6 and 8, and 66 (TTP8h) in
# none. With 66 in cluster 6, that cluster mirrors cluster 5 as 8 mirrors 7.
CLUSTERS = {
    1: "Fp1 AFp1 Fpz AFp2 Fp2 AF7 AF3 AF4 AF8",
    2: "AFF1 AFF2 F1 Fz F2 FFC3h FFC1h FFC2h FFC4h FC1 FCz FC2 FCC1h FCC2h",
    3: "AFF5 F7 F5 F3 FFT7h FFC5h FC5 FC3",
    4: "AFF6 F4 F6 F8 FFC6h FFT8h FC4 FC6",
    5: "FT9 FT7 FTT7h T7 TTP7h TP9 TP7",
    6: "FT8 FT10 FTT8h TTP8h T8 TP8 TP10",
    7: "FCC5h FCC3h C5 C3 CCP5h CCP3h CP5 CP3",
    8: "FCC4h FCC6h C4 C6 CCP4h CCP6h CP4 CP6",
    9: "C1 Cz C2 CCP1h CCP2h CP1 CPz CP2 CPP1h CPP2h P1 Pz P2 PPO1 PPO2",
    10: "TPP7h CPP5h CPP3h P9 P7 P5 P3 PPO5",
    11: "CPP4h CPP6h TPP8h P4 P6 P8 P10 PPO6",
    12: "PPO7 PPO8 PO7 PO3 PO1 POz PO2 PO4 PO8 POO1 POO2 O1 Oz O2 OI1h OI2h I1 I2",
}


def functional_clusters(ch_names: Sequence[str]) -> np.ndarray:
    """Each channel's cluster, 1 to 12: that of the nearest of IVa's 118 electrodes."""
    return clusters_at(electrode_positions(ch_names))


def clusters_at(positions: np.ndarray) -> np.ndarray:
    """The same for electrodes at these head coordinates, in metres."""
    number_of = {name: number for number, names in CLUSTERS.items() for name in names.split()}
    nearest = cdist(positions, electrode_positions(list(number_of))).argmin(axis=1)
    return np.array(list(number_of.values()))[nearest]


def positions_of(given: Any, layout: Layout) -> np.ndarray:
    """The positions that were given, else the Epochs' own, else those of their channels' names."""
    if given is not None:
        return check_positions(layout.of_good_channels(given), layout.n_channels)
    if layout.ch_names is None:
        raise ValueError(
            "An array does not say where its electrodes are. Pass "
            "`positions=electrode_positions(ch_names)`, or give the trials as mne.Epochs."
        )
    return electrode_positions(layout.ch_names) if layout.positions is None else layout.positions
