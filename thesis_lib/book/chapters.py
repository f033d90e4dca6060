"""A run as a page: its executed notebook with the findings on top, or its captioned outputs."""

import html
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_markdown_cell, new_notebook

from thesis_lib.book.fragments import html_block, plain, toctree
from thesis_lib.book.runs import Run, captions_of, if_readable, main_runs, table_as_text
from thesis_lib.data.manifest import datasets
from thesis_lib.reporting.claims import CLAIMS, read_claims

_PANEL = ("workbench.png", "The workbench's panel. It works in a running notebook (make lab).")
_FOLDS = {"solution": "the solution", "check": "the check", "parameters": "the parameters"}


def chapter_pages(runs: Sequence[Run]) -> dict[str, str]:
    """Each run's page, by its file name."""
    main = main_runs(runs)
    return dict(
        chapter_page(run, [one for one in runs if one.notebook == run.notebook], main[run.notebook])
        for run in runs
    )


def chapter_page(run: Run, siblings: Sequence[Run], main: Run) -> tuple[str, str]:
    """The page's file name and content. ``siblings`` are all runs of the same notebook."""
    cited, others = datasets().get(run.dataset), [one for one in siblings if one is not run]
    notebook = if_readable(_read, run.executed) if run.executed else None
    cells, captions = notebook.cells if notebook else [], captions_of(run)
    top = [f"# {run.title}" if run is main else f"# {run.title}, on {plain(run.dataset)}"]
    top += [html_block("origin", run, cited, others), _findings(run, cells)]
    tables = {name: text for name, text in captions.items() if name.endswith(".csv")}
    tables = {name: text for name, text in tables.items() if _table(run, name) is not None}
    end = ["## Files", html_block("downloads", run, tables, cited)]
    if run is main:
        end.append(toctree([f"On {one.dataset} <{one.page}>" for one in others]))
    else:
        lesson = f"{{doc}}`The chapter <{main.page}>` builds the method step by step."
        if not cells or any("second-part" in _tags(cell) for cell in cells):
            top += [run.opening, f"{lesson} This page has its results on the data named above."]
    if not cells:
        outputs = [_output(run, name, text) for name, text in captions.items()]
        parts = [*top, run.opening * (run is main), "## Tables and figures", *outputs, *end]
        return f"{run.page}.md", "\n\n".join(parts)

    second = next((n for n, cell in enumerate(cells) if "second-part" in _tags(cell)), len(cells))
    if cells[0].cell_type == "markdown":
        cells[0].source = re.sub(r"\A# .*\n*", "", cells[0].source)
    shown = [
        piece
        for number, cell in enumerate(cells)
        if run is main or number >= second or second == len(cells)
        for piece in _for_readers(cell, is_folded=number >= second)
    ]
    first, last = (new_markdown_cell("\n\n".join(parts)) for parts in (top, end))
    made = new_notebook(metadata={"language_info": {"name": "python"}})
    made.cells = [first, *shown, last]
    for number, cell in enumerate(made.cells):
        cell.id = f"cell-{number}"  # so that an unchanged page is not built again
    return f"{run.page}.ipynb", nbformat.writes(made)


def _read(path: Path) -> Any:
    return nbformat.read(path, as_version=4)


def _tags(cell: Any) -> list[str]:
    return list(cell.metadata.get("tags", []))


def _findings(run: Run, cells: Sequence[Any]) -> str:
    """The claims or, for a chapter with none, what its conclusion computes."""
    claims = if_readable(read_claims, run.folder / CLAIMS) if CLAIMS in run.files else None
    rows = [] if claims is None else claims.assign(dataset=run.dataset).to_dict("records")
    starts = [n for n, cell in enumerate(cells) if cell.source.startswith("## What we conclude")]
    sentences = [
        html.unescape(found[1])
        for cell in cells[starts[0] if starts else len(cells) :]
        for output in cell.get("outputs", [])
        if (found := re.fullmatch(r"<p>([^<]*)</p>", output.get("data", {}).get("text/html", "")))
    ]
    return html_block("findings", rows, sentences) if rows or sentences else ""


def _for_readers(cell: Any, is_folded: bool) -> list[Any]:
    """The cell with its code folded where it would be in the way, and a widget as a picture."""
    if cell.cell_type != "code":
        cell.metadata = {}
        return [cell]
    named = (_FOLDS[tag] for tag in _tags(cell) if tag in _FOLDS)
    is_imports = cell.source.startswith(("import ", "from ")) and not cell.outputs
    what = next(named, "the code" if is_folded else "the imports" if is_imports else None)
    cell.source = re.sub(r"  # noqa\b.*", "", cell.source)
    prompts = {"code_prompt_show": f"Show {what}", "code_prompt_hide": f"Hide {what}"}
    cell.metadata = nbformat.from_dict({"tags": ["hide-input"], "mystnb": prompts} if what else {})
    if has_widget := bool(re.search(r"^WorkbenchPanel\(", cell.source, re.M)):
        cell.outputs = []
    for output in cell.outputs:
        if "text/html" in output.get("data", {}):
            output.data.pop("text/plain", None)
    return [cell, *[new_markdown_cell(html_block("picture", *_PANEL, True))] * has_widget]


def _table(run: Run, name: str) -> Any:
    return if_readable(table_as_text, run.folder / name)


def _output(run: Run, name: str, caption: str) -> str:
    if name.endswith(".png"):
        return html_block("picture", f"{run.place}/{name}", caption, True)
    if (table := _table(run, name)) is None:
        return ""
    frame = table.drop(columns="dataset", errors="ignore")
    return html_block("table", frame, caption, f"{run.place}/{name}")
