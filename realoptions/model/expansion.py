"""A model's tree, for many trials at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from realoptions.arrays import Bools, Floats
from realoptions.language.scope import Scope
from realoptions.language.unknowns import BELIEF, Unknowns, by_truth
from realoptions.tree.beliefs import Truths, believe
from realoptions.tree.rollback import Criterion, Solution
from realoptions.tree.structure import Tree


@dataclass(frozen=True, eq=False)
class Expansion:
    """The tree that decisions see. Its arrays over edges have a second axis for trials."""

    tree: Tree
    allowed: Bools | None = None  # the branches that conditions, and the strategy being followed, leave open
    truths: Truths | None = None  # in a model with unknowns, the payoffs and probabilities under each
    known: Mapping[str, tuple[int, Mapping[str, Floats]]] = field(default_factory=dict)
    """By decision: its first node, and the variables there, one row to a node."""
    withheld: Mapping[str, Bools] = field(default_factory=dict)
    """For some first options, the trials in which they are not offered."""
    reads_beliefs: bool = False  # whether a formula or a rule reads one, as `unknown.outcome`

    @property
    def by_truth(self) -> tuple[Tree, Floats]:
        """The tree with arrays of shape (edges, truths, trials), and each truth's chance in each trial."""
        tree, trials = self.tree, self.tree.payoff.shape[1]
        if self.truths is None:
            return replace(tree, payoff=tree.payoff[:, None], probability=tree.probability[:, None]), np.ones(
                (1, trials)
            )
        return self.truths.tree, np.broadcast_to(self.truths.prior, (self.truths.count, trials))

    def first_options(self, solution: Solution) -> dict[str, Floats]:
        """What each first option is worth in each trial; NaN where it is not offered."""
        options = solution.options() if self.tree.asks(0).kind == "decision" else {}
        return {name: np.where(self.withheld.get(name, False), np.nan, x) for name, x in options.items()}


def as_decisions_see(
    tree: Tree, allowed: Bools | None, scope: Scope, spread: Scope, unknowns: Unknowns, criterion: Criterion
) -> tuple[Tree, Bools | None, Truths | None]:
    """The first fields of an `Expansion`, from a tree with the columns of `unknowns.spread(scope)`."""
    if not unknowns:
        return tree, allowed, None
    shape = len(tree.child), unknowns.count, scope.shape[1]
    scope.audit.failed |= spread.audit.failed.reshape(shape[1:]).any(axis=0)
    tree = replace(tree, payoff=tree.payoff.reshape(shape), probability=tree.probability.reshape(shape))
    believed, belief = believe(tree, by_truth(spread, spread.variables[BELIEF])[0], criterion)
    allowed = None if allowed is None else allowed.reshape(shape)[:, 0]
    return believed, allowed, Truths(unknowns.outcomes, tree, belief)
