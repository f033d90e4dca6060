"""The site, the ledger and the README's table, against the committed outputs."""

import re
import shutil
from urllib.parse import unquote

import pytest
from bs4 import BeautifulSoup

import thesis_lib
from thesis_lib import locations
from thesis_lib.errors import UsageError
from thesis_lib.reporting.headlines import END, START, headline_rows, headlines, readme_table
from thesis_lib.reporting.published_values import published_values
from thesis_lib.reporting.theses import KINDS, REGENERATED, THESES, read_ledger
from thesis_lib.running.report import _shown, build_report
from thesis_lib.running.site.rendering import markdown_html


@pytest.mark.parametrize("thesis", THESES)
def test_ledger_accounts_for_every_item_and_its_outputs_exist(thesis):
    ledger = read_ledger(thesis)
    assert list(ledger) == ["item", "about", "kind", "output", "note"]
    assert ledger["item"].is_unique and set(ledger["kind"]) <= set(KINDS)
    outputs = ledger.loc[ledger["kind"].isin(REGENERATED), "output"]
    assert [name for name in outputs if not (locations.FIGURES / name).is_file()] == []
    assert {f"Table {n}" for n in published_values(thesis)["table"]} <= set(ledger["item"])


def test_every_headline_has_its_numbers():
    runs = [(entry["notebook"], entry["dataset"]) for entry in headlines()]
    rows = headline_rows({run: locations.FIGURES.joinpath(*run) for run in runs})
    assert [row["method"] for row in rows] == [entry["title"] for entry in headlines()]
    assert {row["thesis"] for row in rows} == set(THESES.values())
    for row in rows:
        assert row["held_out_shuffled"] and bool(row["verdict"]) == (row["data"] == "bonn"), row
        assert bool(row["published"]) == (row["data"] != "simulated"), row
        assert row["published"].startswith("(") == (row["data"] == "physionet_mi"), row


def test_readme_shows_the_committed_results():
    readme = (locations.PROJECT / "README.md").read_text(encoding="utf-8")
    shown = readme.partition(START)[2].partition(END)[0]
    assert shown == readme_table(), "run: python -m thesis_lib.reporting.headlines"


def test_formulas_become_mathml_and_markup_stays_text():
    page = markdown_html("$x^2$ <script>\n\n$$\\sum_i a_i$$\n\n[data](data.md#where)")
    assert page.count("<math") == 2 and "<script>" not in page and 'href="data.html#where"' in page


def test_site_after_a_run_on_simulated_data(tmp_path):
    # Bonn's outputs stand in for a run of the same notebook on simulated data.
    fallback = tmp_path / "01_srs_lssvm" / "simulated"
    shutil.copytree(locations.FIGURES / "01_srs_lssvm" / "bonn", fallback)
    (fallback / ".fingerprint").touch()
    index = build_report(tmp_path)

    here, _, committed = index.read_text(encoding="utf-8").partition("<h2>Committed results")
    assert "<mark>simulated</mark>" in here and "say nothing of the theses" in here
    assert "01_srs_lssvm-bonn.html" in committed and "01_srs_lssvm-bonn.html" not in here
    latex = (index.parent / "files/01_srs_lssvm/bonn/table_3_1.tex").read_text(encoding="utf-8")
    assert r"roc\_auc" in latex and "A-E & 100" in latex
    chapter = (index.parent / "01_srs_lssvm-bonn.html").read_text(encoding="utf-8")
    assert len(BeautifulSoup(chapter, "html.parser").select("math[display=block]")) > 1
    api = (index.parent / "api.html").read_text(encoding="utf-8")
    assert all(f">{name}</h2>" in api for name in thesis_lib.__all__)
    assert "<code>&gt;&gt;&gt; from thesis_lib import CCLR" in api

    for path in index.parent.glob("*.html"):
        page = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
        for tag in page.select("[src], link[href], a[href]"):
            target = unquote(tag.get("src") or tag["href"]).partition("#")[0]
            if target and not re.match("data:" if tag.name != "a" else "https?:", target):
                assert (index.parent / target).is_file(), f"{path.name} points at {target}"
        for code in page.select("pre, code"):
            code.decompose()
        assert not re.search(r"\$|\\[a-z]{3}|</", page.get_text()), f"{path.name} shows markup"

    built = index.stat().st_mtime_ns
    assert build_report(tmp_path).stat().st_mtime_ns == built

    # Once the real data has been run, the simulated stand-in is no longer shown.
    shutil.copytree(fallback, fallback.with_name("bonn"))
    assert [job.dataset for job, is_committed in _shown(tmp_path) if not is_committed] == ["bonn"]


def test_somebody_elses_report_folder_is_left_alone(tmp_path):
    (tmp_path / "report").mkdir()
    (tmp_path / "report" / "draft.docx").write_text("mine")
    with pytest.raises(UsageError, match="not a report of ours"):
        build_report(tmp_path)
    assert (tmp_path / "report" / "draft.docx").exists()
