"""A notebook's record of its scores, tables and figures."""

import os
import re
import shutil
from base64 import b64encode
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from thesis_lib import ownership
from thesis_lib.data.manifest import label_of
from thesis_lib.data.participants import Participant
from thesis_lib.evaluation.outcomes import Effect, mean_effect
from thesis_lib.evaluation.scores import FEWEST_SHUFFLES, Score, mean_score
from thesis_lib.reporting import tables
from thesis_lib.reporting.claim_plots import plot_claims, tally
from thesis_lib.reporting.claim_record import ClaimRecord
from thesis_lib.reporting.csv_files import (
    CAPTIONS,
    COLUMNS,
    KEYS,
    NUMBERS,
    PROTOCOLS,
    read_scores,
    write_csv,
)
from thesis_lib.reporting.plots import plot_protocols
from thesis_lib.reporting.published_values import (
    MATCH_KEYS,
    agreement,
    published_values,
    with_published,
)
from thesis_lib.reporting.showing import say, show_claim, show_table
from thesis_lib.reporting.style import to_png, use_style
from thesis_lib.reporting.theses import find_thesis

_WRITER = "results"


class NoSuchScore(KeyError):
    """What was asked of the results has not been added to them."""


class Results:
    """Collects what a notebook finds on one data set, shows it, and saves it.

    Tables and figures are named by the thesis's number, such as "4.7", or for our additions by
    a word, such as "held_out". ``thesis`` is a folder with a ``thesis.yaml``, or the key of one
    of ours, such as "siuly_2012".
    """

    def __init__(self, dataset: str, thesis: str | os.PathLike[str] = "") -> None:
        use_style()
        self.dataset, found = label_of(dataset), find_thesis(thesis) if thesis else None
        self._claims = ClaimRecord(self.dataset, found)
        self._printed = published_values(found)
        self._scores: dict[tuple[str, ...], Score] = {}
        self._tables: dict[str, pd.DataFrame] = {}
        self._figures: dict[str, bytes] = {}
        self._captions: dict[str, str] = {}
        self._receipts: set[bytes] = set()  # by which it knows what it has saved itself

    def add(
        self,
        score: Score | float,
        *,
        protocol: Literal["thesis", "held_out"],
        table: str = "",
        method: str = "",
        subject: Any = "",
        contrast: str = "",
        variant: str = "",
        metric: str = "accuracy",
        positive: str | None = None,
    ) -> None:
        """Record a number. With ``positive``, also its sensitivity, specificity and ROC area.

        The same keys again replace the number, so a cell can be run twice.
        """
        if protocol not in PROTOCOLS:
            raise ValueError(f"protocol must be one of {PROTOCOLS}; got {protocol!r}.")
        score = score if isinstance(score, Score) else Score(float(score))
        key = (table, method, str(subject), contrast, variant, protocol)
        self._scores[*key, metric] = score
        if positive is not None:
            if score.predictions is None:
                raise ValueError("`positive` needs a score that holds its predictions.")
            for name, value in score.predictions.binary_metrics(positive).items():
                self._scores[*key, name] = Score(value)

    def add_means(self, over: Literal["subject", "contrast"] = "subject", **where: Any) -> None:
        """Add a "mean" row to each set of selected scores that differ only in ``over``."""
        position = KEYS.index(over)
        groups = defaultdict(list)
        for key, score in self._matching(where).items():
            if key[position] not in ("", "mean"):
                groups[*key[:position], "mean", *key[position + 1 :]].append(score)
        for key, scores in groups.items():
            # Contrasts share their recordings, and the interval is one for percentages.
            independent = over == "subject" and key[-1].endswith("accuracy")
            self._scores[key] = mean_score(scores, independent=independent)

    def get(self, **where: Any) -> Score:
        """The one score with these keys; the metric is accuracy unless named."""
        found = self._matching({"metric": "accuracy", **where})
        if len(found) != 1:
            raise NoSuchScore(f"{len(found)} scores match {where}, not one.")
        return next(iter(found.values()))

    def each(self, **where: Any) -> dict[str, Score]:
        """Each person's one score with these keys; the metric is accuracy unless named."""
        found, place = self._matching({"metric": "accuracy", **where}), KEYS.index("subject")
        people = [(key[place], one) for key, one in found.items() if key[place] not in ("", "mean")]
        if not people or len(dict(people)) < len(people):
            raise NoSuchScore(f"{len(people)} scores of {len(dict(people))} people match {where}.")
        return dict(people)

    def gain(self, key: str, ahead: Any, behind: Any, **where: Any) -> Effect:
        """Scores whose ``key`` is ``ahead``, less those where it is ``behind``, paired by person.

        For example ``gain("method", "CC-LS-SVM", "CC-LR", protocol="held_out")``.
        """
        first, second = (self.each(**where, **{key: value}) for value in (ahead, behind))
        if first.keys() != second.keys():
            raise KeyError(f"Subject {min(first.keys() ^ second.keys())} has only one of the two.")
        return mean_effect(first[one].value - second[one].value for one in first)

    def scores(self, **where: Any) -> pd.DataFrame:
        """The rows of ``scores.csv`` whose keys have these values (each one value, or a list)."""
        rows = [
            (*key, s.value, s.ci_low, s.ci_high, s.n_test, s.shuffled, s.p_value)
            for key, s in self._scores.items()
        ]
        frame = pd.DataFrame(rows, columns=COLUMNS[:-1]).astype(dict.fromkeys(NUMBERS[:-1], float))
        own = self._printed[self._printed["dataset"] == self.dataset]
        chosen = self._matching(where)
        return with_published(frame, own).loc[[key in chosen for key in self._scores]]

    def claim(self, claim: str, effect: Effect | None = None, *, needs: str = "") -> str:
        """Judge a claim of the thesis's ``claims.yaml`` by this effect, and return the outcome.

        With no effect the claim is untestable here. ``needs`` then says what data it would take,
        where the claim's own entry does not.
        """
        return self._claims.judge_effect(claim, effect, needs)

    def judge_claims(self, notebook: str, everyone: Sequence[Participant]) -> None:
        """Run the tests of this notebook's claims on these people, and judge each claim.

        They are the tests that ``thesis-lib claims`` runs. Claims about other kinds of data are
        passed over. For a data set with no people, give ``[Participant(dataset)]``.
        """
        self._claims.run_tests(notebook, everyone)

    def claims(self) -> pd.DataFrame:
        """The rows of ``claims.csv``."""
        return self._claims.table()

    def findings(self) -> None:
        """Show each judged claim with its outcome in words, and all of them in one picture."""
        if not self._claims.rows:
            raise NoSuchScore("No claim was judged. Call `judge_claims` or `claim` first.")
        for row in self._claims.rows.values():
            show_claim(row, self.dataset)
        caption = "The claims. An effect to the right of zero is in the thesis's direction."
        judged = self.claims().assign(dataset=self.dataset)
        paper = self._claims.paper
        self.figure(plot_claims(judged, tally(judged, paper), paper), "claims", caption)

    def agreement(self) -> None:
        """Say how many of our rates lie near the printed ones, on the thesis's own data."""
        if sentence := agreement(self.scores()):
            say(sentence)

    def table(
        self,
        number: str,
        caption: str,
        *,
        rows: Sequence[str],
        columns: Sequence[str] = ("metric",),
        **where: Any,
    ) -> None:
        """Show a thesis table: our thesis-protocol scores, and on its own data its values.

        Rows that only the thesis has, such as quoted methods, show its values alone.
        """
        ours = self.scores(table=number, protocol="thesis", **where)
        if ours.empty:
            raise NoSuchScore(f"No thesis-protocol score was added with table={number!r}.")
        printed = self._printed.query("table == @number and dataset == @self.dataset")
        for name, wanted in where.items():
            printed = printed[printed[name].isin(_as_list(wanted))]
        known = pd.MultiIndex.from_frame(ours[MATCH_KEYS])
        theirs = printed[~pd.MultiIndex.from_frame(printed[MATCH_KEYS]).isin(known)]
        self.frame(tables.pivot(pd.concat([ours, theirs]), rows, columns), number, caption)

    def published(
        self, number: str, *, rows: Sequence[str], columns: Sequence[str] = ("metric",)
    ) -> None:
        """Show what the thesis prints in this table, if that is from other data than ours."""
        printed = self._printed.query("table == @number")
        if printed.empty:
            file = _file_name("table", number, "csv")
            raise KeyError(f"Table {number} has not been transcribed to published/{file}.")
        if self.dataset not in set(printed["dataset"]):
            values = printed.assign(value=printed["published"], published=float("nan"))
            caption = f"Table {number} as published, for context only: it is from other data"
            show_table(
                tables.pivot(values, rows, columns), f"{caption} ({printed['dataset'].iloc[0]})."
            )

    def compare(
        self,
        name: str,
        caption: str,
        *,
        rows: Sequence[str],
        chance: float = 50.0,
        table: str | Sequence[str] | None = None,
        metric: str = "accuracy",
        title: str = "",
        names: dict[str, str] | None = None,
        note: str = "",
        **where: Any,
    ) -> None:
        """Show published, thesis-protocol, held-out and shuffled scores, as a table and a plot.

        ``table`` selects among the thesis-protocol rows; other keys select among all rows.
        The plot's ``title`` states its finding, by default the scores beside their shuffled levels.
        ``names`` gives the plot plain words for the keys, and a ``note`` goes below it.
        """
        scores = self.scores(metric=metric, **where)
        chosen = self._matching({"metric": metric, **where}).values()
        scores.loc[[len(score.null) < FEWEST_SHUFFLES for score in chosen], "p_value"] = None
        if table is not None:
            scores = scores[
                scores["table"].isin(_as_list(table)) | (scores["protocol"] != "thesis")
            ]
        if scores.empty:
            raise NoSuchScore(f"No {metric} score matches {where}.")
        comparison = tables.side_by_side(scores, rows)
        self.frame(tables.comparison_table(comparison), name, caption)
        figure = plot_protocols(comparison, chance, metric, title=title, names=names, note=note)
        self.figure(figure, name, caption)

    def frame(self, table: pd.DataFrame, name: str, caption: str) -> None:
        """Show and keep any table. Its index is not kept."""
        self._tables[file := _file_name("table", name, "csv")] = table
        self._captions[file] = _title("Table", name) + caption
        show_table(table, f"{_title('Table', name)}{caption} Data: {self.dataset}.")

    def figure(self, figure: Figure, name: str, caption: str, data: str = "") -> None:
        """Show, keep and close a figure. Name its ``data`` where that is not the run's."""
        title = _title("Figure", name)
        png = to_png(figure, f"{title}Data: {label_of(data) or self.dataset}")
        self._figures[file := _file_name("figure", name, "png")] = png
        self._captions[file] = title + caption
        display(
            {"image/png": b64encode(png).decode()},
            metadata={"image/png": {"alt": caption}},
            raw=True,
        )
        say(f"{title}{caption}")

    def save(self, folder: Path | str | None = None) -> None:
        """Write everything to ``folder``; by default to the runner's, and nowhere without one.

        Other results in the folder are copied to its ``kept-1``, and a file of yours that is in
        the way is kept under another name. Outside the runner it says where it wrote.
        """
        runners = os.environ.get("THESIS_OUTPUT")
        if not folder:
            if runners:
                self._write(Path(runners))
            else:
                print('Nothing was saved, since no folder is named. Use results.save("a folder").')
            return
        folder = Path(folder)
        with ownership.updating(folder, _WRITER, partial(self._make_room, folder)) as update:
            self._write(update.staging)
            n_files, notes = len(ownership.files_below(update.staging)), update.notes
        self._receipts.add(ownership.receipt_of(folder, _WRITER).read_bytes())
        if not runners:  # a stored notebook must read the same on every machine
            notes.append(f"Saved {n_files} file{'s' * (n_files > 1)} to {folder.absolute()}.")
        for note in notes:
            print(note)

    def _make_room(self, folder: Path, update: ownership.Update) -> ownership.Ours:
        """The saved files that may be replaced, with a copy staged if they are other results."""
        earlier = ownership.on_receipt(folder, _WRITER)
        receipt = ownership.receipt_of(folder, _WRITER)
        replaced = earlier & {folder / name for name in ownership.files_below(update.staging)}
        if earlier <= {receipt} or receipt.read_bytes() in self._receipts:
            return ownership.Ours(replaced)
        if earlier == replaced and (scores := folder / "scores.csv") in earlier:
            rows = read_scores(scores)[KEYS].itertuples(index=False, name=None)
            # Probably an earlier run of this notebook. As that is no proof, the cache gets a copy.
            if set(rows) <= self._scores.keys():
                return ownership.Ours({receipt}, presumed=replaced)
        kept = next(f"kept-{n}" for n in count(1) if not os.path.lexists(folder / f"kept-{n}"))
        (update.staging / kept).mkdir()
        for path in earlier:
            shutil.copy2(path, update.staging / kept)
        update.notes.append(f"{folder} held other results. A copy of them is in {folder / kept}.")
        return ownership.Ours(replaced)

    def _write(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        write_csv(self.scores(), folder / "scores.csv")
        self._claims.write(folder)
        if self._captions:
            write_csv(
                pd.DataFrame(self._captions.items(), columns=["file", "caption"]), folder / CAPTIONS
            )
        for name, table in self._tables.items():
            named = table.assign(dataset=self.dataset)
            write_csv(named[["dataset", *named.columns.drop("dataset")]], folder / name)
        for name, png in self._figures.items():
            (folder / name).write_bytes(png)

    def _matching(self, where: dict[str, Any]) -> dict[tuple[str, ...], Score]:
        if unknown := set(where) - set(KEYS):
            raise KeyError(f"Scores have no key {sorted(unknown)[0]!r}. Choose from {KEYS}.")
        wanted = {KEYS.index(name): _as_list(value) for name, value in where.items()}
        return {
            key: score
            for key, score in self._scores.items()
            if all(key[position] in values for position, values in wanted.items())
        }


def _as_list(wanted: Any) -> list[str]:
    return list(map(str, wanted)) if isinstance(wanted, list | tuple) else [str(wanted)]


def _title(kind: str, name: str) -> str:
    return f"{kind} {name}. " if re.fullmatch(r"([A-Z]\.)?\d+(\.\d+)?[a-z]?", name) else ""


def _file_name(kind: str, name: str, suffix: str) -> str:
    if not re.fullmatch(r"[\w.]+", name):
        raise ValueError(f"Name a {kind} with letters, digits, dots and underscores; got {name!r}.")
    return f"{kind}_{name.replace('.', '_')}.{suffix}"
