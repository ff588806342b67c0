"""The argument NAME, NAME=LOW:HIGH or NAME=A,B,C, and the option `--measure`."""

import re
from collections.abc import Sequence

import click

from realoptions.cli.options import read_number

MEASURE = click.Choice(["npv", "lcoe", "irr", "equity_irr", "peak_funding"], case_sensitive=False)

Ranges = dict[str, tuple[str, str] | None]
"""The ends stay text, since what -10% means depends on the parameter's value."""
Variations = dict[str, tuple[str, str] | list[str] | None]
"""Ranges, or lists of values."""

_THOUSANDS = re.compile(r",0\d")


def read_ranges(ctx: click.Context, param: click.Parameter, arguments: Sequence[str]) -> Ranges:
    ranges: Ranges = {}
    for argument in arguments:
        name, equals, ends = (part.strip() for part in argument.partition("="))
        if equals and ends.count(":") != 1:
            raise click.BadParameter(f"'{argument}' must be NAME or NAME=LOW:HIGH, such as tariff=80:160.")
        if name in ranges:
            raise click.BadParameter(f"'{name}' is given twice.")
        texts = [read_number(end.strip(), param, ctx).text for end in ends.split(":") if equals]
        ranges[name] = (texts[0], texts[1]) if equals else None
    return ranges


def read_variations(ctx: click.Context, param: click.Parameter, arguments: Sequence[str]) -> Variations:
    found: Variations = {}
    for argument in arguments:
        name, _, values = (part.strip() for part in argument.partition("="))
        if name in found:
            raise click.BadParameter(f"'{name}' is given twice.")
        if "," not in values or ":" in values:
            found |= read_ranges(ctx, param, [argument])
        elif _THOUSANDS.search(values):
            raise click.BadParameter(f"in '{argument}' commas part the values. Write 1000, not 1,000.")
        else:
            found[name] = [read_number(value.strip(), param, ctx).text for value in values.split(",")]
    return found
