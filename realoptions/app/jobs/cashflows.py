"""The tab of cash flows: one path year by year, and the costs to expect over all paths."""

from typing import TYPE_CHECKING

from realoptions.analysis.cashflow import Statement, cashflow
from realoptions.app.jobs.case import Case
from realoptions.app.jobs.tabs import choice, tab
from realoptions.app.workers import Message
from realoptions.reports.content.costs import expected_costs
from realoptions.reports.content.flows import ENERGY
from realoptions.reports.content.gather import gather
from realoptions.reports.content.tree import outline
from realoptions.reports.formats.page_charts import chart
from realoptions.reports.formats.page_sections import Section, costs_section
from realoptions.reports.formats.page_tree import cards
from realoptions.reports.formats.words import ReportTable, amount, caption, column_title
from realoptions.views.cashflow import irr_note, measure_rows
from realoptions.views.charts import add_axes, money_axis, new_figure
from realoptions.views.numbers import chance, fixed, short_money
from realoptions.views.picture import BLUE, INK, ORANGE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LIKELIEST = "The likeliest, if you start"


def cashflow_job(case: Case) -> Message:
    model, tree = case.model, outline(case.model)
    ends = [card for card in cards(tree).all if not card.children] if tree else []
    routes = {_LIKELIEST: list[str]()}
    for card in sorted(ends, key=lambda card: card.twig.detours):
        routes[" > ".join(card.route) + ("" if card.twig.detours else " (on the policy)")] = card.route
    path = choice(case, "path", "Path", list(routes), _LIKELIEST)
    statement = cashflow(model, routes[path["value"]])
    return tab([_path(statement, model.currency), costs_section(gather(model), expected_costs(model))], path)


def _path(statement: Statement, currency: str) -> Section:
    steps = f"This path has a chance of {chance(statement.probability)}: {', '.join(statement.path)}."
    if statement.years.empty:
        return Section("path", "", [steps, "Nothing is committed on it."])
    measures = measure_rows(statement, lambda value: amount(value or 0, currency))
    return Section(
        "path",
        "",
        [
            steps,
            chart(_figure(statement, currency), "The net cash flow of each year, as in the table below."),
            ReportTable("", ["Measure", "Value", "Basis"], measures, left=[2]),
            irr_note(statement),
            _years(statement, currency),
        ],
    )


def _years(statement: Statement, currency: str) -> ReportTable:
    columns = statement.years.set_index("year")
    show, unit = short_money(columns.drop(columns=ENERGY, errors="ignore").to_numpy().ravel())
    formats = [fixed(0) if name == ENERGY else show for name in columns]
    rows = [
        [str(year), *(form(x) if x else "" for form, x in zip(formats, values, strict=True))]
        for year, *values in [*columns.itertuples(), ("Total", *columns.sum())]
    ]
    header = ["Year", *map(column_title, columns.columns)]
    return ReportTable(caption("Yearly cash flows", currency, unit), header, rows[:-1], rows[-1])


def _figure(statement: Statement, currency: str) -> "Figure":
    years, net = statement.years["year"], statement.years["net"]
    running = statement.years["present_value"].cumsum()
    figure = new_figure(width=8.5, height=2.9)
    axes = add_axes(figure)
    axes.bar(years, net.clip(lower=0), color=BLUE, label="Net cash in")
    axes.bar(years, net.clip(upper=0), color=ORANGE, label="Net cash out")
    axes.plot(years, running, color=INK, linewidth=1.5, label="Present value so far")
    axes.locator_params(axis="x", integer=True)
    axes.grid(False, axis="x")
    money_axis(axes.yaxis, "Cash", [*net, *running], currency)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure
