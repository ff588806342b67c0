"""How well a time series stands for a whole year."""

import calendar

import numpy as np

from realoptions.arrays import Bools, Ints
from realoptions.errors import Place, warn
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.sites import Times, TimeSeries

MONTH_HOURS = 24.0 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
# A month with this many times its due share of the records, or as few, makes a record lopsided.
_UNEVEN = 1.33


def months_of(times: Times) -> Ints:
    """0 for January to 11 for December."""
    return times.astype("datetime64[M]").astype(np.intp) % 12


def warn_of_seasons(series: TimeSeries) -> None:
    months = months_of(series.times)
    counts = np.bincount(months, minlength=12)
    place = Place(series.source)
    bias = "so the annual energy is too low if those months are calm and too high if they are rough."
    if series.span_hours < 0.98 * HOURS_PER_YEAR:
        first, last = series.times[[0, -1]].astype("datetime64[D]")
        warn(
            f"the record covers only part of a year: {series.span_hours / 24:.3g} days from {first} to "
            f"{last}, in {_named(counts > 0)}. Its mean power stands for the whole year, {bias}",
            place,
        )
    elif not counts.all():
        warn(
            f"the record is seasonally lopsided: it has nothing in {_named(counts == 0)}. The other months "
            f"stand for the whole year, {bias}",
            place,
        )
    else:
        weight = counts / counts.sum() / (MONTH_HOURS / HOURS_PER_YEAR)
        flux = series.hs_m**2 * series.te_s
        if (weight.max() > _UNEVEN or weight.min() < 1 / _UNEVEN) and flux.any():
            excess = flux.mean() / np.average(flux, weights=1 / weight[months]) - 1
            most, least = (calendar.month_name[int(at) + 1] for at in (weight.argmax(), weight.argmin()))
            way = "high" if excess > 0 else "low"
            warn(
                f"the record is seasonally lopsided: {most} is covered {weight.max() / weight.min():.1f} "
                f"times as fully as {least}. Every record counts alike, so wave power is {abs(excess):.1%} "
                f"{way}er than with even months, and the annual energy is likely too {way}.",
                place,
            )


def _named(chosen: Bools) -> str:
    return ", ".join(calendar.month_name[month + 1] for month in np.flatnonzero(chosen).tolist())
