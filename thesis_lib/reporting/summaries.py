"""Each thesis in three sentences, for the README and the book, checked against the claims.

After changing a ``summary`` in a ``thesis.yaml``, or the words of a claim, run
``python -m thesis_lib.reporting.summaries``.
"""

import textwrap

import pandas as pd

from thesis_lib import locations
from thesis_lib.data.manifest import SIMULATED
from thesis_lib.reporting.claim_values import read_values
from thesis_lib.reporting.overview import FOLDER, judged_again, write_claims
from thesis_lib.reporting.theses import DESCRIPTIONS

START, END = "<!-- findings -->\n", "<!-- end of findings -->"


def outdated_summaries(claims: pd.DataFrame) -> list[str]:
    """The theses whose summary rests on an outcome that these claims, on real data, do not have."""
    real = claims[claims["dataset"] != SIMULATED]
    return [
        key
        for key, one in DESCRIPTIONS.items()
        if any(
            (real.loc[real["claim"] == claim, "outcome"] != outcome).any()
            for outcome, cited in one.summary_rests_on.items()
            for claim in cited
        )
    ]


def readme_findings() -> str:
    """The summaries as a Markdown list."""
    items = (
        f"**[{one.title}](docs/{key}.md).** {one.summary}" for key, one in DESCRIPTIONS.items()
    )
    wrapping = {"break_on_hyphens": False, "break_long_words": False}
    wrap = textwrap.TextWrapper(100, "- ", "  ", **wrapping)  # type: ignore[arg-type]
    return "".join(wrap.fill(item) + "\n" for item in items)


def update_readme() -> None:
    """Put the summaries between the README's two markers."""
    readme = locations.PROJECT / "README.md"
    before, _, rest = readme.read_text(encoding="utf-8").partition(START)
    text = before + START + readme_findings() + rest[rest.index(END) :]
    readme.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    update_readme()
    committed = locations.FIGURES / FOLDER
    write_claims(judged_again(committed), read_values(committed), committed)
