"""The value and the best decision along one parameter, and over two."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from realoptions.analysis.breakeven import margin_of
from realoptions.analysis.measures import NPV, Measured
from realoptions.analysis.sensitivity import Ends, Span, open_span, trial_table
from realoptions.analysis.trials import appraise, decide, watched_decision
from realoptions.arrays import Floats, Labels, Progress
from realoptions.display import Result
from realoptions.errors import InputError
from realoptions.loader import Source, load
from realoptions.model.base import Appraisal, Model
from realoptions.parallel import with_executor
from realoptions.warned import with_warnings

if TYPE_CHECKING:
    import pandas as pd

MAX_TRIALS = 1_000_000
_SCAN = 101  # switches are sought on at least this many points, however few are shown
_PARTS, _ROUNDS = 4, 14  # each round cuts a bracket into parts, until it is under 1e-10 of the range
_SAMPLED_ROUNDS = 2  # to a three-hundredth of the range, on 21 points
_HALVINGS = 10


@dataclass(frozen=True)
class Switch:
    """A value of the parameter at which the best option changes.

    Attributes
    ----------
    at : float
        The parameter's value.
    value : float
        The measure there.
    below, above : str
        The best option on each side.
    """

    at: float
    value: float
    below: str
    above: str


@dataclass(frozen=True, eq=False)
class Sweep(Result):
    """A model along one parameter, as `sweep` returns it. Each array has an entry for each point.

    Attributes
    ----------
    name, basis, currency : str
        The model's name, what kind of money its values are, and its currency.
    span : Span
        The parameter and its range.
    decision : str or None
        The decision that `best` and `switches` speak of. None if no decision has a name.
    switches : tuple of Switch
        Each place where the best option changes, lowest first.
    points : numpy.ndarray
        The parameter's values.
    values : numpy.ndarray
        The measure. It is NaN where there is none.
    best : numpy.ndarray
        The best option. Where that depends on earlier outcomes, all that are taken: "build or stop".
    options : dict of str to numpy.ndarray
        The NPV of each first option. Empty for any other measure.
    measure : str
        What `values` are, such as "npv".
    standard_error : float
        The sampling error of the NPV at the model's own parameters. It is 0 unless forecasts move, and for
        other measures.
    table : pandas.DataFrame
        A row for each point.
    warnings : tuple of str
        The text of each warning that was met on the way.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.sweep("wildcatter", "test_cost", (5, 15), points=3)
    >>> found.values.round(1).tolist(), found.best.tolist()
    ([27.5, 22.5, 20.0], ['test', 'test', 'no test'])
    """

    name: str
    basis: str
    currency: str
    span: Span
    decision: str | None
    switches: tuple[Switch, ...]
    points: Floats
    values: Floats
    best: Labels
    options: Mapping[str, Floats]
    measure: str = NPV
    standard_error: float = 0.0
    warnings: tuple[str, ...] = ()

    @property
    def table(self) -> "pd.DataFrame":
        return _frame({self.span.parameter: self.points}, self.values, self.best, self.options)


@dataclass(frozen=True, eq=False)
class DecisionMap(Result):
    """A model over two parameters, as `decision_map` returns it.

    Each grid has a row for each of `y_points`, and a column for each of `x_points`.

    Attributes
    ----------
    name, basis, currency : str
        The model's name, what kind of money its values are, and its currency.
    x, y : Span
        The two parameters and their ranges.
    decision : str or None
        The decision that `best` speaks of. None if no decision has a name.
    subject, against : str
        What breaks even, such as "build", and what it is set against, such as "stop".
    breakeven : numpy.ndarray
        A row (x, y) for each place where the break-even line crosses the grid, by rising y.
    x_points, y_points : numpy.ndarray
        The values of each parameter.
    values : numpy.ndarray
        A grid of the measure. It is NaN where there is none.
    margins : numpy.ndarray
        A grid of the lead in NPV of `subject` over `against`.
    best : numpy.ndarray
        A grid of the best option.
    options : dict of str to numpy.ndarray
        A grid of the NPV of each first option. Empty for any other measure.
    measure : str
        What `values` are, such as "npv".
    standard_error : float
        The sampling error of the NPV at the model's own parameters. It is 0 unless forecasts move, and for
        other measures.
    table : pandas.DataFrame
        A row for each point.
    warnings : tuple of str
        The text of each warning that was met on the way.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.decision_map("penguin-belmullet", "tariff_high", "late_rate", points=3)
    >>> [round(x) for x, y in found.breakeven.tolist() if y == 0.06]
    [133]
    """

    name: str
    basis: str
    currency: str
    x: Span
    y: Span
    decision: str | None
    subject: str
    against: str
    breakeven: Floats
    x_points: Floats
    y_points: Floats
    values: Floats
    margins: Floats
    best: Labels
    options: Mapping[str, Floats]
    measure: str = NPV
    standard_error: float = 0.0
    warnings: tuple[str, ...] = ()

    @property
    def table(self) -> "pd.DataFrame":
        x, y = np.meshgrid(self.x_points, self.y_points)
        return _frame({self.x.parameter: x, self.y.parameter: y}, self.values, self.best, self.options)


@with_warnings
@with_executor
def sweep(
    source: Source,
    parameter: str,
    between: Ends | None = None,
    *,
    by: float | None = None,
    points: int = 21,
    decision: str | None = None,
    measure: str = NPV,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Vary one parameter over a range, and find where the best option changes.

    Parameters
    ----------
    source : Model, dict, networkx.DiGraph, path or str
        A loaded model, a model as a dict or a graph, a file, or the name of a bundled model.
    parameter : str
        The parameter to vary.
    between : (low, high), optional
        The range: numbers in the parameter's own unit, or text as in a model file, such as ("5%", "9%").
        By default, its range under `uncertainty`, or else 20% either way.
    by : float, optional
        With no `between`, move the parameter by this share of its value either way, such as 0.1.
    points : int, default 21
        How many values to report, from 2 to 1,000,000.
    decision : str, optional
        The decision whose best option is watched. By default, the first.
    measure : {"npv", "lcoe", "irr", "equity_irr", "peak_funding"}, default "npv"
        What to report. Decisions always go by NPV. The other measures need a plan, and describe its policy
        once started, over all paths. LCoE is per MWh, and rates are fractions.
    executor : concurrent.futures.Executor, optional
        Workers to share the work, such as a `ProcessPoolExecutor`. They change no result.
    progress : callable, optional
        Called now and then with two numbers: the work done, and the work in all.

    Returns
    -------
    Sweep
        The value and the best option at each point, and each switch between options.

    Raises
    ------
    InputError
        If the model is faulty anywhere in the range, has no such parameter or decision, or cannot give the
        measure; or if the range is empty or `points` is out of bounds.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.sweep("penguin-belmullet", "tariff_high", (80, 160))
    >>> [(round(x.at, 2), x.below, x.above) for x in found.switches]
    [(132.94, 'stop', 'build')]
    """
    model = load(source)
    _check_points(points, MAX_TRIALS)
    span = open_span(model, parameter, between, by)
    shown = span.grid(points)
    reading, sampled = Measured.of(model, measure), model.rough([parameter]) is not None
    scan = shown if sampled else np.union1d(shown, span.grid(_SCAN))
    found, best = decide(model, {parameter: scan}, decision, _part(progress, 0, 2))
    rows = np.searchsorted(scan, shown)
    switches = _switches(model, reading, span, decision, scan, best, _part(progress, 1, 2))
    found = Appraisal(found.value[rows], {name: worth[rows] for name, worth in found.options.items()})
    return Sweep(
        name=model.name,
        basis=model.basis,
        currency=model.currency,
        span=span,
        decision=watched_decision(model, decision),
        switches=switches,
        points=shown,
        values=reading.values(model, {parameter: shown}, found),
        best=best[rows],
        options=found.options if measure == NPV else {},
        measure=measure,
        standard_error=reading.error(model),
    )


