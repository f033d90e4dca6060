"""What headsets write: columns without names, clocks that lag, odd units and triggers."""

import edfio
import numpy as np
import pandas as pd
import pytest
from device_files import (
    CUE_ROWS,
    CUES,
    EEG,
    MARKER,
    NAMES,
    SFREQ,
    SIGNAL,
    assert_reads,
    cues_of,
    write_bdf,
    write_edf,
)

from thesis_lib import read_recording
from thesis_lib.errors import DataError
from thesis_lib.recordings import read_session

ROWS = np.arange(len(MARKER))
UNIX = 1.6e9 + ROWS / SFREQ
MOTION = np.random.default_rng(1).normal(0.3, 0.02, (3, len(ROWS))).round(3)
BYTES = np.random.default_rng(2).integers(0, 256, (10, len(ROWS)))
DATES = pd.Timestamp("2024-03-01 12:00") + pd.to_timedelta(ROWS / SFREQ, unit="s")
ELECTRODES = dict(zip(NAMES, EEG, strict=True))


def numbers(first, n):
    return [str(first + place) for place in range(n)]


def saved(path, table, before="", ending="", **options):
    lines = pd.DataFrame(table).to_csv(**{"index": False} | options).splitlines()
    path.write_text(before + "".join(f"{line}{ending}\n" for line in lines))
    return path


def cyton(n_eeg=8):
    return np.vstack([ROWS % 256, SIGNAL[:n_eeg], MOTION, BYTES, UNIX, MARKER]).T


@pytest.mark.parametrize("n_eeg", [8, 16])
@pytest.mark.parametrize(
    ("options", "first"),
    [
        ({"header": False, "sep": "\t"}, 2),
        ({"header": False, "ending": ","}, 2),
        ({}, 1),
        ({"index": True}, 1),
        ({"index": True, "header": False}, 3),
    ],
    ids=[
        "as written",
        "a comma ends each line",
        "pandas' header",
        "and its index",
        "its index alone",
    ],
)
def test_brainflow(n_eeg, options, first, tmp_path):
    raw = read_recording(saved(tmp_path / "a.csv", cyton(n_eeg), **options))
    assert_reads(raw, numbers(first, n_eeg))


def test_brainflow_with_no_marker_or_with_labels_added(tmp_path):
    table = pd.DataFrame(cyton())
    old = read_recording(saved(tmp_path / "a.csv", table.iloc[:, :-1], header=False))
    assert_reads(old, numbers(2, 8), [])
    table["label"], table[23] = table[23], 0
    assert_reads(read_recording(saved(tmp_path / "a.csv", table)), numbers(1, 8))


@pytest.mark.parametrize("n_eeg", [4, 8, 16])
@pytest.mark.parametrize("says_how_many", [True, False])
def test_openbci_gui_before_version_5(n_eeg, says_how_many, tmp_path):
    table = pd.DataFrame(np.vstack([ROWS % 256, SIGNAL[:n_eeg], MOTION]).T)
    table["clock"], table["unix"] = DATES.strftime("%H:%M:%S.%f"), np.round(1e3 * UNIX)
    before = "%OpenBCI Raw EEG Data\n" + f"%Number of channels = {n_eeg}\n" * says_how_many
    path = saved(tmp_path / "a.txt", table, before + "%Sample Rate = 250.0 Hz\n", header=False)
    assert_reads(read_recording(path), numbers(2, n_eeg), [])


