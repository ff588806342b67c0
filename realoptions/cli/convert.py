import click

from realoptions.cli.options import model_argument, output_option, wrote
from realoptions.model.base import Model
from realoptions.views.export import FORMATS, convert


@click.command("convert")
@model_argument
@output_option("A name ending in .json (SilverDecisions), .yaml (a tree file) or .graphml.")
@click.option("--to", type=click.Choice(list(FORMATS)), help="The format, if not the one the name implies.")
def command(model: Model, output: str, to: str | None) -> None:
    """Write a model for SilverDecisions or a graph tool, or as a tree file.

    \b
    Example:
      realoptions convert wildcatter -o wildcatter.json
    """
    convert(model, output, to=to)
    wrote(output)
