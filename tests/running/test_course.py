"""The labs. `test_notebooks` runs the lecturer's settings, so the solutions pass their checks."""

import ast
import symtable

import nbformat
import pytest

from thesis_lib import locations
from thesis_lib.cli.program import main
from thesis_lib.running.course import BLANK, lecturers_copy, students_copy
from thesis_lib.running.notebooks import all_notebooks

every_notebook = pytest.mark.parametrize("notebook", all_notebooks(), ids=lambda one: one.name)


def tagged(lab, tag):
    return [cell for cell in lab.cells if tag in cell.metadata.get("tags", [])]


@every_notebook
def test_labs_are_small_simulated_and_otherwise_unchanged(notebook):
    (cell,) = tagged(lecturers_copy(notebook), "parameters")
    values = {s.target.id: ast.literal_eval(s.value) for s in ast.parse(cell.source).body}
    defaults = {name: parameter.default for name, parameter in notebook.parameters.items()}
    assert values == defaults | {"dataset": "simulated", "size": "small"}


@every_notebook
def test_students_get_no_solution_and_need_none_outside_the_checks(notebook):
    lecturers = lecturers_copy(notebook)
    students = students_copy(lecturers)
    assert [cell.source for cell in tagged(students, "answer")] == [BLANK] * len(
        tagged(lecturers, "solution")
    )
    text = "\n".join(cell.source for cell in students.cells)
    assert not any(cell.source in text for cell in tagged(lecturers, "solution"))
    assert not any(cell.get("outputs") for cell in students.cells)

    def names(cells, wanted):
        source = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
        return {
            s.get_name()
            for s in symtable.symtable(source, "lab", "exec").get_symbols()
            if wanted(s)
        }

    def is_bound(symbol):
        return symbol.is_assigned() or symbol.is_imported()

    lesson = [cell for cell in students.cells if cell not in tagged(students, "check")]
    answers = names(tagged(lecturers, "solution"), is_bound) - names(lesson, is_bound)
    assert not answers & names(lesson, lambda symbol: symbol.is_referenced())
    for check in tagged(students, "check"):
        used = {node.id for node in ast.walk(ast.parse(check.source)) if isinstance(node, ast.Name)}
        assert used & answers, f"this check passes with no answer: {check.source}"


@every_notebook
def test_the_syllabus_lists_every_lab(notebook):
    assert f"`{notebook.name}`" in (locations.DOCS / "teaching.md").read_text(encoding="utf-8")


def test_a_students_work_is_never_overwritten(tmp_path, capsys):
    command = ["course", "--out", str(tmp_path)]
    assert main(command) == main(command) == 0
    lab = tmp_path / "students" / "00_start_here.ipynb"
    nbformat.validate(nbformat.read(lab, as_version=4))
    lab.write_text(lab.read_text(encoding="utf-8").replace(BLANK, "mine = 1"), encoding="utf-8")
    assert main(command) == 2
    assert "may hold somebody's work" in capsys.readouterr().err and "mine = 1" in lab.read_text(
        encoding="utf-8"
    )
