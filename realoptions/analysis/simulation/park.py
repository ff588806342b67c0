"""Picking out the park of a plan that is to be simulated."""

from dataclasses import dataclass, replace

import numpy as np

from realoptions.analysis.route import Route, follow
from realoptions.errors import InputError
from realoptions.language.scope import Scope
from realoptions.loader import Source, load
from realoptions.model.farm.operations import Case, cases, operations_of
from realoptions.model.farm.parks import Farm
from realoptions.model.plan.expand import Commitment
from realoptions.model.plan.file import Plan


@dataclass(frozen=True, eq=False)
class Chosen:
    plan: Plan
    farm: Farm
    path: tuple[str, ...]  # the branches up to the park, if the plan could build it in several ways
    year: int
    scope: Scope
    case: Case


def choose_park(source: Source, path: Route, year: int | None) -> Chosen:
    """The park built in `year` on the path, or else its first."""
    plan = load(source)
    place = plan.place
    if not isinstance(plan, Plan) or not (farm := plan.ledger.farm) or not farm.spec.operations:
        cause = "there is no `operations` section under `farm` to simulate. The bundled fleet-100 has one."
        raise InputError(cause, place)
    operations_of(farm.spec)
    years = []
    for taken, row, steps in _commitments(plan, farm, path):
        scope = taken.scope.take(np.array([row]))
        for built, mw in taken.option.build.items():
            scope = farm.build(scope, scope.number(mw))
            if scope.number(mw).item() > 0:
                if year in (None, built):
                    return Chosen(plan, farm, steps, built, scope, cases(farm.spec, farm.sized(scope))[0][0])
                years.append(str(built))
    if years:
        raise InputError(f"no park is built in {year} on this path. Choose from: {', '.join(years)}.", place)
    raise InputError("no park is built on this path. Name the branches that lead to one.", place)


def _commitments(plan: Plan, farm: Farm, path: Route) -> list[tuple[Commitment, int, tuple[str, ...]]]:
    # Finding the best options simulates every park. Where there is only one way to build, that is spared.
    assumed = replace(farm, spec=farm.spec.model_copy(update={"operations": None}))
    outline = replace(plan, ledger=replace(plan.ledger, farm=assumed)).expansion
    building = [taken for taken in outline.commitments if taken.option.build]
    if not path and len(building) == 1 and building[0].scope.rows == 1:
        return [(building[0], 0, ())]
    tree, edges = plan.solution.tree, follow(plan, path, to_end=True)
    steps = tuple(map(tree.step_text, edges))
    return [
        (taken, edge - taken.edges.start, steps[: depth + 1])
        for depth, edge in enumerate(edges)
        for taken in plan.expansion.commitments
        if taken.edges.start <= edge < taken.edges.stop
    ]
