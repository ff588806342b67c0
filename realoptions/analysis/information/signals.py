"""Imperfect tests, from their description to a matrix of likelihoods."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import InputError, Place, suggest
from realoptions.language.chance import Chance, Outcome, probability
from realoptions.language.document import parse_yaml
from realoptions.language.file_schema import TestSpec, TreeModelSpec
from realoptions.language.schema import validate
from realoptions.language.scope import Scope
from realoptions.model.base import Model, TreeModel
from realoptions.tree.foreknowledge import with_unknowns
from realoptions.tree.information import Variable, variables


@dataclass(frozen=True, eq=False)
class Signal:
    name: str
    place: Place
    variable: Variable
    cost: float
    readings: tuple[str, ...]
    likelihood: Floats  # (outcomes, readings)


def knowable(model: TreeModel) -> dict[str, Variable]:
    """What a signal can tell of: the unknowns, and then the chances, the earliest first."""
    return with_unknowns(variables(model.solution.tree), model.unknowns.outcomes)


def check_chances(model: Model, wanted: Sequence[str], known: Collection[str]) -> None:
    for name in wanted:
        if name not in known:
            raise InputError(f"there is no chance '{name}'.{suggest(name, known)}", model.place)


def read_signals(model: Model, given: Mapping[str, Mapping[str, object]] | None = None) -> list[Signal]:
    """The file's tests, or those given in the same form."""
    specs = model.tests
    if given is not None:
        text = json.dumps(given, default=float, ensure_ascii=False)
        document = parse_yaml(f"{{format: 1, tests: {text}}}", "the tests given")
        specs = {str(name): spec for name, spec in validate(TreeModelSpec, document).tests.items()}
    known = knowable(model.as_tree("a test under `tests`")) if specs else {}
    return [_signal(name, spec, known, model.scope()) for name, spec in specs.items()]


def _signal(name: str, spec: TestSpec, known: Mapping[str, Variable], scope: Scope) -> Signal:
    place = spec.chance.place
    if spec.chance not in known:
        raise InputError(f"there is no chance '{spec.chance}'.{suggest(spec.chance, known)}", place)
    variable = known[spec.chance]
    readings = tuple(dict.fromkeys(str(reading) for row in spec.likelihoods.values() for reading in row))
    likelihood = np.zeros((len(variable.outcomes), len(readings)))
    for outcome, row in spec.likelihoods.items():
        if outcome not in variable.outcomes:
            hint = suggest(outcome, variable.outcomes)
            raise InputError(f"'{variable.name}' has no outcome '{outcome}'.{hint}", outcome.place)
        chance = Chance(outcome.place, [Outcome(x, probability(p, x, x.place), {}) for x, p in row.items()])
        for reading, share in zip(row, chance.resolve(scope, name)[0], strict=True):
            likelihood[variable.outcomes.index(outcome), readings.index(reading)] = share.item()
    if missing := [outcome for outcome in variable.outcomes if outcome not in spec.likelihoods]:
        raise InputError(f"test '{name}' needs likelihoods for the outcome '{missing[0]}' too.", place)
    return Signal(name, place, variable, scope.number(spec.cost).item(), readings, likelihood)
