"""What a column or channel holds, going by the names that devices and people give them."""

import re
from collections.abc import Sequence

from thesis_lib.data.channels import montage, standard_name

_UNIT = re.compile(r"(?:[\s_]*[(\[]\s*|[\s_/]+)([mµμun]?)V\s*[)\]]?$", re.I)
_VOLTS = {"": 1.0, "m": 1e-3, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "n": 1e-9}
_PREFIX = re.compile(r"^(?:eeg|raw)[\s._:-]*", re.I)
_REFERENCE = re.compile(r"[\s_:-]+(?:ref\d?|le|avg?|car|[am][12]|a1a2)$", re.I)
_NUMBERED = re.compile(
    r"eeg.+|(?:exg channel|ch|chan|channel|kanal|canal|electrode|[a-ht])[\s_.-]*\d+", re.I
)
_WORDS = {
    "time": r"time\w*|t|date\w*|sec|secs|seconds?|ms|millis\w*|zeit\w*|temps|tiempo|clock|unix",
    "label": r"labels?|class(es)?|mark(er)?s?|events?|trig(ger)?s?|stim\w*|sti|status|direction"
    r"|target|condition|task|annotations?|cue",
    "other": r"acc\w*|gyro\w*|mag[xyz]?|magnet\w*|a[xyz]|g[xyz]|[xyz]|aux\w*|analog|digital|other"
    r"|batt\w*|count(er)?|index|idx|samples?|packet|package|seq\w*|trial|epoch|block|run|session"
    r"|subject|\w?eog\w*|ecg|ekg|emg|ppg|gsr|eda|resp\w*|temp|temperature|cq|eq|quality|hsi"
    r"|impedance|interpolated|validation|delta|theta|alpha|beta|gamma|pow|duration",
}


def is_named_as(role: str, name: str) -> bool:
    """Whether a word of the name says "time", "label" or "other" (a sensor or a counter)."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
    words = re.findall(r"[^\W\d_]{2,}|[^\W\d_](?!\d)", spaced)  # T is a time, T1 an electrode
    return not is_electrode(name) and any(re.fullmatch(_WORDS[role], word) for word in words)


def stated_volts(name: str) -> float | None:
    """The volts in one unit of a column such as ``C3 (mV)``."""
    return _VOLTS[found[1].lower()] if (found := _UNIT.search(name)) else None


def electrode_name(name: str) -> str:
    """The 10-05 name behind ``EEG C3-Ref``, ``c3..`` or ``T3 (µV)``; other names as they are."""
    bare = standard_name(_REFERENCE.sub("", _PREFIX.sub("", _UNIT.sub("", name.strip(" .")))))
    return bare if bare in montage().ch_names else name


def is_electrode(name: str) -> bool:
    """Whether the name is that of a 10-05 electrode."""
    return electrode_name(name) in montage().ch_names


def is_named_as_eeg(name: str) -> bool:
    """Whether the name is an electrode's, a bipolar pair's, or one such as ``Channel 3``."""
    name = _UNIT.sub("", name)
    is_pair = all(map(is_electrode, name.split("-")))
    return is_electrode(name) or is_pair or bool(_NUMBERED.fullmatch(name))


def are_numbered(names: Sequence[str]) -> bool:
    """Whether C3 is just the third of a bank, as beside C7 or A3, which no 10-05 cap has."""
    return any(re.fullmatch(r"A([3-9]|\d\d)|C([7-9]|\d\d)", name) for name in names)
