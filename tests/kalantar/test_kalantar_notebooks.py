"""Kalantar's notebooks on files in the layout of the thesis's own data."""

import pandas as pd
import pytest
from checks import run_notebook
from layouts import write_iva

from thesis_lib.data import Participant
from thesis_lib.kalantar import claim_tests
from thesis_lib.reporting import read_claims
from thesis_lib.reporting.published_values import published_values

pytestmark = pytest.mark.slow


def run_on_iva(name, subject, data_root, out):
    write_iva(data_root, subject, effect=0.9)
    scores = run_notebook(name, out, dataset="bci3_iva", subjects=[subject])
    assert set(scores.dropna(subset="published")["subject"]) == {subject}
    return scores


def n_printed(subject, tables):
    printed = published_values("kalantar_2018").query("subject == @subject and metric != 'sd'")
    return printed.query("table in @tables and not method.str.startswith('ref')").shape[0]


def test_chapter_3_on_iva(data_root, tmp_path):
    scores = run_on_iva("12_graph_reduction", "ay", data_root, tmp_path)
    # Table 3.1 is for the 1000 Hz files, and these are at 100 Hz.
    assert scores.query("table == '3.1'")["published"].isna().all()
    assert scores["published"].count() == n_printed("ay", ["3.2", "3.3", "3.4", "3.5"])
    table = pd.read_csv(tmp_path / "12_graph_reduction" / "bci3_iva" / "table_3_3.csv")
    assert table["GD-BCI-VPG PRD 2% (verdict)"].iloc[0] in ("matches", "differs")

    held_out = scores.query("protocol == 'held_out' and subject == 'ay'").set_index("method")
    assert (held_out["n_test"] == 20).all()  # the competition's split
    assert held_out.loc[["GD-BCI-VPG", "GDR + CSP"], "shuffled"].notna().all()
    assert held_out.loc["tangent space + LR", "value"] >= 75

    effects = read_claims(tmp_path / "12_graph_reduction" / "bci3_iva").set_index("claim")["effect"]
    assert effects.notna().all()
    lead = held_out.loc["GD-BCI-VPG", "value"] - 80.6
    assert effects["kalantar-gd-bci-beats-reference-53"] == pytest.approx(lead)
    lead = claim_tests.beats_reference_48(Participant("bci3_iva", "ay", size="small")).value
    assert effects["kalantar-gd-bci-beats-reference-48"] == pytest.approx(lead, abs=1e-4)

    # The claim is the mean of the very settings that Tables 3.4 and 3.5 have.
    gains = pd.read_csv(tmp_path / "12_graph_reduction" / "bci3_iva" / "table_gdr_gains.csv")
    assert effects["kalantar-gdr-beats-csp"] == pytest.approx(gains["gain"].mean(), abs=1e-3)


def test_chapter_4_on_iva(data_root, tmp_path):
    scores = run_on_iva("13_progressive_trimming", "aa", data_root, tmp_path)
    assert scores["published"].count() == n_printed("aa", ["4.1.2", "4.2"])
    controlled = scores.query("subject == 'mean'").dropna(subset="shuffled")
    assert sorted(controlled["method"]) == 2 * ["Trim + CSP"] + 2 * ["progressive CSP"]
    assert controlled["value"].mean() > controlled["shuffled"].mean() + 10

    # The table of readings scores each start apart from the estimator of the held-out score.
    folder = tmp_path / "13_progressive_trimming" / "bci3_iva"
    gains = pd.read_csv(folder / "table_readings.csv", index_col="start chosen by")["gain"]
    held_out = scores.query("protocol == 'held_out' and subject == 'aa' and variant == ''")
    trimmed, whole = held_out.set_index("method").loc[["Trim + CSP", "conventional CSP"], "value"]
    assert trimmed - whole == pytest.approx(gains["validation"])
    effects = read_claims(folder).set_index("claim")["effect"]
    gain = claim_tests.trimming_helps(Participant("bci3_iva", "aa", size="small")).value
    assert effects["kalantar-trimming-helps"] == pytest.approx(gain, abs=1e-4)
    assert gains["ceiling: best on the test trials"] == gains.max()
