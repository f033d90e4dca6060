"""What a paper needs of a study: a table, a figure, the methods in words, and the references."""

import io
import re
import warnings
from importlib.metadata import version
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import yaml

from thesis_lib.data.manifest import MOABB
from thesis_lib.data.moabb_sets import moabb_dataset
from thesis_lib.leaderboard.plots import plot_ranking
from thesis_lib.leaderboard.study.findings import FEWEST_TO_TEST, Study, mean_of, values_of
from thesis_lib.leaderboard.study.scoring import ACROSS, SESSIONS

_IN_LATEX = {mark: f"\\{mark}" for mark in "&%$#_"} | {
    mark: f"\\{name}{{}}"
    for mark, name in zip(
        "\\{}~^<>|",
        [
            f"text{one}"
            for one in (
                "backslash",
                "braceleft",
                "braceright",
                "asciitilde",
                "asciicircum",
                "less",
                "greater",
                "bar",
            )
        ],
        strict=True,
    )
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
    caption = (
        f"Held-out accuracy in percent on {latex(study.name)} "
        f"({latex(', '.join(study.design.classes))}): "
        f"the mean of {len(study.people)} people, and from four people its 95\\% interval. "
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
    design, checked = study.design, study.checked().values()
    counts = [sum(own["trials"]) for own in checked]
    span = " to ".join(dict.fromkeys(map(str, (min(counts), max(counts)))))
    used = [one for one in study.methods if any(one.name in own for own in study.scored.values())]
    sentences = [
        f"We compared {len(used)} methods on {len(study.people)} people of {_markdown(study.name)} "
        f"[@{_data_key(study)}], with {span} trials each, of the classes "
        f"{', '.join(map(_markdown, design.classes))}.",
        f"{len(study.left_out)} more could not be used." * bool(study.left_out),
        f"A window held {len(design.channels)} channels at "
        f"{next(iter(checked))['sfreq']:g} Hz, from "
        f"{design.window[0]:g} to {design.window[1]:g} s after the cue. The continuous signal was "
        "band-pass filtered forwards and backwards with a fourth-order "
        "Butterworth filter. No trial was "
        "rejected for artefacts, unless its file marked it.",
        "Within a person, whole files, or stretches of a single file, were "
        "held out in turn, and all "
        "fitting and tuning used the training part alone.",
        "Across sessions, each of a person's sessions was held out in turn."
        * (SESSIONS in study.scored),
    ]
    if ACROSS in study.scored:
        held = "each person" if design.is_thorough else "each half of the people"
        cohorts = f", within cohorts of at most {study.cohort_size}" * (
            len(study.people) > study.cohort_size
        )
        sentences.append(f"Across people, {held} was held out in turn{cohorts}.")
    if design.n_shuffles:
        sentences.append(
            f"A person's chance level was the mean score over {design.n_shuffles} "
            "shuffles of their labels."
        )
    if not design.is_thorough or not design.n_shuffles:
        which = (
            "For the slowest methods and across people it"
            if design.n_shuffles
            else "The chance level"
        )
        sentences.append(
            f"{which} was the score of the same decisions in random order within each file."
        )
    if len(study.people) >= FEWEST_TO_TEST:
        sentences.append(
            "Leads over chance were tested by flipping their signs person by "
            "person, with the maximum "
            "statistic over all methods and tests [@westfall1993]. Each method was compared with "
            f"{_markdown(study.against)} by a paired permutation test with Holm's "
            "correction [@holm1979]. "
            "Intervals are Student's, over people."
        )
    if ACROSS in study.scored:
        sentences.append(
            "People who train each other's models are not independent, so the intervals and "
            "paired tests across people are approximate."
        )
    mne, sklearn, riemann = (f"{name} {version(package)}" for name, package in _PACKAGES.items())
    sentences.append(
        f"We used the EEG Thesis Companion {version('eeg-thesis-companion')} [@companion], {mne} "
        f"[@gramfort2013], {sklearn} [@pedregosa2011] and {riemann}, with the seed {design.seed}."
    )
    forms = yaml.safe_load(Path(__file__).with_name("entries.yaml").read_text(encoding="utf-8"))
    entries = []
    for one in used:
        band = "Unfiltered input" if one.band is None else f"{one.band[0]:g} to {one.band[1]:g} Hz"
        form = forms.get(one.name) if one.source else None
        entries.append(f"- **{_markdown(one.name)}.** {band}. {form or 'Supplied by the authors.'}")
    paragraph = " ".join(filter(None, sentences))
    return "\n".join(
        ["# Methods", "", paragraph, "", "The methods took these forms:", "", *entries, ""]
    )


def references(study: Study, text: str) -> str:
    """The entries that this text cites."""
    known = Path(__file__).with_name("references.bib").read_text(encoding="utf-8").split("\n\n")
    name, note = study.design.group.name, "Replace this with the data set's own reference"
    if name.startswith(MOABB) and (doi := moabb_dataset(name).doi):
        note = f"Loaded with MOABB {version('moabb')}. doi:{latex(doi)}"
    known.append(
        f"@misc{{data,\n  title = {{{{{latex(study.name)}}}}},\n  key = {{data}},\n  note = {{{note}}}\n}}"
    )
    cited = set(re.findall(r"(?<!\\)@(\w+)", text))
    return "\n".join(
        f"{one.strip()}\n" for one in known if re.findall(r"\{(\w+),", one)[0] in cited
    )


def _data_key(study: Study) -> str:
    return {"physionet_mi": "schalk2004", "simulated": "companion"}.get(
        study.design.group.name, "data"
    )
