"""Picking one place from a file that holds several, by station or by coordinates."""

from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Bools, Floats, Ints, Number
from realoptions.errors import InputError, suggest, warn
from realoptions.waves.labels import FileReading, quoted
from realoptions.waves.layout import ColumnLayout
from realoptions.waves.records import Records
from realoptions.waves.table import BLANKS

EARTH_RADIUS_KM = 6371.0
MOORING_KM = 10.0  # a buoy's own fixes wander this far, and it is laid again about as near
_FAR_KM = 50.0
_MOST_PLACES = 200


@dataclass(frozen=True)
class Spot:
    """Where some records were taken, as far as their file says."""

    station: str = ""
    latitude: float = np.nan
    longitude: float = np.nan

    def __str__(self) -> str:
        east = (self.longitude + 180) % 360 - 180
        angles = [
            f"{round(abs(angle), 4):.7g} {negative if angle < 0 else positive}"
            for angle, positive, negative in ((self.latitude, "N", "S"), (east, "E", "W"))
            if np.isfinite(angle)
        ]
        return " at ".join(filter(None, [f"'{self.station}'" if self.station else "", " ".join(angles)]))

    def differs_from(self, other: "Spot") -> bool:
        if self.station and other.station:
            return self.station.casefold() != other.station.casefold()
        return bool(distance_km(self.latitude, self.longitude, other.latitude, other.longitude) > MOORING_KM)


def distance_km(latitude: Number, longitude: Number, to_latitude: float, to_longitude: float) -> Floats:
    """Along a great circle. Longitudes may run from −180 or from 0."""
    north, to_north = np.radians(latitude), np.radians(to_latitude)
    across = np.sin(np.radians(longitude - to_longitude) / 2) ** 2
    haversine = np.sin((north - to_north) / 2) ** 2 + np.cos(north) * np.cos(to_north) * across
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def how_to_pick(reading: FileReading, *, by_station: bool, by_coordinates: bool) -> str:
    ways = [reading.option("station")] if by_station else []
    if by_coordinates:
        ways.append("--site-latitude and --site-longitude (in a plan or Python: latitude and longitude)")
    return f"Pick one with {', or with '.join(ways)}."


def note_spot(spot: Spot, reading: FileReading, remark: str = "") -> None:
    """State the place, and how far it is from the one asked for."""
    north = spot.latitude if reading.latitude is None else reading.latitude
    east = spot.longitude if reading.longitude is None else reading.longitude
    km = float(distance_km(spot.latitude, spot.longitude, north, east))
    if (reading.latitude is None and reading.longitude is None) or np.isnan(km):
        if str(spot):
            reading.assumptions.append(f"The place is {spot}.")
        return
    found = f"{spot}, {km:.1f} km from the point asked for"
    reading.assumptions.append(f"The place is {found}.")
    if km > _FAR_KM or remark:
        remark = remark or "West and south are negative."
        warn(f"the nearest place with waves is {found}. {remark}", reading.place)


def one_place(
    records: Records, layout: ColumnLayout, seconds: Floats, dated: Bools, reading: FileReading
) -> tuple[Bools, Spot]:
    """Those of `dated` that are at the place asked for, or at the only one."""
    north, east = _coordinates(records, layout, len(dated))
    located = np.isfinite(north) | np.isfinite(east)
    by_coordinates = reading.latitude is not None or reading.longitude is not None
    if by_coordinates and not located.any():
        warn("the file gives no coordinates, so the latitude and longitude are not used.", reading.place)
    chosen, station = _one_station(records, layout, dated, reading, by_coordinates and bool(located.any()))
    if (rows := np.flatnonzero(chosen & located)).size:
        group, spots, at_once = _group(north[rows], east[rows], seconds[rows])
        pick = _pick(spots, np.bincount(group), "" if at_once else station, by_coordinates, reading)
        if pick is not None and len(spots) > 1:
            chosen = chosen.copy() if not by_coordinates else chosen & located
            chosen[rows[group != pick]] = False
        spot = spots[int(np.bincount(group).argmax()) if pick is None else pick]
    else:
        spot = Spot()
    if station is None:  # the coordinates had to tell the stations apart
        chosen, station = _one_station(records, layout, chosen, reading, False)
    spot = Spot(station or "", spot.latitude, spot.longitude)
    note_spot(spot, reading)
    return chosen, spot


def _coordinates(records: Records, layout: ColumnLayout, count: int) -> tuple[Floats, Floats]:
    if not layout.holding("latitude", "longitude"):
        return np.broadcast_to(np.nan, count), np.broadcast_to(np.nan, count)
    north, east = (
        records.numbers(found[0]) if (found := layout.holding(kind)) else np.full(count, np.nan)
        for kind in ("latitude", "longitude")
    )
    lost = (np.abs(north) > 90) | (np.abs(east) > 360) | ((north == 0) & (east == 0))
    # MEDS counts longitude westward.
    return np.where(lost, np.nan, north), np.where(lost, np.nan, -np.abs(east) if layout.is_meds else east)


