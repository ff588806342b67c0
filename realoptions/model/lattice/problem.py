"""From a lattice file's formulas to the numbers that backward induction works on.

A scope's arrays are (nodes, trials) and the lattice's are (trials, nodes), so each is turned on its way.
"""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from realoptions.arrays import Floats, Number
from realoptions.errors import InputError
from realoptions.language.formula import Bounds, Formula
from realoptions.language.schema import formulas_in
from realoptions.language.scope import Scope
from realoptions.lattice.induction import Dates, Payoff, Project
from realoptions.lattice.options import LatticeOption, Parks, project
from realoptions.lattice.prices import Lattice
from realoptions.model.lattice.dates import Calendar, read_calendar
from realoptions.model.lattice.farm import FarmParks
from realoptions.model.lattice.schema import LatticeFileSpec, LatticeOptionSpec

NODE_NAMES = frozenset({"price", "year", "scale"})
"""Variables that differ from node to node."""

_CONTRACTION = Bounds("above 0 and at most 100%", 1e-12, 1, usual=0.5, share=True)
_MAX_WORK = 2e9  # nodes times the states and switches at each


def read_problem(
    spec: LatticeFileSpec, scope: Scope, without: Collection[str], at_once: bool
) -> tuple[Lattice, Project]:
    """For all the scope's trials, which must share a calendar. `at_once` takes away the right to wait."""
    calendar = read_calendar(spec, scope)
    lattice = _lattice(spec, scope, calendar)
    options = [
        _option(str(name), option, calendar, spec.base_year, scope)
        for name, option in spec.lattice.options.items()
        if name not in without
    ]
    if at_once:
        options = [
            replace(x, dates=Dates((calendar.earliest[x.name],)), forced=True) if x.kind == "invest" else x
            for x in options
        ]
    asset: Payoff | Parks
    if spec.farm:
        asset = FarmParks(
            spec, spec.farm, scope, np.asarray(lattice.price), np.asarray(lattice.rate), calendar
        )
    elif spec.lattice.value:
        value = _at_nodes(spec.lattice.value, spec.base_year, scope)
        asset = lambda year, prices: value(year, prices, 1.0)  # noqa: E731
    else:
        asset = lambda year, prices: prices  # noqa: E731
    place = spec.lattice.years.place
    try:
        made = project(options, calendar.years, asset)
    except InputError as error:
        raise InputError(error.cause, place) from None

    moves = next(formulas_in([spec.lattice.volatility, spec.lattice.up])).place
    if not lattice.coarse.possible.all():
        scope.require(lattice.coarse.possible.T, lattice.coarse.why_impossible(), moves)
    cause = "over so many years the price spreads too far to compute. Use fewer years or smaller moves."
    scope.require(lattice.fits(made.years).T, cause, moves)
    steps = lattice.step_of(made.years)
    work = steps * len(made.states) + sum(len(switch.dates.steps(lattice)) for switch in made.switches)
    if work * min(steps, 8 * steps**0.5) > _MAX_WORK:
        cause = f"{steps:,} steps with {len(made.states)} combinations of options is past the limit on work."
        raise InputError(f"{cause} Use a smaller steps_per_year, or fewer options.", place)
    return lattice, made


def _lattice(spec: LatticeFileSpec, scope: Scope, calendar: Calendar) -> Lattice:
    def number(formula: Formula | None) -> Floats:
        return scope.number(formula).T if formula else np.zeros((1, 1))

    def rate(formula: Formula | None) -> Floats:
        return number(formula) if given.compounding == "continuous" else np.log1p(number(formula))

    given = spec.lattice
    lattice = Lattice(
        price=number(given.price),
        volatility=number(given.volatility),
        rate=rate(given.risk_free),
        steps_per_year=calendar.steps_per_year,
        payout_yield=rate(given.payout),
        moves=(number(given.up), number(given.down)) if given.up else None,
        smooth=calendar.smooth,
    )
    if not given.forecast:
        return lattice

    forecast = given.forecast
    if isinstance(forecast, Formula):
        forecast = {spec.base_year + year: forecast for year in range(1, int(calendar.years) + 1)}
    # Each year pays out the share of the remaining value that the forecast says it does.
    remaining, payouts = np.zeros((1, 1)), dict[float, Number]()
    for year, formula in sorted(forecast.items(), reverse=True):
        cash = scope.having({"year": np.full((1, 1), float(year))}).number(formula).T
        cash = cash * np.exp(-rate(spec.discount_rate) * (year - spec.base_year))
        remaining = remaining + cash
        cause = (
            f"the forecast from year {year} on has a negative value, which a lattice cannot move. "
            "Leave late costs out of it, or describe the project as a `farm`."
        )
        scope.require(remaining.T >= 0, cause, formula.place)
        payouts[year - spec.base_year] = cash / np.where(remaining > 0, remaining, np.inf)
    cause = "the forecast has no cash after the base year."
    scope.require(remaining.T > 0, cause, next(formulas_in(given.forecast)).place)
    return replace(lattice, price=remaining, payouts=payouts)


def _option(
    name: str, spec: LatticeOptionSpec, calendar: Calendar, base_year: int, scope: Scope
) -> LatticeOption:
    cost, proceeds = (_at_nodes(formula, base_year, scope) for formula in (spec.cost, spec.proceeds))
    factor: Number = 1.0
    if spec.by and spec.kind == "expand":
        factor = 1 + scope.number(spec.by).T
    elif spec.by:
        factor = 1 - scope.number(replace(spec.by, bounds=_CONTRACTION)).T
    return LatticeOption(
        name,
        spec.kind,
        calendar.dates[name],
        lambda *node: proceeds(*node) - cost(*node),
        factor,
        builds=spec.mw is not None,
        after=spec.after,
    )


def _at_nodes(formula: Formula, base_year: int, scope: Scope) -> Callable[[float, Floats, Number], Number]:
    """The formula as a function of the years from now, the prices and the scale."""
    if not formula.names & NODE_NAMES:
        fixed = scope.number(formula).T
        return lambda year, prices, scale: fixed

    def evaluate(year: float, prices: Floats, scale: Number) -> Floats:
        node = {"price": prices.T, "year": np.full((1, 1), base_year + year), "scale": np.atleast_2d(scale).T}
        return scope.having(node).number(formula).T

    return evaluate
