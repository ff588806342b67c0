"""The value of information and of options, as tables and as a chart."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from realoptions.analysis.information import Imperfect, Information, Perfect
from realoptions.views.charts import add_axes, literal, money_axis, new_figure
from realoptions.views.numbers import Format, chance, chances, listed, short_money
from realoptions.views.picture import BLUE, GREEN, ORANGE
from realoptions.views.terminal import page, paragraph, table, title

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_BARS = 30


class Rows(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Sequence[int]  # the columns that hold words


def information_text(result: Information) -> str:
    parts, unit = information_parts(result)
    blocks = [paragraph(part) if isinstance(part, str) else table(*part) for part in parts]
    return page(title(result.name, result.basis, unit and f"in {unit}s"), *blocks)


def information_parts(result: Information) -> tuple[list[str | Rows], str]:
    """The paragraphs and tables in order, and their unit of money."""
    cases = [result, *filter(None, [result.if_started])]
    sums = [x for case in cases for x in (case.value, *(adds for _, _, adds in _bars(case)))]
    error = max(case.standard_error for case in cases)
    show, unit = short_money(sums + [x.value for test in result.tests for x in test.readings], error)
    parts: list[str | Rows] = []
    for case in cases:
        lead = (
            "The value is" if case is result else "It is best not to start. If started anyway, the value is"
        )
        parts += [f"{lead} {show(case.value)}.", *_parts(case, show)]
    ending = "Each line stands alone: they do not add up."
    if result.perfect or result.tests:
        ending = f"Information arrives before the first decision. {ending}"
    if error:
        largest = max(
            x.standard_error for case in cases for own in (_perfect(case), case.options) for x in own
        )
        ending += (
            f" The values come from scenarios: what a line adds has a standard error of up to "
            f"{float(f'{largest:.1g}'):,.15g}, and a gain under twice its error is shown as 0."
        )
    return [*parts, *_notes(cases), ending], unit


def _notes(cases: list[Information]) -> list[str]:
    """Each is said once, for all the lines that it bears on."""
    subjects: dict[tuple[str, str], dict[str, None]] = {}
    for x in (x for case in cases for x in _perfect(case) if x.note):
        lead = "No value" if x.value is None else "Take care with the value"
        subjects.setdefault((lead, x.note), {})[_name(x)] = None
    return [
        f"{lead} for {listed(list(names)) if len(names) <= 8 else f'{len(names):,} of these'}: {note}."
        for (lead, note), names in subjects.items()
    ]


def _parts(case: Information, show: Format) -> Iterator[str | Rows]:
    perfect = [[_name(x), show(x.value), show(x.adds)] for x in _perfect(case)]
    options = [[x.decision, x.option, show(x.value_without), show(x.adds)] for x in case.options]
    if perfect:
        yield Rows(["Perfect information on", "Value with it", "Adds"], perfect, left=(0,))
    for test in case.tests:
        yield from _test(test, show)
    if options:
        yield Rows(["Decision", "Option", "Value without it", "Adds"], options, left=(0, 1))


def _test(test: Imperfect, show: Format) -> list[str | Rows]:
    rows = [
        [x.name, chance(x.probability), *chances(list(x.posterior.values())), show(x.value), x.decision or ""]
        for x in test.readings
    ]
    header = ["Reading", "Chance", *test.readings[0].posterior, "Value", "Then" if rows[0][-1] else ""]
    verdict = "worth buying" if test.adds > test.cost else "not worth buying"
    price = f" At a cost of {show(test.cost)} it is {verdict}: the value with it is {show(test.value)}."
    sentence = f"The test '{test.name}' of {test.chance} adds {show(test.adds)}.{price if test.cost else ''}"
    return [sentence, Rows(header, rows, left=(0, len(header) - 1))]


def information_figure(result: Information) -> "Figure":
    cases = [result, *filter(None, [result.if_started])]
    worth = [{(kind, name): adds for kind, name, adds in _bars(case)} for case in cases]
    widest = sorted(worth[0], key=lambda key: -max(x.get(key, 0) for x in worth))[:_MAX_BARS]
    keys = [key for key in worth[0] if key in widest]
    figure = new_figure(f"{result.name}: what information and options add", height=1.7 + 0.3 * len(keys))
    for index, adds in enumerate(worth):
        axes = add_axes(figure, 1, len(cases), index + 1)
        for kind, colour in {"Perfect information": BLUE, "Test": GREEN, "Option": ORANGE}.items():
            if rows := [row for row, key in enumerate(keys) if key[0] == kind]:
                widths = [adds.get(keys[row], 0) for row in rows]
                axes.barh(rows, widths, 0.64, color=colour, label=None if index else kind)
        axes.set_yticks(range(len(keys)), ["" if index else literal(name, 36) for _, name in keys])
        axes.set(ylim=(len(keys) - 0.4, -0.6), xlim=(0, 1.05 * max(adds.values(), default=0) or 1))
        axes.grid(False, axis="y")
        money_axis(axes.xaxis, "Adds, if started" if index else "Adds", adds.values(), result.currency)
    if keys:
        figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def _bars(case: Information) -> list[tuple[str, str, float]]:
    return [
        *(("Perfect information", f"know {_name(x)}", x.adds) for x in _perfect(case) if x.adds is not None),
        *(("Test", f"test: {x.name}", x.adds) for x in case.tests),
        *(("Option", f"{x.option} at {x.decision}", x.adds) for x in case.options),
    ]


def _perfect(case: Information) -> list[Perfect]:
    return [*case.perfect, *filter(None, [case.together])]


def _name(perfect: Perfect) -> str:
    if len(perfect.chances) == 1:
        return perfect.chances[0]
    return "both together" if len(perfect.chances) == 2 else f"all {len(perfect.chances)} together"
