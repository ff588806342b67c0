"""What the tornado, the sweeps and the optimiser share: how far a parameter goes, and what is best there."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from realoptions.analysis.trials import appraise
from realoptions.arrays import Bools, Floats, Labels
from realoptions.errors import InputError, Place, warn
from realoptions.language.doubts import relative_range, warn_of_doubt
from realoptions.language.formula import parse_formula
from realoptions.language.scope import Trials
from realoptions.model.base import Model
from realoptions.model.uncertainty import file_range

if TYPE_CHECKING:
    import pandas as pd

Ends = tuple[float | str, float | str]  # text is read as in a model file, so "-10%" may be a change
Origin = Literal["given", "file", "share"]  # of a range; "share" is a share of the base value either way
DEFAULT_BY = 0.2


@dataclass(frozen=True)
class Span:
    """The range over which a parameter was varied.

    Attributes
    ----------
    parameter : str
        The parameter's name.
    base, low, high : float
        Its value in the model, and the two ends of the range.
    origin : {"given", "file", "share"}
        Whether the range was given, is the file's, or is a share of `base` either way.
    whole : bool
        Whether only whole numbers were tried.
    """

    parameter: str
    base: float
    low: float
    high: float
    origin: Origin
    whole: bool

    def grid(self, points: int) -> Floats:
        values = np.linspace(self.low, self.high, points)
        if self.whole:
            return np.unique(np.round(values))
        decimals = 12 - int(np.log10(self.high - self.low))
        tidy = np.round(values, decimals)  # so that 0.3 is not 0.30000000000000004
        return np.concatenate([values[:1], tidy[1:-1], values[-1:]])


def given_range(model: Model, name: str, ends: Ends) -> tuple[float, float]:
    """The ends as numbers."""
    model.check_parameter(name)
    if not any(isinstance(end, str) for end in ends):
        return float(ends[0]), float(ends[1])
    base, place = model.parameters[name], Place(f"{name}={ends[0]}:{ends[1]}")
    low, high = (parse_formula(str(end), place, name) for end in ends)
    for end in (low, high):
        warn_of_doubt(end, replaces=None if end.text.endswith("%") else base)
    low, high = relative_range(name, low, high, base) or (low, high)
    return model.scope().number(low).item(), model.scope().number(high).item()


def given_value(model: Model, name: str, value: float | str) -> float:
    """Text is read as by `--set`."""
    model.check_parameter(name)
    return model.with_parameters({name: value}).parameters[name] if isinstance(value, str) else float(value)


def span(model: Model, name: str, given: Ends | None, by: float | None) -> Span:
    """The ends `given`; else the base value ± the share `by`; else the file's range; else ± 20%."""
    model.check_parameter(name)
    ends = given and given_range(model, name, given)
    if ends and not -np.inf < ends[0] < ends[1] < np.inf:
        raise InputError(f"the range of {name} must be two finite numbers, the lower first.")
    if by is not None and not 0 < by <= 1:
        raise InputError(
            f"the share to vary by is {by:g}, but must be above 0 and at most 100%, such as 20%."
        )
    base, found = model.parameters[name], ends or (file_range(model, name) if by is None else None)
    low, high = found or [base + side * abs(base) * (by or DEFAULT_BY) for side in (-1, 1)]
    origin: Origin = "given" if ends else "file" if found else "share"
    return Span(name, base, float(f"{low:.15g}"), float(f"{high:.15g}"), origin, whole=False)


def fitted(model: Model, given: Span, whole: bool = False) -> Span:
    """In whole numbers if the model needs them. Ends that no one chose are drawn in until it holds."""
    name, ends = given.parameter, [given.low, given.high]
    if whole := whole or takes_whole_numbers(model, name):
        ends = [float(np.ceil(given.low)), float(np.floor(given.high))]
    for side, end in enumerate(ends if given.origin == "share" else ()):
        if not _valid(model, name, np.array([end]))[0]:
            values = np.linspace(end, given.base, 21)
            values = np.round(values) if whole else values
            ends[side] = float(f"{values[_valid(model, name, values).argmax()]:.15g}")
            warn(f"the model does not hold with {name} = {end:g}, so its range stops at {ends[side]:g}.")
    return replace(given, low=ends[0], high=ends[1], whole=whole)


def open_span(model: Model, name: str, ends: Ends | None, by: float | None, whole: bool = False) -> Span:
    """A `span` with room between its ends."""
    found = fitted(model, span(model, name, ends, by), whole)
    if found.low >= found.high:
        raise InputError(
            f"{name} is {found.base:g} and has no room to vary. Give a range, as {name}=LOW:HIGH."
        )
    return found


def takes_whole_numbers(model: Model, name: str) -> bool:
    """Whether the model refuses fractions here, as it does for a count of steps."""
    base = model.parameters[name]
    if base % 1 or _valid(model, name, np.array([base + 0.37]))[0]:
        return False
    fraction, *wholes = _valid(model, name, base + np.array([-0.37, -1, 1]))
    return not fraction and any(wholes)


def _valid(model: Model, name: str, values: Floats) -> Bools:
    return ~np.isnan(appraise(model.rough([name]) or model, {name: values}, strict=False).value)


def starting_value(model: Model, options: Mapping[str, Floats]) -> Floats:
    """The value of the best first option other than stopping."""
    others = [worth for name, worth in options.items() if name != model.stop_option]
    return np.asarray(np.max(others, axis=0) if model.criterion.maximise else np.min(others, axis=0))


def trial_table(parameters: Trials, results: Mapping[str, Floats | Labels]) -> "pd.DataFrame":
    """One row to a trial. A parameter that is called the same as a result is marked."""
    import pandas as pd

    marked = {f"{name} (parameter)" if name in results else name: x for name, x in parameters.items()}
    return pd.DataFrame({name: cells.ravel() for name, cells in {**marked, **results}.items()})
