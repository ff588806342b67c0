"""Annual energy as text, as data and as heat maps."""

import calendar
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from realoptions.views.charts import add_axes, new_figure
from realoptions.views.numbers import Format, fixed, general, percent
from realoptions.views.terminal import page, paragraph, table
from realoptions.waves.devices import PowerMatrix
from realoptions.waves.energy import AnnualEnergy
from realoptions.waves.sites import TimeSeries
from realoptions.waves.variability import FEWEST_YEARS, LEAST_COVERAGE

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


def energy_figures(energy: AnnualEnergy) -> dict[str, object]:
    figures = {field.name: getattr(energy, field.name) for field in fields(energy) if field.repr}
    return figures | {"coverage": energy.coverage}


def energy_data(energy: AnnualEnergy) -> dict[str, object]:
    dated = isinstance(energy.site, TimeSeries)
    return {
        **energy_figures(energy),
        "spread": energy.spread,
        "months": energy.by_month() if dated else [],
        "years": energy.by_year() if dated else [],
        "assumptions": {"site": energy.site.assumptions, "device": energy.device.assumptions},
    }


def energy_text(energy: AnnualEnergy) -> str:
    mwh = fixed(1 if energy.gross_mwh >= 10 else 4)
    rows = [
        ("Gross energy", mwh(energy.gross_mwh), "MWh a year"),
        ("Availability", percent(energy.availability), ""),
        ("Losses", percent(energy.losses), ""),
        ("Net energy", mwh(energy.net_mwh), "MWh a year"),
        (
            "Capacity factor",
            percent(energy.capacity_factor),
            f"gross, {percent(energy.net_capacity_factor)} net, of {general(energy.rated_kw, 6)} kW",
        ),
        ("Wave power", fixed(1)(energy.wave_kw_per_m), "kW/m"),
        ("Capture width", fixed(2)(energy.capture_width_m), _of_its_width(energy.capture_width_ratio)),
        ("Storm share", percent(energy.storm_share), f"of the time Hs is above {energy.access_limit_m:g} m"),
    ]
    if isinstance(energy.device, PowerMatrix):
        rows.append(("Outside the matrix", percent(energy.outside_share), "of the hours"))
    tables = []
    if isinstance(energy.site, TimeSeries):
        first, last = energy.site.times[[0, -1]].astype("datetime64[D]")
        span = f"of {first} to {last}, in {len(energy.site.times):,} records"
        rows.append(("Data coverage", percent(energy.coverage), span))
        months, years = energy.by_month(), energy.by_year()
        tables.append(_periods("Month", [calendar.month_abbr[month] for month in months["month"]], months))
        if len(years) > 1:
            tables.append(_periods("Year", list(map(str, years["year"])), years))
            tables.append(paragraph("A month or year with gaps is filled at its own mean power."))
            tables += _spread(energy, mwh)
    assumed = (
        paragraph(f"{role}: {' '.join(notes)}", hang=2)
        for role, notes in (("Site", energy.site.assumptions), ("Device", energy.device.assumptions))
    )
    return page(
        paragraph(_title(energy)), table(["", "", ""], rows, left=(0, 2)), *tables, "\n".join(assumed)
    )


def _of_its_width(ratio: float | None) -> str:
    return "m" if ratio is None else f"m, {percent(ratio)} of the device's width"


def _spread(energy: AnnualEnergy, mwh: Format) -> list[str]:
    if (spread := energy.spread) is None:
        needed = f"{FEWEST_YEARS} calendar years with records for {LEAST_COVERAGE:.0%} of their hours"
        return [paragraph(f"P50 and P90 need {needed}.")]
    net = energy.availability * (1 - energy.losses)
    levels = {
        "P50, one year or ten": spread.p50_mwh,
        "P90, one year": spread.p90_one_year_mwh,
        "P90, mean of ten years": spread.p90_ten_years_mwh,
    }
    rows = [(name, mwh(gross), mwh(gross * net)) for name, gross in levels.items()]
    return [
        table(["Year-to-year spread", "Gross MWh", "Net MWh"], rows),
        paragraph(
            f"From {len(spread.years)} years, whose standard deviation is {mwh(spread.sd_mwh)} MWh. P90 is "
            "exceeded nine times in ten. It counts only the weather, and not doubt about the record, the "
            f"device or the P50 itself, whose standard error is {mwh(spread.standard_error_mwh)} MWh."
        ),
    ]


def _periods(name: str, labels: list[str], frame: "pd.DataFrame") -> str:
    columns = (map(fixed(1), frame["gross_mwh"]), map(fixed(1), frame["wave_kw_per_m"]))
    rows = zip(labels, *columns, map(percent, frame["coverage"]), strict=True)
    return table([name, "Gross MWh", "Wave kW/m", "Coverage"], rows)


def _title(energy: AnnualEnergy) -> str:
    device = energy.device
    name = Path(device.source).name if isinstance(device, PowerMatrix) else "A capture-ratio device"
    return f"{name} at {Path(energy.site.source).name}"


def heat_maps(energy: AnnualEnergy) -> "Figure":
    """Hours and gross energy in each sea state, side by side, with the outline of the power matrix."""
    from matplotlib.patches import Rectangle

    heights, periods, hours, mwh = energy.by_sea_state()
    figure = new_figure(_title(energy), 11, 5)
    left, right = (add_axes(figure, 1, 2, index) for index in (1, 2))
    for axes, values, colours, name, unit in (
        (left, hours, "Blues", "Occurrence", "Hours a year"),
        (right, mwh, "Oranges", f"Gross energy: {energy.gross_mwh:,.1f} MWh a year", "MWh a year"),
    ):
        cells = np.ma.masked_array(values, hours == 0)
        mesh = axes.pcolormesh(
            periods.edges, heights.edges, cells, cmap=colours, vmin=0, edgecolor="0.85", linewidth=0.3
        )
        figure.colorbar(mesh, label=unit)
        axes.grid(False)
        axes.set(title=name, xlabel="Energy period Te (s)", ylabel="Significant wave height Hs (m)")
        axes.set(xlim=periods.edges[[0, -1]], ylim=heights.edges[[0, -1]])
    if isinstance(energy.device, PowerMatrix) and energy.outside_share:
        across, up = energy.device.te_s.edges, energy.device.hs_m.edges
        outline = Rectangle((across[0], up[0]), np.ptp(across), np.ptp(up), fill=False, linestyle="--")
        label = "Edge of the power matrix"
        figure.legend([right.add_patch(outline)], [label], loc="outside lower right", frameon=False)
    return figure
