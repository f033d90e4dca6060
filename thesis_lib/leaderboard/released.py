"""Public names of this package whose code is in a package below it."""

from thesis_lib.evaluation.methods import Method, score_rows
from thesis_lib.transfer import MOTOR_ELECTRODES, TransferDecoder, mirror_name, transfer_method

__all__ = [
    "MOTOR_ELECTRODES",
    "Method",
    "TransferDecoder",
    "mirror_name",
    "score_rows",
    "transfer_method",
]
