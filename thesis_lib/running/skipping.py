"""On a user's data, a part of a chapter that needs what they lack says so, and the rest runs."""

import html
from typing import Any

import nbformat

from thesis_lib.running.cell_flow import Flow

_BUILDS_ON = "This part builds on one that was left out."


class Skipper:
    """nbclient's hooks. A cell is left out if it raises a ``DataError``, or needs such a cell.

    Going by the names that cells share, no cell can meet a stale value from further up.
    """

    def __init__(self) -> None:
        self.reasons: dict[str, None] = {}
        self._missing: set[str] = set()
        self._said: dict[int, str] = {}

    def hooks(self) -> dict[str, Any]:
        """As options of ``NotebookClient``."""
        return {"on_cell_start": self._before, "on_cell_executed": self._after}

    def explain(self, notebook: Any) -> None:
        """Give each cell that was left out its reason as its output."""
        for index, text in self._said.items():
            cell = notebook.cells[index]
            cell.metadata["tags"] = cell.metadata["tags"][:-1]
            data = {"text/html": f"<p><i>{html.escape(text)}</i></p>", "text/plain": text}
            cell.outputs.append(nbformat.v4.new_output("display_data", data))

    def _before(self, cell: Any, cell_index: int) -> None:
        if cell.cell_type == "code":
            if (flow := Flow(cell.source)).taken & self._missing:
                self._leave_out(cell, cell_index, "skip-execution", _BUILDS_ON)
            else:
                self._missing -= flow.bound

    def _after(self, cell: Any, cell_index: int, execute_reply: Any) -> None:
        kind, text = (execute_reply["content"].get(key) for key in ("ename", "evalue"))
        if kind == "DataError":
            self.reasons[text] = None
            text = f"This part is left out on these data. {text}"
        elif kind == "NoSuchScore" and self.reasons:
            text = _BUILDS_ON
        else:
            return
        cell.outputs = [output for output in cell.outputs if output.output_type != "error"]
        self._leave_out(cell, cell_index, "raises-exception", text, has_started=True)

    def _leave_out(
        self, cell: Any, index: int, tag: str, text: str, has_started: bool = False
    ) -> None:
        cell.metadata["tags"] = [*cell.metadata.get("tags", []), tag]
        flow = Flow(cell.source)
        # Imports, and the record of results, come first in their cells.
        self._missing |= flow.bound - ({"results", *flow.imported} if has_started else set())
        self._said[index] = text
