"""Sweep scripts, and ``thesis-lib sweep``."""

import re
import subprocess
import sys

import pandas as pd
import pytest
from filelock import FileLock
from hypothesis import given
from hypothesis import strategies as st

from thesis_lib import locations
from thesis_lib.cli.program import main
from thesis_lib.errors import UsageError
from thesis_lib.zahmeeth.scripts.script import MAX_COMBINATIONS, parse_script
from thesis_lib.zahmeeth.workbench_methods import method
from thesis_lib.zahmeeth.workbench_sweep import Sweep

# The settings of the appendix's example, with 512 data points for 2048.
LINES = [
    *("Rest or right, à 160 Hz", "Details", "class notes: 50% done", "end"),
    *("channels 1 2 15 18 19", "4", "pprocess bandpass", "1", "38 39"),
    *("feature bandpower", "512", "34", "class knn", "4:6", "1", "1"),
]


def script(**changes):
    """The example, with ``line_5="..."`` in place of its fifth line."""
    return "\n".join(changes.get(f"line_{n}", line) for n, line in enumerate(LINES, 1)).encode()


def test_the_appendix_example_in_the_appendix_order():
    found = parse_script(script())
    rows = list(found.grid)
    assert (found.title, found.details) == (LINES[0], [LINES[2]])
    assert len(rows) == 30
    power = method("bandpower", 512, 34)
    assert rows[0] == (("Fp1", "Fp2", "Pz", "O1"), (1, 38), power, method("knn", 4))
    assert rows[10] == (("Fp1", "Fp2", "Pz", "O2"), (1, 39), power, method("knn", 5))
    assert rows[29] == (("Fp2", "Pz", "O1", "O2"), (1, 39), power, method("knn", 6))


def test_steps_words_defaults_and_further_commands():
    more = "3 nearest\nclass critical\n0.1:0.1:0.3\nclass svm_polynomial"
    found = parse_script(script(line_14="2", line_15="Cosine", line_16=more))
    assert list(map(str, found.grid.classifiers)) == [
        *("knn(2,cosine,consensus)", "knn(2,cosine,nearest)"),
        *("critical(0.1)", "critical(0.2)", "critical(0.3)", "svm_polynomial(3)"),
    ]


@given(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([str.upper, str.title, str]),
    st.sampled_from([" ", "\t", "   ", "\xa0"]),
    st.lists(st.tuples(st.integers(0, 16), st.sampled_from(["", " \t", "% class x", "  %"]))),
    st.booleans(),
)
def test_layout_changes_nothing_but_line_numbers(encoding, end, case, space, extras, has_mistake):
    lines = [LINES[0], *(case(line).replace(":", " : ").replace(" ", space) for line in LINES[1:])]
    lines[11] = "3x4" if has_mistake else "34 % bins"
    for position, extra in extras:
        lines.insert(position, extra)
    content = end.join(lines).encode(encoding)
    if has_mistake:
        with pytest.raises(UsageError, match=f"line {lines.index('3x4') + 1}: '3x4'"):
            parse_script(content)
    else:
        found = parse_script(content)
        assert (found.title, found.grid) == (LINES[0], parse_script(script()).grid)
        assert found.is_encoding_guessed == (encoding == "cp1252")


@given(st.integers(1, 19), st.integers(0, 6), st.integers(1, 7))
def test_a_range_is_its_numbers_and_gives_every_subset(first, length, k):
    numbers = range(first, min(first + length, 19) + 1)
    k = min(k, len(numbers))
    short, long = (
        parse_script(script(line_5=f"channels {text}", line_6=str(k))).grid
        for text in (f"{first}:{numbers[-1]}", " ".join(map(str, numbers)))
    )
    assert short == long
    n_subsets = sum(mask.bit_count() == k for mask in range(2 ** len(numbers)))
    assert len(set(map(frozenset, short.channel_sets))) == len(short.channel_sets) == n_subsets


@given(st.integers(1, 16), st.text("0123456789:.-+e %,\n\x1a\x85²x") | st.text())
def test_any_damaged_line_is_read_or_named(number, text):
    try:
        assert len(parse_script(script(**{f"line_{number}": text})).grid) <= MAX_COMBINATIONS
    except UsageError as error:
        assert re.match(r"script(, line \d+:| is not a text file)", str(error))