def _one_station(
    records: Records, layout: ColumnLayout, among: Bools, reading: FileReading, may_defer: bool
) -> tuple[Bools, str | None]:
    """The records of one station, and its name: "" if it has none, None if there are still several."""
    columns = []
    for at in layout.holding("station"):
        codes, texts = records.coded(at)
        present = np.flatnonzero(np.bincount(codes[among], minlength=1))
        names = {texts[k].casefold(): texts[k] for k in present if texts[k].casefold() not in BLANKS}
        if names:
            columns.append((layout.labels[at].name, codes, texts, names))
    if reading.station is not None and columns:
        asked = reading.station.strip().casefold()
        for _, codes, texts, names in columns:
            wanted = [asked] if asked in names else [name.strip() for name in asked.split(",")]
            if names.keys() >= set(wanted):
                is_wanted = np.array([text.casefold() in wanted for text in texts])
                return among & is_wanted[codes], ", ".join(names[name] for name in wanted)
        known = [name for *_, names in columns for name in names.values()]
        cause = f"there is no station '{reading.station}'.{suggest(reading.station, known)}"
        raise InputError(cause, reading.place)
    if reading.station is not None:
        warn(f"the file names no stations, so '{reading.station}' is not used.", reading.place)
    for column, _, _, names in columns:
        if len(names) > 1:
            if may_defer:
                return among, None
            listed = ", ".join(sorted(names.values())[:20]) + (", ..." if len(names) > 20 else "")
            fix = how_to_pick(reading, by_station=True, by_coordinates=bool(layout.holding("latitude")))
            raise InputError(f"the file mixes places ({column} {listed}). {fix}", reading.place)
    return among, next(iter(columns[0][3].values())) if columns else ""


def _group(north: Floats, east: Floats, seconds: Floats) -> tuple[Ints, list[Spot], bool]:
    """The place of each record, the places, and whether they have records at the same times.

    Positions that differ only as a moored buoy's do are one place.
    """
    pairs = np.nan_to_num(north) + 1j * (np.nan_to_num(east) % 360).round(6)
    if (pairs == pairs[0]).all():
        return np.zeros(len(pairs), np.intp), [Spot("", north[0], east[0])], False
    points, first, point, counts = np.unique(pairs, True, True, True)
    order = np.argsort(seconds, kind="stable")
    at_once = (np.diff(seconds[order]) == 0) & (np.diff(point[order]) != 0)
    if at_once.mean() > 0.1:  # nothing is in two places at once
        return point, [Spot("", north[at], east[at]) for at in first], True
    reach_km = 2.0 if len(points) <= 20 else MOORING_KM
    group, spots = np.full(len(points), -1), list[Spot]()
    while (left := group < 0).any():
        centre = int(np.argmax(counts * left))
        km = distance_km(points.real, points.imag, points[centre].real, points[centre].imag)
        group[left & ((km <= reach_km) | (len(spots) == _MOST_PLACES))] = len(spots)
        spots.append(Spot("", north[first[centre]], east[first[centre]]))
    return group[point], spots, False


def _pick(
    spots: list[Spot], counts: Ints, station: str | None, by_coordinates: bool, reading: FileReading
) -> int | None:
    """Which place to keep; None for all of them."""
    if len(spots) == 1:
        return 0
    main = int(counts.argmax())
    if by_coordinates:
        north, east = np.nan_to_num([[spot.latitude, spot.longitude] for spot in spots]).T
        asked = (reading.latitude, reading.longitude)
        if asked[0] is None or np.isnan(spots[0].latitude):
            north, asked = np.zeros_like(north), (0.0, asked[1])
        if asked[1] is None or np.isnan(spots[0].longitude):
            east, asked = np.zeros_like(east), (asked[0], 0.0)
        km = distance_km(north, east, asked[0] or 0.0, asked[1] or 0.0)
        if None not in (reading.latitude, reading.longitude) or np.count_nonzero(km == km.min()) == 1:
            return int(km.argmin())
    elif counts[main] >= 0.98 * counts.sum():
        strays = counts.sum() - counts[main]
        warn(f"records taken away from {spots[main]} are left out ({strays} in all).", reading.place)
        return main
    listed = quoted(map(str, spots), 12).replace("'", "")
    fix = how_to_pick(reading, by_station=False, by_coordinates=True)
    if station and not by_coordinates:
        warn(f"'{station}' has moved ({listed}), and all its records are used. {fix}", reading.place)
        return None
    raise InputError(f"the file mixes places ({listed}). {fix}", reading.place)
