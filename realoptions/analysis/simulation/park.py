"""Picking out the park of a plan that is to be simulated."""

from dataclasses import dataclass

from realoptions.errors import InputError
from realoptions.language.scope import Scope
from realoptions.loader import Source, load
from realoptions.model.base import Model
from realoptions.model.farm.operations import SimulatedCase, cases, operations_of
from realoptions.model.farm.parks import Farm
from realoptions.model.solved import Route


@dataclass(frozen=True, eq=False)
class Chosen:
    plan: Model
    farm: Farm
    path: tuple[str, ...]  # the branches up to the park, if the plan could build it in several ways
    year: int
    scope: Scope
    case: SimulatedCase


def choose_park(source: Source, path: Route, year: int | None) -> Chosen:
    """The park built in `year` on the path, or else its first."""
    plan = load(source)
    place = plan.place
    if not any(farm.spec.operations for farm in plan.farms):
        cause = "there is no `operations` section under `farm` to simulate. The bundled fleet-100 has one."
        raise InputError(cause, place)
    years = []
    for park in plan.parks_built(path):
        farm = park.farm
        if not farm.spec.operations:
            continue
        if year in (None, park.year):
            operations_of(farm.spec)
            case = cases(farm.spec, farm.sized(park.scope))[0][0]
            return Chosen(plan, farm, park.path, park.year, park.scope, case)
        years.append(str(park.year))
    if years:
        raise InputError(f"no park is built in {year} on this path. Choose from: {', '.join(years)}.", place)
    raise InputError("no park is built on this path. Name the branches that lead to one.", place)
