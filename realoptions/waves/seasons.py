"""How well a time series stands for a whole year."""

import calendar

import numpy as np

from realoptions.arrays import Bools, Ints
from realoptions.errors import Place, warn
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.sites import Times, TimeSeries

MONTH_HOURS = 24.0 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
# A month with this many times its due share of the time, or as few, makes a record lopsided.
_UNEVEN = 1.33
_SHORT_GAP_HOURS = 6


def months_of(times: Times) -> Ints:
    """0 for January to 11 for December, for times in rising order."""
    first, last = times[[0, -1]].astype("datetime64[M]")
    months = np.arange(first, last + 1)
    # To find where each month starts is much quicker than to convert every time.
    starts = np.searchsorted(times, months.astype(times.dtype))
    return np.repeat(months.astype(np.intp) % 12, np.diff(starts, append=len(times)))


def warn_of_seasons(series: TimeSeries) -> None:
    months = months_of(series.times)
    counts = np.bincount(months, series.record_hours, minlength=12)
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
            hours = series.record_hours
            excess = np.average(flux, weights=hours) / np.average(flux, weights=hours / weight[months]) - 1
            most, least = (calendar.month_name[int(at) + 1] for at in (weight.argmax(), weight.argmin()))
            way = "high" if excess > 0 else "low"
            warn(
                f"the record is seasonally lopsided: {most} is covered {weight.max() / weight.min():.1f} "
                f"times as fully as {least}. Every hour counts alike, so wave power is {abs(excess):.1%} "
                f"{way}er than with even months, and the annual energy is likely too {way}.",
                place,
            )


def warn_of_short_gaps(series: TimeSeries) -> None:
    """A logger that skips calm seas at no steady step looks like one with gaps, and reads too high."""
    if series.record_hours.sum() >= series.span_hours:
        return
    hours, flux = series.record_hours, series.hs_m**2 * series.te_s
    to_next = np.append(np.diff(series.times) / np.timedelta64(1, "h"), hours[-1])
    filled = np.where(to_next <= _SHORT_GAP_HOURS, to_next, hours)
    if (
        flux.any()
        and abs(change := np.average(flux, weights=filled) / np.average(flux, weights=hours) - 1) > 0.05
    ):
        warn(
            f"gaps of up to {_SHORT_GAP_HOURS} hours come mostly after {'rough' if change > 0 else 'calm'} "
            f"seas. They belong to no record; if the sea before each one had lasted through it, wave power "
            f"would be {abs(change):.0%} {'higher' if change > 0 else 'lower'}.",
            Place(series.source),
        )


def _named(chosen: Bools) -> str:
    return ", ".join(calendar.month_name[month + 1] for month in np.flatnonzero(chosen).tolist())
