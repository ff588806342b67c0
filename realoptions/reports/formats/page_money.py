"""The page's sections for an investor: how much must be raised, the yearly cash, and what learning brings."""

from collections.abc import Iterator

from realoptions.model.funding import Funding
from realoptions.reports.content.costs import Expected
from realoptions.reports.content.findings import Findings
from realoptions.reports.content.gather import Report
from realoptions.reports.formats.page_charts import Chart, chart
from realoptions.reports.formats.section import Section
from realoptions.reports.formats.words import ReportTable, caption
from realoptions.views import funding as funding_view
from realoptions.views.cashflow_chart import cash_figure
from realoptions.views.learning import trajectory_figure, trajectory_note


def money_sections(report: Report, found: Findings) -> Iterator[Section]:
    if found.funding and found.funding.stages:
        yield funding_section(report, found.funding)
    if found.funding and found.expected and len(found.expected.years) > 1:
        yield _cash_section(report, found.expected, found.funding)
    if found.trajectories:
        figure = trajectory_figure(found.trajectories, report.model.currency)
        picture = chart(figure, "Capex per MW and LCoE of each park, against the MW built so far.")
        lead = (
            f"What each park costs as more is built, {_policy(report)}. {trajectory_note(found.trajectories)}"
        )
        yield Section("learning", "Learning", [lead, picture])


def _policy(report: Report) -> str:
    return "if you start anyway" if report.valuation.if_started else "under the policy"


def funding_section(report: Report, funding: Funding) -> Section:
    (show, unit), currency = funding_view.funding_format(funding.peak), report.model.currency
    names, sums = zip(*funding_view.peak_rows(funding.peak), strict=True)
    header, rows = funding_view.stage_rows(funding.stages, show)
    blocks: list[str | ReportTable | Chart] = [
        f"This is the money that must be raised {_policy(report)}. {funding_view.MEANING}",
        ReportTable(
            caption("Peak funding", currency, unit), ["", *names], [["Peak funding", *map(show, sums)]]
        ),
    ]
    if len(funding.peak.values) > 1:
        figure = funding_view.peak_figure(funding.peak, currency)
        blocks.append(chart(figure, "For each sum raised, the chance that it is enough."))
    total = ["Total", "", "", "", "", show(funding.peak.mean)]
    blocks.append(ReportTable(caption("Cash needed by stage", currency, unit), header, rows, total))
    sampled = "" if funding.peak.exact else " The figures come from a sample of outcomes."
    return Section("funding", "Funding", blocks, funding_view.STAGES_NOTE + sampled)


def _cash_section(report: Report, expected: Expected, funding: Funding) -> Section:
    band = funding.running_quantiles([0.1, 0.9]) if len(funding.years) == len(expected.years) else None
    figure = cash_figure("", expected.years, expected.items, report.model.currency, band)
    lead = f"The undiscounted cash to expect {_policy(report)}, by year and item, and its running total."
    return Section("cash", "Cash flow", [lead, chart(figure, "Expected cash flow by year and item.")])
