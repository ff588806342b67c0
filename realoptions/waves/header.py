"""Finding the header of a time series in a text file, and which of its columns hold the time."""

import re
from dataclasses import dataclass
from itertools import islice

from realoptions.waves.names import ANY_HEIGHT, ANY_PERIOD, NAMES, bare
from realoptions.waves.records import Label
from realoptions.waves.stamps import looks_like_date
from realoptions.waves.table import Row, Table

_PARTS = ("year", "month", "day", "day of year", "hour", "minute", "second")
_HEADER_ROWS = 500


@dataclass(frozen=True)
class Header:
    """`units` holds any rows between the names and the first record. `clock` maps year, ..., second, or
    date and time, to their columns."""

    line: int
    titles: str
    names: tuple[str, ...]
    units: tuple[str, ...]
    first_line: int
    clock: dict[str, int]

    @property
    def labels(self) -> list[Label]:
        return [Label(name, unit) for name, unit in zip(self.names, self.units, strict=True)]


def find_header(table: Table, hs_column: str | None) -> Header | None:
    """The first row that names a time, and a wave height or the frequencies of a spectrum."""
    rows = list(islice(table.rows(), _HEADER_ROWS))
    for at, row in enumerate(rows):
        names = names_in(row, table)
        heights = {k for k, name in enumerate(names) if ANY_HEIGHT.search(name) or name == hs_column}
        periods = {k for k, name in enumerate(names) if ANY_PERIOD.search(name)}
        periods |= {k for k, name in enumerate(names) if NAMES["fp"].search(name)}
        is_spectrum = _is_spectrum(names)
        if len(names) < 2 or not (heights or periods or is_spectrum) or any(map(looks_like_date, names)):
            continue
        first = next((below for below in rows[at + 1 :] if _is_record(below)), Row(rows[-1].line + 1, ()))
        between = [_units(below, table) for below in rows[at + 1 : at + 4] if below.line < first.line]
        if any(ANY_HEIGHT.search(name) for cells in between for name in cells[1:]):
            continue  # that row is the header, and this one a title
        is_split = table.delimiter == " " and len(first.cells) == len(names) + 1 and not between
        if is_split and looks_like_date(first.cells[0]) and ":" in first.cells[1]:
            names = ("date", *names)  # one name stands over a date and its time of day
        # A time column need not have a known name, but then nothing else may be in doubt.
        is_sure = (
            is_spectrum or hs_column in names or bool(heights and periods and len(heights | periods) > 1)
        )
        if clock := _clock(names, first.cells[: len(names)], is_sure):
            units = (" ".join(cells[k] for cells in between if k < len(cells)) for k in range(len(names)))
            titles = "\n".join(" ".join(above.cells) for above in rows[:at])
            return Header(row.line, titles, names, tuple(units), first.line, clock)
    return None


def is_header(line: str, table: Table) -> bool:
    """Whether a line among the records names columns again, as where files have been joined."""
    cells = re.split(r"\s+" if table.delimiter == " " else re.escape(table.delimiter), line.strip("#% "))
    names = tuple(cell.strip('" ') for cell in cells)
    has_time = any(NAMES[part].fullmatch(_joined(name)) for name in names for part in ("time", "year"))
    return has_time and (_is_spectrum(names) or any(map(ANY_HEIGHT.search, names)))


def _is_spectrum(names: tuple[str, ...]) -> bool:
    return sum(bool(re.fullmatch(r"0?[.,]\d+", name)) for name in names) > 2


def _joined(name: str) -> str:
    return bare(name).replace("/", " ")


def _is_record(row: Row) -> bool:
    return not row.cells[0].startswith(("#", "%")) and any(
        re.fullmatch(r"[-+]?[\d.,]+", cell) or looks_like_date(cell) for cell in row.cells
    )


def names_in(row: Row, table: Table) -> tuple[str, ...]:
    names = [row.cells[0].lstrip("#% "), *row.cells[1:]]
    if table.delimiter == " ":  # a unit in brackets belongs to the name before it
        return tuple(re.findall(r"\S+(?: [(\[]\S*[)\]])?", " ".join(names)))
    return tuple(names)


def _units(row: Row, table: Table) -> tuple[str, ...]:
    if table.delimiter == " ":  # SWAN writes [ ] for no unit
        return tuple(re.findall(r"\[.*?\]|\S+", " ".join(row.cells).lstrip("#% ")))
    return names_in(row, table)


def _spelt_out(names: list[str], record: tuple[str, ...]) -> list[str]:
    """Y M D H are the parts of a time only in that order, and over whole numbers: H may also be a height."""
    for at, name in enumerate(names):
        following = [x.upper() for x in names[at + 1 : at + 4]]
        if following[:2] == ["M", "D"] and (name.upper() == "Y" or NAMES["year"].fullmatch(name)):
            has_hour = following[2:] == ["H"] and "".join(record[at + 3 : at + 4]).isdigit()
            parts = ["year", "month", "day", "hour"] if has_hour else ["year", "month", "day"]
            return [*names[:at], *parts, *names[at + len(parts) :]]
    return names


def _clock(names: tuple[str, ...], record: tuple[str, ...], any_name: bool) -> dict[str, int]:
    plain = _spelt_out([_joined(name) for name in names], record)
    clock: dict[str, int] = {}
    for column, name in enumerate(plain):
        # "MM" is the month the first time and the minute the second.
        for part in [part for part in _PARTS if part not in clock and NAMES[part].fullmatch(name)][:1]:
            clock[part] = column
    named = [column for column, name in enumerate(plain) if NAMES["time"].fullmatch(name)]
    dates = [k for k, cell in enumerate(record) if looks_like_date(cell) and (any_name or named)]
    if dates or not (clock.keys() >= {"year", "month", "day"} or clock.keys() >= {"year", "day of year"}):
        if not dates + named:
            return {}
        clock["date"] = ([column for column in dates if column in named] or dates or named)[0]
    for column, cell in enumerate(record):
        is_time = re.match(r"\d\d?:\d\d", cell) or (
            NAMES["clock"].fullmatch(plain[column]) and column not in dates
        )
        if is_time and clock.get("date") != column and clock.get("hour", column) == column:
            return {part: at for part, at in clock.items() if at != column} | {"time": column}
    return clock
