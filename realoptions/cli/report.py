import click

from realoptions.cli.options import (
    model_argument,
    output_option,
    progress_bar,
    risk_option,
    strategy_option,
    wrote,
)
from realoptions.cli.workers import worker_options
from realoptions.model.base import Model


@click.command("report")
@model_argument
@output_option("A name ending in .html or .xlsx.")
@strategy_option
@risk_option
@worker_options
def command(model: Model, output: str) -> None:
    """Write a page or a workbook to send to investors.

    The page works offline and opens with the recommendation. In the workbook, discounting and rollback
    are live formulas.

    \b
    Example:
      realoptions report penguin-belmullet --set tariff_high=150 -o report.html
    """
    from realoptions.reports.formats import report

    with progress_bar("Analysing") as progress:
        report(model, output, progress=progress)
    wrote(output)
