"""Events and channel types that are kept in a table beside the recording."""

import re
from itertools import zip_longest
from pathlib import Path

import numpy as np
import pandas as pd

from thesis_lib.errors import DataError
from thesis_lib.recordings.clocks import SECONDS, rows_at, seconds_of_dates, stated_unit, unix_unit
from thesis_lib.recordings.markers import as_labels, is_break
from thesis_lib.recordings.records import DATES, Options, Reading, check_bytes, listed, unique_names
from thesis_lib.recordings.tables.text import MISSING, UNIT, Table, decode, split_line

SIDECAR = re.compile(r"[_.-](events?|markers|channels|electrodes|scans)\.(csv|tsv|txt)$", re.I)

# In order of preference.
_TIMES = (
    r"onsets?",
    r"latency",
    r"time ?stamps?|time|zeit|t|start",
    r"(onset|start|cue|event|marker|stim\w*) (time\w*|onset)",
    r"samples?( index| number)?",
    r"index|pos\w*",
)
_LABELS = (
    r"trial type",
    r"labels?|class|condition",
    r"description|marker value|value",
    r"(event|marker|trigger|stim\w*)s?( (name|type|id|code))?",
    r"identifier|type|code|id",
)
_BIDS_KINDS = {"EEG": "eeg", "TRIG": "stim"}
_LEAST_SPAN = 0.01  # of the recording; events that crowd into less were read in the wrong unit


def sidecar_of(path: Path, kind: str = "events") -> Path | None:
    """BIDS's ``X_events.tsv`` beside ``X_eeg.edf``, or ``NAME_events.csv`` beside ``NAME.csv``."""
    stem = Path(path.name.removesuffix(".gz")).stem
    for start in dict.fromkeys((stem, re.sub(r"[_-](i?eeg|raw)$", "", stem))):
        for ending in (".tsv", ".csv", ".txt") if kind == "events" else (".tsv",):
            if (found := path.with_name(f"{start}_{kind}{ending}")).is_file():
                return found
    return None


def has_column(path: Path, name: str) -> bool:
    """Whether a table of events has a column of this name."""
    return name.strip().casefold() in _read(path).cells.columns.str.casefold()


def add_events(found: Reading, path: Path, options: Options) -> None:
    """Put the events of a table in place of the recording's own."""
    raw = found.raw
    try:
        table = _read(path)
        time, label = _columns(table, options.label_column)
        onsets, are_samples = place_events(table, time, found)
    except DataError as error:
        raise DataError(f"Its events are in {path.name}: {error}") from error.__cause__
    numbers, cells = table.numbers(label), table.cells[label].fillna("").to_numpy(object)
    labels = np.where(np.isfinite(numbers), as_labels(numbers), cells)
    lasting = next((name for name in table.cells if _plain(name).startswith("duration")), None)
    durations = np.zeros(len(labels))
    if lasting:
        unit = stated_unit(lasting) or stated_unit(time)
        in_samples = is_in_samples(lasting) or (are_samples and not unit)
        step = 1 / raw.info["sfreq"] if in_samples else SECONDS[unit or "seconds"]
        durations = np.nan_to_num(table.numbers(lasting), posinf=0).clip(0) * step

    kept = (labels != "") & np.isfinite(onsets)
    found.notes.append(f"The events are from the columns {time!r} and {label!r} of {path.name}.")
    if n_lost := np.sum((labels != "") & ~kept):
        found.notes.append(f"Events with no time within the recording were left out: {n_lost}.")
    is_own = np.array([not is_break(name) for name in raw.annotations.description], dtype=bool)
    if is_own.any():
        found.replaced = raw.annotations.copy()
        found.notes.append("They take the place of the events in the recording itself.")
        raw.annotations.delete(np.flatnonzero(is_own))
    durations = np.minimum(durations, raw.duration - onsets)
    raw.annotations.append(onsets[kept] + raw.first_time, durations[kept], labels[kept].tolist())


