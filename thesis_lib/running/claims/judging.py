"""Running the tests a person at a time, keeping what is finished, and writing the verdicts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import BrokenExecutor
from pathlib import Path
from typing import Any

import pandas as pd

from thesis_lib import locations, ownership, papers
from thesis_lib.data import physionet
from thesis_lib.data.manifest import is_group, label_of
from thesis_lib.errors import DataError, DataUnavailable, UsageError
from thesis_lib.evaluation.parallel import progress, run_tasks
from thesis_lib.leaderboard.study.keeping import Store
from thesis_lib.reporting import overview
from thesis_lib.reporting.claim_values import (
    CONTROLS,
    PEOPLE,
    Turn,
    read_values,
    turns_for,
    values_table,
)
from thesis_lib.reporting.claims import CLAIMANTS, CLAIMS, Claim, claims_of
from thesis_lib.reporting.theses import Thesis, read_thesis
from thesis_lib.reporting.verdicts import verdict_of
from thesis_lib.running.claims.gathering import USUAL_DATA, Gathered, gather
from thesis_lib.running.notebooks import notebooks_in
from thesis_lib.running.people import as_ranges

PROGRESS = ".claims-progress"
Found = dict[str, list[Any]]  # what a turn gives


def judge_claims(
    theses: Sequence[str],
    out: Path,
    dataset: str | None = None,
    subjects: Sequence[Any] | None = None,
    *,
    options: Mapping[str, Any] | None = None,
    size: str = "standard",
    seed: int = 0,
    n_jobs: int = 1,
) -> tuple[pd.DataFrame, list[str]]:
    """Test the claims of these theses, by default all, and write to ``out``.

    With no ``dataset``, each claim meets the thesis's own data where we have those, and else
    PhysioNet's ``subjects``. A user's paper, named by its folder, meets its first notebook's data.
    Returns the judged claims, and sentences on who and what is left out.
    """
    chosen = theses_named(theses)
    claims = [claim for thesis in chosen for claim in claims_of(thesis).values()]
    if paper := next((one for one in chosen if not one.is_ours), None):
        dataset = dataset or _usual_data_of(paper)
        if not claims:
            raise UsageError(f"{paper.folder} states no claim. Write one in its claims.yaml.")
    is_committed = locations.IN_CHECKOUT and out.resolve().is_relative_to(
        locations.FIGURES.resolve()
    )
    if is_committed and (dataset or subjects or options or (size, seed) != ("standard", 0)):
        raise UsageError(f"{out} holds the committed results. Give --out another folder.")
    if dataset and is_group(dataset) and out.resolve() == Path(dataset).expanduser().resolve():
        raise UsageError(f"{out} holds the recordings. Give --out another folder.")
    ownership.check_destination(out, [CLAIMS, PEOPLE, CONTROLS])

    by_data: dict[str, list[Claim]] = defaultdict(list)
    for claim in claims:
        usual = (name for name in USUAL_DATA if claim.applies_to(name))
        by_data[dataset or next(usual, physionet.NAME)].append(claim)
    groups = {}
    for name in by_data:
        is_meant = bool(dataset) or name == physionet.NAME
        who, how = (subjects, options or {}) if is_meant else (None, {})
        groups[name] = gather(name, who, how, size=size, seed=seed)
    notes = _without_data(groups, is_committed)
    if is_committed:  # fewer people must never take the place of more
        by_data = {name: own for name, own in by_data.items() if not groups[name].lacking}

    rows, tables = list[dict[Any, Any]](), []
    for name, own in by_data.items():
        found = _done(own, groups[name], out / PROGRESS, n_jobs)
        tables.append(values := values_table(name, found))
        reasons = [reason for one in found for reason in one["reasons"]]
        for claim in own:
            verdict = verdict_of(claim, label_of(name), values)
            needs = claim.needs_given(reasons * bool(paper or is_group(name)))
            rows.append(overview.overview_row(verdict, needs=needs, is_trial=size == "small"))
        notes += _left_out(reasons, set(values["claim"]))
    if is_committed and (out / PEOPLE).exists():
        judged = [row["claim"] for row in rows]
        earlier, values = overview.read_overview(out), read_values(out)
        rows += earlier[~earlier["claim"].isin(judged)].to_dict("records")
        tables.append(values[~values["claim"].isin(judged)])
    table = overview.overview_table(rows, paper)
    return table, notes + overview.write_claims(table, pd.concat(tables), out, paper)


def theses_named(names: Sequence[str]) -> list[Thesis]:
    """Some of ours, by default all, or one paper in a user's folder."""
    known = CLAIMANTS | {one.folder.name: one for one in CLAIMANTS.values()}
    found = []
    for typed in names:
        if papers.is_paper(folder := Path(typed).expanduser().resolve()):
            found.append(read_thesis(folder))
        elif (name := typed.strip("/").lower().replace("-", "_")) in known:
            found.append(known[name])
        else:
            listed = ", ".join(one.folder.name for one in CLAIMANTS.values())
            raise UsageError(
                f"There is no thesis {typed!r}. Choose from {listed}, or name a folder with a "
                f"{papers.DESCRIPTION}."
            )
    if all(one.is_ours for one in found):
        return [one for one in CLAIMANTS.values() if one in found or not found]
    if len(found) > 1:
        raise UsageError("A paper of your own is tested by itself. Name its folder alone.")
    return found


