"""Writers for binary formats, from their published layouts. Signals are in microvolts."""

import struct

import edfio
import numpy as np

SFREQ = 250
NAMES = ["C3", "Cz", "C4"]
SIGNAL = np.round(np.random.default_rng(0).normal(0, 10, (32, 10 * SFREQ)), 1)
EEG = SIGNAL[:3]
CUE_ROWS = [250, 750, 1250, 1750]
CUES = [(1.0, "1"), (3.0, "2"), (5.0, "1"), (7.0, "2")]
MARKER = np.zeros(SIGNAL.shape[1], int)
MARKER[CUE_ROWS] = [1, 2, 1, 2]


def cues_of(raw):
    return [
        (round(cue["onset"] - raw.first_time, 2), cue["description"])
        for cue in raw.annotations
        if not cue["description"].startswith("BAD")
    ]


def assert_reads(raw, names=NAMES, cues=CUES, signal=None, atol=0.06):
    eeg = raw.copy().pick("eeg")
    assert (eeg.info["sfreq"], eeg.ch_names, cues_of(raw)) == (SFREQ, names, cues)
    expected = SIGNAL[: len(names)] if signal is None else signal
    np.testing.assert_allclose(eeg.get_data() * 1e6, expected, atol=atol)


def write_edf(path, signals, units="uV", cues=CUES, start=None):
    """``signals`` by name. Whole numbers are stored as they are, with no unit."""
    units = [units] * len(signals) if isinstance(units, str) else units
    whole = {"physical_range": (-32768, 32767)}
    channels = [
        edfio.EdfSignal(values.astype(float), SFREQ, label=name, **whole)
        if values.dtype.kind == "i"
        else edfio.EdfSignal(values, SFREQ, label=name, physical_dimension=unit)
        for (name, values), unit in zip(signals.items(), units, strict=True)
    ]
    notes = [edfio.EdfAnnotation(onset, None, label) for onset, label in cues]
    edfio.Edf(channels, annotations=notes or None, starttime=start).write(path)
    return path


def write_bdf(path, status):
    whole = (-(2**23), 2**23 - 1)
    channels = [
        edfio.BdfSignal(values, SFREQ, label=name, physical_dimension="uV")
        for name, values in zip(NAMES, EEG, strict=True)
    ]
    channels.append(edfio.BdfSignal(1.0 * status, SFREQ, label="Status", physical_range=whole))
    edfio.Bdf(channels).write(path)
    return path


def write_gdf(path, signal, sfreq, events):
    """GDF 1.25. An event is its onset, its code and its duration."""
    n, n_seconds = len(NAMES), signal.shape[1] // sfreq
    head = b"GDF 1.25" + b"X X".ljust(160) + b"2020010112000000" + struct.pack("<q", 256 * (n + 1))
    head += bytes(44) + struct.pack("<qIII", n_seconds, 1, 1, n)
    head += b"".join(name.encode().ljust(16) for name in NAMES) + b" " * 80 * n + b"uV      " * n
    head += np.repeat([-3276.8, 3276.7], n).tobytes() + np.repeat([-32768, 32767], n).tobytes()
    head += b" " * 80 * n + np.repeat([sfreq, 3], n).astype("<i4").tobytes() + bytes(32 * n)
    records = np.round(10 * signal).astype("<i2").reshape(n, n_seconds, sfreq).swapaxes(0, 1)
    onsets, codes, durations = np.array(events).T
    table = b"\3" + sfreq.to_bytes(3, "little") + struct.pack("<I", len(events))
    table += (onsets * sfreq + 1).astype("<u4").tobytes() + codes.astype("<u2").tobytes()
    table += bytes(2 * len(events)) + (durations * sfreq).astype("<u4").tobytes()
    path.write_bytes(head + records.tobytes() + table)
    return path


def write_bci2000(path):
    lines = (
        "[ State Vector Definition ]\r\nRunning 1 1 0 0\r\nTargetCode 8 0 0 1\r\n"
        "Feedback 1 0 1 1\r\n[ Parameter Definition ]\r\n"
        f"Source int SamplingRate= {SFREQ}Hz 256 1 % // per second\r\n"
        "Source:Signal%20Properties list ChannelNames= 3 C3 Cz C4 % % //\r\n"
        "Source floatlist SourceChOffset= 3 5 5 5 0 % % //\r\n"
        "Source floatlist SourceChGain= 3 0.1 0.1muV 0.0001mV 1 % % //\r\n\r\n"
    )
    first = "BCI2000V= 1.1 HeaderLen= {:6d} SourceCh= 3 StatevectorLen= 2 DataFormat= int32\r\n"
    frames = np.zeros(EEG.shape[1], [("signal", "<i4", 3), ("states", "<u2")])
    frames["signal"] = np.round(10 * EEG.T) + 5
    frames["states"] = 1 + 2 * MARKER + 512 * np.roll(MARKER > 0, 25)
    header = first.format(len(first.format(0) + lines)) + lines
    path.write_bytes(header.encode() + frames.tobytes())
    return path


