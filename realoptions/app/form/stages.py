"""The form's stages and chances, as the `stages` section of a plan."""

from collections.abc import Iterator

from realoptions.app.form.draft import Draft, DraftLine
from realoptions.app.form.farm import Factors
from realoptions.app.form.plan import FormChance, FormOutcome, FormPlan, FormStage

_KNOWN = {"observes": "known before deciding", "reveals": "learned only by going ahead"}


def estimates(plan: FormPlan) -> dict[str, str]:
    """What a chance may scale: the name of each, by the key that `FormChance.changes` gives it."""
    names = {"yield": "yield", "capex": "building cost"}
    if plan.income != "tariff":
        names["price"] = "market price"
    if plan.progress.strip():
        names["learning"] = "learning rate"
    for group, costs in (("capex", plan.capex), ("opex", plan.opex)):
        names |= {f"{group}.{index}": cost.name for index, cost in enumerate(costs)}
    return names


def factors_of(plan: FormPlan, draft: Draft) -> Factors:
    changed = {chance.changes for stage in plan.stages for chance in stage.chances}
    return {key: draft.variable(f"{name} factor") for key, name in estimates(plan).items() if key in changed}


class Stages:
    def __init__(self, plan: FormPlan, draft: Draft, factors: Factors) -> None:
        self.plan, self.draft, self.factors = plan, draft, factors
        self.has_tariff = plan.income != "market"

    def lines(self) -> Iterator[DraftLine]:
        names: set[str] = set()
        yield DraftLine("stages:", "stages.0.name", "at each you may go ahead, or stop for good")
        for index, stage in enumerate(self.plan.stages):
            field = f"stages.{index}"
            yield DraftLine(
                f"  - name: {self.draft.label(stage.name, f'{field}.name', names)}", f"{field}.name"
            )
            yield from self._settings(stage, field, first=index == 0)
            yield from self._chances(stage, field, "observes")
            yield from self._commitments(stage, field)
            yield from self._chances(stage, field, "reveals")

    def _settings(self, stage: FormStage, field: str, first: bool) -> Iterator[DraftLine]:
        settings = [f"{factor}: 100%" for factor in self.factors.values() if first]
        by_chance = any(chance.changes == "tariff" for chance in stage.chances)
        earlier = self.plan.stages[: next(i for i, x in enumerate(self.plan.stages) if x is stage)]
        inherited = any(x.tariff.strip() or any(c.changes == "tariff" for c in x.chances) for x in earlier)
        needed = _builds(stage) and not inherited
        if self.has_tariff and not by_chance and (needed or stage.tariff.strip()):
            note = f"{self.plan.currency}/MWh"
            tariff = self.draft.parameter(f"{stage.name} tariff", stage.tariff, f"{field}.tariff", note)
            settings.insert(0, f"tariff: {tariff}")
        if settings:
            yield DraftLine(f"    set: {{{', '.join(settings)}}}", f"{field}.tariff")

    def _commitments(self, stage: FormStage, field: str) -> Iterator[DraftLine]:
        year = self.draft.number(stage.year, f"{field}.year", "year")
        if stage.spending.strip():
            note = f"{self.plan.currency}, paid once"
            spending = self.draft.parameter(
                f"{stage.name} spending", stage.spending, f"{field}.spending", note
            )
            yield DraftLine(f"    cash: {{{year}: -{spending}}}", f"{field}.year")
        if _builds(stage):
            mw = self.draft.number(stage.mw, f"{field}.mw")
            yield DraftLine(f"    build: {{{year}: {mw}}}", f"{field}.year", "year: MW")

    def _chances(self, stage: FormStage, stage_field: str, known: str) -> Iterator[DraftLine]:
        if any(chance.known == known for chance in stage.chances):
            yield DraftLine(f"    {known}:", comment=_KNOWN[known])
        for index, chance in enumerate(stage.chances):
            if chance.known != known:
                continue
            field, others = f"{stage_field}.chances.{index}", stage.chances[:index]
            if chance.changes not in self.factors and not (chance.changes == "tariff" and self.has_tariff):
                self.draft.missing.append(f"{field}.changes")
            elif any(other.changes == chance.changes for other in others):
                self.draft.wrong[f"{field}.changes"] = "Another chance of this stage changes that already."
            name = self.draft.label(chance.name, f"{field}.name", {other.name.strip() for other in others})
            yield DraftLine(f"      {name}:", f"{field}.name")
            yield from self._outcomes(chance, field)

    def _outcomes(self, chance: FormChance, chance_field: str) -> Iterator[DraftLine]:
        names: set[str] = set()
        for index, outcome in enumerate(chance.outcomes):
            field, p = f"{chance_field}.outcomes.{index}", "rest"
            name = self.draft.label(outcome.name, f"{field}.name", names)
            if outcome is not chance.outcomes[-1]:
                note = f"chance that {chance.name} is {outcome.name}"
                p = self.draft.parameter(f"p {outcome.name}", outcome.p, f"{field}.p", note, "percent")
            effect = self._effect(chance, outcome, f"{field}.value")
            yield DraftLine(f"        {name}: {{p: {p}, {effect}}}", f"{field}.name")

    def _effect(self, chance: FormChance, outcome: FormOutcome, field: str) -> str:
        case = f"if {chance.name} is {outcome.name}"
        if chance.changes == "tariff":
            note = f"{self.plan.currency}/MWh, {case}"
            return f"tariff: {self.draft.parameter(f'tariff {outcome.name}', outcome.value, field, note)}"
        if outcome.value.strip().removesuffix("%") == "100":  # the estimate has a slider already
            return f"{self.factors.get(chance.changes)}: 100%"
        subject = estimates(self.plan).get(chance.changes, "")
        note = f"share of the estimate for {subject}, {case}"
        share = self.draft.parameter(f"{subject} {outcome.name}", outcome.value, field, note, "percent")
        return f"{self.factors.get(chance.changes)}: {share}"


def _builds(stage: FormStage) -> bool:
    """A stage may only spend, as on a survey."""
    return bool(stage.mw.strip()) or not stage.spending.strip()
