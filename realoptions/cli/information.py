import click

from realoptions.analysis.information import information
from realoptions.cli.options import (
    csv_option,
    emit,
    json_option,
    model_argument,
    plot,
    plot_option,
    progress_bar,
    risk_option,
)
from realoptions.cli.workers import worker_options
from realoptions.model.base import Model
from realoptions.views.information import information_text


@click.command("information")
@model_argument
@click.option("--chance", "chances", multiple=True, metavar="NAME", help="Value only this one; repeatable.")
@risk_option
@json_option
@csv_option
@plot_option
@worker_options
def command(
    model: Model, chances: tuple[str, ...], as_json: bool, csv_file: str | None, plot_file: str | None
) -> None:
    """What perfect information, each test and each option are worth.

    Perfect information is valued for each chance, and for all together. Imperfect tests are those
    under `tests` in the file.

    \b
    Example:
      realoptions information wildcatter
    """
    with progress_bar("Valuing") as progress:
        result = information(model, chances=chances, progress=progress)
    emit(result, lambda: information_text(result), as_json, csv_file, lambda: result.table)
    plot(plot_file, result)
