"""The expansion of a plan into a tree, a stage at a time and for all paths at once.

The front holds one row for each distinct state reached so far. Every decision or chance turns it into
one level of the tree. After a stage, the variables that nothing later reads are dropped and rows that
then agree are merged, so a plan whose paths recombine stays small. With unknowns, the belief is part of
the state.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from realoptions.arrays import Bools, Floats, distinct_rows
from realoptions.errors import Place
from realoptions.farm.park import Exit
from realoptions.language.chance import Chance
from realoptions.language.formula import Formula
from realoptions.language.scope import Scope, stack
from realoptions.language.unknowns import BELIEF, after_seeing, as_seen, by_truth, is_visible, seen
from realoptions.model.expansion import Expansion, as_decisions_see
from realoptions.model.plan.front import Front, joined
from realoptions.model.plan.growth import Commitment, Growth, SizeLimit, size_limit
from realoptions.model.plan.needs import learned_flag, needed_before
from realoptions.model.plan.offers import first_in_rank, holds, offered
from realoptions.model.plan.stages import Option, Stage, count_branches
from realoptions.tree.beliefs import is_linear
from realoptions.tree.paths import flow
from realoptions.tree.structure import Kind, Level, Question, Ranking, Tree

if TYPE_CHECKING:
    from realoptions.model.plan.model import Plan

_ENDED = "@@ended"  # 1 after an outcome that is final
_UNSETTLED = "@@unsettled"  # how the payoffs so far differ between truths, where the criterion needs that
_ZERO, _ONE = np.zeros((1, 1)), np.ones((1, 1))


@dataclass(frozen=True, eq=False)
class PlanExpansion(Expansion):
    commitments: Sequence[Commitment] = ()  # their scopes and sums have columns for each truth


def expand_plan(plan: "Plan", scope: Scope, limit: SizeLimit | None = None) -> PlanExpansion:
    """`scope` holds the parameters, and the forecasts on its clock."""
    spread = plan.unknowns.spread(scope)
    limit = limit or size_limit(
        count_branches(plan.stages), plan.unknowns.count, pooled=bool(plan.ledger.pool)
    )
    walk = _Walk(plan, Growth(limit, spread.shape[1]))
    fronts = [Front(walk.start(spread), np.zeros(0, np.intp), np.zeros(0, np.intp))]
    with np.errstate(over="ignore", invalid="ignore"):  # the ledger reports a value that overflows
        for index, stage in enumerate(plan.stages):
            if fronts:
                front = joined(fronts).merged() if index else fronts[0]
                fronts = list(walk.through(index, replace(front, scope=front.scope.at(stage.year))))
    tree, allowed = walk.growth.finish()
    walk.check_rules(tree, allowed)
    seen_by_decisions = as_decisions_see(tree, allowed, scope, spread, plan.unknowns, plan.criterion)
    return PlanExpansion(
        *seen_by_decisions,
        known=walk.known,
        withheld=walk.withheld,
        reads_beliefs=walk.reads_beliefs,
        commitments=walk.growth.commitments,
    )


@dataclass(eq=False)
class _Walk:
    plan: "Plan"
    growth: Growth
    known: dict[str, tuple[int, Mapping[str, Floats]]] = field(default_factory=dict)
    withheld: dict[str, Bools] = field(default_factory=dict)
    refused: list[tuple[Level, Scope, Bools, Place]] = field(default_factory=list)

    @cached_property
    def rules(self) -> dict[str, Formula]:
        """By stage, the rules of the strategy being followed, apart from built-in rankings."""
        written = {name: rule for name, rule in self.plan.rules.items() if not isinstance(rule, Ranking)}
        rules = self.plan.questions.compile(written)
        stages = self.plan.stages
        return {x.name: rules[name] for x in stages for name in x.names_of(x.name)[::-1] if name in rules}

    @cached_property
    def needed(self) -> list[set[str]]:
        needed = needed_before(self.plan.stages, self.plan.ledger, self.rules)
        return [names | {BELIEF, _UNSETTLED} for names in needed]

    @cached_property
    def reads_beliefs(self) -> bool:
        formulas = [*self.rules.values(), *(x for stage in self.plan.stages for x in stage.formulas())]
        reads = [*(formula.names for formula in formulas), *(farm.reads for farm in self.plan.farms)]
        return any(not names.isdisjoint(self.plan.unknowns.belief_names) for names in reads)

    def start(self, scope: Scope) -> Scope:
        stages = self.plan.stages
        conditions = [condition for stage in stages for condition in stage.conditions()]
        scope = self.plan.questions.start(
            self.plan.ledger.start(scope, self._exits(0)), self.rules, conditions
        )
        if self.plan.unknowns and not is_linear(self.plan.criterion):
            scope = scope.having({_UNSETTLED: _ZERO})
        return scope.having({learned_flag(name): _ZERO for stage in stages for name in stage.learns})

    def through(self, index: int, front: Front) -> Iterator[Front]:
        """The paths that go on after a stage, with only the variables that are still needed."""
        stage = self.plan.stages[index]
        held, onward = self._gate(self._with_beliefs(front), stage)
        for front in held:
            front = self._learn(front.assign(stage.set), stage)
            for deciding in _unended(self._chances(front, stage, stage.observes)):
                for option, taken in self._decision(self._with_beliefs(deciding), index):
                    taken = self._chances(taken.assign(option.set), stage, option.reveals)
                    taken = self._commit(self._with_beliefs(taken), index, option)
                    onward += [] if option.final else _unended(taken)
        return (replace(front, scope=front.scope.only(self.needed[index + 1])) for front in onward)

    def check_rules(self, tree: Tree, allowed: Bools | None) -> None:
        """A rule may name an option that is not offered, as long as the strategy never comes there."""
        if self.refused:
            happens = tree.probability > 0
            reached = flow(tree, happens if allowed is None else allowed & happens) > 0
            for level, scope, refused, place in self.refused:
                cause = "the rule picks an option that is not on offer. Say what to do without it."
                scope.require(~(refused & reached[level.nodes]), cause, place)

    def _exits(self, start: int) -> list[Exit]:
        options = (option for stage in self.plan.stages[start:] for option in stage.options.values())
        return list(dict.fromkeys(option.exit for option in options if option.exit))

    def _with_beliefs(self, front: Front) -> Front:
        if not self.plan.unknowns:
            return front
        return replace(front, scope=front.scope.having(self.plan.unknowns.beliefs(front.scope)))

    def _level(self, front: Front, stage: Stage, kind: Kind, name: str, branches: Sequence[str]) -> Level:
        question = Question(kind, name, tuple(branches), stage.name, stage.year or None)
        return self.growth.add_level(front, stage, question)

    def _gate(self, front: Front, stage: Stage) -> tuple[list[Front], list[Front]]:
        """The paths that meet a stage, and those that skip it. Where columns differ, a chance parts them."""
        meets = holds(front.scope, stage.when)
        always, ever = np.logical_and.reduce(meets, axis=1), np.logical_or.reduce(meets, axis=1)
        held, skipped = front.where(always), front.where(~ever)
        for mixed in front.where(ever & ~always):
            level = self._level(mixed, stage, "chance", f"{stage.name} is", ("offered", "skipped"))
            sides = [meets[ever & ~always], ~meets[ever & ~always]]
            self.growth.probabilities.append((level, [side.astype(np.float64) for side in sides]))
            held.append(Front.leaving(level.edges.start, mixed.scope.possible_where(sides[0])))
            skipped.append(
                Front.leaving(level.edges.start + mixed.scope.rows, mixed.scope.possible_where(sides[1]))
            )
        return [joined(held)] if held else [], skipped

    def _learn(self, front: Front, stage: Stage) -> Front:
        for name, chance in stage.learns.items():
            knows = front.scope.variables[learned_flag(name)][:, 0] > 0
            shown = [self._chances(x, stage, {name: chance}) for x in front.where(~knows)]
            front = joined([*front.where(knows), *shown])
            front = replace(front, scope=front.scope.having({learned_flag(name): _ONE}))
        return front

    def _chances(self, front: Front, stage: Stage, chances: Mapping[str, Chance]) -> Front:
        if any(outcome.final for chance in chances.values() for outcome in chance.outcomes):
            front = replace(front, scope=front.scope.having({_ENDED: _ZERO}))
        for name, chance in chances.items():
            level = self._level(front, stage, "chance", name, [outcome.name for outcome in chance.outcomes])
            probabilities, scopes = chance.resolve(front.scope, name)
            self.growth.probabilities.append((level, probabilities))
            after = []
            for outcome, probability, scope in zip(chance.outcomes, probabilities, scopes, strict=True):
                scope = self._remember(after_seeing(scope, probability), stage, name, outcome.name)
                if self.plan.unknowns and self.reads_beliefs:
                    scope = scope.having(self.plan.unknowns.beliefs(scope))
                after.append(scope.having({_ENDED: _ONE}) if outcome.final else scope)
            front = Front.leaving(level.edges.start, stack(after))
        return front

    def _remember(self, scope: Scope, stage: Stage, name: str, branch: str) -> Scope:
        for alias in stage.names_of(name):
            scope = self.plan.questions.remember(scope, alias, branch)
        return scope

    def _decision(self, front: Front, index: int) -> list[tuple[Option, Front]]:
        """Paths that are offered the same options make one level. Where columns differ, some are barred."""
        stage, first_node = self.plan.stages[index], self.growth.nodes
        offers = offered(front.scope, stage)
        listed = np.logical_or.reduce(offers, axis=2).T
        firsts, group = distinct_rows([listed.astype(np.float64)], len(listed))
        taken, scopes = [], []
        for number, first in enumerate(firsts):
            [alike] = front.where(group == number)
            names = [name for name, is_listed in zip(stage.options, listed[first], strict=True) if is_listed]
            own, scope = offers[listed[first]][:, group == number], alike.scope
            level = self._level(alike, stage, "decision", stage.name, names)
            self._restrict(level, stage, scope, names, own)
            scopes.append(scope)
            for position, name in enumerate(names):
                after = self._remember(scope.after(f"{stage.name}={name}"), stage, stage.name, name)
                start = level.edges.start + position * scope.rows
                taken.append((stage.options[name], Front.leaving(start, after.possible_where(own[position]))))
        self.known[stage.name] = first_node, self._visible(stack(scopes), index)
        return taken

    def _restrict(self, level: Level, stage: Stage, scope: Scope, names: list[str], offers: Bools) -> None:
        allowed, trials = offers, scope.shape[1] // len(scope.audit.truths)
        if not level.nodes.start and not offers.all():
            self.withheld = {name: ~x[0, :trials] for name, x in zip(names, offers, strict=True)}
        if isinstance(ranking := self.plan.rules.get(stage.name), Ranking):
            allowed = first_in_rank(ranking, names, offers)
        elif rule := self.rules.get(stage.name):
            allowed = offers & self.plan.questions.leaves_open(seen(scope, rule), stage.name, names)
            if (refused := ~np.logical_or.reduce(allowed)).any():
                self.refused.append((level, scope, refused, rule.place))
                allowed = allowed | (refused & offers)
        if not allowed.all():
            self.growth.allowed.append((level, allowed))

    def _visible(self, scope: Scope, index: int) -> dict[str, Floats]:
        """The variables that a decision can go by, with one column for each trial."""
        stage = self.plan.stages[index]
        observed = {name for chance in stage.observes.values() for x in chance.outcomes for name in x.set}
        wanted = self.needed[index] | observed | set(self.plan.unknowns.belief_names)
        return {
            name: by_truth(scope, as_seen(scope, values))[:, 0]
            for name, values in scope.only(wanted).variables.items()
            if not name.startswith("@") and is_visible(scope, values)
        }

    def _commit(self, front: Front, index: int, option: Option) -> Front:
        if not option.years:
            return front
        scope, stage = front.scope, self.plan.stages[index]
        after, npv, capital = self.plan.ledger.commit(option, scope, self._exits(index + 1))
        edges = slice(int(front.edges[0]), int(front.edges[-1]) + 1)
        self.growth.commitments.append(Commitment(stage.name, option, edges, scope, npv, capital))
        if _UNSETTLED in after.variables and npv.shape[1] > 1:
            gaps = (by_truth(scope, npv) - by_truth(scope, npv)[:, :1]).reshape(npv.shape)
            after = after.having({_UNSETTLED: after.variables[_UNSETTLED] + gaps})
        return replace(front, scope=after)


def _unended(front: Front) -> list[Front]:
    return front.where(front.scope.variables.get(_ENDED, _ZERO)[:, 0] == 0)
