"""AutoIMTE's batch scripts (Zahmeeth 2009, section 5.4). ``docs/sweep.md`` gives the format."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product
from math import comb, prod
from pathlib import Path
from typing import NamedTuple, Self

from thesis_lib.errors import UsageError
from thesis_lib.zahmeeth.scripts.text import Line, Values, quoted, read_lines
from thesis_lib.zahmeeth.workbench_methods import (
    CLASSIFIERS,
    ELECTRODES,
    FEATURES,
    Grid,
    Setting,
    Step,
    method,
)

MAX_COMBINATIONS = 250_000
MAX_BYTES = 200_000
# Stands for a recording's channels until it is read, so that a script can be checked first.
UNNAMED = tuple(map(str, range(1, 1025)))

_FILTERS = {"bandpass": tuple(Setting(f"{end} frequency", whole=False) for end in ("low", "high"))}
_METHODS: dict[str, dict[str, tuple[Setting, ...]]] = {
    "pprocess": _FILTERS,
    "feature": FEATURES,
    "class": CLASSIFIERS,
}
_COMMANDS = ("channels", *_METHODS)


class _Command(NamedTuple):
    """A command's line, the method that it names, and the values of each setting."""

    line: Line
    name: str
    values: list[Values]


@dataclass(frozen=True)
class Script:
    """A checked script: its free text, and the combinations that it asks for.

    Its channel n is ``electrodes[n - 1]``.
    """

    title: str
    details: list[str]
    grid: Grid
    commands: dict[str, list[_Command]]
    is_encoding_guessed: bool
    electrodes: Sequence[str] = ELECTRODES

    @property
    def channels(self) -> list[str]:
        """The electrodes that it uses."""
        return [self.electrodes[n - 1] for n in self._pool.listed()]

    @property
    def most_points(self) -> int:
        """The samples that a trial must have."""
        return max(max(command.values[0].listed()) for command in self.commands["feature"])

    @property
    def _pool(self) -> Values:
        return self.commands["channels"][0].values[0]

    def on_channels(self, names: Sequence[str], faults: dict[str, str]) -> Self:
        """The script with channel n as ``names[n - 1]``. Those with a fault are refused."""
        for number in self._pool.listed():
            if number > len(names):
                raise self._pool.line.error(
                    f"there is no channel {number}. The recording has {numbered(names)}. "
                    "Use these numbers, or set others with --channels."
                )
            if fault := faults.get(name := names[number - 1]):
                raise self._pool.line.error(
                    f"channel {number} ({name}) is {fault}. Take it out of the script."
                )
        return replace(self, grid=_grid(self.commands, names), electrodes=tuple(names))

    def check_against(self, n_times: int, sfreq: float, n_train: int) -> None:
        """Refuse, by its line, a value that these trials or so few training trials rule out."""
        highs = self.commands["pprocess"][0].values[1]
        if (high := max(highs.listed())) >= sfreq / 2:
            raise highs.line.error(
                f"{high} Hz is too high for {sfreq:g} samples a second. Stay below {sfreq / 2:g}."
            )
        for _, name, (points, second, *_) in self.commands["feature"]:
            if (most := max(points.listed())) > n_times:
                raise points.line.error(
                    f"{most} data points are asked for, but a trial has {n_times} "
                    f"({n_times / sfreq:g} s at {sfreq:g} Hz). Ask for {n_times} or fewer, "
                    "or widen --window."
                )
            if name == "pca":
                _at_most(second, n_train, "the fewest training trials in a fold")
                _at_most(second, min(points.listed()), "the number of data points")
        for _, name, values in self.commands["class"]:
            if name == "knn":
                _at_most(values[0], n_train, "the fewest training trials in a fold")


def numbered(names: Sequence[str], chosen: Sequence[str] | None = None) -> str:
    """Such as "1 C3, 3 C4", for the chosen channels or all. A name like "3" is not repeated."""
    pairs = ((str(names.index(name) + 1), name) for name in chosen or names)
    return ", ".join(name if name == number else f"{number} {name}" for number, name in pairs)


def read_script(path: Path, electrodes: Sequence[str] = ELECTRODES) -> Script:
    """Read and check a script file."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise UsageError(f"The script {path} cannot be read: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise UsageError(f"{path} is over {MAX_BYTES:,} bytes long. Is it the script?")
    return parse_script(content, str(path), electrodes)


def parse_script(
    content: bytes, source: str = "script", electrodes: Sequence[str] = ELECTRODES
) -> Script:
    """Check a script's bytes. A mistake raises a ``UsageError`` with ``source`` and its line."""
    lines, is_guessed = read_lines(content, source)
    if not lines:
        raise UsageError(f"{source} is empty. It needs a title, then {', '.join(_COMMANDS)}.")
    title = lines[0]
    if title.words == ["details"]:
        raise title.error("the first line is the title. Add one above `Details`.")
    details, rest = _without_details(lines[1:])
    if title.words[:1] == ["channels"] and not any(x.words[:1] == ["channels"] for x in rest):
        raise title.error("the first line is the title. Add one above `channels`.")

    commands: dict[str, list[_Command]] = {keyword: [] for keyword in _COMMANDS}
    for head, body in _paragraphs(rest):
        keyword = head.words[0]
        if commands[keyword] and keyword in ("channels", "pprocess"):
            earlier = commands[keyword][0].line.number
            raise head.error(f"`{keyword}` was already given on line {earlier}. Keep one.")
        is_pool = keyword == "channels"
        command = _channels(head, body, len(electrodes)) if is_pool else _method(head, body)
        commands[keyword].append(command)
    for keyword, given in commands.items():
        if not given:
            raise lines[-1].error(f"the script ends without a `{keyword}` command. Add one.")
    _check_size(commands)
    return Script(
        title.text, details, _grid(commands, electrodes), commands, is_guessed, electrodes
    )


