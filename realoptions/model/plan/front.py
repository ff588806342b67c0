"""The front of an expansion: the states reached so far, and the edges that lead to each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from realoptions.arrays import Bools, Ints
from realoptions.language.formula import Formula
from realoptions.language.scope import Scope, stack


@dataclass(frozen=True, eq=False)
class Front:
    scope: Scope
    edges: Ints  # those that have no child yet
    state: Ints  # for each of them, its row in the scope

    @classmethod
    def leaving(cls, first_edge: int, scope: Scope) -> "Front":
        """At the ends of a run of edges, one to each row."""
        rows = np.arange(scope.rows)
        return cls(scope, first_edge + rows, rows)

    def assign(self, assignments: Mapping[str, Formula]) -> "Front":
        return replace(self, scope=self.scope.assign(assignments))

    def where(self, wanted: Bools) -> list["Front"]:
        """The wanted rows, as one front or none. `wanted` has an entry for each row, or one for all."""
        if wanted.all() or not wanted.any():
            return [self] if wanted.all() else []
        kept = wanted[self.state]
        state = (np.cumsum(wanted) - 1)[self.state[kept]]
        return [Front(self.scope.take(np.flatnonzero(wanted)), self.edges[kept], state)]

    def merged(self) -> "Front":
        """With one row for each distinct state."""
        scope, state = self.scope.distinct()
        return Front(scope, self.edges, state[self.state])


def joined(fronts: Sequence[Front]) -> Front:
    if len(fronts) == 1:
        return fronts[0]
    starts = np.cumsum([0, *(front.scope.rows for front in fronts)])
    return Front(
        stack([front.scope for front in fronts]),
        np.concatenate([front.edges for front in fronts]),
        np.concatenate([front.state + start for front, start in zip(fronts, starts, strict=False)]),
    )
