from functools import partial
from typing import Any

import click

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
from realoptions.cli.ranges import Ranges, read_ranges
from realoptions.cli.workers import worker_options
from realoptions.model.base import Model
from realoptions.views.sweep import map_text, sweep_text
from realoptions.views.tornado import tornado_text


@click.command("sensitivity")
@model_argument
@click.argument("ranges", metavar="[PARAMETER[=LOW:HIGH]]...", nargs=-1, callback=read_ranges)
@click.option("--by", type=NUMBER, metavar="SHARE", help="Vary by this share either way, such as 10%.")
@click.option("--points", type=int, help="Values of each parameter. Default: 21, or 61 in a map of a tree.")
@click.option("--decision", metavar="NAME", help="In a sweep or map, watch this decision and not the first.")
@strategy_option
@risk_option
@json_option
@csv_option
@plot_option
@worker_options
def command(
    model: Model,
    ranges: Ranges,
    by: float | None,
    points: int | None,
    decision: str | None,
    as_json: bool,
    csv_file: str | None,
    plot_file: str | None,
) -> None:
    """How the value and the best decision move with the parameters.

    With no PARAMETER, a tornado of them all. With one, a sweep that finds where the best option
    switches. With two, a map with the break-even line. A range that is not given comes from the
    file's `uncertainty`, or is 20% either way.

    \b
    Examples:
      realoptions sensitivity penguin-belmullet
      realoptions sensitivity penguin-belmullet tariff_high=80:160
      realoptions sensitivity penguin-belmullet tariff_high fast_progress --plot map.png
    """
    if len(ranges) > 2:
        raise click.UsageError("Give one parameter for a sweep, two for a map, or none for a tornado.")
    if not ranges and (points is not None or decision):
        raise click.UsageError("--points and --decision are for a sweep or a map. Name a parameter.")
    size: dict[str, Any] = {} if points is None else {"points": points}
    result: Tornado | Sweep | DecisionMap
    with progress_bar("Varying") as progress:
        match list(ranges.items()):
            case [(x, ends)]:
                result = sweep(model, x, ends, by=by, decision=decision, progress=progress, **size)
                text = partial(sweep_text, result)
            case [(x, across), (y, up)]:
                result = decision_map(
                    model, x, y, across, up, by=by, decision=decision, progress=progress, **size
                )
                text = partial(map_text, result)
            case _:
                result = tornado(model, by=by, progress=progress)
                text = partial(tornado_text, result)
    emit(result, text, as_json, csv_file, lambda: result.table)
    plot(plot_file, result)
