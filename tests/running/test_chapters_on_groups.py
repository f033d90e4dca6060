"""The imagery chapters, unedited, on a user's folder and on weibo2014's layout."""

import nbformat
import numpy as np
import pytest
from scipy.io import savemat
from studies import write_group

from thesis_lib import locations
from thesis_lib.cli.program import main
from thesis_lib.data.simulator import CHANNELS
from thesis_lib.reporting import read_claims, read_scores

pytestmark = pytest.mark.slow

FIVE_CLASSES = ["rest", "left", "right", "left+right", "feet"]


@pytest.fixture(scope="module")
def labs(tmp_path_factory):
    root = tmp_path_factory.mktemp("labs")
    write_group(root / "hands", 2, channels=CHANNELS, n_trials=5)
    write_group(root / "limbs", 2, channels=CHANNELS, n_trials=5, classes=FIVE_CLASSES)
    return root


def run(chapter, dataset, out, *flags):
    """The folder of the outputs, and all that the notebook says."""
    command = ["run", chapter, "--dataset", str(dataset), "-p", "size", "small", "--jobs", "1"]
    assert main([*command, "--out", str(out), *flags]) == 0
    (path,) = out.glob("*/*/notebook.ipynb")
    return path.parent, str([cell.get("outputs") for cell in nbformat.read(path, 4).cells])


@pytest.mark.parametrize(
    ("chapter", "lab"),
    [(one, "hands") for one in ("03", "04", "05", "06", "12", "13", "15")]
    + [(one, "limbs") for one in ("07", "08", "09", "10", "11", "14")],
)
def test_a_chapter_runs_whole_and_names_the_data(labs, tmp_path, chapter, lab):
    folder, said = run(chapter, labs / lab, tmp_path)
    assert "left out on these data" not in said
    assert "ann" in set(read_scores(folder / "scores.csv")["subject"])
    assert f"Data: {lab}." in said and "Data: physionet" not in said
    captions = (folder / "captions.csv").read_text(encoding="utf-8")
    assert "PhysioNet" not in captions and str(labs) not in captions


@pytest.mark.parametrize("chapter", ["07", "08", "09", "10", "11", "14"])
def test_a_part_that_needs_another_class_says_so(labs, tmp_path, capsys, chapter):
    folder, said = run(chapter, labs / "hands", tmp_path)
    assert "left out on these data. No trial is of class" in said
    assert "A part was left out" in capsys.readouterr().out
    assert "untestable" in set(read_claims(folder)["outcome"])
    if chapter == "09":
        assert (folder / "figure_2_10.png").exists(), "the rest did not run"


def test_a_users_data_never_reach_the_committed_outputs(labs, capsys):
    assert main(["run", "03", "--dataset", str(labs / "hands"), "--out", str(locations.FIGURES)])
    assert "committed" in capsys.readouterr().err
    assert not list(locations.FIGURES.glob("*/hands"))


@pytest.mark.parametrize("chapter", ["09", "10", "11"])
def test_weibo_runs_and_claims_nothing_from_its_rest(data_root, tmp_path, chapter):
    (data_root / "weibo2014").mkdir(parents=True)
    codes = np.r_[np.tile(np.arange(1, 7), 8), [7] * 8]
    noise = np.random.default_rng(0).normal(0, 10, (64, 1600, len(codes))).astype(np.float32)
    savemat(data_root / "weibo2014" / "subject_1.mat", {"data": noise, "label": codes[:, None]})
    folder, said = run(chapter, "weibo2014", tmp_path / "out", "-p", "subjects", "1")
    assert "Data: weibo2014." in said and "block" in said
    if chapter == "09":
        claims = read_claims(folder).set_index("claim")["outcome"]
        tested = claims.index[claims != "untestable"].str.removeprefix("lindig-leon-")
        assert list(tested) == ["opposite-side", "second-hand-adds", "both-hands-as-one"]
