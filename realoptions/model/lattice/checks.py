"""The checks that span the sections of a lattice file."""

from collections.abc import Iterator

from realoptions.errors import InputError, raise_all, suggest, warn
from realoptions.language.formula import Formula
from realoptions.language.schema import formulas_in
from realoptions.language.scope import Scope
from realoptions.model.base import Model
from realoptions.model.farm.finance import RevenueSpec
from realoptions.model.farm.parks import LOCAL_NAMES
from realoptions.model.lattice.problem import NODE_NAMES
from realoptions.model.lattice.schema import LatticeFileSpec
from realoptions.model.uncertainty import check_uncertainty

_HIGHEST_RISK_FREE = 0.10


def check_lattice(model: Model, spec: LatticeFileSpec) -> None:
    raise_all(
        [*_check_options(spec), *_check_farm(spec), *_check_forecast(spec), *_check_variables(model, spec)]
    )
    check_uncertainty(model)
    if (spec.farm or spec.lattice.value) and not any("price" in x.names for x in formulas_in(spec)):
        fix = "Write it as a formula of `price`, such as `market_price: price` or `value: 10 * price`."
        warn(f"nothing in the project depends on the price. {fix}", spec.lattice.years.place)
    stages = [name for name, option in spec.lattice.options.items() if option.kind == "invest"]
    if spec.lattice.built and stages:
        warn(
            f"the `built` parks are yours from the start, but no other option is open until '{stages[0]}' "
            "is used. To add a park to a running farm, use `kind: expand`.",
            stages[0].place,
        )
    if spec.farm:
        _warn_of_floating_contracts(spec.farm.revenue)
    if spec.farm and spec.farm.tax and spec.farm.tax.losses == "carried_forward":
        warn(
            "a lattice keeps no history, so losses carried forward are estimated as if each year's price "
            "had always held. With `losses: used_at_once` the tax is exact.",
            spec.farm.tax.rate.place,
        )


def _warn_of_floating_contracts(revenue: RevenueSpec) -> None:
    contract = revenue.contract_for_difference
    for formula in formulas_in([revenue.tariff, contract and contract.strike]):
        if "price" in formula.names:
            warn(
                f"on a lattice '{formula.key}' follows the price of each year, and is not locked in when the "
                "park is built. Write it as `market_price` if that is meant. To lock it in, use a plan.",
                formula.place,
            )


def _formulas(spec: LatticeFileSpec) -> Iterator[tuple[Formula, frozenset[str]]]:
    """Every formula, with the variables that it sees besides the parameters."""
    lattice = spec.lattice
    parts = [
        (spec.farm, LOCAL_NAMES | {"price"}),
        (lattice.value, NODE_NAMES - {"scale"}),
        (lattice.forecast, frozenset({"year"})),
        ([[option.cost, option.proceeds] for option in lattice.options.values()], NODE_NAMES),
    ]
    sees = {formula: names for part, names in parts for formula in formulas_in(part)}
    return ((formula, sees.get(formula, frozenset())) for formula in formulas_in(spec))


def _check_variables(model: Model, spec: LatticeFileSpec) -> Iterator[InputError]:
    for name in sorted((NODE_NAMES | LOCAL_NAMES if spec.farm else NODE_NAMES) & set(model.definitions)):
        hint = ", such as price_today" if name == "price" else ""
        cause = f"'{name}' is set by the lattice as it goes. Choose another name{hint}."
        yield InputError(cause, model.definitions[name].place)
    for formula, seen in _formulas(spec):
        known = [*sorted(seen), *model.definitions]
        for name in sorted(formula.names.difference(known)):
            if name in NODE_NAMES:
                yield InputError(f"'{formula.key}' cannot depend on '{name}'.", formula.place)
            elif "." not in name:  # the farm checks its own, such as capex.total
                yield InputError(f"unknown variable '{name}'.{suggest(name, known)}", formula.place)


