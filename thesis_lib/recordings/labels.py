"""Choosing and renaming the labels of a recording, and the usual names of the imagery classes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import mne
import numpy as np

from thesis_lib.errors import DataError
from thesis_lib.recordings.devices import GRAZ_CUES, GRAZ_LONGEST_CUE
from thesis_lib.recordings.markers import is_break

Events = str | Sequence[str] | Mapping[Any, str]

_USUAL = {
    "left": "left lefthand leftfist 769 ovtkgdfleft",
    "right": "right righthand rightfist 770 ovtkgdfright",
    "feet": "feet foot bothfeet 771 ovtkgdffoot",
    "tongue": "tongue 772 ovtkgdftongue",
    "left+right": "hands bothhand bothhands bothfists",
    "left+feet": "lefthandrightfoot",
    "feet+right": "righthandleftfoot",
    "rest": "rest",
}
_OURS = {spelling: name for name, spellings in _USUAL.items() for spelling in spellings.split()}


def usual_name(label: str) -> str:
    """Our name for a label such as ``left_hand`` or 769; any other label as it is."""
    return _OURS.get(re.sub(r"^(stimulus|comment)/|[\s_-]", "", label.casefold()), label)


def squeezed(label: str) -> str:
    """The label without what people type differently: its case, its spaces, and ``.0``."""
    return plain_number("".join(label.casefold().split()))


def code_of(label: str) -> str:
    """As ``squeezed``, and BrainVision's ``Stimulus/S  1`` is ``1``."""
    return re.sub(r"^(stimulus/s?|s)(?=\d+$)", "", squeezed(label))


def plain_number(label: str) -> str:
    """A whole number that is written as ``1.000`` or ``7.69e+02``, without those digits."""
    is_written_out = re.fullmatch(r"[-+]?\d{1,15}\.\d*([eE][-+]?\d{1,2})?", label.strip())
    return str(int(float(label))) if is_written_out and float(label).is_integer() else label


def is_usual(label: str) -> bool:
    """Whether it names one of the usual classes of imagery."""
    return usual_name(label) in _USUAL


def as_pairs(events: Events, present: Iterable[str] = ()) -> list[tuple[str, str]]:
    """Each ``OLD=NEW`` as a pair; a plain label has "" for NEW, as has one that is ``present``."""
    if isinstance(events, Mapping):
        return [(str(old), str(new)) for old, new in events.items()]
    known, pairs = set(map(squeezed, present)), []
    for item in map(str, [events] if isinstance(events, str) else events):
        old, _, new = (part.strip() for part in item.rpartition("="))
        if "=" not in item or squeezed(item) in known:
            old, new = item, ""
        elif not old or not new:
            raise DataError(f"{item!r} is no renaming. Write it as in T1=left.")
        pairs.append((old, new))
    return pairs


def relabel(
    raw: mne.io.BaseRaw, asked: Events | None, saved: Events | None, with_usual: bool
) -> list[str] | None:
    """Rename the annotations, and return the classes that were named, if any were.

    What is ``asked`` for wins over what is ``saved``. It may name a label as the file has it, or as
    it would be renamed.
    """
    labels = raw.annotations.description.tolist()
    pairs = as_pairs(saved or [], labels)
    renamed = {squeezed(old): new for old, new in pairs if new}
    if asked is not None:
        pairs = as_pairs(asked, labels)
        if any(new for _, new in pairs):
            renamed = {squeezed(old): new for old, new in pairs if new}
        for old in (old for old, new in pairs if not new):
            renamed.pop(squeezed(old), None)
    classes = [new or old for old, new in pairs]
    # A code may be typed without its letter, unless that is another label of the file.
    present, typed = set(map(squeezed, labels)), [*renamed, *(old for old, _ in pairs)]
    by_code = {code_of(old): old for old in typed if squeezed(old) not in present}
    taken = set(map(squeezed, typed))
    spelt = [one if squeezed(one) in taken else by_code.get(code_of(one), one) for one in labels]
    names = [one if is_break(one) else renamed.get(squeezed(one), one) for one in spelt]
    if with_usual:
        names, classes = list(map(usual_name, names)), list(map(usual_name, classes))
    if names != labels:
        lasting = raw.annotations.duration  # only under its code is an arrow known for one
        lasting[np.isin(labels, GRAZ_CUES) & (lasting <= GRAZ_LONGEST_CUE)] = 0
        raw.annotations.description = np.array(names)
    return list(dict.fromkeys(classes)) or None
