"""What an option is worth where it is taken: its cash, its parks, and the parks it abandons.

A park is valued in full when it is built. For each exit that a later stage offers, the path also
carries what that exit would change in the value of its parks, and taking the exit collects that sum.
Where tax losses are pooled, an option also collects the change that it makes to the company's tax.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Bools, Floats
from realoptions.errors import Place
from realoptions.farm.cashflow import CashFlow, payment
from realoptions.farm.park import Exit
from realoptions.language.formula import Formula
from realoptions.language.scope import Scope
from realoptions.language.unknowns import is_known, seen
from realoptions.model.farm.parks import Farm
from realoptions.model.plan.pool import Books, Pool
from realoptions.model.plan.stages import Option

_ZERO = np.zeros((1, 1))


@dataclass(frozen=True, eq=False)
class Ledger:
    base_year: int
    discount_rate: Formula
    farms: Mapping[str, Farm]  # a plan's only `farm` has the name ""
    pool: Pool | None = None

    @property
    def cash_tax_rate(self) -> Formula | None:
        """The rate on `taxed` cash, which is that of the farms whose losses reach beyond one park."""
        taxes = (farm.spec.tax for farm in self.farms.values())
        return next((tax.rate for tax in taxes if tax and tax.losses != "carried_forward"), None)

    def start(self, scope: Scope, exits: Collection[Exit]) -> Scope:
        scope = scope.having({_gain(leaving): _ZERO for leaving in exits})
        for farm in self.farms.values():
            scope = farm.start(scope)
        return self.pool.start(scope, exits) if self.pool else scope

    def reads(self, option: Option) -> set[str]:
        """The variables that valuing the option depends on."""
        formulas = [
            *option.cash.values(),
            *option.build.values(),
            *([self.discount_rate] if option.cash or self.pool else []),
            *([self.cash_tax_rate] if option.taxed and self.cash_tax_rate else []),
        ]
        names = {name for formula in formulas for name in formula.names}
        names |= self.farms[option.farm].reads if option.build else set()
        if self.pool and option.years:
            names |= self.pool.names(None) | self.pool.names(option.exit)
        return names | ({_gain(option.exit)} if option.exit else set())

    def commit(self, option: Option, scope: Scope, later: Collection[Exit]) -> tuple[Scope, Floats, Floats]:
        """The scope after the option, its NPV and its capital. `later` are the exits still to be offered."""
        payments, later = self._payments(option, scope), () if option.final else later
        npv = sum((flow.npv() for flow in payments), _ZERO)
        capital = sum((flow.capital() for flow in payments), _ZERO)
        gains = {leaving: scope.variables[_gain(leaving)] for leaving in later}
        if option.exit:
            collected = scope.variables[_gain(option.exit)]
            npv = npv + collected
            # These parks have ended by then, unless a later stage brings their end further forward.
            gains = {x: gain - collected if x.year < option.exit.year else _ZERO for x, gain in gains.items()}
        after = scope
        for farm, year, after in self.parks(option, scope):
            park_npv, park_capital = farm.worth(after, year)
            npv, capital = npv + park_npv, capital + park_capital
            gains = {x: gain + (farm.worth(after, year, x)[0] - park_npv) for x, gain in gains.items()}
        if self.pool:
            books = self._books(option, scope, None)
            npv, after = npv + self._relief(scope, books).npv(), after.having(self.pool.kept(books, None))
            for leaving in later:
                after = after.having(self.pool.kept(self._books(option, scope, leaving), leaving))
        if amounts := [*option.cash.values(), *option.build.values()]:
            scope.require(np.isfinite(npv), "the present value is too large to compute.", amounts[0].place)
        return after.having({_gain(leaving): gain for leaving, gain in gains.items()}), npv, capital

    def parks(self, option: Option, scope: Scope) -> Iterator[tuple[Farm, int, Scope]]:
        """Each park that the option builds: its farm, its year, and the scope once it is added."""
        sizes = {year: seen(scope, mw) for year, mw in option.build.items()}
        for year, mw in sizes.items():
            farm = self.farms[option.farm]
            if farm.spec.may_close:
                _require_known(scope, farm, option.build[year].place)
            scope = farm.build(scope.at(year), mw)
            yield farm, year, scope

    def has_nothing_to_leave(self, leaving: Exit, scope: Scope) -> Bools:
        """Where no park would be running at an exit that the scope's stage offers."""
        return np.equal(scope.variables[_gain(leaving)], 0)

    def cash_flows(self, option: Option, scope: Scope, leaving: Exit | None) -> list[CashFlow]:
        """The yearly flows behind `commit`, for a path that later leaves its parks or keeps them."""
        parks = [farm.cash_flow(built, year, leaving) for farm, year, built in self.parks(option, scope)]
        relief = [self._relief(scope, self._books(option, scope, None))] if self.pool else []
        return [*self._payments(option, scope), *parks, *relief]

    def _books(self, option: Option, scope: Scope, leaving: Exit | None) -> dict[bool, Books]:
        """The company's books after the option, for a path that later leaves its parks or keeps them."""
        assert self.pool
        earlier_end = option.exit
        if leaving and (earlier_end is None or leaving.year < earlier_end.year):
            earlier_end = leaving
        pooled = [(farm, year, built) for farm, year, built in self.parks(option, scope) if farm.pools_losses]
        flows = [farm.cash_flow(built, year, leaving) for farm, year, built in pooled]
        return self.pool.books(
            scope, earlier_end, [*(self._payments(option, scope) if option.taxed else ()), *flows]
        )

    def _relief(self, scope: Scope, books: dict[bool, Books]) -> CashFlow:
        assert self.pool
        return self.pool.relief(scope, books, self.base_year, scope.number(self.discount_rate))

    def _payments(self, option: Option, scope: Scope) -> list[CashFlow]:
        payments = []
        for year, amount in option.cash.items():
            number = scope.at(year).number
            tax_rate = number(self.cash_tax_rate) if option.taxed and self.cash_tax_rate else None
            payments.append(
                payment(number(amount), year, self.base_year, number(self.discount_rate), tax_rate)
            )
        return payments


def _require_known(scope: Scope, farm: Farm, place: Place) -> None:
    """A park that closes by what is true would act on an unknown that its owner has not seen."""
    for name in sorted(farm.reads & scope.variables.keys()) if len(scope.audit.truths) > 1 else ():
        cause = (
            f"this park `may_close`, but its farm reads '{name}', which depends on an unknown that is not "
            "learned on every path that comes here. Add `learns` to this stage, or use `abandon` in place "
            "of `may_close`."
        )
        scope.require(is_known(scope, scope.variables[name]), cause, place)


def _gain(leaving: Exit) -> str:
    return f"@@{leaving}"
