"""The tests of Zahmeeth's (2009) claims. ``claims.yaml`` says what each measures, and why."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from thesis_lib.data.participants import Participant
from thesis_lib.errors import DataError
from thesis_lib.evaluation.measured import Measured
from thesis_lib.evaluation.scores import Score, mean_score
from thesis_lib.zahmeeth.claim_tests.plans import FEATURES, KINDS, PRINTED_FOR_HITS, SETS, Plan
from thesis_lib.zahmeeth.claim_tests.searches import (
    Classes,
    Searches,
    pairs_of,
    plan_for,
    search_features,
    search_pairs,
    trials_of,
)
from thesis_lib.zahmeeth.search import Search

# What the chapter's tables are built with.
__all__ = ["KINDS", "SETS", "Plan", "pairs_of", "plan_for", "search_features", "search_pairs"]

HANDS = ("left", "right")
MOVEMENTS = ("rest", *HANDS)
HITS = ("rest", "hit right", "hit down")
_THESIS_SECONDS = 8
_GUESSING = Score(50.0, null=np.array([50.0]))

_Sides = tuple[list[Score], list[Score]]


def imagery_differs_from_rest(person: Participant) -> Measured:
    """Each hand against rest."""
    return _decodes(person, _movements(person), pairs_of(MOVEMENTS)[:2])


def left_differs_from_right(person: Participant) -> Measured:
    """One hand against the other."""
    return _decodes(person, MOVEMENTS if _has_rest(person) else HANDS, [HANDS])


def band_power_beats_pca(person: Participant) -> Measured:
    """The same search on either kind of features."""
    return _band_power_leads(person, FEATURES[1:2])


def band_power_beats_downsampling(person: Participant) -> Measured:
    """Against the mean of the searches with scaling and without."""
    return _band_power_leads(person, FEATURES[2:])


def knn_is_best(person: Participant) -> Measured:
    """Against the mean of the other five kinds."""
    clean, _ = _both_ways(person, _usual_classes(person))
    second = Measured.lead(*_sides(clean, "knn", ["critical"], Search.held_out))
    others = [kind for kind in KINDS if kind != "knn"]
    return _kind_leads(person, "knn", others).beside("over the critical distance", second.value)


def critical_distance_is_second(person: Participant) -> Measured:
    """Against the mean of the discriminants and the SVMs."""
    others = [kind for kind in KINDS if kind not in ("critical", "knn")]
    return _kind_leads(person, "critical", others)


def one_setting_serves_all_pairs(person: Participant) -> Measured:
    """One choice for rest, left and right."""
    clean, whole = _both_ways(person, _movements(person))
    found = Measured.decodes(clean.held_out_together())
    found = found.with_eyes(Measured.decodes(whole.held_out_together()))
    return found.under_protocol(*_gap([whole.best_together()], [_GUESSING]))


def tuning_each_pair_helps(person: Participant) -> Measured:
    """A choice for each pair, less one choice for all."""
    clean, whole = _both_ways(person, _movements(person))
    found, with_eyes = (
        Measured.lead(one.held_out(), one.held_out_together()) for one in (clean, whole)
    )
    bests = [search.best() for search in whole.by_pair.values()]
    return found.with_eyes(with_eyes).under_protocol(*_gap(bests, [whole.best_together()]))


def hit_series_beats_imagery(person: Participant) -> Measured:
    """One choice for rest and the two hits, less one for rest and the two hands."""
    if not person.has([*HITS, *HANDS]):
        raise DataError("It takes the classes rest, left, right, hit right and hit down.")
    plan = replace(plan_for(person), seconds=_task_seconds(person))
    if person.size != "small":
        plan = replace(plan, sets=tuple(dict.fromkeys(plan.sets + PRINTED_FOR_HITS)))
    counts = [len(trials_of(person, one, one[1:], plan.seconds)) for one in (HITS, MOVEMENTS)]
    if 4 * max(counts) > 5 * min(counts):  # the kind with more to learn from would lead by that
        raise DataError(
            "It takes about equally many trials of both kinds of task, and they have "
            f"{counts[0]} of the Hit Series and {counts[1]} of the hands."
        )
    hits, hands = (_both_ways(person, classes, plan=plan) for classes in (HITS, MOVEMENTS))
    found, with_eyes = (
        Measured.lead(one.held_out_together(), other.held_out_together())
        for one, other in zip(hits, hands, strict=True)
    )
    as_printed = _gap([hits[1].best_together()], [hands[1].best_together()])
    return found.with_eyes(with_eyes).under_protocol(*as_printed)


def _decodes(person: Participant, classes: Classes, pairs: Sequence[Classes]) -> Measured:
    clean, whole = _both_ways(person, classes, pairs)
    found = Measured.decodes(clean.held_out()).with_eyes(Measured.decodes(whole.held_out()))
    bests = [one.best() for kind in KINDS for one in whole.with_classifier(kind, is_equal=False)]
    return found.under_protocol(*_gap(bests, [_GUESSING]))


def _band_power_leads(person: Participant, rivals: Sequence[str]) -> Measured:
    clean, whole = (
        search_features(who, _usual_classes(person)) for who in (person.without_eyes, person)
    )

    def sides(found: Searches) -> _Sides:
        theirs = [one.held_out() for name in rivals for one in found.with_features(name)]
        return [one.held_out() for one in found.with_features("bandpower")], theirs

    ahead, behind = (mean_score(side, independent=False).value for side in sides(whole))
    return Measured.lead(*sides(clean)).with_eyes(ahead - behind)


def _kind_leads(person: Participant, kind: str, rivals: Sequence[str]) -> Measured:
    clean, whole = _both_ways(person, _usual_classes(person))
    found, with_eyes = (
        Measured.lead(*_sides(one, kind, rivals, Search.held_out)) for one in (clean, whole)
    )
    as_printed = _gap(*_sides(whole, kind, rivals, Search.best))
    return found.with_eyes(with_eyes).under_protocol(*as_printed)


def _sides(
    found: Searches, kind: str, rivals: Sequence[str], protocol: Callable[[Search], Score]
) -> _Sides:
    theirs = [protocol(one) for rival in rivals for one in found.with_classifier(rival)]
    return [protocol(one) for one in found.with_classifier(kind)], theirs


def _both_ways(
    person: Participant, classes: Classes, pairs: Sequence[Classes] = (), plan: Plan | None = None
) -> tuple[Searches, Searches]:
    """The searches without the slow signal, and with it as in the thesis."""
    plan = plan or plan_for(person)
    few = replace(person, shuffles=None).control["n_shuffles"]
    # A chapter's tables have made the second already, with more shuffles.
    whole = search_pairs(person, classes, plan, max(few, person.shuffles or 0), pairs)
    return search_pairs(person.without_eyes, classes, plan, few, pairs), whole.with_shuffles(few)


def _gap(ahead: Sequence[Score], behind: Sequence[Score]) -> tuple[float, float]:
    """The difference of the means, with true labels and with shuffled ones."""
    first, second = (mean_score(side, independent=False) for side in (ahead, behind))
    return first.value - second.value, first.shuffled - second.shuffled


def _has_rest(person: Participant) -> bool:
    """weibo2014's rest comes from a block of its own, so it differs by more than the task."""
    return person.dataset != "weibo2014" and person.has(MOVEMENTS)


def _movements(person: Participant) -> Classes:
    if not _has_rest(person):
        raise DataError("It takes trials of rest, left and right, in turns within each run.")
    return MOVEMENTS


def _usual_classes(person: Participant) -> Classes:
    """The thesis's three where the person has them. Methods can be compared on any two."""
    return MOVEMENTS if _has_rest(person) else person.two_classes


def _task_seconds(person: Participant) -> int:
    """As long as the shortest of the tasks is marked to last, from our 4 s to the thesis's 8."""
    classes = [*HITS, *HANDS]
    marks = [mark for raw in person.recordings(classes).values() for mark in raw.annotations]
    lengths = [[m["duration"] for m in marks if m["description"] == name] for name in classes]
    shortest = min(np.median(own or [0]) for own in lengths)
    return int(np.clip(shortest + 0.05, Plan.seconds, _THESIS_SECONDS))
