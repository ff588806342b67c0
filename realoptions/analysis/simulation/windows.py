"""The weather windows at a site, for given wave limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from realoptions.display import Result
from realoptions.errors import InputError
from realoptions.model.farm.operations import weather_at
from realoptions.operations import Climate, Weather
from realoptions.operations.windows import access, workable
from realoptions.waves.readers import read_site
from realoptions.waves.sites import Site
from realoptions.waves.sources import SiteSource

TRIP_HOURS = 12.0
_LENGTHS_HOURS = (6, 12, 24, 48, 96, 192)


@dataclass(frozen=True, eq=False)
class WeatherWindows(Result):
    """What `weather_windows` found.

    A window is an unbroken stretch with Hs at or under the limit. Vessels' shifts play no part here.

    Attributes
    ----------
    weather : str
        A description of the record that was used.
    synthetic : bool
        Whether that record was drawn from a scatter table.
    trip_hours : float
        The trip that must fit in a window.
    months : pandas.DataFrame
        A row for each `limit_m` and `month`. `accessibility` is the share of hours at or under the limit.
        `windows_per_year` and `mean_window_hours` describe the windows that hold the trip, and
        `mean_wait_hours` is the wait for one.
    lengths : pandas.DataFrame
        For each `limit_m`, the `windows_per_year` that last `at_least_hours`.

    Examples
    --------
    >>> import realoptions as ro
    >>> m4 = ro.bundled()["fleet-100"].parent / "data" / "m4_2007_hours.csv"
    >>> windows = ro.weather_windows(m4, [2.0])
    >>> windows.synthetic, round(float(windows.months.accessibility.mean()), 2)
    (True, 0.34)
    """

    weather: str
    synthetic: bool
    trip_hours: float
    months: pd.DataFrame
    lengths: pd.DataFrame


def weather_windows(
    site: "Site | SiteSource", limits_m: Sequence[float], trip_hours: float = TRIP_HOURS, seed: int = 0
) -> WeatherWindows:
    """How often, and for how long, the sea at a site is calm enough to work in.

    Parameters
    ----------
    site : site, path or pandas.DataFrame
        What `read_site` returns, or anything that it can read with no options. A record needs no periods.
    limits_m : sequence of float
        From 1 to 20 limits on the significant wave height, in metres.
    trip_hours : float, default 12
        The trip that must fit in a window.
    seed : int, default 0
        For the synthetic record that is drawn from a scatter table.

    Returns
    -------
    WeatherWindows
        `months` gives access and waiting by month, and `lengths` counts the windows by their length.

    Raises
    ------
    InputError
        If a limit is not above 0, or a record is too short or too sparse to make a year.

    Examples
    --------
    >>> import pandas as pd
    >>> import realoptions as ro
    >>> days = pd.date_range("2021-01-01", "2021-12-31")
    >>> sea = pd.DataFrame({"Hs (m)": [1.0 if day.month in (6, 7, 8) else 3.0 for day in days]}, days)
    >>> float(ro.weather_windows(sea, [1.5]).months.set_index("month").accessibility[7])
    1.0
    """
    if not isinstance(site, Site):
        site = read_site(site, heights_only=True)
    return windows_in(weather_at(site, Climate(), seed), limits_m, trip_hours)


def windows_in(weather: Weather, limits_m: Sequence[float], trip_hours: float) -> WeatherWindows:
    if not 1 <= len(limits_m) <= 20 or not all(0 < limit < math.inf for limit in limits_m):
        raise InputError("give from 1 to 20 wave limits, each in metres above 0.")
    if not 0 <= trip_hours < math.inf:
        raise InputError(f"a trip must take 0 hours or more, not {trip_hours:g}.")
    months, lengths = [], []
    for limit_m in sorted(set(limits_m)):
        found = vars(access(workable(weather.hs_m, limit_m), trip_hours)).copy()
        window_hours = found.pop("window_hours")
        months.append(pd.DataFrame({"limit_m": float(limit_m), "month": np.arange(1, 13), **found}))
        lengths += [(float(limit_m), x, (window_hours >= x).sum() / weather.years) for x in _LENGTHS_HOURS]
    return WeatherWindows(
        _describe(weather),
        weather.synthetic,
        trip_hours,
        pd.concat(months, ignore_index=True),
        pd.DataFrame(lengths, columns=["limit_m", "at_least_hours", "windows_per_year"]),
    )


def _describe(weather: Weather) -> str:
    name, years = Path(weather.source).name, "1 year" if weather.years == 1 else f"{weather.years} years"
    if weather.synthetic:
        return f"synthetic, {years} drawn from the scatter table {name}"
    filled = f", {weather.filled_share:.1%} of it filled in" if weather.filled_share else ""
    return f"{years} of {name}{filled}, repeated as needed"
