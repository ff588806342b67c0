"""How much the yield varies from year to year, measured on a long record.

Years are taken as independent and normal, so with s their standard deviation, the mean of n years exceeds

    P90 = P50 - 1.2816 s / √n

nine times in ten.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from realoptions.arrays import Floats
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.sites import TimeSeries

FEWEST_YEARS = 5
LEAST_COVERAGE = 0.9
_Z90 = NormalDist().inv_cdf(0.9)


@dataclass(frozen=True)
class YieldSpread:
    """The spread of one unit's gross energy that the weather alone causes, in MWh a year.

    Attributes
    ----------
    years : tuple of int
        The calendar years that were used: those with records for at least 90% of their hours.
    sd_mwh : float
        The sample standard deviation of their yields.
    p50_mwh, standard_error_mwh : float
        Their mean, which is the P50 of one year and of ten alike, and its standard error.
    p90_one_year_mwh, p90_ten_years_mwh : float
        What one year, and the mean of ten years, exceeds nine times in ten.
    """

    years: tuple[int, ...]
    sd_mwh: float
    p50_mwh: float
    standard_error_mwh: float
    p90_one_year_mwh: float
    p90_ten_years_mwh: float


def yield_spread(series: TimeSeries, power_kw: Floats) -> YieldSpread | None:
    """None if too few years are nearly whole.

    A gap takes the record's mean power for its calendar month, so that a lost winter month does not pass
    for a poor year.
    """
    months = series.times.astype("datetime64[M]").astype(np.intp)
    first_year = int(months[0] // 12)
    month, count = months - 12 * first_year, 12 * (int(months[-1] // 12) - first_year + 1)
    starts = (12 * first_year + np.arange(count + 1)).astype("datetime64[M]").astype("datetime64[h]")
    length = np.diff(starts).astype(float).reshape(-1, 12)
    hours, kwh = (
        np.bincount(month, x, count).reshape(-1, 12)
        for x in (series.record_hours, series.record_hours * power_kw)
    )
    covered = np.minimum(hours, length)
    whole = covered.sum(axis=1) >= LEAST_COVERAGE * length.sum(axis=1)
    if whole.sum() < FEWEST_YEARS:
        return None
    seen = hours.sum(axis=0)
    usual_kw = np.where(seen > 0, kwh.sum(axis=0) / seen.clip(min=1e-9), kwh.sum() / hours.sum())
    filled_kwh = kwh / hours.clip(min=1e-9) * covered + usual_kw * (length - covered)
    mwh = (filled_kwh.sum(axis=1) / length.sum(axis=1))[whole] * HOURS_PER_YEAR / 1000
    mean, sd = float(mwh.mean()), float(mwh.std(ddof=1))
    return YieldSpread(
        years=tuple((1970 + first_year + np.flatnonzero(whole)).tolist()),
        sd_mwh=sd,
        p50_mwh=mean,
        standard_error_mwh=sd / math.sqrt(len(mwh)),
        p90_one_year_mwh=max(mean - _Z90 * sd, 0.0),
        p90_ten_years_mwh=max(mean - _Z90 * sd / math.sqrt(10), 0.0),
    )
