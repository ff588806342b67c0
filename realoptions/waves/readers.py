"""Reading a site or a device from a file, whose format is recognised from its content."""

import os
import re
from dataclasses import replace
from itertools import islice

from realoptions.errors import InputError, suggest, warn
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.columns import find_header
from realoptions.waves.devices import PowerMatrix
from realoptions.waves.grid import MOST_ROWS, Grid, read_grid
from realoptions.waves.labels import AXES, DATE_ORDERS, KILOWATTS, METRES, PERIODS, Reading, one_of, units_in
from realoptions.waves.seasons import warn_of_seasons
from realoptions.waves.series import read_series, without_band_labels
from realoptions.waves.sites import TE_PER_TP, TE_PER_TZ, ScatterTable, Site
from realoptions.waves.table import Table, read_table

_WHOLE_YEARS = {"hours": HOURS_PER_YEAR, "percent": 100, "fractions": 1}


def read_site(
    path: str | os.PathLike[str],
    *,
    period: str | None = None,
    height_unit: str | None = None,
    sheet: str | None = None,
    rows: str | None = None,
    date_order: str | None = None,
    hs_column: str | None = None,
    period_column: str | None = None,
    te_per_tz: float = TE_PER_TZ,
    te_per_tp: float = TE_PER_TP,
) -> Site:
    """A scatter table or a time series, in metres and seconds of Te; `assumptions` says how it was read.

    Options are needed only where the file does not say: `period` is te, tp or tz; `height_unit` m, cm or ft;
    `rows` hs or period; `date_order` dmy, mdy or ymd.
    """
    table = without_band_labels(read_table(path, sheet))
    reading = _reading("site", table, period, height_unit, rows, te_per_tz, te_per_tp)
    date_order = one_of("date_order", date_order, DATE_ORDERS)
    if header := find_header(table, hs_column):
        series = read_series(table, header, reading, date_order, hs_column, period_column)
        warn_of_seasons(series)
        return series
    grid = read_grid(table, reading)
    if grid is None:
        raise InputError(
            "no wave data found. A scatter table needs its bins along the top and down the side. A time "
            "series needs a header such as 'time, Hs, Te'; for other names, give "
            f"{reading.option('hs_column')} and {reading.option('period_column')}.",
            table.place(),
        )
    hours = grid.values * _hours_per_unit(float(grid.values.sum()), reading)
    return ScatterTable(grid.hs_m, grid.te_s, hours, table.source, tuple(reading.assumptions))


def read_device(
    path: str | os.PathLike[str],
    *,
    name: str | None = None,
    period: str | None = None,
    height_unit: str | None = None,
    power_unit: str | None = None,
    sheet: str | None = None,
    rows: str | None = None,
    interpolation: str = "nearest",
    outside: str = "edge",
    te_per_tz: float = TE_PER_TZ,
    te_per_tp: float = TE_PER_TP,
) -> PowerMatrix:
    """A power matrix in kW, from a plain table or, by `name`, from SAM's library of converters.

    `power_unit` is W, kW or MW. For the other options, see `PowerMatrix` and `read_site`.
    """
    table = read_table(path, sheet)
    reading = _reading("device", table, period, height_unit, rows, te_per_tz, te_per_tp)
    grid = read_grid(_from_library(table, name, reading), reading)
    if grid is None:
        raise InputError(
            "no power matrix found. It needs two or more bins along the top and down the side, with a corner "
            "cell such as 'Hs (m) / Te (s)'.",
            table.place(),
        )
    kw = grid.values * _kw_per_unit(grid, one_of("power_unit", power_unit, KILOWATTS), reading)
    within = "bilinear" if interpolation == "bilinear" else "that of the nearest cell"
    beyond = "zero" if outside == "zero" else "that of the edge"
    reading.assumptions.append(f"Power is {within}, and {beyond} beyond the matrix.")
    return PowerMatrix(
        grid.hs_m, grid.te_s, kw, interpolation, outside, table.source, tuple(reading.assumptions)
    )


