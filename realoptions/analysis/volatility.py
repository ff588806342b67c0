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
    """What `volatility` found.

    Attributes
    ----------
    name, basis : str
        The model's name, and the terms in which its money is counted.
    strategy : str
        The fixed strategy that was valued in every draw.
    volatility, standard_error : float
        The volatility of the project's value, a year, and its standard error from the number of draws.
    years : float
        The time over which the uncertainty is resolved.
    project_value, project_value_sd : float
        The mean and standard deviation of the project's value, before `capital` is paid.
    capital : float
        The present value of the capital at the base case, which a lattice takes as the known cost.
    parameters : tuple of str
        The uncertain parameters that were drawn.
    draws, seed : int
        How many sets of them were drawn, and from which seed.
    warnings : tuple of str
        Reasons to doubt the estimate.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.volatility("size-or-wait", years=3, draws=500)
    >>> found.years, found.standard_error < found.volatility / 10
    (3, True)
    """

    name: str
    basis: str
    strategy: str
    volatility: float
    standard_error: float
    years: float
    project_value: float
    project_value_sd: float
    capital: float
    parameters: tuple[str, ...]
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
    """Estimate the volatility of a project's value, for a lattice, from the model's uncertain parameters.

    The project is built in full, unless the model follows a strategy. The result is the volatility of the
    lognormal that has the same mean and variance as the project's value after `years`.

    Parameters
    ----------
    source : model, path or name
        A model with a range or a distribution for at least one parameter.
    years : float, default 1
        How long the uncertainty takes to resolve, at an even pace.
    draws : int, default 5000
        How many sets of parameters to draw.
    seed : int, default 0
        The same seed gives the same draws.
    executor : concurrent.futures.Executor, optional
        Shares the draws among workers, and changes no result.
    progress : callable, optional
        Called with the draws done and their total.

    Returns
    -------
    Volatility
        The volatility a year with its standard error, and the project's value and capital for the lattice.

    Raises
    ------
    InputError
        If no parameter is uncertain, `years` is not above 0, or the project is worthless before its capital.

    Examples
    --------
    >>> import realoptions as ro
    >>> one, four = (ro.volatility("size-or-wait", years=years, draws=500) for years in (1, 4))
    >>> round(four.volatility / one.volatility, 2)  # the same spread, over four times as long
    0.5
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
