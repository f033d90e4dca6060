"""The readers, on files in the official layouts and, where they are at hand, on the real ones."""

import os
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from layouts import (
    BERLIN_CHANNELS,
    balanced,
    write_bci3_v,
    write_bonn_folders,
    write_iva,
    write_ivb,
)
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from thesis_lib import load_dataset
from thesis_lib.data.bci3_iv import modern_name
from thesis_lib.data.loading import load_runs
from thesis_lib.decoding.channels import electrode_positions
from thesis_lib.errors import DataError, DataUnavailable
from thesis_lib.reporting.published_values import published_values
from thesis_lib.siuly.clustering import cluster_sizes
from thesis_lib.siuly.pieces import load_pieces, piece_bounds


def test_bonn_from_folders(data_root):
    values = write_bonn_folders(data_root)
    trials = load_dataset("bonn")
    assert_array_equal(trials.X[:, 0], values.reshape(500, -1)[:, :4096])
    assert_array_equal(trials.y, np.repeat(list("ABCDE"), 100))

    second = data_root / "bonn/Z/Z002.txt"
    for content, message in [
        ("1\n2\n", "holds 2 lines"),
        ("1\nx\n", "cannot be read"),
        ("", "no numbers"),
    ]:
        second.write_text(content)
        with pytest.raises(DataError, match=f"Z002.txt.*{message}"):
            load_dataset("bonn")
    second.unlink()
    with pytest.raises(DataError, match=r"Z002\.txt is missing"):
        load_dataset("bonn")


def test_real_bonn_is_the_same_unpacked(real_data, data_root):
    for archive in real_data("bonn", switch=False).glob("*.zip"):
        shutil.unpack_archive(archive, data_root / "bonn" / archive.stem)
    unpacked = load_dataset("bonn")
    real_data("bonn")
    assert unpacked.X.shape == (500, 1, 4096)
    assert_array_equal(load_dataset("bonn").X, unpacked.X)


def test_real_ripley(real_data):
    real_data("ripley")
    points = load_dataset("ripley")
    assert pd.crosstab(points.is_test, points.y).to_numpy().tolist() == [[125, 125], [500, 500]]


@pytest.mark.parametrize("suffix", [".asc", ".mat", ".csv"])
def test_bci3_v_in_each_form(data_root, suffix):
    rows = np.vstack(write_bci3_v(data_root, 1, suffix, runs=(1, 4)))
    trials = load_dataset("bci3_v", [1], [1, 4])
    assert_allclose(trials.X[:, :, 0], rows[:, :96])
    assert_array_equal(trials.y, [{2: "left", 3: "right", 7: "word"}[c] for c in rows[:, 96]])
    assert_array_equal(trials.blocks, np.repeat(np.arange(12), 130))
    assert_array_equal(trials.is_test, trials.runs == 4)

    windows = trials.merged(64)
    assert_array_equal(windows.blocks, np.repeat(np.arange(12), 2))
    assert_allclose(windows.X[2], rows[130:194, :96].T)


def test_bci3_v_with_the_wrong_label_file(data_root):
    write_bci3_v(data_root, 1, runs=[4])
    (data_root / "bci3_v/labels_subject1_psd.asc").write_text("2\n3\n")
    with pytest.raises(DataError, match="2 labels for the 780 rows"):
        load_dataset("bci3_v", [1], [4])


def test_iva_scale_positions_and_labels(data_root):
    cnt = write_iva(data_root, "ay")
    trials = load_dataset("bci3_iva", ["ay"], window=(0, 3.5))
    for index in (0, 12, 47):
        start = 300 + 550 * index
        assert_allclose(trials.X[index], 0.1 * cnt[start : start + 350].T)
    assert_array_equal(trials.y, np.where(balanced(48, [1, 2]) == 1, "right", "feet"))
    assert_array_equal(trials.is_test, np.arange(48) >= 28)
    assert_array_equal(trials.runs, np.repeat([1, 2, 3, 4], 12))

    pieces = load_pieces("bci3_iva", "ay")
    assert len(pieces.X) == 28
    assert_allclose(np.hstack(pieces.X), 0.1 * cnt[: 300 + 550 * 27].T)
    assert_allclose(load_pieces("bci3_iva", "ay", cut="trial").X, trials.X[:28])


