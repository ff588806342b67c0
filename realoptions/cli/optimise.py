import click

from realoptions.analysis.optimise import optimise
from realoptions.cli.options import (
    csv_option,
    emit,
    json_option,
    model_argument,
    plot,
    plot_option,
    progress_bar,
    risk_option,
    strategy_option,
)
from realoptions.cli.ranges import Ranges, read_ranges
from realoptions.cli.workers import worker_options
from realoptions.model.base import Model
from realoptions.views.optimise import optimum_text


@click.command("optimise")
@model_argument
@click.argument("bounds", metavar="PARAMETER[=LOW:HIGH]...", nargs=-1, required=True, callback=read_ranges)
@click.option("--whole", multiple=True, metavar="PARAMETER", help="Try only whole numbers; repeatable.")
@click.option("--seed", default=0, show_default=True, help="Of the search. Try another to check the answer.")
@strategy_option
@risk_option
@json_option
@csv_option
@plot_option
@worker_options
def command(
    model: Model,
    bounds: Ranges,
    whole: tuple[str, ...],
    seed: int,
    as_json: bool,
    csv_file: str | None,
    plot_file: str | None,
) -> None:
    """The values of some parameters, such as park sizes, that are worth most.

    Every decision is made afresh at each trial. Bounds that are not given come from the file's
    `uncertainty`.

    \b
    Example:
      realoptions optimise size-or-wait large_mw=10:80 small_mw --risk-tolerance 50e6
    """
    with progress_bar("Searching") as progress:
        result = optimise(model, bounds, whole=whole, seed=seed, progress=progress)
    emit(result, lambda: optimum_text(result), as_json, csv_file, lambda: result.table)
    plot(plot_file, result)
