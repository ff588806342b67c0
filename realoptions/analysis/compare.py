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
    """The value and the risk of one strategy. Sums are in the model's currency.

    Attributes
    ----------
    model, name : str
        The names of the model and of the strategy.
    value : float
        The rolled-back value. It equals `mean`, unless the model has a risk tolerance or another rule.
    mean : float
        The expected NPV.
    p_loss : float
        The probability of an NPV below zero.
    p10, p50, p90 : float
        The NPVs that 10%, 50% and 90% of outcomes do not exceed.
    worst : float
        The worst NPV. Where the outcomes are sampled, it is only the worst that was seen.
    cvar : float
        The mean NPV of the worst outcomes, whose share is the comparison's `tail`.
    capital : float
        The present value of the capital that the strategy is expected to commit.
    distribution : Distribution
        Every NPV, with its probability.
    dominated_by : tuple of str
        The strategies that everyone prefers to this one: first-order stochastic dominance. Empty where the
        outcomes are sampled.
    riskier_than : tuple of str
        The further strategies that anyone averse to risk prefers: second-order dominance.
    standard_error : float
        The sampling error of `value`. It is 0 unless forecasts move.
    peak_funding_p50, peak_funding_p90 : float or None
        The most that the owner is ever out of pocket, undiscounted and after any loans: the sums that 50%
        and 90% of outcomes do not exceed. None if the model has no yearly cash flows.
    funding_by_stage : tuple of StageFunding
        What each stage adds to peak funding.
    funding : Distribution or None
        Every peak funding, with its probability.
    """

    model: str
    name: str
    value: float
    mean: float
    p_loss: float
    p10: float
    p50: float
    p90: float
    worst: float
    cvar: float
    capital: float
    distribution: Distribution = field(repr=False)
    dominated_by: tuple[str, ...] = ()
    riskier_than: tuple[str, ...] = ()
    standard_error: float = 0.0
    peak_funding_p50: float | None = None
    peak_funding_p90: float | None = None
    funding_by_stage: tuple[StageFunding, ...] = ()
    funding: Distribution | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Comparison(Result):
    """Strategies side by side, as `compare` returns them.

    Attributes
    ----------
    strategies : tuple of Profile
        Each strategy of each model, in the order of the models.
    tail : float
        The share of worst outcomes in each `cvar`.
    models : tuple of Model
        The models that were compared.
    table : pandas.DataFrame
        A row for each strategy, with its figures as columns.
    warnings : tuple of str
        The text of each warning that was met on the way.

    Examples
    --------
    >>> import realoptions as ro
    >>> table = ro.compare("geared-park").table.set_index("name")
    >>> round(table.loc["optimal", "peak_funding_p90"])
    1200000
    """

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
    """Set strategies side by side, with the value, the risk and the funding of each.

    Parameters
    ----------
    *sources : Model, dict, networkx.DiGraph, path or str
        One or more models, each as for `load`.
    strategies : sequence of str, optional
        The strategies to value. By default: the best policy, those that the file names, the standard ones
        such as "build everything", and the best plan fixed in advance.
    tail : float, default 0.1
        The share of worst outcomes whose mean is `cvar`.

    Returns
    -------
    Comparison
        A `Profile` for each strategy of each model. Its `table` has a row for each.

    Raises
    ------
    InputError
        If a model is faulty or has no such strategy, or if `tail` is not above 0 and at most 1.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.compare("wildcatter", strategies=["optimal", "drill only if closed"])
    >>> [(x.name, round(x.mean, 1), round(x.p_loss, 2)) for x in found.strategies]
    [('optimal', 22.5, 0.61), ('drill only if closed', 11.0, 0.81)]
    """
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