def test_iva_from_its_archive_and_with_faults(data_root):
    write_iva(data_root, "ay", balanced(8, [1, 2]), n_train=4)
    signal, labels = sorted((data_root / "bci3_iva").iterdir())
    content = signal.read_bytes()
    with zipfile.ZipFile(archive := signal.with_name("data_set_IVa_ay_mat.zip"), "w") as packed:
        packed.writestr(f"100Hz/{signal.name}", content)
    signal.write_bytes(content[: len(content) // 2])
    assert len(load_dataset("bci3_iva", ["ay"])) == 8

    archive.unlink()
    with pytest.raises(DataError, match=r"IVa_ay\.mat cannot be read.*cut short"):
        load_dataset("bci3_iva", ["ay"])
    signal.write_bytes(content)
    with pytest.raises(DataError, match="no channel C9"):
        load_dataset("bci3_iva", ["ay"], channels=["C3", "C9"])
    with pytest.raises(DataError, match=r"class 'foot'. Choose from \['feet', 'right'\]"):
        load_dataset("bci3_iva", ["ay"], classes=["right", "foot"])
    savemat(labels, {"true_y": 3 - balanced(8, [1, 2])})
    with pytest.raises(DataError, match="same subject"):
        load_dataset("bci3_iva", ["ay"])
    labels.unlink()
    with pytest.raises(DataUnavailable, match=r"lacks true_labels_ay\.mat"):
        load_dataset("bci3_iva", ["ay"])


def test_ivb_coding(data_root):
    labels = write_ivb(data_root, n_cues=10)
    assert_array_equal(load_dataset("bci3_ivb").y, labels)


def test_berlin_names_have_distinct_places_and_keep_their_order():
    places = electrode_positions([modern_name(name) for name in BERLIN_CHANNELS])
    assert len(np.unique(places, axis=0)) == 118
    row = [BERLIN_CHANNELS.index(name) for name in ("C5", "CFC5", "C3", "CFC3", "C1", "CFC1", "Cz")]
    assert (np.diff(places[row, 0]) > 0).all()


@pytest.mark.parametrize(
    ("number", "subject"), list(enumerate(["aa", "al", "av", "aw", "ay"], start=1))
)
def test_real_cue_times_give_the_thesis_cluster_sizes(real_data, number, subject):
    found = list(real_data("bci3_iva").rglob(f"sub-{number}_*events.tsv"))
    if not found:
        pytest.skip("needs the cue times of IVa's BIDS conversion")
    events = pd.read_csv(found[0], sep="\t")
    lengths = np.diff(piece_bounds(events["sample"].to_numpy(), 350, "previous_cue")).ravel()
    printed = published_values("siuly_2012").query("table == '4.3' and subject == @subject")
    printed = printed.set_index(["contrast", "metric"])["published"]
    is_right = events["trial_type"] == "right_hand"
    for name, chosen in (("right", is_right), ("feet", ~is_right)):
        expected = printed[name, "cluster samples"], printed[name, "sub-cluster samples"]
        assert cluster_sizes(lengths[chosen].sum()) == expected


def test_real_physionet(real_data):
    real_data("physionet_mi")
    trials = load_dataset("physionet_mi", [1], [4, 6], channels=["c3", "T3"])
    assert trials.ch_names == ["C3", "T7"] and trials.X.shape == (60, 2, 480)
    assert set(trials.y[trials.runs == 4]) == {"rest", "left", "right"}
    assert set(trials.y[trials.runs == 6]) == {"rest", "left+right", "feet"}
    assert 10 < trials.X.std() < 100
    raw = load_runs("physionet_mi", 1, [4])[4]
    assert_allclose(trials.X[1, 0], 1e6 * raw.get_data("C3", start=672, stop=1152)[0])


def test_real_subject_88_is_not_pooled_silently(real_data):
    if not (real_data("physionet_mi") / "S088").is_dir():
        pytest.skip("needs PhysioNet's subject 88")
    with pytest.raises(DataError, match="subject 88, run 10 is sampled at 128 Hz"):
        load_dataset("physionet_mi", [1, 88], [10])
    assert load_dataset("physionet_mi", [1, 88], [10], sfreq=160).X.shape[1:] == (64, 480)


def test_real_download_by_mne_is_reused(real_data):
    folder = Path(
        os.environ["MNE_DATASETS_EEGBCI_PATH"], "MNE-eegbci-data/files/eegmmidb/1.0.0/S001"
    )
    folder.mkdir(parents=True)
    shutil.copy(real_data("physionet_mi", switch=False) / "S001/S001R04.edf", folder)
    assert len(load_dataset("physionet_mi", [1], [4])) == 30


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("physionet_mi", [110]), {}, "no subject 110. Choose from 1 to 109"),
        (("physionet_mi", [1], [15]), {}, "no run 15"),
        (("physionet_mi", [1, 1]), {}, "each only once"),
        (("bci3_iva", ["ab"]), {}, "no subject 'ab'. Choose from aa, al"),
        (("bonn", [1]), {}, "`subjects` does not apply"),
        (("bonn",), {"band": (1, 9)}, "`band` does not apply"),
        (("physionet_mi",), {"effect": 0}, "`effect` does not apply"),
        (("simulated", [1], [1]), {"band": (8, 90)}, "between 0 and 80 Hz"),
        (("simulated", [1], [1]), {"window": (2, 1)}, "must end after"),
        (("simulated",), {"classes": ["tongue"]}, "cannot be simulated"),
        (("simulated",), {"effect": 2}, "between 0 and 1"),
    ],
)
def test_bad_requests(arguments, options, message):
    with pytest.raises(DataError, match=message):
        load_dataset(*arguments, **options)
