"""A forecast's volatility and reversion from a price history, with a warning wherever they mislead."""

import math
import os
from dataclasses import dataclass, replace

import numpy as np

from realoptions.analysis.history.reader import History, read_history
from realoptions.display import Result
from realoptions.errors import InputError, Place, warn
from realoptions.finance.reversion import Fit, fit_process
from realoptions.warned import with_warnings

FEWEST_PRICES = 6
_SHORT_YEARS, _FEW_MOVES = 10, 20
_FADES_WITHIN_A_YEAR = 1.5  # at this reversion, a year's average varies a fifth less than one day's price
_RARE = 0.002  # how often a history that follows the process may fail each test of it
_USE_AVERAGES = "Use --yearly, which fits each year's average."


@dataclass(frozen=True)
class PriceVolatility(Result):
    """What `price_volatility` found. Rates are per year.

    Attributes
    ----------
    file, column : str
        Where the prices were read.
    volatility, standard_error : float
        The volatility of the log price, and its standard error.
    reversion, reversion_standard_error : float
        The rate at which a surprise fades, corrected for the length of the history, and its standard error.
    reversion_range : tuple of float
        Its 95% confidence interval. The top is infinite if the history sets no limit.
    uncorrected_reversion : float
        The maximum likelihood estimate, which is too high on average.
    observations : int
        How many prices were fitted.
    first_year, last_year : int
        The calendar years of the first and the last of those prices.
    years, spacing_years : float
        The time from the first to the last, and the usual time between two.
    yearly, trend : bool
        As they were given to `price_volatility`.
    warnings : tuple of str
        Reasons to doubt the fit.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import realoptions as ro
    >>> prices = [50, 58, 55, 47, 44, 52, 49, 46] * 5
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "prices.csv")
    ...     _ = file.write_text("".join(f"{1980 + i},{price}\\n" for i, price in enumerate(prices)))
    ...     fit = ro.price_volatility(file)
    >>> fit.first_year, fit.last_year, fit.observations
    (1980, 2019, 40)
    """

    file: str
    column: str
    volatility: float
    standard_error: float
    reversion: float
    reversion_standard_error: float
    reversion_range: tuple[float, float]
    uncorrected_reversion: float
    observations: int
    first_year: int
    last_year: int
    years: float
    spacing_years: float
    yearly: bool
    trend: bool
    warnings: tuple[str, ...] = ()


