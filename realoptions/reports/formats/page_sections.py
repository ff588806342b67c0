"""The sections between the recommendation and the assumptions. One that does not apply says so."""

import math
from collections.abc import Sequence

from realoptions.analysis.breakeven import Breakeven
from realoptions.analysis.compare import Comparison
from realoptions.analysis.tornado import Bar, Tornado
from realoptions.model.base import OPTIMAL
from realoptions.reports.content.costs import Cost
from realoptions.reports.content.findings import Findings
from realoptions.reports.content.gather import Report
from realoptions.reports.formats.page_charts import Chart, chart
from realoptions.reports.formats.page_money import money_sections
from realoptions.reports.formats.page_outlook import outlook_sections
from realoptions.reports.formats.section import Section as Section
from realoptions.reports.formats.words import ReportTable, amount, boundary_summary, caption, parameter_text
from realoptions.views.compare import (
    comparison_note,
    comparison_rows,
    dominance_lines,
    profile_figure,
    repeats_note,
)
from realoptions.views.lattice import boundary_rows
from realoptions.views.lattice_picture import boundary_chart
from realoptions.views.numbers import fixed, listed, percent, short_money
from realoptions.views.tornado import tornado_figure, tornado_note, tornado_rows, tornado_summary

_GROUPS = {"capex": "Building (capex)", "opex": "Running (opex)", "events": "Occasional"}


def sections(report: Report, found: Findings) -> list[Section]:
    return [
        *outlook_sections(report),
        tree_section(report),
        strategies_section(report, found.comparison),
        *money_sections(report, found),
        _breakevens(report, found.breakevens, found.free),
        tornado_section(report, found.tornado),
        costs_section(report, found.expected.costs if found.expected else None),
    ]


def _trimmed(
    title: str, header: Sequence[str], rows: Sequence[Sequence[str]], left: Sequence[int]
) -> ReportTable:
    """A table without its last column of remarks, if there are none."""
    end = None if any(row[-1] for row in rows) else -1
    return ReportTable(title, header[:end], [row[:end] for row in rows], left=left)


def tree_section(report: Report) -> Section:
    """A tree comes from its own template. A lattice shows its boundary in that place."""
    if (boundary := report.valuation.boundary) is None:
        return Section("tree", "Decision tree")
    header, rows = boundary_rows(boundary)
    blocks: list[str | ReportTable | Chart] = [boundary_summary(boundary)]
    if rows:
        figure = boundary_chart(boundary, report.valuation.name)
        blocks += [
            chart(
                figure,
                f"The {boundary.quantity} at which to use each option, by year, as in the table below.",
            ),
            ReportTable("", header, rows, left=range(len(header))),
        ]
    note = (
        f"The {boundary.quantity} moves in {boundary.steps:,} steps on a lattice, "
        "so there is no tree of paths to unfold, and no cash flow of one path to show."
    )
    return Section("boundary", "When to act", blocks, note)


def strategies_section(report: Report, comparison: Comparison) -> Section:
    header, rows, unit = comparison_rows(comparison.strategies, comparison.tail, report.model.amounts)
    blocks: list[str | ReportTable | Chart] = [
        "A strategy is a rule for every decision. The optimal one has the best value; "
        "the others show what another course would give up, and what it would risk.",
        ReportTable(caption("Outcomes of each strategy", report.model.currency, unit), header, rows),
        " ".join(line[0].upper() + line[1:] for line in dominance_lines(comparison.strategies)),
        "Each line below is a strategy’s risk profile: the chance of ending at or below a sum. "
        f"The further to the {'right' if report.model.criterion.maximise else 'left'}, the better; "
        "the steeper, the more certain.",
        chart(
            profile_figure(comparison),
            "The risk profile of each strategy in the table above.",
        ),
    ]
    notes = [comparison_note(comparison.tail, header)]
    notes.append(repeats_note(comparison.strategies, comparison.tail, report.model.amounts))
    if report.valuation.boundary:
        blocks.insert(1, "The chances here are risk-neutral: they price the risk, and do not forecast it.")
    if report.valuation.precision:
        notes.append("± is the standard error. The spread is that of sampled scenarios.")
    elif not all(x.distribution.exact for x in comparison.strategies):
        notes.append(
            "There are too many outcomes to list, so the means are exact and the spread is approximate."
        )
    return Section("strategies", "Strategies and risk", blocks, " ".join(filter(None, notes)))


