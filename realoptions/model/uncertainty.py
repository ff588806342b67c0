"""A model's `uncertainty` section: ranges for parameters, and seeded draws from their distributions."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import InputError, raise_all, suggest, warn
from realoptions.language.distributions import Continuous, continuous
from realoptions.language.doubts import as_change, relative_range, values_if_sound, warn_of_absolute_spread
from realoptions.language.file_schema import DistributionSpec, FileSpec, Uncertainty
from realoptions.language.formula import Formula
from realoptions.language.schema import formulas_in, place_of, plain
from realoptions.language.scope import Scope

if TYPE_CHECKING:
    from realoptions.model.base import Model

MAX_DRAWS = 1_000_000

Sampler = Callable[[Scope, int, int], Floats]
"""Draws of one parameter, from the parameters as drawn so far, the number of draws and the seed."""


def read_uncertainty(spec: FileSpec) -> dict[str, Uncertainty]:
    """The file's section, with ends such as -10% and +10% turned into formulas of their parameter."""
    values = values_if_sound(plain(spec.parameters))
    return {name: _as_meant(name, given, values.get(name, 0.0)) for name, given in spec.uncertainty.items()}


def _as_meant(name: str, given: Uncertainty, base: float) -> Uncertainty:
    if not isinstance(given, DistributionSpec):
        return relative_range(name, *given, base) or given
    if given.sd:
        is_share = given.mean and given.mean.text.endswith("%")  # then so is its spread
        warn_of_absolute_spread(name, given.sd, 0.0 if is_share else base)
    ends = given.low and given.high and relative_range(name, given.low, given.high, base)
    if not ends:
        return given
    centres = {key: as_change(name, x) for key, x in given.given.items() if key in ("mode", "mean")}
    return given.model_copy(update={**centres, "low": ends[0], "high": ends[1]})


def draw(model: "Model", count: int, seed: int) -> dict[str, Floats]:
    """Trials for `Model.appraise`. A distribution's formulas see the draws of the parameters above it.

    Each parameter has a random stream of its own, so adding one leaves the others' draws as they were.
    """
    if not 2 <= count <= MAX_DRAWS or seed < 0:
        raise InputError(f"there must be 2 to {MAX_DRAWS:,} draws, and a seed of zero or more.")
    trials: dict[str, Floats] = {}
    for name in model.definitions:
        spec, sampler = model.uncertainty.get(name), model.samplers.get(name)
        if (sampler and name in model.changed) or (
            isinstance(spec, DistributionSpec) and _overruled(model, name, spec)
        ):
            warn(f"{name} is held at the value set, and is not drawn from its distribution in the file.")
        elif sampler:
            trials[name] = sampler(model.scope(trials), count, seed)
        elif isinstance(spec, DistributionSpec):
            shares = np.random.default_rng([seed, *name.encode()]).random(count)
            trials[name] = _distribution(model, name, spec, model.scope(trials)).quantile(shares)[0]
    if not trials:
        name = next(iter(model.definitions), "cost")
        raise InputError(
            "no parameter has a distribution to draw from. In a plan or tree file, give one under "
            f"`uncertainty`, such as `{name}: {{distribution: normal, sd: 10% * abs({name})}}`.",
            model.place,
        )
    return trials


def file_range(model: "Model", name: str) -> tuple[float, float] | None:
    """The ends that the file gives a parameter; for a distribution with a tail, its P10 and P90."""
    spec, scope = model.uncertainty.get(name), model.scope()
    if not isinstance(spec, DistributionSpec):
        return spec and _ends(*spec, scope)
    if spec.low and spec.high and not (spec.sd or spec.alpha):
        return _ends(spec.low, spec.high, scope)  # these hold wherever `--set` has moved the mode
    shape = _distribution(model, name, spec, scope)
    low, high = (shape.low, shape.high) if shape.bounded else (shape.quantile(0.1), shape.quantile(0.9))
    return low.item(), high.item()


def check_uncertainty(model: "Model") -> None:
    named = [(name, place_of(name)) for name in model.uncertainty]
    named += [(name, x.place) for x in formulas_in(model.uncertainty) for name in sorted(x.names)]
    raise_all(
        InputError(f"'{name}' is not under `parameters`.{suggest(name, model.definitions)}", place)
        for name, place in named
        if name not in model.definitions
    )
    for name, spec in model.uncertainty.items():
        if isinstance(spec, DistributionSpec):
            _distribution(model, name, spec, model.scope())
        else:
            _ends(*spec, model.scope())


def _overruled(model: "Model", name: str, spec: DistributionSpec) -> bool:
    """`--set` moves a distribution that is written around the parameter, and replaces any other."""
    return name in model.changed and not spec.implied and not any(name in x.names for x in formulas_in(spec))


def _distribution(model: "Model", name: str, spec: DistributionSpec, scope: Scope) -> Continuous:
    numbers = {key: scope.number(formula) for key, formula in spec.given.items()}
    numbers |= dict.fromkeys(spec.implied, scope.variables[name])
    return continuous(spec, numbers, scope, next(formulas_in(spec), model.definitions[name]).place)


def _ends(low: Formula, high: Formula, scope: Scope) -> tuple[float, float]:
    ends = scope.number(low), scope.number(high)
    scope.require(
        ends[0] <= ends[1], "the range runs from {:g} down to {:g}. Swap its ends.", low.place, *ends
    )
    return ends[0].item(), ends[1].item()
