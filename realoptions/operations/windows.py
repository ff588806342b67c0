"""Weather windows: unbroken stretches of a repeating hourly record in which a vessel may be at sea."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Bools, Floats
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.bins import TIE
from realoptions.waves.seasons import MONTH_HOURS

_MONTH_OF_HOUR = np.repeat(np.arange(12), MONTH_HOURS.astype(int))


def workable(hs_m: Floats, limit_m: float, shift_start_hour: float = 0, shift_hours: float = 24) -> Bools:
    """The hours at or under the wave limit that lie in the daily shift."""
    in_shift = (np.arange(24) - shift_start_hour) % 24 < shift_hours
    return np.asarray((hs_m <= limit_m + TIE) & np.tile(in_shift, len(hs_m) // 24))


@dataclass(frozen=True, eq=False)
class Windows:
    """Starts and lengths in hours. The last window may run on into the next repeat of the record."""

    starts: Floats
    lengths: Floats
    period_hours: int

    @classmethod
    def of(cls, open_hours: Bools) -> "Windows":
        period = len(open_hours)
        if open_hours.all():
            return cls(np.zeros(1), np.full(1, np.inf), period)
        before = np.roll(open_hours, 1)
        starts, ends = np.flatnonzero(open_hours & ~before), np.flatnonzero(~open_hours & before)
        if len(starts) and ends[0] < starts[0]:
            ends = np.roll(ends, -1)
        return cls(starts.astype(float), ((ends - starts) % period).astype(float), period)

    @property
    def longest_hours(self) -> float:
        return float(self.lengths.max(initial=0))

    def departures(self, trip_hours: float) -> "Departures":
        """When a trip may start. It must be no longer than `longest_hours`."""
        fits = self.lengths >= trip_hours - TIE
        first = self.starts[fits]
        last = first + np.maximum(self.lengths[fits] - trip_hours, 0)
        period = self.period_hours
        return Departures(
            [float(first[-1]) - period, *first.tolist(), float(first[0]) + period],
            [float(last[-1]) - period, *last.tolist(), float(last[0]) + period],
            period,
        )


@dataclass(frozen=True, eq=False)
class Departures:
    """The first and last hour to set out in each window, with one more window from each next repeat."""

    first: list[float]
    last: list[float]
    period_hours: int

    def next(self, hour: float) -> float:
        """The earliest start at or after `hour`."""
        within = hour % self.period_hours
        opens = self.first[bisect_left(self.last, within - TIE)]
        return hour if opens <= within else hour - within + opens

    def spare_hours(self, hour: float) -> float:
        """How much longer a trip that starts at `hour` could last."""
        within = hour % self.period_hours
        return max(self.last[bisect_left(self.last, within - TIE)] - within, 0)


@dataclass(frozen=True, eq=False)
class Access:
    """How a site looks to one vessel, by calendar month. A window belongs to the month in which it opens."""

    accessibility: Floats
    windows_per_year: Floats
    mean_window_hours: Floats
    mean_wait_hours: Floats
    window_hours: Floats


def access(open_hours: Bools, trip_hours: float) -> Access:
    """Statistics of the windows that hold a trip. The wait is the mean over a job raised at each hour."""
    windows = Windows.of(open_hours)
    period = len(open_hours)
    years = period // HOURS_PER_YEAR
    month = np.tile(_MONTH_OF_HOUR, years)
    month_hours = np.bincount(month)
    waits = np.full(period, math.inf)
    if windows.longest_hours >= max(trip_hours - TIE, TIE):
        departures = windows.departures(trip_hours)
        hour = np.arange(period)
        opens = np.array(departures.first)[np.searchsorted(departures.last, hour - TIE)]
        waits = np.maximum(opens - hour, 0)
    fits = windows.lengths >= trip_hours - TIE
    opens_in = month[windows.starts[fits].astype(int)]
    count = np.bincount(opens_in, minlength=12)
    total_hours = np.bincount(opens_in, windows.lengths[fits], minlength=12)
    return Access(
        accessibility=np.bincount(month, open_hours) / month_hours,
        windows_per_year=count / years,
        mean_window_hours=np.divide(total_hours, count, out=np.full(12, np.nan), where=count > 0),
        mean_wait_hours=np.bincount(month, waits) / month_hours,
        window_hours=windows.lengths,
    )
