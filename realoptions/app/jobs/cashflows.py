"""The tab of cash flows: one path year by year, and the funding and costs to expect over all paths."""

from itertools import pairwise

from realoptions.analysis.cashflow import Statement, cashflow
from realoptions.app.jobs.case import Case
from realoptions.app.jobs.tabs import choice, tab
from realoptions.app.workers import Message
from realoptions.errors import InputError
from realoptions.model.base import Model, TreeModel
from realoptions.reports.content.costs import expected_costs
from realoptions.reports.content.flows import ENERGY
from realoptions.reports.content.gather import gather
from realoptions.reports.content.tree import outline
from realoptions.reports.formats.page_charts import Chart, chart
from realoptions.reports.formats.page_money import funding_section
from realoptions.reports.formats.page_sections import Section, costs_section
from realoptions.reports.formats.page_tree import cards
from realoptions.reports.formats.words import ReportTable, amount, caption, column_title
from realoptions.views.cashflow import circumstances, irr_note, loan_tables, measure_rows
from realoptions.views.cashflow_chart import statement_figure
from realoptions.views.numbers import chance, fixed, short_money

_LIKELIEST = "The likeliest"
_RAREST = 0.005  # of the scenarios: a path that fewer take has no mean worth showing


def cashflow_job(case: Case) -> Message:
    model, routes = case.model, _routes(case.model)
    lists = [choice(case, "path", "Path", list(routes), next(iter(routes)))]
    unknowns = model.unknowns.outcomes if isinstance(model, TreeModel) else {}
    for name, outcomes in unknowns.items():
        lists.append(choice(case, f"unknown {name}", str(name), [_LIKELIEST, *outcomes], _LIKELIEST))
    truth = [f"{x['label']}={x['value']}" for x in lists[1:] if x["value"] != _LIKELIEST]
    try:
        statement = cashflow(model, [*routes[lists[0]["value"]], *truth])
    except InputError as error:
        if not model.solved.accounts:
            raise
        return tab([Section("path", "", note=f"There are no such flows: {error.cause}")], *lists)
    report, funding = gather(model), model.solved.funding(started=True)
    sections = [_path(statement, model.currency)]
    if funding and funding.stages:
        sections.append(funding_section(report, funding))
    if costs := expected_costs(model):
        sections.append(costs_section(report, costs))
    return tab(sections, *lists)


def _routes(model: Model) -> dict[str, list[str]]:
    """The paths on offer, by their labels. The first is the one that `cashflow` takes unasked."""
    tree = outline(model)
    ends = [card for card in cards(tree).all if not card.children] if tree else []
    first = "The mean of all scenarios" if model.solved.precision else _LIKELIEST
    routes = {f"{first}, if you start": list[str]()}
    for card in sorted(ends, key=lambda card: card.twig.detours):
        if not model.solved.precision:
            routes[" > ".join(card.route) + ("" if card.twig.detours else " (on the policy)")] = card.route
        elif tree and not card.twig.detours and card.twig.reach >= _RAREST:
            # Each step names its decision, since a bare `build` would match that of any later year.
            steps = [(x, y) for x, y in pairwise([tree.sketch.twigs[0], *card.steps]) if not x.moves]
            routes[" > ".join(y.branch for _, y in steps)] = [f"{x.name}={y.branch}" for x, y in steps]
    return routes


def _path(statement: Statement, currency: str) -> Section:
    notes = [note.partition(" For another truth")[0] for note in circumstances(statement)]
    lead = " ".join([_lead(statement), *notes])
    if (figure := statement_figure(statement)) is None:
        return Section("path", "", [lead, "Nothing is committed on it."])
    measures = measure_rows(statement, lambda value: amount(value or 0, currency))
    blocks: list[str | ReportTable | Chart] = [
        lead,
        chart(figure, "Each year's cash flow by item, and its running total, as in the table below."),
        ReportTable("", ["Measure", "Value", "Basis"], measures, left=[2]),
        irr_note(statement),
        _years(statement, currency),
    ]
    if statement.loans:
        show, unit = short_money([statement.debt, *statement.loan_years["interest"]])
        titles = caption("Loans", currency, unit), caption("Loans by year", currency, unit)
        blocks += [
            ReportTable(title, *x) for title, x in zip(titles, loan_tables(statement, show), strict=True)
        ]
    return Section("path", "", blocks)


def _lead(statement: Statement) -> str:
    steps, likely = ", ".join(statement.path), chance(statement.probability)
    if not statement.mean_of:
        return f"This path has a chance of {likely}: {steps}."
    among = f" that take {steps}, which has a chance of {likely}" if steps else ""
    return (
        f"These are the mean flows of {statement.mean_of:,} scenarios{among}. The measures are those of the "
        "mean flows, and the NPV is less exact than the value above."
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
