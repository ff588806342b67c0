"""Cash flow as a chart: each year's by item, and the running total."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from realoptions.analysis.cashflow import Statement
from realoptions.arrays import Floats, Ints
from realoptions.views.charts import PALETTE, add_axes, literal, money_axis, new_figure
from realoptions.views.picture import BLUE, GREY, INK

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ITEMS = 12
_GROUP_NAMES = {"cash": "stage cash"}


def statement_figure(result: Statement) -> "Figure | None":
    if result.years.empty:
        return None
    items = {name: result.items[name].to_numpy() for name in result.items.columns[1:]}
    title = f"{result.name}: cash flow of the {'equity' if result.loans else 'project'}"
    return cash_figure(title, result.years["year"].to_numpy(), items, result.currency)


def cash_figure(
    title: str, years: Ints, items: Mapping[str, Floats], currency: str, band: Floats | None = None
) -> "Figure":
    """`items` are named `group.name`. A `band` holds the P10 and P90 of the running total in each year."""
    from matplotlib.ticker import MaxNLocator

    figure = new_figure(title, width=8.5, height=6.4)
    yearly, running = add_axes(figure, 2, 1, 1), add_axes(figure, 2, 1, 2)
    running.sharex(yearly)
    net = np.sum(list(items.values()), axis=0)
    _stack(yearly, years, _largest(items))
    yearly.plot(years, net, "o", color=INK, markersize=3.5, mec="white", mew=0.5, label="net")
    money_axis(yearly.yaxis, "Each year", yearly.get_ylim(), currency)

    total = net.cumsum()
    if band is not None and not np.allclose(*band):
        running.fill_between(years, *band, color=BLUE, alpha=0.18, linewidth=0, label="total, P10 to P90")
    running.plot(years, total, color=INK, marker="." if len(years) == 1 else "", label="running total")
    if band is None and total.min() < 0:
        running.plot(years[total.argmin()], total.min(), "v", color=INK, label="peak funding")
    money_axis(running.yaxis, "Running total", running.get_ylim(), currency)
    for axes in (yearly, running):
        axes.axhline(0, color=GREY, linewidth=0.8)
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
        axes.xaxis.set_major_formatter("{x:.0f}")
    figure.legend(loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    return figure


def _stack(axes: "Axes", years: Ints, items: Mapping[str, Floats]) -> None:
    above, below = np.zeros((2, len(years)))
    for index, (name, cash) in enumerate(items.items()):
        axes.bar(
            years,
            cash,
            bottom=np.where(cash > 0, above, below),
            color=PALETTE[index % len(PALETTE)],
            hatch="////" if index >= len(PALETTE) else None,
            edgecolor="white",
            linewidth=0,
            label=literal(name, 28),
        )
        above, below = above + np.maximum(cash, 0), below + np.minimum(cash, 0)
    axes.use_sticky_edges = False


def _largest(items: Mapping[str, Floats]) -> dict[str, Floats]:
    """As many items as can be told apart. The smallest are joined with others of their group."""
    own = sorted((name for name in items if items[name].any()), key=lambda name: np.abs(items[name]).sum())

    def labels(joined: list[str]) -> dict[str, str]:
        groups = [name.partition(".")[0] for name in joined]
        found = {}
        for name in [item for item in items if item in own]:
            group, _, item = name.partition(".")
            if name in joined and groups.count(group) > 1:
                whole = groups.count(group) == sum(x.startswith(f"{group}.") for x in own)
                found[name] = group if whole else f"{group}: other"
            else:
                found[name] = _GROUP_NAMES.get(group, f"{group}: {item.replace('_', ' ')}")
        return found

    choices = (labels(own[:count]) for count in range(len(own) + 1))
    shown: dict[str, Floats] = {}
    for name, label in next(x for x in choices if len(set(x.values())) <= _MOST_ITEMS).items():
        shown[label] = shown.get(label, 0) + items[name]
    return shown