def _reading(
    role: str, table: Table, period: str | None, height_unit: str | None, rows: str | None, *ratios: float
) -> Reading:
    te_per_tz, te_per_tp = ratios
    period, height_unit = one_of("period", period, PERIODS), one_of("height_unit", height_unit, METRES)
    return Reading(role, table.place(), period, height_unit, one_of("rows", rows, AXES), te_per_tz, te_per_tp)


def _hours_per_unit(total: float, reading: Reading) -> float:
    for unit, whole in _WHOLE_YEARS.items():
        if abs(total / whole - 1) <= 0.01 + 1e-12:
            reading.assumptions.append(f"Cells are {unit}, sum to {total:.6g} and are used as they stand.")
            return HOURS_PER_YEAR / whole
    warn(
        f"the cells sum to {total:.6g}, which is not a whole year (8760 hours, 100% or 1). They are scaled "
        "to one, so the annual energy assumes that any time left out had the same seas.",
        reading.place,
    )
    reading.assumptions.append(f"Cells sum to {total:.6g} and are scaled to a year.")
    return HOURS_PER_YEAR / total


def _kw_per_unit(grid: Grid, given: str | None, reading: Reading) -> float:
    peak = float(grid.values.max())
    # "750 kW" or "9 W" in a title is a rating or a longitude, and need not be the unit of the cells.
    texts = (re.sub(r"(?i)\d[\s°]*[km]?w\b", "", text) for text in grid.texts)
    stated = next((found for text in texts if (found := units_in(text, KILOWATTS))), [])
    fix = f"Give W, kW or MW with {reading.option('power_unit')}."
    if given:
        if stated and given not in stated:
            warn(f"the file gives power in {stated[0]}; it is read in {given}, as asked.", reading.place)
    elif len(stated) > 1:
        raise InputError(f"the file names both {stated[0]} and {stated[1]}. {fix}", reading.place)
    elif stated and not units_in(grid.texts[0], stated) and not 1 <= peak * KILOWATTS[stated[0]] <= 20_000:
        raise InputError(
            f"a note names {stated[0]}, but a peak of {peak:g} is unusual in it. {fix}", reading.place
        )
    elif not stated:
        doubt = f"power has no unit, and a peak of {peak:g} is unusual for kW. {fix}"
        if not 1 <= peak <= 20_000:
            raise InputError(doubt, reading.place)
        if peak < 20:
            warn(f"{doubt} It is read as kW.", reading.place)
        reading.assumptions.append("Power has no unit and is taken as kW.")
        return 1.0
    unit = given or stated[0]
    if unit != "kW":
        reading.assumptions.append(f"Power is in {unit}.")
    return KILOWATTS[unit]


def _from_library(table: Table, name: str | None, reading: Reading) -> Table:
    """One converter of SAM's library, where a matrix is one cell, "[0;0.5;...][0.25;0;...]", as a table."""
    matrices = {
        row.cells[0]: cell
        for row in islice(table.rows(), MOST_ROWS)
        for cell in row.cells
        if re.fullmatch(r"(\[[^\[\]]*;[^\[\]]*\] ?){3,}", cell)
    }
    if not matrices:
        if name is not None:
            raise InputError(f"this is not a library of converters, so it has no '{name}'.", table.place())
        return table
    if name is None and len(matrices) > 1:
        raise InputError(
            f"the library holds {', '.join(matrices)}. Name one with {reading.option('name')}.", table.place()
        )
    chosen = next((key for key in matrices if name is None or key.casefold() == name.casefold()), None)
    if chosen is None:
        raise InputError(f"the library has no '{name}'.{suggest(name or '', matrices)}", table.place())
    reading.assumptions.append(f"The device is {chosen}, from a SAM library.")
    text = "\n".join(re.findall(r"\[(.*?)\]", matrices[chosen]))
    text = "Hs (m) / Te (s), kW" + text[text.index(";") :]
    return replace(table, source=f"{table.source}, matrix of {chosen}", text=text, delimiter=";", decimal=".")
