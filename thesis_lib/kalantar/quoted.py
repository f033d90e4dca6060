"""The earlier methods that Kalantar (2018, Table 3.3) compares with."""

from typing import Literal

from thesis_lib.reporting.published_values import published_values


def quoted_accuracies(reference: Literal[48, 53]) -> dict[str, float]:
    """Each IVa subject's accuracy, in percent, as the thesis quotes it from one of two papers."""
    if reference not in (48, 53):
        raise ValueError(f"The thesis quotes its references 48 and 53; got {reference!r}.")
    printed = published_values("kalantar_2018")
    rows = printed[printed["method"] == f"reference {reference}"]
    rows = rows.query("metric == 'accuracy' and subject != 'mean'")
    return dict(zip(rows["subject"], rows["published"], strict=True))
