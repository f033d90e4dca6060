"""`thesis-lib all --subjects`."""

import json

import mne
import numpy as np
import pytest
from tiny_project import TINY, snapshot

from thesis_lib.cli.program import main
from thesis_lib.running.notebooks import all_notebooks, find_notebook
from thesis_lib.running.planning import fetch_and_plan

PEOPLE = """= "ripley"
subjects: list[int] | None = None
paired_subjects: list[int] = [1]
paired_runs: list[int] = [1, 2]"""


@pytest.fixture
def cohort(project, data_root, go_online, monkeypatch):
    """People 21 to 25 in two runs: 22 has another rate, 23 lacks run 1, and 24 lacks run 2."""
    (project / "notebooks" / "01_people.py").write_text(TINY.replace('= "simulated"', PEOPLE))
    go_online(
        ripley={
            "subjects": {"all": {"from": 1, "to": 30}, "default": [1]},
            "runs": {"all": [1, 2], "default": [1]},
            "sfreq": 160,
            "files": [{"names": ["{subject}-{run}_raw.fif"], "urls": []}],
        }
    )
    monkeypatch.setenv("THESIS_OFFLINE", "1")
    (data_root / "ripley").mkdir(parents=True)
    for subject, runs in {21: [1, 2], 22: [1, 2], 23: [2], 24: [1], 25: [1, 2]}.items():
        info = mne.create_info(["C3"], 128 if subject == 22 else 160, "eeg")
        raw = mne.io.RawArray(np.ones((1, 9)), info, verbose="error")
        for run in runs:
            raw.save(data_root / "ripley" / f"{subject}-{run}_raw.fif", verbose="error")
    return project


def test_unusable_people_are_left_out_by_name_and_committed_outputs_stay(cohort, capsys):
    committed = cohort / "figures" / "01_people" / "ripley"
    committed.mkdir(parents=True)
    (committed / "scores.csv").write_text("committed")
    before = snapshot(cohort)
    assert main(["all", "--subjects", "21:25"]) == 0
    said = capsys.readouterr().out
    record = json.loads((cohort / "build/figures/01_people/ripley/run.json").read_bytes())
    assert record["parameters"]["subjects"] == [21, 24, 25]
    assert record["parameters"]["paired_subjects"] == [21, 25]
    assert "ripley 22: recorded at 128 Hz, not 160" in said and "ripley 23: without run 1 " in said
    assert "ripley 24: without run 2, and so in only a part" in said
    assert "none of their data sets has these subjects: 00_tiny" in said
    assert {p: b for p, b in snapshot(cohort).items() if "build" not in p.parts} == before

    assert main(["all", "--subjects", "21:25", "--out", str(cohort / "figures")]) == 2
    assert "holds the committed results" in capsys.readouterr().err


@pytest.mark.parametrize("text", ["", "0:5", "1:110", "5:1", "1,1", "1-109", "one", "1,aa", "None"])
def test_a_mistaken_list_is_refused_before_any_work(text, capsys):
    assert main(["all", "--subjects", text]) == 2
    assert "physionet_mi has 1:109" in capsys.readouterr().err


def test_without_data_the_named_people_are_simulated(tmp_path):
    plan = fetch_and_plan(all_notebooks(), {}, tmp_path, [40, 41, 57])
    assert [one.name[:2] for one in plan.without_people] == ["00", "01", "16"]
    assert {job.dataset for job in plan.jobs} == {"simulated"} and len(plan.jobs) == 15
    assert all(who == [40, 41, 57] for job in plan.jobs for who, _ in job.requests().values())


def test_physionets_subject_88_is_told_by_its_rate(real_data, tmp_path):
    if not list(real_data("physionet_mi").rglob("S088R10.edf")):
        pytest.skip("needs run 10 of PhysioNet's subject 88")
    plan = fetch_and_plan([find_notebook("10")], {}, tmp_path, [4, 88])
    assert [job.parameters["subjects"] for job in plan.jobs] == [[4]]
    assert list(plan.people_left_out.values()) == [{88: "recorded at 128 Hz, not 160"}]