def _switches(
    model: Model,
    reading: Measured,
    span: Span,
    decision: str | None,
    at: Floats,
    best: Labels,
    progress: Progress | None,
) -> tuple[Switch, ...]:
    """Close in on every change of option at once. A bracket may turn out to hold several."""
    sampled = model.rough([span.parameter]) is not None
    rounds = _SAMPLED_ROUNDS if sampled else _ROUNDS
    for done in range(rounds):
        if progress:
            progress(done, rounds)
        changes = np.flatnonzero(best[1:] != best[:-1])
        if not len(changes):
            return ()
        inner = np.linspace(at[changes], at[changes + 1], _PARTS + 1)[1:-1].ravel()
        inner = np.round(inner) if span.whole else inner
        at, order = np.unique(np.concatenate([at, inner]), return_index=True)
        best = np.concatenate([best, decide(model, {span.parameter: inner}, decision)[1]])[order]
    changes = np.flatnonzero(best[1:] != best[:-1])
    places = (at[changes] + at[changes + 1]) / 2 if sampled and not span.whole else at[changes + 1]
    places = np.round(places, (2 if sampled else 9) - int(np.floor(np.log10(span.high - span.low))))
    trials = {span.parameter: np.clip(places, span.low, span.high)}
    values = reading.values(model, trials, appraise(model, trials))
    switches: list[Switch] = []
    for place, value, below, above in zip(places, values, best[changes], best[changes + 1], strict=True):
        if switches and switches[-1].at == place:  # an option that is best only at a point, by a tie
            below = switches.pop().below
        if below != above:
            switches.append(Switch(float(place), float(value), below, above))
    return tuple(switches)