def write_egi(path):
    """EGI's simple binary format, with a channel for each kind of event."""
    head = struct.pack(">i6hi5hih", 4, 2020, 1, 1, 12, 0, 0, 0, SFREQ, 3, 1, 0, 0, len(MARKER), 2)
    frames = np.vstack([EEG, MARKER == 1, MARKER == 2]).T.astype(">f4")
    path.write_bytes(head + b"leftrght" + frames.tobytes())
    return path


def write_nihon(path):
    """One block of C3, Cz and C4, in steps of 3200 / 32768 µV."""
    head, version = bytearray(0x17FE + 0x27 + 30), b"EEG-1100C V01.00"
    head[:16] = head[0x81:0x91] = version
    head[0x91:0x96] = b"\1" + struct.pack("<I", 0x400)
    head[0x411:0x416] = b"\1" + struct.pack("<I", 0x17FE)
    head[0x17FE] = 1
    head[0x17FE + 0x1A : 0x17FE + 0x20] = struct.pack("<HI", SFREQ, 100)
    head[0x17FE + 0x26] = 3
    head[0x17FE + 0x27 :: 10] = bytes([4, 17, 5])
    frames = np.vstack([np.round(EEG * 32768 / 3200) + 32768, 0 * MARKER]).T.astype("<u2")
    path.write_bytes(head + frames.tobytes())
    return path


def write_neuroscan(path):
    """A continuous file of 16-bit samples, in steps of 0.1 µV."""
    head, data = bytearray(900 + 75 * 3), np.round(10 * EEG.T).astype("<i2").tobytes()
    head[:11], head[225:233], head[235:243] = b"Version 3.0", b"01/01/20", b"12:00:00"
    struct.pack_into("<H", head, 370, 3)
    struct.pack_into("<H", head, 376, SFREQ)
    struct.pack_into("<i", head, 864, len(MARKER))
    struct.pack_into("<i", head, 886, len(head) + len(data))
    for number, name in enumerate(NAMES):
        head[(at := 900 + 75 * number) : at + 2] = name.encode()
        struct.pack_into("<ff", head, at + 19, number + 1, number % 2 + 1)
        struct.pack_into("<f", head, at + 59, 20.48)
        struct.pack_into("<f", head, at + 71, 1)
    events = b"".join(
        struct.pack("<HBbi", MARKER[row], 0, 0, len(head) + 6 * (row + 1)) for row in CUE_ROWS
    )
    path.write_bytes(head + data + struct.pack("<Bii", 1, len(events), 0) + events)
    return path


def write_persyst(path):
    comments = "".join(f"{onset},0,0,65543,{label}\n" for onset, label in CUES)
    path.write_text(
        f"[FileInfo]\nFile={path.stem}.dat\nFileType=Interleaved\nSamplingRate={SFREQ}\n"
        "HeaderLength=0\nCalibration=0.1\nWaveformCount=3\nDataType=0\n"
        "[Patient]\nFirst=a\nMI=\nLast=b\nSex=\nHand=\nID=1\nBirthDate=01/01/90\n"
        "TestDate=01/01/2020\nTestTime=12:00:00\n"
        f"[ChannelMap]\nC3-Ref=1\nCz-Ref=2\nC4-Ref=3\n[Comments]\n{comments}"
    )
    np.round(10 * EEG.T).astype("<i2").tofile(path.with_suffix(".dat"))
    return path


def write_xdf(path, *streams):
    """Each stream has a name, a type, a rate, (label, unit, type) by channel, stamps and rows."""

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    content = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    for number, (name, kind, rate, channels, stamps, rows) in enumerate(streams, start=1):
        is_text, own = isinstance(rows[0][0], str), struct.pack("<I", number)
        described = "".join(
            "<channel><label>{}</label><unit>{}</unit><type>{}</type></channel>".format(*one)
            for one in channels
        )
        header = (
            f"<info><name>{name}</name><type>{kind}</type><nominal_srate>{rate}</nominal_srate>"
            f"<channel_count>{len(rows[0])}</channel_count><channel_format>"
            f"{'string' if is_text else 'float32'}</channel_format>"
            f"<desc><channels>{described}</channels></desc></info>"
        )
        samples = b"".join(
            struct.pack("<Bd", 8, stamp)
            + (
                struct.pack("<BB", 1, len(row[0].encode())) + row[0].encode()
                if is_text
                else np.array(row, "<f4").tobytes()
            )
            for stamp, row in zip(stamps, rows, strict=True)
        )
        content += chunk(2, own + header.encode())
        content += chunk(3, own + struct.pack("<BI", 4, len(rows)) + samples)
    path.write_bytes(content)
    return path
