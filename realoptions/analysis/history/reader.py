"""A price history, from a table with a column of dates and a column of prices."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from realoptions.analysis.history.dates import is_date, read_dates
from realoptions.arrays import Floats, Ints
from realoptions.errors import InputError, Place, suggest, warn
from realoptions.waves.table import BLANKS, CURRENCY, Row, Table, read_table

MAX_ROWS = 500_000
_DATE_HEADING = re.compile(
    r"(?i)\b(dates?|datum|datetime|time|timestamp|day|month|quarter|period|years?|yr)\b"
)
_FOOTER = re.compile(r"(?i)(total|sum|average|mean|min|max|source|note)")


@dataclass(frozen=True, eq=False)
class History:
    """In order of date."""

    source: str
    column: str
    years: Floats  # with their fractions
    months: Floats  # calendar months since the year 0
    prices: Floats
    lines: Ints


def read_history(
    file: str | os.PathLike[str], sheet: str | None, column: str | None, date_order: str | None
) -> History:
    table = read_table(file, sheet, as_shown=True)
    rows = [row for row in islice(table.rows(), MAX_ROWS + 1) if not row.cells[0].startswith("#")]
    if len(rows) > MAX_ROWS:
        raise InputError(f"the table has over {MAX_ROWS:,} rows. Average it to days first.", table.place())
    start, dates = _find_dates(rows, table.place())
    header = rows[start - 1] if start and len(rows[start - 1].cells) > 1 else Row(rows[start].line, ())
    rows = [row for row in rows[start:] if row.cells != header.cells]
    dating = [dates, *_rest_of_date(header.cells, dates)]
    values = _price_column(header, rows, dating, column, table)
    name = _cell(header, values) or f"column {values + 1}"

    while rows and _is_footer(rows[-1], dates, values):
        rows.pop()
    blank = [row for row in rows if _cell(row, values).lower() in BLANKS]
    rows = [row for row in rows if _cell(row, values).lower() not in BLANKS]
    if not rows:
        raise InputError(f"'{name}' holds no price.", table.place())
    if blank:
        count = f"{len(blank):,} rows have" if blank[1:] else "a row has"
        warn(f"{count} no price. The fit spans the gap.", table.place(blank[0].line))

    cells = [_date_text(row, dating) for row in rows]
    years, months = read_dates(cells, date_order, table.place())
    if len(unread := np.flatnonzero(np.isnan(years))):
        cause = (
            f"'{cells[unread[0]]}' is not a date like the others. Write dates as 2024-03-31, 2024-03 or 2024."
        )
        raise InputError(cause, table.place(rows[unread[0]].line))
    prices = np.array([_price(row, values, table) for row in rows])
    order = np.argsort(years, kind="stable")
    if len(again := np.flatnonzero(np.diff(years[order]) == 0)):
        first, second = order[again[0] : again[0] + 2]
        cause = (
            f"{cells[second]} is given again, after line {rows[first].line}. Keep one price for each date."
        )
        raise InputError(cause, table.place(rows[second].line))
    lines = np.array([row.line for row in rows], np.intp)
    return History(table.source, name, years[order], months[order], prices[order], lines[order])


def _cell(row: Row, position: int) -> str:
    return row.cells[position] if position < len(row.cells) else ""


def _find_dates(rows: Sequence[Row], place: Place) -> tuple[int, int]:
    """The first row of prices, and the column of its date. Headings count first: 2010 may be a price."""
    for start, row in enumerate(rows[:100]):
        headings = rows[start - 1].cells if start else ()
        headed = [i for i, x in enumerate(headings) if _DATE_HEADING.search(x.replace("_", " "))]
        for position in [*headed, *range(len(row.cells))]:
            cells = [_cell(x, position) for x in rows[start : start + 3]]
            day_numbers = position in headed and all(
                re.fullmatch(r"\d{5}([.,]\d*)?|\d{9,10}", x) for x in cells
            )
            if len(row.cells) > 1 and (
                day_numbers or (is_date(cells[0]) and any(map(is_date, cells[1:] or cells)))
            ):
                return start, position
    raise InputError("no column of dates has prices beside it. Give a row to each date and price.", place)


def _rest_of_date(headings: Sequence[str], dates: int) -> list[int]:
    """The columns of the month and the day, beside one of years."""
    names = [x.lower() for x in headings]
    if dates >= len(names) or names[dates] not in ("year", "yr"):
        return []
    parts = ["month", "day"] if "month" in names else ["quarter"]
    return [names.index(part) for part in parts if part in names]


def _date_text(row: Row, dating: Sequence[int]) -> str:
    return "-".join(_cell(row, position) for position in dating)


def _is_footer(row: Row, dates: int, values: int) -> bool:
    if is_date(_cell(row, dates)):
        return False
    return not re.search(r"\d", _cell(row, values)) or any(map(_FOOTER.match, row.cells))


def _price_column(
    header: Row, rows: Sequence[Row], dating: Sequence[int], wanted: str | None, table: Table
) -> int:
    sample = [*rows[:50], *rows[len(rows) // 2 :][:50]]
    others = [i for i in range(max(len(row.cells) for row in [header, *sample])) if i not in dating]
    names = {i: _cell(header, i) or f"column {i + 1}" for i in others}
    if wanted is None:
        numeric = re.compile(r"[-+−]?[\d.,][\d.,'’ ]*(e[-+]?\d+)?%?", re.IGNORECASE)
        found = [i for i in others if any(numeric.fullmatch(_bare(_cell(row, i))) for row in sample)]
        found = [i for i in found if _cell(header, i)] or found  # pandas saves its index with no heading
        offered = suggest("", [names[index] for index in found])
        cause = f"name the column of prices with --column.{offered}" if found else "no column holds prices."
    else:
        found = [i for i in others if names[i].casefold() == wanted.strip().casefold()]
        missing = f"there is no column '{wanted}'.{suggest(wanted, names.values())}"
        cause = f"{len(found)} columns are headed '{wanted}'. Rename all but one." if found else missing
    if len(found) != 1:
        raise InputError(cause, table.place(header.line))
    return found[0]


def _bare(cell: str) -> str:
    return CURRENCY.sub("", cell).strip()


def _price(row: Row, position: int, table: Table) -> float:
    number = table.number(_bare(cell := _cell(row, position)).rstrip(" %"), row.line)
    if number is None:
        raise InputError(f"'{cell}' is not a price.", table.place(row.line))
    return number / 100 if cell.endswith("%") else number
