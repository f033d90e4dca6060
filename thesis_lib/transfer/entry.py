"""The transfer decoder as an entry of the leaderboard, for public data or a user's files."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from thesis_lib.data.checksums import sha256_of
from thesis_lib.data.loading import subjects_of
from thesis_lib.data.lookup import how_to_get
from thesis_lib.data.manifest import DataFile, describe
from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import UsageError
from thesis_lib.evaluation.methods import Method
from thesis_lib.transfer.decoder import TransferDecoder
from thesis_lib.transfer.source import HANDS, is_at_hand

NAME = "transfer decoder"

_SOURCE = "physionet_mi"
_FILLERS = r"ovtk|gdf|stimulus|hands?|fist|imagery|imagined?|mi|cue|class|[\W_]"
_SPELLINGS = (HANDS, ("l", "r"), ("lh", "rh"), ("769", "770"), ("links", "rechts"))
_ONE_FIST_RUNS = (3, 4, 7, 8, 11, 12)  # of PhysioNet; in the others T1 and T2 are no single hands


def transfer_method(trials: Trials, **settings: Any) -> Method:
    """The entry for one person's unfiltered trials, with the settings of ``TransferDecoder``.

    It is not among ``named_methods``, since it must be given one person at a time.
    """
    decoder = TransferDecoder(trials.ch_names, trials.sfreq, **settings)
    return Method(NAME, decoder, band=None, source="this companion")


def entry_for_files(
    trials: Trials, paths: Sequence[Path], hands: Sequence[str] | None = None
) -> Method:
    """The entry for ``evaluate``, with an obstacle where it cannot apply. It downloads nothing."""
    classes, known = np.unique(trials.y).tolist(), _physionet_files(paths)
    if hands is not None and sorted(hands) != classes:
        raise UsageError(
            f"--hands takes the two classes, left first; got {list(hands)}, and they are {classes}."
        )
    hands = hands or _hands_among(classes)
    if classes == ["T1", "T2"] and not hands and len(known) == len(paths) > 0:
        hands = classes if all(file.run in _ONE_FIST_RUNS for file in known) else None
    others = [one for one in subjects_of(_SOURCE) if one not in {file.subject for file in known}]
    entry = transfer_method(trials, subjects=others, classes=tuple(hands or HANDS))
    if not hands:
        advice = " If these are the two hands, say so with --hands LEFT,RIGHT." * (
            len(classes) == 2
        )
        return replace(entry, obstacle=f"It tells only the left hand from the right.{advice}")
    if not others:
        return replace(entry, obstacle="These files are of the very people that it learns from.")
    if not is_at_hand(_SOURCE, others, entry.classifier.band, entry.classifier.window):
        absent = f"It learns from ten people of {_SOURCE}, whose files are not here."
        return replace(entry, obstacle=f"{absent} {how_to_get(describe(_SOURCE))}")
    return entry


def _hands_among(classes: list[str]) -> list[str] | None:
    bare = {re.sub(_FILLERS, "", label.lower()): label for label in classes}
    spelt = (pair for pair in _SPELLINGS if len(classes) == 2 and set(pair) == set(bare))
    return next(([bare[word] for word in pair] for pair in spelt), None)


def _physionet_files(paths: Sequence[Path]) -> list[DataFile]:
    """Those that are PhysioNet's own, under any name."""
    small = [path for path in paths if path.is_file() and 10**6 < path.stat().st_size < 4 * 10**6]
    if not small:
        return []
    by_sum = {f.sha256: f for f in describe(_SOURCE).files_for(range(1, 110), range(1, 15))}
    return [by_sum[digest] for path in small if (digest := sha256_of(path)) in by_sum]
