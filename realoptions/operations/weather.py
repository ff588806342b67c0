"""Whole years of hourly sea states, from a time series with gaps or from a scatter table."""

from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.errors import InputError, Place, warn
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.sites import ScatterTable, Site, TimeSeries

SYNTHETIC_YEARS = 50
_SHORT_GAP_HOURS = 6
_MOST_COPIED_HOURS = 31 * 24
_SMOOTHING_HOURS = 6  # without it the sea flickers across a limit, and windows come out too many and short


@dataclass(frozen=True)
class Climate:
    """What a scatter table does not say: how long a sea state lasts, and how the seasons differ."""

    persistence_hours: float = 36.0
    seasonal_share: float = 0.35
    roughest_month: float = 1.0


@dataclass(frozen=True, eq=False)
class Weather:
    """Years of 8760 hours from 1 January. After its last hour the record starts again.

    `hs_m` decides access, and `power_hs_m` and `te_s` decide power. The heights differ only in a synthetic
    record, where power is that of the table's cell, so that a year gives the table's energy.
    """

    hs_m: Floats
    power_hs_m: Floats
    te_s: Floats
    source: str = "site"
    synthetic: bool = False
    filled_share: float = 0.0

    @property
    def years(self) -> int:
        return len(self.hs_m) // HOURS_PER_YEAR


def hourly_weather(site: Site, climate: Climate, seed: int) -> Weather:
    if isinstance(site, TimeSeries):
        return _measured(site)
    return _synthetic(site if isinstance(site, ScatterTable) else site.as_table(), climate, seed)


def _synthetic(table: ScatterTable, climate: Climate, seed: int) -> Weather:
    """Deal out the table's hours, calmest first, in the order of a seasonal Gaussian process."""
    random = np.random.default_rng(seed)
    hours = SYNTHETIC_YEARS * HOURS_PER_YEAR
    # Filtering by Fourier transform makes the record periodic, so there is no jump where it starts again.
    omega = 2 * np.pi * np.fft.rfftfreq(hours)
    damping = np.hypot(1, omega * climate.persistence_hours) * np.hypot(1, omega * _SMOOTHING_HOURS)
    storms = np.fft.irfft(np.fft.rfft(random.standard_normal(hours)) / damping, hours)
    season = np.cos(2 * np.pi * (np.arange(hours) / HOURS_PER_YEAR - (climate.roughest_month - 0.5) / 12))
    share = climate.seasonal_share
    order = np.argsort(np.sqrt(1 - share) * storms / storms.std() + np.sqrt(share) * season / season.std())

    quantiles = (np.arange(hours) + 0.5) * table.hours.sum() / hours
    row, column = np.divmod(np.searchsorted(table.hours.cumsum(), quantiles), table.hours.shape[1])
    # Half of a row lies on each side of its centre, as in the table's storm share.
    by_half_row = np.concatenate([[0], np.repeat(table.hours.sum(axis=1) / 2, 2).cumsum()])
    heights = np.sort(np.concatenate([table.hs_m.edges, table.hs_m.centres]).clip(0))
    hs_m, power_hs_m, te_s = np.empty((3, hours))
    hs_m[order] = np.interp(quantiles, by_half_row, heights)
    power_hs_m[order] = table.hs_m.centres[row]
    te_s[order] = table.te_s.centres[column[np.argsort(row + random.random(hours))]]
    return Weather(hs_m, power_hs_m, te_s, table.source, synthetic=True)


def _measured(series: TimeSeries) -> Weather:
    if series.step_hours > 24:
        raise InputError(
            f"records {series.step_hours:g} hours apart cannot show weather windows. Give one a day or more.",
            Place(series.source),
        )
    hour, record = _hours_without_leap_days(series)
    # `chosen` is the record that stands for each hour, or -1. Its years are counted from the first record.
    chosen = _nearest_in_short_gaps(
        hour - hour[0], np.maximum(series.record_hours[record], series.step_hours)
    )
    chosen = np.where(chosen < 0, -1, record[chosen]).reshape(-1, HOURS_PER_YEAR)
    own_hours = (chosen >= 0).sum(axis=1)
    kept = np.flatnonzero(own_hours >= min(HOURS_PER_YEAR / 2, own_hours.max()))
    whole = np.concatenate([_filled_from_other_years(chosen, year) for year in kept.tolist()])
    whole = whole if whole.min() >= 0 else _filled_from_days_before(whole, len(kept), series.source)
    filled_share = 1 - own_hours[kept].sum() / len(whole)
    if filled_share > 0.05:
        warn(
            f"{filled_share:.0%} of the hours are missing and were copied from other years or days, "
            "so the weather windows vary less than they should.",
            Place(series.source),
        )
    whole = np.roll(whole, int(hour[0]))
    hs_m = series.hs_m[whole]
    return Weather(hs_m, hs_m, series.te_s[whole], series.source, filled_share=float(filled_share))


def _hours_without_leap_days(series: TimeSeries) -> tuple[Floats, Ints]:
    """Hours since 1 January of the first year, with every 29 February left out, and their records."""
    year = series.times.astype("datetime64[Y]")
    hour = (series.times - year) / np.timedelta64(1, "h")
    leap = (year + np.timedelta64(1, "Y")).astype("datetime64[D]") - year > np.timedelta64(365, "D")
    record = np.flatnonzero(~leap | (hour // 24 != 59))
    if not len(record):
        raise _too_short(HOURS_PER_YEAR, series.source)
    hour = hour - 24 * (leap & (hour // 24 > 59)) + HOURS_PER_YEAR * (year - year[record[0]]).astype(int)
    return hour[record], record


def _nearest_in_short_gaps(hour: Floats, step_hours: Floats) -> Ints:
    reach = np.maximum(_SHORT_GAP_HOURS, step_hours)
    grid = np.arange((hour[-1] // HOURS_PER_YEAR + 1) * HOURS_PER_YEAR)
    after = np.searchsorted(hour, grid).clip(max=len(hour) - 1)
    before = (after - 1).clip(min=0)
    nearest = np.where(grid - hour[before] <= hour[after] - grid, before, after)
    return np.where(np.abs(hour[nearest] - grid) <= reach[nearest] / 2, nearest, -1)


def _filled_from_other_years(chosen: Ints, year: int) -> Ints:
    filled: Ints = chosen[year]
    for other in np.argsort(np.abs(np.arange(len(chosen)) - year), kind="stable"):
        if filled.min() >= 0:
            break
        filled = np.where(filled < 0, chosen[other], filled)
    return filled


def _filled_from_days_before(whole: Ints, years: int, source: str) -> Ints:
    """Fill each gap with the stretch of the same length that comes just before it."""
    if (missing := int((whole < 0).sum()) // years) > _MOST_COPIED_HOURS:
        raise _too_short(missing, source)
    shift = int(np.argmax(whole >= 0))
    whole = np.roll(whole, -shift)
    edges = np.flatnonzero(np.diff(whole < 0, append=False)) + 1
    for start, end in edges.reshape(-1, 2):
        whole[start:end] = np.resize(whole[max(0, 2 * start - end) : start], end - start)
    return np.roll(whole, shift)


def _too_short(missing_hours: int, source: str) -> InputError:
    return InputError(
        f"no year has records for {missing_hours / 24:.0f} days of the calendar, and at most "
        f"{_MOST_COPIED_HOURS // 24} can be filled in. The simulation needs every season: "
        "give a longer record, or a scatter table.",
        Place(source),
    )
