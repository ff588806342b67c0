"""When a lattice's options can be used, and the size of step that puts a step on each date."""

import math
from dataclasses import dataclass
from fractions import Fraction

from realoptions.errors import InputError
from realoptions.language.formula import Formula
from realoptions.language.schema import formulas_in
from realoptions.language.scope import Scope
from realoptions.lattice.induction import Dates
from realoptions.model.lattice.schema import LatticeFileSpec, LatticeOptionSpec

MAX_STEPS = 100_000
MAX_DATES = 2000  # for one option
_SMOOTH_STEPS = 1200  # enough, with extrapolation, for four or five digits
_FARM_YEARS = 30  # parks run on after the last option, so the steps are spread over at least this long
_CLOSE = 1e-6


@dataclass(frozen=True)
class Calendar:
    """Years count from the base year."""

    years: float
    dates: dict[str, Dates]
    earliest: dict[str, float]  # for each option, if all before it are used as early as they can be
    steps_per_year: float
    smooth: bool


def calendar_formulas(spec: LatticeFileSpec) -> list[Formula]:
    """Trials that agree on all of these have one calendar, and can be valued together."""
    dates = [[x.at, x.start, x.until, x.every] for x in spec.lattice.options.values()]
    return list(formulas_in([spec.lattice.years, spec.lattice.steps_per_year, dates]))


def read_calendar(spec: LatticeFileSpec, scope: Scope) -> Calendar:
    """The calendar of the scope's first trial."""
    lattice = spec.lattice
    years = _first(scope, lattice.years)
    dates = {str(name): _dates(spec, option, years, scope) for name, option in lattice.options.items()}
    earliest = _earliest(spec, dates)
    needed = sorted({years, *(year for x in dates.values() for year in x.years)})
    if spec.farm or lattice.forecast:
        needed.append(1.0)
    if not lattice.steps_per_year and lattice.volatility:
        return Calendar(
            years, dates, earliest, _smooth_steps(needed, max(years, _FARM_YEARS if spec.farm else 0)), True
        )

    steps = _first(scope, lattice.steps_per_year) if lattice.steps_per_year else 1.0
    place = (lattice.steps_per_year or lattice.years).place
    if steps * years > MAX_STEPS:
        raise InputError(f"that makes {steps * years:,.0f} steps, and the limit is {MAX_STEPS:,}.", place)
    for year in needed:
        if not _is_whole(year * steps) or (year and not round(year * steps)):
            fits = f"a multiple of {least}" if (least := _denominator(needed)) > 1 else "a whole number"
            fix = f"Make steps_per_year {fits}, or move the date."
            raise InputError(f"year {spec.base_year + year:g} falls between two steps. {fix}", place)
    return Calendar(years, dates, earliest, steps, False)


def _dates(spec: LatticeFileSpec, option: LatticeOptionSpec, years: float, scope: Scope) -> Dates:
    def from_now(formula: Formula) -> float:
        year = round(_first(scope, formula) - spec.base_year, 9)
        if not 0 <= year <= years + _CLOSE:
            raise InputError(
                f"year {spec.base_year + year:g} is outside the lattice, which runs from {spec.base_year} "
                f"to {spec.base_year + years:g}. Change the date, `base_year` or `years`.",
                formula.place,
            )
        if spec.farm and not _is_whole(year):
            raise InputError("a farm's cash flow is yearly, so its dates must be whole years.", formula.place)
        return min(year, years)

    if option.at:
        return Dates(tuple(sorted({from_now(formula) for formula in option.at})))
    first = from_now(option.start) if option.start else 0.0
    last = from_now(option.until) if option.until else years
    if option.until and first > last:
        raise InputError("`until` is before `from`.", option.until.place)
    if not option.every and not spec.farm:
        return Dates((first, last), between=True)
    every = _first(scope, option.every) if option.every else 1.0
    count = math.floor((last - first) / every + _CLOSE) + 1
    if option.every and (count > MAX_DATES or (spec.farm and not _is_whole(every))):
        cause = "must be whole years for a farm" if spec.farm else f"gives more than {MAX_DATES} dates"
        raise InputError(f"`every` {cause}. Leave it out, or raise it.", option.every.place)
    return Dates(tuple(min(round(first + index * every, 9), last) for index in range(count)))


def _earliest(spec: LatticeFileSpec, dates: dict[str, Dates]) -> dict[str, float]:
    earliest: dict[str, float] = {}
    stages = [name for name, option in spec.lattice.options.items() if option.kind == "invest"]
    for name in dict.fromkeys([*stages, *spec.lattice.options]):
        after = spec.lattice.options[name].after
        needs = after or next((stage for stage in reversed(stages) if stage in earliest), None)
        first = dates[name].first_from(earliest[needs] if needs else 0.0)
        if first is None:
            raise InputError(f"'{name}' can never be used: it ends before '{needs}' is possible.", name.place)
        earliest[name] = first
    return earliest


def _smooth_steps(dates: list[float], years: float) -> float:
    """An even number of steps between any two dates; if that takes too many, dates go to the nearest step."""
    per_year: float = _denominator(dates)
    if per_year * years > MAX_DATES:
        per_year = 1 / years
    return 2 * per_year * math.ceil(_SMOOTH_STEPS / 2 / (per_year * years) - _CLOSE)


def _denominator(dates: list[float]) -> int:
    return math.lcm(*(Fraction(year).limit_denominator(10_000).denominator for year in dates))


def _first(scope: Scope, formula: Formula) -> float:
    return float(scope.number(formula)[0, 0])


def _is_whole(number: float) -> bool:
    return abs(number - round(number)) < 1e-4
