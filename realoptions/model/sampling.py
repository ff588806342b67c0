"""What a solver that samples says of its result: how sure it is, and its policy as prices."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING, Literal

import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_SCENARIOS, FEWEST_SCENARIOS, MOST_SCENARIOS = 32_768, 64, 10_000_000
CLOSE = "close"
"""The option of a running park that `may_close`."""
AT_YEAR_END = ", at the end of "
PRICES = "future prices"
"""Among the things that could be known beforehand, all moving forecasts in all years."""

OptionName = tuple[str, str]
"""A stage and one of its options."""


@dataclass(frozen=True)
class Precision:
    """How a sampled value was found, and whether it settles the first decision.

    Attributes
    ----------
    scenarios : int
        The scenarios over which the value is a mean.
    fitted_on : int
        Other scenarios, from which the policy was found.
    seed : int
        The same seed gives the same scenarios.
    option_errors : dict of str to float
        The standard error of each first option's value.
    lead_error : float
        The standard error of the best first option's lead over the next best. It can be far smaller than
        the error of either, since both are valued on the same scenarios.
    too_close : tuple of str
        The two best first options if the lead is under twice its error, and otherwise empty.
    scenarios_needed : int or None
        About how many scenarios would then show a lead of this size to be real.
    """

    scenarios: int
    fitted_on: int
    seed: int
    option_errors: Mapping[str, float]
    lead_error: float = 0.0
    too_close: tuple[str, ...] = ()
    scenarios_needed: int | None = None


@dataclass(frozen=True)
class Trigger:
    """A range of prices in which the policy takes one option.

    Attributes
    ----------
    stage : str
        The stage as it is written, or the park that may close.
    decision : str
        The same, with its year if it repeats.
    year : int
        When the decision is made.
    state : str
        What else must hold, such as `auction is won`. Empty if it is all the same.
    option : str
        What to do.
    forecast : str or None
        The price to watch. None where no one price tells the options apart.
    above, below : float or None
        The ends of the range. None is no limit.
    reached : float
        The chance of coming to this decision in this state.
    share : float
        The chance of then taking the option.
    agreement : float
        How often these ranges give the policy's own choice. It is below 1 where other prices matter too.
    """

    stage: str
    decision: str
    year: int
    state: str
    option: str
    forecast: str | None
    above: float | None
    below: float | None
    reached: float
    share: float
    agreement: float

    @property
    def of_park(self) -> bool:
        """Whether the choice is a running park's own, to close or run on, and no stage of the plan."""
        return self.decision == f"{self.stage}{AT_YEAR_END}{self.year}"


def common_facts(triggers: Iterable[Trigger]) -> list[str]:
    """The facts that the states of all these triggers share, in the order of the first."""
    first, *others = (trigger.state.split(" and ") for trigger in triggers)
    return [fact for fact in first if all(fact in facts for facts in others)]


@dataclass(frozen=True, eq=False)
class Fan:
    """How widely one quantity may range in each year, over all scenarios.

    Attributes
    ----------
    kind : {"forecast", "mw", "cash"}
        A forecast, the MW built so far, or the owner's undiscounted cumulative cash.
    name, unit : str
        For a chart.
    years : numpy.ndarray
        Each other array has one entry for each of these.
    mean, p10, p25, p50, p75, p90 : numpy.ndarray
        P10 is the value that 10% of scenarios do not exceed.
    """

    kind: Literal["forecast", "mw", "cash"]
    name: str
    unit: str
    years: Ints
    mean: Floats
    p10: Floats
    p25: Floats
    p50: Floats
    p75: Floats
    p90: Floats


class WhatIf(ABC):
    """A sampled model, solved again with something known from the start or with options taken away."""

    @property
    @abstractmethod
    def knowable(self) -> Sequence[str]:
        """The unknowns, the chances that happen only once, and `PRICES`."""

    @property
    @abstractmethod
    def options(self) -> Sequence[OptionName]:
        """An option of a stage that repeats is taken away in every year."""

    @property
    @abstractmethod
    def stopping(self) -> OptionName:
        """The option of not starting."""

    @abstractmethod
    def note_on(self, name: str) -> str:
        """What the value of knowing this assumes, if anything."""

    @abstractmethod
    def worth(self, knowing: Sequence[str] = (), without: Collection[OptionName] = ()) -> Floats:
        """The value in each of several independent batches of scenarios, which are the same every time."""


def standard_error(means: Floats) -> float:
    """The standard error of the mean of some independent means."""
    return float(means.std(ddof=1) / np.sqrt(len(means))) if np.ptp(means) else 0.0


def digits_held(number: float, error: float) -> int:
    """How many significant digits of a number to show, so that the last is the first in doubt."""
    return max(1, int(np.floor(np.log10(abs(number) or error)) - np.floor(np.log10(error))) + 1)


def trigger_table(triggers: Sequence[Trigger]) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame(map(asdict, triggers), columns=[column.name for column in fields(Trigger)])
    return frame.astype({"above": float, "below": float})


def check_sampling(scenarios: int | None, seed: int | None) -> None:
    if scenarios is not None and not FEWEST_SCENARIOS <= scenarios <= MOST_SCENARIOS:
        limits = f"from {FEWEST_SCENARIOS} to {MOST_SCENARIOS:,}"
        raise InputError(f"the number of scenarios is {scenarios:,}, but must be {limits}.")
    if seed is not None and seed < 0:
        raise InputError(f"the seed is {seed}, but must be 0 or more.")