def apply_channel_table(found: Reading, path: Path) -> None:
    """The types and the bad channels of BIDS's ``_channels.tsv``."""
    cells, raw = _read(path, r"name").cells.rename(columns=str.lower), found.raw
    if "name" not in cells:
        raise DataError(f"{path.name} has no column 'name'. Mend it, or move it away.")
    rows = cells[cells["name"].isin(raw.ch_names)].drop_duplicates("name").set_index("name")
    if "type" in rows:
        kinds = rows["type"].dropna().str.upper().map(lambda one: _BIDS_KINDS.get(one, "misc"))
        raw.set_channel_types(kinds.to_dict(), on_unit_change="ignore")
    if "status" in rows:
        is_bad = rows["status"].fillna("").str.lower() == "bad"
        raw.info["bads"] = list(dict.fromkeys([*raw.info["bads"], *rows.index[is_bad]]))
    found.notes.append(f"The channels' types and states are from {path.name}.")


def _plain(name: str) -> str:
    """A column's name in lower-case words, without its unit."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", name).lower().strip()
    return re.sub(r" (in )?(m?s|m?secs?|(milli)?seconds?|samples?)$", "", words)


def _read(path: Path, known: str = "|".join(_TIMES)) -> Table:
    """A small table of text. Its header is the first row that names a ``known`` column."""
    if not path.is_file():
        raise DataError("No such file.")
    check_bytes(100 * path.stat().st_size, is_table=True, unpacked=True)
    text, notes = decode(path.read_bytes())
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;")]
    separator = next(
        (mark for mark in "\t;,|" if sum(mark in line for _, line in lines) > len(lines) / 2), " "
    )
    rows = {number: split_line(line, separator) for number, line in lines}
    headers = [
        number
        for number, row in rows.items()
        if sum(map(bool, row)) > 1 and any(re.fullmatch(known, _plain(cell)) for cell in row)
    ]
    names = rows[headers[0]] if headers else []
    body = {
        number: row
        for number, row in rows.items()
        if number > min(headers, default=0) and row and not row[0].startswith(("#", "%"))
    }
    if longer := [number for number, row in body.items() if names and any(row[len(names) :])]:
        raise DataError(f"Line {longer[0]} has more than the {len(names)} columns of its header.")
    if names and body and all(map(UNIT.fullmatch, units := body[min(body)])):
        del body[min(body)]
        names = [
            f"{a} ({b.strip('()[]')})" if b.strip("-") else a
            for a, b in zip_longest(names, units, fillvalue="")
        ]
    width = len(names) or max(map(len, body.values()), default=0)
    cells = pd.DataFrame([(row + [""] * width)[:width] for row in body.values()], list(body))
    if cells.empty:
        raise DataError("It lists nothing. Export it again, or move it away.")
    cells.columns = unique_names(names, width)
    cells = cells.mask(cells.apply(lambda column: column.str.lower().isin(MISSING)))
    return Table(cells, "", ".", notes)


def _is_as_mne_writes(table: Table) -> bool:
    """Whole numbers: the sample, a 0, and the code."""
    sample, before, code = map(table.numbers, table.cells)
    return not (np.any(sample % 1) or before.any() or np.any(code % 1))


def _are_ends(starts: np.ndarray, values: np.ndarray) -> bool:
    return len(starts) > 1 and bool((values > starts).all() and (np.diff(values) > 0).all())


def _columns(table: Table, asked: str | None) -> tuple[str, str]:
    cells = table.cells
    if list(cells) == ["1", "2", "3"] and _is_as_mne_writes(table):
        cells.columns = ["sample", "before", "event"]
    elif list(cells) == ["1", "2", "3"] and (table.numbers("1") == np.arange(len(cells))).all():
        cells.columns = ["row", "onset", "label"]
    elif list(cells) == ["1", "2", "3"] and _are_ends(table.numbers("1"), table.numbers("2")):
        cells["2"] = table.numbers("2") - table.numbers("1")
        cells.columns = ["onset", "duration", "label"]
    elif list(cells) in (["1", "2"], ["1", "2", "3"]):
        cells.columns = [*["onset", "duration"][: len(cells.columns) - 1], "label"]
    filled = [name for name in cells if cells[name].notna().any()]

    def first(patterns: tuple[str, ...]) -> str | None:
        return next((n for p in patterns for n in filled if re.fullmatch(p, _plain(n))), None)

    time, label = first(_TIMES), first(_LABELS)
    if time is None:
        raise DataError(
            f"None of its columns ({listed(list(cells))}) is named as a time. Give it a header "
            "with 'onset', in seconds from the start, or 'sample', and 'label'."
        )
    others = [name for name in filled if name != time and not _plain(name).startswith("duration")]
    if asked is not None:
        label = next((name for name in others if name.casefold() == asked.strip().casefold()), None)
    elif label is None and len(others) == 1:
        label = others[0]
    if not others:
        raise DataError("It has times but no labels. Add a column 'label', with each one's class.")
    if label is None:
        raise DataError(f"Name its labels with --label-column, from {listed(others)}.")
    return time, label


def is_in_samples(name: str) -> bool:
    """Whether a column's name says that it counts samples."""
    return bool(re.search(r"sample|^index|^pos", name, re.I))


