"""What a paper needs of a study: a table, a figure, the methods in words, and the references."""

import io
import re
import warnings
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import yaml

from thesis_lib.data.manifest import MOABB
from thesis_lib.data.moabb_sets import moabb_dataset
from thesis_lib.leaderboard.plots import plot_ranking
from thesis_lib.leaderboard.study.findings import FEWEST_TO_TEST, Study, mean_of, values_of
from thesis_lib.leaderboard.study.scoring import ACROSS, SESSIONS, WITHIN

_IN_LATEX = {mark: f"\\{mark}" for mark in "&%$#_"} | {
    "\\": r"\textbackslash{}",
    "{": r"\textbraceleft{}",  # BibTeX counts even an escaped brace
    "}": r"\textbraceright{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_PACKAGES = {"MNE-Python": "mne", "scikit-learn": "scikit-learn", "pyRiemann": "pyriemann"}


def latex(text: object) -> str:
    """Text that LaTeX and BibTeX print as it is."""
    return "".join(_IN_LATEX.get(mark, mark) for mark in _one_line(text))


def _markdown(text: object) -> str:
    return re.sub(r"([\\`*_\[\]<>$@&|~^#])", r"\\\1", _one_line(text))


def _one_line(text: object) -> str:
    return "".join(filter(str.isprintable, " ".join(str(text).split())))


def table(study: Study) -> str:
    """A LaTeX table that needs no package."""
    tests = list(study.scored)
    lines = [" & ".join(["Method", *map(str.capitalize, tests)]) + r" \\", r"\hline"]
    for name in dict.fromkeys(name for test in tests for name in study.ranked(test)):
        cells = [f"{{{latex(name)}}}"]  # in braces, or a [ or * would belong to the line before
        for test in tests:
            if name not in study.scored[test]:
                cells.append("--")
                continue
            mean = mean_of(study.scored[test][name])
            interval = (
                f" ({mean.ci_low:.1f}--{mean.ci_high:.1f})" if np.isfinite(mean.ci_low) else ""
            )
            cells.append(f"{mean.value:.1f}{interval}" + "$^*$" * (name in study.beat_chance(test)))
        lines.append(" & ".join(cells) + r" \\")
    with_interval = ", with its 95\\% interval" * bool(np.isfinite(mean.ci_low))
    caption = (
        f"Held-out accuracy in percent on {latex(study.name)} "
        f"({latex(', '.join(study.design.classes))}): "
        f"the mean of {len(study.people)} people{with_interval}. "
        "$^*$: above chance, with $p \\le 0.05$ after correction for all methods and tests."
    )
    opening = [
        r"\begin{table}",
        r"\centering\small",
        f"\\caption{{{caption}}}",
        r"\label{tab:eeg-study}",
    ]
    opening += [f"\\begin{{tabular}}{{l{'l' * len(tests)}}}", r"\hline"]
    return "\n".join([*opening, *lines, r"\hline", r"\end{tabular}", r"\end{table}", ""])


def ranking(study: Study, test: str) -> plt.Figure:
    """The methods' means, intervals and people in one test."""
    scored = study.scored[test]
    level = np.mean([own["level"] for kept in scored.values() for own in kept.values()])
    means = {name: mean_of(kept) for name, kept in scored.items()}
    return plot_ranking(
        means, float(level), {name: values_of(kept) for name, kept in scored.items()}
    )


def figure(study: Study) -> bytes:
    """The first test as a PDF with no headline, which a paper's caption gives."""
    drawn = ranking(study, next(iter(study.scored)))
    drawn.suptitle("")
    with plt.rc_context({"pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        drawn.savefig(
            stream := io.BytesIO(),
            format="pdf",
            bbox_inches="tight",
            metadata={"CreationDate": None},
        )
    plt.close(drawn)
    return stream.getvalue()


def methods_text(study: Study) -> str:
    """Markdown, with Pandoc's citations of ``references.bib``."""
    used = [one for one in study.methods if any(one.name in own for own in study.scored.values())]
    mne, sklearn, riemann = (f"{name} {version(package)}" for name, package in _PACKAGES.items())
    software = (
        f"We used the EEG Thesis Companion {version('eeg-thesis-companion')} [@companion], {mne} "
        f"[@gramfort2013], {sklearn} [@pedregosa2011] and {riemann}, with the seed "
        f"{study.design.seed}."
    )
    sentences = [*_of_the_data(study, len(used)), *_of_the_folds(study), *_of_the_tests(study)]
    forms = yaml.safe_load(Path(__file__).with_name("entries.yaml").read_text(encoding="utf-8"))
    lines = ["# Methods", "", " ".join([*sentences, software]), ""]
    lines += ["The methods took these forms:", ""]
    for one in used:
        band = "Unfiltered input" if one.band is None else f"{one.band[0]:g} to {one.band[1]:g} Hz"
        form = forms.get(one.name) if one.source else None
        lines.append(f"- **{_markdown(one.name)}.** {band}. {form or 'Supplied by the authors.'}")
    return "\n".join([*lines, ""])


def _of_the_data(study: Study, n_methods: int) -> Iterator[str]:
    design, checked = study.design, list(study.checked().values())
    counts = [sum(own["trials"]) for own in checked]
    span = " to ".join(dict.fromkeys(map(str, (min(counts), max(counts)))))
    yield (
        f"We compared {n_methods} methods on {len(study.people)} people of {_markdown(study.name)} "
        f"[@{_data_key(study)}], with {span} trials each, of the classes "
        f"{', '.join(map(_markdown, design.classes))}."
    )
    if study.left_out:
        yield f"{len(study.left_out)} more could not be used."
    yield (
        f"A window held {len(design.channels)} channels at {checked[0]['sfreq']:g} Hz, from "
        f"{design.window[0]:g} to {design.window[1]:g} s after the cue. The continuous signal was "
        "band-pass filtered forwards and backwards with a fourth-order Butterworth filter. "
        "No trial was rejected for artefacts, unless its file marked it."
    )


def _of_the_folds(study: Study) -> Iterator[str]:
    yield (
        "Within a person, whole files, or stretches of a single file, were held out in turn, and "
        "all fitting and tuning used the training part alone."
    )
    if SESSIONS in study.scored:
        yield "Across sessions, each of a person's sessions was held out in turn."
    if ACROSS in study.scored:
        held = "each person" if study.design.is_thorough else "each half of the people"
        if len(study.people) > study.cohort_size:
            held += f" of a cohort of at most {study.cohort_size}"
        yield f"Across people, {held} was held out in turn."


def _of_the_tests(study: Study) -> Iterator[str]:
    unshuffled = "was the score of the same decisions in random order within each file."
    if n := study.design.n_shuffles:
        yield f"A person's chance level was the mean score over {n} shuffles of their labels."
        is_slow = any(
            one.slow and one.name in study.scored.get(WITHIN, ()) for one in study.methods
        )
        cases = ["for the slowest methods"] * is_slow + [ACROSS] * (ACROSS in study.scored)
        if cases and not study.design.is_thorough:
            yield f"{' and '.join(cases).capitalize()}, it {unshuffled}"
    else:
        yield f"The chance level {unshuffled}"
    if len(study.people) >= FEWEST_TO_TEST:
        yield (
            "Leads over chance were tested, two-sided, by flipping each person's signs, with the "
            "step-down maximum statistic over all methods and tests [@westfall1993]. Each "
            f"method was compared with {_markdown(study.against)} by a paired permutation test "
            "with Holm's correction [@holm1979]. Intervals are Student's, over people."
        )
    if ACROSS in study.scored:
        yield (
            "People who train each other's models are not independent, so the intervals and "
            "paired tests across people are approximate."
        )


def references(study: Study, text: str) -> str:
    """The entries that this text cites."""
    known = Path(__file__).with_name("references.bib").read_text(encoding="utf-8").split("\n\n")
    name, note = study.design.group.name, "Replace this with the data set's own reference"
    if name.startswith(MOABB) and (doi := moabb_dataset(name).doi):
        note = f"Loaded with MOABB {version('moabb')}. doi:{latex(doi)}"
    fields = {"title": f"{{{latex(study.name)}}}", "key": "data", "note": note}
    lines = ["@misc{data", *(f"  {key} = {{{value}}}" for key, value in fields.items())]
    known.append(",\n".join(lines) + "\n}")
    cited = set(re.findall(r"(?<!\\)@(\w+)", text))
    return "\n".join(
        f"{one.strip()}\n" for one in known if re.findall(r"\{(\w+),", one)[0] in cited
    )


def _data_key(study: Study) -> str:
    return {"physionet_mi": "schalk2004", "simulated": "companion"}.get(
        study.design.group.name, "data"
    )
