"""A sixth paper, in a user's own folder."""

import re
import shutil
import sys

import pytest
from bs4 import BeautifulSoup
from studies import write_group

from thesis_lib import locations, papers
from thesis_lib.book import paper as papers_book
from thesis_lib.cli.paper import chapters_of
from thesis_lib.cli.program import main
from thesis_lib.data import Participant
from thesis_lib.errors import UsageError
from thesis_lib.reporting import Results, read_claims, read_scores
from thesis_lib.reporting.claim_values import values_table
from thesis_lib.reporting.claims import claims_of
from thesis_lib.reporting.published_values import published_values
from thesis_lib.reporting.verdicts import verdict_of
from thesis_lib.running.paper import checked_paper

pytestmark = pytest.mark.usefixtures("blank_pictures")

CLAIM = "- claim: a\n  statement: It holds.\n  function: decodes\n"
TABLE = "published/table_1.csv"


@pytest.fixture
def paper(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(papers, "_imported", {})
    assert main(["new", "mon étude"]) == 0
    return tmp_path / "mon étude"


def append(path, text):
    path.write_text(path.read_text("utf-8") + text, "utf-8")


def replace_in(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


def follow_the_manual(paper):
    page = (locations.DOCS / "your-paper.md").read_text("utf-8")
    for name, text in re.findall(r"```\w+\n# (?:Add to|Save as) (\S+)\n(.*?)```", page, re.S):
        (paper / name).touch()
        append(paper / name, text)
    cell = re.search(r"```text\n(# %%\n.*?)```", page, re.S)[1]
    replace_in(paper / "01_results.py", "# %%\nresults.save()", f"{cell}\n# %%\nresults.save()")


def page_of(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


@pytest.mark.slow
def test_the_manuals_example_gets_its_tables_claims_and_book_on_a_users_people(
    paper, tmp_path, capsys
):
    follow_the_manual(paper)
    title = "*A* <b>bold</b> $5 [paper](x)"
    replace_in(paper / "thesis.yaml", "My paper", f'"{title}"')
    replace_in(paper / "01_results.py", "shuffles: int = 19", "shuffles: int = 3")
    (paper / "ledger.csv").write_text("item;kind\nTable 1;stand_in\n")
    sites = ["C3", "Cz", "C4", "Fp1", "Fpz", "Fp2"]
    write_group(tmp_path / "our lab", 4, channels=sites, labels={"left": "T1", "right": "T2"})
    where = [paper.name, "--out", "out", "--dataset", "our lab", "--jobs", "1"]
    assert main(["all", *where, "--events", "T1=left,T2=right"]) == 0
    assert "WARNING" not in capsys.readouterr().err

    run, site = tmp_path / "out/01_results/our lab", tmp_path / "out/report"
    claims = read_claims(run).set_index("claim")
    assert list(claims["n"]) == [4, 4] and claims["effect"]["motor-beats-forehead"] > 10
    assert set(read_scores(run / "scores.csv")["table"]) == {"", "1", "2"}
    front = page_of(site / "index.html")
    assert front.select("article h1")[0].text.startswith(title)
    assert len(front.select("ul.claims li")) == 2 and "band power, mean of all" in front.text
    for page in site.glob("*.html"):
        for link in page_of(page).select("article a[href], article img[src]"):
            target = (link.get("href") or link["src"]).partition("#")[0]
            assert not target or (site / target).is_file(), (page.name, target)

    assert main(["all", *where, "--events", "T1=left,T2=right"]) == 0
    assert "up to date" in capsys.readouterr().out
    assert main(["verify", *where]) == 0
    replace_in(paper / "claim_tests.py", "band=(8, 30)", "band=(30, 45)")
    assert main(["verify", *where]) == 1
    assert "scores.csv line 2" in capsys.readouterr().out


@pytest.mark.slow
def test_results_from_before_an_edit_leave_the_book_and_are_named(paper, monkeypatch, capsys):
    books = []
    monkeypatch.setattr(papers_book, "write_book", lambda pages, site, _: books.append(pages))
    cells = (paper / "01_results.py").read_text("utf-8").split("# %%\n")
    (paper / "01_results.py").write_text("# %%\n".join(cells[:2] + cells[3:]), "utf-8")
    replace_in(paper / "01_results.py", "results.findings()", "")
    replace_in(
        paper / "claim_tests.py", "Measured.decodes(held_out(person))", "70 + person.subject"
    )
    out = ["--out", "out/claims", "--subjects", "1:7", "--jobs", "1"]
    assert main(["claims", str(paper), *out]) == main(["all", str(paper), "--out", "out"]) == 0
    assert "74.0 points" in books[-1]["index.md"]

    replace_in(paper / "claim_tests.py", "70 +", "-70 -")
    papers_book.build_paper_report(checked_paper(paper), paper.parent / "out")
    assert "points" not in books[-1]["index.md"] and "01_results-simulated.ipynb" not in books[-1]
    said = capsys.readouterr().err
    assert "01_results on simulated is from before" in said and "Run that command again" in said
    assert (paper.parent / "out/claims/people.csv").is_file()


def test_the_starter_needs_no_claim_and_says_what_other_data_lack(paper, monkeypatch, capsys):
    monkeypatch.setattr(papers_book, "write_book", lambda pages, site, _: None)
    (paper / "thesis.yaml").write_text("title: Bare\n")
    (paper / "claims.yaml").unlink()
    replace_in(paper / "01_results.py", 'results.judge_claims("01_results", everyone)\n', "")
    replace_in(paper / "01_results.py", "results.findings()\n", "")
    replace_in(paper / "claim_tests.py", "band=(8, 30))", 'channels=["C3", "Nose"])')
    write_group(paper.parent / "lab", 1)
    assert main(["all", str(paper), "--dataset", "lab"]) == 0
    assert re.search("A part was left out.*Nose", capsys.readouterr().out)
    assert (paper / "figures/01_results/lab/scores.csv").is_file()


def test_claims_follow_an_edit_to_a_module_beside_the_tests_and_are_verified(paper, capsys):
    (paper / "claim_tests.py").write_text(
        "from method import SIZE\n\ndef decodes(person):\n    return SIZE + person.subject\n"
    )
    command, out = ["claims", str(paper), "--out", "out", "--jobs", "1"], paper.parent / "out"
    for size in (10, 20):
        (paper / "method.py").write_text(f"SIZE = {size}\n")
        assert main(command) == 0
        assert read_claims(out).loc[0, ["effect", "outcome"]].tolist() == [size + 3, "supported"]
    assert main(["verify", str(paper), "--out", "out"]) == 0
    replace_in(out / "people.csv", ",21\n", ",1\n")
    assert main(["verify", str(paper), "--out", "out"]) == 1
    assert main(["verify", str(paper)]) == 2 and "Give the --out" in capsys.readouterr().err


def test_only_a_named_pilot_lets_new_people_confirm_an_outcome(paper):
    rows = [["band-power-decodes", f"p{n}", "", "", 10.0 + n] for n in range(6)]
    values = values_table("lab", [{"rows": rows}])

    def confirmed():
        return verdict_of(claims_of(paper)["band-power-decodes"], "lab", values).confirmed

    assert confirmed() == ""
    append(paper / "thesis.yaml", "pilot: {lab: [p0, p1]}\n")
    assert confirmed() == "yes"
    append(paper / "claims.yaml", "  changed: Another band.\n")
    assert confirmed() == ""


def test_a_test_that_returns_no_number_is_told_so(paper):
    replace_in(paper / "claim_tests.py", "Measured.decodes(held_out(person))", "None")
    with pytest.raises(UsageError, match="decodes returned a NoneType"):
        Results("simulated", thesis=paper).judge_claims("01_results", [Participant("simulated", 1)])


def test_our_theses_are_read_as_any_folder_is(tmp_path):
    ours = locations.PACKAGE / "siuly"
    copy = shutil.copytree(ours, tmp_path / "copy")
    assert published_values(copy).equals(published_values("siuly_2012"))
    assert claims_of(ours) == claims_of("siuly_2012")
    stated = [
        [vars(claim) | {"thesis": None, "needs": ""} for claim in claims_of(one).values()]
        for one in (copy, ours)
    ]
    assert stated[0] == stated[1]
    assert [one.name[:2] for one in chapters_of(str(ours))] == ["01", "02", "03", "04", "05", "06"]


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("thesis.yaml", "", "the field `title` is missing"),
        ("thesis.yaml", "title: A\nheadline: []", "no field `headline`. Did you mean `headlines`"),
        ("thesis.yaml", "title: A: a study", "line 1: .* in quotes"),
        ("thesis.yaml", "title: A\nkey: ../b", "the field `key`"),
        ("thesis.yaml", "title: A\nheadlines:\n- title: B", "entry 1 of `headlines`: .*`notebook`"),
        ("claims.yaml", CLAIM.replace("- ", "  "), "start each claim with a dash"),
        ("claims.yaml", CLAIM * 2, "claim a: the field `claim` uses an id twice"),
        ("claims.yaml", CLAIM + "  function: b", "'function' stands twice"),
        ("claims.yaml", CLAIM + "  published: a lot", "claim a: the field `published` .* a number"),
        ("claims.yaml", CLAIM + "  kind: beats", "`kind` .* 'decodes', 'comparison' or 'other'"),
        ("claims.yaml", CLAIM + "  own: bonn", "the field `own` .* a list"),
        ("claims.yaml", CLAIM + "  notebook: 02_x", "`notebook` .* Choose from 01_results"),
        ("claims.yaml", CLAIM + "  beside: {b: 'It is {0.x}.'}", "the field `beside`"),
        ("claims.yaml", CLAIM.replace("decodes", "decode"), "`function` has 'decode'"),
        ("claims.yaml", "- claim: a\n  function: decodes", "`statement` is missing"),
        ("claim_tests.py", "def decodes(:", "cannot be imported"),
        (TABLE, "method,accuracy\nA,70", "needs a column `dataset`"),
        (TABLE, "dataset,accuracy\n\nprivate,70 ± 3", "line 3: `accuracy` has '70 ± 3'"),
        (TABLE, "dataset,accuracy\nprivate,70\nprivate,71", "line 3: an earlier row"),
        (TABLE, "dataset,accuracy\nprivate,70,5", "line 2: there are more cells"),
        ("published/results.csv", "", "name it by its number"),
        ("ledger.csv", "item,kind\nTable 1,done", "line 2: `kind` is one of"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_field(paper, file, text, message):
    (paper / file).write_text(text, "utf-8")
    with pytest.raises(UsageError, match=f"{re.escape(str(paper / file))}.*{message}"):
        checked_paper(paper)


def test_files_are_read_as_people_type_and_spreadsheets_save_them(paper):
    (paper / "claims.yaml").write_text(CLAIM + "  section: 4.10\n  published:\n", "utf-16")
    assert (claims_of(paper)["a"].section, claims_of(paper)["a"].published) == ("4.10", None)
    table = "Dataset;Method;Accuracy;\r\nprivate;no. #1;78,5 %;\r\n;;;\r\n"
    (paper / TABLE).write_text(table, "utf-8-sig", newline="")
    (row,) = published_values(paper).to_dict("records")
    assert (row["method"], row["metric"], row["published"]) == ("no. #1", "accuracy", 78.5)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (["new", "mon étude"], "is already there"),
        (["all", "."], "start one with `thesis-lib new DIR`"),
        (["all", "mon étude", "03"], "Name its folder alone"),
        (["all", "mon étude", "--out", "mon étude"], "Give --out another folder"),
        (["all", "mon étude", "--dataset", "physionet"], "Choose from"),
        (["all", "03", "--dataset", "simulated"], "use `thesis-lib run`"),
        (["claims", "mon étude", "siuly", "--out", "out"], "Name its folder alone"),
    ],
)
def test_a_wrong_command_is_refused_and_changes_nothing(paper, command, message, capsys):
    before = papers.digest(paper)
    assert main(command) == 2 and message in capsys.readouterr().err
    assert papers.digest(paper) == before and [*paper.parent.iterdir()] == [paper]
