"""One person's searches, which the claims and the chapter's tables share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from thesis_lib.data.manifest import SIMULATED, is_group
from thesis_lib.data.participants import ABOVE_THE_EYES, Participant, shared
from thesis_lib.decoding.channels import standard_name
from thesis_lib.decoding.trials import Trials
from thesis_lib.evaluation.scores import Score
from thesis_lib.evaluation.shuffles import shuffled_labels
from thesis_lib.zahmeeth.claim_tests.plans import FEATURES, Plan, combinations_of
from thesis_lib.zahmeeth.search import Search, balanced, nested_folds
from thesis_lib.zahmeeth.workbench_methods import Combination, Grid
from thesis_lib.zahmeeth.workbench_sweep import Sweep

Classes = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Searches:
    """The same combinations, tried on each of some pairs of classes."""

    grids: list[Grid]
    by_pair: dict[str, Search]

    @cached_property
    def candidates(self) -> list[Combination]:
        """The combination of each row."""
        return combinations_of(self.grids)

    def with_features(self, name: str) -> list[Search]:
        """Each pair's search on one kind of features."""
        return self._among([one.features.name == name for one in self.candidates])

    def with_classifier(self, kind: str, *, is_equal: bool = True) -> list[Search]:
        """Each pair's search with one kind, by default on the filter and features that all get."""
        first = self.candidates[0]
        return self._among(
            [
                one.classifier.name == kind
                and (not is_equal or (one.band, one.features) == (first.band, first.features))
                for one in self.candidates
            ]
        )

    def held_out(self) -> list[Score]:
        """Each pair's held-out score, with a choice of its own."""
        return [found.held_out() for found in self.by_pair.values()]

    def held_out_together(self) -> list[Score]:
        """Each pair's held-out score, when the other runs choose one combination for all pairs."""
        together = np.sum([one.validated / one.n_trials for one in self.by_pair.values()], axis=0)
        return [replace(found, validated=together).held_out() for found in self.by_pair.values()]

    def best_together(self) -> Score:
        """The best mean over the pairs that one combination has on the test trials."""
        value, *null = np.mean([one.accuracies() for one in self.by_pair.values()], axis=0).max(0)
        return Score(float(value), null=np.array(null))

    def with_shuffles(self, n_shuffles: int) -> Self:
        """With the first so many only."""
        kept = (slice(None), slice(1 + n_shuffles))
        return replace(self, by_pair={pair: found[kept] for pair, found in self.by_pair.items()})

    def _among(self, is_kept: list[bool]) -> list[Search]:
        return [found[np.array(is_kept)] for found in self.by_pair.values()]


def plan_for(person: Participant) -> Plan:
    """The claims' search. A trial run and the simulator, which shows the mechanism, get less."""
    if person.size == "small" or person.dataset == SIMULATED:
        return Plan(Plan.sets[:40:10], widths=Plan.widths[:1])
    return Plan()


def pairs_of(classes: Classes) -> list[Classes]:
    """In the order of the thesis's tables."""
    if len(classes) == 2:
        return [classes]
    first, second, third = classes
    return [(first, third), (first, second), (second, third)]


def search_pairs(
    person: Participant,
    classes: Classes,
    plan: Plan,
    n_shuffles: int,
    pairs: Sequence[Classes] = (),
) -> Searches:
    """A search for each of the ``pairs`` of these classes, by default for every pair."""
    pairs = pairs or pairs_of(classes)
    found = {"-".join(pair): _search(person, classes, pair, plan, n_shuffles) for pair in pairs}
    grids, _ = next(iter(found.values()))
    return Searches(grids, {name: search for name, (_, search) in found.items()})


def search_features(person: Participant, classes: Classes) -> Searches:
    """Every kind of features with one setting, on every fourth set of three electrodes."""
    triples = tuple(one for one in plan_for(person).sets if len(one) == 3)
    plan = Plan(triples[::4], widths=Plan.widths[:1], features=FEATURES)
    # Only the outcome without the eyes is held against its shuffles.
    return search_pairs(person, classes, plan, 0 if person.has_eyes else 2)


def trials_of(person: Participant, classes: Classes, pair: Classes, seconds: int) -> Trials:
    """Equally many of both classes, from each run that holds both."""
    trials = person.trials(classes, window=(0, seconds))
    is_kept = np.isin(trials.y, pair)
    if is_group(person.dataset) and person.runs:
        is_kept &= np.isin(trials.runs, person.runs)
    kept = np.flatnonzero(is_kept)
    return trials[kept[balanced(trials.y[kept], trials.runs[kept])]]


@shared
def _search(
    person: Participant, classes: Classes, pair: Classes, plan: Plan, n_shuffles: int
) -> tuple[list[Grid], Search]:
    trials = trials_of(person, classes, pair, plan.seconds)
    cap, folds = [standard_name(name) for name in trials.ch_names], nested_folds(trials.runs)
    seed = [*person.control["seed"], *pair]
    shuffled = shuffled_labels(trials.y, n_shuffles, within=trials.runs, seed=seed)
    given = (trials.X, np.vstack([trials.y, shuffled]), folds, cap, trials.sfreq)
    lowest = 0.0 if person.has_eyes else ABOVE_THE_EYES
    grids = plan.grids(cap, trials.sfreq)
    hits = [Sweep(grid, *given, unit_length=True, lowest=lowest).run() for grid in grids]
    return grids, Search.of(np.concatenate(hits), trials.runs)
