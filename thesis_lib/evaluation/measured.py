"""What the test of a claim finds in one person: one number, and the controls that go with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from thesis_lib.evaluation.outcomes import Effect
from thesis_lib.evaluation.scores import Score

# Each person has shuffles of their own, so their luck averages out over people as the scores' does.
N_SHUFFLES = 5

# The controls that the rule knows. These are also their names in controls.csv.
SCORES = ("first score", "second score")
LEADS = ("first score less shuffled", "second score less shuffled")
WITH_EYES = "with the eyes"
BY_PROTOCOL = ("thesis protocol", "thesis protocol shuffled")
OWN_INTERVAL = ("own ci_low", "own ci_high", "own n")


@dataclass(frozen=True)
class Measured:
    """One ``value``, signed so that the thesis predicts a positive one, and its ``controls``.

    A test that needs no control may return a plain number instead.

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.evaluation import Measured, Score
    >>> new, old = Score(70, null=np.array([48, 52])), Score(62, null=np.array([50, 50]))
    >>> Measured.decodes(new).value, Measured.lead(new, old).value
    (20.0, 8.0)
    """

    value: float
    controls: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def decodes(cls, score: Score | Sequence[Score]) -> Self:
        """For "decodes X": the score less its shuffled score. Several scores are averaged."""
        value, shuffled = _value_and_shuffled(score)
        return cls(value - shuffled, {SCORES[0]: value})

    @classmethod
    def lead(
        cls, ahead: Score | Sequence[Score], behind: Score | Sequence[Score], margin: float = 0.0
    ) -> Self:
        """For "beats", or with a ``margin`` for "is as good as". Both sides need shuffles."""
        sides = [_value_and_shuffled(side) for side in (ahead, behind)]
        controls = dict(zip(SCORES, (value for value, _ in sides), strict=True))
        controls |= dict(zip(LEADS, (value - shuffled for value, shuffled in sides), strict=True))
        return cls(sides[0][0] - sides[1][0] + margin, controls)

    @classmethod
    def of(cls, found: "Self | Effect | float") -> Self:
        """From a number, or from an effect with an interval of its own, as over one's files."""
        if isinstance(found, cls):
            return found
        if not isinstance(found, Effect):
            return cls(float(found))  # type: ignore[arg-type]
        own = found.ci_low, found.ci_high, found.n or np.nan
        return cls(found.value, dict(zip(OWN_INTERVAL, own, strict=True)))

    def with_eyes(self, found: "Measured | float") -> Self:
        """Add what the same test finds with the slow signal left in."""
        return self.beside(WITH_EYES, Measured.of(found).value)

    def under_protocol(self, true: float, shuffled: float) -> Self:
        """Add the effect as the thesis prints it: under its protocol, then with shuffled labels."""
        return self.beside(BY_PROTOCOL[0], true).beside(BY_PROTOCOL[1], shuffled)

    def beside(self, name: str, value: float) -> Self:
        """Add any other number. A finding gives it if the claim's ``beside`` has words for it."""
        return replace(self, controls={**self.controls, name: float(value)})


def _value_and_shuffled(scores: Score | Sequence[Score]) -> tuple[float, float]:
    each = [scores] if isinstance(scores, Score) else list(scores)
    if not all(len(score.null) for score in each):
        raise ValueError("The score has no shuffle control. Compute it with `n_shuffles`.")
    # Only the first few count, so a table that takes more of them changes no claim.
    value, shuffled = np.mean([(s.value, s.null[:N_SHUFFLES].mean()) for s in each], axis=0)
    return float(value), float(shuffled)
