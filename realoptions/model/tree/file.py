"""A tree file as a model."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import partial

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import InputError, Place, raise_all, suggest, warn
from realoptions.language.chance import Chance, Outcome, probability
from realoptions.language.document import Entries, Text, Value, without_collecting
from realoptions.language.formula import Formula
from realoptions.language.schema import plain, validate
from realoptions.language.scope import Scope
from realoptions.language.unknowns import Unknowns, after_seeing
from realoptions.model.base import Expansion, TreeModel, check_names, header
from realoptions.model.chances import read_unknowns
from realoptions.model.expansion import as_decisions_see
from realoptions.model.objective import RULES
from realoptions.model.sight import (
    after_chances,
    after_learning,
    after_setting,
    hidden_at_start,
    unseen,
    warn_of_overridden,
)
from realoptions.model.strategy import Questions, read_strategies
from realoptions.model.tree.schema import BranchSpec, TreeSpec
from realoptions.tree.structure import Layout, Question, arrange

MAX_NODES = 500_000
MAX_NODES_BY_TRUTHS = 10_000_000


@dataclass(frozen=True, eq=False)
class Node:
    """A node, with what stands on the branch that leads to it."""

    question: Question
    set: Mapping[str, Formula]
    payoff: Formula | None
    chance: Chance | None = None
    children: Sequence[int] = ()

    def formulas(self) -> list[Formula]:
        return [
            *self.set.values(),
            *filter(None, [self.payoff]),
            *(self.chance.formulas() if self.chance else ()),
        ]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TreeFile(TreeModel):
    nodes: Sequence[Node]  # breadth first, so node n + 1 ends edge n
    layout: Layout
    questions: Questions

    @property
    def capital(self) -> Floats:
        if not (truths := self.expansion.truths):
            return super().capital
        paid = np.maximum(-self.criterion.sign * truths.tree.payoff[:, :, 0], 0)
        capital: Floats = (paid * truths.after).sum(axis=1)
        return capital

    def expand(self, scope: Scope) -> Expansion:
        rules = self.questions.compile(self.rules)
        start, spread = scope, self.unknowns.spread(scope)
        reads_beliefs = bool(self.unknowns) and any(
            not formula.names.isdisjoint(self.unknowns.belief_names)
            for formula in (*rules.values(), *(x for node in self.nodes for x in node.formulas()))
        )
        shape = len(self.nodes) - 1, spread.shape[1]
        payoff, shares, allowed = np.zeros(shape), np.ones(shape), np.ones(shape, bool)
        scopes = {0: self.questions.start(spread, rules)}
        for index, node in enumerate(self.nodes):
            scope = scopes.pop(index)
            if reads_beliefs:
                scope = scope.having(self.unknowns.beliefs(scope))
            scope = scope.assign(node.set)
            if node.payoff:
                payoff[index - 1] = scope.number(node.payoff)[0]
            name, branches = node.question.name, node.question.branches
            edges = [child - 1 for child in node.children]
            if node.chance:
                probabilities, after = node.chance.resolve(scope, name)
                shares[edges] = np.concatenate(np.broadcast_arrays(*probabilities))
                after = list(map(after_seeing, after, probabilities))
            else:
                after = [scope.after(f"{name}={branch}") for branch in branches]
                if name in rules and branches:
                    allowed[edges] = self.questions.allowed(scope, name, branches, rules[name])[:, 0]
            for child, branch, onward in zip(node.children, branches, after, strict=True):
                scopes[child] = self.questions.remember(onward, name, branch)
        tree, left_open = self.layout.fill(payoff, shares), allowed[self.layout.edges] if rules else None
        seen = as_decisions_see(tree, left_open, start, spread, self.unknowns, self.criterion)
        return Expansion(*seen, reads_beliefs=reads_beliefs)


@without_collecting()
def read_tree_file(document: Entries, source: str, text: str) -> TreeFile:
    spec = validate(TreeSpec, document)
    unknowns = read_unknowns(spec.unknowns)
    raise_all(unknowns.check(plain(spec.parameters)))
    nodes = _read_nodes(spec.tree, document["tree"].place, unknowns)
    assignments = defaultdict[str, list[Formula]](list)
    formulas = list(spec.parameters.values())
    formulas += [formula for chance in unknowns.chances.values() for formula in chance.formulas()]
    assigning = list(unknowns.assignments())
    for node in nodes:
        formulas += node.formulas()
        assigning.append(node.set)
        if node.chance:
            assigning += [node.chance.inputs, *(outcome.set for outcome in node.chance.outcomes)]
    for assigned in assigning:
        for name, formula in assigned.items():
            assignments[name].append(formula)
    model = TreeFile(
        **header(spec, source, text),
        assignments=dict(assignments),
        strategies=read_strategies(spec.strategies),
        criterion=RULES[spec.rule],
        unknowns=unknowns,
        nodes=nodes,
        layout=arrange([node.question for node in nodes], [node.children for node in nodes]),
        questions=_questions_of(nodes, unknowns),
    )
    check_names(model, formulas + model.questions.check(model.strategies))
    if unknowns:
        warn_of_overridden(model, "under the root's `set`")
        raise_all(_check_sight(model))
    return model


def _check_sight(model: TreeFile) -> Iterator[InputError]:
    """No rule may read what depends on an unknown that has not been shown on the way to its decision."""
    strategies = [model.questions.compile(rules) for rules in model.strategies.values()]
    arriving, faults = {0: hidden_at_start(model.unknowns)}, dict[str, InputError]()
    for index, node in enumerate(model.nodes):
        name, hidden = node.question.name, after_setting(arriving.pop(index), node.set)
        if node.chance:
            hidden = after_learning(after_chances(hidden, {name: node.chance}), [name])
        else:
            faults |= {str(x): x for x in unseen(hidden, [rules.get(name) for rules in strategies], "a rule")}
        arriving |= dict.fromkeys(node.children, hidden)
    yield from faults.values()


def _read_nodes(root: BranchSpec, place: Place, unknowns: Unknowns) -> list[Node]:
    if root.p or root.payoff or not (root.branches or root.outcomes):
        raise InputError(
            "the root takes a `decision` or `chance` and its `branches`; payoffs go on those.", place
        )
    nodes, specs, problems = [], [root], []
    read: dict[int, tuple[Node, list[BranchSpec]]] = {}  # `each` puts one spec in many places
    for spec in specs:
        try:
            node, below = read[id(spec)] = read.get(id(spec)) or _read_node(spec, unknowns)
        except InputError as error:
            problems.append(error)
            continue
        nodes.append(replace(node, children=range(len(specs), len(specs) + len(below))))
        specs += below
        if len(specs) > MAX_NODES:
            raise InputError(f"the tree passes the limit of {MAX_NODES:,} nodes. Use fewer `points`.", place)
    if len(nodes) * unknowns.count > MAX_NODES_BY_TRUTHS:
        cause = (
            f"the tree has {len(nodes):,} nodes under each of {unknowns.count:,} combinations of unknowns, "
        )
        raise InputError(f"{cause}and the limit is {MAX_NODES_BY_TRUTHS:,} in all.", place)
    raise_all(problems)
    return nodes


def _read_node(spec: BranchSpec, unknowns: Unknowns) -> tuple[Node, list[BranchSpec]]:
    """The node, and the branches that leave it."""
    branches = {label: _read_branch(label, given) for label, given in spec.unread_branches().items()}
    below, chance = list(branches.values()), None
    if spec.decision and spec.decision in unknowns.chances:
        raise InputError(
            f"'{spec.decision}' is an unknown. Give this decision another name.", spec.decision.place
        )
    if spec.chance and spec.chance in unknowns.chances:
        _check_showing(spec.chance, spec, branches, unknowns.outcomes[spec.chance])
        chance = unknowns.revealing(spec.chance, spec.chance.place)
        below = [
            branches[label] for outcome in chance.outcomes for label in branches if label == outcome.name
        ]
    elif spec.chance and not spec.outcomes:
        _check_lookalike(spec.chance, branches, unknowns)
        outcomes = [Outcome(str(x), probability(branch.p, x, x.place), {}) for x, branch in branches.items()]
        chance = Chance(spec.chance.place, outcomes)
    else:
        for label, branch in branches.items():
            if branch.p:
                what = "has a distribution" if spec.outcomes else "is an option of a decision"
                raise InputError(f"'{label}' {what}, so it has no `p`.", branch.p.place)
    if spec.chance and spec.outcomes:
        below, chance = below * spec.outcomes.points, spec.outcomes.chance(spec.chance)
    if chance:
        question = Question("chance", str(spec.chance), tuple(outcome.name for outcome in chance.outcomes))
    elif spec.decision:
        question = Question("decision", str(spec.decision), tuple(map(str, branches)))
    else:
        question = Question("terminal")
    return Node(question, plain(spec.set), spec.payoff, chance), below


def _check_lookalike(name: Text, branches: Mapping[Text, BranchSpec], unknowns: Unknowns) -> None:
    """A chance that misspells an unknown's name is drawn afresh, so that evidence says nothing of it."""
    alike = [x for x, outcomes in unknowns.outcomes.items() if set(outcomes) == set(branches)]
    if not alike:
        return
    advice = f"To show the truth of that unknown, write `chance: {alike[0]}` and leave out each `p`."
    if not any(branch.p for branch in branches.values()):
        raise InputError(f"'{name}' has the outcomes of the unknown '{alike[0]}'. {advice}", name.place)
    if get_close_matches(name.casefold(), [x.casefold() for x in alike], cutoff=0.8):
        warn(f"'{name}' is a chance of its own, which is independent of '{alike[0]}'. {advice}", name.place)


