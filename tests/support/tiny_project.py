"""A notebook that runs in a moment."""

from thesis_lib import locations

HEADER = (locations.NOTEBOOKS / "00_start_here.py").read_text("utf-8").partition("# %%")[0]
TINY = f"""{HEADER}# %%
import json, os, time
from pathlib import Path
from typing import Literal

# %% tags=["parameters"]
dataset: Literal["ripley", "simulated"] = "simulated"
size: Literal["small", "standard", "full"] = "standard"
number: int = 6
loud: bool = True
text: str = ""
pause: float = 0.0

# %%
folder = Path(os.environ["THESIS_OUTPUT"])
(folder / "scores.csv").write_text(f"value\\n{{number * 7}}\\n")
(folder / f"table_{{number}}.csv").write_text(json.dumps([loud, text]))
time.sleep(pause)

# %%
print(252 // number)
"""


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
