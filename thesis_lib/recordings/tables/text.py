"""Text tables as headsets and spreadsheets save them: encoding, separator, header and numbers."""

import codecs
import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice, zip_longest

import numpy as np
import pandas as pd

from thesis_lib.errors import DataError
from thesis_lib.recordings.devices import Device, device_by_names, device_by_text
from thesis_lib.recordings.records import unique_names

MISSING = ("", "nan", "-nan", "na", "n/a", "#n/a", "null")
MAX_COLUMNS = 2048

_SEPARATORS = ("\t", ";", "|", ",", " ")
_PROBE_LINES = 1000
_MARKS = {  # UTF-32's mark starts like UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,' ]\d{2,3})*(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?")
UNIT = re.compile(r"[(\[]?(?:[mµμun]?[sv]|sec|g|-)?[)\]]?", re.I)
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")


@dataclass(frozen=True)
class Table:
    """Named columns whose index is the line in the file, and the text above their header."""

    cells: pd.DataFrame
    preamble: str
    decimal: str
    notes: list[str]
    device: Device | None = None

    def numbers(self, name: str) -> np.ndarray:
        """A column as floats, NaN wherever a cell is no number."""
        column = self.cells[name]
        if column.dtype.kind in "iuf":
            return column.where(np.isfinite(column)).to_numpy(float)
        text = column.fillna("").astype(str).str.translate(_TYPOGRAPHY).str.strip()
        decimal = _decimal_mark(text.iloc[:_PROBE_LINES].tolist()) or self.decimal
        grouping = rf"(?<=\d)[{',' if decimal == '.' else '.'}' ](?=\d{{3}}(?!\d))"
        is_grouped = ~text.str.match(r"[+-]?\d{4}")  # 1600000000,242 has no thousands marks
        text = text.mask(is_grouped, text.str.replace(grouping, "", regex=True))
        text = text.str.replace(decimal, ".")
        values = pd.to_numeric(text, errors="coerce").to_numpy(float, na_value=np.nan)
        return np.where(np.isfinite(values), values, np.nan)


def parse_table(content: bytes, ending: str = "") -> Table:
    """Find the table in a text file. Empty rows and comment lines are left out."""
    text, notes = decode(content)
    lines = [line.rstrip("\n") for line in islice(_lines(text), _PROBE_LINES)]
    separator, rows, numeric = _split(lines)
    first = next(index for index, row in enumerate(rows) if _is_data(row, numeric))
    width = Counter(len(row) for row in rows[first:] if any(row)).most_common(1)[0][0]
    names, header_line = _header(rows[:first], width)
    device = device_by_text(preamble := "\n".join(lines[:first]), ending) or device_by_names(names)
    if device and device.header and (found := re.search(device.header, preamble)):
        names = found[1].strip('" ').split()
    if device and device.unnamed:
        names = [*filter(None, names), device.unnamed]
    if not names:
        notes.append("There is no header, so the columns are numbered from 1.")
    elif len(names) < width and any(any(row[len(names) :]) for row in rows[first:]):
        raise DataError(
            f"The header on line {header_line + 1} names {len(names)} columns, but the rows have "
            f"{width}. Name every column. If commas are both separators and decimal marks, save "
            "the table with semicolons."
        )
    if (n_columns := max(width, len(names))) > MAX_COLUMNS:
        raise DataError(
            f"It has {n_columns} columns, and the limit is {MAX_COLUMNS}. "
            "If each row is a channel or a trial, say so with --axes, as in channels,samples."
        )
    decimal = _choose_decimal(rows[first:], numeric, separator, notes)
    cells = _read_rows(text, first, separator, decimal, n_columns)
    _check_ending(text, separator, rows[first:-1], cells)
    cells.columns = unique_names(names, n_columns)
    return Table(cells, preamble, decimal, notes, device)


def _lines(text: str) -> io.StringIO:
    return io.StringIO(text[: 40 * MAX_COLUMNS * 100])


def decode(content: bytes) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if its encoding was a guess."""
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    for offset, name in enumerate(("utf-16-be", "utf-16-le")):
        if not encoding and content[offset:400:2].count(0) > len(content[:400]) / 4:
            encoding = name
    notes = []
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Digits and separators are the same in every code page, so only names can be misspelt.
        text = content.decode("cp1252", errors="backslashreplace")
        notes.append(
            "The text is not UTF-8 and was read as Windows-1252. "
            "If names look wrong, save the file as UTF-8; the numbers are unaffected."
        )
    if 0 < text.count("\0") < len(text) / 1000 and (place := text.index("\0")) > 1000:
        line = text.count("\n", 0, place) + 1
        raise DataError(
            f"Line {line} holds zero bytes, as an interrupted write leaves. Delete that line, or "
            "move the file away."
        )
    if "\0" in text:
        raise DataError(
            "It is not a text table, nor in a format that is read. Export it as CSV or EDF."
        )
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), notes


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line, without their quotes and the spaces around them."""
    line = line.strip() if separator == " " else line
    try:
        fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [field.strip() for field in fields]


def is_number(cell: str) -> bool:
    """In any usual spelling."""
    return bool(_NUMBER.fullmatch(cell if cell.isascii() else cell.translate(_TYPOGRAPHY)))


def find_separator(lines: list[str]) -> str:
    """The one between the numbers of these lines."""
    return _split([line[:2000] for line in lines])[0]


def _split(lines: list[str]) -> tuple[str, list[list[str]], list[int]]:
    """The first separator that gives columns of numbers, the rows it gives, and those columns."""
    for separator in _SEPARATORS:
        rows = [split_line(line, separator) for line in lines]
        body = [row for row in rows if any(row)][-40:]
        numeric = [
            index
            for index, column in enumerate(zip_longest(*body, fillvalue=""))
            if sum(map(is_number, column)) > len(body) / 2
        ]
        if numeric and sum(len(row) > 1 for row in body) > len(body) / 2:
            return separator, rows, numeric
    raise DataError(
        "It holds no table of numbers. A table needs a row for each sample, and columns "
        "for the channels and labels, separated by commas, semicolons or tabs."
    )


def _is_data(row: list[str], numeric: list[int]) -> bool:
    cells = [row[index] if index < len(row) else "" for index in numeric]
    numbers = [cell for cell in cells if is_number(cell)]
    has_text = any(cell.lower() not in MISSING and not is_number(cell) for cell in cells)
    counts_up = any(numbers == [str(n + start) for n in range(len(numbers))] for start in (0, 1))
    names_channels = counts_up and (len(numbers) > 2 or has_text)  # as in "time,1,2,label"
    if not numbers or names_channels or row[0].startswith(("# ", "%")):
        return False
    return len(numbers) > len(cells) / 2 or (not has_text and len(row) > numeric[-1])


def _header(rows: list[list[str]], width: int) -> tuple[list[str], int]:
    """The last full row above the numbers and its position. A row of units is joined to it."""
    full = [index for index, row in enumerate(rows) if sum(map(bool, row)) >= max(2, width / 3)]
    plain = [index for index in full if not rows[index][0].startswith(("#", "%"))]
    full = plain or [index for index in full if len(rows[index]) == width]
    if not full:
        return [], 0
    names = rows[full[-1]]
    if len(full) > 1 and all(map(UNIT.fullmatch, names)):
        units = [f" ({unit.strip('()[]')})" if unit.strip("-") else "" for unit in names]
        names = [name + unit for name, unit in zip_longest(rows[full[-2]], units, fillvalue="")]
    return [names[0].lstrip("#% "), *names[1:]], full[-1]


def _decimal_mark(cells: list[str]) -> str | None:
    """The mark that most numbers prove to be decimal. 1.234 proves nothing; 0.123 and 1.23 do."""
    votes = Counter(
        found[1]
        for cell in cells
        if (found := re.search(r"([.,])\d*(?:[eE][+-]?\d+)?$", cell))
        and is_number(cell)
        and not re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(\{found[1]}\d{{3}})+", cell)
    )
    return votes.most_common(1)[0][0] if votes else None


def _choose_decimal(
    rows: list[list[str]], numeric: list[int], separator: str, notes: list[str]
) -> str:
    columns = [[row[index] for row in rows[:200] if index < len(row)] for index in numeric]
    if decimal := _decimal_mark([cell for column in columns for cell in column]):
        return decimal
    for column in columns:
        marked = [cell for cell in column if is_number(cell) and re.search("[.,]", cell)]
        if not marked or (separator == "," and "." in marked[0]):
            continue
        if any(
            cell.lstrip("-").isdecimal() or len(re.findall("[.,]", cell)) > 1 for cell in column
        ):
            raise DataError(
                f"The mark in {marked[0]!r} could be decimal or separate thousands. "
                "Save the table without thousands separators."
            )
        notes.append(f"The mark in numbers such as {marked[0]} was taken to be decimal.")
        return "," if "," in marked[0] else "."
    return "."


def _read_rows(text: str, first: int, separator: str, decimal: str, width: int) -> pd.DataFrame:
    body = text.split("\n", first)[-1]
    if "#" in body or "%" in body:  # a label may start with either, but then its row is full
        body = re.sub(
            r"(?m)^[#%].*",
            lambda m: m[0] if len(split_line(m[0], separator)) == width else "",
            body,
        )
    try:
        # A first row of the right width keeps pandas from taking extra fields for an index.
        cells = pd.read_csv(
            io.BytesIO((separator.join(['""'] * width) + "\n" + body).encode()),
            sep=r"\s+" if separator == " " else separator,
            decimal=decimal,
            header=0,
            names=range(width),
            skipinitialspace=True,
            skip_blank_lines=False,
            keep_default_na=False,
            na_values=[""],
            low_memory=False,
        )
    except pd.errors.ParserError as error:
        found = re.search(r"line (\d+)", str(error))
        raise DataError(
            f"Line {int(found[1]) + first - 1} has more than the table's {width} columns. Mend it."
            if found
            else "A quotation mark is never closed, so the file may be cut short. Export it again."
        ) from error
    if not isinstance(cells.index, pd.RangeIndex):
        raise DataError(f"Line {first + 1} has more than the table's {width} columns. Mend it.")
    cells.index += first + 1
    return cells.dropna(how="all")


def _check_ending(text: str, separator: str, rows: list[list[str]], cells: pd.DataFrame) -> None:
    """Refuse a last line that stops short of its columns, or in the middle of its label."""
    last = text[text.rfind("\n") + 1 :]
    if not last.strip() or last.startswith(("#", "%")) or len(cells) < 2:
        return
    before, final = cells.iloc[-2:, -1]
    is_cut_label = isinstance(before, str) and isinstance(final, str) and before != final
    is_cut_label = (
        is_cut_label and before.startswith(final) and (cells.iloc[:-1, -1] != final).all()
    )
    narrowest = min((len(row) for row in rows if any(row)), default=0)
    if is_cut_label or len(split_line(last, separator)) < narrowest:
        raise DataError(
            f"It is cut short in the middle of line {cells.index[-1]}. "
            "Copy the file again, or delete that line."
        )