@pytest.mark.parametrize(
    ("number", "text", "message"),
    [
        (1, "", "line 2: the first line is the title"),
        (4, "", "line 2: `Details` is never closed"),
        (5, "chanels 1 2", "line 5: 'chanels' is no command"),
        (5, "channels 1:20", "line 5: '1:20' cannot be the channel: .* up to 19"),
        (5, "channels 1:4 3", "line 5: 3 is given twice"),
        (6, "6", "line 6: .* up to 5"),
        (6, "2 3", "line 6: give one number"),
        (8, "0,5", "line 8: .* a point before decimals"),
        (8, "0.5:2", "line 8: .* Name the step"),
        (8, "1 38", "line 9: 38 must be above 38 on line 8"),
        (10, "featur bandpower", "line 10: 'featur' is no command"),
        (12, "", "line 10: the band width is missing"),
        (12, "1:999999999999999999", "line 12: .* the limit is 250,000"),
        (13, "class tree", "line 13: `class` takes one of linear"),
        (14, "6:4", "line 14: .* must rise"),
        (14, "2.5", "line 14: .* a whole number"),
        (16, "1\n1", "line 17: one line too many"),
        (16, "1\nclass knn\n5", "line 17: .* already asked for on line 13"),
    ],
)
def test_a_mistake_is_reported_by_its_line(number, text, message):
    with pytest.raises(UsageError, match=message):
        parse_script(script(**{f"line_{number}": text}))


def test_the_manuals_scripts_are_valid():
    manual = (locations.DOCS / "sweep.md").read_text(encoding="utf-8")
    examples = re.findall(r"```matlab\n(.*?)```", manual, re.S)
    assert [len(parse_script(text.encode()).grid) for text in examples] == [30]


def test_a_script_is_refused_before_numpy_is_imported(tmp_path):
    (tmp_path / "big.txt").write_bytes(script(line_12="1:1e15"))
    code = "from thesis_lib.cli.program import *; print(main(), 'numpy' in sys.modules)"
    command = [sys.executable, "-c", code, "sweep", tmp_path / "big.txt"]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "2 False\n"


@pytest.fixture
def sweep(tmp_path):
    def run(*options, out="out", **changes):
        (tmp_path / "script.txt").write_bytes(script(**changes))
        usual = ["--dataset", "simulated", "--subject", "1", "--out", str(tmp_path / out)]
        return main(["sweep", str(tmp_path / "script.txt"), *usual, *options])

    return run


def test_the_command_finds_the_planted_channel(sweep, tmp_path, capsys):
    changes = {"line_5": "channels 1 9 19", "line_6": "1", "line_13": "class diaglinear"}
    changes |= {"line_12": "16", "line_14": "", "line_15": "", "line_16": ""}
    assert sweep("--contrast", "rest-right", "--runs", "1", "2", "3", "4", **changes) == 0
    table = pd.read_csv(tmp_path / "out" / "sweep.csv")
    best = table.loc[table["accuracy"].idxmax()]
    assert (len(table), best["electrodes"], best["channels"], best["n_test"]) == (6, "C3", 9, 64)
    summary = (tmp_path / "out" / "summary.txt").read_text(encoding="utf-8")
    assert f"test trials: {best['accuracy']:.1f}; shuffled" in summary
    assert summary.startswith(LINES[0]) and summary in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "changes", "message"),
    [
        ([], {"line_11": "2048"}, "line 11: 2048 data points are asked for, but a trial has 640"),
        ([], {"line_9": "80"}, "line 9: 80 Hz is too high"),
        ([], {"line_14": "17"}, "line 14: 17 is more than the fewest training trials"),
        (["--contrast", "rest"], {}, "--contrast joins different classes"),
        (["--window", "0", "nan"], {}, "--window takes"),
        (["--shuffles", "99999999999"], {}, "Lower --shuffles"),
    ],
)
def test_what_does_not_fit_the_data_writes_nothing(
    options, changes, message, sweep, tmp_path, capsys
):
    assert sweep("--runs", "1", "2", *options, **changes) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_an_interrupted_sweep_resumes_and_no_other_does(sweep, tmp_path, monkeypatch):
    scored, score, stop_at = [], Sweep.score, [1]

    def counted(self, block):
        if block.band in stop_at:
            raise KeyboardInterrupt
        scored.append(block.band)
        return score(self, block)

    monkeypatch.setattr(Sweep, "score", counted)
    assert sweep("--runs", "1", "2") == 130
    assert not (tmp_path / "out" / "sweep.csv").exists()
    stop_at.clear()
    assert sweep("--runs", "2", "3") == 0  # other data: starts afresh
    assert sweep("--runs", "1", "2") == 0
    assert scored == [0, 0, 1, 1]
    assert not list((tmp_path / "out").glob(".progress-*"))

    assert sweep("--runs", "1", "2", out="whole") == 0
    assert len(pd.read_csv(tmp_path / "whole" / "sweep.csv")) == 30
    for name in ("sweep.csv", "summary.txt"):
        assert (tmp_path / "out" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


def test_two_processes_give_the_same_sweep(sweep, tmp_path):
    assert sweep("--runs", "1", "2") == sweep("--runs", "1", "2", "--jobs", "2", out="two") == 0
    for name in ("sweep.csv", "summary.txt"):
        assert (tmp_path / "out" / name).read_bytes() == (tmp_path / "two" / name).read_bytes()


def test_two_sweeps_cannot_share_a_folder(sweep, tmp_path, capsys):
    with FileLock(tmp_path / "out" / ".sweep.lock"):
        assert sweep("--runs", "1", "2") == 2
    assert "Another sweep" in capsys.readouterr().err
