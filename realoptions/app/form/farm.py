"""The form's converter, costs and support, as the `forecasts` and `farm` sections of a plan."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from realoptions.app.form.draft import Draft, DraftLine, Kind, one_line, quoted
from realoptions.app.form.plan import MULTIPLIERS, Basis, FormFile, FormPlan

_PER: dict[Basis, str] = {
    "unit": "{} for each converter",
    "mw": "{} for each MW",
    "park": "{} for each park",
    "capex": "share of the building cost",
    "mwh": "{} for each MWh",
}
_COST_OF = {
    "average": "a park pays the mean of the curve over its own MW",
    "last_unit": "a whole park is priced as its last converter",
}

Factors = Mapping[str, str]
"""For each estimate that a chance changes, the variable that scales it."""


def farm_lines(plan: FormPlan, draft: Draft, factors: Factors) -> Iterator[DraftLine]:
    unit_mw = draft.number(plan.unit_mw, "unit_mw")
    life = draft.parameter("life_years", plan.life_years, "life_years", "years that a park runs")
    yield DraftLine("farm:", comment="one park; `mw` and `units` are its size")
    yield DraftLine(f"  unit_mw: {unit_mw}", "unit_mw")
    yield DraftLine(f"  life_years: {life}", "life_years")
    yield from _energy(plan, draft, factors, Decimal(unit_mw))
    yield from _costs(plan, draft, factors)
    yield from _revenue(plan, draft, factors)
    yield from _finance(plan, draft)
    if plan.inflation.strip():
        indexed = (
            f"capex: yearly, opex: yearly, events: yearly, market: yearly, tariff: {plan.tariff_indexation}"
        )
        yield DraftLine(f"  indexation: {{{indexed}}}", "inflation")
    if plan.progress.strip():
        yield from _learning(plan, draft, factors)


def _scaled(amount: str, factors: Factors, *keys: str) -> str:
    return " * ".join([amount, *(factors[key] for key in keys if key in factors)])


def _energy(plan: FormPlan, draft: Draft, factors: Factors, unit_mw: Decimal) -> Iterator[DraftLine]:
    yield DraftLine("  energy:", "gross_mwh" if plan.energy == "yield" else "site.file")
    if plan.energy == "yield":
        note = "MWh a year from one converter, before availability"
        gross = draft.parameter("gross_mwh", plan.gross_mwh, "gross_mwh", note)
        yield DraftLine(f"    gross_mwh_per_unit: {_scaled(gross, factors, 'yield')}", "gross_mwh")
    else:
        yield from _file("site", plan.site, draft)
    if plan.energy == "capture":
        note = "share of the waves' power that a converter takes"
        capture = draft.parameter("capture", plan.capture, "capture", note, "percent")
        yield DraftLine("    device:", "capture")
        yield DraftLine(f"      capture_ratio: {_scaled(capture, factors, 'yield')}", "capture")
        yield DraftLine(f"      width_m: {draft.number(plan.width_m, 'width_m')}", "width_m")
        yield DraftLine(f"      rated_kw: {unit_mw.scaleb(3):f}", "unit_mw")
    if plan.energy == "matrix":
        yield from _file("device", plan.device, draft)
        if "yield" in factors:
            yield DraftLine(f"      scale: {factors['yield']}", "device.file")
    note = "share of the time that a converter works"
    availability = draft.parameter("availability", plan.availability, "availability", note, "percent")
    yield DraftLine(f"    availability: {availability}", "availability")


def _file(key: str, given: FormFile, draft: Draft) -> Iterator[DraftLine]:
    if not given.file:
        draft.missing.append(f"{key}.file")
    yield DraftLine(f"    {key}:", f"{key}.file")
    for name, text in given:
        if text.strip():
            yield DraftLine(f"      {name}: {quoted(text)}", f"{key}.{name}")


def _costs(plan: FormPlan, draft: Draft, factors: Factors) -> Iterator[DraftLine]:
    names: set[str] = set()
    groups = [
        ("capex", plan.capex, "paid as the park is built"),
        ("opex", plan.opex, "paid in each year it runs"),
    ]
    for group, costs, comment in groups:
        if costs:
            yield DraftLine(f"  {group}:", comment=comment)
        for index, cost in enumerate(costs):
            field = f"{group}.{index}"
            kind: Kind = "percent" if cost.basis == "capex" else "number"
            note = _PER[cost.basis].format(one_line(plan.currency) or "cost")
            note += ", each year" if group == "opex" and cost.basis != "mwh" else ""
            amount = draft.parameter(f"{cost.name} cost", cost.amount, f"{field}.amount", note, kind)
            formula = _scaled(amount, factors, group, field)
            if cost.basis == "mwh":
                formula = f"{{per_mwh: {formula}}}"
            elif cost.basis in MULTIPLIERS:
                formula += f" * {MULTIPLIERS[cost.basis]}"
            yield DraftLine(
                f"    {draft.label(cost.name, f'{field}.name', names)}: {formula}", f"{field}.name"
            )
    if plan.decommissioning.strip():
        note = f"{plan.currency} for each MW, in a park's last year"
        amount = draft.parameter("decommissioning_cost", plan.decommissioning, "decommissioning", note)
        yield DraftLine("  events:")
        yield DraftLine(f"    decommissioning: {{at: end, cost: {amount} * mw}}", "decommissioning")


def forecast_lines(plan: FormPlan, draft: Draft) -> Iterator[DraftLine]:
    """The market price, unless it is one certain number."""
    if not _has_forecast(plan):
        return
    yield DraftLine("forecasts:")
    yield DraftLine("  power:", comment=f"the market price, {plan.currency}/MWh")
    if plan.market == "flat":
        yield DraftLine(f"    expected: {_flat_price(plan, draft)}", "market_price")
    else:
        yield DraftLine(
            "    expected:", "prices.0.year", "straight lines between the years, flat outside them"
        )
        yield from _curve(plan, draft)
    if plan.volatility.strip():
        note = "of the market price, a year"
        volatility = draft.parameter("volatility", plan.volatility, "volatility", note, "percent")
        yield DraftLine(f"    volatility: {volatility}", "volatility")
        if plan.reversion.strip():
            note = "rate at which a surprise in the price fades, a year"
            reversion = draft.parameter("reversion", plan.reversion, "reversion", note)
            yield DraftLine(f"    reversion: {reversion}", "reversion")
    yield DraftLine("")


def _has_forecast(plan: FormPlan) -> bool:
    return plan.income != "tariff" and (plan.market == "curve" or bool(plan.volatility.strip()))


def _flat_price(plan: FormPlan, draft: Draft) -> str:
    return draft.parameter("market_price", plan.market_price, "market_price", f"{plan.currency}/MWh")


def _curve(plan: FormPlan, draft: Draft) -> Iterator[DraftLine]:
    years: set[str] = set()
    for index, point in enumerate(plan.prices):
        field = f"prices.{index}"
        year = draft.number(point.year, f"{field}.year", "year")
        if year in years and year == point.year.strip():
            draft.wrong[f"{field}.year"] = "This year has a price already."
        years.add(year)
        price = draft.parameter(f"price {year}", point.price, f"{field}.price", f"{plan.currency}/MWh")
        yield DraftLine(f"      {year}: {price}", f"{field}.year")


def _revenue(plan: FormPlan, draft: Draft, factors: Factors) -> Iterator[DraftLine]:
    yield DraftLine("  revenue:")
    if plan.income != "market":
        yield DraftLine("    tariff: tariff", "stages.0.tariff", "set by the stages below")
    if plan.income == "both":
        years = draft.parameter(
            "tariff_years", plan.tariff_years, "tariff_years", "years that a tariff lasts"
        )
        yield DraftLine(f"    tariff_years: {years}", "tariff_years")
    if plan.income != "tariff":
        price = "power" if _has_forecast(plan) else _flat_price(plan, draft)
        yield DraftLine(f"    market_price: {_scaled(price, factors, 'price')}", "market")


def _finance(plan: FormPlan, draft: Draft) -> Iterator[DraftLine]:
    if plan.grant.strip():
        share = draft.parameter("grant_share", plan.grant, "grant", "of each park's building cost", "percent")
        yield DraftLine(f"  grant: {{share: {share}}}", "grant")
    if plan.tax.strip():
        rate = draft.parameter("tax_rate", plan.tax, "tax", "on profit", "percent")
        yield DraftLine(f"  tax: {{rate: {rate}}}", "tax")
    if plan.gearing.strip():
        note = "share of each park's building cost that is borrowed"
        gearing = draft.parameter("gearing", plan.gearing, "gearing", note, "percent")
        rate = draft.parameter("loan_rate", plan.loan_rate, "loan_rate", "interest, a year", "percent")
        years = draft.parameter("loan_years", plan.loan_years, "loan_years", "years of level repayments")
        yield DraftLine("  debt:", "gearing", "values are then the owners', at their own discount rate")
        yield DraftLine(f"    gearing: {gearing}", "gearing")
        yield DraftLine(f"    rate: {rate}", "loan_rate")
        yield DraftLine(f"    years: {years}", "loan_years")


def _learning(plan: FormPlan, draft: Draft, factors: Factors) -> Iterator[DraftLine]:
    note = "share of cost left after each doubling of installed MW"
    ratio = draft.parameter("progress", plan.progress, "progress", note, "percent")
    if "learning" in factors:
        ratio = f"1 - (1 - {ratio}) * {factors['learning']}"
    yield DraftLine("  learning:", "progress")
    yield DraftLine(f"    progress_ratio: {ratio}", "progress")
    for key, typed in (("installed_mw", plan.installed_mw), ("reference_mw", plan.reference_mw)):
        if typed.strip():
            yield DraftLine(f"    {key}: {draft.number(typed, key)}", key)
    yield DraftLine(f"    cost_of: {plan.cost_of}", "cost_of", _COST_OF[plan.cost_of])
