"""The sheets of a workbook, as rows of text."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any

from trtlab.daq.logs.table import Row
from trtlab.errors import InputError

LIMIT_UNPACKED_MB = 400
LIMIT_CELLS = 30_000_000
_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = (
    "cannot be opened as a spreadsheet. It may be damaged, locked by a password, or an archive. "
    "Open it, and save the log again as xlsx or CSV"
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _XLS))


def read_sheets(data: bytes) -> dict[str, Iterator[Row]]:
    """The rows of each sheet, by its name. A sheet is read when its first row is asked for."""
    if data.startswith(_ZIP):
        _check_size(data)
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    def rows(name: str) -> Iterator[Row]:
        try:
            cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        except CalamineError:
            raise InputError(_DAMAGED) from None
        for line, row in enumerate(cells, start=1):
            yield line, [_text(value) for value in row]

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except CalamineError:
        raise InputError(_DAMAGED) from None
    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    return {name: rows(name) for name in names}


def _check_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size_mb = sum(member.file_size for member in archive.infolist()) / 1e6
            if size_mb > LIMIT_UNPACKED_MB:
                raise InputError(
                    f"unpacks to {size_mb:.0f} MB and the limit is {LIMIT_UNPACKED_MB} MB. "
                    "Save only the sheet that you need, as CSV"
                )
            for name in archive.namelist():
                if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                    with archive.open(name) as sheet:
                        _check_extent(sheet.read(4000))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError(_DAMAGED) from None


def _check_extent(start: bytes) -> None:
    """A sheet is read as a full rectangle, so one stray far cell would exhaust the memory."""
    if corner := re.search(rb'dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"', start):
        width = sum((letter - 64) * 26**place for place, letter in enumerate(corner[1][::-1]))
        if width * int(corner[2]) > LIMIT_CELLS:
            raise InputError(
                f"a sheet reaches to cell {(corner[1] + corner[2]).decode()} and the limit is "
                f"{LIMIT_CELLS:,} cells. Copy the log alone to a new workbook"
            )


def _text(value: Any) -> str:
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # not like 1.234
    if isinstance(value, date) and value.year <= 1900:  # a duration, formatted as a time of day
        value = datetime.fromisoformat(value.isoformat()) - datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"0d {minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(value).replace("\n", " ")
