import click

from realoptions.analysis.value import value
from realoptions.cli.options import (
    csv_option,
    emit,
    json_option,
    model_argument,
    plot,
    plot_option,
    risk_option,
    strategy_option,
)
from realoptions.errors import InputError, Place
from realoptions.model.base import Model
from realoptions.model.sampling import trigger_table
from realoptions.views.value import valuation_text


@click.command("value")
@model_argument
@strategy_option
@risk_option
@plot_option
@json_option
@csv_option
def command(model: Model, plot_file: str | None, as_json: bool, csv_file: str | None) -> None:
    """What a model is worth, and what to do at each stage.

    With moving forecasts, or for a lattice, --plot and --csv give the prices at which to use each option.

    \b
    Example:
      realoptions value penguin-belmullet --set tariff_high=150
    """
    result = value(model)
    boundary = result.boundary
    if (plot_file or csv_file) and not (boundary or result.precision):
        cause = "--plot and --csv need a lattice or moving forecasts. Here, use `render` or `outcomes`."
        raise InputError(cause, Place(model.source))
    emit(
        result,
        lambda: valuation_text(result),
        as_json,
        csv_file,
        lambda: boundary.table if boundary else trigger_table(result.triggers),
    )
    plot(plot_file, result)
