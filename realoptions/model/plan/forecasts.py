"""Forecasts: quantities with a value in every year, which formulas read by name."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from realoptions.arrays import Floats
from realoptions.errors import InputError, Place, suggest, warn
from realoptions.language.clock import AGE, YEAR, Clock, Series, calendar_years
from realoptions.language.document import Text
from realoptions.language.formula import Bounds, Formula
from realoptions.language.schema import (
    MAY_BE_BLANK,
    Amount,
    Name,
    NotNegative,
    Spec,
    Year,
    formulas_in,
    number,
)
from realoptions.language.scope import Scope
from realoptions.model.farm.energy import DataFile
from realoptions.model.farm.parks import LOCAL_NAMES

_YEARS_BEYOND_A_TABLE, _YEARS_BEYOND_POINTS = 5, 40  # for which the end value may be held without a warning
_FEW_POINTS = 5  # more are a table that ran out, as from a Series, and not a curve drawn to level off
_Volatility = Annotated[Formula, number(Bounds("between 0 and 300%", 0, 3, usual=0.2, share=True))]
_Correlation = Annotated[Formula, number(Bounds("between -100% and 100%", -1, 1, share=True))]


class ForecastFileSpec(Spec):
    """A table with years down a column or across a row, and the forecast beside or below them."""

    file: DataFile = Field(description="A CSV or xlsx file, relative to the plan.")
    sheet: str | None = Field(None, description="The sheet of a workbook that has several.")
    column: str | None = Field(
        None, description="The values' heading, of a column or a row, if there are several."
    )

    @model_validator(mode="after")
    def _is_read_on_loading(self) -> Self:
        _ = self.points
        return self

    @cached_property
    def points(self) -> dict[int, float]:
        from realoptions.model.plan.forecast_file import read_forecast

        return read_forecast(self.file, self.sheet, self.column)


def _form_of_expected(value: Any) -> str:
    if not isinstance(value, dict):
        return "<number>"
    return "<file>" if value.keys() & ForecastFileSpec.model_fields else "<points>"


class ForecastSpec(Spec):
    """A quantity with a value in every year."""

    expected: Annotated[
        Annotated[Amount, Tag("<number>")]
        | Annotated[dict[Year, Amount], Field(min_length=1), Tag("<points>")]
        | Annotated[ForecastFileSpec, Tag("<file>")],
        Discriminator(_form_of_expected),
    ] = Field(
        description="A formula, which may read `year` and the forecasts above; `year: value` pairs; or a "
        "file. Values run straight between the years given, and are flat outside them."
    )
    volatility: _Volatility | None = Field(
        None, description="Of the value's log, a year. Default: the forecast is certain."
    )
    reversion: NotNegative | None = Field(
        None, description="With `volatility`: the rate at which a surprise fades, a year. Default: 0."
    )

    @model_validator(mode="after")
    def _reverts_only_if_it_moves(self) -> Self:
        if self.reversion and not self.volatility:
            cause = "`reversion` needs a `volatility`: a certain forecast has nothing to revert from."
            raise InputError(cause, self.reversion.place)
        return self


def _under_expected(value: Any) -> Any:
    if isinstance(value, str) or (isinstance(value, dict) and any(map(str.isdecimal, value))):
        raise InputError("a forecast's values go under `expected`, as in `{expected: {2030: 90, 2040: 65}}`.")
    return value


def _two_names_and_a_share(value: Any) -> Any:
    if not isinstance(value, list) or len(value) != 3:
        raise InputError("write each correlation as `- [power, steel, 30%]`.")
    return value


Forecasts = Annotated[dict[Name, Annotated[ForecastSpec, BeforeValidator(_under_expected)]], MAY_BE_BLANK]
Correlation = Annotated[tuple[Name, Name, _Correlation], BeforeValidator(_two_names_and_a_share)]


def with_forecasts(scope: Scope, forecasts: Forecasts, moves: Mapping[str, Series] | None = None) -> Scope:
    """Give a scope of parameters its clock. `moves` multiplies some forecasts' expected values."""
    series: dict[str, Series] = {} if YEAR in scope.audit.assignments else {YEAR: calendar_years}
    for name, spec in forecasts.items():
        above = replace(scope, clock=Clock(dict(series)))
        series[str(name)] = partial(_values, above, name, spec, (moves or {}).get(name))
    return replace(scope, clock=Clock(series))


