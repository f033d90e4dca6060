"""Time `thesis-lib evaluate`, or any one command, with its peak memory.

python -m benchmarks.commands
python -m benchmarks.commands -- make all
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import Any

import psutil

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


def evaluate(files: Sequence[Path], out: Path) -> tuple[float, float]:
    """As an installed user runs it, with no limit on threads in the environment."""
    plain = {name: value for name, value in os.environ.items() if "_THREADS" not in name}
    command = [sys.executable, "-m", "thesis_lib", "evaluate", *files, "--events", "T1,T2"]
    return measure([*command, "--out", out], env=plain, stdout=subprocess.DEVNULL)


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


def time_evaluate(n_rounds: int) -> None:
    """Print a row for each size."""
    with tempfile.TemporaryDirectory() as folder:
        print("| work | seconds | peak GB |\n|---|--:|--:|")
        for name, files in recordings(Path(folder)).items():
            taken = [evaluate(files, Path(folder, "out")) for _ in range(n_rounds)]
            seconds, peak = map(median, zip(*taken, strict=True))
            print(f"| {name} | {seconds:.1f} | {peak:.2f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.commands", description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("command", nargs="*")
    given = parser.parse_args()
    if given.command:
        print("{:.1f} s, {:.2f} GB".format(*measure(given.command)))
    else:
        time_evaluate(given.rounds)
