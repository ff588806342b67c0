"""The learning trajectory as a chart: unit cost and LCoE against the MW built."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from realoptions.analysis.learning import Trajectory
from realoptions.views.charts import add_axes, money_axis, new_figure
from realoptions.views.measures import measure_axis
from realoptions.views.numbers import chance
from realoptions.views.picture import BLUE, VERMILION

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def trajectory_note(paths: Sequence[Trajectory]) -> str:
    covered = sum(x.probability for x in paths)
    share = "" if covered > 0.999 else f" Those drawn have a chance of {chance(covered)} together."
    return f"Each dot is a park and each line a path; the darker, the likelier.{share}"


def trajectory_figure(paths: Sequence[Trajectory], currency: str, title: str = "") -> "Figure":
    """`paths` has the likeliest first."""
    figure = new_figure(title, width=8.5, height=5.6)
    capex, lcoe = add_axes(figure, 2, 1, 1), add_axes(figure, 2, 1, 2)
    lcoe.sharex(capex)
    for axes, colour, name in (capex, BLUE, "capex_per_mw"), (lcoe, VERMILION, "lcoe"):
        for path in paths:
            strength = 0.15 + 0.65 * path.probability / paths[0].probability
            axes.plot(path.mw, getattr(path, name), "o-", color=colour, alpha=strength, markersize=4, lw=1.2)
        axes.set(xlim=(0, None), ylim=(0, 1.05 * axes.get_ylim()[1]))
    money_axis(capex.yaxis, "Capex per MW", capex.get_ylim(), currency)
    measure_axis(lcoe.yaxis, "lcoe", (), currency)
    lcoe.set_xlabel("MW built so far")
    return figure
