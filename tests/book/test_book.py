"""The book, built once from the committed outputs and from two runs in a user's folder."""

import io
import re
import shutil
from contextlib import redirect_stderr
from functools import cache
from urllib.parse import unquote

import pandas as pd
import pytest
from bs4 import BeautifulSoup

import thesis_lib
from thesis_lib import locations
from thesis_lib.book.site import _shown, build_report
from thesis_lib.reporting.claims import claims_of
from thesis_lib.reporting.theses import THESES

HOSTILE = "<script>alert(1)</script> $x$ {{ 1 }} ```"


def add_run(out, notebook, dataset, as_dataset=None):
    folder = out / notebook / (as_dataset or dataset)
    shutil.copytree(locations.FIGURES / notebook / dataset, folder)
    (folder / ".fingerprint").touch()
    return folder


def build(out):
    # Bonn's outputs stand in for a run of the same notebook on simulated data.
    add_run(out, "01_srs_lssvm", "bonn", "simulated")
    # The first release kept neither captions nor claims.
    old = add_run(out, "02_ct_lssvm", "bci3_v")
    for name in ("captions.csv", "claims.csv", "notebook.ipynb"):
        (old / name).unlink(missing_ok=True)
    pd.DataFrame({"method": [HOSTILE]}).to_csv(old / "table_run_time.csv", index=False)
    with redirect_stderr(said := io.StringIO()):
        site = build_report(out).parent
    return site, said.getvalue()


@cache
def read(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@pytest.mark.slow
def test_the_book(tmp_path, subtests):
    """One build takes a minute, so its checks are subtests and not tests on several workers."""
    site, warnings = build(tmp_path)
    assert warnings == ""
    for check in (
        front_page_has_the_claims_and_the_doors,
        simulated_results_are_marked_and_kept_apart,
        a_thesis_page_includes_its_outputs,
        a_chapter_opens_with_findings_and_folds_solutions,
        old_outputs_get_captions_and_their_text_stays_text,
        the_reference_has_every_public_name,
        every_link_leads_somewhere_and_nothing_is_fetched,
        no_page_shows_markup,
    ):
        with subtests.test(check.__name__):
            check(site)
    read.cache_clear()

    built = (site / "index.html").stat().st_mtime_ns
    assert build_report(tmp_path).stat().st_mtime_ns == built


def front_page_has_the_claims_and_the_doors(site):
    page = read(site / "index.html").article
    assert page.select_one("figure img")["src"] == "files/claims/main.png"
    assert [door.text for door in page.select(".doors b")][:2] == ["Reproduce", "Learn"]
    assert all(title in page.text for title in THESES.values())


def simulated_results_are_marked_and_kept_apart(site):
    assert "say nothing of the theses" in read(site / "index.html").text
    here, _, committed = str(read(site / "scores.html").article).partition("<h2>Committed results")
    assert "<mark>simulated</mark>" in here
    assert "01_srs_lssvm-bonn.html" in committed and "01_srs_lssvm-bonn.html" not in here


def a_thesis_page_includes_its_outputs(site):
    page = read(site / "kalantar_2018.html").article
    assert len(page.select("ul.claims li")) == len(claims_of("kalantar_2018"))
    assert "What became of each one" in page.text
    latex = (site / "files/01_srs_lssvm/bonn/table_3_1.tex").read_text(encoding="utf-8")
    assert r"roc\_auc" in latex and "A-E & 100" in latex


def a_chapter_opens_with_findings_and_folds_solutions(site):
    page = read(site / "03_cc_lr-physionet_mi.html").article
    assert page.select_one(".findings, .cell")["class"] == ["admonition", "findings"]
    assert "Show the solution" in page.text and page.select("math[display=block]")
    assert page.select("a.term[href^='glossary.html#']")
    panel = read(site / "14_mental_tasks-physionet_mi.html").article
    assert panel.select("img[src='workbench.png']")


def old_outputs_get_captions_and_their_text_stays_text(site):
    page = read(site / "02_ct_lssvm-bci3_v.html").article
    captions = [one.text for one in page.select(".caption-above, figcaption")]
    assert len(captions) > 2 and all(len(one.split()) > 4 for one in captions)
    assert HOSTILE in page.text and not page.select("script")


def the_reference_has_every_public_name(site):
    pages = [read(path).article for path in site.glob("api*.html")]
    named = {one.text for page in pages for one in page.select(".sig-name")}
    assert set(thesis_lib.__all__) <= named
    assert any(">>> from thesis_lib import CCLR" in page.text for page in pages)


def every_link_leads_somewhere_and_nothing_is_fetched(site):
    anchors = {p.name: {one["id"] for one in read(p).select("[id]")} for p in site.glob("*.html")}
    broken = []
    for name in anchors:
        for tag in read(site / name).select("[src], link[href], a[href]"):
            target, _, anchor = unquote(tag.get("src") or tag["href"]).partition("#")
            if re.match("data:" if tag.name != "a" else "https?:", target):
                continue
            target = target.partition("?")[0] or name
            if not (site / target).is_file() or (anchor and anchor not in anchors[target]):
                broken.append(f"{name}: {target}#{anchor}")
    assert broken == []


def no_page_shows_markup(site):
    for path in site.glob("*.html"):
        if (page := read(path).article) and path.name != "02_ct_lssvm-bci3_v.html":
            prose = (t for t in page.strings if not t.find_parent(["pre", "code", "dt"]))
            assert not re.findall(r".{0,30}(?:\$|\\[a-z]{3}|</|\]\().{0,30}", "".join(prose)), path


def test_a_run_on_real_data_replaces_the_simulated_stand_in(tmp_path):
    def made_here():
        return [job.dataset for job, is_committed in _shown(tmp_path) if not is_committed]

    add_run(tmp_path, "01_srs_lssvm", "bonn", "simulated")
    assert made_here() == ["simulated"]
    add_run(tmp_path, "01_srs_lssvm", "bonn")
    assert made_here() == ["bonn"]
