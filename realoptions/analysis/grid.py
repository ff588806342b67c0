"""A model at every combination of the values given for some parameters."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from realoptions.analysis.measures import NPV, Measured
from realoptions.analysis.sensitivity import given_value, starting_value, trial_table
from realoptions.analysis.sweep import MAX_TRIALS
from realoptions.analysis.trials import decide
from realoptions.arrays import Floats, Labels, Progress
from realoptions.display import Result
from realoptions.errors import InputError, suggest
from realoptions.loader import Source, load
from realoptions.model.base import OPTIMAL, Model
from realoptions.parallel import with_executor
from realoptions.warned import with_warnings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Grid(Result):
    """A model valued at every combination of some parameters' values, as `grid` returns it.

    Each array has one entry for each combination. The last parameter changes fastest.

    Attributes
    ----------
    name, basis, currency : str
        The model's name, what kind of money its values are, and its currency.
    parameters : dict of str to numpy.ndarray
        The value of each parameter.
    measures : dict of str to numpy.ndarray
        Each measure that was asked for; NaN where there is none. Rates are fractions.
    start : numpy.ndarray or None
        The NPV of starting, if NPV was asked for and it is best not to start in some combination.
    best : numpy.ndarray
        The best first option.
    standard_error : float
        Of the NPV at the model's own parameters. It is 0 unless forecasts move.
    table : pandas.DataFrame
        A row for each combination.
    warnings : tuple of str
        The warnings met on the way.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.grid("geared-park", {"gearing": [0, 0.6]}, measures=["equity_irr"])
    >>> found.table["equity_irr"].round(3).tolist()
    [0.109, 0.161]
    """

    name: str
    basis: str
    currency: str
    parameters: Mapping[str, Floats]
    measures: Mapping[str, Floats]
    start: Floats | None
    best: Labels
    standard_error: float = 0.0
    warnings: tuple[str, ...] = ()

    @property
    def table(self) -> "pd.DataFrame":
        """One row for each combination."""
        start = {} if self.start is None else {"start": self.start}
        return trial_table(self.parameters, {**self.measures, **start, "best": self.best})


@with_warnings
@with_executor
def grid(
    source: Source,
    values: Mapping[str, Sequence[float | str]],
    *,
    measures: Sequence[str] = (NPV,),
    together: Sequence[Sequence[str]] = (),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Grid:
    """Value a model at every combination of the values given for any number of parameters.

    Every decision is made afresh in each combination.

    Parameters
    ----------
    source : Model, dict, path or str
        A loaded model, a model as a dict, a file, or the name of a bundled model.
    values : dict of str to sequence
        For each parameter, the values to try: numbers, or text as in a model file, such as "8%".
    measures : sequence of {"npv", "lcoe", "irr", "equity_irr", "peak_funding"}
        What to report. All but NPV describe the policy once started, averaged over its paths.
    together : sequence of sequences of str
        Groups of parameters that move as one, such as the costs of a low, a middle and a high case. The
        first values of a group go together, then the second values, and so on.
    executor : concurrent.futures.Executor, optional
        Workers to share the trials. They change no result.
    progress : callable, optional
        Called with the trials done and the trials in all.

    Returns
    -------
    Grid
        Its `table` has a row for each combination.

    Raises
    ------
    InputError
        If a name is not a parameter, a value is out of range, or there are over a million combinations.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.grid("penguin-belmullet", {"tariff_high": [100, 150], "late_rate": ["5%", "7%"]})
    >>> list(found.best)
    ['stop', 'stop', 'build', 'build']
    """
    model = load(source)
    measures = [measures] if isinstance(measures, str) else measures
    readings = [Measured.of(model, measure) for measure in measures]
    trials = _combinations(model, values, together)
    found, best = decide(model, trials, progress=progress)
    stops = (
        NPV in measures and model.strategy == OPTIMAL and len(found.options) > 1 and model.stop_option in best
    )
    return Grid(
        name=model.name,
        basis=model.basis,
        currency=model.currency,
        parameters=trials,
        measures={reading.measure: reading.values(model, trials, found) for reading in readings},
        start=starting_value(model, found.options) if stops else None,
        best=best,
        standard_error=model.solved.error_of_starting,
    )


def _combinations(
    model: Model, values: Mapping[str, Sequence[float | str]], together: Sequence[Sequence[str]]
) -> dict[str, Floats]:
    leader = {name: name for name in values}
    for group in together:
        for name in group:
            if name not in values:
                raise InputError(
                    f"'{name}' is to move with others, but is not varied.{suggest(name, values)}"
                )
            if len(values[name]) != len(values[group[0]]):
                raise InputError(f"'{group[0]}' and '{name}' move together, so they need as many values.")
            leader = {x: leader[group[0]] if own == leader[name] else own for x, own in leader.items()}
    sizes = {own: len(values[own]) for own in leader.values()}
    if not 0 < (count := math.prod(sizes.values())) <= MAX_TRIALS or not values:
        raise InputError(f"a grid needs a parameter, and 1 to {MAX_TRIALS:,} combinations, not {count:,}.")
    picks = dict(zip(sizes, np.unravel_index(np.arange(count), list(sizes.values())), strict=True))
    return {
        name: np.array([given_value(model, name, x) for x in own])[picks[leader[name]]]
        for name, own in values.items()
    }
