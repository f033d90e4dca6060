"""The manual's Python examples."""

import re

import pytest
from user_files import as_table, recording

from thesis_lib import locations

PAGES = [locations.PROJECT / "README.md", *sorted(locations.DOCS.glob("*.md"))]
EXAMPLES = {
    page.name: "\n".join(blocks)
    for page in PAGES
    if (blocks := re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.S))
}


@pytest.mark.parametrize("page", EXAMPLES)
def test_examples_run(page, tmp_path, monkeypatch):
    code = EXAMPLES[page].replace('"physionet_mi"', '"simulated"')
    monkeypatch.chdir(tmp_path)
    as_table(recording()).to_csv("session.csv", index=False)
    if "moabb" not in code:  # test_leaderboard runs that one, at a smaller size
        exec(code, {})
