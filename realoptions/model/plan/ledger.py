"""What an option is worth where it is taken: its cash, its parks, and the parks it abandons.

A park is valued in full when it is built. For each exit that a later stage offers, the path also
carries what that exit would change in the value of its parks, and taking the exit collects that sum.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Bools, Floats
from realoptions.farm.cashflow import CashFlow, payment
from realoptions.farm.park import Exit
from realoptions.language.formula import Formula
from realoptions.language.scope import Scope
from realoptions.model.farm.parks import Farm
from realoptions.model.plan.stages import Option

_ZERO = np.zeros((1, 1))


@dataclass(frozen=True, eq=False)
class Ledger:
    base_year: int
    discount_rate: Formula
    farm: Farm | None

    def start(self, scope: Scope, exits: Collection[Exit]) -> Scope:
        scope = scope.having({_gain(leaving): _ZERO for leaving in exits})
        return self.farm.start(scope) if self.farm else scope

    def reads(self, option: Option) -> set[str]:
        """The variables that valuing the option depends on."""
        formulas = [
            *option.cash.values(),
            *option.build.values(),
            *([self.discount_rate] if option.cash else []),
        ]
        names = {name for formula in formulas for name in formula.names}
        names |= self.farm.reads if self.farm and option.build else set()
        return names | ({_gain(option.exit)} if option.exit else set())

    def commit(self, option: Option, scope: Scope, later: Collection[Exit]) -> tuple[Scope, Floats, Floats]:
        """The scope after the option, its NPV and its capital. `later` are the exits still to be offered."""
        payments = self._payments(option, scope)
        npv = sum((flow.npv() for flow in payments), _ZERO)
        capital = sum((flow.capital() for flow in payments), _ZERO)
        if option.exit:
            npv = npv + scope.variables[_gain(option.exit)]
            scope = scope.having({_gain(leaving): _ZERO for leaving in later})
        for year, mw in option.build.items():
            assert self.farm
            scope = self.farm.build(scope, scope.number(mw))
            park_npv, park_capital = self.farm.worth(scope, year)
            npv, capital = npv + park_npv, capital + park_capital
            for leaving in () if option.final else later:
                gain = self.farm.worth(scope, year, leaving)[0] - park_npv
                scope = scope.having({_gain(leaving): scope.variables[_gain(leaving)] + gain})
        if amounts := [*option.cash.values(), *option.build.values()]:
            scope.require(np.isfinite(npv), "the present value is too large to compute.", amounts[0].place)
        return scope, npv, capital

    def has_nothing_to_leave(self, leaving: Exit, scope: Scope) -> Bools:
        """Where no park would be running at an exit that the scope's stage offers."""
        return np.equal(scope.variables[_gain(leaving)], 0)

    def cash_flows(self, option: Option, scope: Scope, leaving: Exit | None) -> list[CashFlow]:
        """The yearly flows behind `commit`, for a path that later leaves its parks or keeps them."""
        flows = self._payments(option, scope)
        for year, mw in option.build.items():
            assert self.farm
            scope = self.farm.build(scope, scope.number(mw))
            flows.append(self.farm.cash_flow(scope, year, leaving))
        return flows

    def _payments(self, option: Option, scope: Scope) -> list[CashFlow]:
        return [
            payment(scope.number(amount), year, self.base_year, scope.number(self.discount_rate))
            for year, amount in option.cash.items()
        ]


def _gain(leaving: Exit) -> str:
    return f"@@{leaving}"
