"""Writing the site from folders of outputs."""

import shutil
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from pygments.formatters import HtmlFormatter

from thesis_lib import locations
from thesis_lib.data.manifest import SIMULATED, datasets
from thesis_lib.reporting.claims import CLAIMS, in_words
from thesis_lib.reporting.csv_files import read_scores
from thesis_lib.reporting.headlines import headline_rows
from thesis_lib.reporting.tables import as_text
from thesis_lib.reporting.theses import KINDS, THESES, read_ledger
from thesis_lib.running.overview import FOLDER, gather_claims, write_overview
from thesis_lib.running.site.rendering import api_html, markdown_html, notebook_html


@dataclass(frozen=True)
class Run:
    """The outputs of one notebook on one data set. Committed ones were not made here."""

    notebook: str
    title: str
    dataset: str
    folder: Path
    executed: Path | None
    is_committed: bool
    is_fallback: bool
    settings: str
    files: Sequence[str] = ()  # those that the run wrote, and not a user's own beside them

    @property
    def page(self) -> str:
        """The file name of its page."""
        return f"{self.notebook}-{self.dataset}.html"


def write_site(runs: Sequence[Run], folder: Path) -> None:
    """Write every page, and a copy of each table and figure, into an empty ``folder``."""
    templates = Environment(
        loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined
    )

    def write(name: str, template: str, **content: Any) -> None:
        page = templates.get_template(template).render(**content)
        (folder / name).write_text(page, encoding="utf-8")

    style = templates.get_template("style.css").render()
    code_style = HtmlFormatter(style="friendly", nobackground=True).get_style_defs(".highlight")
    (folder / "style.css").write_text(style + code_style, encoding="utf-8")

    for run in runs:
        cited = datasets().get(run.dataset)
        body = _if_readable(notebook_html, run.executed) if run.executed else None
        write(run.page, "run.html", run=run, body=body, cited=cited, **_copy_outputs(run, folder))

    for picture in locations.DOCS.glob("*.png"):
        (folder / picture.name).write_bytes(picture.read_bytes())
    manual = {}
    for path in sorted(locations.DOCS.glob("*.md")):
        text = path.read_text(encoding="utf-8")
        title = manual[f"{path.stem}.html"] = text.splitlines()[0].lstrip("# ")
        write(f"{path.stem}.html", "text.html", title=title, body=markdown_html(text))
    write("api.html", "text.html", title="API reference", body=api_html())

    ledgers = {title: read_ledger(thesis) for thesis, title in THESES.items()}
    present = {path.relative_to(folder / "files").as_posix() for path in folder.glob("files/*/*/*")}
    write("ledger.html", "ledger.html", ledgers=ledgers, kinds=KINDS, present=present)

    scored = [r for r in runs if _if_readable(read_scores, r.folder / "scores.csv") is not None]
    here, committed = (
        headline_rows({(r.notebook, r.dataset): r.folder for r in scored if r.is_committed == flag})
        for flag in (False, True)
    )
    content = {"here": here, "committed": committed, "manual": manual, "simulated": SIMULATED}
    claims = gather_claims({(r.notebook, r.dataset): r.folder for r in runs if CLAIMS in r.files})
    write_overview(claims, folder / "files" / FOLDER)
    by_thesis = {key: rows.to_dict("records") for key, rows in claims.groupby("thesis", sort=False)}
    write("claims.html", "claims.html", claims=by_thesis, titles=THESES, in_words=in_words)
    write("index.html", "index.html", runs=runs, **content)


def _if_readable(read: Callable[[Path], Any], path: Path) -> Any:
    """An output that a user has saved again in another form must not cost the whole report."""
    try:
        return read(path)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError):
        print(f"{path} cannot be read as it was written, so the report omits it.", file=sys.stderr)
        return None


def _read_table(path: Path) -> pd.DataFrame:
    keys = dict.fromkeys(["table", "subject", "contrast", "variant"], str)
    return as_text(pd.read_csv(path, dtype=keys, keep_default_na=False, na_values=[""]))


def _copy_outputs(run: Run, site: Path) -> dict[str, Any]:
    """Copy the run's files, add each table as LaTeX, and return what its page lists."""
    relative = f"files/{run.notebook}/{run.dataset}"
    (target := site / relative).mkdir(parents=True)
    for name in run.files:
        shutil.copyfile(run.folder / name, target / name)
    tables = {}
    for path in sorted(target.glob("table_*.csv")):
        if (table := _if_readable(_read_table, run.folder / path.name)) is None:
            continue
        latex = table.to_latex(index=False, escape=True)
        path.with_suffix(".tex").write_text(latex, encoding="utf-8")
        tables[path.stem] = table.to_html(index=False, border=0)
    figures = sorted(path.name for path in target.glob("*.png"))
    return {"files": relative, "tables": tables, "figures": figures}
