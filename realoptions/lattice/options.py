"""From a list of options to the states of a project and the switches between them.

Each option can be used once. `invest` options are the stages of buying the project, in the order given;
without any, it is owned from the start. The others need the project, unless `after` names what they need.
The project is either a known `worth` at each node, or `Parks` that pay cash every year.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple, Protocol

import numpy as np

from realoptions.arrays import Floats, Number
from realoptions.errors import InputError
from realoptions.lattice.induction import Dates, Payoff, Project, StateChange

Kind = Literal["invest", "expand", "contract", "abandon"]
MAX_STATES = 500


@dataclass(frozen=True)
class LatticeOption:
    name: str
    kind: Kind
    dates: Dates
    cash: Callable[[float, Floats, Number], Number]
    """Received on using it, or paid if negative: from the year, the prices and the scale of the project."""
    factor: Number = 1.0
    """What it multiplies the scale of the project by."""
    builds: bool = False
    """Whether it builds a park."""
    after: str | None = None
    forced: bool = False
    """Whether it must be used, whatever the price. It then has one date."""


class OwnedPark(NamedTuple):
    option: str | None
    """The option that built it, or None for one owned from the start."""
    year: float
    earlier: frozenset[str] = frozenset()
    """The options that built parks before it."""


class Parks(Protocol):
    """Years count from now, and amounts are in money of the year given."""

    owned: Sequence[OwnedPark]
    cash_years: Sequence[float]

    def cash(self, park: OwnedPark, year: float, prices: Floats) -> Number:
        """A year's net cash flow. That of the park's own year is paid on deciding to build it."""

    def capital(self, park: OwnedPark, prices: Floats) -> Number:
        """All that building the park commits, valued in its own year."""

    def closing_cash(self, park: OwnedPark, option: str, year: float, prices: Floats) -> Number:
        """What leaving the park early, by this option, brings in, or costs if negative."""


@dataclass(frozen=True)
class _State:
    used: frozenset[str] = frozenset()
    parks: frozenset[tuple[OwnedPark, frozenset[str]]] = (
        frozenset()
    )  # each with the options that have shrunk it


def project(options: Sequence[LatticeOption], years: float, asset: Payoff | Parks) -> Project:
    """Every state that the options can reach. Parks built in different years are different states."""
    worth, parks = (asset, None) if callable(asset) else (lambda year, prices: 0.0, asset)
    rules = _Rules(options, parks)
    start = _State(parks=frozenset((park, frozenset()) for park in (parks.owned if parks else ())))
    # Breadth first, so every switch leads to a later state; abandoning leads to one last state, -1.
    states, numbers, moves = [start], {start: 0}, []
    for source, state in enumerate(states):
        for option, dates, following in rules.moves(state):
            if following and following not in numbers:
                numbers[following] = len(states)
                states.append(following)
            target = numbers[following] if following else -1
            sums = rules.sums(state, option, dates)
            moves.append(StateChange(option.name, source, target, dates, *sums, option.forced))
        if len(states) > MAX_STATES:
            raise InputError(
                f"these options can be combined in more than the limit of {MAX_STATES} ways. "
                "Use fewer, give them fewer dates, or put them in order with `after`."
            )
    histories, sizes = [rules.history(x) for x in states], [rules.size(x) for x in states]
    if any(move.target < 0 for move in moves):  # the state of having abandoned
        histories.append({})
        sizes.append(0.0)
    return Project(
        states=tuple(histories),
        switches=tuple(replace(move, target=len(states)) if move.target < 0 else move for move in moves),
        years=max([years, *(parks.cash_years if parks else ())]),
        sizes=tuple(sizes),
        worth=worth,
        cash_years=parks.cash_years if parks else (),
        cash=partial(rules.cash, states),
    )


class _Rules:
    def __init__(self, options: Sequence[LatticeOption], parks: Parks | None) -> None:
        self.options = {option.name: option for option in options}
        self.parks = parks
        self.stages = [option.name for option in options if option.kind == "invest"]

    def needs(self, option: LatticeOption) -> set[str]:
        named = {option.after} if option.after else set()
        if option.kind == "invest":
            return named | set(self.stages[: self.stages.index(option.name)])
        return named or set(self.stages)

    def moves(self, state: _State) -> Iterator[tuple[LatticeOption, Dates, _State | None]]:
        left = [x for x in self.options.values() if x.name not in state.used and self.needs(x) <= state.used]
        for option in [x for x in left if x.forced] or left:
            name, used = option.name, state.used | {option.name}
            if option.kind == "abandon":
                yield option, option.dates, None
            elif option.builds:
                latest = max((park.year for park, _ in state.parks), default=0)
                for year in (year for year in option.dates.years if year >= latest):
                    parks = state.parks | {(self.park(state, name, year), frozenset[str]())}
                    yield option, Dates((year,)), _State(used, parks)
            else:
                shrinks = {name} if option.kind == "contract" else set()
                yield (
                    option,
                    option.dates,
                    _State(used, frozenset((p, by | shrinks) for p, by in state.parks)),
                )

    def park(self, state: _State, name: str, year: float) -> OwnedPark:
        return OwnedPark(name, year, frozenset(used for used in state.used if self.options[used].builds))

    def scale(self, used: frozenset[str]) -> Number:
        scale: Number = 1.0
        for name in sorted(used):
            scale = scale * self.options[name].factor
        return scale

    def size(self, state: _State) -> Number:
        return self.scale(state.used) if state.used >= set(self.stages) else 0.0

    def history(self, state: _State) -> dict[str, float | None]:
        built = {park.option: park.year for park, _ in state.parks}
        return {name: built.get(name) for name in self.options if name in state.used}

    def sums(self, state: _State, option: LatticeOption, dates: Dates) -> tuple[Payoff, Payoff]:
        """What using the option pays, and the capital that it commits."""
        built = self.park(state, option.name, dates.years[0])
        scale, parks = self.scale(state.used), self.parks
        closed = {"abandon": 1.0, "contract": 1 - option.factor}.get(option.kind)

        def payoff(year: float, prices: Floats) -> Number:
            amount = option.cash(year, prices, scale)
            if parks and option.builds:
                amount = amount + parks.cash(built, built.year, prices)
            if parks and closed is not None:
                for park, shrunk in state.parks:
                    closing = parks.closing_cash(park, option.name, year, prices)
                    amount = amount + closed * self.scale(shrunk) * closing
            return amount

        def capital(year: float, prices: Floats) -> Number:
            paid = np.maximum(-option.cash(year, prices, scale), 0.0)
            return paid + parks.capital(built, prices) if parks and option.builds else paid

        return payoff, capital

    def cash(self, states: list[_State], year: float, prices: Floats) -> dict[int, Number]:
        running = {park for state in states for park, _ in state.parks if park.year < year}
        flows = {park: self.parks.cash(park, year, prices) for park in running} if self.parks else {}
        return {
            number: sum(self.scale(shrunk) * flows[park] for park, shrunk in state.parks if park in flows)
            for number, state in enumerate(states)
        }