def _check_showing(
    name: Text, spec: BranchSpec, branches: Mapping[Text, BranchSpec], outcomes: Sequence[str]
) -> None:
    """A chance with the name of an unknown shows its truth, so it has that unknown's outcomes."""
    shows = f"this chance shows the truth of the unknown '{name}'"
    if spec.outcomes:
        raise InputError(
            f"{shows}, so it takes `branches`, one for each of: {', '.join(outcomes)}.", name.place
        )
    for label, branch in branches.items():
        if label not in outcomes:
            raise InputError(f"{shows}, which cannot be '{label}'.{suggest(label, outcomes)}", label.place)
        if branch.p:
            cause = f"{shows}, so its probabilities are worked out. Leave out `p`, or rename the chance."
            raise InputError(cause, branch.p.place)
    if missing := [outcome for outcome in outcomes if outcome not in branches]:
        raise InputError(f"{shows}, so it needs a branch for '{missing[0]}'.", name.place)


def _read_branch(label: str, given: Value) -> BranchSpec:
    if given != "" and not isinstance(given, Entries):
        forms = "`{payoff: 120}`, `{p: 30%, payoff: 120}` or `{}`"
        raise InputError(f"the branch '{label}' must name what it holds, such as {forms}.", given.place)
    return validate(BranchSpec, given)


def _questions_of(nodes: Sequence[Node], unknowns: Unknowns) -> Questions:
    branches = defaultdict[str, dict[str, None]](dict)
    branches.update({name: dict.fromkeys(outcomes) for name, outcomes in unknowns.outcomes.items()})
    for node in nodes:
        branches[node.question.name] |= dict.fromkeys(node.question.branches)
    branches.pop("", None)
    decisions = dict.fromkeys(node.question.name for node in nodes if node.question.kind == "decision")
    listed = {name: list(names) for name, names in branches.items()}
    return Questions(listed, decisions, partial(_names_above, nodes))


def _names_above(nodes: Sequence[Node], decision: str) -> set[str]:
    """The decisions and chances on any path to the decision."""
    names, leads_there = set(), [node.question.name == decision for node in nodes]
    for index in reversed(range(len(nodes))):
        if any(leads_there[child] for child in nodes[index].children):
            leads_there[index] = True
            names.add(nodes[index].question.name)
    return names
