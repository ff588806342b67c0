"""From a plan's `farm` formulas and a path's variables to the cash flow of a park."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import warn
from realoptions.farm.cashflow import Stream, Varying, by_year
from realoptions.farm.closing import Expectation, best_closing
from realoptions.farm.park import Event, Exit, Park, ParkFlow, Simulated, Terms, ages, park_cash_flow
from realoptions.farm.scale import bulk_factor
from realoptions.language.formula import Formula
from realoptions.language.schema import formulas_in
from realoptions.language.scope import Scope, join_rows
from realoptions.language.unknowns import BELIEF
from realoptions.model.farm.debt import loan_for
from realoptions.model.farm.finance import schedule
from realoptions.model.farm.learning import PARK_MW, Technology, technology_of
from realoptions.model.farm.running import Running
from realoptions.model.farm.schema import FarmSpec, ItemSpec
from realoptions.units import HOURS_PER_YEAR

LOCAL_NAMES = frozenset({"mw", "units"})
"""Variables that the farm's own formulas see."""

_CELLS_AT_ONCE = 32_768
_SCENARIO_ROOM = 16  # times as many: paths share their scenarios' prices, so larger pieces repeat less work
_STEEPEST_DEGRADATION = 0.15  # a year; more is likely to be a percentage without its sign
_STEEPEST_LEARNING = 0.5  # the progress ratio below which a learning rate was most likely meant
_ZERO = np.zeros((1, 1))


