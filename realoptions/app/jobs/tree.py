"""The report's tree and sections, as pieces of HTML for the app's page."""

from html import escape
from typing import Any

from realoptions.analysis.value import value
from realoptions.app.jobs.case import Case
from realoptions.app.workers import Message
from realoptions.errors import InputError
from realoptions.reports.content.gather import Report
from realoptions.reports.content.tree import explorer, outline
from realoptions.reports.formats.page import templates
from realoptions.reports.formats.page_sections import Section, tree_section
from realoptions.reports.formats.page_tree import cards, detail


def tree_html(report: Report) -> str:
    """The tree with no cash flows, or whatever the report shows for a model that has no tree."""
    if (bare := outline(report.model)) is None:
        return section_html(tree_section(report))
    template = templates().get_template("tree.html")
    return template.render(valuation=report.valuation, tree=cards(bare), details=(), tables=())


def section_html(section: Section, titled: bool = False) -> str:
    heading = f"<h3>{escape(section.title)}</h3>" if titled else ""
    return f"{heading}{_macros().blocks(section)}"


def node_job(case: Case) -> Message:
    whole = explorer(case.model)
    chosen = [card for card in cards(whole).all if card.route == case.request["route"]] if whole else []
    if whole is None or not chosen:
        raise InputError("this part of the tree is no longer drawn.")
    found = detail(whole, chosen[0], value(case.model).measure)
    return {"html": f'{_macros().detail_facts(found)}<div id="flows">{_macros().table(found.table)}</div>'}


def _macros() -> Any:
    return templates().get_template("table.html").module
