"""The manual's Python examples."""

import re
import shlex

import pytest
from studies import write_group
from user_files import as_table, recording

from thesis_lib import locations
from thesis_lib.cli.program import main

PAGES = [locations.PROJECT / "README.md", *sorted(locations.DOCS.glob("*.md"))]
EXAMPLES = {
    page.name: "\n".join(blocks)
    for page in PAGES
    if (blocks := re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.S))
}


@pytest.mark.slow
def test_a_newcomer_gets_from_a_folder_to_a_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_group(tmp_path / "lab", 4, labels={"left": "T1", "right": "T2"})
    page = (locations.DOCS / "your-study.md").read_text(encoding="utf-8")
    assert main(shlex.split(re.search(r"^thesis-lib (.*)", page, re.M)[1])) == 0
    assert "{GD-BCI} & " in (tmp_path / "results" / "table.tex").read_text()
    exec(EXAMPLES["your-study.md"], {})
    assert "{Riemannian kNN} & " in (tmp_path / "with_mine" / "table.tex").read_text()


@pytest.mark.parametrize("page", [page for page in EXAMPLES if page != "your-study.md"])
def test_examples_run(page, tmp_path, monkeypatch):
    code = EXAMPLES[page].replace('"physionet_mi"', '"simulated"')
    monkeypatch.chdir(tmp_path)
    as_table(recording()).to_csv("session.csv", index=False)
    if "moabb" not in code:  # test_leaderboard runs that one, at a smaller size
        exec(code, {})
