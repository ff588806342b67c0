"""The parks that a plan builds, as a simulation of their operations needs them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from realoptions.language.schema import formulas_in
from realoptions.language.scope import Scope
from realoptions.language.unknowns import under_truth
from realoptions.model.base import BuiltPark
from realoptions.model.farm.learning import PARK_MW
from realoptions.model.plan.model import Plan
from realoptions.model.plan.stages import Option
from realoptions.model.solved import Route


def parks_built(plan: Plan, route: Route) -> Iterator[BuiltPark]:
    """The parks along a path, in order. With unknowns, a park's steps end with the truth that is assumed."""
    for option, state, steps in _commitments(plan, route):
        for farm, year, scope in plan.ledger.parks(option, state):
            if scope.variables[PARK_MW].max() > 0:
                yield BuiltPark(farm, steps, year, scope)


def _commitments(plan: Plan, route: Route) -> list[tuple[Option, Scope, tuple[str, ...]]]:
    # Finding the best options simulates every park. Where there is only one way to build, that is spared.
    assumed = {x.name: replace(x, spec=x.spec.model_copy(update={"operations": None})) for x in plan.farms}
    outline = replace(plan, ledger=replace(plan.ledger, farms=assumed)).expansion
    building = [taken for taken in outline.commitments if taken.option.build]
    if not route and len(building) == 1 and building[0].scope.shape == (1, 1):
        return [(building[0].option, building[0].scope, ())]
    solved = plan.solved
    edges, truth = solved.follow_under_truth(route)
    held = [f"{name}={outcome}" for name, outcome in solved.truths.outcomes(truth).items()]
    steps, found = tuple(map(solved.tree.step_text, edges)), []
    for depth, edge in enumerate(edges, 1):
        for taken in plan.expansion.commitments:
            if taken.edges.start <= edge < taken.edges.stop:
                state = under_truth(taken.scope.take(np.array([edge - taken.edges.start])), truth)
                unseen = [step for step in held if step not in steps[:depth]]
                found.append((taken.option, state, (*steps[:depth], *unseen)))
    return found


def simulated_inputs(plan: Plan) -> set[str]:
    """The variables that reach the operations of a park, directly or through other variables."""
    sizes = [option.build for stage in plan.stages for option in stage.options.values()]
    specs = [farm.spec for farm in plan.farms if farm.spec.operations]
    pending = list(
        formulas_in([[x.operations, x.energy.device, x.life_years, x.unit_mw, sizes] for x in specs])
    )
    names: set[str] = set()
    for formula in pending:
        for name in formula.names - names:
            names.add(name)
            pending += formulas_in([plan.definitions.get(name), plan.assignments.get(name)])
    return names
