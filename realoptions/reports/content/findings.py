"""The analyses on the report's page. Those that would take minutes on a huge model are cut short."""

from collections.abc import Sequence
from dataclasses import dataclass

from realoptions.analysis.breakeven import Breakeven, breakeven
from realoptions.analysis.compare import Comparison, compare
from realoptions.analysis.tornado import Tornado, tornado
from realoptions.arrays import Progress
from realoptions.errors import InputError
from realoptions.model.base import Model
from realoptions.reports.content.costs import Cost, expected_costs
from realoptions.reports.content.tree import Explorer, explorer

_MAX_BREAKEVENS = 12
# In parameters times the `effort` of one valuation. Counting, not timing, keeps a report repeatable.
_BREAKEVEN_BUDGET, _TORNADO_BUDGET = 300_000, 6_000_000


@dataclass(frozen=True, eq=False)
class Findings:
    explorer: Explorer | None
    comparison: Comparison
    tornado: Tornado | str  # or why there is none
    breakevens: Sequence[Breakeven]
    free: Sequence[str]  # the parameters that follow no others, by their effect on the value
    costs: Sequence[Cost] | None  # None if the model has no yearly cash flows


def findings(model: Model, progress: Progress | None = None) -> Findings:
    free = [name for name, formula in model.definitions.items() if not formula.names]
    swings = _tornado(model, len(free))
    widest = {} if isinstance(swings, str) else {bar.parameter: -bar.swing for bar in swings.bars}
    free.sort(key=lambda name: widest.get(name, 0))
    slow, most = model.simulated_inputs, min(_MAX_BREAKEVENS, _BREAKEVEN_BUDGET // model.effort)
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
        costs=expected_costs(model) if model.solved.accounts else None,
    )


def _tornado(model: Model, parameters: int) -> Tornado | str:
    if not parameters:
        return "the model has no named parameters to vary."
    if parameters * model.effort > _TORNADO_BUDGET:
        return "the model is too large to vary it here. The author can run “realoptions sensitivity”."
    try:
        return tornado(model)
    except InputError as error:  # a range that the model cannot take is no reason to have no report
        return error.cause
