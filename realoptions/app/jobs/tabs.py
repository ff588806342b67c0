"""The tabs that show an analysis: the report's own section where it has one."""

from collections.abc import Sequence

from realoptions.analysis.compare import compare
from realoptions.analysis.information import information
from realoptions.analysis.sweep import decision_map
from realoptions.analysis.tornado import tornado
from realoptions.app.jobs.case import Case
from realoptions.app.jobs.tree import section_html
from realoptions.app.workers import Message
from realoptions.errors import InputError
from realoptions.reports.content.gather import gather
from realoptions.reports.formats.page_charts import chart
from realoptions.reports.formats.page_outlook import outlook_sections
from realoptions.reports.formats.page_sections import Section, strategies_section, tornado_section
from realoptions.reports.formats.words import ReportTable, caption
from realoptions.views.information import information_figure, information_parts
from realoptions.views.sweep import map_figure

_MAP_SCENARIOS = 4096


def tab(sections: Sequence[Section], *choices: Message) -> Message:
    """The tab's own name heads its first section."""
    html = [section_html(section, titled=index > 0) for index, section in enumerate(sections)]
    return {"html": "".join(html), "choices": choices}


def choice(case: Case, name: str, label: str, options: Sequence[str], default: str) -> Message:
    """A list above a tab, with the option that the user picked if it is still on offer."""
    picked = case.request.get("chosen", {}).get(name)
    return {
        "name": name,
        "label": label,
        "options": options,
        "value": picked if picked in options else default,
    }


def outlook_job(case: Case) -> Message:
    return tab(list(outlook_sections(gather(case.model))))


def strategies_job(case: Case) -> Message:
    return tab([strategies_section(gather(case.model), compare(case.model))])


def tornado_job(case: Case) -> Message:
    return tab([tornado_section(gather(case.model), tornado(case.model, progress=case.progress))])


def map_job(case: Case) -> Message:
    names = list(case.model.definitions)
    if len(names) < 2:
        raise InputError("a decision map needs two parameters to vary.")
    # At first the map is of the two that matter most.
    picked = [x for x in map(case.request.get("chosen", {}).get, "xy") if x in names]
    rough = case.model.rough(names) and case.model.sampled_with(_MAP_SCENARIOS, None)
    bars = tornado(rough or case.model, progress=case.progress).bars if len(set(picked)) < 2 else ()
    ranked = [*(bar.parameter for bar in bars), *names]
    x = choice(case, "x", "Across", names, ranked[0])
    others = [name for name in names if name != x["value"]]
    y = choice(case, "y", "Up", others, next(name for name in ranked if name in others))
    try:
        found = decision_map(rough or case.model, x["value"], y["value"], progress=case.progress)
    except InputError as error:  # the lists stay, since another pair may do
        return tab([Section("map", "", note=f"There is no map of these two: {error.cause}")], x, y)
    words = (
        "Each point is the model valued afresh with those two inputs. The colour is the best first choice, "
        f"and a heavy line is where {found.subject} is level with {found.against}."
    )
    note = f"To save time, the map is valued on only {_MAP_SCENARIOS:,} scenarios." if rough else ""
    return tab([Section("map", "", [words, chart(map_figure(found), "The decision map.")], note)], x, y)


def information_job(case: Case) -> Message:
    found = information(case.model, progress=case.progress)
    parts, unit = information_parts(found)
    title = caption("Figures", found.currency, unit) if found.currency or unit else ""
    blocks = [x if isinstance(x, str) else ReportTable(title, x.header, x.rows, left=x.left) for x in parts]
    purpose = (
        "What it is worth to learn the outcome of a chance before you commit, which is the most to pay "
        "for a survey or a firm quote; and what each option adds."
    )
    picture = chart(information_figure(found), "A chart of the tables below.")
    return tab([Section("information", "", [purpose, picture, *blocks])])