def _without_details(lines: list[Line]) -> tuple[list[str], list[Line]]:
    details, rest, opened = [], [], None
    for line in lines:
        if opened and line.words == ["end"]:
            opened = None
        elif opened:
            details.append(line.text)
        elif line.words == ["details"]:
            opened = line
        else:
            rest.append(line)
    if opened:
        raise opened.error("`Details` is never closed. Put `End` on a line after its text.")
    return details, rest


def _paragraphs(lines: list[Line]) -> Iterator[tuple[Line, list[Line]]]:
    """Each command's line, with the lines of values below it."""
    starts = [index for index, line in enumerate(lines) if line.words[0] in _COMMANDS]
    if lines and starts[:1] != [0]:
        raise _no_command(lines[0])
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=False):
        yield lines[start], lines[start + 1 : stop]


def _no_command(line: Line) -> UsageError:
    return line.error(
        f"{quoted(line.words[0])} is no command. Use {', '.join(_COMMANDS)}; "
        "other text goes after % or between the lines `Details` and `End`."
    )


def _channels(head: Line, body: list[Line], n_channels: int) -> _Command:
    pool = Values(head, Setting("channel", most=n_channels), head.words[1:])
    if not pool.listed():
        raise head.error("list the channel numbers on this line, as in `channels 1 2 9:11`.")
    setting = Setting("number of channels to choose", most=pool.count)
    (chosen,) = _settings(head, body, (setting,))
    if chosen.count != 1:
        raise chosen.line.error("give one number here: how many channels to choose at a time.")
    return _Command(head, "channels", [pool, chosen])


def _method(head: Line, body: list[Line]) -> _Command:
    keyword, *words = head.words
    known = _METHODS[keyword]
    if not words or words[0] not in known:
        found = f", not {quoted(words[0])}" if words else ""
        raise head.error(f"`{keyword}` takes one of {', '.join(known)}{found}.")
    if len(words) > 1:
        raise head.error(f"nothing may follow `{words[0]}`. Each setting has a line of its own.")
    return _Command(head, words[0], _settings(head, body, known[words[0]]))


def _settings(head: Line, body: list[Line], settings: tuple[Setting, ...]) -> list[Values]:
    values = [Values(line, setting) for line, setting in zip(body, settings, strict=False)]
    if len(body) > len(settings):
        if (extra := body[len(settings)]).text[0].isalpha():
            raise _no_command(extra)
        names = ", ".join(setting.name for setting in settings) or "no settings"
        raise extra.error(f"one line too many: the command on line {head.number} takes {names}.")
    for setting in settings[len(body) :]:
        if setting.default is None:
            raise head.error(f"the {setting.name} is missing. Give it on a line of its own below.")
    return values


def _check_size(commands: dict[str, list[_Command]]) -> None:
    pool, chosen = commands["channels"][0].values
    counts = [comb(pool.count, chosen.listed()[0])] + [
        sum(prod(values.count for values in command.values) for command in commands[keyword])
        for keyword in _METHODS
    ]
    if prod(counts) > MAX_COMBINATIONS:
        every = [v for given in commands.values() for command in given for v in command.values]
        widest = max(every, key=lambda values: counts[0] if values is pool else values.count)
        kinds = ("channel sets", "bands", "features", "classifiers")
        factors = ", ".join(f"{kind}: {n:,}" for n, kind in zip(counts, kinds, strict=True))
        raise widest.line.error(
            f"the script expands to {prod(counts):,} combinations ({factors}), and the limit is "
            f"{MAX_COMBINATIONS:,}. This line has the most choices: shorten it or split the script."
        )


def _grid(commands: dict[str, list[_Command]], electrodes: Sequence[str]) -> Grid:
    pool, chosen = commands["channels"][0].values
    sets = combinations([electrodes[number - 1] for number in pool.listed()], chosen.listed()[0])
    bands = commands["pprocess"][0].values
    _check_rising(*bands)
    for _, name, values in commands["feature"]:
        if name == "downsample_scaled":
            _check_rising(*values[2:])
    features, classifiers = _methods(commands["feature"]), _methods(commands["class"])
    lows, highs = (values.listed() for values in bands)
    return Grid(list(sets), list(product(lows, highs)), features, classifiers)


def _methods(commands: list[_Command]) -> list[Step]:
    lines: dict[Step, int] = {}
    for line, name, values in commands:
        for settings in product(*(one.listed() for one in values)):
            if (found := method(name, *settings)) in lines:
                raise line.error(f"{found} was already asked for on line {lines[found]}.")
            lines[found] = line.number
    return list(lines)


def _check_rising(lows: Values, highs: Values) -> None:
    if (low := max(lows.listed())) >= (high := min(highs.listed())):
        raise highs.line.error(
            f"{high} must be above {low} on line {lows.line.number}: "
            "each low value is paired with each high one."
        )


def _at_most(values: Values, limit: int, what: str) -> None:
    if (most := max(values.listed())) > limit:
        raise values.line.error(f"{most} is more than {what}. Ask for {limit} or fewer.")
