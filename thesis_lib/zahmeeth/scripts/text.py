"""The lines and values of a sweep script, whichever editor saved it."""

import codecs
import re
from fractions import Fraction
from typing import Any, NamedTuple

from thesis_lib.errors import UsageError
from thesis_lib.zahmeeth.workbench_methods import Setting

# UTF-32's mark begins with UTF-16's, so it is looked for first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NUMBER = re.compile(r"[+-]?([0-9]{1,20}(\.[0-9]{0,20})?|\.[0-9]{1,20})(e[+-]?[0-9]{1,2})?")
_INVISIBLE = re.compile("[\ufeff\u200b\x1a]")  # stray byte-order marks, and DOS's end of file
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Line(NamedTuple):
    """A line that is neither blank nor a comment, and where it stands."""

    source: str
    number: int
    text: str

    @property
    def words(self) -> list[str]:
        """In lower case, without a closing comment, and with each range as one word."""
        parts = self.text.partition("%")[0].lower().split(":")
        return ":".join(part.strip() for part in parts).split()

    def error(self, message: str) -> UsageError:
        """A mistake on this line."""
        return UsageError(f"{self.source}, line {self.number}: {message}")


def read_lines(content: bytes, source: str) -> tuple[list[Line], bool]:
    """The lines that say something, numbered as in an editor, and if the encoding is a guess."""
    text, is_guessed = _decode(content, source)
    text = _INVISIBLE.sub("", text)
    if "\0" in text:
        raise UsageError(f"{source} is not a text file. Save the script as plain text.")
    rows = (_CONTROL.sub(" ", row).strip() for row in re.split(r"\r*\n|\r", text))
    lines = [Line(source, n, row) for n, row in enumerate(rows, 1) if row and row[0] != "%"]
    return lines, is_guessed


def _decode(content: bytes, source: str) -> tuple[str, bool]:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content.count(0) > len(content) / 8:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding), False
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise UsageError(f"{source} is cut short or not text. Save it as UTF-8.") from None
    # Commands are ASCII, so a wrong code page can only garble the title and the details.
    return content.decode("cp1252", errors="replace"), True


def quoted(text: str) -> str:
    """A user's word, short enough for a message."""
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


class Values:
    """The values of one setting on one line. They are checked and counted without being listed."""

    def __init__(self, line: Line, setting: Setting, words: list[str] | None = None) -> None:
        self.line, self._setting = line, setting
        self._spans = [self._span(word) for word in (line.words if words is None else words)]
        self.count = sum(count for _, _, count in self._spans)

    def listed(self) -> list[Any]:
        """Every value, in the order written."""
        values: dict[Any, None] = {}
        for start, step, count in self._spans:
            for index in range(count):
                if (value := self._plain(start + index * step)) in values:
                    raise self.line.error(f"{value} is given twice. Give each value once.")
                values[value] = None
        return list(values)

    def _plain(self, number: Fraction) -> Any:
        if self._setting.words:
            return self._setting.words[int(number) - 1]
        return int(number) if number.denominator == 1 else float(number)

    def _span(self, word: str) -> tuple[Fraction, Fraction, int]:
        setting = self._setting
        if word in setting.words:
            return Fraction(setting.words.index(word) + 1), Fraction(1), 1
        parts = word.split(":")
        if len(parts) > 3 or not all(map(_NUMBER.fullmatch, parts)):
            hint = " Put spaces between values, and a point before decimals." * ("," in word)
            raise self._refusal(word, hint or " Write numbers, or a range such as 4:6.")
        start, *middle, stop = map(Fraction, parts if len(parts) > 1 else parts * 2)
        step = middle[0] if middle else Fraction(1)
        if stop < start or step <= 0:
            raise self.line.error(f"the range {quoted(word)} must rise, as 4:6 and 4:2:8 do.")
        if not middle and (stop - start).denominator != 1:
            raise self.line.error(
                f"steps of 1 miss the end of {quoted(word)}. Name the step, as in 0.1:0.05:0.3."
            )
        count = (stop - start) // step + 1
        is_whole = start.denominator == step.denominator == 1
        is_within = setting.above < start and start + (count - 1) * step <= setting.most
        if not is_within or (setting.whole and not is_whole):
            raise self._refusal(word)
        return start, step, count

    def _refusal(self, word: str, hint: str = "") -> UsageError:
        setting = self._setting
        wanted = "a whole number from 1" if setting.whole else "a number"
        if not setting.whole and setting.above == 0:
            wanted += " above 0"
        if setting.most < float("inf"):
            wanted += f" up to {setting.most:g}"
        if setting.words:
            wanted += f", or one of {', '.join(setting.words)}"
        return self.line.error(f"{quoted(word)} cannot be the {setting.name}: use {wanted}.{hint}")
