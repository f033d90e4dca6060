"""Ripley's (1996) synthetic two-class points."""

import numpy as np

from thesis_lib.data.files import parse_numbers
from thesis_lib.data.lookup import locate
from thesis_lib.decoding.trials import Trials


def load_ripley() -> Trials:
    """Each point as a trial of one channel and two samples, its coordinates.

    The files' classes 0 and 1 are named "1" and "2", as in Siuly (2012). Run 1 is the training
    file and run 2 the test file.
    """
    parts = []
    for file, path in locate("ripley").items():
        rows = parse_numbers(path.read_bytes(), path, header_lines=1)
        X, y = rows[:, None, :2], np.where(rows[:, 2] == 0, "1", "2")
        is_test = file.role == "test"
        parts.append(Trials.of(X, y, 1.0, ["point"], run=1 + is_test, is_test=is_test))
    return Trials.concatenate(parts)