def tornado_section(report: Report, result: Tornado | str) -> Section:
    title = "Sensitivity"
    if isinstance(result, str):
        return Section("tornado", title, note=f"Left out: {result}")
    parameters = {x.name: x for x in report.inputs.parameters}

    def ends(bar: Bar) -> list[str]:
        return [parameter_text(parameters[bar.parameter], end, 5) for end in (bar.low, bar.high)]

    header, rows, unit = tornado_rows(result, ends)
    blocks: list[str | ReportTable | Chart] = [
        f"The longer its bar in this tornado chart, the more an input matters. {tornado_summary(result)}",
        chart(tornado_figure(result, ends), "A tornado chart of the table below."),
        _trimmed(
            caption("The value at each end of a parameter’s range", result.currency, unit),
            header,
            rows,
            left=[6],
        ),
    ]
    return Section("tornado", title, blocks, tornado_note(result))


def _breakevens(report: Report, found: Sequence[Breakeven], free: Sequence[str]) -> Section:
    parameters = {x.name: x for x in report.inputs.parameters}
    note = "" if free else "Left out: the model has no named parameters to vary."
    if skipped := [name for name in free if name not in {x.parameter for x in found}]:
        names = listed(skipped) if len(skipped) <= 12 else f"{len(skipped):,} of the parameters"
        note = f"Not searched, to save time: {names}. The author can run “realoptions breakeven” on any."
    if not found:
        return Section("breakeven", "Break-even", note=note)
    rows = []
    for x in sorted(found, key=lambda x: abs((x.value or 0) - x.base) / (abs(x.base) or 1)):
        if x.value is not None:
            parameter = parameters[x.parameter]
            change = f"{(x.value - x.base) / abs(x.base):+z,.1%}" if x.base else ""
            others = [parameter_text(parameter, other, 4) for other in x.crossings if other != x.value]
            side = f"{x.wins} this; it also crosses at {listed(others[:4])}" if others else f"{x.wins} this"
            shown = (
                parameter_text(parameter, x.base),
                parameter_text(parameter, float(f"{x.value:.{x.digits}g}"), 5),
            )
            rows.append((x.parameter, *shown, change, side, parameter.note))
    first, steady = found[0], [x.parameter for x in found if x.value is None]
    gap = amount(abs(first.margin), report.model.currency, first.margin_error)
    stands = f"{gap} {'ahead of' if first.margin > 0 else 'behind'}" if first.margin else "level with"
    adapting = " Later decisions adapt to it." if report.model.strategy == OPTIMAL else ""
    reading = (
        f"Each row shows how far one input must move, alone, to close that gap.{adapting}" if rows else ""
    )
    header = ["Parameter", "Now", "Break-even", "Change", f"{first.subject} wins", "Note"]
    blocks: list[str | ReportTable | Chart] = [
        f"As things stand, {first.subject} is {stands} {first.against}. {reading}".strip(),
        _trimmed("", header, rows, left=[4, 5]),
        f"No value of {listed(steady, 'or')} that was tried closes the gap by itself." if steady else "",
    ]
    return Section("breakeven", "Break-even", blocks, note)


def costs_section(report: Report, costs: Sequence[Cost] | None) -> Section:
    if not costs:
        why = "the policy builds no park" if costs is not None else "only a staged plan has cost items"
        return Section("costs", "Costs", note=f"Left out: {why}.")
    total, present = sum(x.total for x in costs), sum(x.present_value for x in costs)
    lcoe = sum(math.nan if x.per_mwh is None else x.per_mwh for x in costs)
    (show, unit), currency = short_money([total, present]), report.model.currency
    shares = [x.present_value / (present or math.inf) for x in costs]
    rows = [
        (x.name, _GROUPS[x.group], show(x.total), show(x.present_value), fixed(1)(x.per_mwh), percent(share))
        for x, share in zip(costs, shares, strict=True)
    ]
    policy = "if you start anyway" if report.valuation.if_started else "under the policy"
    blocks: list[str | ReportTable | Chart] = [
        f"These are the costs to expect {policy}: each outcome counts by its chance. "
        "The figures per MWh add up to the LCoE, which here is the expected cost over the expected energy. "
        "The tree gives the costs of any one path.",
        ReportTable(
            caption("Expected costs over the life of the parks", currency, unit),
            ["Item", "Kind", "Paid in all", "Present value", f"{currency} per MWh", "Share of present value"],
            rows,
            ["Total", "", show(total), show(present), fixed(1)(lcoe), percent(sum(shares))],
            left=[1],
            bars=[max(share, 0) / (max(shares) or 1) for share in shares],
        ),
    ]
    return Section("costs", "Costs", blocks)
