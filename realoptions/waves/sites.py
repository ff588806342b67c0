"""The sea at a site: significant wave heights and energy periods, in a table, a list or a time series."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from realoptions.arrays import Floats, Number
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.bins import TIE, Bins
from realoptions.waves.sampling import durations

TE_PER_TZ = 1.2
TE_PER_TP = 0.857
POWER_COEFFICIENT = 1025 * 9.81**2 / (64 * np.pi) / 1000
"""ρg² / 64π for sea water: deep-water wave power in kW/m is this × Hs² × Te."""

Times = NDArray[np.datetime64]


@dataclass(frozen=True, eq=False)
class ScatterTable:
    """A site as the hours a year in each bin of wave height and period.

    Attributes
    ----------
    hs_m, te_s : Bins
        The bins of significant wave height in metres, and of energy period in seconds.
    hours : numpy.ndarray
        Hours a year, with a row for each height and a column for each period.
    source : str
        The name of the file, for messages.
    assumptions : tuple of str
        How the file was read, and what was left out.
    """

    hs_m: Bins
    te_s: Bins
    hours: Floats
    source: str = "site"
    assumptions: tuple[str, ...] = ()

    def sea_states(self) -> tuple[Floats, Floats, Floats]:
        """Hs, Te and hours a year, broadcastable against each other."""
        return self.hs_m.centres[:, None], self.te_s.centres, self.hours

    def storm_share(self, access_limit_m: Number) -> Floats:
        """The share of time above each limit. A row centred on the limit counts half."""
        by_height = self.hours.sum(axis=1)
        return np.asarray(np.minimum(self.hs_m.share_above(access_limit_m) @ by_height / by_height.sum(), 1))


@dataclass(frozen=True, eq=False)
class SeaStateList:
    """A site as separate sea states, such as the centres of clusters.

    Attributes
    ----------
    hs_m, te_s : numpy.ndarray
        Each state's significant wave height in metres, and its energy period in seconds.
    hours : numpy.ndarray
        The hours a year that each state stands for.
    source : str
        The name of the file, for messages.
    assumptions : tuple of str
        How the file was read, and what was left out.
    """

    hs_m: Floats
    te_s: Floats
    hours: Floats
    source: str = "site"
    assumptions: tuple[str, ...] = ()

    def sea_states(self) -> tuple[Floats, Floats, Floats]:
        """Hs, Te and hours a year."""
        return self.hs_m, self.te_s, self.hours

    def storm_share(self, access_limit_m: Number) -> Floats:
        """The share of time above each limit."""
        return _share_above(self.hs_m, self.hours, access_limit_m)

    def as_table(self) -> ScatterTable:
        """A table with a row for each height and a column for each period, so with the same energy."""
        (heights, row), (periods, column) = (
            np.unique(x, return_inverse=True) for x in (self.hs_m, self.te_s)
        )
        hours = np.zeros((len(heights), len(periods)))
        np.add.at(hours, (row, column), self.hours)
        hs_m, te_s = (
            Bins.around(x) if len(x) > 1 else Bins(x, x + np.array([-0.05, 0.05])) for x in (heights, periods)
        )
        return ScatterTable(hs_m, te_s, hours, self.source, self.assumptions)


@dataclass(frozen=True, eq=False)
class TimeSeries:
    """A site as a record of the sea over time. It holds only valid records, so there may be gaps.

    Attributes
    ----------
    times : numpy.ndarray
        The time of each record, as datetime64[s], in rising order and with no repeats.
    hs_m, te_s : numpy.ndarray
        Significant wave height in metres, and energy period in seconds. The periods are NaN in a record
        that was read for its heights alone.
    source : str
        The name of the file, for messages.
    assumptions : tuple of str
        How the file was read, and what was left out.
    """

    times: Times
    hs_m: Floats
    te_s: Floats
    source: str = "site"
    assumptions: tuple[str, ...] = ()

    @cached_property
    def record_hours(self) -> Floats:
        """The time that each record stands for. A gap belongs to none."""
        return durations(self.times.astype("datetime64[s]").astype(np.int64)) / 3600

    def sea_states(self) -> tuple[Floats, Floats, Floats]:
        """Hs, Te and hours a year."""
        return self.hs_m, self.te_s, self.record_hours * (HOURS_PER_YEAR / self.record_hours.sum())

    def storm_share(self, access_limit_m: Number) -> Floats:
        """The share of time above each limit."""
        return _share_above(self.hs_m, self.record_hours, access_limit_m)

    @property
    def step_hours(self) -> float:
        """The usual time between records."""
        steps = np.diff(self.times) / np.timedelta64(1, "h")
        return float(np.quantile(steps, 0.5, method="lower")) if len(steps) else 1.0

    @property
    def span_hours(self) -> float:
        """From the first record to the end of the last."""
        return float((self.times[-1] - self.times[0]) / np.timedelta64(1, "h") + self.record_hours[-1])


def _share_above(hs_m: Floats, hours: Floats, limit_m: Number) -> Floats:
    if np.size(limit_m) == 1:  # not worth a sort
        is_above = hs_m > np.ravel(limit_m)[0] + TIE
        return np.full(np.shape(limit_m), hours[is_above].sum() / hours.sum())
    order = np.argsort(hs_m)
    below = np.append(0, np.cumsum(hours[order]))
    return np.asarray(1 - below[np.searchsorted(hs_m[order], limit_m + TIE)] / below[-1])


Site = ScatterTable | SeaStateList | TimeSeries
