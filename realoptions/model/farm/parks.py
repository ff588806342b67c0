"""From a plan's `farm` formulas and a path's variables to the cash flow of a park."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import warn
from realoptions.farm.park import Event, Exit, Park, ParkFlow, Simulated, Terms, park_cash_flow
from realoptions.farm.scale import bulk_factor, learning_step
from realoptions.language.formula import Formula
from realoptions.language.schema import formulas_in
from realoptions.language.scope import Scope, join_rows
from realoptions.model.farm.finance import TariffTiersSpec, schedule
from realoptions.model.farm.schema import FarmSpec, ItemSpec

LOCAL_NAMES = frozenset({"mw", "units"})
"""Variables that the farm's own formulas see."""

# State carried along a path. The spaces keep these apart from users' variables.
_BUILT, _LEARNED = "MW built", "cost after learning"
_CELLS_AT_ONCE = 32_768
_STEEPEST_DEGRADATION = 0.15  # a year; more is likely to be a percentage without its sign
_ZERO, _ONE = np.zeros((1, 1)), np.ones((1, 1))


@dataclass(frozen=True, eq=False)
class Farm:
    spec: FarmSpec
    base_year: int
    discount_rate: Formula
    inflation: Formula

    def __post_init__(self) -> None:
        if self.nominal and "indexation" not in self.spec.model_fields_set:
            warn(
                "`inflation` is given, but no price follows it. Say which do, as in "
                "`indexation: {opex: yearly}` under `farm`, or write `indexation: {}` for none.",
                self.inflation.place,
            )
        indexation, revenue = self.spec.indexation, self.spec.revenue
        if self.nominal and indexation.tariff != "none" == indexation.support and not revenue.tariff:
            warn(
                "`indexation` names the tariff, but there is none. A strike price, premium or certificate "
                "follows `support`, and the market price follows `market`.",
                next(formulas_in(revenue)).place,
            )

    @cached_property
    def reads(self) -> frozenset[str]:
        """The variables that building a park depends on."""
        formulas = formulas_in([self.spec, self.discount_rate, self.inflation])
        return frozenset(name for formula in formulas for name in formula.names) | {_BUILT, *self._curves}

    @property
    def basis(self) -> str:
        return f"{'nominal' if self.nominal else 'real'}, {'after' if self.spec.tax else 'before'} tax"

    def start(self, scope: Scope) -> Scope:
        """The state before anything is built. Paths merge more often if MW are counted only where needed."""
        counted = self.spec.learning or isinstance(self.spec.revenue.tariff, TariffTiersSpec)
        return scope.having({_BUILT: _ZERO, **dict.fromkeys(self._curves, _ONE)}) if counted else scope

    def build(self, scope: Scope, mw: Floats) -> Scope:
        """The state once a park of `mw` is added, from which `cash_flow` values that park."""
        scope = scope.having({"park MW": mw})
        if _BUILT not in scope.variables:
            return scope
        state = {_BUILT: scope.variables[_BUILT] + mw}
        if learning := self.spec.learning:
            number = self.sized(scope).number
            installed_mw = number(learning.installed_mw) + scope.variables[_BUILT]
            reference_mw = number(learning.reference_mw or self.spec.unit_mw)
            for name, ratio in self._curves.items():
                state[name] = scope.variables[name] * learning_step(
                    installed_mw, mw, reference_mw, number(ratio)
                )
        return scope.having(state)

    def cash_flow(
        self, scope: Scope, year: int, leaving: Exit | None = None, simulated: Simulated | None = None
    ) -> ParkFlow:
        """`simulated` stands in for the mean result of the farm's `operations`."""
        spec, scope = self.spec, self.sized(scope)
        if spec.operations and not simulated:
            from realoptions.model.farm import operations

            simulated = operations.simulated(spec, scope)
        capex = {}
        for name, item in spec.capex.items():
            capex[str(name)] = _in_bulk(scope, item if isinstance(item, Formula) else item.cost, item)
            scope = scope.having({f"capex.{name}": capex[name]})
        total = sum([*capex.values(), *(simulated.capex.values() if simulated else ())], _ZERO)
        scope = scope.having({"capex.total": np.asarray(total)})
        park = self._park(scope, year, capex)
        if not scope.audit.trials:
            _warn_of_slips(spec, scope)
        if simulated:
            park = _with_operations(park, simulated, self._learned(scope))
        inflation = scope.number(self.inflation)
        tax = spec.tax.read(scope, scope.number(spec.life_years)) if spec.tax else None
        if spec.discounting:
            rate = spec.discounting.read(scope, self.discount_rate, inflation, tax)
        else:
            rate = scope.number(self.discount_rate)
        return park_cash_flow(
            park, Terms(self.base_year, rate, inflation, dict(spec.indexation), tax), leaving
        )

    def worth(self, scope: Scope, year: int, leaving: Exit | None = None) -> tuple[Floats, Floats]:
        """The park's NPV and its capital on each path, computed once for each distinct input."""
        inputs, state = scope.only(self.reads | {"park MW"}).distinct()
        npv, capital, rows = [], [], []
        for piece in inputs.pieces(_CELLS_AT_ONCE):
            flow = self.cash_flow(piece, year, leaving)
            npv.append(np.atleast_2d(flow.npv()))
            capital.append(np.atleast_2d(flow.capital()))
            rows.append(piece.rows)
        return join_rows(npv, rows)[state], join_rows(capital, rows)[state]

    def sized(self, scope: Scope) -> Scope:
        """Add `mw` and `units`. A park of 0 MW has no cash flow; 1 MW stands in so that formulas hold."""
        mw = scope.variables["park MW"]
        scope = scope.having({"mw": np.where(mw > 0, mw, 1.0)})
        return scope.having({"units": scope.variables["mw"] / scope.number(self.spec.unit_mw)})

    @property
    def nominal(self) -> bool:
        """Whether flows are in the money of their own year, as opposed to constant prices."""
        return bool(self.inflation.names or self.inflation.function({}).any())

    @cached_property
    def _curves(self) -> dict[str, Formula]:
        """The progress ratio behind each variable that holds how far costs have fallen."""
        own = {f"{_LEARNED}: {key}": x.progress_ratio for key, x in self.spec.items() if x.progress_ratio}
        return {_LEARNED: self.spec.learning.progress_ratio, **own} if self.spec.learning else {}

    def _learned(self, scope: Scope, key: str = "", item: object = None) -> Floats:
        """What learning multiplies a cost by. It is 0 for a park of 0 MW."""
        factor = scope.variables.get(f"{_LEARNED}: {key}", scope.variables.get(_LEARNED, _ONE))
        own_floor = item.floor if isinstance(item, ItemSpec) else None
        if floor := own_floor or (self.spec.learning and self.spec.learning.floor):
            factor = np.maximum(factor, scope.number(floor))
        exists = scope.variables["park MW"] > 0
        return factor if exists.all() else np.where(exists, factor, 0.0)

    def _park(self, scope: Scope, year: int, capex: dict[str, Floats]) -> Park:
        spec, mw = self.spec, scope.variables["park MW"]

        def cost(key: str, formula: Formula, item: object) -> Floats:
            return _in_bulk(scope, formula, item) * self._learned(scope, key, item)

        opex, per_mwh, shares = (dict[str, Floats]() for _ in range(3))
        for name, item in spec.opex.items():
            if isinstance(item, Formula):
                opex[str(name)] = cost(f"opex.{name}", item, item)
            elif item.share_of_revenue:
                shares[str(name)] = scope.number(item.share_of_revenue)
                taken = sum(shares.values(), _ZERO)
                scope.require(
                    taken < 1, "costs take {:.0%} of revenue, which leaves nothing.", name.place, taken
                )
            elif formula := item.cost or item.per_mwh:
                (opex if item.cost else per_mwh)[str(name)] = cost(f"opex.{name}", formula, item)
        return Park(
            year,
            mw,
            life_years=scope.number(spec.life_years),
            net_mwh=(mw > 0) * scope.variables["units"] * spec.energy.net_mwh_per_unit(scope),
            revenue=spec.revenue.read(scope, earlier_mw=scope.variables.get(_BUILT, mw) - mw),
            capex={str(n): capex[n] * self._learned(scope, f"capex.{n}", x) for n, x in spec.capex.items()},
            construction=schedule(scope, spec.construction, "construction"),
            opex=opex,
            opex_per_mwh=per_mwh,
            revenue_shares=shares,
            events={
                str(n): Event(cost(f"events.{n}", x.cost, x), scope.optional(x.every), scope.optional(x.at))
                for n, x in spec.events.items()
            },
            degradation=scope.number(spec.degradation),
            grant=spec.grant.read(scope) if spec.grant else None,
        )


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


def _in_bulk(scope: Scope, cost: Formula, item: object) -> Floats:
    if isinstance(item, ItemSpec) and item.bulk_ratio:
        return scope.number(cost) * bulk_factor(scope.variables["units"], scope.number(item.bulk_ratio))
    return scope.number(cost)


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
