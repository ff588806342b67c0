"""One point's record from a netCDF file: a grid, a set of stations or a single buoy.

Only that point is read, so a file of any size needs little memory.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from realoptions.arrays import Bools, Floats, Ints
from realoptions.errors import InputError, Place, suggest, warn
from realoptions.waves import stamps
from realoptions.waves.flags import flag_columns
from realoptions.waves.labels import FileReading, quoted
from realoptions.waves.layout import ColumnLayout, classify, with_waves
from realoptions.waves.names import HEIGHTS
from realoptions.waves.places import Spot, distance_km, how_to_pick, note_spot, one_place
from realoptions.waves.records import Label
from realoptions.waves.series import Stretch, sea_states_in, stretch_of

Variable = Any  # netCDF4's, which is an extra
_TIMES_AT_ONCE = 8760  # HDF5 keeps a few kB for every chunk that one read touches
_LAND_SAMPLES = 6
_MOST_TIMES = 20_000_000


@dataclass(frozen=True)
class _Point:
    """The variables at one point, as `Records`."""

    values: dict[int, NDArray[Any]]
    seconds: Floats
    source: str

    def numbers(self, column: int, records: Bools | None = None) -> Floats:
        return self.values[column]

    def coded(self, column: int) -> tuple[Ints, list[str]]:
        distinct, codes = np.unique(self.values[column], return_inverse=True)
        return codes, [_text(value) for value in distinct.tolist()]

    def unit_in_cells(self, column: int) -> str:
        return ""

    def place(self, entry: int) -> Place:
        return Place(f"{self.source}, at {np.datetime64(round(self.seconds[entry]), 's')}")


def read_netcdf(content: Path | bytes, reading: FileReading, *, optional: bool = False) -> list[Stretch]:
    """With `optional`, a file that holds no wave heights gives nothing, and is no error."""
    with _opened(content, reading.place) as dataset:
        variables = list(dataset.variables.values())
        layout = classify([_label(variable) for variable in variables], "", reading)
        if optional and not layout.holding(*HEIGHTS, "height") and reading.hs_column not in dataset.variables:
            return []
        layout = with_waves(layout, reading, reading.place)
        height = variables[layout.heights[0]]
        time = _time_of(height, variables, reading.place)
        seconds = _seconds(time, reading.place)
        along = time.dimensions[0] if time.dimensions else ""
        point, spot = _choose_point(height, along, variables, layout, reading)
        waves = [*layout.heights, *layout.periods]
        flags = [at for column in waves for at in flag_columns(layout, column, reading)]
        values = {
            at: _series(variables[at], along, point, reading.place, is_flag=at in flags)
            for at in {*waves, *flags}
            if along in variables[at].dimensions or not along
        }
        if spot is None:
            values |= _places_by_record(variables, layout, along, len(seconds))
    if timeless := [layout.labels[at].name for at in waves if at not in values]:
        raise InputError(f"{quoted(timeless)} is not given at the same times as the heights.", reading.place)
    layout = replace(layout, kinds=[kind if at in values else "" for at, kind in enumerate(layout.kinds)])
    records, chosen = _Point(values, seconds, reading.place.source), np.isfinite(seconds)
    if spot is None:
        chosen, spot = one_place(records, layout, seconds, chosen, reading)
    return [
        stretch_of(records, seconds, chosen, sea_states_in(records, layout, chosen, reading), spot, reading)
    ]


@contextmanager
def _opened(content: Path | bytes, place: Place) -> Iterator[Any]:
    try:
        with warnings.catch_warnings(action="ignore"):  # some builds remark on the size of numpy's arrays
            import netCDF4
    except ImportError:
        cause = "netCDF needs the `netcdf` extra, realoptions[netcdf]. Add it with: pip install netCDF4"
        raise InputError(cause, place) from None
    try:
        # The path is made absolute, since the library would fetch one that looks like an address.
        if isinstance(content, Path):
            dataset = netCDF4.Dataset(content.resolve())
        else:
            dataset = netCDF4.Dataset("unpacked", memory=content)
        with dataset:
            _check_whole(dataset, content.stat().st_size if isinstance(content, Path) else len(content))
            yield dataset
    except (OSError, RuntimeError):
        raise InputError("the netCDF file is damaged or cut short. Fetch it again.", place) from None


def _check_whole(dataset: Any, size: int) -> None:
    """The library reads zeros past the end of a classic file, which would unpack as plausible waves."""
    if dataset.data_model.startswith("NETCDF3"):
        needed = sum(int(x.size) * x.dtype.itemsize for x in dataset.variables.values())
        # The header holds at least each name and attribute, and some numbers to describe them.
        for holder in (dataset, *dataset.variables.values()):
            for name in holder.ncattrs():
                value = holder.getncattr(name)
                needed += (
                    12 + len(name) + (len(value) if isinstance(value, str) else np.asarray(value).nbytes)
                )
        if size < needed + 28 * len(dataset.variables):
            raise OSError


def _attribute(variable: Variable, name: str) -> str:
    return str(variable.getncattr(name)).strip() if name in variable.ncattrs() else ""


def _text(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()


def _label(variable: Variable) -> Label:
    codes = np.ravel(getattr(variable, "flag_values", [])).astype(str)
    meanings = _attribute(variable, "flag_meanings").split()
    flags = [flag.removesuffix(".0") for flag in " ".join(codes).replace(",", " ").split()]
    is_station = _attribute(variable, "cf_role") == "timeseries_id"
    return Label(
        variable.name,
        _attribute(variable, "units"),
        "station" if is_station else _attribute(variable, "standard_name"),
        _attribute(variable, "long_name"),
        dict(zip(flags, meanings, strict=True)) if len(flags) == len(meanings) else {},
        tuple(_attribute(variable, "ancillary_variables").split()),
    )


def _read(variable: Variable, index: object = ...) -> Floats:
    """Unpacked, with NaN for what is missing."""
    with warnings.catch_warnings(action="ignore"):  # of attributes whose type is not the variable's
        values = np.ma.filled(np.ma.asarray(variable[index]).astype(float), np.nan)
    # In single precision 1.2 is 1.20000005, which would count as above a limit of 1.2.
    is_coarse = variable.dtype == np.float32 or "scale_factor" in variable.ncattrs()
    return np.asarray(
        values.round(6) if is_coarse and " since " not in _attribute(variable, "units") else values
    )


def _names(variable: Variable) -> NDArray[Any]:
    values = np.asarray(variable[...])
    if values.dtype == "S1" and values.ndim:  # the last dimension runs along the letters
        values = np.char.decode(
            np.ascontiguousarray(values).view(f"S{values.shape[-1]}")[..., 0], errors="replace"
        )
    return np.array([_text(value) for value in values.ravel().tolist()])


def _time_of(height: Variable, variables: list[Variable], place: Place) -> Variable:
    found = [
        variable
        for variable in variables
        if " since " in _attribute(variable, "units")
        and variable.ndim <= 1
        and set(variable.dimensions) <= set(height.dimensions)
    ]
    if not found:
        cause = f"'{height.name}' has no time: no variable beside it has units like 'hours since 1900-01-01'."
        raise InputError(cause, place)
    # A forecast also has the time at which it was issued.
    time = max(found, key=lambda x: (x.size, x.name == "valid_time", x.ndim, x.name in x.dimensions))
    if not 0 < time.size <= _MOST_TIMES:
        raise InputError(f"the file has {time.size:,} times, and may have 1 to {_MOST_TIMES:,}.", place)
    return time


def _seconds(time: Variable, place: Place) -> Floats:
    import netCDF4

    counts, units = _read(time).ravel(), _attribute(time, "units")
    calendar: Any = _attribute(time, "calendar").lower() or "standard"
    try:
        if calendar in ("standard", "gregorian", "proleptic_gregorian"):
            start, end = (float(netCDF4.date2num(datetime(x, 1, 1), units, calendar)) for x in (1970, 2070))
            seconds = (counts - start) * (36525 * 86400 / (end - start))
            return np.asarray(np.where((seconds > -6e9) & (seconds < 8e9), seconds.round(), np.nan))
        # A climate model's year may have 360 days. Its 30 February is then left out.
        dates: Any = netCDF4.num2date(np.nan_to_num(counts), units, calendar)
    except (ValueError, OverflowError):
        raise InputError(f"times in '{units}', on the {calendar} calendar, cannot be read.", place) from None
    *day, clock = np.array([(x.year, x.month, x.day, x.hour * 3600 + x.minute * 60) for x in dates], float).T
    return np.where(np.isnan(counts), np.nan, stamps.from_parts(*day) + clock)


def _choose_point(
    height: Variable, along: str, variables: list[Variable], layout: ColumnLayout, reading: FileReading
) -> tuple[dict[str, int], Spot | None]:
    """The index on each dimension of space, and the place. No place if the file has no such dimension."""
    across = [name for name in height.dimensions if name != along]
    north, east = (
        next((x for at in layout.holding(kind) if _spans(x := variables[at], across, along)), None)
        for kind in ("latitude", "longitude")
    )
    named = [x for at in layout.holding("station") if _spans(x := variables[at], across, along)]
    station = max(named, key=lambda x: x.dtype in (str, "S1"), default=None)
    space = [d for d in across if any(x is not None and d in x.dimensions for x in (north, east, station))]
    if not space:
        return {}, None
    shape = tuple(height.shape[height.dimensions.index(name)] for name in space)
    latitude, longitude = (_spread(x, space, along) for x in (north, east))
    names = _names(station).tolist() if station is not None and len(space) == 1 else []

    def spot_at(flat: int) -> Spot:
        at = np.unravel_index(flat, shape)
        angles = (float(np.broadcast_to(x, shape)[at]) for x in (latitude, longitude))
        return Spot(names[flat] if flat < len(names) else "", *angles)

    def point_at(flat: int) -> dict[str, int]:
        return dict(zip(space, map(int, np.unravel_index(flat, shape)), strict=True))

    remark, folded = "", [name.casefold() for name in names]
    if reading.station is not None and not names:
        warn(f"the file names no stations, so '{reading.station}' is not used.", reading.place)
    if reading.station is not None and names:
        if reading.station.casefold() not in folded:
            cause = f"there is no station '{reading.station}'.{suggest(reading.station, names)}"
            raise InputError(cause, reading.place)
        flat = folded.index(reading.station.casefold())
    elif np.prod(shape) == 1:
        flat = 0
    elif reading.latitude is None or reading.longitude is None or north is None or east is None:
        if len(space) == 1 and shape[0] <= 20:
            held = ", ".join(str(spot_at(flat)) for flat in range(shape[0]))
        else:
            corners = [Spot("", float(f(latitude)), float(f(longitude))) for f in (np.min, np.max)]
            held = quoted(names) or f"from {corners[0]} to {corners[1]}"
        fix = how_to_pick(reading, by_station=bool(names), by_coordinates=north is not None)
        raise InputError(f"the file holds {np.prod(shape):,} places ({held}). {fix}", reading.place)
    else:
        km = _distances(latitude, longitude, shape, reading.latitude, reading.longitude)
        flat = int(km.argmin())
        if not (_series(height, along, point_at(flat), reading.place) > 0).any():
            remark = f"The nearer one, {spot_at(flat)}, is land or has no data."
            km[~_sea(height, along, space)] = np.inf
            if np.isinf(km.flat[flat := int(km.argmin())]):
                raise InputError(f"'{height.name}' has no waves at any point.", reading.place)
    note_spot(spot_at(flat), reading, remark)
    return point_at(flat), spot_at(flat)


def _spans(variable: Variable, across: list[str], along: str) -> bool:
    """Whether a coordinate or a name lies on the heights' dimensions of space."""
    dimensions = variable.dimensions[:-1] if variable.dtype == "S1" else variable.dimensions
    return bool(set(dimensions) - {along}) and set(dimensions) <= {*across, along}


