"""The workbook's sheets of fixed results: funding, when to act, and what may come."""

from collections.abc import Sequence

from realoptions.model.funding import Funding
from realoptions.model.sampling import Fan, Trigger
from realoptions.reports.content.gather import Report
from realoptions.reports.formats.sheet import Book, Cell, Sheet
from realoptions.views.funding import MEANING, STAGES_NOTE, peak_rows

_SHARE, _PRICE = "0.0%", "General"


def write_results(book: Book, report: Report) -> None:
    valuation = report.valuation
    policy = "If you start anyway." if valuation.if_started else "Under the policy."
    if valuation.triggers:
        _triggers(Sheet(book, "When to act", [26, 8, 34, 16, 16, 10, 10, 12, 12]), valuation.triggers, policy)
    if valuation.precision:
        _fans(Sheet(book, "What may come", [22, 8, *[16] * 6]), valuation.fans, policy)
    if (funding := report.model.solved.funding(started=True)) and funding.stages:
        _funding(Sheet(book, "Funding", [28, 18, 22, 18, 18, 18]), funding, policy)


def _triggers(sheet: Sheet, triggers: Sequence[Trigger], policy: str) -> None:
    sheet.begin(
        "When to act",
        f"{policy} Take the option when the price to watch is in its range.",
        "Reached is the chance of coming to the decision in that state. Taken is that of the option then.",
    )
    header = ["Stage", "Year", "State", "Option", "Price to watch", "Above", "Below", "Reached", "Taken"]
    sheet.header(header, right=[1, 5, 6, 7, 8])
    for x in triggers:
        ends = [None if end is None else Cell(end, "fixed", _PRICE) for end in (x.above, x.below)]
        shares = [Cell(share, "fixed", _SHARE) for share in (x.reached, x.share)]
        sheet.add(x.stage, Cell(x.year, "plain", "0"), x.state, x.option, x.forecast or "", *ends, *shares)


def _fans(sheet: Sheet, fans: Sequence[Fan], policy: str) -> None:
    sheet.begin("What may come", f"{policy} P10 is the value that one scenario in ten does not exceed.")
    sheet.header(["Quantity", "Year", "Mean", "P10", "P25", "P50", "P75", "P90"], right=range(1, 8))
    for fan in fans:
        for year, *row in zip(fan.years, fan.mean, fan.p10, fan.p25, fan.p50, fan.p75, fan.p90, strict=True):
            cells = [Cell(float(f"{x:.3g}"), "fixed", "#,##0" if abs(x) >= 100 else _PRICE) for x in row]
            sheet.add(fan.name, Cell(int(year), "plain", "0"), *cells)


def _funding(sheet: Sheet, funding: Funding, policy: str) -> None:
    def money(amount: float) -> Cell:
        return Cell(amount, "fixed", sheet.book.money)

    sampled = "" if funding.peak.exact else "The figures come from a sample of outcomes."
    sheet.begin("Funding", f"{policy} {MEANING}", STAGES_NOTE, sampled)
    sheet.header(["Peak funding", "Sum"], right=[1])
    for name, amount in peak_rows(funding.peak):
        sheet.add(name, money(amount))
    sheet.header(
        ["Stage", "Year", "Chance it needs money", "If it does", "At most", "Expected"], right=range(1, 6)
    )
    for x in funding.stages:
        year, share = Cell(x.year, "plain", "0"), Cell(x.probability, "fixed", _SHARE)
        sheet.add(x.stage, year, share, *map(money, (x.if_needed, x.most, x.mean)))
