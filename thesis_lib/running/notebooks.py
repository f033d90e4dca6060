"""The notebooks and their parameters, read without starting a kernel."""

import ast
import contextlib
import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, get_args

from thesis_lib import locations, ownership, papers
from thesis_lib.data.manifest import SIMULATED, describe, is_group, is_listed
from thesis_lib.errors import UsageError

# What a parameter's annotation may use. papermill would pass a tuple on as a string.
_TYPES = {kind.__name__: kind for kind in (bool, int, float, str, list)} | {"Literal": Literal}
_PARAMETERS_CELL = re.compile(r'^# %% ([^\n]*"parameters"[^\n]*)\n(.*?)(?=^# %%|\Z)', re.M | re.S)
_LEAST = {"seed": 0, "shuffles": 1}
_WORDS = {"true": True, "false": False, "none": None, "null": None}
_LONGEST_RANGE = 10_000


@dataclass(frozen=True)
class Parameter:
    """One annotated assignment of the parameters cell."""

    name: str
    annotation: str
    default: Any

    @property
    def type(self) -> Any:
        """The annotation as a type."""
        return eval(self.annotation, {"__builtins__": {}}, _TYPES)

    def parse(self, text: str) -> Any:
        """The value of this parameter's type that ``text`` spells on a command line."""
        from pydantic import TypeAdapter, ValidationError

        adapter = TypeAdapter(self.type)
        items = [part.strip() for part in text.strip("[]() ").split(",") if part.strip()]
        readings = [
            text,
            _literal(text),
            [one for item in items for one in expand_range(item)],
            items,
        ]
        if _literal(text) is None:
            readings.insert(0, None)
        for reading in readings:
            with contextlib.suppress(ValidationError):
                return adapter.validate_python(reading, strict=True)
        raise UsageError(
            f"The parameter {self.name} takes {self.annotation}; got {text!r}. "
            f"Its default is {self.default!r}."
        )


def _literal(text: str) -> Any:
    try:
        return _WORDS[text.lower()] if text.lower() in _WORDS else ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError):
        return text


def expand_range(item: str) -> list[Any]:
    """``1:4`` stands for 1, 2, 3 and 4."""
    if (ends := re.fullmatch(r"(\d+):(\d+)", item)) and 0 <= (
        int(ends[2]) - int(ends[1])
    ) < _LONGEST_RANGE:
        return list(range(int(ends[1]), int(ends[2]) + 1))
    return [_literal(item)]


