"""What the people of a group have in common, from a short summary of each."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from thesis_lib.decoding.channels import channel_indices
from thesis_lib.errors import DataError
from thesis_lib.recordings import cues as cueing
from thesis_lib.recordings.channel_health import channel_health
from thesis_lib.recordings.persons_files import Recordings
from thesis_lib.recordings.records import listed
from thesis_lib.recordings.sessions import LOWEST_RATE

Summary = dict[str, Any]  # plain values, so that a study can keep it as JSON

_FEWEST_CHANNELS = 3


def summarise(found: Recordings) -> Summary:
    """A person's sound channels, rates and cues, and a mark of each file's signal."""
    sound = [channel_health([raw]).query("used == 'yes'")["channel"].tolist() for raw in found.raws]
    channels = [name for name in sound[0] if all(name in own for own in sound)]
    if not channels:
        raise DataError("No sound EEG channel is in all their files.")
    if (rate := min(raw.info["sfreq"] for raw in found.raws)) < LOWEST_RATE:
        raise DataError(f"They are sampled at {rate:g} Hz, and the methods need {LOWEST_RATE:g}.")
    signs = (
        np.diff(
            raw.get_data(channel_indices(raw.ch_names, channels[:4]), 0, min(raw.n_times, 4000))
        )
        > 0
        for raw in found.raws
    )
    return {
        "channels": channels,
        "all_channels": list(dict.fromkeys(name for raw in found.raws for name in raw.ch_names)),
        "rates": [float(raw.info["sfreq"]) for raw in found.raws],
        "lengths": [float(raw.duration) for raw in found.raws],
        "cues": cueing.find_cues(found.raws).to_dict("list"),
        "classes": found.classes,
        "window": None if found.window is None else [float(end) for end in found.window],
        "marks": [hashlib.sha256(one.tobytes()).hexdigest()[:16] for one in signs],
    }


@dataclass
class Common:
    """The people who can be used, why the others cannot, and the channels and rate that all get."""

    summaries: dict[Any, Summary]
    left_out: dict[Any, str]
    channels: list[str] = field(default_factory=list)
    sfreq: float = 0.0
    notes: list[str] = field(default_factory=list)

    def cues(self, person: Any) -> pd.DataFrame:
        """As ``find_cues`` gives them."""
        return pd.DataFrame(self.summaries[person]["cues"])

    def labels(self) -> list[str]:
        """Those that at least half of the people have."""
        counts = Counter(one for own in self.summaries.values() for one in {*own["cues"]["label"]})
        return sorted(label for label, n in counts.items() if 2 * n >= len(self.summaries))

    def window(self, classes: Sequence[str]) -> tuple[float, float]:
        """The one that was asked for, or the usual one for the person with the shortest trials."""
        stops = []
        for person, summary in self.summaries.items():
            if summary["window"]:
                return summary["window"][0], summary["window"][1]
            cues = self.cues(person)
            if len(cues := cues[cues["label"].isin(classes)]):
                with suppress(DataError):  # that person's own turn says why
                    stops.append(cueing.usual_window(cues, summary["lengths"])[1])
        return 0.0, min(stops, default=cueing.USUAL_SECONDS)


def common_ground(found: Mapping[Any, Summary | str]) -> Common:
    """From each person's summary, or the reason why there is none."""
    left_out = {person: why for person, why in found.items() if isinstance(why, str)}
    summaries, marks = dict[Any, Summary](), dict[str, Any]()
    for person, own in found.items():
        if isinstance(own, str):
            continue
        if twins := [marks[mark] for mark in own["marks"] if mark in marks]:
            left_out[person] = f"A file holds the same signal as one of {twins[0]}."
        else:
            summaries[person] = own
            marks |= dict.fromkeys(own["marks"], person)
    usual = set(Common(summaries, left_out).labels())
    for person, own in list(summaries.items()):
        if len(usual & (labels := {*own["cues"]["label"]})) < min(2, len(usual)):
            del summaries[person]
            left_out[person] = (
                f"Their labels are {listed(sorted(labels))}, and most people's are "
                f"{listed(sorted(usual))}."
            )
    if not summaries:
        return Common({}, left_out)

    # Those with the most usual cap go first, so that one odd cap cannot empty the set.
    counts = Counter(name for own in summaries.values() for name in own["channels"])
    by_cap = sorted(
        summaries, key=lambda one: -np.median([counts[n] for n in summaries[one]["channels"]])
    )
    channels = summaries[by_cap[0]]["channels"]
    for person in by_cap:
        shared = [name for name in channels if name in summaries[person]["channels"]]
        if len(shared) >= min(_FEWEST_CHANNELS, len(channels)):
            channels = shared
        else:
            own = listed(summaries.pop(person)["channels"])
            left_out[person] = f"Too few of their channels ({own}) are among the others'."
    rates = {rate for own in summaries.values() for rate in own["rates"]}
    common = Common(summaries, left_out, channels, min(rates))
    every = dict.fromkeys(name for own in summaries.values() for name in own["all_channels"])
    if dropped := [name for name in every if name not in channels]:
        common.notes.append(
            f"Everyone gets the {len(channels)} channels that are sound in every file. These are "
            f"absent or faulty in some, and were left out: {listed(dropped)}."
        )
    if len(rates) > 1:
        common.notes.append(
            f"The rates run from {min(rates):g} to {max(rates):g} Hz. Everyone was resampled to "
            f"{min(rates):g} Hz."
        )
    return common
