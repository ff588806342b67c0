"""A buoy or hindcast record in a text file or a workbook, which may be several files joined end to end."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from realoptions.arrays import Bools, Floats
from realoptions.errors import InputError
from realoptions.waves import stamps
from realoptions.waves.columns import Columns
from realoptions.waves.flags import marked_bad
from realoptions.waves.header import Header, find_header, is_header
from realoptions.waves.labels import FileReading
from realoptions.waves.layout import classify, with_waves
from realoptions.waves.names import SUMMARY
from realoptions.waves.places import one_place
from realoptions.waves.series import Stretch, sea_states_in, stretch_of
from realoptions.waves.spectra import from_spectra
from realoptions.waves.table import Table


def read_stretches(table: Table, header: Header, reading: FileReading) -> list[Stretch]:
    """The records under this header, and under each different one that follows it."""
    layout = classify(header.labels, header.titles, reading, list(header.clock.values()))
    bands = {at: hz for at, name in enumerate(header.names) if (hz := table.number(name, header.line))}
    if len(bands) <= 2 or reading.hs_column is not None:
        bands, layout = {}, with_waves(layout, reading, table.place(header.line))
    wanted = [*bands, *layout.heights, *layout.periods]
    as_text = [at for part, at in header.clock.items() if part in ("date", "time")]
    columns = Columns(
        table,
        header,
        [*wanted, *header.clock.values(), *layout.holding("latitude", "longitude")],
        [*as_text, *layout.holding("station", "flag")],
    )
    seconds = _seconds(columns, reading.date_order or ("mdy" if layout.is_meds else None), reading)
    if (undated := np.isnan(seconds)).any():
        lines = table.text.split("\n")
        if parts := _parts(table, header, lines, undated):
            return [stretch for part in parts for stretch in _read_part(part, reading)]
        _check_undated(columns, lines, undated, np.isfinite(columns.numbers(wanted[0])), reading)
    chosen, spot = one_place(columns, layout, seconds, columns.aligned(~undated), reading)
    if bands:
        density = np.column_stack([np.where(chosen, columns.numbers(at, chosen), np.nan) for at in bands])
        flagged = marked_bad(columns, layout, [None], chosen, reading, say=True)
        states = (*from_spectra(np.array(list(bands.values())), density, reading), flagged)
    else:
        states = sea_states_in(columns, layout, chosen, reading)
    return [stretch_of(columns, seconds, chosen, states, spot, reading)]


def _read_part(table: Table, reading: FileReading) -> list[Stretch]:
    if (header := find_header(table, reading.hs_column)) is None:
        raise InputError("the columns change here, and the new ones hold no wave record.", table.place(1))
    return read_stretches(table, header, reading)


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text.lower())


def _parts(table: Table, header: Header, lines: list[str], undated: Bools) -> list[Table]:
    """The table cut at each header that differs from the one before, units included; [] if none does."""
    height = header.first_line - header.line
    cuts, last = [0], _words(" ".join(lines[header.line - 1 : header.first_line - 1]))
    for at in (np.flatnonzero(undated) + header.first_line - 1).tolist():
        if at < len(lines) and lines[at] and is_header(lines[at], table):
            if (found := _words(" ".join(lines[at : at + height]))) != last:
                cuts.append(at)
            last = found
    if len(cuts) == 1:
        return []
    return [
        replace(table, text="\n".join(lines[start:end]), lines_above=table.lines_above + start)
        for start, end in pairwise([*cuts, len(lines)])
    ]


def _seconds(columns: Columns, date_order: str | None, reading: FileReading) -> Floats:
    """The time of each line; NaN for one that is no record, such as a note, a total or a repeated header."""
    clock = columns.header.clock
    seconds = _dates(columns, date_order, reading)
    if len(clock) == 1 or (seconds % 86400 > 0).any():  # other columns only repeat the time of day
        return seconds
    if "time" in clock:
        seconds += stamps.from_clocks(columns.texts(clock["time"]))
    for part, length, most in (("hour", 3600, 24), ("minute", 60, 59), ("second", 1, 60)):
        if part in clock:
            count = columns.numbers(clock[part])
            seconds += np.where((count >= 0) & (count <= most), count, np.nan) * length
    return seconds


def _dates(columns: Columns, date_order: str | None, reading: FileReading) -> Floats:
    header, clock = columns.header, columns.header.clock
    if columns.iso_seconds is not None:
        return columns.iso_seconds
    if (date := clock.get("date")) is not None:
        cells = columns.texts(date)
        counted = stamps.counted_from(f"{header.names[date]} {header.units[date]}")
        if counted and cells and not stamps.looks_like_date(cells[0]):
            return counted[0] + counted[1] * columns.numbers(date)
        return stamps.from_text(cells, date_order, reading)
    year = columns.numbers(clock["year"])
    if "month" in clock and "day" in clock:
        return stamps.from_parts(year, columns.numbers(clock["month"]), columns.numbers(clock["day"]))
    day, first = columns.numbers(clock["day of year"]), np.ones(len(year))
    later: Floats = np.where((day >= 1) & (day < 367), day - 1, np.nan) * 86400
    return stamps.from_parts(year, first, first) + later


def _check_undated(
    columns: Columns, lines: list[str], undated: Bools, has_number: Bools, reading: FileReading
) -> None:
    header = columns.header
    above = [_words(line) for line in lines[: header.first_line - 1]]  # which joined files repeat
    names = _words(" ".join(header.names))
    date = header.clock.get("date")
    for at in np.flatnonzero(undated).tolist():
        line = lines[header.first_line - 1 + at]
        cells, place = _words(line), columns.place(at)
        if not cells or cells == names or cells in above or SUMMARY.fullmatch(cells[0]):
            continue
        if cells[0][:2] == names[0][:2] and len(cells) > 2 and cells[0].isalpha() and cells[0] != "yr":
            raise InputError("the columns change here, and the new ones hold no wave record.", place)
        if not has_number[at]:
            continue
        if date is not None and columns.iso_seconds is None:
            written = columns.texts(date)[at]
            if stamps.has_other_order(written):
                others = "the order given" if reading.date_order else "the other dates"
                raise InputError(
                    f"'{written}' cannot be read like {others}: the file mixes day/month with month/day. A "
                    "spreadsheet may have swapped some. Write them all one way, such as 2007-01-31 18:00.",
                    place,
                )
        raise InputError(f"the time in '{line[:40]}' cannot be read. Write it like 2007-01-31 18:00.", place)