def place_events(table: Table, name: str, found: Reading) -> tuple[np.ndarray, bool]:
    """Seconds from the first sample, NaN outside the recording; and whether they were samples.

    Of the ways to read the column, the first counts that puts the most events inside.
    """
    values, duration = _values(table, name, found), found.raw.duration
    ways = [
        np.where((w >= 0) & (w < duration), w, np.nan) for w in _ways(table, name, values, found)
    ]
    by_samples = ways[-1] if is_in_samples(name) or name.lower() == "latency" else None
    ways = [way for way in ways if np.isfinite(way).sum() > np.isfinite(values).sum() / 2]
    ways = [way for way in ways if not _is_crowded(way[np.isfinite(way)], duration)]
    if not ways:
        known = pd.Series(values)
        raise DataError(
            f"The times in {name!r} run from {known.min():.10g} to {known.max():.10g}, and the "
            f"recording lasts {duration:.4g} s. Check that the files belong together, and name "
            "the column for its unit: 'onset' for seconds, 'onset (ms)' or 'sample'."
        )
    best = max(ways, key=lambda onsets: np.isfinite(onsets).sum())
    return best, best is by_samples


def _is_crowded(onsets: np.ndarray, duration: float) -> bool:
    return len(onsets) > 2 and np.ptp(onsets) < min(_LEAST_SPAN * duration, 0.05 * len(onsets))


def _values(table: Table, name: str, found: Reading) -> np.ndarray:
    values, column = table.numbers(name), table.cells[name]
    if not np.isfinite(values).any() and found.stamps is None:
        dates = pd.to_datetime(column, format="ISO8601", errors="coerce", utc=True)
        values = (dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()
    if not np.isfinite(values).any() and (of_day := seconds_of_dates(column)) is not None:
        values = of_day
    if len(faulty := column.index[column.notna() & ~np.isfinite(values)]):
        raise DataError(f"Line {faulty[0]} has {column[faulty[0]][:40]!r} for a time. Mend it.")
    return values


def _ways(table: Table, name: str, values: np.ndarray, found: Reading) -> list[np.ndarray]:
    raw, sfreq = found.raw, found.raw.info["sfreq"]
    if is_in_samples(name):
        return [(values - raw.first_samp) / sfreq]
    unit = stated_unit(name) or unix_unit(values)
    seconds = values * SECONDS[unit or "seconds"]
    if found.stamps is None:
        # MNE's saved annotations count from before any cropping.
        is_mnes = [one.strip("# ") for one in table.cells][:3] == [
            "onset",
            "duration",
            "description",
        ]
        ways = [seconds - raw.first_time * is_mnes]
        if found.start and found.start[0] == DATES:
            ways.append(seconds - found.start[1])
    else:
        # Times go to their rows by the recording's clock, so dropped samples shift no event.
        first = found.stamps[np.isfinite(found.stamps)][0]
        on_clock = [seconds] if unit else [values * found.stamp_seconds, seconds]
        times = (
            [first + seconds, *on_clock]
            if name.lower() == "onset"
            else [*on_clock, first + seconds]
        )
        rows = (rows_at(found.stamps, one) for one in times)
        ways = [np.where(row < 0, np.nan, row / sfreq) for row in rows]
    if name.lower() == "latency":  # EEGLAB counts samples from 1
        ways.append((values - 1) / sfreq)
    return ways
