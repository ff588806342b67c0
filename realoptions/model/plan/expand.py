"""The expansion of a plan into a tree, a stage at a time and for all paths at once.

The front holds one row for each distinct state reached so far. Every decision or chance turns it into
one level of the tree. After a stage, the variables that nothing later reads are dropped and rows that
then agree are merged, so a plan whose paths recombine stays small.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from realoptions.arrays import Bools, Floats, Ints
from realoptions.errors import InputError
from realoptions.language.chance import Chance
from realoptions.language.formula import Formula
from realoptions.language.scope import Scope, stack
from realoptions.model.base import Expansion
from realoptions.model.plan.ledger import Ledger
from realoptions.model.plan.stages import Option, Stage, count_branches
from realoptions.model.strategy import Questions
from realoptions.tree.structure import Level, Question, Tree

MAX_BRANCHES = 10_000_000
MAX_MERGED_BRANCHES = 500_000
"""A plan past `MAX_BRANCHES` opens only if merging its paths brings it under this."""


@dataclass(frozen=True, eq=False)
class Commitment:
    """An option as it is taken on a run of edges, one to each row of the scope."""

    stage: str
    option: Option
    edges: slice
    scope: Scope
    npv: Floats
    capital: Floats


@dataclass(frozen=True, eq=False)
class PlanExpansion(Expansion):
    commitments: Sequence[Commitment] = ()


@dataclass(frozen=True, eq=False)
class _Front:
    scope: Scope
    edges: Ints  # those that have no child yet
    state: Ints  # for each of them, its row in the scope

    def assign(self, assignments: Mapping[str, Formula]) -> "_Front":
        return replace(self, scope=self.scope.assign(assignments))


def expand_plan(
    stages: Sequence[Stage], ledger: Ledger, questions: Questions, rules: Mapping[str, Formula], scope: Scope
) -> PlanExpansion:
    exits = [[option.exit for option in stage.options.values() if option.exit] for stage in stages]
    scope = questions.start(ledger.start(scope, [x for offered in exits for x in offered]), rules)
    front = _Front(scope, np.zeros(0, np.intp), np.zeros(0, np.intp))
    tree = _Growing(questions, count_branches(stages), scope.shape[1])
    needed = _needed_before(stages, ledger, rules)

    for index, stage in enumerate(stages):
        later_exits = dict.fromkeys(x for offered in exits[index + 1 :] for x in offered)
        front = tree.chances(front.assign(stage.set), stage, stage.observes)
        onward = []
        for option, taken in tree.decision(front, stage, rules.get(stage.name), needed[index]):
            taken = tree.chances(taken.assign(option.set), stage, option.reveals)
            after, npv, capital = ledger.commit(option, taken.scope, later_exits)
            if option.years:
                edges = slice(int(taken.edges[0]), int(taken.edges[-1]) + 1)
                tree.commitments.append(Commitment(stage.name, option, edges, taken.scope, npv, capital))
            if not option.final:
                onward.append(replace(taken, scope=after.only(needed[index + 1])))
        if stage is not stages[-1]:
            merged, state = stack([part.scope for part in onward]).distinct()
            front = _Front(merged, np.concatenate([part.edges for part in onward]), state)
    return tree.finish()


def _needed_before(stages: Sequence[Stage], ledger: Ledger, rules: Mapping[str, Formula]) -> list[set[str]]:
    """For each stage, and for the end, the variables whose values on arrival can still matter."""

    def before(assignments: Mapping[str, Formula], needed: set[str]) -> set[str]:
        for name, formula in reversed(list(assignments.items())):
            needed = (needed - {name}) | formula.names
        return needed

    def before_chances(chances: Mapping[str, Chance], needed: set[str]) -> set[str]:
        for chance in reversed(list(chances.values())):
            either = [before(o.set, needed) | (o.p.names if o.p else set()) for o in chance.outcomes]
            needed = before(chance.inputs, set().union(*either))
        return needed

    needed: list[set[str]] = [set()]
    for stage in reversed(stages):
        at_decision = set(rules[stage.name].names if stage.name in rules else ())
        for option in stage.options.values():
            after = ledger.reads(option) | (set() if option.final else needed[-1])
            at_decision |= before(option.set, before_chances(option.reveals, after))
        needed.append(before(stage.set, before_chances(stage.observes, at_decision)))
    return needed[::-1]


@dataclass(eq=False)
class _Growing:
    """The levels made so far, and the numbers on their edges."""

    questions: Questions
    unmerged_branches: int
    trials: int
    nodes: int = 0
    edges: int = 0
    levels: list[tuple[Question, Level]] = field(default_factory=list)
    links: list[tuple[Ints, Ints]] = field(default_factory=list)
    probabilities: list[tuple[Level, list[Floats]]] = field(default_factory=list)
    allowed: list[tuple[Level, Bools]] = field(default_factory=list)
    known: dict[str, tuple[int, Mapping[str, Floats]]] = field(default_factory=dict)
    commitments: list[Commitment] = field(default_factory=list)

    def chances(self, front: _Front, stage: Stage, chances: Mapping[str, Chance]) -> _Front:
        for name, chance in chances.items():
            outcomes = tuple(outcome.name for outcome in chance.outcomes)
            level = self._level(front, stage, Question("chance", name, outcomes, stage.name))
            probabilities, scopes = chance.resolve(front.scope, name)
            self.probabilities.append((level, probabilities))
            scope = stack(
                [self.questions.remember(s, name, o) for s, o in zip(scopes, outcomes, strict=True)]
            )
            front = _Front(scope, np.arange(level.edges.start, level.edges.stop), np.arange(scope.rows))
        return front

    def decision(
        self, front: _Front, stage: Stage, rule: Formula | None, needed: set[str]
    ) -> list[tuple[Option, _Front]]:
        scope, names = front.scope, tuple(stage.options)
        level = self._level(front, stage, Question("decision", stage.name, names, stage.name))
        observed = {name for chance in stage.observes.values() for o in chance.outcomes for name in o.set}
        self.known[stage.name] = level.nodes.start, scope.only(needed | observed).variables
        if rule:
            self.allowed.append((level, self.questions.allowed(scope, stage.name, names, rule)))
        rows, taken = np.arange(scope.rows), []
        for position, (name, option) in enumerate(stage.options.items()):
            after = self.questions.remember(scope.after(f"{stage.name}={name}"), stage.name, name)
            taken.append((option, _Front(after, rows + (level.edges.start + position * scope.rows), rows)))
        return taken

    def _level(self, front: _Front, stage: Stage, question: Question) -> Level:
        rows, fan = front.scope.rows, len(question.branches)
        nodes, edges = slice(self.nodes, self.nodes + rows), slice(self.edges, self.edges + fan * rows)
        if self.unmerged_branches > MAX_BRANCHES and edges.stop > MAX_MERGED_BRANCHES:
            size = f"{self.unmerged_branches:,}" if self.unmerged_branches < 10**15 else "over 10^15"
            raise InputError(
                f"the plan is too large: it has {size} branches, and the limit is {MAX_BRANCHES:,}, or "
                f"{MAX_MERGED_BRANCHES:,} once paths that reach the same state are merged. It passes that at "
                f"stage '{stage.name}'. Use fewer stages or outcomes, or steps that recombine.",
                stage.place,
            )
        self.links.append((front.edges, front.state + self.nodes))
        self.levels.append((question, Level(question.kind, nodes, edges, fan)))
        self.nodes, self.edges = nodes.stop, edges.stop
        return self.levels[-1][1]

    def finish(self) -> PlanExpansion:
        shape = self.edges, self.trials
        child = np.full(self.edges, self.nodes)  # one terminal node ends every path
        payoff, probability = np.zeros(shape), np.ones(shape)
        allowed = np.ones(shape, bool)
        for edges, nodes in self.links:
            child[edges] = nodes
        for commitment in self.commitments:
            payoff[commitment.edges] = commitment.npv
        for level, shares in self.probabilities:
            for block, share in zip(level.block(probability), shares, strict=True):
                block[:] = share
        for level, open_options in self.allowed:
            level.block(allowed)[:] = open_options

        asked = [*(question for question, _ in self.levels), Question("terminal")]
        codes = {question: code for code, question in enumerate(dict.fromkeys(asked))}
        levels = tuple(level for _, level in self.levels)
        question = np.repeat([codes[x] for x in asked], [*(x.nodes.stop - x.nodes.start for x in levels), 1])
        tree = Tree(tuple(codes), question, levels, child, payoff, probability)
        return PlanExpansion(tree, allowed if self.allowed else None, self.known, self.commitments)
