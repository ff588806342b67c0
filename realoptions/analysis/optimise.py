"""The values of some parameters, within bounds, that give the best rolled-back value.

That value has kinks where the policy changes, and often several peaks, so the search is scipy's
differential evolution, which needs no gradient. Each generation is one vectorised appraisal.
A model that samples is searched more briefly, on few scenarios, and the result is valued on them all.
"""

import itertools
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from realoptions.analysis.sensitivity import Ends, Span, open_span, starting_value
from realoptions.analysis.trials import appraise, decide
from realoptions.arrays import Floats, Progress
from realoptions.display import Result
from realoptions.errors import InputError, suggest, warn
from realoptions.loader import Source, load
from realoptions.model.base import Model
from realoptions.parallel import with_executor
from realoptions.warned import with_warnings

if TYPE_CHECKING:
    import pandas as pd

_Gain = Callable[[Floats], Floats]  # of settings of shape (parameters, trials); more is better


@dataclass(frozen=True)
class _Effort:
    generations: int
    population: int  # for each parameter
    tolerance: float  # the spread of the population's values at which to stop, as a share of their mean
    digits: int  # to which a setting is rounded, if that loses nothing
    points: int  # in the profile of each parameter


_EXACT, _SAMPLED = _Effort(300, 40, 1e-11, 6, 41), _Effort(25, 6, 2e-3, 3, 5)


@dataclass(frozen=True, eq=False)
class Setting:
    """The best value of one parameter, and how the model's value changes around it.

    Attributes
    ----------
    parameter : str
        The parameter's name.
    base, low, high, best : float
        Its value in the model, its bounds, and the best value found.
    note : str
        "at the lower bound", "at the upper bound", "no effect", or empty.
    points : numpy.ndarray
        Values of the parameter from `low` to `high`.
    values : numpy.ndarray
        The model's value at each point, with the other parameters at their best. Where it is best not to
        start, the value of starting.
    """

    parameter: str
    base: float
    low: float
    high: float
    best: float
    note: str
    points: Floats = field(repr=False)
    values: Floats = field(repr=False)


@dataclass(frozen=True)
class Optimum(Result):
    """The best settings of some parameters, as `optimise` returns them. Sums are in the model's currency.

    Attributes
    ----------
    name, basis, currency : str
        The model's name, what kind of money its values are, and its currency.
    value : float
        The model's value with the best settings.
    start : float or None
        The value of starting, if it is best not to start even with those settings.
    decision : str
        The best first option with those settings.
    base_value : float
        The value at the model's own parameters.
    base_decision : str
        The best first option at the model's own parameters.
    settings : tuple of Setting
        The result for each parameter.
    converged : bool
        Whether the search settled before it reached its limit.
    standard_error : float
        The sampling error of `value`, or of `start`. It is 0 unless forecasts move.
    parameters : dict of str to float
        The best settings by name, to give to `load`.
    table : pandas.DataFrame
        A row for each parameter.
    warnings : tuple of str
        The text of each warning that was met on the way.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.optimise("geared-park", {"gearing": (0.2, 0.7)})
    >>> round(found.base_value), round(ro.value(ro.load("geared-park", found.parameters)).value)
    (346983, 388267)
    """

    name: str
    basis: str
    currency: str
    value: float
    start: float | None
    decision: str
    base_value: float
    base_decision: str
    settings: tuple[Setting, ...]
    converged: bool
    standard_error: float = 0.0
    warnings: tuple[str, ...] = ()

    @property
    def parameters(self) -> dict[str, float]:
        """The best settings by name, to give to `load`."""
        return {setting.parameter: setting.best for setting in self.settings}

    @property
    def table(self) -> "pd.DataFrame":
        import pandas as pd

        columns = ["parameter", "base", "low", "high", "best", "note"]
        return pd.DataFrame([[getattr(x, name) for name in columns] for x in self.settings], columns=columns)


