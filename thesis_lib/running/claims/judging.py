"""Running the tests a person at a time, keeping what is finished, and writing the verdicts."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import BrokenExecutor
from pathlib import Path
from typing import Any

import pandas as pd

from thesis_lib import locations, ownership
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
from thesis_lib.reporting.claims import CLAIMANTS, CLAIMS, Claim, claims_of, folder_with_claims
from thesis_lib.reporting.verdicts import verdict_of
from thesis_lib.running.claims.gathering import USUAL_DATA, Gathered, gather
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
    PhysioNet's ``subjects``. Returns the judged claims, and sentences on who and what is left out.
    """
    claims = [claim for key in _keys_of(theses) for claim in claims_of(key).values()]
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
            needs = _needs(claim, groups[name], reasons)
            rows.append(overview.overview_row(verdict, needs=needs, is_trial=size == "small"))
        notes += _left_out(reasons, set(values["claim"]))
    if is_committed and (out / PEOPLE).exists():
        judged = [row["claim"] for row in rows]
        earlier, values = overview.read_overview(out), read_values(out)
        rows += earlier[~earlier["claim"].isin(judged)].to_dict("records")
        tables.append(values[~values["claim"].isin(judged)])
    table = overview.overview_table(rows)
    return table, notes + overview.write_claims(table, pd.concat(tables), out)


def _keys_of(theses: Sequence[str]) -> list[str]:
    folders = {folder_with_claims(key).name: key for key in CLAIMANTS}
    keys = []
    for typed in theses:
        name = typed.strip("/").lower().replace("-", "_")
        if name not in folders and name not in CLAIMANTS:
            raise UsageError(f"There is no thesis {typed!r}. Choose from {', '.join(folders)}.")
        keys.append(folders.get(name, name))
    return [key for key in CLAIMANTS if key in keys or not theses]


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
    for package in dict.fromkeys(claim.package for claim in claims) if group.everyone else ():
        store = Store(folder, "reporting", package.rpartition(".")[2])
        own = [claim for claim in claims if claim.package == package]
        turns += [(store, turn) for turn in turns_for(own, group.everyone)]
    places = {person.subject: place for place, person in enumerate(group.everyone)}
    turns.sort(
        key=lambda pair: (len(pair[1].people) == 1, places.get(pair[1].people[0].subject, 0))
    )

    def key(turn: Turn) -> list[Any]:
        people = [[repr(one), group.stamps.get(one.subject)] for one in turn.people]
        return [[claim.claim for claim in turn.claims], people]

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


def _needs(claim: Claim, group: Gathered, reasons: list[list[str]]) -> str:
    """On a user's own people, with the commonest reason for which the test could not run."""
    own = Counter(why for name, _, _, why in reasons if name == claim.claim)
    if not (own and is_group(group.dataset)):
        return claim.needs
    return f"{claim.needs}. {own.most_common(1)[0][0].removesuffix('.')}"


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
