"""Chances: outcomes, each with a probability and the variables it sets."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import InputError, Place
from realoptions.language.formula import SHARE, Formula
from realoptions.language.scope import Scope
from realoptions.tree.structure import PROBABILITY_ROUNDING


@dataclass(frozen=True)
class Outcome:
    name: str
    p: Formula | None  # None takes the rest
    set: Mapping[str, Formula]
    final: bool = False  # whether a plan ends after it


@dataclass(frozen=True)
class Chance:
    place: Place
    outcomes: Sequence[Outcome]
    inputs: Mapping[str, Formula] = field(default_factory=dict)  # set first, for outcomes that are computed

    def __post_init__(self) -> None:
        if sum(outcome.p is None for outcome in self.outcomes) > 1:
            raise InputError("only one outcome may take the `rest`.", self.place)

    def resolve(self, scope: Scope, name: str) -> tuple[list[Floats], list[Scope]]:
        """Each outcome's probability, and the scope after it."""
        scope = scope.assign(self.inputs)
        given = [None if outcome.p is None else scope.number(outcome.p) for outcome in self.outcomes]
        total = sum((p for p in given if p is not None), np.zeros((1, 1)))
        if any(p is None for p in given):
            cause = "the probabilities sum to {:g}, which leaves less than nothing for the `rest`."
            scope.require(total <= 1 + 1e-12, cause, self.place, total)
            shares = [np.maximum(1 - total, 0) if p is None else p for p in given]
        else:
            cause = "the probabilities sum to {:g}, not 1. Correct them, or give one outcome `p: rest`."
            scope.require(np.abs(total - 1) <= PROBABILITY_ROUNDING, cause, self.place, total)
            shares = [p / np.where(total > 0, total, 1) for p in given if p is not None]
        scopes = []
        for outcome, share in zip(self.outcomes, shares, strict=True):
            after = scope if scope.audit.every_branch_counts else scope.possible_where(share > 0)
            scopes.append(after.after(f"{name}={outcome.name}").assign(outcome.set))
        return shares, scopes

    def formulas(self) -> Iterator[Formula]:
        yield from self.inputs.values()
        for outcome in self.outcomes:
            yield from filter(None, [outcome.p, *outcome.set.values()])


def probability(p: Formula | None, outcome: str, place: Place) -> Formula | None:
    """Read an outcome's `p`, which is a share or the word `rest`."""
    if p is None:
        raise InputError(f"outcome '{outcome}' needs a probability, such as `p: 50%` or `p: rest`.", place)
    return None if p.text.casefold() == "rest" else replace(p, bounds=SHARE)
