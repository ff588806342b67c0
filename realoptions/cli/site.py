"""The flags that say how to read a site's file, for `aep` and `simulate`."""

import itertools
from collections.abc import Callable, Iterable
from typing import Any

import click

from realoptions.cli.options import NUMBER, Command
from realoptions.waves.labels import AXES, DATE_ORDERS, METRES
from realoptions.waves.names import PERIODS


def choice(names: Iterable[str]) -> "click.Choice[str]":
    return click.Choice(list(names), case_sensitive=False)


_FLAGS: dict[str, dict[str, Any]] = {
    "period": {"type": choice(PERIODS), "help": "Which period the site file holds."},
    "height-unit": {"type": choice(METRES), "help": "The unit of its heights."},
    "sheet": {"metavar": "NAME", "help": "The sheet of a workbook."},
    "rows": {"type": choice(AXES), "help": "What runs down the side of a scatter table."},
    "date-order": {"type": choice(DATE_ORDERS), "help": "For dates such as 01/02/2020."},
    "hs-column": {"metavar": "NAME", "help": "The column of heights in a record."},
    "period-column": {"metavar": "NAME", "help": "The column of periods in a record."},
    "station": {"metavar": "NAME", "multiple": True, "help": "The station, in a file that holds several."},
    "latitude": {"type": NUMBER, "multiple": True, "help": "Degrees north. The nearest sea point is taken."},
    "longitude": {"type": NUMBER, "multiple": True, "help": "Degrees east."},
    "flags": {"metavar": "SCALE", "help": "meds, qartod, cdip, copernicus, cco, none, or the flags to keep."},
    "flag-column": {"metavar": "NAME", "help": "The column of quality flags."},
}


def site_options(*left_out: str) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for name, settings in reversed(_FLAGS.items()):
            if name not in left_out:
                command = click.option(f"--site-{name}", **settings)(command)
        return command

    return decorate


def take_prefixed(options: dict[str, Any], prefix: str) -> dict[str, Any]:
    """Remove the options whose names start so, and return those of them that were given."""
    taken = {
        name.removeprefix(prefix): options.pop(name) for name in list(options) if name.startswith(prefix)
    }
    return {name: value for name, value in taken.items() if value not in (None, ())}


def each_place(of_site: dict[str, Any]) -> list[dict[str, Any]]:
    """The arguments of `read_site`, once for each station or point that the flags name."""
    shared = dict(of_site)
    stations, north, east = (shared.pop(name, ()) for name in ("station", "latitude", "longitude"))
    if north and east and len(north) != len(east):
        raise click.UsageError("Give one --site-longitude for each --site-latitude.")
    points = list(itertools.zip_longest(north, east)) or [(None, None)]
    if len(stations) > 1 and len(points) > 1:
        raise click.UsageError("Give several stations or several points, not both.")
    return [
        {**shared, "station": station, "latitude": latitude, "longitude": longitude}
        for station, (latitude, longitude) in itertools.product(stations or [None], points)
    ]
