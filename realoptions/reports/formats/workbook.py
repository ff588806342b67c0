"""The report as a workbook: a summary, the sheets that calculate, the assumptions and a guide."""

import io
from collections.abc import Sequence

from xlsxwriter import Workbook

from realoptions import __version__
from realoptions.model.boundary import Boundary
from realoptions.reports.content.audit import OpenRollback
from realoptions.reports.content.gather import Report
from realoptions.reports.formats.formulas import OK, Root, write_formulas
from realoptions.reports.formats.inputs_sheet import add_inputs_sheet
from realoptions.reports.formats.result_sheets import write_results
from realoptions.reports.formats.sheet import Book, Cell, Sheet
from realoptions.reports.formats.words import advice, boundary_summary, provenance
from realoptions.views.lattice import boundary_rows
from realoptions.views.numbers import money
from realoptions.views.terminal import printable
from realoptions.views.value import largest_error

_MAX_SOURCE_LINES = 5_000
_GUIDE = {
    "Summary": ("The value, the choice, each option and the checks", "The recommendation in words"),
    "Inputs": ("Probabilities, discount rates and any risk tolerance: change them here", "Nothing"),
    "Rollback": (
        "Every weight, value and choice. Without yearly cash flows, the payoffs are inputs",
        "The shape of the tree, choices that a strategy lays down, and values of nodes left out",
    ),
    "Outcomes": (
        "Each path's chance and total, and their mean, unless the sheet says otherwise",
        "LCoE and IRR",
    ),
    "Cash flows": (
        "Net flows and present values",
        "Energy, revenue and costs in each year. Typing over a sum of money does move the value",
    ),
    "Truths": (
        "Each payoff that has yearly cash flows. Without those, the payoffs are inputs",
        "The beliefs",
    ),
    "Funding": ("Nothing", "Everything"),
    "Discounting": ("Every factor", "The years and the base year"),
    "Parameters": ("Nothing", "Edit them, then give this workbook to realoptions with --inputs"),
    "Assumptions": ("Nothing", "Everything: it is a record, and no formula reads it"),
    "Model file": ("Nothing", "Everything"),
}


def workbook(report: Report, laid_open: OpenRollback | None) -> bytes:
    content, valuation = io.BytesIO(), report.valuation
    sums = [valuation.value, *valuation.options.values()]
    decimals = len(money(sums)(0).partition(".")[2])
    digits = "#,##0" if max(map(abs, sums)) >= 1e4 else "#,##0." + "0" * max(decimals, 2)
    if (error := largest_error(valuation)) >= 1000:  # a format can hide the digits that do not hold
        digits = '#,##0,",000";-#,##0,",000";0'
    elif error:
        digits = "#,##0" + "".join(money(sums, error)(0).partition(".")[1:])
    with Workbook(content, {"in_memory": True}) as file:
        file.set_properties({"title": printable(valuation.name), "comments": f"realoptions {__version__}"})
        book = Book(file, digits)
        summary, guide = Sheet(book, "Summary", [38, 20, 62]), Sheet(book, "Live and fixed", [22, 54, 58])
        root = write_formulas(book, laid_open) if laid_open else None
        limits = _limits(report, laid_open)
        _summary(summary, report, root, limits)
        if valuation.boundary:
            _boundary(book, valuation.boundary)
        if report.model.definitions:
            add_inputs_sheet(book, report.model, "No other sheet of this workbook follows these cells.")
        write_results(book, report)
        _assumptions(Sheet(book, "Assumptions", [32, 18, 44, 40]), report, live=root is not None)
        if report.model.text:
            _source(Sheet(book, "Model file", [7, 128]), report)
        _guide(guide, [sheet.name for sheet in file.worksheets()], limits)
    return content.getvalue()


def _limits(report: Report, laid_open: OpenRollback | None) -> str:
    if laid_open is None:
        exact = report.model.solved.exact_tree
        if exact and not exact.tree.levels:
            return "The model has no decision and no chance with these inputs, so there are no formulas."
        cause = "An attitude to risk over unknowns" if exact else "Moving prices"
        return f"{cause} cannot be laid out in formulas, so every figure in this workbook is fixed."
    if len(laid_open.ways) == laid_open.nodes:
        return ""
    return (
        f"The tree is too large for a workbook: only the first {len(laid_open.ways):,} of its "
        f"{laid_open.nodes:,} nodes are live. The values of the others are fixed, so a changed rate or "
        "probability does not reach them and the result is then only partly updated."
    )


