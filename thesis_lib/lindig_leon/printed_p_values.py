"""The t-tests that Lindig-León (2017) prints in Tables 2.1 and 2.2."""

import pandas as pd

from thesis_lib.reporting.published_values import published_values


def printed_tests() -> pd.DataFrame:
    """A row for each test: ``table``, ``subject``, ``contrast``, and whether it ``differs`` at 5%.

    Many p-values are printed as a bound, and a bound above 5% counts as no difference.
    """
    printed = published_values("lindig_leon_2017").query("table in ['2.1', '2.2']")
    tests = printed[["table", "subject", "contrast"]].assign(differs=printed["published"] <= 0.05)
    return tests.reset_index(drop=True)
