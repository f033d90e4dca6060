"""Time `thesis-lib evaluate` beside an earlier commit's, or any one command, with peak memory.

python -m benchmarks.commands --against 2b3fefb
python -m benchmarks.commands -- make all
"""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import Any

import psutil

_PROJECT = Path(__file__).parents[1]
_RUNS = (4, 8, 12)  # of PhysioNet: the left against the right fist, imagined


def measure(command: Sequence[Any], **options: Any) -> tuple[float, float]:
    """Wall seconds, and the peak gigabytes of the command and its children together."""
    start, peak = time.monotonic(), 0
    process = psutil.Popen(command, **options)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(map(_bytes_of, family)))
        with suppress(psutil.TimeoutExpired):
            process.returncode = process.wait(1)
    if process.returncode:
        raise SystemExit(f"{command} ended with the code {process.returncode}.")
    return time.monotonic() - start, peak / 1e9


def _bytes_of(process: psutil.Process) -> int:
    """Pages that forks share count once, on systems that can tell."""
    memory = process.memory_full_info()
    return getattr(memory, "pss", memory.rss)


def evaluate_in(project: Path, files: Sequence[Path], out: Path) -> tuple[float, float]:
    """As an installed user runs it, with no limit on threads in the environment."""
    settings = tomllib.loads((project / "pyproject.toml").read_text(encoding="utf-8"))
    module = settings["project"]["scripts"]["thesis-lib"].removesuffix(":main")
    start = [sys.executable, "-c", f"import sys; from {module} import main; sys.exit(main())"]
    plain = {name: value for name, value in os.environ.items() if "_THREADS" not in name}
    command = [*start, "evaluate", *files, "--events", "T1,T2", "--out", out]
    return measure(command, cwd=project, env=plain, stdout=subprocess.DEVNULL)


def recordings(scratch: Path) -> dict[str, list[Path]]:
    """One person's three runs, and three files that each join that run of ten people."""
    import mne

    from thesis_lib.data.lookup import locate

    found = locate("physionet_mi", list(range(1, 11)), list(_RUNS))
    long = [scratch / f"run_{run}_raw.fif" for run in _RUNS]
    for run, path in zip(_RUNS, long, strict=True):
        raws = [mne.io.read_raw(p, verbose="error") for f, p in found.items() if f.run == run]
        mne.concatenate_raws(raws, verbose="error").save(path, verbose="error")
    return {"45 trials": [p for f, p in found.items() if f.subject == 1], "450 trials": long}


def compare(commit: str, n_rounds: int) -> None:
    """Print a row for each size. The two versions take turns."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=_PROJECT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        scratch = Path(folder)
        tar.extractall(scratch / "earlier", filter="data")
        print(f"| work | seconds, now / {commit} | ratio | peak GB |\n|---|--:|--:|--:|")
        for name, files in recordings(scratch).items():
            turns = [_PROJECT, scratch / "earlier"] * n_rounds
            taken = [evaluate_in(one, files, scratch / f"out_{one.name}") for one in turns]
            now, then = ([*map(median, zip(*taken[n::2], strict=True))] for n in (0, 1))
            cells = f"{now[0]:.1f} / {then[0]:.1f} | {then[0] / now[0]:.1f}×"
            print(f"| {name} | {cells} | {now[1]:.2f} / {then[1]:.2f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.commands", description=__doc__)
    parser.add_argument("--against", default="2b3fefb", metavar="COMMIT")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("command", nargs="*")
    given = parser.parse_args()
    if given.command:
        print("{:.1f} s, {:.2f} GB".format(*measure(given.command)))
    else:
        compare(given.against, given.rounds)
