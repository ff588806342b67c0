"""A project's volatility, estimated from the uncertainty in its parameters.

Each draw gives an NPV with no flexibility, since options would hide the spread that they are to be valued
on. Adding the capital at the base case turns that into the project's value V, with all the uncertainty
in it and a known cost beside it, as a lattice has them. The volatility is that of the lognormal with V's
mean and variance after T years:

    volatility² T = ln(1 + variance / mean²)

Unlike the spread of ln V, this allows for draws in which the project is worth less than nothing.
"""

import math
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from realoptions.analysis.compare import compare
from realoptions.analysis.trials import appraise
from realoptions.arrays import Progress
from realoptions.display import Result
from realoptions.errors import InputError, warn
from realoptions.loader import Source, load
from realoptions.model.base import OPTIMAL
from realoptions.model.uncertainty import draw
from realoptions.parallel import with_executor
from realoptions.warned import with_warnings

_TOO_MANY_NEGATIVE = 0.05


@dataclass(frozen=True)
class Volatility(Result):
    name: str
    basis: str
    strategy: str
    volatility: float  # a year
    standard_error: float
    years: float
    project_value: float  # the mean, before `capital`
    project_value_sd: float
    capital: float
    parameters: tuple[str, ...]  # those drawn
    draws: int
    seed: int
    warnings: tuple[str, ...] = ()


@with_warnings
@with_executor
def volatility(
    source: Source,
    *,
    years: float = 1.0,
    draws: int = 5000,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Volatility:
    """Estimate the volatility for a lattice, if the model's uncertainty is resolved evenly over `years`.

    The project is built in full, unless the model follows a strategy.
    An `executor`, such as a `ProcessPoolExecutor`, shares the work and changes no result.
    """
    if not 0 < years < math.inf:
        raise InputError(f"the number of years is {years:g}, but must be above zero.")
    model = load(source)
    trials = draw(model, draws, seed)
    model = model.following(model.solved.committed_strategy) if model.strategy == OPTIMAL else model
    capital = compare(model, strategies=[model.strategy]).strategies[0].capital
    values = model.criterion.sign * appraise(model, trials, progress=progress).value + capital
    mean, sd, place = float(values.mean()), float(values.std(ddof=1)), model.place
    if mean <= 0:
        cause = (
            f"even before its capital the project is worth {mean:,.6g} on average, so it has no volatility."
        )
        raise InputError(cause, place)
    if (negative := (values < 0).mean()) > _TOO_MANY_NEGATIVE:
        warn(f"the project's value is negative in {negative:.0%} of draws; on a lattice it never is.", place)
    estimate = math.sqrt(math.log1p((sd / mean) ** 2) / years)
    # The delta method: how far each draw moves ln(mean square / mean²).
    pull = values**2 / np.mean(values**2) - 2 * values / mean
    error = float(pull.std()) / math.sqrt(draws) / (2 * estimate * years) if estimate > 1e-9 else 0.0
    return Volatility(
        model.name,
        model.basis,
        model.strategy,
        estimate,
        error,
        years,
        mean,
        sd,
        capital,
        (*trials,),
        draws,
        seed,
    )
