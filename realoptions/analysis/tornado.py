"""How far the value moves as each parameter in turn goes to the ends of its range."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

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
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Tornado:
    """Vary each parameter alone, making every decision afresh.

    A parameter goes over its range in the file, or 20% either way; `by` moves all by that share instead.
    If it is best not to start, the bars are ranked by the value of starting.
    An `executor`, such as a `ProcessPoolExecutor`, shares the work and changes no result.
    """
    model = load(source)
    at_base, decisions = decide(model, {})
    stops, spans, left_out = model.solved.says_stop, [], {}
    for name, formula in model.definitions.items():
        if formula.names and name not in model.uncertainty:
            left_out[name] = "follows other parameters"
        elif (ends := span(model, name, None, by)).low < ends.high:
            spans.append(ends)
        else:
            left_out[name] = f"is {ends.base:g} and has no range"
    bars = []
    for bar in each(_fitted_bar, (model, stops), spans, worthwhile=2 * len(spans) > model.trials_at_once):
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
        value=float(at_base.value[0]),
        start=float(starting_value(model, at_base.options)[0]) if stops else None,
        decision=decisions[0],
        ranked_by="start" if stops else "value",
        bars=tuple(sorted(bars, key=lambda bar: -bar.swing)),
        left_out=left_out,
    )


def _fitted_bar(case: tuple[Model, bool], ends: Span) -> Bar:
    model, stops = case
    try:
        return _bar(model, ends, stops)
    except InputError:  # fitting the range takes several trials, so it waits until it is needed
        return _bar(model, fitted(model, ends), stops)


def _bar(model: Model, ends: Span, stops: bool) -> Bar:
    found, decisions = decide(model, {ends.parameter: np.array([ends.low, ends.high])})
    ranked = starting_value(model, found.options) if stops else found.value
    return Bar(
        parameter=ends.parameter,
        base=ends.base,
        low=ends.low,
        high=ends.high,
        origin=ends.origin,
        value_low=float(found.value[0]),
        value_high=float(found.value[1]),
        start_low=float(ranked[0]) if stops else None,
        start_high=float(ranked[1]) if stops else None,
        swing=float(np.ptp(ranked)),
        decision_low=decisions[0],
        decision_high=decisions[1],
    )
