"""Several sites or devices side by side."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from realoptions.views.charts import PALETTE, add_axes, literal, new_figure
from realoptions.views.energy import energy_data, energy_figures
from realoptions.views.numbers import fixed, percent
from realoptions.views.terminal import page, paragraph, table
from realoptions.waves.energy import AnnualEnergy

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Pairings = Mapping[tuple[str, str], AnnualEnergy]
"""The energy under each site's name and device's name."""


def pairings_data(pairings: Pairings) -> dict[str, object]:
    return {"results": [{"site": s, "device": d, **energy_data(x)} for (s, d), x in pairings.items()]}


def pairings_frame(pairings: Pairings) -> "pd.DataFrame":
    import pandas as pd

    def row(energy: AnnualEnergy) -> dict[str, object]:
        spread = vars(energy.spread) if energy.spread else {}
        return energy_figures(energy) | {key: x for key, x in spread.items() if key != "years"}

    return pd.DataFrame([{"site": s, "device": d, **row(x)} for (s, d), x in pairings.items()])


def pairings_text(pairings: Pairings) -> str:
    sites, devices = _names(pairings)
    results = list(pairings.values())
    mwh = fixed(1 if max(x.gross_mwh for x in results) >= 10 else 4)
    is_net = any(x.net_mwh != x.gross_mwh for x in results)
    columns = {
        "Site": [site for site, _ in pairings] if len(sites) > 1 else [],
        "Device": [device for _, device in pairings] if len(devices) > 1 else [],
        "Wave kW/m": [fixed(1)(x.wave_kw_per_m) for x in results],
        "Gross MWh": [mwh(x.gross_mwh) for x in results],
        "Availability": [percent(x.availability) for x in results] if is_net else [],
        "Net MWh": [mwh(x.net_mwh) for x in results] if is_net else [],
        "Capacity factor": [percent(x.capacity_factor) for x in results],
        "Capture width, m": [fixed(2)(x.capture_width_m) for x in results],
        "P90 MWh": [mwh(x.spread.p90_one_year_mwh) if x.spread else "" for x in results],
    }
    shown = {heading: cells for heading, cells in columns.items() if any(cells)}
    names = [at for at, heading in enumerate(shown) if heading in ("Site", "Device")]
    device = devices[0] if len(devices) == 1 else f"{len(devices)} devices"
    site = sites[0] if len(sites) == 1 else f"{len(sites)} sites"
    gross = "capacity factor and capture width"
    gross = "capacity factor, capture width and P90 of one year" if "P90 MWh" in shown else gross
    notes = {site: x.site.assumptions for (site, _), x in pairings.items()}
    notes |= {device: x.device.assumptions for (_, device), x in pairings.items()}
    return page(
        paragraph(f"{device} at {site}"),
        table(list(shown), zip(*shown.values(), strict=True), left=names, keys=names),
        paragraph(f"Figures are for one unit and one year. The {gross} are gross."),
        "\n".join(paragraph(f"{name}: {' '.join(said)}", hang=2) for name, said in notes.items() if said),
    )


def pairings_figure(pairings: Pairings) -> "Figure":
    """Net energy as bars, within outlines of the gross."""
    from matplotlib.patches import Patch

    sites, devices = _names(pairings)
    figure = new_figure("One unit's annual energy", 9, 1.8 + 0.36 * len(pairings))
    axes, thickness = add_axes(figure), 0.8 / len(devices)
    handles = []
    for index, device in enumerate(devices):
        results, colour = [pairings[site, device] for site in sites], PALETTE[index % len(PALETTE)]
        rows = np.arange(len(sites)) + (index + 0.5) * thickness - 0.4
        axes.barh(rows, [x.gross_mwh for x in results], 0.9 * thickness, fill=False, edgecolor=colour)
        axes.barh(rows, [x.net_mwh for x in results], 0.9 * thickness, color=colour)
        handles.append(Patch(color=colour, label=literal(device)))
    axes.set_yticks(range(len(sites)), [literal(site) for site in sites])
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    axes.set_xlabel("MWh a year: net, and gross in outline")
    figure.legend(handles=handles, loc="outside lower center", ncols=min(len(devices), 3), frameon=False)
    return figure


def _names(pairings: Pairings) -> tuple[list[str], list[str]]:
    sites, devices = zip(*pairings, strict=True)
    return list(dict.fromkeys(sites)), list(dict.fromkeys(devices))
