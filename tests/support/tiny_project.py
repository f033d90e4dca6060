"""A notebook that runs in a moment."""

import subprocess
import sys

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


def start_command(project, *arguments):
    """``thesis-lib`` on the project's notebooks, in a process of its own that Ctrl-C can stop."""
    launch = (
        "import signal, sys, pathlib; from thesis_lib import locations;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "locations.NOTEBOOKS = pathlib.Path(sys.argv[1]);"
        "from thesis_lib.cli.program import main; sys.exit(main(sys.argv[2:]))"
    )
    return subprocess.Popen([sys.executable, "-c", launch, project / "notebooks", *arguments])


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
