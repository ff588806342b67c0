import functools
from typing import Any

import click

from realoptions.cli.options import (
    Command,
    model_argument,
    output_option,
    risk_option,
    strategy_option,
    wrote,
)
from realoptions.errors import InputError
from realoptions.model.base import Model
from realoptions.views.render import render, render_unfinished


def _or_unfinished(command: Command) -> Command:
    """`model_argument` refuses a tree that cannot be valued, but such a tree can still be drawn."""

    @functools.wraps(command)
    def drawing(**options: Any) -> None:
        try:
            command(**options)
        except InputError:
            needs_values = options["policy_only"] or options["subtree"]
            if needs_values or not render_unfinished(
                options["model"], options["output"], options["depth"], options["tree"]
            ):
                raise
            wrote(options["output"])

    return drawing


@click.command("render")
@_or_unfinished
@model_argument
@output_option("A name ending in .svg, .png, .pdf or .dot.")
@click.option("--depth", type=int, help="Draw this many levels. Default: what fits one screen.")
@click.option("--policy-only", is_flag=True, help="Leave out the options that are turned down.")
@click.option(
    "--subtree", default="", metavar="PATH", help="Begin after these branches, such as build,optimistic."
)
@strategy_option
@risk_option
def command(model: Model, output: str, depth: int | None, policy_only: bool, subtree: str) -> None:
    """Draw the rolled-back tree.

    \b
    Example:
      realoptions render penguin-belmullet --set tariff_high=150 -o tree.svg
    """
    render(model, output, depth=depth, policy_only=policy_only, subtree=subtree)
    wrote(output)