def test_openbci_gui_from_version_5(tmp_path):
    names = [f"EXG Channel {n}" for n in range(8)]
    table = {"Sample Index": ROWS % 256, **dict(zip(names, SIGNAL, strict=False))}
    table |= {"Accel Channel 0": MOTION[0], "Not Used": BYTES[0], "Digital Channel 0": ROWS // 999}
    table |= {"Timestamp": UNIX, "Marker Channel": MARKER, "Timestamp (Formatted)": DATES}
    before = "%OpenBCI Raw EXG Data\n%Number of channels = 8\n%Sample Rate = 250 Hz\n"
    assert_reads(read_recording(saved(tmp_path / "a.txt", table, before)), names)


def test_an_unknown_layout_asks_for_the_channels_only_if_they_differ_in_kind(tmp_path):
    path = saved(tmp_path / "a.csv", np.vstack([SIGNAL[:5], MOTION, MARKER]).T, header=False)
    with pytest.raises(DataError, match="--channels 1,2,3,4,5"):
        read_recording(path, SFREQ)
    assert_reads(read_recording(path, SFREQ, channels=numbers(1, 5)), numbers(1, 5))
    loose = SIGNAL[:5] * np.array([[1], [1], [1], [3], [200]])
    path = saved(tmp_path / "a.csv", np.vstack([loose, MARKER]).T, header=False)
    assert_reads(read_recording(path, SFREQ), numbers(1, 5), signal=loose)


@pytest.mark.parametrize(("rate", "mains"), [(250, 50), (250, 60), (256, 60), (200, 50), (500, 60)])
def test_the_mains_settle_the_rate_of_a_headset_that_drops_samples(rate, mains, tmp_path):
    times = np.arange(40 * rate) / rate
    times = times[times % 3 < 2.77]
    noise = np.random.default_rng(0).normal(0, 10, (3, len(times)))
    table = dict(zip(NAMES, noise + 20 * np.sin(2 * np.pi * mains * times), strict=True))
    table |= {"time": 1.6e9 + times, "marker": 1 * (np.arange(len(times)) == 5000)}
    raw = read_recording(saved(tmp_path / "a.csv", table))
    assert raw.info["sfreq"] == rate and raw.annotations.onset[0] * rate == pytest.approx(5000)
    assert f"mains hum at {mains} Hz" in raw.info["description"]
    silent = read_recording(saved(tmp_path / "a.csv", table | dict(zip(NAMES, noise, strict=True))))
    assert silent.info["sfreq"] == pytest.approx(rate * 2.77 / 3, rel=0.01)


@pytest.mark.parametrize(
    "clock", [{"time": 1.6e9 + ROWS}, {"Time (s)": ROWS / 2}, {"when": pd.to_datetime(ROWS * 1e9)}]
)
def test_no_option_makes_a_signal_of_a_row_a_second(clock, tmp_path):
    path = saved(tmp_path / "a.csv", clock | ELECTRODES)
    for sfreq in (None, 256):
        with pytest.raises(DataError, match="does not hold every sample"):
            read_recording(path, sfreq)


@pytest.mark.parametrize(
    ("units", "factors"),
    [
        ("", 1),
        ("", 1e-6),
        ("V", 1),
        ("uV", 1e-3),
        ("nV", 1e3),
        (["uv", "microV", "MV"], [1, 1, 1e-3]),
        (["uV", "", "UV"], 1),
    ],
)
def test_edf_units(units, factors, tmp_path):
    signals = dict(zip(NAMES, EEG * np.reshape(factors, (-1, 1)), strict=True))
    assert_reads(read_recording(write_edf(tmp_path / "a.edf", signals, units)), atol=0.5)


@pytest.mark.parametrize("factor", [1e-6, 1e-3, 1, 1e3])
def test_a_tables_unit_is_told_by_its_rhythms_and_not_by_offset_or_hum(factor, tmp_path):
    signal = EEG + 40_000 + (factor >= 1) * 3000 * np.sin(2 * np.pi * 50 * ROWS / SFREQ)
    table = dict(zip(NAMES, factor * signal, strict=True)) | {"time": UNIX, "marker": MARKER}
    assert_reads(read_recording(saved(tmp_path / "a.csv", table)), signal=signal)


def test_a_fif_file_saved_in_microvolts(tmp_path):
    raw = read_recording(write_edf(tmp_path / "a.edf", ELECTRODES))
    raw.apply_function(lambda signal: signal * 1e6).save(tmp_path / "a_raw.fif")
    assert_reads(found := read_recording(tmp_path / "a_raw.fif"))
    assert "divided by 1,000,000" in found.info["description"]


@pytest.mark.parametrize("rest", [0, 0xFF00, 0xFFF0, 0xFC00])
def test_biosemi_inputs_that_rest_high_and_restarts(rest, tmp_path):
    restarts = (ROWS < 100) | (ROWS // 100 == 15)
    raw = read_recording(write_bdf(tmp_path / "a.bdf", MARKER + rest + (restarts << 16) + 2**20))
    assert_reads(raw)
    assert raw.annotations.onset[raw.annotations.description == "BAD boundary"].tolist() == [6]


def test_biosemi_codes_that_share_a_bit_keep_it(tmp_path):
    raw = read_recording(write_bdf(tmp_path / "a.bdf", 0xFF00 + np.where(ROWS < 1000, 1, 3)))
    assert cues_of(raw) == [(0, "1"), (4, "3")]


def test_names_with_a_common_reference_and_with_none(tmp_path):
    def read(*names):
        return read_recording(write_edf(tmp_path / "a.edf", dict(zip(names, SIGNAL, strict=False))))

    assert_reads(read("EEG C3-Pz", "EEG Cz-Pz", "EEG C4-Pz", "EEG CM-Pz", "EEG X1-Pz"))
    assert_reads(read("EEG C3-Ref", "EEG Cz-Ref", "EEG C4-Ref", "SYNC", "POL X1"))
    assert_reads(read(*(chain := ["F3-C3", "C3-P3", "F4-C4", "C4-P4"])), chain)
    read("EEG C3-Pz", "EEG Cz-Pz", "EEG C4-Pz")
    for asked in ("c4", "EEG C4-Pz"):
        assert read_recording(tmp_path / "a.edf", channels=[asked]).ch_names == ["C4"]


@pytest.mark.parametrize(
    "markers",
    [
        {"MARKER": MARKER, "MARKER_HARDWARE": np.roll(MARKER, 9), "SYNC": 0 * ROWS},
        {"MarkerIndex": MARKER.cumsum() * (MARKER > 0), "MarkerValueInt": MARKER},
    ],
    ids=["TestBench", "EmotivPRO"],
)
def test_emotiv(markers, tmp_path):
    signals = {"COUNTER": ROWS % 128, **ELECTRODES, "RAW_CQ": BYTES[0], "CQ_C3": ROWS // 900}
    assert_reads(read_recording(write_edf(tmp_path / "a.edf", signals | markers, cues=[])))
    if "MARKER" in markers:
        before = f"title:a, sampling:250, labels:{' '.join(signals | markers)}, chan:9\n"
        path = saved(tmp_path / "a.csv", signals | markers, before, header=False)
    else:
        table = {f"EEG.{name}": values for name, values in signals.items()}
        table |= {"EEG.FwBufferSize": BYTES[1], "Timestamp": UNIX}
        table |= {name: np.where(values, values, np.nan) for name, values in markers.items()}
        table["POW.C3.Theta"] = np.where(ROWS % 32, np.nan, MOTION[0])
        path = saved(tmp_path / "a.csv", table, "title:a, sampling rate:eeg_250;mot_32\n")
    assert_reads(read_recording(path))


def test_mind_monitors_events_have_rows_of_their_own(tmp_path):
    names = ["TP9", "AF7", "AF8", "TP10"]
    times = DATES[0] + pd.to_timedelta(ROWS / 256, unit="s")
    table = pd.DataFrame({f"RAW_{name}": SIGNAL[n] for n, name in enumerate(names)})
    table = table.assign(TimeStamp=times, Alpha_TP9=MOTION[0], HeadBandOn=1)
    labels = ["/muse/elements/blink", "/Marker/1", "/Marker/2"]
    events = {"TimeStamp": times[[256, 256, 1280]], "Elements": labels}
    table = pd.concat([pd.DataFrame(events, [255.4, 255.6, 1279.5]), table]).sort_index()
    raw = read_recording(path := saved(tmp_path / "a.csv", table)).pick("eeg")
    assert (raw.ch_names, raw.info["sfreq"]) == (names, 256)
    assert sorted(cues_of(raw)) == [(1, labels[1]), (1, labels[0]), (5, labels[2])]
    np.testing.assert_allclose(raw.get_data() * 1e6, SIGNAL[:4])
    assert read_session(path).classes == labels[1:]


@pytest.mark.parametrize("is_on_every_row", [True, False])
def test_eeg_expys_marker_column_has_no_name(is_on_every_row, tmp_path):
    marker = MARKER if is_on_every_row else np.where(MARKER, MARKER, np.nan)
    rows = pd.DataFrame(np.vstack([UNIX, SIGNAL[:5], marker]).T).to_csv(index=False, header=False)
    header = "timestamps,TP9,AF7,AF8,TP10,Right AUX\n"
    (tmp_path / "a.csv").write_text(header + rows.replace(",\n", "\n"))
    assert_reads(read_recording(tmp_path / "a.csv", SFREQ), ["TP9", "AF7", "AF8", "TP10"])


def test_openvibe(tmp_path):
    table = pd.DataFrame({"Time:250Hz": ROWS / SFREQ, "Epoch": ROWS // 32, **ELECTRODES})
    table["Event Id"] = pd.Series({250: "768:769", 736: "770"})
    table["Event Date"] = pd.Series({250: "1.000:1.000", 736: "3.000"})
    table["Event Duration"] = pd.Series({250: "0:0", 736: "0"})
    for spelt in (table, table.rename(columns=str.upper)):
        raw = read_recording(saved(tmp_path / "a.csv", spelt))
        assert_reads(raw, cues=[(1, "768"), (1, "769"), (3, "770")])
    old = pd.DataFrame({"Time (s)": ROWS / SFREQ, **ELECTRODES})
    old["Sampling Rate"] = pd.Series({0: SFREQ})
    assert_reads(read_recording(saved(tmp_path / "b.csv", old, sep=";")), cues=[])


@pytest.mark.parametrize("has_motion", [True, False])
def test_enobio(has_motion, tmp_path):
    columns = [1e3 * SIGNAL[:8], 9810 * MOTION[: 3 * has_motion], MARKER, 1.6e12 + 2 * ROWS]
    table = np.vstack(columns).T.round().astype(int)
    path = saved(tmp_path / "a.easy", table, sep="\t", header=False)
    raw = read_recording(path).pick("eeg")
    assert (raw.info["sfreq"], raw.ch_names) == (500, numbers(1, 8))
    assert cues_of(raw) == [(onset / 2, label) for onset, label in CUES]
    np.testing.assert_allclose(raw.get_data() * 1e6, SIGNAL[:8])
    names = ["P7", "P4", "Cz", "Pz", "P3", "P8", "O1", "O2"]
    listed = "".join(f"\tChannel {n}: {name}\n" for n, name in enumerate(names, start=1))
    path.with_suffix(".info").write_text(f"EEG montage:\n{listed}")
    assert read_recording(path).pick("eeg").ch_names == names


def test_a_workbooks_largest_sheet(tmp_path):
    labels = pd.Series(["=1+1", "b", "=1+1", "b"], CUE_ROWS)
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame({"notes": ["none"]}).to_excel(book, sheet_name="About")
        table = pd.DataFrame({"when": DATES, **ELECTRODES}).assign(label=labels)
        table.to_excel(book, sheet_name="EEG", index=False)
        for cell in book.sheets["EEG"]["E"]:
            cell.data_type = "s" if cell.value else cell.data_type
    cues = [(onset, label) for (onset, _), label in zip(CUES, labels, strict=True)]
    assert_reads(read_recording(tmp_path / "a.xlsx"), cues=cues)


@pytest.mark.parametrize("unit", ["", "uV", "mV"])
@pytest.mark.parametrize("step", [1, 10])
def test_edf_triggers_that_are_stored_inexactly_or_at_a_lower_rate(unit, step, tmp_path):
    codes = np.zeros(len(ROWS))
    codes[CUE_ROWS] = [769, 770, 771, 772]
    signals = [edfio.EdfSignal(values, SFREQ, label=name) for name, values in ELECTRODES.items()]
    signals += [
        edfio.EdfSignal(codes[::step], SFREQ / step, label="Trigger", physical_dimension=unit)
    ]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    assert_reads(
        read_recording(tmp_path / "a.edf"), cues=[(1 + 2 * n, str(769 + n)) for n in range(4)]
    )


def test_biosemis_external_channels_beside_numbered_ones(tmp_path):
    names = [f"A{n}" for n in range(1, 9)]
    signals = dict(zip([*names, "EXG1", "Erg1", "Plet"], SIGNAL, strict=False))
    assert_reads(read_recording(write_edf(tmp_path / "a.edf", signals)), names)


@pytest.mark.parametrize(
    "clocks",
    [
        {"timestamp": 1.5e9 + 4000 * ROWS},
        {"trial_start_time": ROWS // 600 * 2.4, "time": ROWS / SFREQ},
    ],
    ids=["microseconds since switching on", "a trial's start"],
)
def test_columns_that_only_look_like_the_clock(clocks, tmp_path):
    assert_reads(read_recording(saved(tmp_path / "a.csv", clocks | ELECTRODES | {"cue": MARKER})))


def test_a_devices_marker_and_an_added_label_are_a_question(tmp_path):
    path = saved(tmp_path / "a.csv", pd.DataFrame(cyton()).assign(y=ROWS // 700))
    with pytest.raises(DataError, match=r"'23', 'y'.*--label-column"):
        read_session(path)


def brainflow(n_eeg, spare, rate, kept=1.0, hum=0.0):
    """A board's rows at its true ``rate``, with time stamps as if it delivered only a share."""
    signal = SIGNAL[:n_eeg] + hum * np.sin(2 * np.pi * 50 * ROWS / rate)
    stamps = 1.6e9 + ROWS / rate / kept + np.random.default_rng(0).uniform(0, 0.03, len(ROWS))
    others = np.tile(np.repeat([8e5, 9e5], len(ROWS) // 2), (spare, 1))
    return np.vstack([ROWS % 256, signal, others, np.sort(stamps), MARKER]).T


@pytest.mark.parametrize(
    ("board", "rate", "first_names"),
    [
        (brainflow(4, 5, 250), 250, "T7 T8 O1 O2"),
        (brainflow(8, 1, 250, kept=0.95), 250, "2 3 4 5 6 7 8 9"),
        (brainflow(8, 1, 256), 256, "CP3 C3 F5 PO3 PO4 F6 C4 CP4"),
        (brainflow(4, 1, 256, kept=0.96, hum=30), 256, "TP9 AF7 AF8 TP10"),
        (brainflow(4, 1, 256, kept=0.986), 256, "TP9 AF7 AF8 TP10"),
        (brainflow(4, 1, 250, kept=0.96, hum=30), 250, "2 3 4 5"),
    ],
    ids=["BrainBit", "Explore 8", "Crown", "Muse by its hum", "Muse by its clock", "Explore 4"],
)
def test_boards_of_one_layout_are_told_apart(board, rate, first_names, tmp_path):
    path = saved(tmp_path / "a.csv", board, header=False, sep="\t")
    raw = read_recording(path).pick("eeg")
    assert (raw.info["sfreq"], raw.ch_names) == (rate, first_names.split())
    assert read_recording(path, channels=["2", "3"]).ch_names == ["2", "3"]
