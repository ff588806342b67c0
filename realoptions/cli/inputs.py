import click

from realoptions.cli.options import model_argument, output_option, wrote
from realoptions.model.base import Model


@click.command("inputs")
@model_argument
@output_option("A name ending in .xlsx or .csv.")
def command(model: Model, output: str) -> None:
    """Write the parameters as a sheet, to edit and give back with --inputs.

    \b
    Example:
      realoptions inputs penguin-belmullet -o inputs.xlsx
    """
    from realoptions.reports.formats.inputs_sheet import write_inputs

    write_inputs(model, output)
    wrote(output)
