"""What is known of particular headsets and programs. The next one is one more entry."""

import re
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Device:
    """How to recognise the files of a device, and what they leave unsaid.

    Attributes
    ----------
    text, ending, columns, clock
        It is recognised by any one of: a pattern for a line above a table's rows; the file's
        ending; columns or channels of these names; or, where the columns have no names, Unix time
        in the column at this place (from 0), at about one of its ``rates``.
    n_eeg, first_eeg
        Where the columns have no names, the EEG is this many columns from that place. Of several
        numbers, the largest counts that leaves ``n_after`` columns after it.
    markers
        The column or channel of its labels, by name or by place; the first that is in use counts.
    volts
        Of one unit of its EEG.
    header
        A pattern whose group holds the names of the columns, between spaces.
    unnamed
        A name for a last column that the header omits.
    joins
        What stands between the events of one row.
    has_sparse_rows
        Whether events and other sensors have rows of their own, with no EEG.
    electrodes
        Of a headset whose electrodes are fixed: their names, by the rate that tells which it is.
    """

    name: str
    text: str = ""
    ending: str = ""
    columns: tuple[str, ...] = ()
    clock: int | None = None
    rates: tuple[float, ...] = ()
    n_eeg: tuple[int, ...] = ()
    first_eeg: int = 1
    n_after: int = 0
    markers: tuple[str | int, ...] = ()
    volts: float | None = None
    header: str = ""
    unnamed: str = ""
    joins: str = ""
    has_sparse_rows: bool = False
    electrodes: tuple[tuple[float, str], ...] = ()


def _brainflow(
    board: str, n_eeg: int, clock: int, *rates: float, first_eeg: int = 1, fixed: str = ""
) -> Device:
    """A board as ``BoardShim.get_board_descr`` gives it. The marker follows the time stamp.

    ``fixed`` are the electrodes of the headset that has the last of the ``rates``.
    """
    return Device(
        f"BrainFlow, {board}",
        clock=clock,
        rates=rates,
        n_eeg=(n_eeg,),
        first_eeg=first_eeg,
        markers=(clock + 1,),
        volts=1e-6,
        electrodes=((rates[-1], fixed),),
    )


_MUSE = "TP9 AF7 AF8 TP10"
_EMOTIV_MARKERS = ("MarkerValueInt", "EEG.MarkerValueInt", "MARKER", "MARKER_HARDWARE")

