import click

from realoptions.analysis.breakeven import breakeven
from realoptions.analysis.sensitivity import given_range
from realoptions.cli.options import (
    NUMBER,
    emit,
    json_option,
    model_argument,
    progress_bar,
    risk_option,
    strategy_option,
)
from realoptions.cli.workers import worker_options
from realoptions.model.base import Model
from realoptions.views.breakeven import breakeven_text


@click.command("breakeven")
@model_argument
@click.argument("parameter")
@click.option("--target", type=NUMBER, help="Reach this value, in place of the value of stopping.")
@click.option("--option", metavar="NAME", help="The first option that counts as starting. Default: the best.")
@click.option("--between", nargs=2, metavar="LOW HIGH", help="Search only this range.")
@strategy_option
@risk_option
@json_option
@worker_options
def command(
    model: Model,
    parameter: str,
    target: float | None,
    option: str | None,
    between: tuple[str, str] | None,
    as_json: bool,
) -> None:
    """The value of PARAMETER at which starting is worth as much as stopping.

    Later decisions are made afresh at each trial.

    \b
    Example:
      realoptions breakeven penguin-belmullet tariff_high
    """
    ends = between and given_range(model, parameter, between)
    with progress_bar("Scanning") as progress:
        result = breakeven(model, parameter, target=target, option=option, between=ends, progress=progress)
    emit(result, lambda: breakeven_text(result), as_json)