@dataclass(frozen=True, eq=False)
class Farm:
    spec: FarmSpec
    base_year: int
    discount_rate: Formula
    inflation: Formula
    name: str = ""  # among several
    fellows: Sequence[FarmSpec] = ()  # the other farms of the same technology

    def __post_init__(self) -> None:
        if self.nominal and "indexation" not in self.spec.model_fields_set:
            warn(
                "`inflation` is given, but no price follows it. Say which do, as in "
                "`indexation: {opex: yearly}` under `farm`, or write `indexation: {}` for none.",
                self.inflation.place,
            )
        indexation, revenue = self.spec.indexation, self.spec.revenue
        only_tariff_indexed = indexation.tariff != "none" and indexation.support == "none"
        if self.nominal and only_tariff_indexed and not revenue.tariff:
            warn(
                "`indexation` names the tariff, but there is none. A strike price, premium or certificate "
                "follows `support`, and the market price follows `market`.",
                next(formulas_in(revenue)).place,
            )

    @cached_property
    def technology(self) -> Technology:
        return Technology(technology_of(self.spec), [self.spec, *self.fellows])

    @cached_property
    def reads(self) -> frozenset[str]:
        """The variables that building a park depends on."""
        formulas = formulas_in([self.spec, self.discount_rate, self.inflation])
        return frozenset(name for formula in formulas for name in formula.names) | self.technology.reads

    @cached_property
    def signed(self) -> frozenset[str]:
        """The names that are read when a park is built. A loan is sized on all that is then expected."""
        formulas = set(formulas_in([self.spec, self.discount_rate, self.inflation]))
        formulas -= set() if self.spec.debt else self.spec.running_formulas()
        return frozenset(name for formula in formulas for name in formula.names)

    @property
    def basis(self) -> str:
        return basis_of([self])

    @property
    def pools_losses(self) -> bool:
        return bool(self.spec.tax and self.spec.tax.losses == "pooled")

    @property
    def nominal(self) -> bool:
        """Whether flows are in the money of their own year, as opposed to constant prices."""
        return bool(self.inflation.names or self.inflation.function({}).any())

    def start(self, scope: Scope) -> Scope:
        """The state before anything is built."""
        return self.technology.start(scope)

    def build(self, scope: Scope, mw: Floats) -> Scope:
        """The state once a park of `mw` is added, from which `cash_flow` values that park."""
        scope = scope.having({PARK_MW: mw})
        return scope.having(self.technology.add(self.spec, self.sized(scope)))

    def sized(self, scope: Scope) -> Scope:
        """Add `mw` and `units`. A park of 0 MW has no cash flow; 1 MW stands in so that formulas hold."""
        mw = scope.variables[PARK_MW]
        scope = scope.having({"mw": np.where(mw > 0, mw, 1.0)})
        return scope.having({"units": scope.variables["mw"] / scope.number(self.spec.unit_mw)})

    def inputs(self, scope: Scope) -> Scope:
        """The variables on which the value of the park in hand depends, and no others."""
        belief = [BELIEF] if self.spec.debt else []
        return scope.only({PARK_MW, *self.reads, *self.technology.before_park, *belief})

    def cash_flow(
        self, scope: Scope, year: int, leaving: Exit | None = None, simulated: Simulated | None = None
    ) -> ParkFlow:
        """The flows of the park in hand. `simulated` stands in for the mean result of its `operations`."""
        flow = self._flow_unclosed(scope, year, leaving, simulated)
        if not self.spec.may_close:
            return flow
        _, ends = best_closing(flow, self._expectation(scope, year))
        return park_cash_flow(replace(flow.park, closes_at=ends), flow.terms)

    def worth(self, scope: Scope, year: int, leaving: Exit | None = None) -> tuple[Floats, Floats]:
        """The park's NPV and its capital on each path, computed once for each distinct input."""
        inputs, state = self.inputs(scope).distinct()
        npv, capital, rows = [], [], []
        for piece in inputs.pieces(_CELLS_AT_ONCE * (_SCENARIO_ROOM if scope.clock.foresight else 1)):
            flow = self._flow_unclosed(piece, year, leaving)
            gain = best_closing(flow, self._expectation(piece, year))[0] if self.spec.may_close else 0.0
            npv.append(np.atleast_2d(flow.npv() + gain))
            capital.append(np.atleast_2d(flow.capital()))
            rows.append(piece.rows)
        return join_rows(npv, rows)[state], join_rows(capital, rows)[state]

    def _expectation(self, scope: Scope, year: int) -> Expectation:
        """A running park knows the forecasts so far, and the terms on which it was built."""
        foresight, clock = scope.clock.foresight, scope.at(year).clock
        if foresight is None:
            return lambda sums, _: sums
        terms = [clock.read(name) for name in sorted(self.signed & clock.series.keys())]
        terms += self.inputs(scope).variables.values()
        return lambda sums, now: foresight.expected(sums, now, terms)

    def _flow_unclosed(
        self, scope: Scope, year: int, leaving: Exit | None = None, simulated: Simulated | None = None
    ) -> ParkFlow:
        built, park, terms = self._signed(scope, year, simulated)
        if self.spec.debt:
            untaxed = replace(terms, tax=None)
            actual = expected = park_cash_flow(park, untaxed)
            if simulated or scope.clock.foresight:
                foreseen = replace(scope, clock=scope.clock.as_expected(year))
                expected = park_cash_flow(self._signed(foreseen, year)[1], untaxed)
            debt = self.spec.debt.read(built, np.asarray(park.life_years))
            park = replace(park, loan=loan_for(debt, scope, actual, expected))
        return park_cash_flow(park, terms, leaving)

    def _signed(
        self, scope: Scope, year: int, simulated: Simulated | None = None
    ) -> tuple[Scope, Park, Terms]:
        """The scope that the farm's formulas see, and the park without its loan."""
        spec, scope = self.spec, self.sized(scope.at(year))
        if spec.operations and not simulated:
            from realoptions.model.farm import operations

            simulated = operations.simulated(spec, scope)
        capex = {}
        for name, item in spec.capex.items():
            cost = scope.number(item if isinstance(item, Formula) else item.cost)
            capex[str(name)] = cost * _bulk_discount(scope, item)
            scope = scope.having({f"capex.{name}": capex[name]})
        total = sum([*capex.values(), *(simulated.capex.values() if simulated else ())], _ZERO)
        scope = scope.having({"capex.total": np.asarray(total)})
        park = self._park(scope, year, capex)
        if not scope.audit.trials:
            _warn_of_slips(spec, scope)
        if simulated:
            park = _with_operations(park, simulated, self.technology.factor(spec, scope))
        inflation = scope.number(self.inflation)
        tax = spec.tax.read(scope, scope.number(spec.life_years)) if spec.tax else None
        if spec.discounting:
            rate = spec.discounting.read(scope, self.discount_rate, inflation, tax)
        else:
            rate = scope.number(self.discount_rate)
        return scope, park, Terms(self.base_year, rate, inflation, dict(spec.indexation), tax)

    def _park(self, scope: Scope, year: int, capex: dict[str, Floats]) -> Park:
        spec, mw, life_years = self.spec, scope.variables[PARK_MW], scope.number(self.spec.life_years)
        running = Running(scope, year, ages(len(spec.construction), life_years), life_years)
        general = self.technology.factor(spec, scope)

        def learned(item: object) -> Floats:
            has_own_curve = isinstance(item, ItemSpec) and (item.progress_ratio or item.floor)
            return self.technology.factor(spec, scope, item) if has_own_curve else general

        def cost(formula: Formula, item: object) -> Varying:
            return running.number(formula, _bulk_discount(scope, item) * learned(item))

        opex, per_mwh, shares = (dict[str, Varying]() for _ in range(3))
        for name, item in spec.opex.items():
            if isinstance(item, Formula):
                opex[str(name)] = cost(item, item)
            elif item.share_of_revenue:
                shares[str(name)] = running.number(item.share_of_revenue)
                taken = _largest_sum(shares.values())
                scope.require(
                    taken < 1, "costs take {:.0%} of revenue, which leaves nothing.", name.place, taken
                )
            elif formula := item.cost or item.per_mwh:
                (opex if item.cost else per_mwh)[str(name)] = cost(formula, item)
        units = np.where(mw > 0, scope.variables["units"], 0.0)
        return Park(
            year,
            mw,
            life_years=life_years,
            net_mwh=running.computed(spec.energy.net_mwh_per_unit, spec.energy, units),
            revenue=spec.revenue.read(scope, running, self.technology.earlier_mw(scope)),
            capex={str(name): capex[name] * learned(item) for name, item in spec.capex.items()},
            construction=schedule(scope, spec.construction, "construction"),
            opex=opex,
            opex_per_mwh=per_mwh,
            revenue_shares=shares,
            events={
                str(name): Event(cost(x.cost, x), scope.optional(x.every), scope.optional(x.at))
                for name, x in spec.events.items()
            },
            degradation=scope.number(spec.degradation),
            grant=spec.grant.read(scope) if spec.grant else None,
        )


