"""A tree file as a model."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from realoptions.errors import InputError, Place, raise_all
from realoptions.language.chance import Chance, Outcome, probability
from realoptions.language.document import Table, Value, without_collecting
from realoptions.language.formula import Formula
from realoptions.language.schema import plain, validate
from realoptions.language.scope import Scope
from realoptions.model.base import Expansion, TreeModel, check_names, header
from realoptions.model.objective import RULES
from realoptions.model.strategy import Questions, read_strategies
from realoptions.model.tree.schema import BranchSpec, TreeSpec
from realoptions.tree.structure import Layout, Question, arrange

MAX_NODES = 500_000


@dataclass(frozen=True, eq=False)
class Node:
    """A node, with what stands on the branch that leads to it."""

    question: Question
    set: Mapping[str, Formula]
    payoff: Formula | None
    chance: Chance | None = None
    children: Sequence[int] = ()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TreeFile(TreeModel):
    nodes: Sequence[Node]  # breadth first, so node n + 1 ends edge n
    layout: Layout
    questions: Questions

    def expand(self, scope: Scope) -> Expansion:
        rules = self.questions.compile(self.rules)
        shape = len(self.nodes) - 1, scope.shape[1]
        payoff, shares, allowed = np.zeros(shape), np.ones(shape), np.ones(shape, bool)
        scopes = {0: self.questions.start(scope, rules)}
        for index, node in enumerate(self.nodes):
            scope = scopes.pop(index).assign(node.set)
            if node.payoff:
                payoff[index - 1] = scope.number(node.payoff)[0]
            name, branches = node.question.name, node.question.branches
            edges = [child - 1 for child in node.children]
            if node.chance:
                probabilities, after = node.chance.resolve(scope, name)
                shares[edges] = np.concatenate(np.broadcast_arrays(*probabilities))
            else:
                after = [scope.after(f"{name}={branch}") for branch in branches]
                if name in rules and branches:
                    allowed[edges] = self.questions.allowed(scope, name, branches, rules[name])[:, 0]
            for child, branch, onward in zip(node.children, branches, after, strict=True):
                scopes[child] = self.questions.remember(onward, name, branch)
        return Expansion(self.layout.fill(payoff, shares), allowed[self.layout.edges] if rules else None)


@without_collecting()
def read_tree_file(document: Table, source: str, text: str) -> TreeFile:
    spec = validate(TreeSpec, document)
    nodes = _read_nodes(spec.tree, document["tree"].place)
    assignments = defaultdict[str, list[Formula]](list)
    formulas = list(spec.parameters.values())
    for node in nodes:
        outcomes = node.chance.outcomes if node.chance else []
        for assigned in (node.set, node.chance.inputs if node.chance else {}, *(o.set for o in outcomes)):
            for name, formula in assigned.items():
                assignments[name].append(formula)
                formulas.append(formula)
        formulas += filter(None, [node.payoff, *(outcome.p for outcome in outcomes)])
    model = TreeFile(
        **header(spec, source, text),
        assignments=dict(assignments),
        strategies=read_strategies(spec.strategies),
        criterion=RULES[spec.rule],
        nodes=nodes,
        layout=arrange([node.question for node in nodes], [node.children for node in nodes]),
        questions=_questions_of(nodes),
    )
    check_names(model, formulas + model.questions.check(model.strategies))
    return model


def _read_nodes(root: BranchSpec, place: Place) -> list[Node]:
    if root.p or root.payoff or not (root.branches or root.outcomes):
        raise InputError(
            "the root takes a `decision` or `chance` and its `branches`; payoffs go on those.", place
        )
    nodes, specs, problems = [], [root], []
    read: dict[int, tuple[Node, list[BranchSpec]]] = {}  # `each` puts one spec in many places
    for spec in specs:
        try:
            node, below = read[id(spec)] = read.get(id(spec)) or _read_node(spec)
        except InputError as error:
            problems.append(error)
            continue
        nodes.append(replace(node, children=range(len(specs), len(specs) + len(below))))
        specs += below
        if len(specs) > MAX_NODES:
            raise InputError(f"the tree passes the limit of {MAX_NODES:,} nodes. Use fewer `points`.", place)
    raise_all(problems)
    return nodes


def _read_node(spec: BranchSpec) -> tuple[Node, list[BranchSpec]]:
    """The node, and the branches that leave it."""
    branches = {label: _read_branch(label, given) for label, given in spec.unread_branches().items()}
    below, chance = list(branches.values()), None
    if spec.chance and not spec.outcomes:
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


def _read_branch(label: str, given: Value) -> BranchSpec:
    if given != "" and not isinstance(given, Table):
        forms = "`{payoff: 120}`, `{p: 30%, payoff: 120}` or `{}`"
        raise InputError(f"the branch '{label}' must name what it holds, such as {forms}.", given.place)
    return validate(BranchSpec, given)


def _questions_of(nodes: Sequence[Node]) -> Questions:
    branches = defaultdict[str, dict[str, None]](dict)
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
