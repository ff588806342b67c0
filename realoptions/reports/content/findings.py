"""The analyses on the report's page. Those that would take minutes on a huge model are cut short."""

from collections.abc import Sequence
from dataclasses import dataclass

from realoptions.analysis.breakeven import Breakeven, breakeven
from realoptions.analysis.compare import Comparison, compare
from realoptions.analysis.learning import Trajectory, trajectories
from realoptions.analysis.tornado import Tornado, tornado
from realoptions.arrays import Progress
from realoptions.errors import InputError
from realoptions.model.base import Model
from realoptions.model.funding import Funding
from realoptions.reports.content.costs import Expected, expected
from realoptions.reports.content.tree import Explorer, explorer

_MAX_BREAKEVENS = 12
# In parameters times the `effort` of one valuation. Counting, not timing, keeps a report repeatable.
_BREAKEVEN_BUDGET, _TORNADO_BUDGET = 300_000, 6_000_000
# A scenario is much cheaper than a branch, since there are no formulas to evaluate afresh for it.
_SAMPLED_BREAKEVEN_BUDGET, _SAMPLED_TORNADO_BUDGET = 35_000_000, 40_000_000
_MAX_SAMPLED_BREAKEVENS, _TORNADO_SCENARIOS = 2, 4096


@dataclass(frozen=True, eq=False)
class Findings:
    explorer: Explorer | None
    comparison: Comparison
    tornado: Tornado | str  # or why there is none
    breakevens: Sequence[Breakeven]
    free: Sequence[str]  # the parameters that follow no others, by their effect on the value
    expected: Expected | None  # None if the model has no yearly cash flows
    funding: Funding | None  # once started
    trajectories: Sequence[Trajectory]


def findings(model: Model, progress: Progress | None = None) -> Findings:
    free = [name for name, formula in model.definitions.items() if not formula.names]
    rough, precision = model.rough(free), model.solved.precision
    fewer = min(precision.scenarios, _TORNADO_SCENARIOS) if precision else None
    swings = _tornado(model.sampled_with(fewer, None) if fewer else model, len(free))
    widest = {} if isinstance(swings, str) else {bar.parameter: -bar.swing for bar in swings.bars}
    free.sort(key=lambda name: widest.get(name, 0))
    slow, most = model.simulated_inputs, min(_MAX_BREAKEVENS, _BREAKEVEN_BUDGET // model.effort)
    if rough:
        most = min(_MAX_SAMPLED_BREAKEVENS, _SAMPLED_BREAKEVEN_BUDGET // (model.effort + 6 * rough.effort))
    searched, breakevens = [name for name in free if name not in slow][:most], []
    for name in searched:
        breakevens.append(breakeven(model, name))
        if progress:
            progress(len(breakevens), len(searched))
    return Findings(
        explorer=explorer(model),
        comparison=compare(model),
        tornado=swings,
        breakevens=breakevens,
        free=free,
        expected=expected(model) if model.solved.accounts else None,
        funding=model.solved.funding(started=True),
        trajectories=trajectories(model),
    )


def _tornado(model: Model, parameters: int) -> Tornado | str:
    if not parameters:
        return "the model has no named parameters to vary."
    if parameters * model.effort > (_SAMPLED_TORNADO_BUDGET if model.solved.precision else _TORNADO_BUDGET):
        return "the model is too large to vary it here. The author can run “realoptions sensitivity”."
    try:
        return tornado(model)
    except InputError as error:  # a range that the model cannot take is no reason to have no report
        return error.cause
