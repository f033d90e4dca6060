"""What a column or channel holds, going by the names that devices and people give them."""

import re
from collections import Counter
from collections.abc import Sequence

from thesis_lib.decoding.channels import montage, standard_name

_UNIT = re.compile(r"(?:[\s_]*[(\[]\s*|[\s_/]+)([mµμun]?)V\s*[)\]]?$", re.I)
_VOLTS = {"": 1.0, "m": 1e-3, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "n": 1e-9}
_PREFIX = re.compile(r"^(?:eeg|raw)[\s._:-]*", re.I)
_REFERENCE = re.compile(r"[\s_:-]+(?:ref\d?|le|avg?|car|[am][12]|a1a2)$", re.I)
_NUMBERED = re.compile(
    r"eeg.+|(?:exg channel|ch|chan|channel|kanal|canal|electrode|[a-ht])[\s_.-]*\d+", re.I
)
_SPARE = re.compile(r"X\d+\b", re.I)  # the spare inputs of clinical amplifiers
_MOVEMENT = r"pos|position|vel|velocity|speed"
_WORDS = {
    "time": r"time\w*|t|date\w*|sec|secs|seconds?|ms|millis\w*|zeit\w*|temps|tiempo|clock|unix",
    "label": r"labels?|class(es)?|mark(er)?s?|events?|trig(ger)?s?|stim\w*|sti|status|direction"
    r"|trg|target|condition|task|annotations?|cue",
    "other": r"acc\w*|gyro\w*|mag[xyz]?|magnet\w*|a[xyz]|g[xyz]|[xyz]|aux\w*|analog|digital|other"
    r"|batt\w*|count(er)?|index|idx|samples?|packet|package|seq\w*|trial|epoch|block|run|session"
    r"|subject|\w?eog\w*|ecg|ekg|emg|ppg|gsr|eda|resp\w*|temp|temperature|cq|eq|quality|hsi"
    r"|sync|cm|photic|offset|impedance|interpolated|validation|delta|theta|alpha|beta|gamma|pow|duration",
}


def is_named_as(role: str, name: str) -> bool:
    """Whether a word of the name says "time", "label" or "other" (a sensor or a counter)."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
    words = re.findall(r"[^\W\d_]{2,}|[^\W\d_](?!\d)", spaced)  # T is a time, T1 an electrode
    if any(re.fullmatch(_MOVEMENT, word) for word in words):  # a target's position is no label
        return role == "other"
    return not is_electrode(name) and any(re.fullmatch(_WORDS[role], word) for word in words)


def stated_volts(name: str) -> float | None:
    """The volts in one unit of a column such as ``C3 (mV)``."""
    return _VOLTS[found[1].lower()] if (found := _UNIT.search(name)) else None


def electrode_name(name: str) -> str:
    """The 10-05 name behind ``EEG C3-Ref``, ``c3..`` or ``T3 (µV)``; other names as they are."""
    bare = standard_name(_REFERENCE.sub("", _bare(name)))
    return bare if bare in montage().ch_names else name


def is_electrode(name: str) -> bool:
    """Whether the name is that of a 10-05 electrode."""
    return electrode_name(name) in montage().ch_names


def electrode_names(names: Sequence[str]) -> list[str]:
    """As :func:`electrode_name`, and ``C3-Pz`` is C3 where most channels share that reference."""
    parts = [_bare(name).rpartition("-") for name in names]
    references = Counter(last for first, _, last in parts if first and is_electrode(last))
    shared = {last for last, count in references.items() if count > len(names) / 2}
    return [
        electrode_name(first if last in shared and is_electrode(first) else name)
        for name, (first, _, last) in zip(names, parts, strict=True)
    ]


def strays(names: Sequence[str]) -> list[str]:
    """Among a cap's electrodes, the channels that are none: ``SYNC``, or ``EEG X1-Pz``."""
    others = [name for name in names if not is_named_as_eeg(name)]
    # A bank such as LA1 to LA64 is a cap too, whatever electrodes stand beside it.
    banks = Counter(re.sub(r"\d+$", "", name) for name in others if name[-1:].isdecimal())
    has_cap = sum(map(is_electrode, names)) > 1 and max(banks.values(), default=0) <= len(names) / 2
    if len(others) >= len(names) / 2 and not has_cap:
        return []
    return [name for name in names if not is_named_as_eeg(name) or _SPARE.match(_bare(name))]


def _bare(name: str) -> str:
    return _PREFIX.sub("", _UNIT.sub("", name.strip(" .")))


def _is_position(name: str) -> bool:
    """Whether it names an electrode, or a bipolar pair of them."""
    return is_electrode(name) or all(map(is_electrode, _bare(name).split("-")))


def is_named_as_eeg(name: str) -> bool:
    """Whether the name is an electrode's, a bipolar pair's, or one such as ``Channel 3``."""
    return _is_position(name) or bool(_NUMBERED.fullmatch(_UNIT.sub("", name)))


def are_numbered(names: Sequence[str]) -> bool:
    """Whether C3 is just the third of a bank, as beside C7 or A3, which no 10-05 cap has."""
    return any(re.fullmatch(r"A([3-9]|\d\d)|C([7-9]|\d\d)", name) for name in names)
