"""Numbers with either decimal mark, thousands separators, and perhaps a unit in each cell."""

import re
from collections.abc import Iterable

import numpy as np

from trtlab.arrays import FloatArray
from trtlab.daq.logs.columns import Column, unsettled
from trtlab.daq.logs.units import Unit, find_unit
from trtlab.errors import InputError

_SPACERS = " '\u2019\u00a0\u202f\u2009"
_NUMBER = re.compile(
    rf"""\s*(?:'|=")?(?:\+|(?P<minus>[-\u2212\u2013]))?(?P<digits>
        \d{{1,3}}(?P<group>[.,{_SPACERS}])\d{{3}}(?:(?P=group)\d{{3}})*(?:(?!(?P=group))[.,]\d*)?
        | \d+(?:[.,]\d*)? | [.,]\d+
    )(?P<exponent>[eE][-+]?\d+)?"?\s*(?P<unit>[^\d\s.,:/-].{{0,9}}?)?\s*""",
    re.VERBOSE,
)
_OTHER_MARK = {".": ",", ",": "."}


def match_number(cell: str) -> re.Match[str] | None:
    found = _NUMBER.fullmatch(cell) if len(cell) < 60 else None
    if found and found["unit"] and not find_unit(found["unit"].replace("m0", "m3")):
        return None
    return found


def _numbers_in(column: Column) -> list[re.Match[str]]:
    return [found for shape in column.shapes[0] if (found := match_number(shape))]


def unit_in_cells(column: Column) -> Unit | None:
    spellings = {found["unit"] for found in _numbers_in(column) if found["unit"]}
    units = {find_unit(spelling.replace("m0", "m3")) for spelling in spellings}
    if len(units) > 1:
        raise InputError(
            f"{column} mixes the units {' and '.join(sorted(spellings))}. Convert it to one"
        )
    return next(iter(units), None)


def _marks(column: Column) -> tuple[set[str], set[str]]:
    """The marks that the column proves to be decimal, and those in the likes of 1.234."""
    proven, doubtful = set(), set()
    for found in _numbers_in(column):
        marks = re.findall("[.,]", found["digits"])
        if len(marks) > 1 and len(set(marks)) == 1:
            proven.add(_OTHER_MARK[marks[0]])
        elif len(marks) == 1 and found["group"] == marks[0] and not found["exponent"]:
            doubtful.add(marks[0])
        elif marks:
            proven.add(marks[-1])
    for mark in doubtful - proven:
        if re.search(rf"0[{mark}](?<!\d0.)\d", column.text):
            proven.add(mark)
    return proven, doubtful


def decimal_marks(columns: Iterable[Column], temperatures: Iterable[Column]) -> set[str]:
    """The decimal marks that a file is seen to use. No temperature runs into thousands."""
    marks = set().union(*(_marks(column)[0] for column in columns))
    return marks or set().union(*(_marks(column)[1] for column in temperatures))


def read_numbers(column: Column, file_marks: set[str], given: str | None) -> FloatArray:
    """NaN where a cell is no number. The file's marks decide what the column leaves open."""
    proven, doubtful = _marks(column)
    marks = {given} if given else proven or file_marks
    if doubtful and len(marks) != 1:
        example = re.search(r"\d{1,3}[.,]\d{3}(?!\d)", column.text)
        raise unsettled(
            f"{column}: in {example and example[0]} the mark may be a decimal mark or may separate "
            "thousands",
            'decimal = "."',
            'decimal = ","',
        )
    return parse_numbers(column, next(iter(marks)) if len(marks) == 1 else ".")


def parse_numbers(column: Column, decimal: str) -> FloatArray:
    """Read 1.234 and 1,234 by `decimal`, and every other number by what it shows itself."""
    values = np.full(column.size, np.nan)
    for group in column.groups():
        found = match_number(group.shape)
        if not found or re.search(r"[^\D0]", group.shape):  # digits of another script
            continue
        digits, thousands = found["digits"], _thousands_mark(found, decimal)
        places = [place for place in range(*found.span("digits")) if group.shape[place] == "0"]
        # Up to 15 digits are exact in a float, so one division rounds as float() would.
        if len(places) <= 15 and not found["exponent"]:
            fraction = digits.replace(thousands, "").replace(",", ".").partition(".")[2]
            numbers = group.whole_number(places) / 10 ** len(fraction)
        else:
            text = group.text(
                found.start("digits"), max(found.end("digits"), found.end("exponent"))
            )
            text = text.replace(thousands, "").replace("?", "").replace(",", ".")
            numbers = np.fromstring(text, sep="\n")
        values[group.rows] = -numbers if found["minus"] else numbers
    values[np.abs(values) > 1e30] = np.nan  # Many instruments send 9.9e37 for an overload.
    return values


def _thousands_mark(shape: re.Match[str], decimal: str) -> str:
    mark, alone = shape["group"] or "", len(re.findall("[.,]", shape["digits"])) == 1
    return "" if alone and (mark == decimal or (shape["exponent"] and mark in ".,")) else mark
