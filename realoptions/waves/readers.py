"""Reading a site or a device from a file, whose format is recognised from its content."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from realoptions.errors import InputError, Place, suggest, warn
from realoptions.waves.devices import PowerMatrix
from realoptions.waves.grid import MOST_ROWS, ScatterGrid, read_grid
from realoptions.waves.header import find_header
from realoptions.waves.labels import (
    AXES,
    DATE_ORDERS,
    KILOWATTS,
    METRES,
    FileReading,
    hours_per_unit,
    one_of,
    units_in,
)
from realoptions.waves.names import PERIODS
from realoptions.waves.netcdf import read_netcdf
from realoptions.waves.possible import warn_of_impossible_cells
from realoptions.waves.series import Stretch, joined
from realoptions.waves.sites import TE_PER_TP, TE_PER_TZ, ScatterTable, Site
from realoptions.waves.sources import SiteSource, contents, frame_table, is_frame, is_netcdf, matching
from realoptions.waves.spectra import without_band_labels
from realoptions.waves.state_list import find_list, read_list, weight_columns
from realoptions.waves.table import Table, read_table, table_of
from realoptions.waves.text_records import read_stretches


def read_site(
    path: SiteSource,
    *,
    period: str | None = None,
    height_unit: str | None = None,
    sheet: str | None = None,
    rows: str | None = None,
    date_order: str | None = None,
    hs_column: str | None = None,
    period_column: str | None = None,
    station: str | None = None,
    latitude: float | None = None,
    longitude: float | None = None,
    flags: str | None = None,
    flag_column: str | None = None,
    heights_only: bool = False,
    te_per_tz: float = TE_PER_TZ,
    te_per_tp: float = TE_PER_TP,
) -> Site:
    """Read the sea at a site: a wave record, a scatter table or a weighted list of sea states.

    The format is recognised from the content. Options are needed only where the file does not say, and an
    error then names the one to give.

    Parameters
    ----------
    path : path, list of paths or pandas.DataFrame
        A CSV, text, xlsx or netCDF file, which may be zipped. A list, or a pattern such as ``era5_*.nc``,
        joins several records of one place.
    period : {'te', 'tp', 'tz'}, optional
        Which period the file holds.
    height_unit : {'m', 'cm', 'ft'}, optional
        The unit of its heights.
    sheet : str, optional
        The sheet of a workbook.
    rows : {'hs', 'period'}, optional
        What runs down the side of a scatter table.
    date_order : {'dmy', 'mdy', 'ymd'}, optional
        For dates such as 01/02/2020.
    hs_column, period_column : str, optional
        The columns, or netCDF variables, of heights and periods.
    station : str, optional
        The station to take from a file that holds several.
    latitude, longitude : float, optional
        Degrees north and east. The nearest place with waves is taken.
    flags : str, optional
        The scale of the quality flags (meds, qartod, cdip, copernicus or cco), the flags to keep, such as
        ``'0,1'``, or ``'none'`` to keep every record.
    flag_column : str, optional
        The column of quality flags.
    heights_only : bool, default False
        Read no periods from a record. It then gives weather windows, but no energy.
    te_per_tz, te_per_tp : float, default 1.2 and 0.857
        What turns Tz and Tp into the energy period Te.

    Returns
    -------
    TimeSeries, ScatterTable or SeaStateList
        Heights `hs_m` in metres and energy periods `te_s` in seconds. Its `assumptions` say how the file
        was read, and what was left out.

    Raises
    ------
    InputError
        If a file cannot be read, holds several places and none is picked, or leaves its period in doubt.

    Examples
    --------
    >>> import pandas as pd
    >>> import realoptions as ro
    >>> times = pd.date_range("2021-01-01", "2021-12-31")
    >>> site = ro.read_site(pd.DataFrame({"Hs (m)": 2.0, "Tz (s)": 7.0}, times))
    >>> site.assumptions
    ("Periods are Tz, from 'Tz (s)'; Te = 1.2 Tz.", "Heights are from 'Hs (m)'.")
    """
    reading = replace(
        _reading("site", Place("DataFrame"), period, height_unit, rows, te_per_tz, te_per_tp),
        date_order=one_of("date_order", date_order, DATE_ORDERS),
        hs_column=hs_column,
        period_column=period_column,
        station=None if station is None else str(station),
        latitude=latitude,
        longitude=longitude,
        flags=None if flags is None else str(flags),
        flag_column=flag_column,
        heights_only=heights_only,
    )
    if is_frame(path):
        found = _read_table(frame_table(path), reading)
        return joined(found, reading) if isinstance(found, list) else found
    given = [path] if isinstance(path, str | os.PathLike) else path
    if (
        not isinstance(given, Sequence)
        or not given
        or not all(isinstance(x, str | os.PathLike) for x in given)
    ):
        raise InputError("a site must be a file's path, a list of paths or a pandas DataFrame.")
    source = str(given[0]) if len(given) == 1 else f"{given[0]} and {len(given) - 1} more"
    paths = [found for name in given for found in matching(Path(name))]
    return _read_files(paths, sheet, replace(reading, place=Place(source)))


def _read_files(paths: list[Path], sheet: str | None, reading: FileReading) -> Site:
    stretches: list[Stretch] = []
    for name, content, is_packed in contents(paths):
        of_file = replace(reading, place=Place(name))
        found: list[Stretch] | Site
        if isinstance(content, Path) or is_netcdf(content):
            found = read_netcdf(content, of_file, optional=is_packed)
        else:
            found = _read_table(table_of(content, name, sheet), of_file, optional=is_packed)
        if not isinstance(found, list):
            if len(paths) > 1 or is_packed:
                raise InputError("this has no times, so it cannot be joined to other files.", Place(name))
            return found
        if not found:
            reading.assumptions.append(f"{Path(name).name} holds no waves and is passed over.")
        stretches += found
    if not stretches:
        raise InputError("no file in the archive holds wave data.", reading.place)
    if (count := len({stretch.source for stretch in stretches})) > 1:
        reading.assumptions.append(f"{count} files are joined.")
    return joined(stretches, reading)


def _read_table(table: Table, reading: FileReading, *, optional: bool = False) -> list[Stretch] | Site:
    """With `optional`, a table that holds no wave data gives nothing, and is no error."""
    table = without_band_labels(table)
    if header := find_header(table, reading.hs_column):
        return read_stretches(table, header, reading)
    listed = find_list(table, reading)
    with_periods = replace(reading, heights_only=False)
    if listed and weight_columns(listed):
        return read_list(table, listed, with_periods)
    if grid := read_grid(table, reading):
        hours = grid.values * hours_per_unit(float(grid.values.sum()), reading)
        scatter = ScatterTable(grid.hs_m, grid.te_s, hours, table.source, tuple(reading.assumptions))
        warn_of_impossible_cells(scatter)
        return scatter
    if listed:
        return read_list(table, listed, with_periods)  # which says that there are neither times nor weights
    if optional:
        return []
    raise InputError(
        "no wave data found. A scatter table needs its bins along the top and down the side. A time "
        "series needs a header such as 'time, Hs, Te'; for other names, give "
        f"{reading.option('hs_column')} and {reading.option('period_column')}.",
        table.place(),
    )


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
    """Read a wave energy converter's power matrix: its power in each sea state.

    Parameters
    ----------
    path : path or str
        A CSV, text or xlsx table with bins along the top and down the side, or SAM's library of converters.
    name : str, optional
        The converter to take from a SAM library.
    period : {'te', 'tp', 'tz'}, optional
        Which period the matrix uses, if it does not say.
    height_unit : {'m', 'cm', 'ft'}, optional
        The unit of its heights. The default is metres.
    power_unit : {'W', 'kW', 'MW'}, optional
        The unit of its cells. The default is kW.
    sheet : str, optional
        The sheet of a workbook.
    rows : {'hs', 'period'}, optional
        What runs down the side.
    interpolation : {'nearest', 'bilinear'}, default 'nearest'
        How power is found between the centres of cells.
    outside : {'edge', 'zero'}, default 'edge'
        The power in seas beyond the matrix: that of the nearest edge cell, or none.
    te_per_tz, te_per_tp : float, default 1.2 and 0.857
        What turns Tz and Tp into the energy period Te.

    Returns
    -------
    PowerMatrix
        For `annual_energy`. `power_kw(hs_m, te_s)` gives its power, and `rated_kw` its highest cell.

    Raises
    ------
    InputError
        If the file holds no matrix, or leaves its period, unit or orientation in doubt.

    Examples
    --------
    >>> import realoptions as ro
    >>> data = ro.bundled()["fleet-100"].parent / "data"
    >>> pelamis = ro.read_device(data / "pelamis_p1_kw.csv")
    >>> pelamis.rated_kw, float(pelamis.power_kw(2.0, 8.0))
    (750.0, 152.0)
    """
    table = read_table(path, sheet)
    reading = _reading("device", table.place(), period, height_unit, rows, te_per_tz, te_per_tp)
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
    role: str, place: Place, period: str | None, height_unit: str | None, rows: str | None, *ratios: float
) -> FileReading:
    te_per_tz, te_per_tp = ratios
    period, height_unit = one_of("period", period, PERIODS), one_of("height_unit", height_unit, METRES)
    return FileReading(role, place, period, height_unit, one_of("rows", rows, AXES), te_per_tz, te_per_tp)


def _kw_per_unit(grid: ScatterGrid, given: str | None, reading: FileReading) -> float:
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


def _from_library(table: Table, name: str | None, reading: FileReading) -> Table:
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
