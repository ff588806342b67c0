"""The report as one HTML file. The templates escape everything but their own style and script."""

import base64
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import groupby

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup

from realoptions.analysis.compare import Comparison
from realoptions.model.base import OPTIMAL
from realoptions.reports.content.findings import Findings
from realoptions.reports.content.gather import Report
from realoptions.reports.formats.page_sections import sections
from realoptions.reports.formats.page_tree import cards, detail
from realoptions.reports.formats.words import (
    ReportTable,
    advice,
    changes,
    in_units,
    parameter_text,
    provenance,
)
from realoptions.views.beliefs import BELIEFS_TITLE, belief_rows
from realoptions.views.numbers import chance, percent, short_money, to_error
from realoptions.views.value import largest_error, valuation_format

_MAX_SOURCE_CHARACTERS = 300_000
_SHORT_SOURCE_LINES = 120
_TERMS = {
    "Present value, NPV": "What future money is worth today. NPV is that of money in, less money out.",
    "Expected value": "The average of all outcomes, each weighted by its chance. It is not a promise.",
    "Certainty equivalent": "The sure sum that is as good as the gamble, for this tolerance of risk.",
    "Policy": "What to do at each decision, given all that is known by then.",
    "Flexibility": "What it is worth to decide as news arrives, and not all in advance.",
    "Capital": "Money put in: building costs and other payments, as a present value.",
    "Standard error": "How far a figure from sampled scenarios may be out. It is seldom out by twice this.",
    "Risk-neutral": "Chances adjusted for risk, so that money is discounted at a risk-free rate.",
    "LCoE": "Levelised cost of energy: the price for each MWh that would just cover all costs.",
    "IRR": "Internal rate of return: the discount rate at which the NPV is zero.",
}


def page(report: Report, found: Findings) -> str:
    valuation, text, script = report.valuation, report.model.text, _asset("tree.js") + "mountTree();\n"
    tree, details = None, []
    if explorer := found.explorer:
        tree = cards(explorer)
        details = [detail(explorer, card, valuation.measure) for card in tree.all]
    tables = dict.fromkeys(x.table for x in details)  # nodes with the same flows share one
    return (
        templates()
        .get_template("page.html")
        .render(
            report=report,
            valuation=valuation,
            advice=advice(report),
            tiles=list(tiles(report, found.comparison)),
            changes=changes(report),
            options=_options(report),
            beliefs=_beliefs(report),
            tree=tree,
            details=details,
            tables={table: number for number, table in enumerate(tables)},
            sections=sections(report, found),
            assumptions=_assumptions(report),
            source=text[:_MAX_SOURCE_CHARACTERS],
            source_open=not report.inputs.assumptions and text.count("\n") <= _SHORT_SOURCE_LINES,
            provenance=provenance(report),
            terms=list(_terms(report, found)),
            style=Markup(_asset("page.css")),
            script=Markup(script),
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        )
        .lstrip()
    )


@cache
def templates() -> Environment:
    environment = Environment(
        loader=FunctionLoader(_asset),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["chance"] = chance
    return environment


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def tiles(report: Report, comparison: Comparison) -> Iterator[tuple[str, str, str]]:
    """Each is a label, a figure and its unit."""
    valuation, start = report.valuation, report.valuation.if_started
    error = largest_error(valuation)

    def amount(value: float) -> tuple[str, str]:
        show, unit = short_money([value], error)
        return show(to_error(value, error)), f"{unit} {report.model.currency}".strip()

    yield valuation.measure.capitalize(), *amount(valuation.value)
    flexibility = (start or valuation).flexibility
    # Risk-neutral chances are no forecast.
    profiles = () if valuation.boundary else comparison.strategies
    if valuation.strategy != OPTIMAL:  # or the reader would take the strategy for the best there is
        best = next(x for x in comparison.strategies if x.name == OPTIMAL)
        yield "With the best policy instead", *amount(best.value)
    if start:
        yield "If you start anyway", *amount(start.value)
        yield "Expected capital, if you start", *amount(start.capital)
    elif own := next((x for x in profiles if x.name == valuation.strategy), None):
        if report.model.criterion.maximise and not valuation.criteria:  # a score below zero is no loss
            yield "Chance of a loss", percent(own.p_loss), ""
        if valuation.precision:  # the worst of a sample says little
            yield "Poor outcome, P10", *amount(to_error(own.p10, 10 * error))
        elif valuation.measure != "worst case":
            yield "Worst outcome", *amount(own.worst)
        if own.peak_funding_p90 is not None:
            yield "Expected capital", *amount(own.capital)
            yield "Peak funding, P90", *amount(to_error(own.peak_funding_p90, 10 * error))
    for name, worth in valuation.criteria.items():
        yield f"Expected {name}", *amount(worth)
    if flexibility:
        yield "Flexibility adds, if you start" if start else "Flexibility adds", *amount(flexibility.adds)


def _options(report: Report) -> ReportTable:
    valuation = report.valuation
    show = valuation_format(valuation)
    marker = " (best)" if valuation.strategy == OPTIMAL else " (taken)"
    rows = [
        (name + marker if name in valuation.best else name, show(x)) for name, x in valuation.options.items()
    ]
    title = f"{valuation.measure.capitalize()} {in_units(report.model.currency, '')}"
    return ReportTable("", ["Option", title], rows)


def _beliefs(report: Report) -> ReportTable:
    header, rows = belief_rows((report.valuation.if_started or report.valuation).policy)
    return ReportTable(BELIEFS_TITLE, header, rows, left=range(len(header)))


def _assumptions(report: Report) -> Iterator[tuple[str, ReportTable]]:
    rows = []
    for x in report.inputs.parameters:
        value = parameter_text(x, x.value)
        rows.append((x.name, f"{value} = {x.written}" if x.derived else value, x.remark))
    if rows:
        yield "Parameters", ReportTable("", ["Name", "Value", "Note"], rows, left=[1, 2])
    for section, entries in groupby(report.inputs.assumptions, key=lambda entry: entry.section):
        rows = [(x.name, x.written, x.note) for x in entries]
        yield section, ReportTable("", ["Name", "As written", "Note"], rows, left=[1, 2])


def _terms(report: Report, found: Findings) -> Iterator[tuple[str, str]]:
    unused = {
        "Present value, NPV": report.model.amounts != "value",
        "Capital": report.model.amounts != "value",
        "Certainty equivalent": not report.model.criterion.risk_tolerance,
        "LCoE": not (found.expected and found.expected.costs),
        "IRR": found.expected is None,
        "Standard error": not report.valuation.precision,
        "Risk-neutral": not report.valuation.boundary,
    }
    return ((term, meaning) for term, meaning in _TERMS.items() if not unused.get(term))
