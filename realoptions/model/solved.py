"""A solved model: all that the analyses, views and reports may ask of a solver.

`Model.solved` returns one. Each answer is worked out when it is first asked for. A solver supplies the
abstract members; the others are built on those, or say that this kind of model has no such thing.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

from realoptions.arrays import Floats
from realoptions.errors import InputError
from realoptions.model.base import BEST_FIXED, OPTIMAL, Model
from realoptions.model.boundary import Boundary
from realoptions.model.sampling import Fan, Precision, Trigger, WhatIf
from realoptions.tree.distribution import Distribution

if TYPE_CHECKING:
    from realoptions.farm.cashflow import CashFlow
    from realoptions.model.funding import Funding
    from realoptions.model.tree.sketch import TreeSketch
    from realoptions.model.tree.solved import SolvedTree

EXACT_DIGITS = 7

Route = int | str | Sequence[str]
"""A path's number in `outcomes`, or branches in order: a list, or text with `,` or `>` between them.

Where a whole path is wanted, `unknown=outcome` among them says which truth to assume.
"""


@dataclass(frozen=True)
class Belief:
    """How likely one outcome of an unknown is, given the evidence, in the cases where a rule applies.

    Attributes
    ----------
    unknown, outcome : str
        The unknown, and one of its outcomes.
    low, high : float
        The lowest and the highest probability of that outcome among those cases.
    """

    unknown: str
    outcome: str
    low: float
    high: float


@dataclass(frozen=True)
class Rule:
    """One line of a policy: what to do at a decision, and when.

    Attributes
    ----------
    decision : str
        The decision's name.
    options : tuple of str
        The option to take, and any that tie with it.
    when : tuple of str
        The rule applies if any of these conditions holds. Empty if it always applies, if it is the
        decision's last rule and so covers the remaining cases, or if no short condition exists.
    share : float
        How often the rule applies, once the decision is reached.
    beliefs : tuple of Belief
        In a model with unknowns, what is believed of each where the rule applies.
    """

    decision: str
    options: tuple[str, ...]
    when: tuple[str, ...]
    share: float
    beliefs: tuple[Belief, ...] = ()


@dataclass(frozen=True)
class Flexibility:
    """What it is worth to decide as outcomes arrive, over the best plan that is fixed in advance.

    Attributes
    ----------
    adds : float
        The gain over `fixed_value`, in the model's currency. It is never negative.
    fixed_value : float
        The value of the best fixed plan.
    fixed_plan : dict of str to str
        The option that the fixed plan takes at each decision.
    proven : bool
        False if there were too many fixed plans to rule out a better one. `adds` is then an upper bound.
    """

    adds: float
    fixed_value: float
    fixed_plan: Mapping[str, str]
    proven: bool


@dataclass(frozen=True)
class Start:
    """The best way to start, for a model in which it is best not to.

    Attributes
    ----------
    option : str
        The best first option other than stopping.
    value, capital : float
        Its value, and the capital that it is expected to commit, in the model's currency.
    policy : tuple of Rule
        What to do from then on.
    flexibility : Flexibility or None
        What deciding along the way adds, once started.
    """

    option: str
    value: float
    capital: float
    policy: tuple[Rule, ...]
    flexibility: Flexibility | None


@dataclass(frozen=True, eq=False)
class FixedPlan:
    """The best plan whose every choice is made in advance."""

    value: float
    choices: Mapping[str, str]  # the option taken at each decision, or on each date
    proven: bool = True  # false if there were too many fixed plans to rule out a better one
    blind: bool = True  # false if the names of the decisions give the outcomes away


@dataclass(frozen=True, eq=False)
class Sketch:
    """The part of a solved model that is worth drawing. Each subclass is one shape of picture."""

    model: Model


@dataclass(frozen=True, eq=False)
class PathFlows:
    """What one path commits. Each flow holds a single case."""

    steps: tuple[str, ...]
    probability: float
    flows: Sequence["CashFlow"]
    truth: Mapping[str, str] = field(default_factory=dict)  # the outcome assumed for each unknown
    truth_probability: float = 1.0  # given the path
    mean_of: int = 0  # where forecasts move: the scenarios over which each flow is a mean
    standard_error: float = 0.0  # of the NPV of those means
    scenario: int | None = None  # or else the number of the one scenario
    forecasts: Mapping[str, Mapping[int, float]] = field(default_factory=dict)  # in it, by year


class Accounts(ABC):
    """The yearly cash flows behind a solved model."""

    @abstractmethod
    def along(self, route: Route) -> PathFlows:
        """Where the route is silent it starts, and takes the likeliest outcomes and the best options."""

    @abstractmethod
    def expected(self) -> Iterator[tuple["CashFlow", Floats]]:
        """Each flow that the policy may commit once started, with a weight for each of the flow's cases."""


@dataclass(frozen=True, eq=False)
class Solved(ABC):
    """A model under one policy: the best, or that of a strategy."""

    model: Model
    strategy: str

    rounding: ClassVar[float] = 1e-11
    """Two values that differ by less than this share are the same, as far as the solver can tell."""

    # The value

    @property
    @abstractmethod
    def value(self) -> float: ...

    @property
    def standard_error(self) -> float:
        """The standard error of `value`. It is 0 unless the solver samples."""
        return 0.0

    @property
    def error_of_starting(self) -> float:
        """The standard error of `value` or, where that is a sure sum, the largest of a first option's."""
        errors = self.precision.option_errors.values() if self.precision else ()
        return self.standard_error or max(errors, default=0.0)

    @property
    def precision(self) -> Precision | None:
        """How the value was sampled, and whether it settles the first decision. None where it is exact."""
        return None

    @property
    def breakeven_digits(self) -> int:
        """How many significant digits of a break-even hold. Fewer if the solver approximates."""
        return EXACT_DIGITS

    @property
    @abstractmethod
    def options(self) -> Mapping[str, float]:
        """What each first option is worth. Empty if the model begins with a chance."""

    @property
    @abstractmethod
    def best(self) -> tuple[str, ...]:
        """The first option to take, and then any that tie with it."""

    @property
    def paths(self) -> int | None:
        """How many paths there are, if they can be told apart."""
        return None

    @property
    def leaves(self) -> int:
        """How many ends the model has."""
        return self.paths or 0

    # The policy

    @property
    def policy(self) -> tuple[Rule, ...]:
        """What to do at each decision, given the outcomes so far."""
        return ()

    @property
    def boundary(self) -> Boundary | None:
        """The prices at which to use each option, where the policy turns on a moving price."""
        return None

    @property
    def triggers(self) -> tuple[Trigger, ...]:
        """The prices at which to take each option once started, where a plan has moving forecasts."""
        return ()

    @property
    def says_stop(self) -> bool:
        """Whether it is best not to start. The best value is then flat, and that of starting says more."""
        return False

    @property
    def if_started(self) -> Start | None:
        """None unless the model `says_stop`."""
        return None

    # The risk

    @property
    @abstractmethod
    def distribution(self) -> Distribution:
        """The total of a whole path under the policy."""

    @property
    def fans(self) -> tuple[Fan, ...]:
        """Each moving forecast, the MW built and the cumulative cash, once started. Empty if none moves."""
        return ()

    @property
    def sampled(self) -> bool:
        """Whether `distribution` is a sample, and so says little about its furthest tails."""
        return False

    @property
    def mean(self) -> float:
        """The expected total. It differs from `value` under a risk tolerance, or a rule such as maxi-min."""
        return self.distribution.mean

    @property
    @abstractmethod
    def capital(self) -> float:
        """The money that the policy is expected to commit."""

    def funding(self, *, started: bool = False) -> "Funding | None":
        """The cash that the policy needs, or needs once `started`. None without yearly cash flows."""
        return None

    # Other strategies

    @property
    def what_if(self) -> WhatIf | None:
        """None unless the solver samples. An exact tree is questioned directly."""
        return None

    @property
    @abstractmethod
    def fixed_plan(self) -> FixedPlan | None:
        """Asked only under the best policy. None if the model's rule gives it no meaning."""

    @abstractmethod
    def under_fixed_plan(self) -> "Solved":
        """The model solved under its `fixed_plan`."""

    def under(self, strategy: str) -> "Solved":
        """The model solved under a named strategy. Asked only under the best policy."""
        return self.model.following(strategy).solved

    @property
    @abstractmethod
    def committed_strategy(self) -> str:
        """The name of the strategy that goes ahead whatever happens."""

    @property
    def flexibility(self) -> Flexibility | None:
        return self.flexibility_over(self.fixed_plan, self.value) if self.strategy == OPTIMAL else None

    def flexibility_over(self, fixed: FixedPlan | None, flexible_value: float) -> Flexibility | None:
        if fixed is None or not fixed.blind:
            return None
        adds = self.model.criterion.sign * (flexible_value - fixed.value)
        if adds <= self.rounding * abs(flexible_value):
            return Flexibility(0.0, flexible_value, fixed.choices, proven=True)
        return Flexibility(adds, fixed.value, fixed.choices, fixed.proven)

    def strategies(self, wanted: Sequence[str] = ()) -> Iterator["Solved"]:
        """The model solved under each wanted strategy: by default all its own, and the best fixed plan."""
        free = self if self.strategy == OPTIMAL else self.model.following(OPTIMAL).solved
        for name in dict.fromkeys(wanted or [*self.model.strategy_names, BEST_FIXED]):
            if name != BEST_FIXED or name in self.model.written_strategies:
                yield self if name == self.strategy else free.under(name)
            elif (fixed := free.fixed_plan) is None:
                if wanted:
                    raise self.model.no_such_strategy(name)
            elif fixed.blind or wanted:
                yield free.under_fixed_plan()

    # Pictures, paths and cash flows

    @abstractmethod
    def sketch(self, *, depth: int | None = None, policy_only: bool = False, subtree: Route = ()) -> Sketch:
        """As much as fits one screen, or `depth` levels, from the end of the `subtree` route."""

    def browsable(self, depth: int, rows: int) -> "TreeSketch | None":
        """A sketch with up to `rows` ends, if the model can be drawn as a tree."""
        return None

    @property
    def exact_tree(self) -> "SolvedTree | None":
        """The solution node by node and path by path, where one exact tree holds it."""
        return None

    @property
    def accounts(self) -> Accounts | None:
        """None if the model has no yearly cash flows."""
        return None

    def require_accounts(self) -> Accounts:
        if self.accounts is None:
            raise InputError("only a plan has yearly cash flows.", self.model.place)
        return self.accounts


def check_depth(depth: int | None) -> None:
    if depth is not None and depth < 1:
        raise InputError(f"the depth is {depth}, but must be 1 or more.")


def route_steps(text: str) -> list[str]:
    """The steps of a route that is written as one piece of text."""
    return [step.strip() for step in text.replace(">", ",").split(",") if step.strip()]
