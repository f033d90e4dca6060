"""From people's values to a claim's outcome, its caveats and its confirmation."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from thesis_lib.data import physionet
from thesis_lib.data.manifest import SIMULATED
from thesis_lib.evaluation.measured import BY_PROTOCOL, LEADS, OWN_INTERVAL, WITH_EYES
from thesis_lib.evaluation.outcomes import Effect, Outcome, mean_effect, outcome_of
from thesis_lib.evaluation.scores import FEWEST_PEOPLE
from thesis_lib.reporting.claims import Claim

# Data whose results were known before the tests were written, besides PhysioNet's pilot.
_SEEN_WHOLE = ("bonn", "ripley", "bci3_v", SIMULATED)


@dataclass(frozen=True)
class Verdict:
    """A claim on one data set.

    ``controls`` are means over the same people as the ``effect``. ``each`` holds the people's own
    effects where they are too few for an interval. ``pilot`` and ``new`` are the verdicts of those
    people alone.
    """

    claim: Claim
    dataset: str
    effect: Effect | None
    controls: dict[str, Effect] = field(default_factory=dict)
    each: dict[str, Effect] = field(default_factory=dict)
    pilot: "Verdict | None" = None
    new: "Verdict | None" = None

    @property
    def threshold(self) -> float | None:
        """The size that the interval is held against."""
        return self.claim.threshold_on(self.dataset)

    @property
    def outcome(self) -> Outcome:
        """By the one rule. Two methods that both guess say nothing about which is better."""
        return "undecided" if "floor" in self.caveats else outcome_of(self.effect, self.threshold)

    @property
    def caveats(self) -> list[str]:
        """Those of "floor", "eyes" and "protocol" that the controls call for."""
        if self.effect is None or not np.isfinite(self.effect.ci_low):
            return []
        absent = Effect(np.nan)
        first, second, with_eyes, true, shuffled = (
            self.controls.get(name, absent) for name in (*LEADS, WITH_EYES, *BY_PROTOCOL)
        )
        holds = {
            "floor": first.ci_low <= 0 and second.ci_low <= 0,
            "eyes": with_eyes.ci_low > 0 >= self.effect.ci_low,
            # Shuffles that keep only a sliver of the effect do not account for it.
            "protocol": outcome_of(true, self.threshold) == "supported"
            and shuffled.ci_low > 0
            and shuffled.value >= true.value / 2,
        }
        return [name for name, is_so in holds.items() if is_so]

    @property
    def confirmed(self) -> str:
        """Whether the new people alone give the same outcome; empty with too few of them."""
        if self.new is None or self.new.effect is None or (self.new.effect.n or 0) < FEWEST_PEOPLE:
            return ""
        return "yes" if self.new.outcome == self.outcome else "no"


def verdict_of(claim: Claim, dataset: str, values: pd.DataFrame) -> Verdict:
    """From a table of values, which may hold other claims' too."""
    own = values[(values["claim"] == claim.claim) & (values["dataset"] == dataset)]
    thesis = claim.thesis
    is_pilot = own["subject"].isin(thesis.pilot.get(dataset, []))
    # Of a user's paper, only its `pilot` says who is new, and nothing says who was after a change.
    is_unknown = not thesis.pilot or (bool(claim.changed) and not thesis.is_ours)
    is_seen = is_pilot | (dataset in _SEEN_WHOLE or is_unknown)
    if dataset == physionet.NAME:
        for task, people in claim.seen.items():
            is_seen |= (own["task"] == task) & own["subject"].isin(map(str, people))
        if claim.changed:
            is_seen |= own["subject"].isin(map(str, physionet.CLAIMS_RUNS))
    everyone, pilot, new = (
        _of_people(claim, dataset, rows) for rows in (own, own[is_pilot], own[~is_seen])
    )
    parts = [part if part.effect else None for part in (pilot, new)]
    return Verdict(claim, dataset, everyone.effect, everyone.controls, everyone.each, *parts)


def _of_people(claim: Claim, dataset: str, rows: pd.DataFrame) -> Verdict:
    if rows.empty:
        return Verdict(claim, dataset, None)
    # A person's value is the mean of their tasks, so that each person counts once.
    people = rows.groupby(["subject", "control"], sort=False)["value"].mean().unstack(sort=False)
    controls = {
        str(name): mean_effect(people[name].dropna())
        for name in people.columns.drop(["", *OWN_INTERVAL], errors="ignore")
    }
    each = {str(subject): _own_effect(own, claim.counts) for subject, own in people.iterrows()}
    if claim.of == "data set":
        return Verdict(claim, dataset, each[""], controls)
    few = each if len(people) < FEWEST_PEOPLE else {}
    return Verdict(claim, dataset, mean_effect(people[""]), controls, few)


def _own_effect(own: pd.Series, counts: str) -> Effect:
    low, high, n = (own.get(name, np.nan) for name in OWN_INTERVAL)
    return Effect(own[""], low, high, int(n) if np.isfinite(n) else None, counts)