def basis_of(farms: Collection[Farm]) -> str:
    """What kind of money some farms' values are. A park with no loan is all equity."""
    whose = "equity" if any(farm.spec.debt for farm in farms) else "project"
    money = dict.fromkeys("nominal" if farm.nominal else "real" for farm in farms)
    tax = dict.fromkeys("after" if farm.spec.tax else "before" for farm in farms)
    return f"{whose} value, {' or '.join(money)}, {' or '.join(tax)} tax"


def _warn_of_slips(spec: FarmSpec, scope: Scope) -> None:
    if (scope.variables["capex.total"] < 0).any():
        place = next(formulas_in(spec.capex)).place
        warn("the park's total capex is negative. Write costs as positive numbers.", place)
    for name, event in spec.events.items():
        if event.at and (scope.number(event.at) > np.ceil(scope.number(spec.life_years))).all():
            warn(f"'{name}' never falls due: `at` is an age, and the park ends sooner.", event.at.place)
    lost = scope.number(spec.degradation)
    if (lost > _STEEPEST_DEGRADATION).any() and "%" not in spec.degradation.text:
        cause = f"the park loses {lost.max():.0%} of its output each year. For half a percent, write 0.5%."
        warn(cause, spec.degradation.place)
    ratios = [spec.learning.progress_ratio] if spec.learning else []
    for ratio in [*ratios, *(item.progress_ratio for _, item in spec.items() if item.progress_ratio)]:
        if (kept := scope.number(ratio).min()) < _STEEPEST_LEARNING:
            warn(
                f"a `progress_ratio` of {kept:.0%} cuts the cost by {1 - kept:.0%} each time capacity "
                f"doubles. For a learning rate of {kept:.0%}, write {1 - kept:.0%}.",
                ratio.place,
            )
    if (gross := spec.energy.gross_mwh_per_unit) and gross.names <= scope.variables.keys():
        load = (scope.number(gross) / (scope.number(spec.unit_mw) * HOURS_PER_YEAR)).min()
        if load > 1:
            warn(
                f"a unit yields {load:,.1f} times what it could at full power all year. Give the yield in "
                "MWh, and the rating of one unit in `unit_mw`.",
                gross.place,
            )


def _bulk_discount(scope: Scope, item: object) -> Floats | float:
    if isinstance(item, ItemSpec) and item.bulk_ratio:
        return bulk_factor(scope.variables["units"], scope.number(item.bulk_ratio))
    return 1.0


def _largest_sum(shares: Collection[Varying]) -> Floats:
    """The most that the shares add up to in any year."""
    yearly = sum(x.yearly() if isinstance(x, Stream) else by_year(x) for x in shares)
    return np.asarray(np.max(yearly, axis=-1))


def _with_operations(park: Park, simulated: Simulated, learned: Floats) -> Park:
    """A simulated item that has the name of a written one is told apart as `name (simulated)`."""

    def free(name: str, *taken: Collection[str]) -> str:
        return f"{name} (simulated)" if any(name in names for names in taken) else name

    opex_names = park.opex, park.opex_per_mwh, park.revenue_shares
    return replace(
        park,
        energy_by_age=simulated.energy_by_age,
        capex={**park.capex, **{free(name, park.capex): learned * x for name, x in simulated.capex.items()}},
        opex_by_age={
            free(name, *opex_names): learned[..., None] * x for name, x in simulated.opex_by_age.items()
        },
        events={**park.events, free("removal", park.events): Event(learned * simulated.removal)},
    )
