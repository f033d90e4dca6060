"""The lecturer's page, made from each lab's notes in ``lab_notes/``."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import yaml
from jinja2 import StrictUndefined, Template

from thesis_lib.running.notebooks import Notebook

NOTES = Path(__file__).with_name("lab_notes")
# The numbers of the labs. The short course also takes whatever these build on.
SHORT_COURSE = ("00", "01", "03", "09", "10", "14")


@dataclass(frozen=True)
class Mistake:
    """A plausible wrong answer: an exercise's solution with ``right`` replaced by ``wrong``."""

    exercise: str
    mistake: str
    right: str
    wrong: str


@dataclass(frozen=True)
class LabNotes:
    """What a lecturer needs to know of a lab. docs/adding-a-chapter.md explains the fields."""

    aims: list[str] = field(default_factory=list)
    minutes: int = 0
    after: list[str] = field(default_factory=list)
    datasets: list[str] = field(default_factory=list)
    mistakes: list[Mistake] = field(default_factory=list)


def notes_for(name: str) -> LabNotes:
    """The notes on the lab with this name; empty ones if it has none."""
    if not (path := NOTES / f"{name}.yaml").exists():
        return LabNotes()
    notes = yaml.safe_load(path.read_text(encoding="utf-8"))
    return LabNotes(**notes | {"mistakes": [Mistake(**one) for one in notes["mistakes"]]})


def syllabus(names: Sequence[str]) -> list[str]:
    """These labs in their order, each preceded by those that it builds on."""
    ordered: dict[str, None] = {}
    for name in names:
        ordered |= dict.fromkeys([*syllabus(notes_for(name).after), name])
    return list(ordered)


def lecturers_page(notebooks: Sequence[Notebook], data: Mapping[str, str]) -> str:
    """The page in Markdown. ``data`` names each lab's data set."""
    names = [notebook.name for notebook in notebooks]
    source = (NOTES / "page.md.jinja").read_text(encoding="utf-8")
    return Template(source, trim_blocks=True, undefined=StrictUndefined).render(
        titles={notebook.name: notebook.title for notebook in notebooks},
        notes={name: notes_for(name) for name in names},
        courses={
            "A short course": syllabus([name for name in names if name[:2] in SHORT_COURSE]),
            "A long course": syllabus(names),
        },
        data=data,
    )
