"""A user's own recording, in any format that we read."""

from os import PathLike
from pathlib import Path

import mne

from thesis_lib.data.channels import montage
from thesis_lib.errors import DataError
from thesis_lib.recordings.clocks import RATES
from thesis_lib.recordings.device_names import are_numbered, electrode_name
from thesis_lib.recordings.device_recordings import FORMATS, read_device_file
from thesis_lib.recordings.table_recordings import read_table

TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".tab", ".dat", "")
MAX_TABLE_BYTES = 2 * 10**9
MAX_FILE_BYTES = 16 * 10**9

_OTHER_ENDINGS = {
    ".eeg": "Name the .vhdr file beside it.",
    ".vmrk": "Name the .vhdr file beside it.",
    ".fdt": "Name the .set file beside it.",
    ".xlsx": "Save the sheet as CSV.",
    ".xls": "Save the sheet as CSV.",
    ".ods": "Save the sheet as CSV.",
}


def read_recording(
    path: str | PathLike[str], sfreq: float | None = None, label_column: str | None = None
) -> mne.io.BaseRaw:
    """Read a continuous recording, with its labels or events as annotations.

    Parameters
    ----------
    path : path-like
        An EDF, BDF, GDF, BrainVision (``.vhdr``), EEGLAB (``.set``) or FIF file, or a text table
        with a row for each sample.
    sfreq : float, optional
        A table's sampling rate in hertz; by default what its header or time column gives.
    label_column : str, optional
        The column or stimulus channel with the labels; by default the only one that fits.

    Returns
    -------
    raw : mne.io.Raw
        Loaded, in volts. Electrodes have their 10-05 names and positions; counters and other
        sensors have the type "misc". ``raw.info["description"]`` says what was assumed.

    Raises
    ------
    ValueError
        If the file is damaged or ambiguous. The message names the cause and the remedy.
    """
    path = Path(path).expanduser()
    try:
        with mne.use_log_level("error"):
            raw, notes = _read(path, sfreq, label_column)
            _place_electrodes(raw, notes)
    except DataError as error:
        raise DataError(f"{path}: {error}") from error.__cause__
    raw.info["description"] = "\n".join(notes)
    return raw


def _read(
    path: Path, sfreq: float | None, label_column: str | None
) -> tuple[mne.io.BaseRaw, list[str]]:
    if sfreq is not None and not RATES[0] <= sfreq <= RATES[1]:
        raise DataError(f"--sfreq must lie between {RATES[0]:g} and {RATES[1]:g} Hz; got {sfreq}.")
    if not path.is_file():
        raise DataError(
            "It is a folder. Name the files in it." if path.is_dir() else "No such file."
        )
    kind = next((FORMATS[end] for end in FORMATS if path.name.lower().endswith(end)), None)
    if kind is None and path.suffix.lower() not in TABLE_ENDINGS:
        usual = f"Export it as one of {', '.join([*FORMATS, *TABLE_ENDINGS[:3]])}."
        remedy = _OTHER_ENDINGS.get(path.suffix.lower(), usual)
        raise DataError(f"This kind of file is not read. {remedy}")
    size, limit = path.stat().st_size, MAX_FILE_BYTES if kind else MAX_TABLE_BYTES
    if not size:
        raise DataError("It is empty. Copy or export it again.")
    if size > limit:
        raise DataError(f"It has {size / 1e9:.1f} GB; the limit is {limit / 1e9:g} GB. Split it.")
    if kind is None:
        return read_table(path, sfreq, label_column)
    raw, notes = read_device_file(path, kind, label_column)
    if sfreq is not None and abs(sfreq / raw.info["sfreq"] - 1) > 1e-4:
        raise DataError(
            f"It states its own rate, {raw.info['sfreq']:g} Hz. Leave out --sfreq, which is for "
            "tables and does not resample."
        )
    return raw, notes


def _place_electrodes(raw: mne.io.BaseRaw, notes: list[str]) -> None:
    names = [raw.ch_names[index] for index in mne.pick_types(raw.info, eeg=True, exclude=[])]
    if are_numbered(names):
        notes.append("The channels are numbered, so C3 and the like are not taken for positions.")
        return
    spelt = [electrode_name(name) for name in names]
    renamed = {
        old: new
        for old, new in zip(names, spelt, strict=True)
        if spelt.count(new) == 1 and new not in raw.ch_names
    }
    raw.rename_channels(renamed)
    if raw.get_montage() is None:
        raw.set_montage(montage(), on_missing="ignore")