@with_warnings
@with_executor
def decision_map(
    source: Source,
    x: str,
    y: str,
    x_between: Ends | None = None,
    y_between: Ends | None = None,
    *,
    by: float | None = None,
    points: int | None = None,
    decision: str | None = None,
    measure: str = NPV,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> DecisionMap:
    """Vary two parameters together, to map the best option and the line along which starting breaks even.

    Parameters
    ----------
    source : Model, dict, networkx.DiGraph, path or str
        A loaded model, a model as a dict or a graph, a file, or the name of a bundled model.
    x, y : str
        The two parameters.
    x_between, y_between : (low, high), optional
        The range of each, as `between` is for `sweep`.
    by : float, optional
        Move a parameter that is given no range by this share of its value either way, such as 0.1.
    points : int, optional
        How many values each parameter takes, from 2 to 1,000. By default 61 for a plan or a tree, 21 for a
        lattice, and 7 where forecasts move.
    decision : str, optional
        The decision whose best option is mapped. By default, the first.
    measure : {"npv", "lcoe", "irr", "equity_irr", "peak_funding"}, default "npv"
        What to report. Decisions always go by NPV. The other measures need a plan, and describe its policy
        once started, over all paths. LCoE is per MWh, and rates are fractions.
    executor : concurrent.futures.Executor, optional
        Workers to share the work, such as a `ProcessPoolExecutor`. They change no result.
    progress : callable, optional
        Called now and then with two numbers: the work done, and the work in all.

    Returns
    -------
    DecisionMap
        The value and the best option at each point, and the break-even line.

    Raises
    ------
    InputError
        If `x` and `y` are the same, or for any of the reasons that `sweep` gives.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.decision_map("penguin-belmullet", "tariff_high", "late_rate", points=3)
    >>> found.x_points.tolist(), found.y_points.tolist()
    ([80.0, 140.0, 200.0], [0.04, 0.06, 0.08])
    >>> found.best.tolist()
    [['stop', 'build', 'build'], ['stop', 'build', 'build'], ['stop', 'stop', 'build']]
    """
    model = load(source)
    if x == y:
        raise InputError(f"a map needs two different parameters, and both are '{x}'.")
    points = model.map_points if points is None else points
    _check_points(points, round(MAX_TRIALS**0.5))
    spans = open_span(model, x, x_between, by), open_span(model, y, y_between, by)
    reading, sampled = Measured.of(model, measure), model.rough([x, y]) is not None
    xs, ys = (span.grid(points) for span in spans)
    grid = np.stack(np.meshgrid(xs, ys), axis=-1)
    trials = {x: grid[..., 0].ravel(), y: grid[..., 1].ravel()}
    found, best = decide(model, trials, decision, _part(progress, 0, 3))
    subject, against, margin = margin_of(model, model.appraise({}))
    shape = len(ys), len(xs)
    margins = margin(found).reshape(shape)

    def margin_at(places: Floats, progress: Progress | None) -> Floats:
        return margin(appraise(model, {x: places[:, 0], y: places[:, 1]}, progress=progress))

    line = np.vstack(
        [
            _crossings(margin_at, grid, margins, spans[0].whole or sampled, _part(progress, 1, 3)),
            _crossings(
                margin_at, grid.swapaxes(0, 1), margins.T, spans[1].whole or sampled, _part(progress, 2, 3)
            ),
        ]
    )
    return DecisionMap(
        name=model.name,
        basis=model.basis,
        currency=model.currency,
        x=spans[0],
        y=spans[1],
        decision=watched_decision(model, decision),
        subject=subject,
        against=against,
        breakeven=np.unique(line[:, ::-1], axis=0)[:, ::-1],
        x_points=xs,
        y_points=ys,
        values=reading.values(model, trials, found).reshape(shape),
        margins=margins,
        best=best.reshape(shape),
        options={name: worth.reshape(shape) for name, worth in found.options.items() if measure == NPV},
        measure=measure,
        standard_error=reading.error(model),
    )


def _crossings(
    margin_at: Callable[[Floats, Progress | None], Floats],
    grid: Floats,
    margins: Floats,
    straight: bool,
    progress: Progress | None,
) -> Floats:
    """Where the margin changes sign in each row: halve the brackets, unless `straight`, and interpolate."""
    rows, columns = np.nonzero(np.diff(margins > 0, axis=1))
    pairs = rows, np.array([columns, columns + 1])
    ends, heights, each = grid[pairs], margins[pairs], np.arange(len(rows))
    for done in range(_HALVINGS if len(rows) and not straight else 0):
        middle = ends.mean(axis=0)
        height = margin_at(middle, _part(progress, done, _HALVINGS))
        side = ((height > 0) != (heights[0] > 0)).astype(np.intp)
        ends[side, each], heights[side, each] = middle, height
    crossings: Floats = ends[0] + (ends[1] - ends[0]) * (heights[0] / (heights[0] - heights[1]))[:, None]
    return crossings


def _part(progress: Progress | None, index: int, parts: int) -> Progress | None:
    """Report one of several parts of the work as its share of 100, so that the count never starts again."""
    if progress is None:
        return None
    return lambda done, total: progress(100 * (index * total + done) // (parts * total), 100)


def _check_points(points: int, most: int) -> None:
    if not 2 <= points <= most:
        raise InputError(f"there must be 2 to {most:,} points, not {points:,}.")


def _frame(
    parameters: Mapping[str, Floats], values: Floats, best: Labels, options: Mapping[str, Floats]
) -> "pd.DataFrame":
    by_option = {f"value of {name}": worth for name, worth in options.items()}
    return trial_table(parameters, {"value": values, "best": best, **by_option})