def _summary(sheet: Sheet, report: Report, root: Root | None, limits: str) -> None:
    valuation, digits, words = report.valuation, sheet.book.money, advice(report)

    def result(value: str | float, address: str) -> Cell:
        return Cell(
            value, "band" if address else "fixed", digits, f"={address}" if address else "", right=True
        )

    sheet.begin(valuation.name, report.model.description, valuation.basis, limits)
    sheet.header(["Result", "", "Live: follows the yellow cells" if root else "Fixed"])
    top = sheet.add(valuation.measure.capitalize(), result(valuation.value, root.value if root else ""))
    if error := largest_error(valuation):
        sheet.add("Standard error", Cell(error, "fixed", digits), Cell("From sampled scenarios", "note"))
    if valuation.decision:
        sheet.add("First choice", result(valuation.decision, root.choice if root else ""))
    if root:
        sheet.book.workbook.define_name("Headline", f"={sheet.at('B', top)}")
        issued = sheet.add(
            "As issued", Cell(valuation.value, "fixed", digits), Cell("By realoptions", "note")
        )
        change = Cell(0, "plain", digits, f"=ROUND(B{top}-B{issued},{len(digits.partition('.')[2])})")
        sheet.add("Difference", change, Cell("0 until an input is changed", "note"))
        check = Cell(OK, formula=f'=IF({root.checks}=0,"{OK}","No: see Inputs")', right=True)
        row = sheet.add("Probabilities sum to 100%", check)
        sheet.flag_unless(f"B{top}:B{row}", f'$B${row}="{OK}"')
    if valuation.options:
        sheet.header(["First option", valuation.measure.capitalize(), ""], right=[1])
    for index, (name, worth) in enumerate(valuation.options.items()):
        cell = (
            Cell(worth, "plain", digits, f"={root.options[index]}") if root else Cell(worth, "fixed", digits)
        )
        sheet.add(name, cell, wrap=True)
    sheet.header(["Recommendation as issued", "", "Fixed"])
    bullets = [f"• {line}" for line in words.policy]
    for line in filter(None, [words.verdict, words.policy_title, *bullets, words.flexibility]):
        sheet.say(line, "plain")
    if valuation.boundary:
        sheet.say("The sheet When to act gives the policy.", "plain")
    if report.warnings:
        sheet.header(["Warnings", "", ""])
    for warning in report.warnings:
        sheet.say(warning, "plain")
    sheet.header(["Where this comes from", "", ""])
    for label, text in provenance(report):
        sheet.add(label, text)


def _guide(sheet: Sheet, names: Sequence[str], limits: str) -> None:
    sheet.begin("Which cells are live and which are fixed", limits)
    if "Rollback" not in names:
        return
    sheet.header(["Look", "Meaning", ""])
    sheet.add(Cell("Input", "input"), "Change it, and all that depends on it follows.")
    sheet.add("Formula", "Live. It holds the result as issued until the workbook is recalculated.")
    sheet.add(Cell("Fixed", "fixed"), "Computed by realoptions. To change a price or a cost, see Parameters.")
    sheet.header(["Sheet", "Live", "Fixed"])
    for name in [name for name in names if name in _GUIDE]:
        sheet.add(Cell(name, "link", link=f"'{name}'!A1"), *_GUIDE[name], wrap=True)
    sheet.header(["To trace the value", "", ""])
    steps = "Summary reads node 1 of Rollback. Each branch there adds its payoff to the node it leads to."
    if "Cash flows" in names:
        steps += (
            " A payoff is the sum of present values in Cash flows; filter that sheet by node and branch."
            " A present value is a row of yearly flows times a row of Discounting."
        )
    if "Truths" in names:
        steps += " Truths holds each payoff once for each truth, and Rollback takes their mean."
    sheet.say(steps, "plain")
    sheet.say(
        "An input moves only the weights or the discounting. If the model also uses that number in a cost "
        "or a price, or derives one probability from another, those stay as issued.",
        "plain",
    )


def _boundary(book: Book, boundary: Boundary) -> None:
    header, rows = boundary_rows(boundary)
    sheet = Sheet(book, "When to act", [10, *[40] * max(len(header) - 1, 2)])
    sheet.begin("When to act", boundary_summary(boundary))
    sheet.header(header)
    for row in rows:
        sheet.add(*row)


def _assumptions(sheet: Sheet, report: Report, *, live: bool) -> None:
    inputs = report.inputs
    sheet.begin(
        "Assumptions",
        "A record of what went in. Changing a cell here changes nothing else.",
        "To change a probability or a discount rate, go to Inputs." if live else "",
    )
    if derived := [x for x in inputs.parameters if x.derived]:
        sheet.header(["Derived from the parameters", "Comes to", "As written", "Note"], right=[1])
    for x in derived:
        digits = "#,##0" if abs(x.value) >= 1e4 else "General"
        sheet.add(x.name, Cell(x.value, "fixed", digits), x.written, Cell(x.remark, "note"), wrap=True)
    section = None
    for entry in inputs.assumptions:
        if entry.section != section:
            sheet.header([section := entry.section, "", "", ""])
        sheet.add(entry.name, None, entry.written, Cell(entry.note, "note"), wrap=True)
    if not inputs.complete:
        sheet.say("The list is cut short here. The sheet Model file has the rest.")


def _source(sheet: Sheet, report: Report) -> None:
    lines = report.model.text.splitlines()
    cut = f"The first {_MAX_SOURCE_LINES:,} of {len(lines):,} lines." if lines[_MAX_SOURCE_LINES:] else ""
    sheet.begin(report.inputs.file, cut)
    sheet.header(["Line", "Text"], freeze=0)
    for number, line in enumerate(lines[:_MAX_SOURCE_LINES], 1):
        sheet.add(Cell(number, "note"), line, wrap=True)
