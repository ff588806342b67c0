"""Charts of a plan with moving forecasts: the prices at which to act, and fans of what may come."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Literal

import numpy as np

from realoptions.analysis.value import Valuation
from realoptions.model.sampling import Fan, Trigger
from realoptions.views.charts import DASHES, PALETTE, add_axes, literal, money_axis, new_figure
from realoptions.views.picture import BLUE, GREY, INK
from realoptions.views.triggers import likeliest_by_year, main_states, usual_option

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FAN_NOTE = "The dark band holds half of the scenarios, and the light band eight in ten."
_MOST_PANELS = 8
_MARKERS = {"above": "^", "below": "v"}


def outlook_figure(result: Valuation) -> "Figure":
    """The policy against each price that it watches, and then a fan of everything else."""
    fans, watched = result.fans, watched_prices(result.triggers)
    others = [fan for fan in fans if fan.kind != "forecast" or fan.name not in watched]
    others = [fan for fan in others if fan.kind != "mw" or np.ptp(fan.mean) > 0]  # a flat line says nothing
    others = others[-max(_MOST_PANELS - len(watched), 2) :]
    columns = 2 if len(others) > 1 else 1
    rows = len(watched) + -(-len(others) // columns)
    started = ", if you start anyway" if result.if_started else ""
    figure = new_figure(f"{result.name}: the policy and what may come{started}", 9.5, 1.4 + 3.2 * rows)
    for index, name in enumerate(watched, 1):
        whole_row = (index - 1) * columns + 1, index * columns
        _draw_policy(add_axes(figure, rows, columns, whole_row), name, result.triggers, fans)
    for index, fan in enumerate(others, 1):
        _draw_fan(add_axes(figure, rows, columns, len(watched) * columns + index), fan)
    figure.supxlabel(FAN_NOTE, x=0.01, ha="left", fontsize=9, color=GREY)
    return figure


def policy_figure(name: str, triggers: Sequence[Trigger], fans: Sequence[Fan]) -> "Figure":
    figure = new_figure(width=8.5, height=4.8)
    _draw_policy(add_axes(figure), name, triggers, fans)
    return figure


def fan_figure(fan: Fan) -> "Figure":
    figure = new_figure(width=8.5, height=3.4)
    _draw_fan(add_axes(figure), fan)
    return figure


def watched_prices(triggers: Sequence[Trigger]) -> list[str]:
    names = dict.fromkeys(x.forecast for x in triggers if x.forecast)
    drawn = [name for name in names if _lines([x for x in triggers if x.forecast == name], triggers)]
    return drawn[: _MOST_PANELS // 2]


def _draw_fan(axes: "Axes", fan: Fan) -> None:
    step: Literal["post"] | None = "post" if fan.kind == "mw" else None
    style = "steps-post" if step else "default"
    axes.fill_between(fan.years, fan.p10, fan.p90, color=BLUE, alpha=0.13, linewidth=0, step=step)
    axes.fill_between(fan.years, fan.p25, fan.p75, color=BLUE, alpha=0.22, linewidth=0, step=step)
    axes.plot(fan.years, fan.p50, color=BLUE, drawstyle=style, label="Median")
    axes.plot(fan.years, fan.mean, color=INK, linestyle=":", drawstyle=style, label="Mean")
    axes.set_title(literal(fan.name), loc="left", fontsize=10)
    _year_axis(axes)
    if fan.kind == "cash":
        axes.axhline(0, color=GREY, linewidth=0.6)
        money_axis(axes.yaxis, fan.name, axes.get_ylim(), fan.unit)
    else:
        axes.set_ylabel(literal(fan.name))
    axes.legend(frameon=False, fontsize=9, loc="upper left")


def _draw_policy(axes: "Axes", name: str, triggers: Sequence[Trigger], fans: Sequence[Fan]) -> None:
    for fan in (fan for fan in fans if fan.kind == "forecast" and fan.name == name):
        axes.fill_between(fan.years, fan.p10, fan.p90, color=GREY, alpha=0.12, linewidth=0)
        axes.fill_between(fan.years, fan.p25, fan.p75, color=GREY, alpha=0.16, linewidth=0)
        axes.plot(fan.years, fan.p50, color=GREY, linewidth=1, label=literal(f"Median {name}"))
    lines = _lines([x for x in triggers if x.forecast == name], triggers)
    for number, (label, points) in enumerate(list(lines.items())[: len(PALETTE)]):
        side, colour = label[2], PALETTE[number]
        words = f"{label[0]}: {label[1]} {side} this" + (f"\n({label[3]})" if label[3] else "")
        axes.plot(
            *np.array(points).T,
            color=colour,
            linestyle=DASHES[number % len(DASHES)],
            marker=_MARKERS[side],
            markersize=4,
            label="\n".join(literal(line, 40) for line in words.split("\n")),
        )
    axes.set_title(literal(f"When to act, by {name}"), loc="left", fontsize=10)
    axes.set_ylabel(literal(name))
    _year_axis(axes)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3, frameon=False, fontsize=9)


def _lines(
    watching: Sequence[Trigger], triggers: Sequence[Trigger]
) -> dict[tuple[str, str, str, str], list[tuple[float, float]]]:
    """By stage, option, side and state, the price in each year. Each border between options is drawn once."""
    lines: dict[tuple[str, str, str, str], list[tuple[float, float]]] = {}
    for stage in dict.fromkeys(x.stage for x in watching):
        own = [x for x in triggers if x.stage == stage]
        usual, states = usual_option(own), main_states(own)
        ranges = [x for x in watching if x.stage == stage and x.state in states]
        if likeliest := likeliest_by_year(own):
            ranges = [replace(x, state="in each year's likeliest state") for x in likeliest if x in watching]
        for lower, upper in pairwise(ranges):
            if lower.below is not None:
                by_lower = upper.option == usual or (upper.below is not None and lower.option != usual)
                option, side = (lower.option, "below") if by_lower else (upper.option, "above")
                lines.setdefault((stage, option, side, lower.state), []).append((lower.year, lower.below))
    return lines


def _year_axis(axes: "Axes") -> None:
    from matplotlib.ticker import MaxNLocator

    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    axes.set_xlabel("Year")
