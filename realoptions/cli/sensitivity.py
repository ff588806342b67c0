from collections.abc import Sequence
from typing import Any

import click

from realoptions.analysis.grid import Grid, grid
from realoptions.analysis.measures import NPV
from realoptions.analysis.sensitivity import open_span
from realoptions.analysis.sweep import DecisionMap, Sweep, decision_map, sweep
from realoptions.analysis.tornado import Tornado, tornado
from realoptions.cli.options import (
    NUMBER,
    csv_option,
    emit,
    json_option,
    model_argument,
    plot,
    plot_option,
    progress_bar,
    risk_option,
    strategy_option,
)
from realoptions.cli.ranges import MEASURE, Variations, read_variations
from realoptions.cli.workers import worker_options
from realoptions.model.base import Model

_GRID_POINTS = 3


@click.command("sensitivity")
@model_argument
@click.argument("varied", metavar="[PARAMETER[=LOW:HIGH|=A,B,C]]...", nargs=-1, callback=read_variations)
@click.option("--by", type=NUMBER, metavar="SHARE", help="Vary by this share either way, such as 10%.")
@click.option("--points", type=int, help="Values of each range. Default: 21; up to 61 in a map; 3 in a grid.")
@click.option("--decision", metavar="NAME", help="In a sweep or map, watch this decision and not the first.")
@click.option(
    "--measure", "measures", type=MEASURE, multiple=True, help="Show this, not NPV. A grid takes several."
)
@click.option(
    "--gap", nargs=2, metavar="OPTION OTHER", help="In a tornado, show one first option's lead over another."
)
@click.option(
    "--together",
    multiple=True,
    metavar="NAME,NAME",
    help="In a grid, pair these parameters' values in order.",
)
@strategy_option
@risk_option
@json_option
@csv_option
@plot_option
@worker_options
def command(
    model: Model,
    varied: Variations,
    by: float | None,
    points: int | None,
    decision: str | None,
    measures: tuple[str, ...],
    gap: tuple[str, str] | None,
    together: tuple[str, ...],
    as_json: bool,
    csv_file: str | None,
    plot_file: str | None,
) -> None:
    """How the value and the best decision move with the parameters.

    With no PARAMETER, a tornado of them all. With one, a sweep that finds where the best option
    switches. With two, a map with the break-even line. With more, or with lists of values, a grid of
    every combination. A range that is not given comes from the file's `uncertainty`, or is 20% either way.

    \b
    Examples:
      realoptions sensitivity penguin-belmullet
      realoptions sensitivity penguin-belmullet tariff_high=80:160
      realoptions sensitivity penguin-belmullet tariff_high fast_progress --plot map.png
      realoptions sensitivity pelamis-50mw upkeep=1%,3%,5% park_mw=5,50 --measure npv --measure irr
    """
    ranges = {name: ends for name, ends in varied.items() if not isinstance(ends, list)}
    is_grid = bool(varied) and (len(ranges) < len(varied) or len(varied) > 2 or len(measures) > 1)
    if not varied and (points is not None or decision):
        raise click.UsageError("--points and --decision are for a sweep or a map. Name a parameter.")
    if gap and varied:
        raise click.UsageError("--gap is for a tornado. Leave out the parameters.")
    if not is_grid and (len(measures) > 1 or together):
        raise click.UsageError("Several measures, and --together, need a grid: NAME=A,B,C.")
    if is_grid and (plot_file or decision):
        raise click.UsageError(
            "A grid is a table of the first decision, so it takes no --plot or --decision."
        )

    result: Tornado | Sweep | DecisionMap | Grid
    with progress_bar("Varying") as progress:
        shared: dict[str, Any] = {"by": by, "measure": next(iter(measures), NPV), "progress": progress}
        shared |= {} if points is None else {"points": points}
        if is_grid:
            groups = [[name.strip() for name in group.split(",")] for group in together]
            values = _listed(model, varied, by, points or _GRID_POINTS)
            result = grid(model, values, measures=measures or [NPV], together=groups, progress=progress)
        elif len(ranges) == 2:
            (x, across), (y, up) = ranges.items()
            result = decision_map(model, x, y, across, up, decision=decision, **shared)
        elif ranges:
            [(x, ends)] = ranges.items()
            result = sweep(model, x, ends, decision=decision, **shared)
        else:
            result = tornado(model, gap=gap, **shared)
    emit(result, lambda: str(result), as_json, csv_file, lambda: result.table)
    plot(plot_file, result)


def _listed(
    model: Model, varied: Variations, by: float | None, points: int
) -> dict[str, Sequence[float | str]]:
    if not 2 <= points <= 1000:
        raise click.UsageError("--points must be 2 to 1,000 in a grid.")
    return {
        name: given if isinstance(given, list) else open_span(model, name, given, by).grid(points).tolist()
        for name, given in varied.items()
    }
