"""Sweeps and two-way maps, as tables and as charts."""

from typing import TYPE_CHECKING

import numpy as np

from realoptions.analysis.measures import NPV
from realoptions.analysis.sweep import DecisionMap, Sweep
from realoptions.views.charts import DASHES, PALETTE, add_axes, literal, new_figure, parameter_axis
from realoptions.views.measures import NAMES, heading, measure_axis, measure_format, measure_note
from realoptions.views.numbers import NONE, general
from realoptions.views.picture import GREY, INK
from realoptions.views.terminal import page, paragraph, table, title
from realoptions.views.tornado import brief

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_ROWS = 101
_HATCHES = ("", "//", "..", "\\\\", "xx")


def sweep_text(result: Sweep) -> str:
    columns = [result.values, *result.options.values()]
    show, unit = measure_format(result.measure, np.concatenate(columns), result.standard_error)
    rows = [
        [general(result.points[row]), *(show(column[row]) for column in columns), result.best[row]]
        for row in _spread(len(result.points), _MAX_ROWS)
    ]
    header = [
        result.span.parameter,
        heading(result.measure),
        *result.options,
        "Best" if any(result.best) else "",
    ]
    return page(
        title(result.name, result.basis, unit and f"in {unit}s"),
        "\n".join(map(paragraph, _switch_sentences(result))),
        table(header, rows, left=(len(header) - 1,)),
        "--csv gives every point." if len(rows) < len(result.points) else "",
        paragraph(measure_note(result.measure, error=result.standard_error)),
    )


def _switch_sentences(result: Sweep) -> list[str]:
    span, at = result.span, f"At '{result.decision}', the" if result.decision else "The"
    now = f"{span.parameter} is now {general(span.base)}."
    if not any(result.best):
        return [now]
    if not result.switches:
        return [f"{at} best option is {result.best[0]} from {brief(span.low)} to {brief(span.high)}. {now}"]
    return [
        *(
            f"{at} best option switches from {x.below} to {x.above} at {span.parameter} = {general(x.at)}."
            for x in result.switches
        ),
        now,
    ]


def sweep_figure(result: Sweep) -> "Figure":
    span = result.span
    figure = new_figure(f"{result.name}: {NAMES[result.measure]} against {span.parameter}")
    axes = add_axes(figure)
    corners = sorted(
        [*zip(result.points, result.values, strict=True), *((x.at, x.value) for x in result.switches)]
    )
    axes.plot(
        *np.transpose(corners), color="#CFCFCF", linewidth=7, label="Best policy", solid_capstyle="butt"
    )
    for index, (name, worth) in enumerate(result.options.items()):
        axes.plot(result.points, worth, DASHES[index % len(DASHES)], label=literal(name, 30))
    top = axes.get_xaxis_transform()
    for x in result.switches:
        axes.axvline(x.at, color=INK, linewidth=0.8)
        label = f"{brief(x.at)}: {literal(x.below, 20)} → {literal(x.above, 20)}"
        axes.annotate(
            label, (x.at, 0.99), (-3, 0), top, "offset points", rotation=90, ha="right", va="top", fontsize=8
        )
    if span.low <= span.base <= span.high:
        axes.axvline(span.base, color=GREY, linewidth=0.8, linestyle=":", label=f"Now, {brief(span.base)}")
    parameter_axis(axes.xaxis, span.parameter)
    measure_axis(
        axes.yaxis, result.measure, np.concatenate([result.values, *result.options.values()]), result.currency
    )
    figure.legend(loc="outside lower center", ncols=5, frameon=False, fontsize=9)
    return figure