def _values(scope: Scope, name: Text, spec: ForecastSpec, moves: Series | None, years: Floats) -> Floats:
    if isinstance(spec.expected, Formula):
        expected = scope.during(years).number(spec.expected) + np.zeros((1, 1, len(years)))
    elif isinstance(spec.expected, ForecastFileSpec):
        points = spec.expected.points
        expected = np.interp(years, list(points), list(points.values()))[None, None, :]
        _warn_if_far(scope, name, list(points), years, _YEARS_BEYOND_A_TABLE)
    else:
        given = sorted(spec.expected)
        values = np.stack(np.broadcast_arrays(*(scope.number(spec.expected[x]) for x in given)), axis=-1)
        expected = values @ np.array([np.interp(years, given, row) for row in np.eye(len(given))])
        if len(given) > 1:
            allowed = _YEARS_BEYOND_A_TABLE if len(given) > _FEW_POINTS else _YEARS_BEYOND_POINTS
            _warn_if_far(scope, name, given, years, allowed)
    return expected if moves is None else expected * moves(years)


def _warn_if_far(scope: Scope, name: Text, given: Sequence[int], years: Floats, allowed: int) -> None:
    if scope.audit.trials or not len(years):
        return
    for side, end, gap in (
        ("before", "first", given[0] - years[0]),
        ("after", "last", years[-1] - given[-1]),
    ):
        if gap > allowed:
            warn(
                f"'{name}' is given for {given[0]} to {given[-1]}, but is read more than {allowed} years "
                f"{side} that, where it is held at its {end} value. Give a value for those years too.",
                name.place,
            )


def check_forecasts(
    forecasts: Forecasts, parameters: Mapping[str, Formula], assignments: Mapping[str, Sequence[Formula]]
) -> Iterator[InputError]:
    """A forecast is the same on every path, so it rests on the parameters alone."""
    for position, (name, spec) in enumerate(forecasts.items()):
        if name in parameters or name in assignments or name in (YEAR, AGE, *LOCAL_NAMES):
            yield InputError(f"'{name}' is already the name of a variable. Choose another.", name.place)
        for formula in formulas_in(spec):
            timed = [YEAR, *list(forecasts)[:position]] if formula is spec.expected else []
            yield from _check_reads(formula, [*parameters, *timed], assignments, forecasts)


def check_correlations(
    correlations: Sequence[Correlation],
    forecasts: Forecasts,
    parameters: Mapping[str, Formula],
    assignments: Mapping[str, Sequence[Formula]],
) -> Iterator[InputError]:
    given: dict[frozenset[str], Place] = {}
    for first, second, share in correlations:
        for name in (first, second):
            if name not in forecasts:
                yield InputError(f"there is no forecast '{name}'.{suggest(name, forecasts)}", name.place)
            elif not forecasts[name].volatility:
                yield InputError(f"'{name}' has no `volatility`, so it has no correlation.", name.place)
        if first == second:
            yield InputError(f"a correlation joins two forecasts, but both are '{first}'.", first.place)
        elif (pair := frozenset([first, second])) in given:
            cause = f"'{first}' and '{second}' are correlated at {given[pair].spot} already."
            yield InputError(cause, first.place)
        given[frozenset([first, second])] = first.place
        yield from _check_reads(share, list(parameters), assignments, forecasts)


def _check_reads(
    formula: Formula,
    allowed: Sequence[str],
    assignments: Mapping[str, Sequence[Formula]],
    forecasts: Forecasts,
) -> Iterator[InputError]:
    for name in sorted(formula.names):
        if name in assignments:
            yield InputError(
                f"a forecast is the same on every path, but {assignments[name][0].place.spot} changes "
                f"'{name}'. Apply '{name}' in the formula that reads the forecast, as a factor on it.",
                formula.place,
            )
        elif name not in allowed and (name == YEAR or name in forecasts):
            cause = (
                f"only an `expected` that is one formula can read '{name}', or a forecast written above it."
            )
            yield InputError(cause, formula.place)
        elif name not in allowed:
            yield InputError(f"unknown variable '{name}'.{suggest(name, allowed)}", formula.place)
