"""`thesis-lib claims`, the committed folder of claims, and their check."""

import shutil
import sys

import pandas as pd
import pytest
from clusters import on_a_cluster
from studies import NAMES, write_group, write_person

from thesis_lib import locations
from thesis_lib.book.overview import leading_claims, update_overview
from thesis_lib.cli import main
from thesis_lib.reporting import read_claims
from thesis_lib.reporting.claim_values import Turn
from thesis_lib.reporting.claims import COLUMNS, claims_of
from thesis_lib.running.claims.checking import wrong_values, wrong_verdicts
from thesis_lib.running.claims.judging import judge_claims

pytestmark = pytest.mark.usefixtures("blank_pictures")

COMMITTED = locations.FIGURES / "claims"
FEW = ["FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4", "F7", "F8"]


def claims(*arguments, out):
    return main(["claims", *map(str, arguments), "--size", "small", "--out", str(out)])


def tables(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.csv")}


@pytest.fixture
def turns(monkeypatch):
    """The people whose turns were worked, and not taken from the store."""
    worked, work = [], Turn.__call__

    def noted(turn):
        worked.extend(person.subject for person in turn.people)
        return work(turn)

    monkeypatch.setattr(Turn, "__call__", noted)
    return worked


@pytest.fixture
def committed(tmp_path, monkeypatch):
    """A copy of the committed claims, in the place of the real ones."""
    monkeypatch.setattr(locations, "FIGURES", tmp_path / "figures")
    ignored = shutil.ignore_patterns(".claims-progress")
    return shutil.copytree(COMMITTED, locations.FIGURES / "claims", ignore=ignored)


@pytest.mark.slow
def test_a_users_people_are_tested_where_they_can_be_and_only_once(tmp_path, turns, capsys):
    folder, out = write_group(tmp_path / "my lab", 4, channels=FEW), tmp_path / "out"
    write_person(folder, 5, channels=FEW, labels={"left": "a", "right": "b"})
    arguments = "kalantar", "lindig-leon", "--dataset", folder, "--jobs", 1
    assert claims(*arguments, out=out) == 0
    assert f"{NAMES[4]} is left out" in capsys.readouterr().err

    table, people = read_claims(out).set_index("claim"), pd.read_csv(out / "people.csv")
    assert list(pd.read_csv(out / "claims.csv")) == COLUMNS
    assert list(table.index) == [*claims_of("lindig_leon_2017"), *claims_of("kalantar_2018")]
    assert table.loc["kalantar-gd-bci-decodes", "outcome"] == "supported"
    lacking = table.loc["lindig-leon-osm-decodes"]
    assert lacking["outcome"] == "untestable" and "On my lab" in lacking["finding"]
    assert set(people["subject"]) == set(NAMES[:4]) and set(people["dataset"]) == {"my lab"}
    assert {"main.png", "all.png", "kalantar_2018.png"} <= {p.name for p in out.glob("*.png")}

    before = tables(out)
    turns.clear()
    assert claims(*arguments, out=out) == 0 and not turns and tables(out) == before
    shutil.rmtree(folder / NAMES[1])
    write_person(folder, 2, channels=FEW, seed=1)
    assert claims(*arguments, out=out) == 0 and set(turns) == {NAMES[1]}


@pytest.mark.slow
def test_one_worker_two_and_dask_give_the_same_tables(tmp_path, monkeypatch):
    """On a user's paper, whose tests the workers must first find. `verify` holds ours to it."""
    monkeypatch.setattr(sys, "path", sys.path[:])
    paper = tmp_path / "paper"
    assert main(["new", str(paper)]) == 0
    with (paper / "claims.yaml").open("a") as stated, (paper / "claim_tests.py").open("a") as code:
        stated.write("- {claim: pooled, statement: So do all., function: pooled, of: pool}\n")
        code.write("def pooled(pool): return {one.subject: decodes(one) for one in pool}\n")

    def files(name, n_jobs):
        assert claims(paper, "--subjects", "1:2", "--jobs", n_jobs, out=tmp_path / name) == 0
        return tables(tmp_path / name)

    alone = files("one", 1)
    assert alone["people.csv"].count(b"simulated") == 4 and files("two", 2) == alone
    with on_a_cluster(monkeypatch):
        assert files("dask", 1) == alone


@pytest.mark.slow
def test_a_class_in_the_gaze_alone_gets_eyes_and_leaves_comparisons_on_the_floor(tmp_path):
    planted = {"effect": 0, "gaze": 50, "channels": [*FEW, "Fp1"]}
    table, _ = judge_claims(
        ["siuly"], tmp_path, "simulated", range(1, 7), options=planted, size="small"
    )
    table = table.set_index("claim")
    decodes, compares = (table.loc[f"siuly-ct-{name}imagery"] for name in ("", "beats-srs-"))
    assert "eyes" in decodes["caveat"] and decodes["outcome"] in ("undecided", "not_supported")
    assert "floor" in compares["caveat"] and compares["outcome"] == "undecided"


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["siully"], "Choose from siuly, sherwood"),
        (["--dataset", "nowhere"], "There is no data set 'nowhere'"),
        (["--dataset", "physionet_mi", "--subjects", "110"], "Choose from 1 to 109"),
        (["--dataset", "simulated", "--events", "a,b"], "--events is for a folder"),
        (["--dataset", "bci3_iva"], "Nobody can be tested. bci3_iva lacks"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(arguments, said, tmp_path, capsys):
    assert claims(*arguments, out=tmp_path / "out") == 2
    assert said in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_fewer_people_never_replace_the_committed_ones(committed, data_root, capsys):
    before = tables(committed)
    assert main(["claims", "--out", str(committed)]) == 2
    assert "rest on more than is here" in capsys.readouterr().err
    assert main(["claims", "--subjects", "1:4", "--out", str(committed)]) == 2
    assert "holds the committed results" in capsys.readouterr().err

    (committed / "main.png").unlink()
    chapter = {("03_cc_lr", "physionet_mi"): COMMITTED.parent / "03_cc_lr" / "physionet_mi"}
    assert update_overview(chapter, committed.parent) == []
    assert tables(committed) == before and (committed / "main.png").exists()
    assert leading_claims(committed.parent / "elsewhere") == committed


def test_the_committed_claims_follow_from_their_values():
    assert wrong_verdicts(COMMITTED) == []


@pytest.mark.parametrize(
    ("name", "column"), [("claims.csv", "ci_low"), ("people.csv", "value"), ("transfer.csv", "n")]
)
def test_a_changed_number_in_the_committed_claims_is_noticed(committed, name, column):
    table = pd.read_csv(committed / name, dtype=str)
    table.loc[table.index[-1], column] = "7"
    table.to_csv(committed / name, index=False)
    assert wrong_verdicts(committed)


def test_the_chapters_give_their_people_the_committed_values(committed):
    chapters = [path.parent for path in COMMITTED.parent.glob("[01]*/*/people.csv")]
    assert len(chapters) > 15 and [c for c in chapters if wrong_values(committed, c)] == []
    people = pd.read_csv(committed / "people.csv")
    people.loc[(people["subject"] == 3) & (people["task"] == "imagined"), "value"] += 1
    people.to_csv(committed / "people.csv", index=False)
    (said,) = wrong_values(committed, COMMITTED.parent / "17_transfer" / "physionet_mi")
    assert "transfer-beats-calibrated of subject 3 was" in said
