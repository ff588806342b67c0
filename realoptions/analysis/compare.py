"""Strategies side by side, with the risk in each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING

from realoptions.display import Result
from realoptions.errors import InputError, warn
from realoptions.loader import Source, load
from realoptions.model.base import Model
from realoptions.model.funding import StageFunding
from realoptions.model.solved import Solved
from realoptions.progress import tell
from realoptions.tree.distribution import Distribution
from realoptions.warned import with_warnings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Profile:
    """One strategy. P10 is the NPV that 10% of outcomes do not exceed."""

    model: str
    name: str
    value: float  # the rolled-back value: the mean, unless the model has a risk tolerance or another rule
    mean: float
    p_loss: float
    p10: float
    p50: float
    p90: float
    worst: float
    cvar: float  # the mean of the worst `tail` of outcomes
    capital: float  # expected
    distribution: Distribution = field(repr=False)
    dominated_by: tuple[str, ...] = ()  # strategies that everyone prefers: first-order stochastic dominance
    riskier_than: tuple[str, ...] = ()  # and those that everyone risk-averse prefers: second-order
    standard_error: float = 0.0  # of `value`
    peak_funding_p50: float | None = None  # None where the model has no yearly cash flows
    peak_funding_p90: float | None = None
    funding_by_stage: tuple[StageFunding, ...] = ()
    funding: Distribution | None = field(default=None, repr=False)  # of peak funding


@dataclass(frozen=True)
class Comparison(Result):
    strategies: tuple[Profile, ...]
    tail: float
    models: tuple[Model, ...] = field(repr=False)
    warnings: tuple[str, ...] = ()

    @property
    def table(self) -> "pd.DataFrame":
        import pandas as pd

        names = [
            column.name for column in fields(Profile) if column.repr and column.name != "funding_by_stage"
        ]
        rows = [[getattr(profile, name) for name in names] for profile in self.strategies]
        return pd.DataFrame(
            [["; ".join(x) if isinstance(x, tuple) else x for x in row] for row in rows], columns=names
        )


@with_warnings
def compare(*sources: Source, strategies: Sequence[str] = (), tail: float = 0.1) -> Comparison:
    """Value each model's strategies: the best, the standard ones and those it names, or only those given."""
    if not 0 < tail <= 1:
        raise InputError(f"the tail is {tail:g}, but must be a share above 0 and at most 100%.")
    models = [load(source) for source in sources]
    strategies = [strategies] if isinstance(strategies, str) else strategies
    names = [model.name for model in models]
    profiles: list[Profile] = []
    for number, model in enumerate(models, 1):
        label = model.name if names.count(model.name) == 1 else f"{model.name} ({number})"
        profiles += _profiles(label, model, strategies, tail)
    return Comparison(tuple(profiles), tail, tuple(models))


def _profiles(label: str, model: Model, wanted: Sequence[str], tail: float) -> list[Profile]:
    profiles, sampled = [], False
    for solved in model.solved.strategies(wanted):
        profiles.append(_profile(label, solved, model.criterion.sign, tail))
        sampled |= solved.sampled
        tell("Comparing", len(profiles), len(wanted) or len(model.strategy_names) + 1)
    if sampled:  # a sample cannot show that one strategy is better in every tail
        return profiles
    if pooled := [profile.name for profile in profiles if not profile.distribution.exact]:
        others = f" and {len(pooled) - 1} more" if len(pooled) > 1 else ""
        warn(
            f"under '{pooled[0]}'{others}, the outcomes are too many to keep apart, "
            "so near ones are pooled. Only the mean and the capital stay exact."
        )
    return list(_with_dominance(profiles, model.criterion.maximise))


def _profile(label: str, solved: Solved, sign: float, tail: float) -> Profile:
    outcomes, funding = solved.distribution, solved.funding()
    gains = outcomes if sign > 0 else outcomes.negated()
    return Profile(
        model=label,
        name=solved.strategy,
        value=solved.value,
        mean=solved.mean,
        p_loss=gains.p_loss,
        p10=outcomes.quantile(0.1),
        p50=outcomes.quantile(0.5),
        p90=outcomes.quantile(0.9),
        worst=sign * float(gains.values[0]),
        cvar=sign * gains.cvar(tail),
        capital=solved.capital,
        distribution=outcomes,
        standard_error=solved.standard_error,
        peak_funding_p50=funding.peak.quantile(0.5) if funding else None,
        peak_funding_p90=funding.peak.quantile(0.9) if funding else None,
        funding_by_stage=funding.stages if funding else (),
        funding=funding.peak if funding else None,
    )


def _with_dominance(profiles: Sequence[Profile], maximise: bool) -> Iterator[Profile]:
    gains = {x.name: x.distribution if maximise else x.distribution.negated() for x in profiles}
    for profile in profiles:
        orders = {
            name: other.dominance(gains[profile.name])
            for name, other in gains.items()
            if name != profile.name
        }
        first, second = (tuple(name for name, found in orders.items() if found == order) for order in (1, 2))
        yield replace(profile, dominated_by=first, riskier_than=second)
