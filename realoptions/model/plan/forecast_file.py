"""A forecast's yearly values, from a table with years down a column or across a row."""

import re
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from realoptions.errors import InputError, suggest, warn
from realoptions.waves.table import BLANKS, Row, Table, read_table

MAX_ROWS = 2000
_YEAR = re.compile(
    r"(?:[A-Z]{2} ?)?((?:19|2[0-2])\d\d)(?:[.,]0+| ?[AEFPaefp]|-\d\d-\d\d(?: 00:00:00)?)?"  # FY2030, 2030E
)


class _YearValue(NamedTuple):
    """A year and its value, as they are written."""

    year: str
    value: str
    line: int


def read_forecast(path: Path, sheet: str | None, heading: str | None) -> dict[int, float]:
    """The values by rising year. A year whose cell is blank is left out, and so is interpolated."""
    table = read_table(path, sheet, as_shown=True)
    rows = list(islice(table.rows(), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise InputError(f"the table has over {MAX_ROWS:,} rows. Give one for each year.", table.place())
    points = _down_a_column(table, rows, heading) or _across_a_row(table, rows, heading)
    if not points:
        cause = "no years were found. Head a column of them `year`, or put them across a row: 2030, 2031."
        raise InputError(cause, table.place())
    values: dict[int, float] = {}
    lines: dict[int, int] = {}
    for point in points:
        year, place = _year(point.year), table.place(point.line)
        if year in lines:
            earlier = "" if lines[year] == point.line else f", after line {lines[year]}"
            raise InputError(f"the year {year} is given again{earlier}. Keep one value for each year.", place)
        is_blank = point.value.lower() in BLANKS
        if year is None:
            if is_blank and not _YEAR.match(point.year):  # a note below the table
                continue
            raise InputError(f"'{point.year}' is not a year.", place)
        lines[year] = point.line
        if is_blank:
            continue
        if (amount := table.amount(point.value, place)) is None:
            raise InputError(f"'{point.value}', the value for {year}, is not a number.", place)
        values[year] = amount
    if not values:
        raise InputError("no year has a value.", table.place(points[0].line))
    _warn_of_blank_ends(table, lines, values)
    return dict(sorted(values.items()))


def _warn_of_blank_ends(table: Table, lines: Mapping[int, int], values: Mapping[int, float]) -> None:
    """A first or last year that is listed without a value has nothing to be interpolated from."""
    for listed, given in ((min(lines), min(values)), (max(lines), max(values))):
        if listed != given:
            warn(f"{listed} has no value, so it takes that of {given}.", table.place(lines[listed]))


def _down_a_column(table: Table, rows: Sequence[Row], heading: str | None) -> list[_YearValue]:
    for start, header in enumerate(rows[:-1]):
        for years, title in enumerate(header.cells):
            if not (_heads_years(title) and any(_year(x.cell(years)) for x in rows[start + 1 : start + 3])):
                continue
            if sum(_year(cell) is not None for cell in header.cells) > 1:
                return []
            titles = {position: [x] for position, x in enumerate(header.cells) if x and position != years}
            values = _headed(titles, heading, "column", table, header.line)
            below = [x for x in rows[start + 1 :] if x.cells != header.cells]
            if not re.search(r"\d", below[0].cell(years)) and not below[0].cell(values)[:1].isdigit():
                del below[0]  # a row of units
            for row in below:
                table.check_width(row, len(header.cells))
            return [_YearValue(row.cell(years), row.cell(values), row.line) for row in below]
    return []


def _across_a_row(table: Table, rows: Sequence[Row], heading: str | None) -> list[_YearValue]:
    for start, header in enumerate(rows):
        years = [position for position, cell in enumerate(header.cells) if _year(cell)]
        if len(years) < (3 if _year(header.cells[0]) else 2):  # `2030,2000` is a year and its value
            continue
        # Words at either end, such as Unit and Total, head no year. Any other title must be one.
        dated = [position for position, cell in enumerate(header.cells) if re.match(r"\D{0,3}\d", cell)]
        span = range(dated[0], dated[-1] + 1)
        below = [x for x in rows[start + 1 :] if any(x.cells[span.start :])]
        titles = {position: row.cells[: span.start] for position, row in enumerate(below)}
        row = below[_headed(titles, heading, "row", table, header.line)]
        table.check_width(row, len(header.cells))
        return [_YearValue(header.cell(position), row.cell(position), row.line) for position in span]
    return []


def _heads_years(cell: str) -> bool:
    return bool(re.search(r"\b(years?|yr|fy|date)\b", cell.lower().replace("_", " ")))


def _year(cell: str) -> int | None:
    found = _YEAR.fullmatch(cell)
    return int(found[1]) if found else None


def _headed(
    titles: Mapping[int, Sequence[str]], wanted: str | None, kind: str, table: Table, line: int
) -> int:
    """The position of the one column or row that has the wanted title among its own."""
    found = [
        position
        for position, own in titles.items()
        if wanted is None or wanted.casefold() in map(str.casefold, own)
    ]
    if len(found) == 1:
        return found[0]
    names = [next(filter(None, own), "") for own in titles.values()]
    if not titles:
        cause = f"the years have no {kind} of values beside them."
    elif wanted is None:
        cause = f"several {kind}s hold values. Give the forecast's heading as `column`.{suggest('', names)}"
    elif found:
        cause = f"{len(found)} {kind}s are headed '{wanted}'. Rename all but one."
    else:
        cause = f"there is no {kind} '{wanted}'.{suggest(wanted, names)}"
    raise InputError(cause, table.place(line))
