"""The book of a paper in a user's folder: a front page, its notebooks, and how to read them."""

import re
from collections.abc import Sequence
from pathlib import Path

from thesis_lib import locations
from thesis_lib.book.building import write_book
from thesis_lib.book.chapters import chapter_pages
from thesis_lib.book.fragments import page_from
from thesis_lib.book.overview import copy_claims
from thesis_lib.book.runs import Run, if_readable, main_runs
from thesis_lib.book.site import check_site, rebuild, runs_of
from thesis_lib.book.sources import configuration, copy_runs
from thesis_lib.reporting.csv_files import read_scores
from thesis_lib.reporting.headlines import headline_rows
from thesis_lib.reporting.overview import FOLDER
from thesis_lib.reporting.theses import KINDS, Thesis, read_ledger
from thesis_lib.running.paper import stored_jobs

# The rest of that page is about our own people.
_OUR_PART = "### Pilot and confirmation"


def build_paper_report(paper: Thesis, out: Path) -> Path:
    """Bring the book up to date with every run in ``out``. Returns its front page."""
    shown = [(job, False) for job in stored_jobs(paper.folder, out)]
    shown = [one for one in shown if (one[0].folder / "scores.csv").is_file()]

    def write(site: Path) -> None:
        write_book(_sources(paper, runs_of(shown), out, site), site, "paper")

    return rebuild(check_site(out, is_ours=False), shown, out, write, paper)


def _sources(paper: Thesis, runs: Sequence[Run], out: Path, site: Path) -> dict[str, str]:
    copy_runs(runs, site)
    claims = copy_claims(out / FOLDER, site / "files" / FOLDER, paper).to_dict("records")
    folders = {(run.notebook, run.dataset): run.folder for run in runs}
    for row in claims:  # `thesis-lib claims` may have met data that no notebook has
        row["notebook"] *= (row["notebook"], row["dataset"]) in folders
    scored = {key: one for key, one in folders.items() if _has_scores(one)}
    chapters = main_runs(runs)
    front = page_from(
        "paper.md",
        paper=paper,
        claims=claims,
        chapters=list(chapters.values()),
        is_simulated=bool(runs) and all(run.is_fallback for run in runs),
        scores=headline_rows(scored, paper),
        ledger=read_ledger(paper),
        kinds=KINDS,
        present={path.relative_to(site / "files").as_posix() for path in site.glob("files/**/*.*")},
    )
    protocols, glossary = map(_from_the_manual, ("protocols.md", "glossary.md"))
    return chapter_pages(runs) | {
        "index.md": front,
        "protocols.md": protocols.partition(_OUR_PART)[0] + page_from("paper_pilot.md"),
        "glossary.md": glossary,
        "conf.py": configuration(paper.title, chapters, []),
    }


def _has_scores(folder: Path) -> bool:
    return if_readable(read_scores, folder / "scores.csv") is not None


def _from_the_manual(name: str) -> str:
    """Without its links to pages that this book lacks."""
    text = (locations.DOCS / name).read_text(encoding="utf-8")
    return re.sub(r"\[([^\[\]]*)\]\((?!#|glossary\.md)[^)\s]+\)", r"\1", text)
