"""Markdown, notebooks and docstrings as HTML. Formulas become MathML, which browsers draw."""

import inspect
import re
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from latex2mathml.converter import convert as to_mathml
from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbconvert import HTMLExporter
from pdoc.docstrings import convert as docstring_to_markdown

import thesis_lib


def _formula(latex: str, options: dict[str, Any]) -> str:
    return to_mathml(latex.strip(), display="block" if options["display_mode"] else "inline")


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").use(anchors_plugin)
    return parser.use(dollarmath_plugin, renderer=_formula, double_inline=True, allow_space=False)


def markdown_html(text: str) -> str:
    """Markdown as HTML, with links to other pages and to outputs turned into the site's."""
    page = _parser().render(text)
    # Of raw HTML, only a lesson's folded hints are let through.
    folded = (
        r"<p>&lt;details&gt;&lt;summary&gt;([^<]+?)&lt;/summary&gt;</p>(.*?)<p>&lt;/details&gt;</p>"
    )
    page = re.sub(folded, r"<details><summary>\1</summary>\2</details>", page, flags=re.S)
    page = re.sub(r'href="(?:\.\./docs/|docs/)?([\w-]+)\.md', r'href="\1.html', page)
    return re.sub(r'(href|src)="\.\./figures/', r'\1="files/', page)


@cache
def _exporter() -> HTMLExporter:
    # nbconvert's own filter would leave the formulas to MathJax, which it loads from the network.
    cells = '{% extends "index.html.j2" %}{% block markdowncell scoped %}'
    cells += "{{ cell.source | prose | safe }}{% endblock %}"
    exporter = HTMLExporter(
        template_name="basic", raw_template=cells, filters={"prose": markdown_html}
    )
    exporter.exclude_input_prompt = True
    exporter.exclude_output_prompt = exporter.exclude_anchor_links = True
    return exporter


def notebook_html(path: Path) -> str:
    """An executed notebook's cells."""
    return _exporter().from_notebook_node(nbformat.read(path, as_version=4))[0]


def api_html() -> str:
    """Each public name with its signature and docstring."""
    parts = ["# API reference\n\nThese names import from `thesis_lib`."]
    for name in sorted(vars(thesis_lib)["__all__"], key=str.lower):
        public = getattr(thesis_lib, name)
        signature = inspect.signature(public)
        bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
        about, _, example = (inspect.getdoc(public) or "").partition("\nExamples\n--------\n")
        text = docstring_to_markdown(about, "numpy", None)
        text = re.sub(r"\\\\\( *(.*?) *\\\\\)", r"$\1$", text).replace("###### ", "#### ")
        text += f"\n\n#### Example\n\n```\n{example}\n```" if example else ""
        parts.append(f"## {name}\n\n```\n{name}{inspect.Signature(bare)}\n```\n\n{text}")
    return markdown_html("\n\n".join(parts))