DEVICES = (
    Device(
        "OpenBCI GUI",
        text=r"%OpenBCI Raw E[EX]G Data",
        n_eeg=(4, 8, 16),
        n_after=3,
        markers=("Marker Channel",),
        volts=1e-6,
    ),
    _brainflow("OpenBCI Cyton", 8, 22, 250, 500, 1000),
    _brainflow("OpenBCI Cyton with Daisy", 16, 30, 125, 250, 500, 1000),
    _brainflow("OpenBCI Ganglion", 4, 13, 200),
    _brainflow("OpenBCI Ganglion over WiFi", 4, 23, 1600),
    _brainflow("g.tec Unicorn", 8, 17, 250, first_eeg=0, fixed="Fz C3 Cz C4 Pz PO7 Oz PO8"),
    _brainflow("Explore 4, BrainBit with a dongle, or Muse", 4, 6, 250, 256, fixed=_MUSE),
    _brainflow("Enophone or Muse 2016", 4, 5, 250, 256, fixed=_MUSE),
    _brainflow("Explore 8, Notion or Crown", 8, 10, 250, 256, fixed="CP3 C3 F5 PO3 PO4 F6 C4 CP4"),
    _brainflow("BrainBit", 4, 10, 250, fixed="T3 T4 O1 O2"),
    _brainflow("PiEEG or another board of 8 channels", 8, 9, 250),
    _brainflow("Muse S Athena", 4, 9, 256, fixed=_MUSE),
    _brainflow("OpenBCI Galea", 16, 27, 250, first_eeg=9),
    _brainflow("FreeEEG32", 32, 33, 512),
    _brainflow("Explore+ 32", 32, 34, 250),
    _brainflow("NeuroPawn Knight", 8, 11, 125),
    Device(
        "Neuroelectrics Enobio",
        ending=".easy",
        rates=(500,),
        n_eeg=(8, 20, 32),
        first_eeg=0,
        n_after=2,
        markers=(-2,),
        volts=1e-9,
    ),
    Device(
        "Emotiv TestBench or EmotivPRO 1",
        text=r"title:.*\blabels:",
        header=r"\blabels:([^,;\t\n]+)",
        markers=_EMOTIV_MARKERS,
    ),
    Device("Emotiv TestBench", columns=("COUNTER", "MARKER"), markers=_EMOTIV_MARKERS),
    Device("EmotivPRO", columns=("MarkerValueInt",), markers=_EMOTIV_MARKERS, has_sparse_rows=True),
    Device(
        "Mind Monitor",
        columns=("RAW_TP9", "RAW_TP10"),
        rates=(220, 256),
        markers=("Elements",),
        volts=1e-6,
        has_sparse_rows=True,
    ),
    Device(
        "EEG-ExPy or muse-lsl",
        text=r"timestamps\W+TP9\W(?!.*(marker|stim))",
        rates=(256,),
        unnamed="Marker",
        markers=("Marker",),
    ),
    Device("OpenViBE", columns=("Event Id", "Event Date"), markers=("Event Id",), joins=":"),
    Device("Wearable Sensing DSI", columns=("Trigger", "ADC_Status"), markers=("Trigger",)),
)

# The Graz paradigm in the codes of GDF, which OpenViBE also spells out.
GRAZ_CUES = (
    *("769", "770", "771", "772"),
    *("OVTK_GDF_Left", "OVTK_GDF_Right", "OVTK_GDF_Foot", "OVTK_GDF_Tongue"),
)
GRAZ_REJECTED = ("1023", "OVTK_GDF_Rejection")
GRAZ_LONGEST_CUE = 1.5  # seconds; so short a duration is how long the arrow was shown

# What a device notes by itself, which is no class unless the user says so.
OWN_REMARKS = re.compile(r"/muse/|OVTK_StimulationId_(Experiment|Baseline|Trial)|Start Recording")

# The BNCI Horizon copies of BCI Competition IV 2a and 2b name no channel, and mark the start of a
# trial. By the rate and the number of columns: the names, and the seconds until the cue.
_BNCI_2A = "Fz FC3 FC1 FCz FC2 FC4 C5 C3 C1 Cz C2 C4 C6 CP3 CP1 CPz CP2 CP4 P1 Pz P2 POz"
BNCI_LAYOUTS = {
    (250.0, 25): ([*_BNCI_2A.split(), "EOG1", "EOG2", "EOG3"], 2.0),
    (250.0, 6): (["C3", "Cz", "C4", "EOG1", "EOG2", "EOG3"], 3.0),
}


def device_by_text(start: str, ending: str) -> Device | None:
    """The device whose tables have these lines above their rows, or this ending."""
    for device in DEVICES:
        if device.text and re.search(rf"(?mi)^[ \"]*{device.text}", start):
            return device
    return next((device for device in DEVICES if ending and device.ending == ending), None)


def device_by_names(names: Sequence[str]) -> Device | None:
    """The device that has columns or channels of these names."""
    known = (one for one in DEVICES if one.columns)
    return next((one for one in known if all(find_name(c, names) for c in one.columns)), None)


def find_name(wanted: str, names: Sequence[str]) -> str | None:
    """The name as a file spells it, which may differ in case, spaces and underscores."""
    spelt = {re.sub(r"[\s_]", "", name).lower(): name for name in [*names, wanted][::-1]}
    found = spelt[re.sub(r"[\s_]", "", wanted).lower()]
    return found if found in names else None
