import click

from realoptions.cli.options import print_file, wrote
from realoptions.starter import STARTER, new, starter_text


@click.command("new")
@click.argument("file", required=False)
@click.option("--like", default=STARTER, metavar="NAME", help="Copy this bundled model, with its data files.")
def command(file: str | None, like: str) -> None:
    """Write a commented starter plan to FILE, or print it.

    \b
    Example:
      realoptions new my-farm.yaml
    """
    if file is None:
        print_file([starter_text(like)])
    else:
        new(file, like)
        wrote(file)