@with_warnings
@with_executor
def optimise(
    source: Source,
    bounds: Mapping[str, Ends | None],
    *,
    whole: Sequence[str] = (),
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Optimum:
    """Find the values of some parameters, such as the sizes of parks, that make a model worth most.

    The values are chosen now, for all paths. The search is SciPy's `differential_evolution`. It copes with
    kinks and several peaks but proves nothing, so try another seed to check. Where forecasts move, it
    searches on few scenarios and values the result on all.

    Parameters
    ----------
    source : Model, dict, networkx.DiGraph, path or str
        A loaded model, a model as a dict or a graph, a file, or the name of a bundled model.
    bounds : dict of str to (low, high) or None
        For each parameter to choose, its range, as `between` is for `sweep`. None means its range under
        `uncertainty`.
    whole : sequence of str, optional
        The parameters that take only whole numbers.
    seed : int, default 0
        The same seed gives the same search.
    executor : concurrent.futures.Executor, optional
        Workers to share the work, such as a `ProcessPoolExecutor`. They change no result.
    progress : callable, optional
        Called now and then with two numbers: the work done, and the work in all.

    Returns
    -------
    Optimum
        The best settings and their value. If no setting makes it worth starting, those that come nearest.

    Raises
    ------
    InputError
        If a name is not a parameter or has no range, or if the model is faulty anywhere within the bounds.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.optimise("geared-park", {"gearing": (0.2, 0.7)})
    >>> found.parameters, found.settings[0].note
    ({'gearing': 0.7}, 'at the upper bound')
    """
    model = load(source)
    spans = _spans(model, bounds, whole, seed)

    rough = model.rough(bounds)
    effort = _SAMPLED if rough else _EXACT

    def gain(starting: bool, valued: Model = rough or model) -> _Gain:
        def of(settings: Floats) -> Floats:
            found = appraise(valued, dict(zip(bounds, settings, strict=True)))
            return model.criterion.sign * (starting_value(model, found.options) if starting else found.value)

        return of

    def at(settings: Floats, valued: Model) -> Model:
        return valued.with_parameters(dict(zip(bounds, settings.tolist(), strict=True)))

    best, converged = _search(gain(False), spans, seed, effort, progress)
    # The value is flat where it is best to stop, which may hide a small region that pays.
    if at(best, rough or model).solved.says_stop:
        rival, settled = _search(gain(True), spans, seed, effort, progress)
        if gain(False)(rival[:, None]) >= gain(False)(best[:, None]):
            best, converged = rival, settled
    if not converged:
        warn(f"the search had not settled after {effort.generations} generations. Narrow the bounds.")
    chosen = at(best, model)
    found, decisions = decide(chosen, {})
    at_base, base_decisions = decide(model, {})
    starting = chosen.solved.says_stop
    return Optimum(
        name=model.name,
        basis=model.basis,
        currency=model.currency,
        value=float(found.value[0]),
        start=float(starting_value(model, found.options)[0]) if starting else None,
        decision=decisions[0],
        base_value=float(at_base.value[0]),
        base_decision=base_decisions[0],
        settings=tuple(
            _setting(gain(starting, model), model.criterion.sign, x, best, i, effort)
            for i, x in enumerate(spans)
        ),
        converged=converged,
        standard_error=chosen.solved.error_of_starting,
    )


def _spans(model: Model, bounds: Mapping[str, Ends | None], whole: Sequence[str], seed: int) -> list[Span]:
    if not bounds or seed < 0:
        raise InputError("name at least one parameter to choose, and give a seed of zero or more.")
    for name in whole:
        if name not in bounds:
            raise InputError(f"'{name}' is to be whole, but is not being chosen.{suggest(name, bounds)}")
    for name, ends in bounds.items():
        model.check_parameter(name)
        if ends is None and name not in model.uncertainty:
            raise InputError(f"{name} has no range in the file. Give its bounds, as {name}=LOW:HIGH.")
    return [open_span(model, name, ends, None, name in whole) for name, ends in bounds.items()]


def _search(
    gain: _Gain, spans: Sequence[Span], seed: int, effort: _Effort, progress: Progress | None
) -> tuple[Floats, bool]:
    from scipy.optimize import Bounds, differential_evolution

    generations = itertools.count(1)

    def loss(settings: Floats) -> Floats:
        if progress:
            progress(min(next(generations), effort.generations), effort.generations)
        return -gain(settings)

    try:
        found = differential_evolution(
            loss,  # type: ignore[arg-type]  # the stubs do not know of `vectorized`
            Bounds([span.low for span in spans], [span.high for span in spans]),
            integrality=[span.whole for span in spans],
            maxiter=effort.generations,
            popsize=effort.population,
            tol=effort.tolerance,
            atol=1e-12,
            polish=False,
            vectorized=True,
            updating="deferred",
            seed=seed,
        )
    except RuntimeError as error:  # scipy wraps a ValueError from its function in one of these
        if isinstance(cause := error.__cause__, InputError):
            raise InputError(f"{cause.cause} Narrow the bounds.", cause.place) from None
        raise
    best = np.array(found.x, np.float64)
    for index, span in enumerate(spans):  # the search only nears a bound, and wanders where nothing changes
        rounded = float(f"{best[index]:.{effort.digits}g}")
        unrounded = best[index] if effort is _EXACT else rounded
        tries = np.clip([span.base, span.low, span.high, rounded, unrounded], span.low, span.high)
        tries = np.round(tries) if span.whole else tries
        gains = gain(_along(best, index, tries))
        best[index] = tries[(gains >= gains.max() - 1e-12 * abs(gains.max())).argmax()]
    return best, bool(found.success)


def _along(settings: Floats, index: int, points: Floats) -> Floats:
    """Trials in which one parameter takes each of the points, and the others keep their settings."""
    trials = np.repeat(settings[:, None], len(points), axis=1)
    trials[index] = points
    return trials


def _setting(gain: _Gain, sign: int, span: Span, best: Floats, index: int, effort: _Effort) -> Setting:
    points, at = np.union1d(span.grid(effort.points), best[index]), float(best[index])
    values = sign * gain(_along(best, index, points))
    note = {span.low: "at the lower bound", span.high: "at the upper bound"}.get(at, "")
    note = "no effect" if np.ptp(values) <= 1e-12 * np.abs(values).max() else note
    return Setting(span.parameter, span.base, span.low, span.high, at, note, points, values)
