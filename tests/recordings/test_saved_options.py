"""`reading.yaml`."""

import pytest
from studies import write_group
from user_files import as_table, recording

from thesis_lib import load_dataset, read_trials
from thesis_lib.errors import DataError
from thesis_lib.recordings.saved_options import saved_options

# As released. Every later version must read it.
FORMAT_1 = """\
format: 1
events: T1=left, T2=right
channels: [C3, Cz, C4]
window: [0.5, 3]
sfreq: 250
label-column: marker
stream: EEG
one-person: true
files:
  "ann/*":
    events: {01: left, no: right}
    events-file: cues.csv
"""


def write(folder, text):
    (folder / "reading.yaml").write_text(text, encoding="utf-8")


def test_every_option_of_format_1(tmp_path):
    write(tmp_path, FORMAT_1)
    general = {"events": ["T1=left", "T2=right"], "channels": ["C3", "Cz", "C4"]}
    general |= {"window": (0.5, 3), "sfreq": 250, "label_column": "marker", "stream": "EEG"}
    general |= {"one_person": True}
    assert saved_options(tmp_path / "ben" / "a.csv") == general
    own = {"events": {"01": "left", "no": "right"}, "events_file": tmp_path / "cues.csv"}
    assert saved_options(tmp_path / "ann" / "a.csv") == general | own


def test_a_pattern_wins_over_the_rest_a_nearer_file_over_both_and_a_flag_over_all(tmp_path):
    root = write_group(tmp_path / "lab", 2, n_trials=2, labels={"left": "T1", "right": "T2"})
    write(tmp_path, 'events: T1=left,T2=right\nfiles:\n  "*RUN-2*": {events: "T1=feet,T2=right"}')
    write(root / "ben", "events: T1=left,T2=words")

    def labels(person, run, **flags):
        return set(load_dataset(root, [person], [run], **flags).y)

    assert labels("ann", 1) == {"left", "right"} and labels("ann", 2) == {"feet", "right"}
    assert labels("ann", 2, events=["T1=a", "T2=b"]) == {"a", "b"}
    assert saved_options(root / "ben" / "run-2_raw.fif") == {"events": ["T1=left", "T2=words"]}


def test_one_persons_files_are_read_with_it_too(tmp_path):
    table = as_table(recording(10)).drop(columns="time").rename(columns={"label": "what"})
    table.to_csv(tmp_path / "a.csv", index=False)
    write(tmp_path, "sfreq: 160\nlabel_column: what\nchannels: C3,C4\nwindow: 1 2")
    assert read_trials(tmp_path / "a.csv").X.shape[1:] == (2, 160)
    assert read_trials(tmp_path / "a.csv", channels=["Cz"], window=(0, 2)).X.shape[1:] == (1, 320)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_as_windows_saves_it(tmp_path, encoding):
    (tmp_path / "reading.yaml").write_bytes("events: é,b\r\nsfreq: 250\r\n".encode(encoding))
    assert saved_options(tmp_path / "a.csv") == {"events": ["é", "b"], "sfreq": 250}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("event: a,b", "no option 'event'. Did you mean events"),
        ("sfreq: fast", "Write it as in `sfreq: 250`"),
        ("sfreq: nan", "Write it as in `sfreq: 250`"),
        ("window: [1]", "`window` cannot be read"),
        ("events:", "`events` cannot be read"),
        ("sfreq:250", "with a space after the colon"),
        ("sfreq: 1\nsfreq: 2", "stands twice"),
        ("files:\n  *R04*: {}", "put a pattern in quotes"),
        ("files: [a]", "under `files`"),
        ("format: 2", "Upgrade thesis-lib"),
        ("stream: !!python/object/apply:os.getcwd []", "`stream` cannot be read"),
    ],
)
def test_a_fault_is_named_with_its_file_and_remedy(tmp_path, text, message):
    write(tmp_path, text)
    with pytest.raises(DataError, match=f"reading.yaml: .*{message}"):
        saved_options(tmp_path / "a.csv")
