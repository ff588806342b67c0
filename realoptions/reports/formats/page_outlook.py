"""The page's sections for a plan with moving forecasts: when to act, and what may come."""

from collections.abc import Iterator

from realoptions.reports.content.gather import Report
from realoptions.reports.formats.page_charts import Chart, chart
from realoptions.reports.formats.section import Section
from realoptions.reports.formats.words import ReportTable
from realoptions.views.outlook import FAN_NOTE, fan_figure, policy_figure, watched_prices
from realoptions.views.triggers import trigger_tables


def outlook_sections(report: Report) -> Iterator[Section]:
    valuation = report.valuation
    if not valuation.precision:
        return
    fans, watched = valuation.fans, watched_prices(valuation.triggers)
    started = " if you start anyway" if valuation.if_started else ""
    blocks: list[str | ReportTable | Chart] = [
        f"The best choice{started} turns on the prices of its year. The lines mark where it changes, "
        "and the grey bands show where the price may be."
    ]
    for name in watched:
        figure = policy_figure(name, valuation.triggers, fans)
        blocks.append(chart(figure, f"The value of {name} at which to take each option, by year."))
    for x in trigger_tables(valuation.triggers):
        blocks += [ReportTable(x.lead, x.header, x.rows, left=range(len(x.header))), x.note]
    if watched:
        yield Section("boundary", "When to act", blocks, FAN_NOTE)
    charts = [chart(fan_figure(fan), f"A fan chart of {fan.name}, by year.") for fan in fans]
    lead = f"How widely each of these may range under the policy{started}. {FAN_NOTE}"
    yield Section("outlook", "What may come", [lead, *charts])