def _check_options(spec: LatticeFileSpec) -> Iterator[InputError]:
    above: list[str] = []
    for name, option in spec.lattice.options.items():
        if option.after and option.kind == "invest":
            yield InputError(
                "stages are taken in the order written, so leave out `after`.", option.after.place
            )
        elif option.after and option.after not in above:
            cause = "`after` must name an option written above this one, and not of kind abandon."
            yield InputError(cause + suggest(option.after, above), option.after.place)
        if option.kind != "abandon":
            above.append(name)
        size = "mw" if spec.farm and option.kind == "expand" else "by"
        if not spec.farm and (extra := sorted(option.model_fields_set & {"mw", "decommission"})):
            yield InputError(f"'{name}' has `{extra[0]}`, but there is no `farm`.", name.place)
        elif option.kind in ("expand", "contract") and option.model_fields_set & {"mw", "by"} != {size}:
            how = "`mw`, the new park's size, and no `by`" if size == "mw" else "`by`, such as `by: 30%`"
            yield InputError(f"'{name}' needs {how}.", name.place)


def _check_farm(spec: LatticeFileSpec) -> Iterator[InputError]:
    lattice = spec.lattice
    if not spec.farm:
        for formula in formulas_in([lattice.built, spec.inflation]):
            if formula.place.line:
                yield InputError(
                    "`built` and `inflation` are for parks, but there is no `farm`.", formula.place
                )
        return
    if spec.farm.debt:
        cause = "`debt` is for plans: a lattice does not remember the price at which a loan was sized."
        yield InputError(f"{cause} Use a plan with `forecasts`.", spec.farm.debt.rate.place)
    if spec.farm.may_close:
        cause = "`may_close` is for plans. On a lattice, add an option with `kind: abandon`."
        yield InputError(cause, spec.farm.life_years.place)
    for formula in formulas_in([lattice.value, lattice.forecast]):
        yield InputError("the `farm` gives the project's value, so leave this out.", formula.place)
    if not lattice.built and not any(option.mw for option in lattice.options.values()):
        yield InputError("no park is built. Give an option `mw`, or list `built` parks.", lattice.years.place)
    for year, mw in lattice.built.items():
        if year > spec.base_year:
            yield InputError(f"{year} is after the base year, {spec.base_year}. Set `base_year`.", mw.place)


def _check_forecast(spec: LatticeFileSpec) -> Iterator[InputError]:
    forecast = spec.lattice.forecast
    if forecast and not spec.discount_rate:
        cause = "a forecast needs a `discount_rate`, at the top of the file, to give today's value."
        yield InputError(cause, next(formulas_in(forecast)).place)
    for year, cash in forecast.items() if isinstance(forecast, dict) else ():
        if year <= spec.base_year:
            yield InputError(f"a forecast must begin after the base year, {spec.base_year}.", cash.place)


def check_rates(spec: LatticeFileSpec, scope: Scope) -> None:
    """Risk-neutral probabilities have priced the risk already; a risky rate charges for it twice."""
    free, place = scope.number(spec.lattice.risk_free).item(), spec.lattice.risk_free.place
    risky = scope.number(spec.discount_rate).item() if spec.discount_rate else None
    why = "A lattice's probabilities are risk-neutral, so it must discount at the rate on government bonds."
    unused = {
        "discount_rate": None if spec.lattice.forecast else spec.discount_rate,
        "discounting": spec.farm and spec.farm.discounting,
    }
    for key in (key for key, given in unused.items() if given):
        written = [x.place for x in formulas_in(unused[key]) if x.place.line]
        warn(f"`{key}` is not used. {why} To allow for risk, raise `payout`.", [*written, place][0])
    if risky is not None and free >= risky:
        warn(f"`risk_free` is {free:.2%}, no lower than the risky `discount_rate`. {why}", place)
    elif risky is None and free > _HIGHEST_RISK_FREE:
        warn(f"`risk_free` is {free:.2%}, which looks like a cost of capital. {why}", place)
