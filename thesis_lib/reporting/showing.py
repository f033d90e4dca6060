"""Sentences, tables and claims as a notebook shows them. Text stays text."""

import html
import re
from typing import Any

import pandas as pd
from IPython.display import display

from thesis_lib.reporting import tables
from thesis_lib.reporting.claims import in_words


def say(text: str) -> None:
    """Show a computed sentence as plain text in the notebook's prose font."""
    display({"text/html": f"<p>{html.escape(text)}</p>", "text/plain": text}, raw=True)


def show_table(table: pd.DataFrame, caption: str) -> None:
    """With its caption above it."""
    text = tables.as_text(table)
    page = f"<p><b>{html.escape(caption)}</b></p>{text.to_html(index=False, border=0)}"
    page = re.sub(r">\s+<", "><", page)
    plain = text.to_csv(index=False, lineterminator="\n")
    display({"text/html": page, "text/plain": f"{caption}\n{plain}"}, raw=True)


def show_claim(row: dict[str, Any], dataset: str) -> None:
    """A row of ``claims.csv``, with its outcome in words."""
    head = f"Claim{', in section ' * bool(row['section'])}{row['section']}: {row['statement']}"
    verdict = f"{in_words(row['outcome'], dataset).capitalize()}."
    parts = [html.escape(part) for part in (head, verdict, row["finding"])]
    page = "<p><i>{}</i><br><b>{}</b> {}</p>".format(*parts)
    display({"text/html": page, "text/plain": f"{head}\n{verdict} {row['finding']}"}, raw=True)
