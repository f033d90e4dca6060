"""Files in the layouts of the real data sets, with simulated content."""

import numpy as np
from scipy.io import savemat

from thesis_lib.data.bci3_iv import modern_name
from thesis_lib.data.simulator import simulate_run

_BERLIN_CAP = """
    Fp1 AFp1 Fpz AFp2 Fp2 AF7 AF3 AF4 AF8 FAF5 FAF1 FAF2 FAF6 F7 F5 F3 F1 Fz F2 F4 F6 F8
    FFC7 FFC5 FFC3 FFC1 FFC2 FFC4 FFC6 FFC8 FT9 FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8 FT10
    CFC7 CFC5 CFC3 CFC1 CFC2 CFC4 CFC6 CFC8 T7 C5 C3 C1 Cz C2 C4 C6 T8
    CCP7 CCP5 CCP3 CCP1 CCP2 CCP4 CCP6 CCP8 TP9 TP7 CP5 CP3 CP1 CPz CP2 CP4 CP6 TP8 TP10
    PCP7 PCP5 PCP3 PCP1 PCP2 PCP4 PCP6 PCP8 P9 P7 P5 P3 P1 Pz P2 P4 P6 P8 P10
    PPO7 PPO5 PPO1 PPO2 PPO6 PPO8 PO7 PO3 PO1 POz PO2 PO4 PO8 OPO1 OPO2 O1 Oz O2 OI1 OI2 I1 I2
"""
BERLIN_CHANNELS = _BERLIN_CAP.split()


def _write_berlin(path, cues, labels, marks, sfreq, effect):
    """Returns ``cnt``. ``cues`` count from 0 here, and from 1 in the file."""
    channels = [modern_name(name) for name in BERLIN_CHANNELS]
    options = {"channels": channels, "sfreq": sfreq, "duration": 3.5, "effect": effect}
    raw = simulate_run(sum(path.name.encode()), cues=(cues / sfreq, labels), **options)
    cnt = np.round(raw.get_data().T * 1e7).astype(np.int16)
    nfo = {"name": path.stem, "fs": sfreq, "clab": np.array(BERLIN_CHANNELS, dtype=object)}
    path.parent.mkdir(parents=True, exist_ok=True)
    savemat(path, {"cnt": cnt, "mrk": {"pos": cues[None] + 1.0, **marks}, "nfo": nfo})
    return cnt


def balanced(n_cues, codes):
    """Both codes in random order, equally often in every four cues."""
    rng = np.random.default_rng(0)
    return np.concatenate([rng.permutation(np.repeat(codes, 2)) for _ in range(n_cues // 4)])


def write_iva(root, subject, codes=None, n_train=28, cues=None, sfreq=100, effect=0.6):
    """One IVa subject and its true labels; by default with 48 cues in place of 280."""
    codes = balanced(48, [1, 2]) if codes is None else codes
    cues = (3 + 5.5 * np.arange(len(codes))) * sfreq if cues is None else cues
    is_test = np.arange(len(codes)) >= n_train
    marks = {
        "y": np.where(is_test, np.nan, codes)[None],
        "className": np.array(["right", "foot"], dtype=object),
    }
    path = root / "bci3_iva" / f"data_set_IVa_{subject}.mat"
    labels = np.where(codes == 1, "right", "feet")
    cnt = _write_berlin(path, cues.astype(int), labels, marks, sfreq, effect)
    truth = {"true_y": codes[None], "test_idx": np.flatnonzero(is_test)[None] + 1}
    savemat(path.with_name(f"true_labels_{subject}.mat"), truth)
    return cnt


def write_ivb(root, n_cues=48, effect=0.6):
    """IVb's training file; the real one has 210 cues."""
    codes, cues = balanced(n_cues + 3, [-1, 1])[:n_cues], 300 + 550 * np.arange(n_cues)
    path = root / "bci3_ivb" / "data_set_IVb_al_train.mat"
    labels = np.where(codes == -1, "left", "feet")
    _write_berlin(path, cues, labels, {"y": codes[None]}, 100, effect)
    return labels


def write_bci3_v(root, subject, suffix=".asc", runs=(1, 2, 3)):
    """Sessions of six task blocks. Returns each session's rows, with the class last."""
    folder, sessions = root / "bci3_v", []
    folder.mkdir(parents=True, exist_ok=True)
    for run in runs:
        rng = np.random.default_rng([subject, run])
        codes = np.repeat([2, 3, 7, 3, 2, 7], 130)
        spectra = rng.gamma(2.0, size=(len(codes), 96))
        spectra[np.arange(96) % 12 == codes[:, None]] *= 2
        rows = np.column_stack([np.round(spectra / spectra.sum(1, keepdims=True), 6), codes])
        path = folder / f"{'test' if run == 4 else 'train'}_subject{subject}_psd0{run}{suffix}"
        if run == 4:
            np.savetxt(folder / f"labels_subject{subject}_psd.asc", codes, newline="\r\n")
        if suffix == ".mat":
            savemat(path, {"X": rows[:, :96]} | ({} if run == 4 else {"Y": codes[:, None]}))
        else:
            delimiter = "," if suffix == ".csv" else "  "
            np.savetxt(path, rows[:, :96] if run == 4 else rows, "%.6e", delimiter)
        sessions.append(rows)
    return sessions


def write_bonn_folders(root):
    """The five unpacked sets. Returns their values, shape (5, 100, 4097)."""
    values = np.random.default_rng(0).integers(-300, 300, (5, 100, 4097))
    for letter, files in zip("ZONFS", values, strict=True):
        (folder := root / "bonn" / letter).mkdir(parents=True)
        for number, samples in enumerate(files, start=1):
            name = f"{letter}{number:03d}.{'TXT' if letter == 'N' else 'txt'}"
            (folder / name).write_bytes("".join(f"{v}\r\n" for v in samples.tolist()).encode())
    return values
