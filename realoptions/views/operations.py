"""A simulation, a sweep and a site's weather windows, as tables."""

import calendar
import math

from realoptions.analysis.simulation.runs import Simulation, SimulationSweep
from realoptions.analysis.simulation.windows import WeatherWindows
from realoptions.operations.log import CAUSES
from realoptions.views.numbers import NONE, Format, fixed, general, percent, short_money
from realoptions.views.terminal import page, paragraph, table, title

_WHOLE, _TENTHS = fixed(0), fixed(1)
MEASURES: dict[str, tuple[str, Format]] = {
    "availability": ("Availability", percent),
    "energy_availability": ("Energy availability", percent),
    "energy_mwh": ("MWh a year", _WHOLE),
    "failures": ("Failures", _TENTHS),
    "services": ("Services done", _TENTHS),
    "refits": ("Refits done", _TENTHS),
    "installation_cost": ("Installation", _WHOLE),
    "opex_per_year": ("Simulated opex a year", _WHOLE),
    "removal_cost": ("Removal", _WHOLE),
    "npv": ("NPV", _WHOLE),
    "irr": ("IRR", percent),
    "lcoe": ("LCoE per MWh", _TENTHS),
    "payback_years": ("Discounted payback, years", _TENTHS),
}
_CAUSE_TITLES = ("Delivery", "Weather", "No vessel", "Work")


def runs_note(result: Simulation | SimulationSweep) -> str:
    runs = "1 run" if result.runs == 1 else f"{result.runs:,} runs"
    return f"{runs}, seed {result.seed}"


def simulation_text(result: Simulation) -> str:
    units = "1 unit" if result.units == 1 else f"{result.units:,} units"
    park = f"{units} built in {result.year}"
    park += f" after {', '.join(result.path)}" if result.path else ""
    return page(
        title(result.name, result.basis),
        "\n".join(
            paragraph(line, hang=2)
            for line in (
                f"Park: {park}; {runs_note(result)}",
                f"Weather: {result.windows.weather}",
            )
        ),
        table(["", "Mean", "95% confidence"], [_measure(result, name) for name in MEASURES]),
        table(
            ["Over the life", "Due", "Done", "Parts", "Labour", "Vessels", "Cost"],
            [
                [task, _TENTHS(due), _TENTHS(done), *map(_WHOLE, costs)]
                for task, due, done, *costs in result.tasks.itertuples(index=False)
            ],
        ),
        _downtime(result),
        table(
            ["Vessel", "Trips", "Hours at sea", "Use", "Hires", "Days hired"],
            [
                [name, _WHOLE(trips), _WHOLE(hours), percent(use), _TENTHS(hires), _WHOLE(days)]
                for name, trips, hours, use, hires, days in result.vessels.itertuples(index=False)
            ],
        ),
    )


def _measure(result: Simulation, name: str) -> list[str]:
    label, show = MEASURES[name]
    if lacking := int(result.by_run[name].isna().sum()):
        return [label, NONE, f"none in {lacking} of {result.runs} runs" if result.runs > 1 else "none"]
    return [label, show(getattr(result, name)), " to ".join(map(show, result.intervals[name] or ()))]


def _downtime(result: Simulation) -> str:
    if result.downtime.empty:
        return ""
    rows = []
    for task, part in [*result.downtime.groupby("task", sort=False), ("All", result.downtime)]:
        hours = [part["down_hours"][part["cause"] == cause].sum() for cause in CAUSES]
        rows.append([str(task), *map(_WHOLE, [*hours, sum(hours), part["lost_mwh"].sum()])])
    return table(["Unit-hours down", *_CAUSE_TITLES, "All", "MWh lost"], rows)


def sweep_text(result: SimulationSweep) -> str:
    points = result.points
    show, unit = short_money([*points["npv"], *points["opex_per_year"]])
    columns = {name: (name, general) for name in result.parameters} | {
        "availability": MEASURES["availability"],
        "energy_mwh": MEASURES["energy_mwh"],
        "opex_per_year": ("Opex a year", show),
        "lcoe": ("LCoE", _TENTHS),
        "irr": MEASURES["irr"],
        "npv": ("NPV", show),
    }
    rows = [
        [
            *(shown(point[name]) for name, (_, shown) in columns.items()),
            "" if math.isnan(point["npv_low"]) else f"{show(point['npv_low'])} to {show(point['npv_high'])}",
        ]
        for point in points.to_dict("records")
    ]
    return page(
        title(
            result.name,
            f"opex and NPV in {result.currency} {unit}" if unit else result.currency,
            runs_note(result),
        ),
        paragraph(f"Weather: {result.weather}", hang=2),
        table(
            [*(label for label, _ in columns.values()), "95% confidence"],
            rows,
            left=(),
            keys=range(len(result.parameters)),
        ),
    )


def windows_text(result: WeatherWindows) -> str:
    def hours(value: float) -> str:
        return "no end" if math.isinf(value) else _WHOLE(value)

    blocks = [
        table(
            [f"Hs up to {limit_m:g} m", "Accessible", "Windows", "Mean length, h", "Mean wait, h"],
            [
                [calendar.month_name[month], percent(share), _TENTHS(count), hours(length), hours(wait)]
                for _, month, share, count, length, wait in months.itertuples(index=False)
            ],
        )
        for limit_m, months in result.months.groupby("limit_m")
    ]
    counts = result.lengths.pivot_table("windows_per_year", "limit_m", "at_least_hours")
    return page(
        paragraph(f"Weather: {result.weather}", hang=2),
        paragraph(f"Windows, their length and the wait are for a trip of {result.trip_hours:g} h."),
        *blocks,
        table(
            ["Windows a year of at least", *(f"{length} h" for length in counts.columns)],
            [[f"Hs up to {limit_m:g} m", *map(_TENTHS, row)] for limit_m, *row in counts.itertuples()],
        ),
    )
