"""What every reader is told and what it hands back, and the limits that hold for all of them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import mne
import numpy as np

from thesis_lib.errors import DataError

MAX_CHANNELS = 1024
MAX_VALUES = 2_000_000_000  # 256 channels at 1 kHz for over two hours
MAX_TABLE_BYTES = 2 * 10**9
MAX_FILE_BYTES = 16 * 10**9

CUT_SHORT = "It is cut short: it holds less than its header or markers promise. Copy it again."
SEE_INSPECT = "`thesis-lib inspect` shows what was understood of these files."
AXES = ("trials", "channels", "samples")
DOUBLED = ("first", "second", "both")
DATES = "dates"  # the clock that counts seconds since 1970


@dataclass(frozen=True)
class Options:
    """The user's answers to what a file leaves open; see :func:`read_recording`."""

    sfreq: float | None = None
    label_column: str | None = None
    events_file: Path | None = None
    stream: str | None = None
    channels: Sequence[str] | None = None
    names: Sequence[str] | None = None
    array: str | None = None
    axes: tuple[str, ...] | None = None
    cue_at: float | None = None
    marker: Sequence[str] | None = None
    doubled: str | None = None
    n_listed: int = 0  # the length of a list of classes in another file

    def __post_init__(self) -> None:
        for name in ("names", "axes", "marker"):
            if isinstance(typed := getattr(self, name), str):
                object.__setattr__(self, name, [one.strip() for one in typed.split(",")])
        if self.axes is not None:
            spelt = {"time": "sample", "epoch": "trial"}
            words = [axis.lower().removesuffix("s") for axis in self.axes]
            axes = tuple(f"{spelt.get(word, word)}s" for word in words)
            if "samples" not in axes or len(set(axes) & set(AXES)) < len(axes):
                raise DataError(
                    "--axes lists samples, and any of trials and channels, in the file's order, as "
                    f"in --axes channels,samples,trials; got {list(self.axes)}."
                )
            object.__setattr__(self, "axes", axes)
        if self.doubled not in (None, *DOUBLED):
            raise DataError(f"--doubled is one of {', '.join(DOUBLED)}; got {self.doubled!r}.")
        if self.cue_at is not None and not np.isfinite(self.cue_at):
            raise DataError(f"--cue-at takes seconds; got {self.cue_at}.")


@dataclass
class Reading:
    """A recording in volts, and what else its file told.

    Attributes
    ----------
    notes : list of str
        A sentence for each thing that was assumed.
    start : (str, float), optional
        The name of a clock, and the second on it at which the recording began.
    stamps : ndarray, optional
        Each sample's time in seconds on the file's own clock, to which a file of events may refer.
    stamp_seconds : float
        The seconds in one unit of that clock, as the file wrote it.
    replaced : mne.Annotations, optional
        The file's own events, where those of another file took their place.
    unitless : list of str
        The channels whose unit the file does not state, and which were taken for microvolts.
    has_used_label_column : bool
        Whether the reader has itself found the labels where the user said they are.
    people : list of str
        The values of a table's column of people.
    cue_at : float
        The seconds from the start of each trial to its cue, where the file states them.
    published_names : list of str
        The electrodes of a headset that has fixed ones, for channels that have numbers.
    listed : list of str, optional
        Classes from another file, which are yet to be matched to its trials.
    question : str
        What the user must settle before trials can be cut.
    """

    raw: mne.io.BaseRaw
    notes: list[str] = field(default_factory=list)
    start: tuple[str, float] | None = None
    stamps: np.ndarray | None = None
    stamp_seconds: float = 1.0
    replaced: mne.Annotations | None = None
    unitless: list[str] = field(default_factory=list)
    has_used_label_column: bool = False
    people: list[str] = field(default_factory=list)
    cue_at: float = 0.0
    published_names: Sequence[str] = ()
    listed: list[str] | None = None
    question: str = ""


@contextmanager
def pointing_to_inspect() -> Iterator[None]:
    """A refusal within this also says how to see what was understood."""
    try:
        yield
    except DataError as error:
        error.args = (f"{error} {SEE_INSPECT}",)
        raise


def check_size(n_channels: int, n_times: int) -> None:
    """Refuse a signal beyond the limits, before it is loaded where the format allows."""
    if n_channels > MAX_CHANNELS or int(n_channels) * int(n_times) > MAX_VALUES:
        raise DataError(
            f"It has {n_channels} channels of {n_times:,} samples; the limits are "
            f"{MAX_CHANNELS} channels and {MAX_VALUES:,} values. Export a part of it."
        )


def check_bytes(size: int, *, is_table: bool = False, unpacked: bool = False) -> None:
    """Refuse a file beyond the limits."""
    if size > (limit := MAX_TABLE_BYTES if is_table else MAX_FILE_BYTES):
        has = "unpacks to" if unpacked else "has"
        raise DataError(f"It {has} {size / 1e9:.1f} GB; the limit is {limit / 1e9:g} GB. Split it.")


def unreadable(kind: str, error: Exception) -> DataError:
    """A parser's failure. It cannot tell a faulty file from a variant that it does not know."""
    return DataError(
        f"It cannot be read as {kind} ({error or type(error).__name__}). If it opens in the "
        "program that wrote it, export it as EDF or CSV. If not, it may be cut short."
    )


def raw_of(volts: np.ndarray, names: Sequence[str] | None, sfreq: float) -> mne.io.BaseRaw:
    """A recording of EEG channels; those without a name are numbered from 1."""
    check_size(*volts.shape)
    if not volts.size:
        raise DataError("It holds no samples. Export it again.")
    if names is not None and len(names) != len(volts):
        raise DataError(f"It names {len(names)} channels, but holds {len(volts)}. Name each once.")
    return mne.io.RawArray(volts, mne.create_info(unique_names(names, len(volts)), sfreq, "eeg"))


def unique_names(names: Sequence[str] | None, n_columns: int) -> list[str]:
    """The names with single spaces. A missing one is its number, and a repeated one gets it too."""
    given = [" ".join(name.split()) for name in names or []]
    given += [""] * (n_columns - len(given))
    found: list[str] = []
    for number, name in enumerate(given, start=1):
        if not name:
            name = f"column {number}" if str(number) in given else str(number)
        found.append(f"{name} (column {number})" if name in found else name)
    return found


def listed(names: Sequence[str]) -> str:
    """Names for a message, up to 30 of them."""
    return ", ".join(map(repr, names[:30])) + (" and more" if len(names) > 30 else "")


def only_eeg(raw: mne.io.BaseRaw) -> mne.io.BaseRaw:
    """In place. MNE refuses to pick by the word where a channel is itself named "eeg"."""
    return raw.pick(np.flatnonzero(np.array(raw.get_channel_types()) == "eeg"))
