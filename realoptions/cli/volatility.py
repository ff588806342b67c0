import functools
from typing import Any

import click

from realoptions.analysis.history.fit import price_volatility
from realoptions.analysis.volatility import volatility
from realoptions.cli.options import (
    NUMBER,
    Command,
    emit,
    json_option,
    model_argument,
    progress_bar,
    strategy_option,
)
from realoptions.cli.tables import is_data_file, refuse_flags
from realoptions.cli.workers import worker_options
from realoptions.model.base import Model
from realoptions.views.volatility import price_volatility_text, volatility_text
from realoptions.waves.labels import DATE_ORDERS

_OF_A_HISTORY = ("column", "sheet", "date_order", "yearly", "trend")


def _or_history(command: Command) -> Command:
    """Fit a table of prices, which `model_argument` would refuse as no model."""

    @functools.wraps(command)
    def choosing(**options: Any) -> None:
        of_history = {name: options.pop(name) for name in _OF_A_HISTORY}
        if not is_data_file(options["model"]):
            refuse_flags(list(of_history), "a price history, in a CSV or xlsx file")
            command(**options)
            return
        refuse_flags(
            [name for name in options if name not in ("model", "as_json")], "a model, not a price history"
        )
        fit = price_volatility(options["model"], **of_history)
        emit(fit, lambda: price_volatility_text(fit), options["as_json"])

    return choosing


@click.command("volatility")
@_or_history
@model_argument
@click.option(
    "--years", type=NUMBER, default="1", show_default=True, help="How long the uncertainty takes to resolve."
)
@click.option(
    "--draws", type=int, default=5000, show_default=True, help="How many sets of parameters to draw."
)
@click.option("--seed", type=int, default=0, show_default=True, help="The same seed gives the same draws.")
@strategy_option
@click.option("--column", metavar="NAME", help="For a history: the column of prices.")
@click.option("--sheet", metavar="NAME", help="For a history: the sheet of a workbook.")
@click.option(
    "--date-order", type=click.Choice(DATE_ORDERS, case_sensitive=False), help="For dates such as 01/02/2020."
)
@click.option("--yearly", is_flag=True, help="For a history: fit each year's average price.")
@click.option("--trend", is_flag=True, help="For a history: let the price revert to a steady trend.")
@json_option
@worker_options
def command(model: Model, years: float, draws: int, seed: int, as_json: bool) -> None:
    """Estimate a project's volatility from its uncertain parameters, or a price's from its history.

    In place of MODEL, give a CSV or xlsx table of dates and prices. That fits a forecast's `volatility` and
    `reversion`, with standard errors, and prints the lines to paste into a plan.

    \b
    Example:
      realoptions volatility size-or-wait --years 3
    """
    with progress_bar("Draws") as progress:
        result = volatility(model, years=years, draws=draws, seed=seed, progress=progress)
    emit(result, lambda: volatility_text(result), as_json)
