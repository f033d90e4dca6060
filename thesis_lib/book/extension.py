"""Our Sphinx extension: formulas that need no network, and links to terms and chapters."""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert as to_mathml

_UNLINKED = (
    nodes.reference,
    nodes.literal,
    nodes.math,
    nodes.title,
    nodes.raw,
    nodes.literal_block,
)


def setup(app: Any) -> dict[str, Any]:
    """Sphinx calls this."""
    app.add_html_math_renderer("mathml", (_inline_formula, None), (_block_formula, None))
    app.add_config_value("book_pages", {}, "html")
    app.connect("doctree-resolved", _add_links)
    app.connect("autodoc-skip-member", _is_scikit_learns)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _inline_formula(writer: Any, node: Any) -> None:
    writer.body.append(to_mathml(node.astext().strip()))
    raise nodes.SkipNode


def _block_formula(writer: Any, node: Any) -> None:
    formula = to_mathml(node.astext().strip(), display="block")
    writer.body.append(f'<div class="formula">{formula}</div>')
    raise nodes.SkipNode


def _is_scikit_learns(app: Any, what: str, name: str, *_: Any) -> bool | None:
    return True if re.fullmatch(r"set_\w+_request", name) else None


def _add_links(app: Any, page: Any, name: str) -> None:
    """Link names such as `03_cc_lr` and `docs/data.md`, and in a chapter each term's first use."""
    for literal in list(page.findall(nodes.literal)):
        target = app.config.book_pages.get(literal.astext())
        if (
            target
            and target != name
            and not isinstance(literal.parent, nodes.reference | nodes.title)
        ):
            literal.replace_self(
                nodes.reference("", "", literal.deepcopy(), refuri=f"{target}.html")
            )
    if name[:2].isdecimal():
        _link_terms(page, glossary_terms(Path(app.srcdir, "glossary.md")))


def glossary_terms(path: Path) -> dict[str, str]:
    """Each spelling of each term, with its anchor. A heading reads "term (other, other)"."""
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    return {
        spelling.strip(" `"): nodes.make_id(heading)
        for heading in re.findall(r"(?m)^## (.+)", text)
        for spelling in re.split(r" \(|, ", heading.removesuffix(")"))
        if nodes.make_id(heading)
    }


def _link_terms(page: Any, terms: dict[str, str]) -> None:
    if not terms:
        return
    spellings = sorted(terms, key=len, reverse=True)
    # A term in lower case may start a sentence; an abbreviation keeps its case.
    groups = [
        f"((?i:{re.escape(one[0])}){re.escape(one[1:])}s?)".replace(r"\ ", r"\s")
        for one in spellings
    ]
    pattern, seen = re.compile(rf"(?<![\w-])(?:{'|'.join(groups)})(?![\w-])"), set()
    for text in list(page.findall(nodes.Text)):
        if not isinstance(text.parent, nodes.paragraph | nodes.strong | nodes.emphasis):
            continue
        if isinstance(text.parent.parent, _UNLINKED):
            continue
        pieces: list[Any] = []
        done = 0
        for found in pattern.finditer(text):
            if (anchor := terms[spellings[(found.lastindex or 1) - 1]]) not in seen:
                seen.add(anchor)
                link = nodes.reference(
                    "", found[0], refuri=f"glossary.html#{anchor}", classes=["term"]
                )
                pieces += [nodes.Text(text[done : found.start()]), link]
                done = found.end()
        if pieces:
            text.parent.replace(text, [*pieces, nodes.Text(text[done:])])