@with_warnings
def price_volatility(
    file: str | os.PathLike[str],
    *,
    column: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    yearly: bool = False,
    trend: bool = False,
) -> PriceVolatility:
    """Fit a forecast's `volatility` and `reversion` to a history of prices.

    Parameters
    ----------
    file : path or str
        A CSV or xlsx table with a column of dates and a column of prices, at any spacing.
    column : str, optional
        The heading of the prices, if several columns hold numbers.
    sheet : str, optional
        The sheet of a workbook that has several.
    date_order : {"dmy", "mdy", "ymd"}, optional
        Needed only where the dates leave it in doubt.
    yearly : bool, default False
        Fit the average of each whole calendar year. Use it for prices with seasons or short spikes.
    trend : bool, default False
        Let the price revert to a steady trend, not to a constant level.

    Returns
    -------
    PriceVolatility
        The two estimates, a year, with their standard errors. Printed, it gives the lines for a plan.

    Raises
    ------
    InputError
        If the table cannot be read, or holds under six prices, or a price that is not above zero.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import numpy as np
    >>> import realoptions as ro
    >>> random, prices = np.random.default_rng(1), [50.0]
    >>> for _ in range(59):  # sixty years of a price that drifts back towards 50
    ...     prices.append(50 * (prices[-1] / 50) ** 0.6 * np.exp(random.normal(0, 0.16)))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "prices.csv")
    ...     _ = file.write_text("".join(f"{1960 + i},{price:.2f}\\n" for i, price in enumerate(prices)))
    ...     fit = ro.price_volatility(file)
    >>> fit.observations, round(fit.volatility, 2), round(fit.reversion, 2)
    (60, 0.18, 0.6)
    """
    history = read_history(file, sheet, column, date_order)
    history = _yearly_averages(history) if yearly else history
    _check(history, yearly)
    fit = fit_process(history.years, np.log(history.prices), trend)
    result = PriceVolatility(
        file=history.source,
        column=history.column,
        volatility=fit.volatility,
        standard_error=fit.volatility_error,
        reversion=fit.reversion,
        reversion_standard_error=fit.reversion_error,
        reversion_range=fit.reversion_range,
        uncorrected_reversion=fit.uncorrected_reversion,
        observations=len(history.prices),
        first_year=int(history.months[0] // 12),
        last_year=int(history.months[-1] // 12),
        years=float(np.ptp(history.years)),
        spacing_years=float(np.median(np.diff(history.years))),
        yearly=yearly,
        trend=trend,
    )
    _warn_of_little_evidence(result, fit)
    _warn_of_another_process(history, result, fit)
    return result


def _yearly_averages(history: History) -> History:
    """Months weigh the same, however many prices each has. A year that lacks a part is left out."""
    months, first, month_of = np.unique(history.months, return_index=True, return_inverse=True)
    monthly = np.bincount(month_of, history.prices) / np.bincount(month_of)
    years, starts, year_of = np.unique(months // 12, return_index=True, return_inverse=True)
    counts = np.bincount(year_of)
    whole = counts >= 0.9 * counts.max()
    if not whole.all():
        partial = ", ".join(f"{year:.0f}" for year in years[~whole])
        warn(f"these years lack some months, and are left out: {partial}.", Place(history.source))
    averages, lines = np.bincount(year_of, monthly) / counts, history.lines[first[starts]]
    return replace(
        history, years=years[whole], months=12 * years[whole], prices=averages[whole], lines=lines[whole]
    )


def _check(history: History, yearly: bool) -> None:
    prices, place = history.prices, Place(history.source)
    if len(prices) < FEWEST_PRICES:
        what = "whole years" if yearly else "prices"
        raise InputError(f"a fit needs at least {FEWEST_PRICES} {what}, and this has {len(prices)}.", place)
    if len(low := np.flatnonzero(prices <= 0)):
        what = "the average of the year that starts here" if yearly else "the price"
        way_out = "Blank the cell if it is missing, or use --yearly to fit each year's average."
        cause = f"{what} is {prices[low[0]]:g}, but a forecast stays above zero. {'' if yearly else way_out}"
        raise InputError(cause.strip(), Place(history.source, int(history.lines[low[0]])))
    if np.ptp(np.diff(np.log(prices))) < 1e-9:
        raise InputError("the price is flat or grows at one rate, so it has no volatility.", place)


def _warn_of_little_evidence(result: PriceVolatility, fit: Fit) -> None:
    place, (slowest, _) = Place(result.file), fit.reversion_range
    if round(result.years) < _SHORT_YEARS or result.observations <= _FEW_MOVES:
        warn(
            f"the history is short: {result.observations:,} prices over {result.years:.3g} years. It says "
            "little about reversion, which needs more years and not more frequent prices.",
            place,
        )
    if fit.too_fast:
        warn(
            "each price is nearly independent of the one before, so the reversion is only the fastest that "
            "this spacing can show. The two figures give the right spread together, but mean little apart.",
            place,
        )
    elif not slowest and fit.reversion:
        warn(
            "the history cannot rule out a price that never reverts. Value the plan with `reversion: 0` too, "
            "since distant prices then spread much further.",
            place,
        )


def _warn_of_another_process(history: History, result: PriceVolatility, fit: Fit) -> None:
    from scipy.special import ndtri

    place, shocks = Place(result.file), fit.shocks
    within_years = result.spacing_years < 0.75
    echo = float(shocks[1:] @ shocks[:-1] / (shocks @ shocks))
    if within_years and result.years >= 2 and _has_seasons(history, fit):
        warn(f"the price has seasons, which the fit takes for surprises. {_USE_AVERAGES}", place)
    elif within_years and fit.reversion > _FADES_WITHIN_A_YEAR:
        warn(
            "most of a surprise fades within the year, so these figures overstate how much a year's average "
            f"price moves, and may miss its slower swings. {_USE_AVERAGES}",
            place,
        )
    elif abs(echo) > max(0.1, -ndtri(_RARE / 2) / math.sqrt(len(shocks))):
        advice = _USE_AVERAGES if within_years else "The standard errors are then too small."
        warn(
            f"each move is correlated with the one before ({echo:.2f}), as a forecast's are not. Averaged "
            f"prices and spikes do this. {advice}",
            place,
        )
    largest = int(np.argmax(np.abs(shocks)))
    share = shocks[largest] ** 2 / (shocks @ shocks)
    others = math.sqrt((shocks @ shocks) * (1 - share) / (len(shocks) - 1))
    if share > 0.2 and abs(shocks[largest]) > 5 * others:
        before, after = history.prices[largest : largest + 2]
        warn(
            f"the move from {before:g} to {after:g} makes {share:.0%} of the variance. Check it for a slip "
            "or a change of unit.",
            Place(result.file, int(history.lines[largest + 1])),
        )
    if not result.trend and _has_trend(history, fit):
        warn("the price has a trend, which the fit takes for slow reversion. Use --trend.", place)


def _has_seasons(history: History, fit: Fit) -> bool:
    """Whether a wave of one year explains more of the shocks than chance would."""
    angles = 2 * np.pi * history.years[1:]
    waves = np.column_stack([np.sin(angles), np.cos(angles)])
    explained = waves @ np.linalg.lstsq(waves, fit.shocks, rcond=1e-3)[0]
    return bool(explained @ explained > -2 * math.log(_RARE))  # chi-squared, with two degrees of freedom


def _has_trend(history: History, fit: Fit) -> bool:
    """Whether the price surely reverts to a trend, and clearly faster than it seems to without one."""
    about_trend = fit_process(history.years, np.log(history.prices), trend=True)
    return about_trend.reversion_range[0] > fit.reversion + fit.reversion_error / 2
