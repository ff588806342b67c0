"""How far the value moves as each parameter in turn goes to the ends of its range."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from realoptions.analysis.measures import NPV, Measured
from realoptions.analysis.sensitivity import Origin, Span, fitted, span, starting_value
from realoptions.analysis.trials import decide
from realoptions.arrays import Progress
from realoptions.display import Result
from realoptions.errors import InputError
from realoptions.loader import Source, load
from realoptions.model.base import Model
from realoptions.parallel import each, with_executor
from realoptions.warned import with_warnings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Bar:
    """What happens when one parameter goes to each end of its range.

    Attributes
    ----------
    parameter : str
        The parameter's name.
    base, low, high : float
        Its value in the model, and the two ends of its range.
    origin : {"file", "share"}
        Whether the range is the file's, or a share of `base` either way.
    value_low, value_high : float
        The measure with the parameter at `low` and at `high`.
    start_low, start_high : float or None
        The value of starting at each end, if the tornado is ranked by that.
    ends : (float, float)
        Whichever of those two pairs is ranked.
    swing : float
        The distance between the two `ends`.
    decision_low, decision_high : str
        The best first option at each end.
    """

    parameter: str
    base: float
    low: float
    high: float
    origin: Origin
    value_low: float
    value_high: float
    start_low: float | None
    start_high: float | None
    swing: float
    decision_low: str
    decision_high: str

    @property
    def ends(self) -> tuple[float, float]:
        """The two values whose difference is the swing."""
        if self.start_low is None or self.start_high is None:
            return self.value_low, self.value_high
        return self.start_low, self.start_high


@dataclass(frozen=True)
class Tornado(Result):
    """How far each parameter moves the value, as `tornado` returns it.

    Attributes
    ----------
    name, basis, currency : str
        The model's name, what kind of money its values are, and its currency.
    value : float
        The measure at the model's own parameters.
    start : float or None
        The value of starting, where it is best not to start and the measure is NPV.
    decision : str
        The best first option at the model's own parameters.
    ranked_by : {"value", "start"}
        Which of the two the bars are ranked by.
    bars : tuple of Bar
        One for each parameter that was varied, the widest first.
    left_out : dict of str to str
        Each parameter that was not varied, and why.
    measure : str
        What the values are, such as "npv". It is "gap" for the lead of one option over another.
    gap : tuple of str
        The two options of a gap. Otherwise empty.
    standard_error : float
        The sampling error of the NPV. It is 0 unless forecasts move, and for other measures.
    table : pandas.DataFrame
        A row for each bar.
    warnings : tuple of str
        The text of each warning that was met on the way.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.tornado("penguin-belmullet")
    >>> found.ranked_by, round(found.start), found.bars[0].parameter
    ('start', -26867030, 'tariff_high')
    """

    name: str
    basis: str
    currency: str
    value: float
    start: float | None
    decision: str
    ranked_by: Literal["value", "start"]
    bars: tuple[Bar, ...]
    left_out: Mapping[str, str]
    measure: str = NPV
    gap: tuple[str, ...] = ()
    standard_error: float = 0.0
    warnings: tuple[str, ...] = ()

    @property
    def table(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(map(asdict, self.bars))


@with_warnings
@with_executor
def tornado(
    source: Source,
    *,
    by: float | None = None,
    measure: str = NPV,
    gap: tuple[str, str] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Tornado:
    """Rank the parameters by how far each one moves the value, when it alone goes to the ends of its range.

    Every decision is made afresh at each end. A parameter goes over its range under `uncertainty`, or else
    20% either way. If it is best not to start, the bars are ranked by the value of starting.

    Parameters
    ----------
    source : Model, dict, networkx.DiGraph, path or str
        A loaded model, a model as a dict or a graph, a file, or the name of a bundled model.
    by : float, optional
        Move every parameter by this share of its value, such as 0.1, in place of its range.
    measure : {"npv", "lcoe", "irr", "equity_irr", "peak_funding"}, default "npv"
        What to report. Decisions always go by NPV. The other measures need a plan, and describe its policy
        once started, over all paths. LCoE is per MWh, and rates are fractions.
    gap : (str, str), optional
        Two first options. The values are then the lead in NPV of the first over the second.
    executor : concurrent.futures.Executor, optional
        Workers to share the work, such as a `ProcessPoolExecutor`. They change no result.
    progress : callable, optional
        Called now and then with two numbers: the work done, and the work in all.

    Returns
    -------
    Tornado
        A bar for each parameter, the widest first.

    Raises
    ------
    InputError
        If the model is faulty, has nothing to vary or cannot give the measure; if `by` is not above 0 and
        at most 1; or if `gap` is not two first options, or comes with a measure other than NPV.

    Examples
    --------
    >>> import realoptions as ro
    >>> [(bar.parameter, round(bar.swing, 1)) for bar in ro.tornado("wildcatter").bars[:2]]
    [('p_dry', 60.5), ('drilling', 48.6)]
    """
    model = load(source)
    reading = Measured.of(model, measure, gap)
    at_base, decisions = decide(model, {})
    stops, spans, left_out = model.solved.says_stop and reading.measure == NPV, [], {}
    for name, formula in model.definitions.items():
        if formula.names and name not in model.uncertainty:
            left_out[name] = "follows other parameters"
        elif (ends := span(model, name, None, by)).low < ends.high:
            spans.append(ends)
        else:
            left_out[name] = f"is {ends.base:g} and has no range"
    bars = []
    for bar in each(
        _fitted_bar, (model, reading, stops), spans, worthwhile=2 * len(spans) > model.trials_at_once
    ):
        bars.append(bar)
        if progress:
            progress(len(bars), len(spans))
    if not bars:
        cause = "there is nothing to vary. Name numbers under `parameters`, with ranges under `uncertainty`."
        raise InputError(cause, model.place)
    return Tornado(
        name=model.name,
        basis=model.basis,
        currency=model.currency,
        value=float(reading.values(model, {}, at_base)[0]),
        start=float(starting_value(model, at_base.options)[0]) if stops else None,
        decision=decisions[0],
        ranked_by="start" if stops else "value",
        bars=tuple(sorted(bars, key=lambda bar: -np.nan_to_num(bar.swing, nan=np.inf))),
        left_out=left_out,
        measure=reading.measure,
        gap=reading.gap,
        standard_error=reading.error(model),
    )


def _fitted_bar(case: tuple[Model, Measured, bool], ends: Span) -> Bar:
    model, reading, stops = case
    try:
        return _bar(model, reading, ends, stops)
    except InputError:  # fitting the range takes several trials, so it waits until it is needed
        return _bar(model, reading, fitted(model, ends), stops)


def _bar(model: Model, reading: Measured, ends: Span, stops: bool) -> Bar:
    trials = {ends.parameter: np.array([ends.low, ends.high])}
    found, decisions = decide(model, trials)
    values = reading.values(model, trials, found)
    ranked = starting_value(model, found.options) if stops else values
    return Bar(
        parameter=ends.parameter,
        base=ends.base,
        low=ends.low,
        high=ends.high,
        origin=ends.origin,
        value_low=float(values[0]),
        value_high=float(values[1]),
        start_low=float(ranked[0]) if stops else None,
        start_high=float(ranked[1]) if stops else None,
        swing=float(np.ptp(ranked)),
        decision_low=decisions[0],
        decision_high=decisions[1],
    )
