"""Running the claims' tests on people, and the formats of ``people.csv`` and ``controls.csv``."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from thesis_lib.data.manifest import SIMULATED, is_group, label_of
from thesis_lib.data.participants import Participant, People, leaving_nothing, shared
from thesis_lib.errors import DataError, DataUnavailable, UsageError
from thesis_lib.evaluation.measured import Measured
from thesis_lib.evaluation.methods import GAZE_WINDOW, failure, gaze_score
from thesis_lib.evaluation.outcomes import Effect
from thesis_lib.reporting.claims import Claim
from thesis_lib.reporting.csv_files import read_table, write_csv

PEOPLE, CONTROLS = "people.csv", "controls.csv"
PEOPLE_COLUMNS = ["claim", "dataset", "subject", "task", "value"]
VALUE_COLUMNS = [*PEOPLE_COLUMNS[:-1], "control", "value"]  # a claim's own value has no `control`
GAZE = "gaze alone"
POOL_SIZE = 10  # as many as share one model in Sherwood's thesis


@dataclass(frozen=True)
class Turn:
    """Some claims' tests on one person or pool. Calling it gives plain values, fit for JSON.

    They are the ``rows`` of the values, each ``(claim, subject, task, control, value)``, and the
    ``reasons`` for which somebody has none, each ``(claim, subject, task, why)``. ``may_pass``
    lists the claims whose test lacked a file that it may find another time.
    """

    claims: Sequence[Claim]
    who: People

    @property
    def people(self) -> list[Participant]:
        """One, or the pool's."""
        return [self.who] if isinstance(self.who, Participant) else list(self.who)

    def __call__(self) -> dict[str, list[Any]]:
        """Run the tests."""
        # Solvers complain of shuffled labels, and every worker would repeat a folder's notes.
        with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
            return leaving_nothing(self._run, self.who)

    def _run(self, who: People) -> dict[str, list[Any]]:
        people = [who] if isinstance(who, Participant) else who
        rows, reasons, may_pass = [], [], []
        for claim in self.claims:
            try:
                found = self._outcome_of(claim, who)
            except DataUnavailable as error:
                found = dict.fromkeys((person.subject for person in self.people), str(error))
                may_pass.append(claim.claim)
            for person in people:
                keys = [claim.claim, str(person.subject), person.task]
                own = found.get(person.subject, "They have too few runs to be tested.")
                if not isinstance(own, str) and not math.isfinite(Measured.of(own).value):
                    own = "Their value is not a number."
                if isinstance(own, str):
                    reasons.append([*keys, own])
                    continue
                own = Measured.of(own)
                if claim.gaze:
                    own = own.beside(GAZE, _gaze_of(person))
                # As the files hold them, so that an interval can be recomputed to the last digit.
                numbers = {"": own.value, **own.controls}.items()
                rows += [[*keys, name, float(f"{x:.6g}")] for name, x in numbers if np.isfinite(x)]
        return {"rows": rows, "reasons": reasons, "may_pass": may_pass}

    def _outcome_of(self, claim: Claim, who: People) -> dict[Any, Any]:
        """Each person's result, or why there is none."""
        test = claim.test_function()
        try:
            found = test(who)
        except DataError as error:
            why = str(error)
        except (ValueError, ArithmeticError) as error:
            if not is_group(self.people[0].dataset):  # on data that we know, the fault is ours
                raise
            why = failure(error)
        else:
            return _checked(found if claim.of == "pool" else {self.people[0].subject: found}, claim)
        return dict.fromkeys((person.subject for person in self.people), why)


def _checked(found: Any, claim: Claim) -> dict[Any, Any]:
    kinds = (Measured, Effect, Real, str)
    if isinstance(found, dict) and all(isinstance(one, kinds) for one in found.values()):
        return found
    given = next(iter(found.values())) if isinstance(found, dict) else found
    raise UsageError(
        f"The test {claim.function} returned a {type(given).__name__}. Return one number"
        f"{' for each subject, in a dict' * (claim.of == 'pool')}, or for a score, "
        "Measured.decodes(score)."
    )


@shared
def _gaze_of(person: Participant) -> float:
    if person.dataset == SIMULATED or set(person.two_classes) != {"left", "right"}:
        return np.nan
    try:
        return gaze_score(person.trials(window=GAZE_WINDOW)).value
    except (DataError, ValueError):  # a cap with no electrode beside the eyes, or too few trials
        return np.nan


def turns_for(claims: Iterable[Claim], everyone: Sequence[Participant]) -> list[Turn]:
    """The work for these claims on the people of one data set, with the longest first."""
    first, turns = everyone[0], list[Turn]()
    claims = [claim for claim in claims if claim.function and claim.applies_to(first.dataset)]

    def suits(claim: Claim, person: Participant) -> bool:
        return not (claim.imagery_only and person.task == "executed")

    if whole := [claim for claim in claims if claim.of == "data set"]:
        turns.append(Turn(whole, replace(first, subject="")))
    people = [person for person in everyone if person.subject != ""]
    pooled = [claim for claim in claims if claim.of == "pool"]
    for classes in dict.fromkeys(tuple(claim.classes) for claim in pooled):
        for pool in pools_of([person for person in people if person.has(classes)]):
            own = [c for c in pooled if tuple(c.classes) == classes and suits(c, pool[0])]
            turns.append(Turn(own, pool))
    for person in people:
        turns.append(Turn([c for c in claims if c.of == "person" and suits(c, person)], person))
    return [turn for turn in turns if turn.claims]


def pools_of(people: Sequence[Participant]) -> list[list[Participant]]:
    """The fewest pools of nearly equal size. No pool mixes tasks, or the pilot with new people."""

    def kind(person: Participant) -> tuple[str, bool]:
        return person.task, not person.is_pilot

    pools = []
    for _, found in groupby(sorted(people, key=kind), key=kind):
        alike = list(found)
        places = np.array_split(range(len(alike)), math.ceil(len(alike) / POOL_SIZE))
        pools += [[alike[at] for at in own] for own in places]
    return pools


def values_table(dataset: str, found: Iterable[dict[str, list[Any]]]) -> pd.DataFrame:
    """The rows that some turns gave, as one table."""
    rows = [(claim, label_of(dataset), *rest) for one in found for claim, *rest in one["rows"]]
    return pd.DataFrame(rows, columns=VALUE_COLUMNS).astype({"value": float})


def write_values(values: pd.DataFrame, folder: Path, first: Sequence[str] = ()) -> None:
    """Each person's own value goes to ``people.csv``, and all else to ``controls.csv``.

    A claim's rows stand together, and those of the claims named ``first`` come in that order.
    """
    order = {claim: place for place, claim in enumerate(dict.fromkeys([*first, *values["claim"]]))}
    values = values.sort_values("claim", key=lambda claims: claims.map(order), kind="stable")
    is_own = (values["control"] == "") & (values["subject"] != "")
    write_csv(values.loc[is_own, PEOPLE_COLUMNS], folder / PEOPLE)
    write_csv(values[~is_own], folder / CONTROLS)


def read_values(folder: Path) -> pd.DataFrame:
    """Undo ``write_values``."""
    people = read_table(folder / PEOPLE, PEOPLE_COLUMNS, ["value"], PEOPLE).assign(control="")
    controls = read_table(folder / CONTROLS, VALUE_COLUMNS, ["value"], CONTROLS)
    return pd.concat([people, controls], ignore_index=True)[VALUE_COLUMNS]
