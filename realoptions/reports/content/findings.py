"""The analyses on the report's page. Those that would take minutes on a huge model are cut short."""

from collections.abc import Sequence
from dataclasses import dataclass

from realoptions.analysis.breakeven import Breakeven, breakeven
from realoptions.analysis.compare import Comparison, compare
from realoptions.analysis.tornado import Tornado, tornado
from realoptions.arrays import Progress
from realoptions.errors import InputError
from realoptions.language.schema import formulas_in
from realoptions.model.base import Model, TreeModel
from realoptions.model.lattice.file import LatticeModel
from realoptions.model.plan.file import Plan
from realoptions.reports.content.costs import Cost, expected_costs
from realoptions.reports.content.tree import Explorer, explorer

_MAX_BREAKEVENS = 12
# In parameters times the `_effort` of one valuation. Counting, not timing, keeps a report repeatable.
_BREAKEVEN_BUDGET, _TORNADO_BUDGET = 300_000, 6_000_000


@dataclass(frozen=True, eq=False)
class Findings:
    explorer: Explorer | None
    comparison: Comparison
    tornado: Tornado | str  # or why there is none
    breakevens: Sequence[Breakeven]
    free: Sequence[str]  # the parameters that follow no others, by their effect on the value
    costs: Sequence[Cost] | None  # None unless the model is a plan


def findings(model: Model, progress: Progress | None = None) -> Findings:
    free = [name for name, formula in model.definitions.items() if not formula.names]
    swings = _tornado(model, len(free))
    widest = {} if isinstance(swings, str) else {bar.parameter: -bar.swing for bar in swings.bars}
    free.sort(key=lambda name: widest.get(name, 0))
    slow, most = _simulated(model), min(_MAX_BREAKEVENS, _BREAKEVEN_BUDGET // _effort(model))
    searched, breakevens = [name for name in free if name not in slow][:most], []
    for name in searched:
        breakevens.append(breakeven(model, name))
        if progress:
            progress(len(breakevens), len(searched))
    return Findings(
        explorer=explorer(model) if isinstance(model, TreeModel) else None,
        comparison=compare(model),
        tornado=swings,
        breakevens=breakevens,
        free=free,
        costs=expected_costs(model) if isinstance(model, Plan) else None,
    )


def _tornado(model: Model, parameters: int) -> Tornado | str:
    if not parameters:
        return "the model has no named parameters to vary."
    if parameters * _effort(model) > _TORNADO_BUDGET:
        return "the model is too large to vary it here. The author can run “realoptions sensitivity”."
    try:
        return tornado(model)
    except InputError as error:  # a range that the model cannot take is no reason to have no report
        return error.cause


def _simulated(model: Model) -> set[str]:
    """The variables for which each trial of a search would be a fresh simulation of operations."""
    farm = model.spec.farm if isinstance(model, Plan | LatticeModel) else None
    if farm is None or farm.operations is None:
        return set()
    if not isinstance(model, Plan):
        return set(model.definitions)
    sizes = [option.build for stage in model.stages for option in stage.options.values()]
    pending = list(formulas_in([farm.operations, farm.energy.device, farm.life_years, farm.unit_mw, sizes]))
    names: set[str] = set()
    for formula in pending:
        for name in formula.names - names:
            names.add(name)
            pending += formulas_in([model.definitions.get(name), model.assignments.get(name)])
    return names


def _effort(model: Model) -> int:
    """The work of one valuation, in branches of a plan. A tree file is evaluated a node at a time."""
    if isinstance(model, TreeModel):
        return len(model.solution.tree.child) * (1 if isinstance(model, Plan) else 30)
    assert isinstance(model, LatticeModel)
    lattice, project = model.problem
    return 1 + lattice.step_of(project.years) ** 2 * len(project.states) // 25
