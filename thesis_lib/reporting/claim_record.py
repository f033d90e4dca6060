"""The claims that one notebook has judged, and the people's values behind them."""

from collections.abc import Sequence
from operator import call
from pathlib import Path
from typing import Any

import pandas as pd

from thesis_lib.data.participants import Participant
from thesis_lib.errors import DataError
from thesis_lib.evaluation.outcomes import Effect
from thesis_lib.evaluation.parallel import parallel_map
from thesis_lib.reporting.claim_values import turns_for, values_table, write_values
from thesis_lib.reporting.claims import CLAIMS, claims_of, claims_table, every_claim
from thesis_lib.reporting.csv_files import write_csv
from thesis_lib.reporting.findings import row_of
from thesis_lib.reporting.theses import Thesis
from thesis_lib.reporting.verdicts import Verdict, verdict_of


class ClaimRecord:
    """``rows`` are those of ``claims.csv``, by their ids. ``Results`` explains the methods."""

    def __init__(self, dataset: str, thesis: Thesis | None) -> None:
        self.rows: dict[str, dict[str, Any]] = {}
        self.paper = None if thesis is None or thesis.is_ours else thesis
        self._dataset, self._thesis = dataset, thesis
        self._values = values_table(dataset, [])

    def judge_effect(self, claim: str, effect: Effect | None, needs: str) -> str:
        """By an effect that was measured elsewhere."""
        known = claims_of(self._thesis) if self._thesis else {}
        if claim not in known:
            raise KeyError(
                f"{claim!r} is not in the thesis's claims.yaml, which has {list(known)}."
            )
        self.rows[claim] = row_of(Verdict(known[claim], self._dataset, effect), needs=needs)
        self._values = self._values[self._values["claim"] != claim]
        return str(self.rows[claim]["outcome"])

    def run_tests(self, notebook: str, everyone: Sequence[Participant]) -> None:
        """Judge the notebook's claims by their own tests."""
        known = every_claim(self.paper).values()
        if not (claims := [one for one in known if one.notebook == notebook]):
            named = ", ".join(dict.fromkeys(one.notebook for one in known)) or "none"
            raise KeyError(
                f"No claims.yaml has a claim of the notebook {notebook!r}. Those with claims: "
                f"{named}."
            )
        if not everyone:
            raise DataError(f"The tests take people, and {self._dataset} has none.")
        first = everyone[0]
        has_people = first.subject != ""
        claims = [
            one
            for one in claims
            if one.applies_to(first.dataset) and has_people == (one.of != "data set")
        ]
        found = parallel_map(call, turns_for(claims, everyone), "claims")
        values = values_table(first.dataset, found)
        reasons = [reason for one in found for reason in one["reasons"]] * bool(self.paper)
        for claim in claims:
            verdict, needs = verdict_of(claim, self._dataset, values), claim.needs_given(reasons)
            self.rows[claim.claim] = row_of(verdict, needs=needs, is_trial=first.size == "small")
        others = self._values[~self._values["claim"].isin([claim.claim for claim in claims])]
        self._values = pd.concat([others, values], ignore_index=True)

    def table(self) -> pd.DataFrame:
        """The rows as one table."""
        return claims_table(list(self.rows.values()))

    def write(self, folder: Path) -> None:
        """Only the files for which there is something."""
        if self.rows:
            write_csv(self.table(), folder / CLAIMS)
        if len(self._values):
            write_values(self._values, folder)
