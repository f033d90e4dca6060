"""The lecturer's page, made from each lab's notes in ``lab_notes/``."""

from dataclasses import dataclass, field
from pathlib import Path

import yaml

NOTES = Path(__file__).with_name("lab_notes")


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
