"""Each EEG channel's size and faults: flat, clipped, marked bad, or a copy of another."""

from collections.abc import Sequence

import mne
import numpy as np
import pandas as pd

_CLIPPED_SHARE = 0.001
_SAME = 0.1  # microvolts; two electrodes differ by more than this in the amplifier's noise alone
_MOST_SAMPLES = 20_000


def channel_health(raws: Sequence[mne.io.BaseRaw]) -> pd.DataFrame:
    """A row for each channel, by the file in which it is worst."""
    copies = {name: fault for raw in raws for name, fault in _copies(raw).items()}
    rows = []
    for index, name in enumerate(raws[0].ch_names):
        signals = [raw.get_data([index])[0] * 1e6 for raw in raws]
        still = [signal[1:] == signal[:-1] for signal in signals]
        clipped = max(
            np.mean(same & np.isin(signal[1:], [signal.min(), signal.max()]))
            for signal, same in zip(signals, still, strict=True)
        )
        least = max(_CLIPPED_SHARE, 3 / min(map(len, signals)))  # two samples may tie by luck
        fault = f"clipped in {100 * clipped:.1f}% of samples" if clipped > least else ""
        is_usable = clipped < 0.5
        if max(map(np.mean, still)) > 0.95:
            fault, is_usable = "flat", False
        elif any(name in raw.info["bads"] for raw in raws):
            fault, is_usable = "marked bad in the file", False
        elif name in copies:
            fault, is_usable = copies[name], False
        offset, spread = (np.median([of(one) for one in signals]) for of in (np.mean, np.std))
        rows.append((name, offset, spread, fault, "yes" if is_usable else "no"))
    columns = ["channel", "offset (µV)", "standard deviation (µV)", "fault", "used"]
    return pd.DataFrame(rows, columns=columns)


def _copies(raw: mne.io.BaseRaw) -> dict[str, str]:
    """The channels that repeat another, each with its fault."""
    signals = 1e6 * raw.get_data(stop=min(raw.n_times, _MOST_SAMPLES))
    covariance = np.atleast_2d(np.cov(signals))
    variances = np.diag(covariance)
    apart = np.sqrt(np.maximum(variances[:, None] + variances - 2 * covariance, 0))
    is_same = apart < np.minimum(_SAME, 0.02 * np.sqrt(variances))
    is_average = covariance.sum() < 1e-3 * np.median(variances)
    faults = {}
    for index, name in enumerate(raw.ch_names):
        if len(group := np.flatnonzero(is_same[index])) < 2:
            continue
        others = ", ".join(raw.ch_names[other] for other in group[group != index][:8])
        # Once a reference is subtracted, every dead electrode shows that reference and no more.
        is_quietest = variances[index] < np.delete(variances, group).min(initial=np.inf) / 2
        if len(group) < len(signals) and (is_average or is_quietest or len(group) > 2):
            faults[name] = f"a copy of {others}, as dead channels are after an average reference"
        elif index != group[0]:
            faults[name] = f"a copy of {others}"
    return faults
