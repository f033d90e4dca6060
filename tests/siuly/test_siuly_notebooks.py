"""The branches of Siuly's notebooks that the default simulated data does not reach."""

import pytest
from checks import run_notebook
from layouts import write_bci3_v, write_iva, write_ivb

from thesis_lib.reporting import read_claims

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("name", "table"), [("01_srs_lssvm", "3.4"), ("02_ct_lssvm", "4.4")])
def test_mental_imagery(name, table, data_root, tmp_path):
    write_bci3_v(data_root, 1)
    scores = run_notebook(name, tmp_path, dataset="bci3_v", subjects=[1])
    scores = scores.query("metric == 'accuracy' and subject == '1' and contrast != 'mean'")
    assert scores.query("table == @table")[["published", "shuffled"]].notna().all(axis=None)
    assert scores.query("protocol == 'held_out'")["value"].mean() > 80


def test_chapter_4_on_iva(data_root, tmp_path):
    write_iva(data_root, "ay")
    scores = run_notebook("02_ct_lssvm", tmp_path, dataset="bci3_iva", subjects=["ay"])
    printed = scores.dropna(subset="published")
    assert set(printed["table"]) == {"4.3", "4.10", "4.11", "4.12"}
    assert set(printed["subject"]) == {"ay"}


@pytest.mark.parametrize(
    ("name", "dataset", "tables"),
    [
        ("03_cc_lr", "bci3_iva", {"5.1", "5.2", "5.3", "5.4"}),
        ("03_cc_lr", "bci3_ivb", {"5.5"}),
        ("04_modified_cc_lr", "bci3_ivb", {"6.2"}),
        ("05_cc_lssvm", "bci3_iva", {"7.1", "7.3", "7.5", "7.7"}),
        ("06_motor_area", "bci3_ivb", {"8.4"}),
    ],
)
def test_cross_correlation_on_the_competitions_layouts(name, dataset, tables, data_root, tmp_path):
    subject = "aa" if dataset == "bci3_iva" else "al"
    write_iva(data_root, subject) if dataset == "bci3_iva" else write_ivb(data_root)
    scores = run_notebook(name, tmp_path, dataset=dataset, subjects=[subject])
    assert set(scores.dropna(subset="published")["table"]) == tables
    assert "verdict" in (tmp_path / name / dataset / "table_held_out.csv").read_text("utf-8")
    claims = read_claims(tmp_path / name / dataset)
    assert claims["effect"].notna().all() and set(claims["outcome"]) == {"undecided"}  # one person
