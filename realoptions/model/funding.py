"""How much money a policy asks of its owner, and at which stage."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.farm.cashflow import without_rounding
from realoptions.farm.returns import years_of
from realoptions.finance.metrics import deepest_deficit
from realoptions.tree.distribution import Distribution

if TYPE_CHECKING:
    from realoptions.model.plan.accounts import PolicyFlows


@dataclass(frozen=True)
class StageFunding:
    """What one stage adds to peak funding. The means of all stages add up to the mean peak funding.

    Attributes
    ----------
    stage : str
        The stage's name, with its year if it repeats.
    year : int
        The year of its decision.
    probability : float
        The chance that the stage needs any new money. Income from earlier parks may cover it.
    mean : float
        The new money to expect, over all outcomes.
    if_needed : float
        The mean over the outcomes in which any is needed.
    most : float
        The most that any outcome needs.
    """

    stage: str
    year: int
    probability: float
    mean: float
    if_needed: float
    most: float


@dataclass(frozen=True, eq=False)
class Funding:
    """The owner's undiscounted cash under a policy.

    Attributes
    ----------
    peak : Distribution
        Of the deepest that the running total goes below zero, as a positive number.
    stages : tuple of StageFunding
        Each stage that changes it.
    years : numpy.ndarray
        From the first flow to the last.
    running : numpy.ndarray
        The running total, of shape (paths, years).
    weight : numpy.ndarray
        The probability of each of those paths.
    """

    peak: Distribution
    stages: tuple[StageFunding, ...]
    years: Ints = field(repr=False)
    running: Floats = field(repr=False)
    weight: Floats = field(repr=False)

    def running_quantiles(self, shares: Iterable[float]) -> Floats:
        """Quantiles of the running total in each year, of shape (shares, years)."""
        found: Floats = np.quantile(
            self.running, list(shares), axis=0, weights=self.weight, method="inverted_cdf"
        )
        return found


def funding_of(flows: "PolicyFlows", stage_years: Mapping[str, int]) -> Funding:
    """The funding that the flows of one trial need. `stage_years` has the stages in order."""
    weight, exact = flows.weight, flows.exact
    by_stage = defaultdict[str, list[tuple[Ints, range, Floats]]](list)
    for entry in flows.entries:
        if entry.flows:
            span = years_of(entry.flows)
            by_stage[entry.stage].append((entry.paths, span, entry.yearly(span)))
    spans = [span for parts in by_stage.values() for _, span, _ in parts] or [range(0)]
    years = np.arange(min(span.start for span in spans), max(span.stop for span in spans))

    cash, peak, stages = np.zeros((len(weight), len(years))), np.zeros(len(weight)), []
    for stage in [name for name in stage_years if name in by_stage]:
        for paths, span, amounts in by_stage.pop(stage):
            cash[paths, span.start - years[0] : span.stop - years[0]] += amounts
        before, peak = peak, deepest_deficit(without_rounding(cash))
        if (added := np.where(np.isclose(peak, before, rtol=1e-9, atol=0), 0.0, peak - before)).any():
            needed = weight * (added > 0)
            if_needed = float(needed @ added / needed.sum()) if needed.any() else 0.0
            sums = float(weight @ added), if_needed, float(added.max())
            stages.append(StageFunding(stage, stage_years[stage], float(needed.sum()), *sums))
    return Funding(Distribution.of(peak, weight, exact=exact), tuple(stages), years, cash.cumsum(1), weight)
