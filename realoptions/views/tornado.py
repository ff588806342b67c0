"""A tornado as a table and as a chart."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from realoptions.analysis.tornado import Bar, Tornado
from realoptions.views.charts import add_axes, literal, new_figure
from realoptions.views.measures import NAMES, heading, measure_axis, measure_format, measure_note
from realoptions.views.numbers import general, listed
from realoptions.views.picture import BLUE, GREY, INK, ORANGE
from realoptions.views.terminal import page, paragraph, table, title

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_BARS = 25


def _range(bar: Bar) -> list[str]:
    return [brief(bar.low), brief(bar.high)]


def tornado_text(result: Tornado) -> str:
    header, rows, unit = tornado_rows(result)
    return page(
        title(result.name, result.basis, unit and f"in {unit}s"),
        paragraph(tornado_summary(result)),
        table(header, rows, left=(0, 6)),
        paragraph(tornado_note(result)),
    )


def tornado_rows(
    result: Tornado, ends: Callable[[Bar], list[str]] = _range
) -> tuple[list[str], list[list[str]], str]:
    """The header, the rows and the unit of money. `ends` writes the two ends of a range."""
    sums = [x for bar in result.bars for x in (*bar.ends, bar.swing)]
    show, unit = measure_format(result.measure, sums, result.standard_error)
    changes = [_changes(bar, result.decision) for bar in result.bars]
    rows = [
        [
            f"{bar.parameter}*" if bar.origin == "share" else bar.parameter,
            *ends(bar),
            *map(show, (*bar.ends, bar.swing)),
            change,
        ]
        for bar, change in zip(result.bars, changes, strict=True)
    ]
    return (
        ["Parameter", "Low", "High", "At low", "At high", "Swing", "Switches to" if any(changes) else ""],
        rows,
        unit,
    )


def tornado_summary(result: Tornado) -> str:
    show, unit = measure_format(result.measure, [result.value, result.start or 0], result.standard_error)
    if result.start is not None:
        worth = f"{show(result.start)} {unit}".strip()
        return f"It is best not to start, so this shows the value of starting, now {worth}."
    worth = f"{show(result.value)} {unit}".strip()
    step = f", and the first step is {result.decision}" if result.decision else ""
    return f"The {_subject(result)} is now {worth}{step}."


def _subject(result: Tornado) -> str:
    return f"lead of {result.gap[0]} over {result.gap[1]}" if result.gap else NAMES[result.measure]


def tornado_note(result: Tornado) -> str:
    notes = ["Each parameter moves alone, and every decision is made afresh."]
    shares = [max(x.high - x.base, x.base - x.low) / abs(x.base) for x in result.bars if x.origin == "share"]
    if shares:
        notes.append(
            f"A parameter marked * moves by up to {general(100 * max(shares), 3)}% either way, "
            "not over a range from the file."
        )
    if result.left_out:
        notes.append(f"Not varied: {listed([f'{name} ({why})' for name, why in result.left_out.items()])}.")
    notes.append(measure_note(result.measure, error=result.standard_error))
    return " ".join(filter(None, notes))


def tornado_figure(result: Tornado, ends: Callable[[Bar], list[str]] = _range) -> "Figure":
    bars, centre = result.bars[:_MAX_BARS], result.value if result.start is None else result.start
    figure = new_figure(f"{result.name}: what moves the {_subject(result)}", height=1.7 + 0.36 * len(bars))
    axes, rows = add_axes(figure), range(len(bars))
    for end, (label, colour, hatch) in enumerate([("Low end", BLUE, None), ("High end", ORANGE, "///")]):
        widths = [bar.ends[end] - centre for bar in bars]
        # Where both ends move the value the same way, each bar takes half the row.
        split = [(bar.ends[0] - centre) * (bar.ends[1] - centre) > 0 for bar in bars]
        places = [row + half * (0.32 * end - 0.16) for row, half in enumerate(split)]
        heights = [0.32 if half else 0.64 for half in split]
        axes.barh(places, widths, heights, centre, color=colour, hatch=hatch, edgecolor="white", label=label)
    axes.set_yticks(rows, [f"{literal(x.parameter, 30)}  ({' to '.join(ends(x))})" for x in bars])
    for row, bar in enumerate(bars):
        if change := _changes(bar, result.decision):
            where = axes.get_yaxis_transform()
            axes.text(1.01, row, literal(change, 36), transform=where, va="center", fontsize=8, color=GREY)
    axes.axvline(centre, color=INK, linewidth=1)
    axes.use_sticky_edges = False
    axes.set_ylim(len(bars) - 0.4, -0.6)
    axes.grid(False, axis="y")
    if result.gap:
        axes.axvline(0, color=GREY, linewidth=1, linestyle="--")
    label = heading(result.measure) if result.start is None else "Value of starting"
    measure_axis(axes.xaxis, result.measure, [x for bar in bars for x in bar.ends], result.currency, label)
    figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    return figure


def brief(value: float) -> str:
    """A parameter's value, to five digits or the nearest whole number."""
    return general(value, 5)


def _changes(bar: Bar, decision: str) -> str:
    if bar.decision_low == bar.decision_high and bar.decision_low != decision:
        return f"{bar.decision_low} at both ends"
    ends = ("low", bar.decision_low), ("high", bar.decision_high)
    return ", ".join(f"{option} at {end}" for end, option in ends if option != decision)
