"""Which channels are kept, and what they are called, as the user or the headset says."""

from collections.abc import Sequence

import mne

from thesis_lib.decoding.channels import montage
from thesis_lib.errors import DataError
from thesis_lib.recordings.device_names import (
    are_numbered,
    electrode_name,
    electrode_names,
    is_named_as,
    strays,
)
from thesis_lib.recordings.records import Options, Reading, listed


def eeg_names(raw: mne.io.BaseRaw) -> list[str]:
    """Bad channels too."""
    return [raw.ch_names[index] for index in mne.pick_types(raw.info, eeg=True, exclude=[])]


def name_and_keep(found: Reading, options: Options) -> None:
    """``channels`` may go by the file's own names, or by the new ones."""
    raw, wanted, names = found.raw, options.channels, options.names
    is_by_old_names = wanted is not None and set(wanted) <= set(raw.ch_names)
    if wanted is not None and is_by_old_names and (not names or len(names) == len(wanted)):
        _keep(found, wanted)
        wanted = None
    elif not names and found.published_names:
        _rename(found, found.published_names, "are those that BrainFlow publishes for this headset")
    if names and not set(names) <= set(raw.ch_names):
        old = _rename(found, names, "were given")
        wanted = wanted and [old.get(name, name) for name in wanted]
    if wanted is not None:
        _keep(found, wanted)


def _rename(found: Reading, names: Sequence[str], source: str) -> dict[str, str]:
    raw, eeg = found.raw, eeg_names(found.raw)
    old = eeg if len(names) == len(eeg) else raw.ch_names
    if len(names) != len(old) or len(set(names)) < len(names):
        raise DataError(
            f"--names has {len(set(names))} different names for the {len(eeg)} channels of EEG "
            f"({listed(eeg)}). Give each one name, in that order, or first choose with --channels."
        )
    renamed = dict(zip(old, names, strict=True))
    raw.rename_channels(renamed)
    found.unitless = [renamed.get(name, name) for name in found.unitless]
    found.notes.append(f"The names {listed(list(names))} {source}.")
    others = [name for name in names if name in strays(names) or is_named_as("other", name)]
    if others := [name for name in others if name in eeg_names(raw)]:
        raw.set_channel_types(dict.fromkeys(others, "misc"), on_unit_change="ignore")
        found.notes.append(f"Not taken for EEG: {listed(others)}.")
    return renamed


def _keep(found: Reading, wanted: Sequence[str]) -> None:
    raw, eeg = found.raw, eeg_names(found.raw)
    known = {electrode_name(one).casefold(): one for one in raw.ch_names}
    known |= {new.casefold(): old for old, new in zip(eeg, electrode_names(eeg), strict=True)}
    known |= {one: one for one in raw.ch_names}
    kept = [known.get(one) or known.get(electrode_name(one).casefold()) for one in wanted]
    if None in kept or not kept:
        absent = [one for one, match in zip(wanted, kept, strict=True) if match is None]
        raise DataError(f"It lacks the channels {absent}. Give --channels from {raw.ch_names}.")
    raw.pick([raw.ch_names.index(name) for name in dict.fromkeys(kept)])
    raw.set_channel_types(dict.fromkeys(raw.ch_names, "eeg"), on_unit_change="ignore")
    found.notes.append("Exactly the channels that were asked for are taken for EEG.")


def place_electrodes(raw: mne.io.BaseRaw, notes: list[str]) -> None:
    """Give electrodes their 10-05 names and positions."""
    names = eeg_names(raw)
    if are_numbered(names):
        notes.append("The channels are numbered, so C3 and the like are not taken for positions.")
        return
    spelt = electrode_names(names)
    renamed = {
        old: new
        for old, new in zip(names, spelt, strict=True)
        if spelt.count(new) == 1 and new not in raw.ch_names
    }
    raw.rename_channels(renamed)
    if raw.get_montage() is None:
        raw.set_montage(montage(), on_missing="ignore")
