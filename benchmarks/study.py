"""A study beside MOABB's own evaluation, from the same files to each person's scores."""

import io
import os
import tempfile
import warnings
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any
from unittest.mock import patch

import mne
import numpy as np
from pyriemann.estimation import Covariances
from sklearn.pipeline import make_pipeline

from benchmarks.measuring import Race
from thesis_lib.data.simulator import simulate_run
from thesis_lib.decoding import baselines
from thesis_lib.leaderboard import score_study
from thesis_lib.leaderboard.study.findings import values_of

RUNS = (1, 2, 3)


def write_people(folder: Path, people: range, **simulation: Any) -> None:
    """A subfolder for each simulated person, with three runs of 16 trials."""
    for person in people:
        (folder / f"p{person}").mkdir(parents=True)
        for run in RUNS:
            path = folder / f"p{person}" / f"run-{run}_raw.fif"
            simulate_run(person, run, **simulation).save(path, verbose="error")


def within_people(scale: int) -> Race:
    """Three pipelines and three folds on 64 channels, with no shuffles, which MOABB lacks."""
    scratch, people = tempfile.TemporaryDirectory(), range(1, 4 * scale + 1)
    write_people(Path(scratch.name, "lab"), people, effect=0.8)

    def ours() -> np.ndarray:
        plain = {"n_shuffles": 0, "controls": False, "across_people": False, "n_jobs": 1}
        study = score_study(Path(scratch.name, "lab"), methods=list(baselines()), **plain)
        return np.mean([values_of(one) for one in study.scored["within a person"].values()])

    def peer() -> np.ndarray:
        private = dict.fromkeys(["_MNE_FAKE_HOME_DIR", "MNE_DATA", "MOABB_RESULTS"], scratch.name)
        with (
            patch.dict(os.environ, private),
            warnings.catch_warnings(action="ignore"),
            mne.use_log_level("error"),
            redirect_stderr(io.StringIO()),
        ):
            return 100 * _by_moabb(Path(scratch.name), people)["score"].mean()

    def agree(our_mean: float, peers_mean: float) -> None:
        np.testing.assert_allclose(our_mean, peers_mean, atol=5)  # its folds are drawn at random

    work = f"a study of {len(people)} people, 3 pipelines, 3 folds"
    return Race(work, "MOABB's `WithinSessionEvaluation`", ours, peer, agree)


def _by_moabb(root: Path, people: range) -> Any:
    from moabb.datasets.base import BaseDataset
    from moabb.evaluations import WithinSessionEvaluation
    from moabb.paradigms import LeftRightImagery

    class Lab(BaseDataset):
        def _get_single_subject_data(self, subject: int) -> dict[str, Any]:
            raws = [mne.io.read_raw(path, preload=True) for path in self.data_path(subject)]
            for raw in raws:
                raw.annotations.rename({"left": "left_hand", "right": "right_hand"})
            return {"0": {str(number): raw for number, raw in enumerate(raws)}}

        def data_path(self, subject: int, *_: Any, **__: Any) -> list[Path]:
            return sorted((root / "lab" / f"p{subject}").iterdir())

    lab = Lab(list(people), 1, {"left_hand": 1, "right_hand": 2}, "Lab", [0, 3], "imagery")
    evaluation = WithinSessionEvaluation(
        LeftRightImagery(scorer="accuracy"),
        [lab],
        random_state=0,
        overwrite=True,
        n_splits=len(RUNS),
        hdf5_path=str(root),
    )
    pipelines = {name: make_pipeline(Covariances("oas"), one) for name, one in baselines().items()}
    return evaluation.process(pipelines)
