"""The weibo2014 reader, on files written in the described layout."""

import io
import zipfile

import numpy as np
import pytest
from scipy.io import savemat

from thesis_lib import load_dataset
from thesis_lib.errors import DataError, DataUnavailable
from thesis_lib.lindig_leon.multilabel import limb_matrix

CODES = np.tile(np.arange(1, 8), 4)


def mat_file(codes=CODES, n_channels=64, offset=0):
    """Each value tells its trial, channel and sample."""
    channel, sample, trial = np.ogrid[:n_channels, :1600, : len(codes)]
    data = (1e5 * trial + 2000.0 * channel + sample + offset).astype(np.float32)
    savemat(stream := io.BytesIO(), {"data": data, "label": codes[:, None]})
    return stream.getvalue()


@pytest.fixture
def folder(data_root):
    (data_root / "weibo2014").mkdir(parents=True)
    return data_root / "weibo2014"


def test_trials_channels_units_and_classes(folder):
    (folder / "subject_3.mat").write_bytes(mat_file())
    trials = load_dataset("weibo2014", [3], window=(0, 4))
    assert trials.X.shape == (28, 60, 800) and trials.sfreq == 200
    assert trials.runs.tolist() == np.repeat([1, 2, 3, 4], 7).tolist()
    at_the_cue = trials.X[:, trials.ch_names.index("C3"), 0]
    np.testing.assert_allclose(at_the_cue, 1e5 * np.arange(28) + 2000 * 25 + 600, rtol=1e-6)
    limbs = ["".join(map(str, row)) for row in limb_matrix(trials.y[:7])]
    assert limbs == ["100", "001", "101", "010", "110", "011", "000"]


def test_finds_the_person_in_the_archive(folder):
    with zipfile.ZipFile(folder / "data1.zip", "w") as archive:
        for offset, name in enumerate(["eeg/ls_1.mat", "eeg/ry_1.mat"]):
            archive.writestr(name, mat_file(CODES[:2], offset=offset))
    assert load_dataset("weibo2014", [6]).X[0, 0, 0] == pytest.approx(601)
    with pytest.raises(DataError, match=r"holds no wcf\*\.mat"):
        load_dataset("weibo2014", [7])


def test_is_downloaded_only_on_request():
    with pytest.raises(DataUnavailable, match="thesis-lib data weibo2014 --fetch"):
        load_dataset("weibo2014", [1])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: mat_file(CODES[:2], n_channels=62), "shape"),
        (lambda: mat_file(np.array([1, 8])), "labels other than"),
        (lambda: mat_file(CODES[:2])[:5000], "cannot be read"),
    ],
)
def test_a_bad_file_is_named(folder, content, message):
    (folder / "subject_1.mat").write_bytes(content())
    with pytest.raises(DataError, match=message) as error:
        load_dataset("weibo2014", [1])
    assert "subject_1.mat" in str(error.value)
