import click

from realoptions.analysis.cashflow import cashflow
from realoptions.cli.options import (
    csv_option,
    emit,
    json_option,
    model_argument,
    plot,
    plot_option,
    strategy_option,
)
from realoptions.model.base import Model
from realoptions.views.cashflow import statement_text


@click.command("cashflow")
@model_argument
@click.option(
    "--path", default="", help="A number from `outcomes`, or branches in order, such as pessimistic,slow."
)
@strategy_option
@json_option
@csv_option
@plot_option
def command(model: Model, path: str, as_json: bool, csv_file: str | None, plot_file: str | None) -> None:
    """The yearly cash flow of one path, with its costs by item, loans, NPV, IRR and LCoE.

    Where --path is silent, the path starts, then takes the likeliest outcome and the best option.
    With unknowns, the flows are those under the likeliest truth, unless --path names one: device=weak.
    With moving forecasts they are the expected flows, and --path 1 gives those of scenario 1.

    \b
    Example:
      realoptions cashflow penguin-belmullet --path optimistic,fast,arrays=build
      realoptions cashflow geared-park --plot cash.png
    """
    result = cashflow(model, path)
    emit(result, lambda: statement_text(result), as_json, csv_file, lambda: result.table)
    plot(plot_file, result)
