"""What an analysis reports for each trial: the NPV, or another measure of the same policy.

Decisions always go by NPV. Another measure describes the policy once started, and is averaged over its paths:

    lcoe            expected discounted cost over expected discounted energy
    irr             the IRR of the expected yearly flows, as if nothing were borrowed
    equity_irr      the IRR of the owner's expected yearly flows
    peak_funding    the mean of each path's own peak funding

A mean of each path's LCoE or IRR would not do, since a path that builds nothing has neither.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from realoptions.analysis.trials import batches_of
from realoptions.arrays import Floats
from realoptions.errors import InputError, suggest, warn
from realoptions.farm.cashflow import without_rounding
from realoptions.farm.returns import yearly_net, years_of
from realoptions.finance.irr import irr
from realoptions.finance.metrics import deepest_deficit
from realoptions.language.scope import Trials
from realoptions.model.base import Appraisal, Model
from realoptions.parallel import each
from realoptions.tree.walks import DRAWN

if TYPE_CHECKING:
    from realoptions.model.plan.accounts import PolicyFlows

NPV, GAP = "npv", "gap"
MEASURES = (NPV, "lcoe", "irr", "equity_irr", "peak_funding")


@dataclass(frozen=True)
class Measured:
    """One of the `MEASURES`, or the `GAP` in NPV between two first options."""

    measure: str
    gap: tuple[str, ...] = ()

    @classmethod
    def of(cls, model: Model, measure: str, gap: tuple[str, str] | None = None) -> "Measured":
        if measure not in MEASURES:
            raise InputError(f"there is no measure '{measure}'.{suggest(measure, MEASURES)}")
        if measure == "lcoe" and not model.farms:
            raise InputError("the LCoE needs a plan with a `farm`.", model.place)
        if not gap:
            return cls(measure)
        if measure != NPV or gap[0] == gap[1]:
            raise InputError("a gap is between the NPVs of two different first options.")
        options = model.appraise({}).options
        for name in gap:
            if name not in options:
                raise InputError(f"'{name}' is not a first option.{suggest(name, options)}", model.place)
        return cls(GAP, tuple(gap))

    def values(self, model: Model, trials: Trials, found: Appraisal) -> Floats:
        """`found` is the appraisal of the same trials. A trial that has no such measure gets NaN."""
        if self.measure == NPV or not len(found.value):
            return found.value
        if self.measure == GAP:
            return found.options[self.gap[0]] - found.options[self.gap[1]]
        return np.concatenate(list(each(_of_trials, (model, self.measure), batches_of(model, trials))))

    def error(self, model: Model) -> float:
        """The standard error at the model's own parameters, where it is known."""
        return model.solved.error_of_starting if self.measure in (NPV, GAP) else 0.0


def _of_trials(case: tuple[Model, str], trials: Trials) -> Floats:
    model, measure = case
    return measured(model, measure, model.flows_once_started(trials))


def measured(model: Model, measure: str, runs: Iterable["PolicyFlows"]) -> Floats:
    """The measure for each trial of each run in turn."""
    found = []
    for flows in runs:
        if not flows.exact and model.rough(()) is None:
            warn(f"the policy has too many paths to list, so {measure} comes from {DRAWN:,} drawn at random.")
        found.append(_lcoe(flows) if measure == "lcoe" else _of_cash(flows, measure))
    return np.concatenate(found)


def _lcoe(flows: "PolicyFlows") -> Floats:
    cost, mwh = sums = np.zeros((2, flows.trial.max() + 1))
    for entry in flows.entries:
        for flow in entry.flows:
            for total, own in zip(sums, flow.levelised(), strict=True):
                by_path = np.broadcast_to(own, (entry.cases, 1))[entry.case, 0]
                np.add.at(total, flows.trial[entry.paths], flows.weight[entry.paths] * by_path)
    lcoe: Floats = np.divide(cost, mwh, out=np.full(len(cost), np.nan), where=mwh > 0)
    return lcoe


def _of_cash(flows: "PolicyFlows", measure: str) -> Floats:
    parts = []
    for entry in (entry for entry in flows.entries if entry.flows):
        own = [flow.without_loans() for flow in entry.flows] if measure == "irr" else entry.flows
        span = years_of(own)
        yearly = np.broadcast_to(yearly_net(own).reshape(-1, len(span)), (entry.cases, len(span)))
        parts.append((entry.paths, span, yearly[entry.case]))
    first = min((span.start for _, span, _ in parts), default=0)
    cash = np.zeros((len(flows.weight), max((span.stop for _, span, _ in parts), default=1) - first))
    for paths, span, yearly in parts:
        cash[paths, span.start - first : span.stop - first] += yearly
    if measure == "peak_funding":
        return np.bincount(flows.trial, flows.weight * deepest_deficit(without_rounding(cash))).astype(
            np.float64
        )
    expected = np.zeros((flows.trial.max() + 1, cash.shape[1]))
    np.add.at(expected, flows.trial, flows.weight[:, None] * cash)
    return irr(without_rounding(expected)).rate
