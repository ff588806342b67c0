"""The form as an ordinary, commented model file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from realoptions.app.form.draft import Draft, DraftLine, one_line, quoted
from realoptions.app.form.farm import farm_lines, forecast_lines
from realoptions.app.form.plan import FormPlan
from realoptions.app.form.stages import Stages, factors_of


@dataclass(frozen=True)
class Written:
    text: str  # empty while any field is missing or wrong
    fields: Sequence[str]  # for each line, the field that it comes from
    missing: Sequence[str]
    wrong: Mapping[str, str]


def write_form(plan: FormPlan) -> Written:
    draft = Draft()
    factors = factors_of(plan, draft)
    head = _head(plan, draft)
    farm = [*forecast_lines(plan, draft), *farm_lines(plan, draft, factors)]
    stages = list(Stages(plan, draft, factors).lines())
    parameters = [
        DraftLine("parameters:", comment="the numbers that sliders and analyses vary"),
        *draft.parameters,
    ]
    lines = [*head, DraftLine(""), *parameters, DraftLine(""), *farm, DraftLine(""), *stages]
    text = "" if draft.missing or draft.wrong else "".join(f"{line}\n" for line in lines)
    return Written(text, [line.field for line in lines], draft.missing, draft.wrong)


def _head(plan: FormPlan, draft: Draft) -> list[DraftLine]:
    year = draft.number(plan.base_year, "base_year", "year")
    rate = draft.parameter("rate", plan.rate, "rate", "the discount rate, a year", "percent")
    lines = [
        DraftLine("format: 1"),
        DraftLine(f"name: {draft.label(plan.name, 'name')}", "name"),
        DraftLine(f"currency: {quoted(one_line(plan.currency))}", "currency"),
        DraftLine(f"base_year: {year}", "base_year", "prices and present values are stated at this year"),
        DraftLine(f"discount_rate: {rate}", "rate"),
    ]
    if plan.inflation.strip():
        inflation = draft.parameter("inflation_rate", plan.inflation, "inflation", "a year", "percent")
        lines.append(DraftLine(f"inflation: {inflation}", "inflation"))
    return lines