def map_text(result: DecisionMap) -> str:
    x, y, columns = result.x.parameter, result.y.parameter, _spread(len(result.x_points), 6)
    decides = result.best.any() and result.measure == NPV
    show, unit = measure_format(result.measure, result.values.ravel(), result.standard_error)
    rows = []
    for row in _spread(len(result.y_points), 11)[::-1]:
        cells = result.best[row, columns] if decides else map(show, result.values[row, columns])
        crossings = result.breakeven[result.breakeven[:, 1] == result.y_points[row], 0]
        rows.append([brief(result.y_points[row]), *cells, ", ".join(map(brief, crossings)) or NONE])
    at = f" at '{result.decision}'" if result.decision else ""
    shown = f"best option{at}" if decides else NAMES[result.measure]
    return page(
        title(result.name, result.basis, "" if decides else unit and f"in {unit}s"),
        paragraph(f"The {shown}, with {x} across and {y} down the side."),
        table([y, *map(brief, result.x_points[columns]), "Break-even"], rows, left=()),
        paragraph(
            f"Break-even is the {x} at which {result.subject} is level with {result.against}. "
            f"Now {x} is {general(result.x.base)} and {y} is {general(result.y.base)}. "
            f"--csv and --plot give all {result.values.size:,} points."
        ),
        paragraph(measure_note(result.measure, error=result.standard_error)),
    )


def map_figure(result: DecisionMap) -> "Figure":
    from matplotlib.colors import to_rgba
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch
    from matplotlib.ticker import MaxNLocator

    at = f" at '{result.decision}'" if result.decision else ""
    figure = new_figure(
        f"{result.name}: {f'the best option{at}' if result.best.any() else NAMES[result.measure]}", height=5.4
    )
    axes, grid = add_axes(figure), (result.x_points, result.y_points)
    keys: list[Patch | Line2D] = []
    for index, name in enumerate(filter(None, dict.fromkeys(result.best.ravel()))):
        colour, hatch = to_rgba(PALETTE[index % len(PALETTE)], 0.35), _HATCHES[index % len(_HATCHES)]
        inside = np.where(result.best == name, 1.0, -1.0)
        if ((inside > 0) == (result.margins > 0)).all() or ((inside > 0) == (result.margins <= 0)).all():
            inside *= np.abs(result.margins) + 1e-300  # the region then ends on the break-even line
        area = axes.contourf(*grid, inside, [0, inside.max()], colors=[colour], hatches=[hatch])
        area.set(edgecolor="white", linewidth=0)
        keys.append(Patch(facecolor=colour, edgecolor="white", hatch=hatch, label=literal(name, 30)))
    known = result.values[~np.isnan(result.values)]
    least, most = (known.min(), known.max()) if len(known) else (0, 0)
    # A contour along a flat floor would be ragged.
    if levels := [x for x in MaxNLocator(7).tick_values(least, most) if least < x < most]:
        show, unit = measure_format(result.measure, levels)
        lines = axes.contour(*grid, result.values, levels, colors=GREY, linewidths=0.6, linestyles="-")
        axes.clabel(lines, fmt={level: show(level) for level in levels}, fontsize=8)
        units = "" if result.measure.endswith("irr") else f"{result.currency} {unit}".strip()
        keys.append(
            Line2D(
                [],
                [],
                color=GREY,
                linewidth=0.6,
                label=literal(f"{heading(result.measure)}{units and f' ({units})'}"),
            )
        )
    if len(result.breakeven):
        axes.contour(*grid, result.margins, [0], colors=INK, linewidths=2)
        label = literal(f"Break-even: {result.subject} and {result.against}")
        keys.append(Line2D([], [], color=INK, linewidth=2, label=label))
    if all(span.low <= span.base <= span.high for span in (result.x, result.y)):
        keys += axes.plot(
            result.x.base, result.y.base, "o", color=INK, mec="white", label="Now", clip_on=False
        )
    axes.grid(False)
    parameter_axis(axes.xaxis, result.x.parameter)
    parameter_axis(axes.yaxis, result.y.parameter)
    figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def _spread(count: int, most: int) -> list[int]:
    """Up to `most` positions among `count`, evenly spaced, with both ends."""
    return sorted({round(x) for x in np.linspace(0, count - 1, min(count, most))})
