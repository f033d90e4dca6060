"""Folders of several people, as a lab would keep them."""

import shutil

from user_files import CHANNELS, write_fif

from thesis_lib.data.simulator import simulate_run

NAMES = ["ann", "ben", "cy", "dee", "eli", "flo", "gus", "hal", "ida", "jo", "kim", "lou"]
# T1 and T2 are the single fists in runs 4, 8 and 12, and both fists and both feet in the others.
PHYSIONET_READING = """\
events: T0=rest,T1=left,T2=right
files:
  "*run?06*": &second
    events: {T0: rest, T1: left+right, T2: feet}
  "*run?10*": *second
  "*run?14*": *second
"""


def persons_run(person, run, labels=None, **options):
    """``labels`` renames the classes."""
    raw = simulate_run(person, run, **{"channels": CHANNELS, "effect": 0.8} | options)
    raw.annotations.rename(labels or {})
    return raw


def write_person(root, person, places=("run-1", "run-2", "run-3"), **options):
    """A subfolder with a run at each of these places."""
    for run, place in enumerate(places, start=1):
        path = root / NAMES[person - 1] / f"{place}_raw.fif"
        path.parent.mkdir(parents=True, exist_ok=True)
        write_fif(persons_run(person, run, **options), path)
    return root / NAMES[person - 1]


def write_group(root, n_people=5, **options):
    for person in range(1, n_people + 1):
        write_person(root, person, **options)
    return root


def copy_physionet(source, root, subjects, runs, place="{name}/run_{run:02}.edf"):
    """PhysioNet's files under other names, with the `reading.yaml` that says what they hold."""
    for subject in subjects:
        for run in runs:
            path = root / place.format(name=NAMES[subject - 1], subject=subject, run=run)
            path.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(next(source.rglob(f"S{subject:03}R{run:02}.edf")), path)
    (root / "reading.yaml").write_text(PHYSIONET_READING, encoding="utf-8")
    return root
