import click

from realoptions.analysis.montecarlo import montecarlo
from realoptions.cli.options import (
    csv_option,
    emit,
    json_option,
    model_argument,
    plot,
    plot_option,
    progress_bar,
    strategy_option,
)
from realoptions.cli.ranges import MEASURE
from realoptions.cli.workers import worker_options
from realoptions.model.base import Model
from realoptions.views.montecarlo import montecarlo_text


@click.command("montecarlo")
@model_argument
@click.option("--draws", default=10_000, show_default=True, help="How many sets of parameters to draw.")
@click.option("--seed", default=0, show_default=True, help="The same seed gives the same draws.")
@click.option("--measure", type=MEASURE, default="npv", help="Show this, not NPV.")
@strategy_option
@json_option
@csv_option
@plot_option
@worker_options
def command(
    model: Model,
    draws: int,
    seed: int,
    measure: str,
    as_json: bool,
    csv_file: str | None,
    plot_file: str | None,
) -> None:
    """The value when parameters are drawn from their distributions.

    It is given both for one policy chosen before the draw, and for policies chosen knowing it.
    The distributions are those under `uncertainty` in the file. The CSV has a row for each draw.

    \b
    Example:
      realoptions montecarlo penguin-belmullet --draws 20000 --plot draws.png
    """
    with progress_bar("Drawing") as progress:
        result = montecarlo(model, draws=draws, seed=seed, measure=measure, progress=progress)
    emit(result, lambda: montecarlo_text(result), as_json, csv_file, lambda: result.table)
    plot(plot_file, result)
