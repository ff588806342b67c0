"""The levels of a plan's tree as they are added, and the flat arrays that they become."""

from dataclasses import dataclass, field

import numpy as np

from realoptions.arrays import Bools, Floats, Ints
from realoptions.errors import InputError
from realoptions.language.scope import Scope
from realoptions.model.plan.front import Front
from realoptions.model.plan.stages import Option, Stage
from realoptions.tree.structure import Level, Question, Tree

MAX_BRANCHES = 10_000_000
MAX_MERGED_BRANCHES = 500_000
"""A plan past `MAX_BRANCHES` opens only if merging its paths brings it under this."""
MAX_POOLED_BRANCHES = 200_000


@dataclass(frozen=True, eq=False)
class Commitment:
    """An option as it is taken on a run of edges, one to each row of the scope."""

    stage: str
    option: Option
    edges: slice
    scope: Scope
    npv: Floats
    capital: Floats


@dataclass(frozen=True)
class SizeLimit:
    branches: int
    cause: str  # for the error; the name of the stage goes in place of STAGE


def size_limit(unmerged_branches: int, truths: int, *, pooled: bool = False) -> SizeLimit:
    if pooled:
        most = MAX_POOLED_BRANCHES // truths
        cause = (
            f"the plan is too large: with pooled tax it may have {most:,} branches, since each path keeps "
            "its own "
            "books. It passes that at stage 'STAGE'. Use fewer stages or outcomes, or `losses: used_at_once`."
        )
        return SizeLimit(most, cause)
    if truths > 1 and unmerged_branches * truths > MAX_BRANCHES:
        most = min(MAX_MERGED_BRANCHES, MAX_BRANCHES // truths)
        cause = (
            f"the plan is too large: with {truths:,} combinations of unknowns it may have {most:,} branches "
            "once paths that reach the same state are merged. It passes that at stage 'STAGE'. "
            "Use fewer stages, outcomes or unknowns."
        )
        return SizeLimit(most, cause)
    size = f"{unmerged_branches:,}" if unmerged_branches < 10**15 else "over 10^15"
    return SizeLimit(
        MAX_MERGED_BRANCHES if unmerged_branches > MAX_BRANCHES else 4 * MAX_BRANCHES,
        f"the plan is too large: it has {size} branches, and the limit is {MAX_BRANCHES:,}, or "
        f"{MAX_MERGED_BRANCHES:,} once paths that reach the same state are merged. It passes that at "
        "stage 'STAGE'. Use fewer stages or outcomes, or steps that recombine.",
    )


@dataclass(eq=False)
class Growth:
    limit: SizeLimit
    columns: int
    nodes: int = 0
    edges: int = 0
    levels: list[tuple[Question, Level]] = field(default_factory=list)
    links: list[tuple[Ints, Ints]] = field(default_factory=list)
    probabilities: list[tuple[Level, list[Floats]]] = field(default_factory=list)
    allowed: list[tuple[Level, Bools]] = field(default_factory=list)
    commitments: list[Commitment] = field(default_factory=list)

    def add_level(self, front: Front, stage: Stage, question: Question) -> Level:
        """A node for each row of the front."""
        rows, fan = front.scope.rows, len(question.branches)
        nodes, edges = slice(self.nodes, self.nodes + rows), slice(self.edges, self.edges + fan * rows)
        if edges.stop > self.limit.branches:
            raise InputError(self.limit.cause.replace("STAGE", stage.name), stage.place)
        self.links.append((front.edges, front.state + self.nodes))
        self.levels.append((question, Level(question.kind, nodes, edges, fan)))
        self.nodes, self.edges = nodes.stop, edges.stop
        return self.levels[-1][1]

    def finish(self) -> tuple[Tree, Bools | None]:
        """The tree, and the branches that are open in each column if that is not all of them."""
        shape = self.edges, self.columns
        child = np.full(self.edges, self.nodes)  # one terminal node ends every path
        for edges, nodes in self.links:
            child[edges] = nodes
        payoff = np.zeros(shape)
        for commitment in self.commitments:
            payoff[commitment.edges] = commitment.npv
        varies = any(share.shape[1] > 1 for _, shares in self.probabilities for share in shares)
        probability = np.ones(shape if varies else (self.edges, 1))
        for level, shares in self.probabilities:
            for block, share in zip(level.block(probability), shares, strict=True):
                block[:] = share
        allowed = np.ones(shape if self.allowed else (0, 0), bool)
        for level, open_options in self.allowed:
            level.block(allowed)[:] = open_options

        asked = [*(question for question, _ in self.levels), Question("terminal")]
        codes = {question: code for code, question in enumerate(dict.fromkeys(asked))}
        levels = tuple(level for _, level in self.levels)
        question = np.repeat([codes[x] for x in asked], [*(x.nodes.stop - x.nodes.start for x in levels), 1])
        tree = Tree(tuple(codes), question, levels, child, payoff, np.broadcast_to(probability, shape))
        return tree, allowed if self.allowed else None
