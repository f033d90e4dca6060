"""A verdict in words, and as its row of ``claims.csv``."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from thesis_lib.data.participants import ABOVE_THE_EYES
from thesis_lib.evaluation.measured import BY_PROTOCOL, SCORES, WITH_EYES
from thesis_lib.evaluation.outcomes import MOST_UNITS, Effect, units_to_decide
from thesis_lib.evaluation.scores import FEWEST_PEOPLE
from thesis_lib.reporting.claim_values import GAZE
from thesis_lib.reporting.claims import COLUMNS, in_words
from thesis_lib.reporting.verdicts import Verdict

TRIAL_RUN = "This is a trial run at size small, and no verdict."
PILOT_ONLY = "These are the pilot's people, on whom the test was developed."


def row_of(verdict: Verdict, *, needs: str = "", is_trial: bool = False) -> dict[str, Any]:
    """``needs`` says what an untestable claim lacks here, where its own entry does not."""
    claim, effect = verdict.claim, verdict.effect
    data = claim.data_in_words(verdict.dataset)
    if effect is None or verdict.outcome == "untestable":
        effect = Effect(np.nan)
        finding = f"On {data} this cannot be tested: it needs {needs or claim.needs}."
    else:
        measured = f"On {data}, {claim.measure} is {effect.describe(claim.unit)}"
        sentences = [TRIAL_RUN] * is_trial + [f"{measured}: {_meaning(verdict, effect)}."]
        finding = " ".join([*sentences, *_context(verdict), *_standing(verdict)])
    row = [claim.claim, claim.section, claim.statement, effect.value, effect.ci_low, effect.ci_high]
    row += [claim.unit, effect.n, claim.published_on(verdict.dataset), verdict.outcome, finding]
    row += [verdict.threshold, " ".join(verdict.caveats), "" if is_trial else verdict.confirmed]
    return dict(zip(COLUMNS, row, strict=True))


def _meaning(verdict: Verdict, effect: Effect) -> str:
    threshold, outcome = verdict.threshold, verdict.outcome
    is_published = verdict.claim.is_judged_by_published(verdict.dataset)
    size = "" if threshold is None else f"the published {threshold:g}"
    if threshold is not None and not is_published:
        points = " points" * (verdict.claim.unit == "points")
        size = f"{threshold:g}{points}, the smallest worth having"
    if "floor" in verdict.caveats:
        return f"{verdict.claim.floor}, so the difference says nothing about the claim"
    if outcome == "supported":
        if not is_published or threshold is None:
            return "the effect is there"
        reach = "larger than" if effect.ci_low > threshold else "its interval includes"
        return f"the effect is there, and {reach} {size}"
    if outcome == "smaller":
        return f"the effect is there, but smaller than {size}"
    if outcome == "not_supported":
        if effect.ci_high < 0:
            return "the effect goes the other way"
        return (
            f"an effect as large as {size}{',' * (not is_published)} would have shown, and did not"
        )
    if not np.isfinite(effect.ci_low):
        return (
            f"there is no interval to judge by, which takes {FEWEST_PEOPLE} {effect.counts} or more"
        )
    if effect.ci_low == effect.ci_high:
        return f"it is the same for all these {effect.counts}, so they cannot tell"
    # A measured effect near or below zero is no size to plan for, and the interval allows more.
    sought = threshold or max(effect.value, effect.ci_high / 2)
    needed = units_to_decide(effect, sought)
    many = f"more than {MOST_UNITS:,}" if needed is None else f"about {_rounded_up(needed):,}"
    target = size if is_published else f"an effect of {float(f'{sought:.2g}'):g}"
    return f"these data cannot tell, and it would take {many} {effect.counts} to show {target}"


def _context(verdict: Verdict) -> Iterator[str]:
    """What a reader must know beside the effect."""
    claim, controls, caveats = verdict.claim, verdict.controls, verdict.caveats
    if any(np.isfinite(own.ci_low) for own in verdict.each.values()):
        each = (f"subject {who}, {own.describe()}" for who, own in verdict.each.items())
        n_shown = sum(own.ci_low > 0 for own in verdict.each.values())
        yield f"It shows in {n_shown} of these {len(verdict.each)} people: {'; '.join(each)}."
    sides = zip(claim.sides, SCORES, strict=False)
    if scores := [f"{side} {controls[key].value:.1f}%" for side, key in sides if key in controls]:
        yield f"The scores: {', and '.join(scores)}."
    if WITH_EYES in controls:
        yield (
            f"That is without the signal below {ABOVE_THE_EYES:g} Hz, where the eyes show. With it "
            f"the effect is {_briefly(controls[WITH_EYES], claim.unit)}"
            f"{', so it shows only where the eyes may carry it' * ('eyes' in caveats)}."
        )
    if GAZE in controls:
        yield f"The gaze alone tells left from right in {controls[GAZE].value:.1f}% of trials."
    if BY_PROTOCOL[0] in controls:
        true, shuffled = (_briefly(controls[name], claim.unit) for name in BY_PROTOCOL)
        so = ", so at least half of it needs no true labels" * ("protocol" in caveats)
        yield f"Under the thesis's protocol it is {true}, and {shuffled} with shuffled labels{so}."
    for name, words in claim.beside.items():
        if name in controls:
            yield words.format(_briefly(controls[name], ""))
    published = claim.published_on(verdict.dataset)
    if published is not None and not claim.is_judged_by_published(verdict.dataset):
        where = "under its own protocol" if verdict.dataset in claim.own else "on its own data"
        yield f"The thesis reports an effect of {published:g}, {where}."
    if claim.aside:
        yield claim.aside


def _standing(verdict: Verdict) -> Iterator[str]:
    """Whether anybody new has been asked, and what they gave."""
    new = verdict.new
    if verdict.claim.changed:
        yield f"The test was changed after the new people had been run: {verdict.claim.changed}"
    if verdict.pilot and verdict.pilot.effect == verdict.effect:
        yield PILOT_ONLY
    elif new and new.effect and new.effect != verdict.effect:
        found = new.effect.describe(verdict.claim.unit)
        whose = "runs that had not been seen" if verdict.claim.seen else "new people"
        if {new.outcome, verdict.outcome} == {"supported", "smaller"}:
            yield f"The {whose} alone find it too, with {found}, but do not confirm its size."
            return
        yield {
            "yes": f"The {whose} alone give the same outcome, with {found}.",
            "no": f"The {whose} alone do not confirm it. They give {found}: "
            f"{in_words(new.outcome, verdict.dataset)}.",
            "": "Too few of these people are new for a confirmation.",
        }[verdict.confirmed]


def _briefly(effect: Effect, unit: str) -> str:
    """Such as "4.2 (1.0 to 7.4)"."""
    value, low, high = effect.rounded(unit)
    return f"{value} ({low} to {high})" if np.isfinite(effect.ci_low) else value


def _rounded_up(number: int) -> int:
    step = 10 ** max(0, len(str(number)) - 2)
    return -(-number // step) * step
