"""An estimate of volatility in plain words."""

import math

from realoptions.analysis.history.fit import PriceVolatility
from realoptions.analysis.volatility import Volatility
from realoptions.views.numbers import Format, fixed, listed, money, percent
from realoptions.views.terminal import page, paragraph, table, title


def volatility_text(result: Volatility) -> str:
    show = money([result.project_value, result.project_value_sd, result.capital])
    span = "one year" if result.years == 1 else f"{result.years:g} years"
    return page(
        title(result.name, result.basis),
        paragraph(
            f"The volatility is {percent(result.volatility)} a year (standard error "
            f"{percent(result.standard_error, 2)}), if the uncertainty is resolved over {span}."
        ),
        paragraph(
            f"Under strategy '{result.strategy}' the project is worth {show(result.project_value)} on "
            f"average, before capital of {show(result.capital)}, with a standard deviation of "
            f"{show(result.project_value_sd)} over {result.draws:,} draws of {listed(result.parameters)}."
        ),
    )


def price_volatility_text(result: PriceVolatility) -> str:
    what = "yearly averages" if result.yearly else "prices"
    span = f"{result.first_year} to {result.last_year}"
    slowest, fastest = result.reversion_range
    rate, share = _rate_format(result.reversion_standard_error), _share_format(result.standard_error)
    rows = [
        ("Volatility", share(result.volatility), share(result.standard_error)),
        ("Reversion", rate(result.reversion), rate(result.reversion_standard_error)),
    ]
    limits = (
        f"between {rate(slowest)} and {rate(fastest)}" if fastest < math.inf else f"{rate(slowest)} or more"
    )
    fading = "No reversion is found."
    if result.reversion:
        fading = f"Half of a surprise fades in {math.log(2) / result.reversion:,.2g} years."
    return page(
        title(
            result.file,
            result.column,
            f"{result.observations:,} {what}, {span}",
        ),
        table(("A year", "Estimate", "Standard error"), rows),
        paragraph(
            f"{fading} With 95% confidence the reversion is {limits}. Any history makes "
            "reversion seem faster than it is, so the plain estimate of "
            f"{rate(result.uncorrected_reversion)} has been corrected."
        ),
        paragraph(_treatment(result)),
        "Paste these lines under the forecast, beside its `expected`:",
        f"    volatility: {share(result.volatility)}\n    reversion: {rate(result.reversion)}",
    )


def _decimals(error: float, fewest: int) -> int:
    """Enough to show the first digit of the error."""
    return max(fewest, -math.floor(math.log10(error)))


def _rate_format(error: float) -> Format:
    return fixed(_decimals(error, 2 if error < 1 else 1))


def _share_format(error: float) -> Format:
    return lambda share: percent(share, _decimals(100 * error, 1))


def _treatment(result: PriceVolatility) -> str:
    level = "a steady trend" if result.trend else "a constant level"
    if result.spacing_years > 0.75:
        return f"The price is taken to revert to {level}. Each price is taken as the value for its year."
    return (
        f"The price is taken to revert to {level}. A forecast has one value a year, and these prices are "
        "closer together, so every move is used and scaled to a year. --yearly fits each year's average."
    )
