"""Numbers as people paste them from a spreadsheet, in any country. Mistakes are ValueErrors."""

import re
from collections.abc import Sequence

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = r"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+"
_TIDY = str.maketrans({"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " "})
_MONTH_NUMBERS = [str(month) for month in range(1, 13)]


def number(text: str) -> float:
    """One small number, in which a comma or a point can only be the decimal mark."""
    plain = text.translate(_TIDY).strip().replace(",", ".")
    if not _NUMBER.fullmatch(plain):
        raise ValueError(f"{text.strip()[:30]!r} is not a number. Give one, without its unit.")
    return float(plain)


def large_numbers(cells: Sequence[str], mark: str = "") -> list[float]:
    """Numbers that may have thousands separators. `mark` is the decimal mark, if known."""
    cells = [
        re.sub(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))", "", c.translate(_TIDY).strip()) for c in cells
    ]
    mark = mark or _decimal_mark(cells)
    grouping = "," if mark == "." else "."
    for cell in cells:
        whole, _, fraction = cell.partition(mark)
        if grouping in fraction or (grouping in whole and not _is_grouped(whole, grouping)):
            raise ValueError(f"{cell[:30]!r} does not fit the decimal mark '{mark}'. Correct it.")
    return [number(cell.replace(grouping, "")) for cell in cells]


def monthly_cells(text: str) -> list[str]:
    """The numbers of a pasted row or column, without its heading and its months' names."""
    text = text.translate(_TIDY).strip().strip("[]")
    cells = [cell.strip().strip('"') for cell in re.split(r"[\t;\r\n]", text)]
    if len(cells) == 1:  # typed on one line
        cells = re.split(r",\s+|\s+", text)
    if len(cells) == 1 and text.count(",") == 11:
        cells = text.split(",")
    # A number may follow its month's name in one cell; any other cell of words is a label.
    cells = [re.sub(r"^[^\W\d]+\.?[:,\s]+(?=[-+]?\d[\d.,' ]*$)", "", cell) for cell in cells]
    cells = [cell for cell in cells if re.search(r"\d", cell) and not cell[0].isalpha()]
    cells = [cell.removesuffix("kWh").strip() for cell in cells]
    if len(cells) == 24 and cells[0::2] == _MONTH_NUMBERS:
        return cells[1::2]
    if len(cells) == 24 and cells[:12] == _MONTH_NUMBERS:
        return cells[12:]
    if len(cells) != 12:
        raise ValueError(
            f"There are {len(cells)} numbers. Paste one row or column of 12, January to December, "
            "with 0 for an empty month and without a total."
        )
    return cells


def _is_grouped(text: str, mark: str) -> bool:
    return bool(re.fullmatch(_GROUPED.format(mark=mark), text))


def _decimal_mark(cells: Sequence[str]) -> str:
    """From the first number that can be read in only one way. 1,234 can be read in two."""
    marked = [(cell, marks) for cell in cells if (marks := re.findall(r"[.,]", cell))]
    for cell, marks in marked:
        if not _is_grouped(cell, marks[-1]):
            return marks[-1]
        if len(marks) > 1:
            return "," if marks[-1] == "." else "."
    if marked:
        cell, (mark,) = marked[0]
        raise ValueError(
            f"{cell} may have a decimal mark, or mean {cell.replace(mark, '')}. "
            "Choose the decimal mark above."
        )
    return "."
