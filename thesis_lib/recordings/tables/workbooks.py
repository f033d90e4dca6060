"""An Excel workbook as the text of its longest sheet."""

import csv
import io
import warnings
import zipfile
from datetime import datetime, time
from pathlib import Path
from typing import Any

from thesis_lib.errors import DataError
from thesis_lib.recordings.records import check_bytes, unreadable
from thesis_lib.recordings.tables.text import MAX_COLUMNS


def sheet_as_text(path: Path) -> tuple[bytes, list[str]]:
    """Tab-separated text, and a note on the sheet. A formula gives the value last saved with it."""
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
        check_bytes(size, is_table=True, unpacked=True)
        with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            texts = {sheet.title: _text(sheet) for sheet in book.worksheets}
    except (DataError, MemoryError):
        raise
    except Exception as error:
        raise DataError(f"{unreadable('a workbook', error)} Or save the sheet as CSV.") from error
    title = max(texts, key=lambda name: len(texts[name]))
    notes = [f"Of its {len(texts)} sheets, the largest was read: {title!r}."] * (len(texts) > 1)
    return texts[title].encode(), notes


def _text(sheet: Any) -> str:
    sheet.reset_dimensions()  # some programs state a wrong size
    writer = csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n")
    for row in sheet.iter_rows(values_only=True):
        if len(row) > MAX_COLUMNS:
            raise DataError(
                f"A row of the sheet {sheet.title!r} has {len(row)} columns, and the limit is "
                f"{MAX_COLUMNS}. Delete the spare ones, or save the sheet as CSV."
            )
        writer.writerow(map(_cell, row))
        check_bytes(text.tell(), is_table=True, unpacked=True)
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, datetime | time):
        return value.isoformat(timespec="milliseconds").replace("T", " ")
    return " ".join(value.split()) if isinstance(value, str) else value
