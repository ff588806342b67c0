"""Each parameter's slider: its note, its range and its break-even."""

from realoptions.analysis.breakeven import breakeven
from realoptions.analysis.sensitivity import takes_whole_numbers
from realoptions.app.jobs.case import Case
from realoptions.app.workers import Message
from realoptions.loader import load
from realoptions.model.parameters import Parameter
from realoptions.reports.formats.words import parameter_text
from realoptions.views.breakeven import breakeven_sentences

_EITHER_WAY = 0.5  # for a parameter that the file gives no range


def sliders(case: Case) -> list[Message]:
    """Ranges come from the file's own values, so that no slider's ends move when another is dragged."""
    now = case.model.parameters
    return [
        _slider(x) | {"value": now[x.name], "now": parameter_text(x, now[x.name])}
        for x in case.opened.inputs.parameters
    ]


def _slider(parameter: Parameter) -> Message:
    value, stated = parameter.value, parameter.ends
    if stated and stated[0] < stated[1]:
        low, high = min(stated[0], value), max(stated[1], value)
    elif value:
        low, high = value - _EITHER_WAY * abs(value), value + _EITHER_WAY * abs(value)
        high = min(high, 1) if 0 < value < 1 else high  # most such numbers are shares
    else:
        low, high = 0, 1
    return {
        "name": parameter.name,
        "note": parameter.note,
        "was": parameter.written,
        "file_value": value,
        "follows": parameter.derived,
        "percent": parameter.is_percentage,
        "range": stated,
        "low": low,
        "high": high,
    }


def sheet_job(case: Case) -> Message:
    """The values that an uploaded sheet changes, as moved sliders, and what to tell of it."""
    own = case.opened.model
    model = load(own, inputs=case.request["reach"][0] / case.request["sheet"])
    remarks = [case.located(x)["cause"] for x in model.reading_warnings if x not in own.reading_warnings]
    if not model.changed:
        remarks.append("The sheet has the same values as the model.")
    if model.revised:
        names = ", ".join(sorted(model.revised))
        remarks.append(f"Only values are taken here. Change the range or note of {names} under File.")
    values = {x: {"value": model.definitions[x].text, "was": own.definitions[x].text} for x in model.changed}
    return {"values": values, "remarks": remarks}


def breakeven_job(case: Case) -> Message:
    name = case.request["parameter"]
    found = breakeven(case.model, name, progress=case.progress)
    return {
        "value": found.value,
        "crossings": found.crossings,
        "meaning": " ".join(breakeven_sentences(found)),
        "whole": bool(takes_whole_numbers(case.model, name)),
    }
