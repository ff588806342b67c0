"""The argument NAME or NAME=LOW:HIGH."""

from collections.abc import Sequence

import click

from realoptions.cli.options import read_number

Ranges = dict[str, tuple[str, str] | None]
"""The ends stay text, since what -10% means depends on the parameter's value."""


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
