"""Filling the form from a file that it wrote.

The reading is a guess, and is kept only if the form would write the same file from it. So the form never
opens a file from which it would drop a key or a comment.
"""

from typing import Any

from realoptions.app.form.draft import Draft
from realoptions.app.form.plan import (
    MULTIPLIERS,
    FormChance,
    FormCost,
    FormOutcome,
    FormPlan,
    FormPrice,
    FormStage,
)
from realoptions.app.form.stages import estimates
from realoptions.app.form.writer import write_form
from realoptions.language.document import parse_yaml

_MAX_CHARACTERS = 100_000


def read_form(text: str) -> FormPlan | None:
    if len(text) > _MAX_CHARACTERS:
        return None
    try:
        plan = _FormReader(parse_yaml(text, "")).plan()
    except (ValueError, LookupError, AttributeError, TypeError, StopIteration):  # a file of another shape
        return None
    return plan if write_form(plan).text.split() == text.split() else None


class _FormReader:
    def __init__(self, document: Any) -> None:
        self.document, self.farm = document, document["farm"]

    def typed(self, formula: str) -> str:
        """What was typed for the parameter or number with which a formula begins."""
        first = formula.removeprefix("-").removeprefix("1 - (1 - ").split(" * ")[0].removesuffix(")")
        text = str(self.document["parameters"].get(first, first))
        return text if text.endswith("%") and float(text[:-1]) < 1 else text.removesuffix("%")

    def plan(self) -> FormPlan:
        document, farm, energy = self.document, self.farm, self.farm["energy"]
        device, learning = energy.get("device", {}), farm.get("learning", {})
        revenue, debt = farm["revenue"], farm.get("debt", {})
        power = document.get("forecasts", {}).get("power", {})
        price = power.get("expected", revenue.get("market_price"))
        curve = price if isinstance(price, dict) else {}
        numbers = {
            "rate": document["discount_rate"],
            "inflation": document.get("inflation"),
            "life_years": farm["life_years"],
            "gross_mwh": energy.get("gross_mwh_per_unit"),
            "capture": device.get("capture_ratio"),
            "width_m": device.get("width_m"),
            "availability": energy["availability"],
            "decommissioning": farm.get("events", {}).get("decommissioning", {}).get("cost"),
            "progress": learning.get("progress_ratio"),
            "installed_mw": learning.get("installed_mw"),
            "reference_mw": learning.get("reference_mw"),
            "tariff_years": revenue.get("tariff_years"),
            "market_price": None if curve else price,
            "volatility": power.get("volatility"),
            "reversion": power.get("reversion"),
            "gearing": debt.get("gearing"),
            "loan_rate": debt.get("rate"),
            "loan_years": debt.get("years"),
            "grant": farm.get("grant", {}).get("share"),
            "tax": farm.get("tax", {}).get("rate"),
        }
        plan = FormPlan.model_validate(
            {
                **{key: self.typed(formula) for key, formula in numbers.items() if formula},
                **{key: str(document[key]) for key in ("name", "currency", "base_year")},
                **{
                    group: [self.cost(*x) for x in farm.get(group, {}).items()] for group in ("capex", "opex")
                },
                "tariff_indexation": str(farm.get("indexation", {}).get("tariff", "yearly")),
                "income": "tariff" if not price else "both" if "tariff" in revenue else "market",
                "cost_of": str(learning.get("cost_of", "average")),
                "unit_mw": str(farm["unit_mw"]),
                "energy": "yield" if not device else "matrix" if "file" in device else "capture",
                "site": {key: str(text) for key, text in energy.get("site", {}).items()},
                "device": {key: str(text) for key, text in device.items()},
            }
        )
        if curve:
            plan.market = "curve"
            plan.prices = [FormPrice(year=year, price=self.typed(x)) for year, x in curve.items()]
        plan.stages = [self.stage(stage, self.changed_by(plan)) for stage in document["stages"]]
        return plan

    def changed_by(self, plan: FormPlan) -> dict[str, str]:
        """For each variable that an outcome may set, what the form says that it changes."""
        draft = Draft()
        factors = {draft.variable(f"{name} factor"): key for key, name in estimates(plan).items()}
        return {"tariff": "tariff", **factors}

    def cost(self, name: str, written: Any) -> FormCost:
        if isinstance(written, dict):
            return FormCost(name=name, amount=self.typed(written["per_mwh"]), basis="mwh")
        basis = next((key for key, word in MULTIPLIERS.items() if written.endswith(f" * {word}")), None)
        return FormCost(name=name, amount=self.typed(written), basis=basis or "park")

    def stage(self, written: Any, changed_by: dict[str, str]) -> FormStage:
        build, cash = written.get("build", {}), written.get("cash", {})
        year = next(iter(build or cash))
        chances = [
            FormChance(
                name=name,
                known=known,
                changes=changed_by[next(key for key in next(iter(outcomes.values())) if key != "p")],
                outcomes=[self.outcome(*outcome) for outcome in outcomes.items()],
            )
            for known in ("observes", "reveals")
            for name, outcomes in written.get(known, {}).items()
        ]
        return FormStage(
            name=written["name"],
            year=year,
            mw=build.get(year, ""),
            tariff=self.typed(written.get("set", {}).get("tariff", "")),
            spending=self.typed(cash.get(year, "")),
            chances=chances,
        )

    def outcome(self, name: str, written: Any) -> FormOutcome:
        p, value = written.values()
        return FormOutcome(name=name, p="" if p == "rest" else self.typed(p), value=self.typed(value))
