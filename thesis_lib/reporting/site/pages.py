"""Writing the site from folders of outputs."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from pygments.formatters import HtmlFormatter

from thesis_lib import locations
from thesis_lib.data.manifest import SIMULATED, datasets
from thesis_lib.reporting.headlines import headline_rows
from thesis_lib.reporting.site.rendering import api_html, markdown_html, notebook_html
from thesis_lib.reporting.tables import as_text
from thesis_lib.reporting.thesis_ledger import KINDS, THESES, read_ledger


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
        body = notebook_html(run.executed) if run.executed else ""
        write(run.page, "run.html", run=run, body=body, cited=cited, **_copy_outputs(run, folder))

    manual = {}
    for path in sorted(locations.DOCS.glob("*.md")):
        text = path.read_text(encoding="utf-8")
        title = manual[f"{path.stem}.html"] = text.splitlines()[0].lstrip("# ")
        write(f"{path.stem}.html", "text.html", title=title, body=markdown_html(text))
    write("api.html", "text.html", title="API reference", body=api_html())

    ledgers = {title: read_ledger(thesis) for thesis, title in THESES.items()}
    present = {path.relative_to(folder / "files").as_posix() for path in folder.glob("files/*/*/*")}
    write("ledger.html", "ledger.html", ledgers=ledgers, kinds=KINDS, present=present)

    here, committed = (
        headline_rows({(r.notebook, r.dataset): r.folder for r in runs if r.is_committed == flag})
        for flag in (False, True)
    )
    content = {"here": here, "committed": committed, "manual": manual, "simulated": SIMULATED}
    write("index.html", "index.html", runs=runs, **content)


def _copy_outputs(run: Run, site: Path) -> dict[str, Any]:
    """Copy the run's files, add each table as LaTeX, and return what its page lists."""
    relative = f"files/{run.notebook}/{run.dataset}"
    (target := site / relative).mkdir(parents=True)
    for pattern in ("*.csv", "*.png", "run.json"):
        for path in run.folder.glob(pattern):
            shutil.copyfile(path, target / path.name)
    tables = {}
    for path in sorted(target.glob("table_*.csv")):
        keys = dict.fromkeys(["table", "subject", "contrast", "variant"], str)
        table = as_text(pd.read_csv(path, dtype=keys, keep_default_na=False, na_values=[""]))
        latex = table.to_latex(index=False, escape=True)
        path.with_suffix(".tex").write_text(latex, encoding="utf-8")
        tables[path.stem] = table.to_html(index=False, border=0)
    figures = sorted(path.name for path in target.glob("*.png"))
    return {"files": relative, "tables": tables, "figures": figures}
