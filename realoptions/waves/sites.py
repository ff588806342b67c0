"""The sea at a site: a scatter table or a time series of significant wave height and energy period."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from realoptions.arrays import Floats, Number
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.bins import TIE, Bins

TE_PER_TZ = 1.2
TE_PER_TP = 0.857
POWER_COEFFICIENT = 1025 * 9.81**2 / (64 * np.pi) / 1000
"""ρg² / 64π for sea water: deep-water wave power in kW/m is this × Hs² × Te."""

Times = NDArray[np.datetime64]


@dataclass(frozen=True, eq=False)
class ScatterTable:
    """Hours a year in each sea state; `hours` has shape (heights, periods)."""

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
class TimeSeries:
    """Valid records only, in rising order of `times` (datetime64[s], no repeats). There may be gaps."""

    times: Times
    hs_m: Floats
    te_s: Floats
    source: str = "site"
    assumptions: tuple[str, ...] = ()

    def sea_states(self) -> tuple[Floats, Floats, Floats]:
        """Hs, Te and hours a year. Every record counts alike."""
        return self.hs_m, self.te_s, np.full(len(self.hs_m), HOURS_PER_YEAR / len(self.hs_m))

    def storm_share(self, access_limit_m: Number) -> Floats:
        """The share of records above each limit."""
        if np.size(access_limit_m) == 1:  # not worth a sort
            above = np.count_nonzero(self.hs_m > access_limit_m + TIE)
            return np.full(np.shape(access_limit_m), above / len(self.hs_m))
        calm = np.searchsorted(np.sort(self.hs_m), access_limit_m + TIE)
        return np.asarray(1 - calm / len(self.hs_m))

    @property
    def step_hours(self) -> float:
        """The usual time between records."""
        steps = np.diff(self.times) / np.timedelta64(1, "h")
        return float(np.quantile(steps, 0.5, method="lower")) if len(steps) else 1.0

    @property
    def span_hours(self) -> float:
        """From the first record to the end of the last."""
        return float((self.times[-1] - self.times[0]) / np.timedelta64(1, "h")) + self.step_hours


Site = ScatterTable | TimeSeries
