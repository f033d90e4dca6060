"""Public names of this package whose code is in a package below it."""

from thesis_lib.decoding.channels import channel_indices, electrode_positions, make_info
from thesis_lib.decoding.epoching import cut_trials
from thesis_lib.decoding.trials import Trials

__all__ = ["Trials", "channel_indices", "cut_trials", "electrode_positions", "make_info"]