def _spread(variable: Variable | None, space: list[str], along: str) -> Floats:
    """A coordinate at the first time, with an axis for each dimension of `space`."""
    if variable is None:
        return np.full([1] * len(space), np.nan)
    own = [name for name in variable.dimensions if name != along]
    values = _read(variable, tuple(0 if name == along else slice(None) for name in variable.dimensions))
    values = values.transpose([own.index(name) for name in space if name in own])
    return np.expand_dims(values, [axis for axis, name in enumerate(space) if name not in own])


def _distances(
    latitude: Floats, longitude: Floats, shape: tuple[int, ...], north: float, east: float
) -> NDArray[np.float32]:
    """To every point, worked out a block of rows at a time, since a global grid has millions."""
    km = np.empty(shape, np.float32)
    rows = max(100_000 * shape[0] // km.size, 1)
    for start in range(0, shape[0], rows):
        block = [x if len(x) == 1 else x[start : start + rows] for x in (latitude, longitude)]
        km[start : start + rows] = np.nan_to_num(distance_km(block[0], block[1], north, east), nan=np.inf)
    return km


def _sea(height: Variable, along: str, space: list[str]) -> Bools:
    """Where there are waves at any of a few times through the file."""
    count = height.shape[height.dimensions.index(along)] if along else 1
    kept = [name for name in height.dimensions if name != along]
    others = tuple(axis for axis, name in enumerate(kept) if name not in space)
    sea = np.zeros((), bool)
    for at in np.unique(np.linspace(0, count - 1, _LAND_SAMPLES).astype(int)).tolist():
        field = height[tuple(at if name == along else slice(None) for name in height.dimensions)]
        sea = sea | np.ma.filled(field > 0, False).any(axis=others)
    return sea


def _series(
    variable: Variable, along: str, point: dict[str, int], place: Place, *, is_flag: bool = False
) -> Floats:
    """A variable at one point. Any other dimension, such as depth, may hold one value at each time."""
    kept = [name for name in variable.dimensions if name not in point]

    def block(times: slice) -> Floats:
        index = tuple(
            times if name == along else point.get(name, slice(None)) for name in variable.dimensions
        )
        values = _read(variable, index or ...)
        values = np.moveaxis(values, kept.index(along), 0) if along else values[None]
        levels = values.reshape(len(values), -1)
        if is_flag:  # the levels that have no sensor are flagged as missing
            levels = np.where((levels == 9) & (levels < 9).any(axis=1, keepdims=True), np.nan, levels)
        highest = np.fmax.reduce(levels, axis=1)
        if not is_flag and (highest > np.fmin.reduce(levels, axis=1)).any():
            others = quoted(name for name in kept if name != along)
            cause = f"'{variable.name}' has several values at each time and place, along {others}. Keep one."
            raise InputError(cause, place)
        return np.asarray(highest)

    count = variable.shape[variable.dimensions.index(along)] if along else 1
    starts = range(0, count, _TIMES_AT_ONCE)
    return np.concatenate([block(slice(start, min(start + _TIMES_AT_ONCE, count))) for start in starts])


def _places_by_record(
    variables: list[Variable], layout: ColumnLayout, along: str, count: int
) -> dict[int, NDArray[Any]]:
    """Stations and coordinates where all records lie along one dimension, as in a buoy's file or a table."""
    owner = None  # of each record, where stations are stored as one of CF's ragged arrays
    for variable in variables:
        if along and _attribute(variable, "sample_dimension") == along:
            owner = np.repeat(np.arange(variable.size), np.asarray(variable[:]))
        elif _attribute(variable, "instance_dimension") and variable.dimensions == (along,):
            owner = np.asarray(variable[:])
    found: dict[int, NDArray[Any]] = {}
    for at in layout.holding("station", "latitude", "longitude"):
        values = _names(variables[at]) if layout.kinds[at] == "station" else _read(variables[at]).ravel()
        if len(values) == 1 or (
            len(values) == count and (owner is None or along in variables[at].dimensions)
        ):
            found[at] = np.broadcast_to(values, count)
        elif owner is not None and len(owner) == count and owner.max() < len(values):
            found[at] = values[owner]
    return found
