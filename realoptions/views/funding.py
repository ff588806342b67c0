"""The money that a policy asks of its owner, as tables and as a chart."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from realoptions.model.funding import StageFunding
from realoptions.tree.distribution import Distribution
from realoptions.views.charts import add_axes, money_axis, new_figure
from realoptions.views.numbers import Format, chance, short_money
from realoptions.views.picture import BLUE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MEANING = (
    "Peak funding is the most that the owner is ever out of pocket: the deepest point of the undiscounted "
    "running total, after any loans."
)
STAGES_NOTE = "Each stage shows what it adds to peak funding. Income from earlier parks is used first."


def funding_format(peak: Distribution) -> tuple[Format, str]:
    """A sample gives two or three digits."""
    largest = float(peak.values[-1])
    return short_money([largest], 0.0 if peak.exact else largest / 200)


def stage_rows(stages: Sequence[StageFunding], show: Format) -> tuple[list[str], list[list[str]]]:
    header = ["Stage", "Year", "Chance it needs money", "If it does", "At most", "Expected"]
    rows = [
        [x.stage, str(x.year), chance(x.probability), show(x.if_needed), show(x.most), show(x.mean)]
        for x in stages
    ]
    return header, rows


def peak_rows(peak: Distribution) -> list[tuple[str, float]]:
    shares = [(f"P{100 * share:.0f}", peak.quantile(share)) for share in (0.1, 0.5, 0.9)]
    return [("Mean", peak.mean), *shares, ("Most" if peak.exact else "Most seen", float(peak.values[-1]))]


def peak_figure(peak: Distribution, currency: str) -> "Figure":
    figure = new_figure(width=8.5, height=3.2)
    axes, enough = add_axes(figure), np.cumsum(peak.probabilities)
    kept = np.unique(np.searchsorted(enough, np.linspace(0, enough[-1], 500)))
    values = peak.values[kept]
    axes.step([0, *values, 1.05 * values[-1]], [0, *enough[kept], 1], where="post", color=BLUE)
    money_axis(axes.xaxis, "Money raised", values, currency)
    axes.set(ylim=(0, 1.03), ylabel="Chance that it is enough")
    axes.yaxis.set_major_formatter("{x:.0%}")
    return figure
