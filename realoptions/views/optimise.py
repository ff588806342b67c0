"""The best settings as a table, and the value around them as a chart."""

import math
from typing import TYPE_CHECKING

from realoptions.analysis.optimise import Optimum
from realoptions.views.charts import add_axes, literal, money_axis, new_figure
from realoptions.views.numbers import general, money
from realoptions.views.picture import INK
from realoptions.views.terminal import page, paragraph, table, title
from realoptions.views.tornado import brief

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def optimum_text(result: Optimum) -> str:
    show = money([result.value, result.base_value, result.start], result.standard_error)
    rows = [[x.parameter, *map(general, (x.low, x.high, x.base, x.best)), x.note] for x in result.settings]
    best, now = (f" ({decision})" if decision else "" for decision in (result.decision, result.base_decision))
    verdict = (
        f"The best value found is {show(result.value)}{best}, against {show(result.base_value)}{now} now."
    )
    if result.start is not None:
        verdict += f" No setting found makes it worth starting. These come nearest, at {show(result.start)}."
    if result.standard_error:
        verdict += (
            f" The standard error is {show(result.standard_error)}. The search used few scenarios, "
            "so settings near these may do as well."
        )
    return page(
        title(result.name, result.basis),
        paragraph(verdict),
        table(["Parameter", "Low", "High", "Now", "Best", ""], rows, left=(0, 5)),
    )


def optimum_figure(result: Optimum) -> "Figure":
    columns = min(len(result.settings), 3)
    rows = math.ceil(len(result.settings) / columns)
    figure = new_figure(
        f"{result.name}: each parameter, with the others at their best", height=1 + 2.8 * rows
    )
    label, peak = ("Value", result.value) if result.start is None else ("Value of starting", result.start)
    for index, setting in enumerate(result.settings):
        axes = add_axes(figure, rows, columns, index + 1)
        axes.plot(setting.points, setting.values)
        axes.plot(setting.best, peak, "o", color=INK)
        axes.set_xlabel(f"{literal(setting.parameter, 24)} (best: {brief(setting.best)})")
        money_axis(axes.yaxis, label, setting.values, result.currency)
    return figure