@dataclass(frozen=True)
class Notebook:
    """A notebook's source in jupytext's percent format."""

    source: Path

    @property
    def name(self) -> str:
        """Such as ``01_srs_lssvm``."""
        return self.source.stem

    @property
    def is_ours(self) -> bool:
        """Whether it is a chapter of the project, as opposed to a user's file."""
        return self.source.parent.resolve() == locations.NOTEBOOKS.resolve()

    @property
    def paper(self) -> Path | None:
        """The user's paper in whose folder it lies, and runs."""
        folder = self.source.parent.resolve()
        return folder if papers.is_paper(folder) else None

    @property
    def text(self) -> str:
        """The source in the percent format."""
        try:
            if self.source.suffix != ".ipynb":
                return self.source.read_text(encoding="utf-8-sig")
            import jupytext

            return str(jupytext.writes(self.read(), "py:percent"))
        except (ValueError, AttributeError) as error:
            raise UsageError(
                f"{self.source} is no notebook ({error}). Give a .py or .ipynb file in UTF-8."
            ) from None

    @property
    def title(self) -> str:
        """Its first heading."""
        heading = re.search(r"^# # (.+)$", self.text, re.M)
        return heading[1] if heading else self.name

    @property
    def paired(self) -> Path:
        """The executed copy beside the source."""
        return self.source.with_suffix(".ipynb")

    @cached_property
    def _cell(self) -> re.Match[str]:
        if not (cell := _PARAMETERS_CELL.search(self.text)):
            raise UsageError(f'{self.source.name} has no cell tagged "parameters". Add one.')
        return cell

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """Every parameter, by name."""
        found = {}
        try:
            statements = ast.parse(self._cell[2]).body
        except SyntaxError as error:
            raise UsageError(
                f"In {self.source.name}, mend the parameter `{(error.text or '').strip()}`: "
                f"{error.msg}."
            ) from None
        for statement in statements:
            try:
                if not isinstance(statement, ast.AnnAssign) or statement.value is None:
                    raise ValueError
                name, annotation = ast.unparse(statement.target), ast.unparse(statement.annotation)
                found[name] = Parameter(name, annotation, ast.literal_eval(statement.value))
                _ = found[name].type
            except (ValueError, NameError):
                raise UsageError(
                    f"In {self.source.name}, write `{ast.unparse(statement)}` as "
                    f"`name: type = value`, with a plain value and a type of {', '.join(_TYPES)}."
                ) from None
        if "dataset" not in found:
            raise UsageError(
                f'{self.source.name} needs a parameter `dataset: str = "{SIMULATED}"`.'
            )
        return found

    @property
    def datasets(self) -> list[str]:
        """The data sets that the ``dataset`` parameter lists; else its default."""
        return list(get_args(self.parameters["dataset"].type)) or [self.usual_dataset]

    @property
    def usual_dataset(self) -> str:
        """The default. In a paper, a folder of people is named from the paper's own folder."""
        name = str(self.parameters["dataset"].default)
        if self.paper and not is_listed(name) and (self.paper / Path(name).expanduser()).is_dir():
            return str(self.paper / Path(name).expanduser())
        return name

    @property
    def always_simulated(self) -> bool:
        """Whether the run on simulated data is a result of its own, not just a fallback."""
        return (
            self.parameters["dataset"].default == SIMULATED or "always-simulated" in self._cell[1]
        )

    @property
    def takes_groups(self) -> bool:
        """Whether ``dataset`` may also be a folder of people, or a data set of MOABB."""
        return "any-group" in self._cell[1]

    def parse(self, given: dict[str, str]) -> dict[str, Any]:
        """Checked values for parameters given as text."""
        for name in given.keys() - self.parameters.keys():
            raise UsageError(
                f"{self.name} has no parameter {name!r}.{_hint(name, list(self.parameters))}"
            )
        dataset, values = given.get("dataset", ""), dict[str, Any]()
        if self.takes_groups and dataset and not is_listed(dataset):
            if not is_group(dataset):
                describe(dataset)  # which says what there is
            values["dataset"] = dataset
        values |= {
            n: self.parameters[n].parse(text) for n, text in given.items() if n not in values
        }
        for name, least in _LEAST.items():
            if values.get(name) is not None and values[name] < least:
                raise UsageError(f"The parameter {name} is {least} or more; got {values[name]}.")
        return values

    def read(self) -> Any:
        """The source as a notebook without outputs."""
        import jupytext

        return jupytext.read(self.source)


def read_notebook(path: Path) -> Any:
    """An ``.ipynb``; one with no cells where the file is missing or damaged."""
    import nbformat

    try:
        return nbformat.reads(ownership.read_if_there(path).decode(), as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        return nbformat.v4.new_notebook()


def write_notebook(notebook: Any, path: Path) -> None:
    """Write an ``.ipynb`` with a seal, by which a later run can tell whether it was edited."""
    import nbformat

    notebook.metadata["thesis_lib"] = ownership.BLANK_SEAL
    ownership.write_sealed(path, nbformat.writes(notebook) + "\n")


def all_notebooks() -> list[Notebook]:
    """Every notebook, in order."""
    sources = sorted(locations.NOTEBOOKS.glob("[0-9][0-9]_*.py"))
    # Jupyter gives a kept copy a source of its own when it is saved.
    return [Notebook(path) for path in sources if ".edited-" not in path.name]


def notebooks_in(folder: Path) -> list[Notebook]:
    """Those of a user's paper, in order."""
    return [Notebook(path) for path in papers.notebook_files(folder)]


def find_notebook(name: str) -> Notebook:
    """The notebook in this file, or else ours with this name, number or file name."""
    notebooks, path = all_notebooks(), Path(name).expanduser()
    if path.suffix in (".py", ".ipynb") and path.is_file():
        if not (named := Notebook(path.absolute())).is_ours:
            return named
    elif path.parent.name not in ("", "notebooks"):
        raise UsageError(f"There is no notebook {name!r}. Give the path of a .py or .ipynb file.")
    for notebook in notebooks:
        if Path(name).stem in (notebook.name, notebook.name[:2]):
            return notebook
    names = [notebook.name for notebook in notebooks]
    raise UsageError(f"There is no notebook {name!r}.{_hint(name, names)}")


def _hint(name: str, known: list[str]) -> str:
    close = get_close_matches(name, known, n=1)
    return f" Did you mean {close[0]}?" if close else f" Choose from {', '.join(known)}."
