"""How a fresh run's outputs differ from the committed ones."""

from pathlib import Path

import numpy as np
import pandas as pd

from thesis_lib.running.run_record import recorded_outputs

# Another processor may round the last of the six stored digits the other way.
RELATIVE_TOLERANCE = 1e-4


def compare_outputs(committed: Path, fresh: Path) -> list[str]:
    """How two folders of outputs differ. Pictures and tables of run times need only exist."""
    names = [_tables_and_figures(folder) for folder in (committed, fresh)]
    differences = [f"{name} is not committed" for name in sorted(names[1] - names[0])]
    differences += [f"{name} is no longer made" for name in sorted(names[0] - names[1])]
    for name in sorted(names[0] & names[1]):
        is_compared = name.endswith(".csv") and not name.endswith("run_time.csv")
        if is_compared and (place := first_difference(committed / name, fresh / name)):
            differences.append(f"{name} {place}")
    return differences


def _tables_and_figures(folder: Path) -> set[str]:
    """Those that ``run.json`` lists, so not a user's own. A run under nbval has no such list."""
    names = recorded_outputs(folder) or [path.name for path in folder.glob("*")]
    return {name for name in names if name.endswith((".csv", ".png")) and (folder / name).is_file()}


def first_difference(committed: Path, fresh: Path) -> str | None:
    """Where two tables first differ by more than rounding; None if they do not."""
    if not committed.is_file():
        return "is not committed"
    try:
        old, new = (pd.read_csv(p, dtype=str, keep_default_na=False) for p in (committed, fresh))
    except ValueError:
        return "is no longer a table in UTF-8"
    if old.shape != new.shape or list(old) != list(new):
        return "has other rows or columns"
    for column in old:
        a, b = (pd.to_numeric(table[column], errors="coerce") for table in (old, new))
        close = np.isclose(a, b, rtol=RELATIVE_TOLERANCE, atol=1e-9) & (column != "table")
        for row in np.flatnonzero((old[column] != new[column]) & ~close):
            return f"line {row + 2}, {column}: was {old[column][row]}, is {new[column][row]}"
    return None
