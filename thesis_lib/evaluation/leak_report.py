"""What an audit found: the rule for a leak, and the answer in words and as a picture."""

import html
import io
import textwrap
from base64 import b64encode
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy import stats

from thesis_lib.colours import COLOURS
from thesis_lib.evaluation.scores import FEWEST_SHUFFLES, Score

_CERTAINTY = 0.99
_SLACK = 0.01  # a mean over folds of unequal size can exceed the largest class's share by a little

_USUAL_PLACES = (
    "A leak usually lies in a step that sees all the labels before the split: fitting spatial "
    "filters such as CSP, selecting features or channels, repeating the small class, or joining "
    "trials by class. Or windows of one trial lie on both sides of the split. Or the score is the "
    "best of several settings on the same test trials. Move each such step inside the training "
    "part, and audit again. First check that the function takes its labels from `y` alone."
)
_BLIND_SPOTS = (
    "The audit cannot see a step that ran before the function, nor a confound that goes with the "
    "true labels, such as a look at the cue. Of rows that come from one trial, it recognises only "
    "copies and overlapping signals; give `units` for the rest."
)


@dataclass(frozen=True, eq=False, repr=False)
class Audit:
    """The result of :func:`audit`. Scores are on the function's own scale, shares or percent.

    Attributes
    ----------
    score : float
        With the true labels.
    null : ndarray, shape (n_shuffles,)
        With each shuffle of the labels.
    chance : float
        The most that an honest analysis can expect from shuffled labels.
    """

    score: float
    null: np.ndarray
    chance: float
    whole: float = 1.0  # a perfect score
    n_classes: int = 2
    is_chance_given: bool = False
    n_linked: int = 0  # rows that were found to share signal, in `n_units` units
    n_units: int = 0
    streak: float = 0.0  # the usual number of equal labels in a row, if it hints at unknown units

    @property
    def shuffled(self) -> float:
        """The mean score with shuffled labels."""
        return float(self.null.mean())

    @property
    def p_value(self) -> float:
        """How often shuffled labels score as well as the true ones. A leak can have a small one."""
        return Score(self.score, null=self.null).p_value

    @property
    def leaks(self) -> bool:
        """Whether ``shuffled`` exceeds ``chance`` by a point or more, with 99% certainty."""
        return self._exceeds(self.chance)

    def as_score(self) -> Score:
        """In percent and with its shuffles, as ``Results.add`` and ``Measured`` take it."""
        return Score(100 * self.score / self.whole, null=100 * self.null / self.whole)

    def _margin(self) -> float:
        return float(stats.t.ppf(_CERTAINTY, len(self.null) - 1) * stats.sem(self.null))

    def _exceeds(self, level: float) -> bool:
        return bool(self.shuffled - level > max(self._margin(), _SLACK * self.whole))

    def _may_be_evened(self) -> bool:
        """A score alone cannot tell a small leak among even classes from favouring a large one."""
        return not self.is_chance_given and self._exceeds(self.whole / self.n_classes)

    def _percent(self, score: float) -> str:
        return f"{self._points(score)}%"

    def _points(self, score: float) -> str:
        return f"{100 * score / self.whole:.1f}"

    def _paragraphs(self) -> list[str]:
        source = "you gave" if self.is_chance_given else "the classes' sizes allow"
        measured = (
            f"It scores {self._percent(self.score)} with the true labels, and "
            f"{self._percent(self.shuffled)} on average with {len(self.null)} shuffles of them, "
            f"where {source} {self._percent(self.chance)}."
        )
        if self.leaks:
            said = [f"This analysis leaks. {measured} {self._what_is_left()}", self._where()]
        else:
            provisos = [" if no two rows come from one trial"] * bool(self.streak)
            provisos += [" if this is a plain accuracy on these rows"] * self._may_be_evened()
            proviso = "," * bool(provisos) + ", and".join(provisos)
            said = [f"No leak was found{proviso}. {measured} {self._evidence()}", self._doubts()]
        return [*filter(None, said), _BLIND_SPOTS]

    def _what_is_left(self) -> str:
        lead, left = self.score - self.chance, self.score - self.shuffled
        if left <= 0 or lead <= 0:
            return "So nothing of the score is left that needs the true labels."
        said = (
            f"So of its {self._points(lead)} points above chance, only {self._points(left)} are "
            "left that need the true labels"
        )
        if len(self.null) < FEWEST_SHUFFLES:
            return f"{said}."
        if self.p_value > 0.05:
            return f"{said}, and those may be luck (p = {self.p_value:.2g})."
        return (
            f"{said}. The labels do matter (p = {self.p_value:.2g}), but this score does not say "
            "how well new trials would be decoded."
        )

    def _where(self) -> str:
        said = [_USUAL_PLACES]
        if self.n_units:
            said.insert(
                0,
                f"{self._shared()} A split at random puts such rows on both sides, so first make "
                "sure that yours keeps each unit whole, as GroupKFold does.",
            )
        if (self.null == self.score).all():
            said.insert(
                0,
                "The score was the same every time, so the function may ignore `y`, or test on the "
                "rows that it trained on.",
            )
        return " ".join(said)

    def _shared(self) -> str:
        if not self.n_linked:
            return f"The rows come in {self.n_units} units, each with one label."
        return (
            f"{self.n_linked} rows share signal with others, as copies and overlapping windows do, "
            f"and were shuffled together in {self.n_units} units."
        )

    def _evidence(self) -> str:
        if len(self.null) < FEWEST_SHUFFLES:
            return f"A p-value for the score takes {FEWEST_SHUFFLES} shuffles or more."
        if self.p_value > 0.05:
            return f"The score itself may be luck (p = {self.p_value:.2g})."
        return f"The score beats its shuffles (p = {self.p_value:.2g})."

    def _doubts(self) -> str:
        said = [self._shared()] * bool(self.n_linked)
        if self.streak:
            said.append(
                f"The labels come in stretches of about {self.streak:.0f} rows. If those are "
                "windows of one trial or block, this audit could not see a split that parts them. "
                "Give each trial's rows one number in `units`, and audit again."
            )
        if (unseen := self.shuffled + self._margin() - self.chance) > 2 * _SLACK * self.whole:
            said.append(
                f"A leak of up to {self._points(unseen)} points is not ruled out. More shuffles "
                "would tell."
            )
        if self._may_be_evened():
            even = self.whole / self.n_classes
            said.append(
                "But if your function evens out the classes before it splits, as by repeating the "
                f"small one, or returns a balanced accuracy, then chance is {self._percent(even)}, "
                f"and it does leak. In that case give chance={even:.3g}."
            )
        return " ".join(said)

    def __str__(self) -> str:
        return "\n\n".join(textwrap.fill(paragraph, 88) for paragraph in self._paragraphs())

    __repr__ = __str__

    def plot(self) -> Figure:
        """The shuffled scores as a histogram, with the true score and the chance level."""
        figure = Figure(figsize=(7, 2.7), layout="constrained")
        axis, scale = figure.add_subplot(), 100 / self.whole
        marks = scale * np.array([*self.null, self.score, self.chance])
        # Accuracies come in steps, and bins of another width would show a comb.
        step = np.diff(np.unique(marks[:-2].round(6)), append=np.inf).min()
        width = 1 if np.isinf(step) else step * np.ceil(max(np.ptp(marks), 20) / 30 / step)
        edges = np.arange(marks[:-2].min() - min(step, width) / 2, marks[:-2].max() + width, width)
        shuffled = f"shuffled labels, {self._percent(self.shuffled)} on average"
        axis.hist(marks[:-2], edges.tolist(), color=COLOURS["shuffled"], alpha=0.75, label=shuffled)
        true, chance = (
            f"true labels, {self._percent(self.score)}",
            f"chance, {self._percent(self.chance)}",
        )
        axis.axvline(marks[-2], color=COLOURS["thesis"], linewidth=2.5, label=true)
        axis.axvline(marks[-1], color="#555555", linestyle="--", label=chance)
        axis.set(xlabel="score (%)", ylabel="shuffles", xlim=(marks.min() - 5, marks.max() + 5))
        axis.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        axis.spines[["top", "right"]].set_visible(False)
        axis.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, fontsize=8.5)
        return figure

    def _repr_html_(self) -> str:
        self.plot().savefig(png := io.BytesIO(), format="png", dpi=100)
        first, *rest = (f"<p>{html.escape(paragraph)}</p>" for paragraph in self._paragraphs())
        picture = (
            f'<img src="data:image/png;base64,{b64encode(png.getvalue()).decode()}" '
            'alt="The scores with shuffled labels, beside the true score and the chance level">'
        )
        return "".join([first, picture, *rest])
