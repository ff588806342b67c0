"""A forecast's yearly values, from a table with a column of years."""

import re
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from realoptions.errors import InputError, Place, suggest
from realoptions.waves.table import BLANKS, Row, read_table

MAX_ROWS = 2000
_YEAR = re.compile(r"(?:[A-Z]{2} ?)?((?:19|2[0-2])\d\d)(?:[.,]0+|-\d\d-\d\d(?: 00:00:00)?)?")
CURRENCY = re.compile(r"[€$£]|\b(?:EUR|USD|GBP)\b")


def read_forecast(path: Path, sheet: str | None, column: str | None) -> dict[int, float]:
    """The values by rising year. A year whose cell is blank is left out, and so is interpolated."""
    table = read_table(path, sheet, as_shown=True)
    rows = list(islice(table.rows(), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise InputError(f"the table has over {MAX_ROWS:,} rows. Give one for each year.", table.place())
    headed = [(i, j) for i, row in enumerate(rows) for j, x in enumerate(row.cells) if _heads_years(x)]
    start, years = next(((i, j) for i, j in headed if i + 1 < len(rows) and _year(rows[i + 1], j)), (-1, -1))
    if start < 0:
        raise InputError("no column is headed `year` and has years such as 2030 below.", table.place())
    values = _column(rows[start].cells, years, column, str(path), rows[start].line)
    points: dict[int, float] = {}
    lines: dict[int, int] = {}
    for row in rows[start + 1 :]:
        cell, year = _cell(row, values), _year(row, years)
        if year is not None and lines.setdefault(year, row.line) != row.line:
            cause = f"the year {year} is given again, after line {lines[year]}. Keep one row for each year."
            raise InputError(cause, table.place(row.line))
        if cell.lower() in BLANKS:
            continue
        if year is None:
            raise InputError(f"'{_cell(row, years)}' is not a year.", table.place(row.line))
        number = table.number(CURRENCY.sub("", cell).strip(" %"), row.line)
        if number is None:
            raise InputError(f"'{cell}', the value for {year}, is not a number.", table.place(row.line))
        points[year] = number / 100 if cell.endswith("%") else number
    if not points:
        raise InputError(f"the column '{rows[start].cells[values]}' holds no number.", table.place())
    return dict(sorted(points.items()))


def _heads_years(cell: str) -> bool:
    return bool(re.search(r"\b(years?|yr|fy|date)\b", cell.lower().replace("_", " ")))


def _cell(row: Row, position: int) -> str:
    return row.cells[position] if position < len(row.cells) else ""


def _year(row: Row, position: int) -> int | None:
    found = _YEAR.fullmatch(_cell(row, position))
    return int(found[1]) if found else None


def _column(headings: Sequence[str], years: int, wanted: str | None, source: str, line: int) -> int:
    others = {position: x for position, x in enumerate(headings) if x and position != years}
    found = [
        position for position, x in others.items() if wanted is None or x.casefold() == wanted.casefold()
    ]
    if len(found) == 1:
        return found[0]
    if wanted is None:
        cause = f"name the `column` that holds the forecast.{suggest('', others.values())}"
    elif found:
        cause = f"{len(found)} columns are headed '{wanted}'. Rename all but one."
    else:
        cause = f"there is no column '{wanted}'.{suggest(wanted, others.values())}"
    raise InputError(cause, Place(source, line))
