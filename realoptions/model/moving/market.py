"""From a plan's moving forecasts to a scope whose columns are scenarios."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import InputError
from realoptions.language.clock import Clock
from realoptions.language.formula import Formula
from realoptions.language.schema import formulas_in
from realoptions.language.scope import Scope
from realoptions.model.plan.forecasts import with_forecasts
from realoptions.model.plan.model import Plan
from realoptions.model.plan.stages import Stage
from realoptions.scenarios.moves import Moves
from realoptions.scenarios.outlook import Outlook
from realoptions.scenarios.shocks import Batch, Shocks

_RUNNING_YEARS = 30  # after the last park is begun, for which scenarios are spread evenly
_LONGEST_SPAN = 100  # years


@dataclass(frozen=True, eq=False)
class Market:
    """A plan's moving forecasts."""

    plan: Plan

    @cached_property
    def names(self) -> list[str]:
        return [str(name) for name, forecast in self.plan.spec.forecasts.items() if forecast.volatility]

    @property
    def base_year(self) -> int:
        return self.plan.ledger.base_year

    def is_still(self, parameters: Scope) -> bool:
        """Whether every volatility is 0, so that the plan can be solved exactly."""
        return not self._column(parameters, "volatility").any()

    @cached_property
    def moved_by(self) -> set[str]:
        """The parameters on which a volatility rests."""
        read = {
            name
            for x in formulas_in([x.volatility for x in self.plan.spec.forecasts.values()])
            for name in x.names
        }
        for name, definition in reversed(list(self.plan.definitions.items())):
            read |= definition.names if name in read else set()
        return read

    def sample(self, parameters: Scope, batches: Sequence[Batch]) -> tuple[Scope, Outlook]:
        """A scope with a column for each scenario. The first batch is for fitting."""
        moves = self.moves(parameters, batches)
        scope = replace(parameters, audit=replace(parameters.audit, scenarios=moves.count))
        clock = self._clock(scope, moves, None)
        outlook = Outlook(moves, partial(_prices, clock, self.names), batches[0].size)
        clock = replace(clock, foresight=outlook, outlook=partial(self._clock, scope, moves))
        return replace(scope, clock=clock), outlook

    def moves(self, parameters: Scope, batches: Sequence[Batch]) -> Moves:
        volatility, reversion = self._column(parameters, "volatility"), self._column(parameters, "reversion")
        shocks = Shocks(batches, len(self.names), self._spans)
        return Moves(self.base_year, volatility, reversion, self.correlation(parameters), shocks)

    def correlation(self, parameters: Scope) -> Floats:
        given, matrix = self.plan.spec.correlations, np.eye(len(self.names))
        for first, second, share in given:
            row, column = self.names.index(first), self.names.index(second)
            matrix[row, column] = matrix[column, row] = parameters.number(share).item()
        variances, blends = np.linalg.eigh(matrix)
        if variances[0] < -1e-9:
            names = [name for name, part in zip(self.names, blends[:, 0], strict=True) if abs(part) > 1e-6]
            raise InputError(
                f"the correlations between {', '.join(names[:-1])} and {names[-1]} cannot all hold at once "
                "(their matrix is not positive semi-definite). Two forecasts that both follow a third "
                "closely must also follow each other, and a pair that is left out counts as 0%.",
                next(first.place for first, _, _ in given if first in names),
            )
        return matrix

    @cached_property
    def lasting(self) -> list[int]:
        """The positions of the forecasts that an option goes on reading after the year of its stage."""
        later = [x for stage in self.plan.stages for x in _later_cash(stage)]
        return self._behind([*later, *formulas_in(self.plan.spec.all_farms)])

    @cached_property
    def locked(self) -> list[int]:
        """The positions of the forecasts whose value in one year may fix the terms of a park for good."""
        assigned = [formula for formulas in self.plan.assignments.values() for formula in formulas]
        sizes = [x for stage in self.plan.stages for y in stage.options.values() for x in y.build.values()]
        signed = {name for farm in self.plan.farms for name in farm.signed}
        return self._behind([*assigned, *sizes], signed)

    def _behind(self, formulas: Sequence[Formula], names: set[str] | None = None) -> list[int]:
        """The moving forecasts that some formulas read, directly or through other forecasts."""
        read = {name for formula in formulas for name in formula.names} | (names or set())
        for name, forecast in reversed(self.plan.spec.forecasts.items()):
            if name in read and isinstance(forecast.expected, Formula):
                read |= forecast.expected.names
        return [position for position, name in enumerate(self.names) if name in read]

    @cached_property
    def _spans(self) -> tuple[int, int]:
        """The years up to the last decision, and those after it in which money may still flow."""
        stages = self.plan.stages
        years = [year for stage in stages for option in stage.options.values() for year in option.years]
        last = max([*years, stages[-1].year]) + (_RUNNING_YEARS if self.plan.farms else 0)
        deciding = min(max(stages[-1].year - self.base_year, 1), _LONGEST_SPAN)
        return deciding, min(max(last - self.base_year - deciding, 0), _LONGEST_SPAN)

    def _column(self, parameters: Scope, key: str) -> Floats:
        formulas = [getattr(x, key) for x in self.plan.spec.forecasts.values() if x.volatility]
        return np.array([[parameters.number(x).item() if x else 0.0] for x in formulas])

    def _clock(self, scope: Scope, moves: Moves, known_in: int | None) -> Clock:
        ratios = {name: partial(_ratios, moves, index, known_in) for index, name in enumerate(self.names)}
        return with_forecasts(scope, self.plan.spec.forecasts, ratios).clock


def _later_cash(stage: Stage) -> Iterator[Formula]:
    return (x for option in stage.options.values() for year, x in option.cash.items() if year > stage.year)


def _ratios(moves: Moves, forecast: int, known_in: int | None, years: Floats) -> Floats:
    """Each year's scenarios lie together in memory, which is the order in which they are worked on."""
    ratio = moves.ratio if known_in is None else partial(moves.expected_ratio, known_in=known_in)
    return np.array([ratio(int(year))[forecast] for year in years]).T[None]


def _prices(clock: Clock, names: Sequence[str], year: int) -> Floats:
    return np.concatenate([replace(clock, now=year).read(name) for name in names])
