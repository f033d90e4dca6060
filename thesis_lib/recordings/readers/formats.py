"""Which format a file is in: by its first bytes where they tell, and else by its ending."""

import re
from pathlib import Path

from thesis_lib.errors import DataError

TABLE = "table"

_SIGNATURES = {
    "EDF": rb"0[ \0]{7}.{160}\d?.{15}[\d \0]{8}",
    "BDF": rb"\xffBIOSEMI",
    "GDF": rb"GDF ",
    "XDF": rb"XDF:",
    "BCI2000": rb"(BCI2000V= *\S+ +)?HeaderLen=",
    "Nihon Kohden": rb"(EEG|QI|DAE)-\d{3,4}\w? +V\d\d\.\d\d",
}
_ENDINGS = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".tab", ".dat", ".easy", ""), TABLE),
    **{".edf": "EDF", ".bdf": "BDF", ".gdf": "GDF", ".xdf": "XDF", ".xdfz": "XDF"},
    **{".vhdr": "BrainVision", ".ahdr": "BrainVision", ".set": "EEGLAB", ".fif": "FIF"},
    **{".cnt": "Neuroscan", ".raw": "EGI", ".mff": "EGI", ".lay": "Persyst", ".data": "Nicolet"},
    **{".nxe": "eXimia", ".nedf": "NEDF", ".cdt": "Curry", ".dap": "Curry", ".mefd": "MEF"},
    **{".ns3": "Blackrock", ".sqd": "KIT", ".con": "KIT", ".ds": "CTF"},
    **{".npy": "NumPy", ".npz": "NumPy", ".mat": "MATLAB", ".xlsx": "Excel", ".xlsm": "Excel"},
}
_FOLDERS = (".mff", ".mefd", ".ds")
# Files that are one part of a recording, and the ending of the part to name.
_PARTS = {
    **{".eeg": (".vhdr", ".ahdr"), ".vmrk": (".vhdr",), ".amrk": (".ahdr",), ".fdt": (".set",)},
    **{".dat": (".vhdr", ".lay", ".dap"), ".head": (".data",), ".info": (".easy",)},
}
_PICKLE = "It may hold pickled objects, which can run code and are never opened. Save it as .npz."
_REMEDIES = {
    **dict.fromkeys((".xls", ".ods", ".numbers"), "Save the sheet as CSV or .xlsx."),
    **dict.fromkeys((".pkl", ".pickle", ".joblib", ".pt"), _PICKLE),
    **dict.fromkeys((".zip", ".gz", ".7z", ".rar"), "Unpack it first."),
    ".eeg": "If it is BrainVision's, name the .vhdr file that belongs to it. If it is Neuroscan's "
    "file of epochs, name the continuous .cnt file.",
    ".vmrk": "Name the .vhdr file that belongs to it.",
    ".fdt": "Name the .set file that belongs to it.",
}


def ending_of(path: Path) -> str:
    """The ending in lower case; ``.fif.gz`` counts as ``.fif``."""
    name = re.sub(r"(?<=\.fif)\.gz$|(?<=\.xdf)\.gz$", "", path.name.lower())
    return Path(name).suffix


def array_kind(path: Path) -> str | None:
    """Whether the ending is that of "NumPy" or "MATLAB" files, and which."""
    return kind if (kind := _ENDINGS.get(ending_of(path))) in ("NumPy", "MATLAB") else None


def is_recording(path: Path) -> bool:
    """Whether the ending, or for an uncommon one the content, is that of a format that is read."""
    if path.is_dir():
        return ending_of(path) in _FOLDERS
    return not _main_part(path) and bool(
        (ending_of(path) and ending_of(path) in _ENDINGS) or _by_content(path)
    )


def format_of(path: Path) -> str:
    """The name of the file's format. One that is not read is refused with a remedy."""
    ending = ending_of(path)
    if path.is_dir():
        if ending in _FOLDERS:
            return _ENDINGS[ending]
        raise DataError("It is a folder. Name the files in it.")
    if not path.is_file():
        raise DataError("No such file.")
    if not path.stat().st_size:
        raise DataError("It is empty. Copy or export it again.")
    if main := _main_part(path):
        raise DataError(f"It is one part of a recording. Name the {main} file beside it.")
    if kind := _by_content(path):
        return kind
    if (kind := _ENDINGS.get(ending)) is None:
        usual = "Export it as EDF, BDF, BrainVision or CSV; docs/formats.md lists the rest."
        raise DataError(f"This kind of file is not read. {_REMEDIES.get(ending, usual)}")
    start = _start(path)
    if kind in ("EDF", "BDF", "GDF") and not (kind == "EDF" and start.startswith(b"0")):
        raise DataError(f"It is not in the {kind} format. Give it the ending of its true format.")
    return "ANT Neuro" if ending == ".cnt" and start.startswith((b"RIFF", b"RF64")) else kind


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(256)


def _by_content(path: Path) -> str | None:
    start = _start(path)
    kind = next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, start, re.S)), None)
    # A table in fixed columns may start with a 0 and blanks too, but soon ends its line.
    return None if kind == "EDF" and re.search(rb"[\r\n]", start) else kind


def _main_part(path: Path) -> str | None:
    mains = _PARTS.get(ending_of(path), ())
    return next((ending for ending in mains if path.with_suffix(ending).exists()), None)