def _usual_data_of(paper: Thesis) -> str:
    if not (notebooks := notebooks_in(paper.folder)):
        raise UsageError(f"{paper.folder} has no notebook that names its data. Give --dataset.")
    return notebooks[0].usual_dataset


def _without_data(groups: dict[str, Gathered], is_committed: bool) -> list[str]:
    """Sentences on what could not be had. It is an error if that leaves nothing to do."""
    lacking = [group.lacking for group in groups.values() if group.lacking]
    if is_committed and lacking:
        if len(lacking) == len(groups) or groups.get(physionet.NAME, Gathered("")).lacking:
            raise DataUnavailable(
                f"The committed claims rest on more than is here, and were left as they are. "
                f"{' '.join(lacking)} To test those who are here, give --out another folder."
            )
        return [f"{one} Its committed claims were left as they are." for one in lacking]
    notes = [note for group in groups.values() for note in group.notes]
    if not any(group.everyone for group in groups.values()):
        raise DataUnavailable(" ".join(["Nobody can be tested.", *(lacking or notes)]))
    return lacking + notes


def _done(claims: list[Claim], group: Gathered, folder: Path, n_jobs: int) -> list[Found]:
    """Each turn's result, from the store where it is there. New ones are kept as they arrive."""
    turns: list[tuple[Store, Turn]] = []
    theses = {claim.thesis.key: claim.thesis for claim in claims if group.everyone}.values()
    users_code = [papers.digest(one.folder) for one in theses if not one.is_ours]
    for thesis in theses:
        store = Store(folder, *(("reporting", thesis.folder.name) if thesis.is_ours else ()))
        own = [claim for claim in claims if claim.thesis.key == thesis.key]
        turns += [(store, turn) for turn in turns_for(own, group.everyone)]
    places = {person.subject: place for place, person in enumerate(group.everyone)}
    turns.sort(
        key=lambda pair: (len(pair[1].people) == 1, places.get(pair[1].people[0].subject, 0))
    )

    def key(turn: Turn) -> list[Any]:
        people = [[repr(one), group.stamps.get(one.subject)] for one in turn.people]
        return [[claim.claim for claim in turn.claims], people, *users_code]

    waiting = [(store, turn) for store, turn in turns if store.get(key(turn)) is None]
    try:
        results = run_tasks([turn for _, turn in waiting], n_jobs)
        for (store, turn), found in zip(
            waiting, progress(results, label_of(group.dataset), len(waiting)), strict=True
        ):
            store.put(key(turn), found, is_lasting=not found["may_pass"])
    except (MemoryError, BrokenExecutor):
        raise DataError(
            "A worker was stopped, perhaps for lack of memory. What was finished is kept: give "
            "the command again, with --jobs 1."
        ) from None
    return [store.get(key(turn)) for store, turn in turns]


def _left_out(reasons: list[list[str]], tested: set[str]) -> list[str]:
    """A sentence for each reason for which some people lack a value that others have."""
    by_reason = defaultdict(list)
    for claim, subject, _, why in reasons:
        if claim in tested:
            by_reason[why].append((claim, int(subject) if subject.isdecimal() else subject))
    notes = []
    for why, pairs in by_reason.items():
        claims, people = (list(dict.fromkeys(column)) for column in zip(*pairs, strict=True))
        which = claims[0] + f" and {len(claims) - 1} more" * (len(claims) > 1)
        notes.append(f"Left out of {which}, in one task or all: {as_ranges(people)}. {why}")
    return notes
