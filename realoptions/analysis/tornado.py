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
    """One parameter. `_low` and `_high` mean "with the parameter at that end"."""

    parameter: str
    base: float
    low: float
    high: float
    origin: Origin
    value_low: float
    value_high: float
    start_low: float | None  # the value of starting, where the model says not to
    start_high: float | None
    swing: float  # between the two ends, in what is ranked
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
    name: str
    basis: str
    currency: str
    value: float
    start: float | None
    decision: str
    ranked_by: Literal["value", "start"]
    bars: tuple[Bar, ...]  # the widest first
    left_out: Mapping[str, str]  # parameters that were not varied, and why
    measure: str = NPV  # what the values are, or `GAP`
    gap: tuple[str, ...] = ()  # the two first options, if the values are the lead of one over the other
    standard_error: float = 0.0  # of `value`, or of `start`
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
    """Vary each parameter alone, making every decision afresh.

    A parameter goes over its range in the file, or 20% either way; `by` moves all by that share instead.
    If it is best not to start, the bars are ranked by the value of starting.
    An `executor`, such as a `ProcessPoolExecutor`, shares the work and changes no result.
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
