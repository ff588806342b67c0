import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from realoptions.cli.options import (
    NUMBER,
    Command,
    csv_option,
    emit,
    json_option,
    model_argument,
    plot,
    plot_option,
    progress_bar,
)
from realoptions.cli.site import each_place, site_options, take_prefixed
from realoptions.cli.tables import is_data_file, refuse_flags
from realoptions.cli.workers import worker_options
from realoptions.model.base import Model

if TYPE_CHECKING:
    from realoptions.analysis.simulation.windows import WeatherWindows

_OF_WINDOWS = ("model", "windows", "trip_hours", "seed", "plot_file", "as_json", "csv_file")


def _numbers(ctx: click.Context, param: click.Parameter, text: str | None) -> list[float] | None:
    return None if text is None else [NUMBER.convert(x, param, ctx) for x in text.split(",") if x.strip()]


def _sweeps(ctx: click.Context, param: click.Parameter, sweeps: Sequence[str]) -> dict[str, list[float]]:
    values: dict[str, list[float]] = {}
    for sweep in sweeps:
        name, _, listed = (part.strip() for part in sweep.partition("="))
        if name in values:
            raise click.BadParameter(f"'{name}' is swept twice.")
        if not (numbers := _numbers(ctx, param, listed)):
            raise click.BadParameter(f"'{sweep}' must be NAME=A,B,..., such as unit_count=25,50,100.")
        values[name] = numbers
    return values


def _or_record(command: Command) -> Command:
    """Give the windows of a site's file, which `model_argument` would refuse as no model."""

    @functools.wraps(command)
    def choosing(**options: Any) -> None:
        flags = [name for name in options if name.startswith("site_")]
        of_site = take_prefixed(options, "site_")
        if not is_data_file(options["model"]):
            refuse_flags(flags, "a site's file given in place of MODEL. In a plan, write it beside `file`")
            command(**options)
            return
        from realoptions.analysis.simulation.windows import TRIP_HOURS, weather_windows
        from realoptions.waves.readers import read_site

        refuse_flags([name for name in options if name not in _OF_WINDOWS], "a plan, not a site's file")
        if not options["windows"]:
            raise click.UsageError("For a site's file, give wave limits, such as --windows 1,1.5,2.")
        place, *others = each_place(of_site)
        if others:
            raise click.UsageError("--windows takes one place at a time.")
        site = read_site(options["model"], heights_only=True, **place)
        trip_hours = TRIP_HOURS if options["trip_hours"] is None else options["trip_hours"]
        found = weather_windows(site, options["windows"], trip_hours, options["seed"] or 0)
        _show_windows(found, options["as_json"], options["csv_file"], options["plot_file"])

    return choosing


def _show_windows(
    found: "WeatherWindows", as_json: bool, csv_file: str | None, plot_file: str | None
) -> None:
    from realoptions.views.operations import windows_text

    emit(found, lambda: windows_text(found), as_json, csv_file, lambda: found.months)
    plot(plot_file, found)


@click.command("simulate")
@_or_record
@model_argument
@click.option("--runs", type=click.IntRange(min=1), help="Lives to simulate. Default: the plan's `runs`.")
@click.option("--seed", type=click.IntRange(min=0), help="Default: the plan's `seed`.")
@click.option(
    "--sweep",
    multiple=True,
    metavar="NAME=A,B,...",
    callback=_sweeps,
    help="Try each value. Repeat for a grid.",
)
@click.option("--path", default="", help="The branches that lead to the park, as for `cashflow`.")
@click.option("--year", type=int, help="Which park on the path, by the year it is built. Default: the first.")
@click.option(
    "--windows",
    is_flag=False,
    flag_value="",
    metavar="[HS,HS,...]",
    callback=_numbers,
    help="Only show the weather windows, for these limits in metres or for the vessels'.",
)
@click.option("--trip-hours", type=NUMBER, help="With --windows: the trip that must fit. Default: 12.")
@worker_options
@plot_option
@json_option
@csv_option
@site_options("period-column")
def command(
    model: Model,
    runs: int | None,
    seed: int | None,
    sweep: dict[str, list[float]],
    path: str,
    year: int | None,
    windows: list[float] | None,
    trip_hours: float | None,
    plot_file: str | None,
    as_json: bool,
    csv_file: str | None,
) -> None:
    """Simulate a park's installation and maintenance, hour by hour.

    With --windows, MODEL may be a site's file, such as buoy.csv, which needs only times and heights. The
    --site-* flags are for such a file.

    \b
    Examples:
      realoptions simulate fleet-100 --runs 20 --seed 1 --plot fleet.png
      realoptions simulate fleet-100 --sweep unit_count=25,100 --sweep workboats=1,2
      realoptions simulate fleet-100 --windows 1,1.5,2
    """
    from realoptions.analysis.simulation.runs import plan_windows, simulate, simulate_sweep
    from realoptions.analysis.simulation.windows import TRIP_HOURS
    from realoptions.parallel import current_executor
    from realoptions.views import operations as views

    if windows is None and trip_hours is not None:
        raise click.UsageError("--trip-hours goes with --windows.")
    if windows is not None and (sweep or runs):
        raise click.UsageError("--windows simulates nothing, so it takes no --sweep or --runs.")

    if windows is not None:
        found = plan_windows(
            model, windows, TRIP_HOURS if trip_hours is None else trip_hours, seed, path, year
        )
        return _show_windows(found, as_json, csv_file, plot_file)
    pool = current_executor()
    if sweep:
        with progress_bar("Runs") as bar:
            swept = simulate_sweep(
                model, sweep, runs, seed, path=path, year=year, executor=pool, progress=bar
            )
        emit(swept, lambda: views.sweep_text(swept), as_json, csv_file, lambda: swept.points)
        return plot(plot_file, swept)
    with progress_bar("Runs") as bar:
        result = simulate(model, runs, seed, path=path, year=year, executor=pool, progress=bar)
    emit(result, lambda: views.simulation_text(result), as_json, csv_file, lambda: result.years)
    return plot(plot_file, result)
