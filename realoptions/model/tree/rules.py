"""A policy put as a few short rules.

Where a decision goes different ways, its rules name the fewest earlier outcomes that tell the cases
apart. If that takes too many, a threshold on one variable is tried, and last the bare frequencies.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

import numpy as np
from numpy.typing import NDArray

from realoptions.arrays import Bools, Floats, Ints, distinct_rows
from realoptions.language import rounding
from realoptions.model.base import TreeModel
from realoptions.model.solved import Belief, Rule
from realoptions.tree.beliefs import Truths, outcomes_held
from realoptions.tree.paths import flow
from realoptions.tree.structure import Tree

_MAX_HISTORIES = 20_000  # followed one by one, over all decisions
_MAX_CASES = 128  # at one decision
_FEW_CLAUSES, _MAX_CLAUSES = 2, 6

_Choice = tuple[str, ...]
_History = tuple["_History", int] | None  # the history before, and the last edge


def describe(model: TreeModel, best: Bools, chosen: Bools) -> tuple[Rule, ...]:
    """The rules of the policy that takes the `chosen` edges, with their ties as marked in `best`."""
    tree = model.solution.tree
    open_edges = chosen & (tree.probability > 0)
    ways, reach = flow(tree, open_edges), flow(tree, chosen * tree.probability)
    choices = _choices(tree, best, ways > 0)
    cases = {name: sum(ways[x].sum() for x in by.values()) for name, by in choices.items() if len(by) > 1}
    histories = _histories(tree, open_edges, {name: int(n) for name, n in cases.items() if n <= _MAX_CASES})
    order = {question.name: index for index, question in reversed(list(enumerate(tree.questions)))}
    rules: list[Rule] = []
    for name in sorted(choices, key=order.__getitem__):
        # The plainest choice, to stop or else the most common, goes last and needs no condition.
        weights = {choice: float(reach[nodes].sum()) for choice, nodes in choices[name].items()}
        total = sum(weights.values()) or 1.0
        ranked = sorted(weights, key=lambda choice: (choice == ("stop",), round(weights[choice] / total, 12)))
        groups = [choices[name][choice] for choice in ranked]
        when = (
            _by_outcomes(tree, histories[name], groups) if len(histories[name]) == cases.get(name) else None
        )
        if len(groups) > 1 and (when is None or sum(map(len, when)) > _FEW_CLAUSES or _names_steps(when)):
            when = _by_threshold(model.expansion.known.get(name), groups) or when
        for choice, conditions in zip(ranked, [*(when or [()] * (len(groups) - 1)), ()], strict=True):
            beliefs = beliefs_at(model.expansion.truths, choices[name][choice])
            rules.append(Rule(name, choice, conditions, weights[choice] / total, beliefs))
    return tuple(rules)


def beliefs_at(truths: Truths | None, nodes: Ints | Sequence[int]) -> tuple[Belief, ...]:
    """What is believed of each outcome of each unknown, over some decision nodes."""
    if truths is None:
        return ()
    belief, found = truths.belief[nodes, :, 0], []
    for (name, outcomes), held in zip(truths.unknowns.items(), outcomes_held(truths.unknowns), strict=True):
        for position, outcome in enumerate(outcomes):
            shares = belief[:, held == position].sum(axis=1).clip(0, 1)
            found.append(Belief(name, outcome, float(shares.min()), float(shares.max())))
    return tuple(found)


def _names_steps(when: Sequence[tuple[str, ...]]) -> bool:
    """Where a price has got to says more than the ups and downs that took it there."""
    return any(re.search(r" is (up|down)\b", condition) for conditions in when for condition in conditions)


def _choices(tree: Tree, best: Bools, reached: Bools) -> dict[str, dict[_Choice, Ints]]:
    """For each decision that is reached, its nodes by the options that are best there."""
    found = defaultdict[str, dict[_Choice, list[Ints]]](lambda: defaultdict(list))
    for level in tree.levels:
        if level.kind != "decision" or not len(rows := np.flatnonzero(reached[level.nodes])):
            continue
        nodes, marks = rows + level.nodes.start, level.block(best)[:, rows].T
        first, group = distinct_rows(
            [np.column_stack([tree.question[nodes], marks]).astype(float)], len(rows)
        )
        members = np.split(nodes[np.argsort(group, kind="stable")], np.cumsum(np.bincount(group))[:-1])
        for row, alike in zip(first, members, strict=True):
            question = tree.asks(nodes[row])
            found[question.name][tuple(question.branches[i] for i in np.flatnonzero(marks[row]))].append(
                alike
            )
    return {name: {choice: np.concatenate(x) for choice, x in by.items()} for name, by in found.items()}


def _histories(
    tree: Tree, open_edges: Bools, wanted: Mapping[str, int]
) -> dict[str, list[tuple[int, _History]]]:
    """The ways to each wanted decision, whose number is known, as far as a limited search finds them."""
    found = defaultdict[str, list[tuple[int, _History]]](list)
    pending: list[tuple[int, _History]] = [(0, None)]
    missing = sum(wanted.values())
    for node, history in pending:
        if not missing:
            break
        if (question := tree.asks(node)).kind == "decision" and question.name in wanted:
            found[question.name].append((node, history))
            missing -= 1
        if len(pending) < _MAX_HISTORIES:
            pending += [(int(tree.child[e]), (history, e)) for e in tree.edges_of(node) if open_edges[e]]
    return found


def _facts(tree: Tree, history: _History) -> dict[str, str]:
    """The branch taken at each node of a history, by the node's name.

    As in a rule, a name that comes more than once means its latest occurrence; the others are counted back.
    """
    edges = []
    while history:
        history, edge = history
        edges.append(edge)
    facts, later = [], Counter[str]()
    for edge in edges:
        name = tree.asks(tree.parent[edge]).name or "the chance"
        facts.append((f"{name} ({later[name]} earlier)" if later[name] else name, tree.label(edge)))
        later[name] += 1
    return dict(reversed(facts))


def _by_outcomes(
    tree: Tree, histories: Sequence[tuple[int, _History]], groups: Sequence[Ints]
) -> list[tuple[str, ...]] | None:
    """Conditions for each group of nodes but the last, or None if there are no short ones."""
    facts = [_facts(tree, history) for _, history in histories]
    names = list(dict.fromkeys(name for known in facts for name in known))
    table = np.array([[known.get(name, "") for name in names] for known in facts], str)
    conditions = []
    for nodes in groups[:-1]:
        inside = np.isin([node for node, _ in histories], nodes)
        uncovered, clauses = inside.copy(), list[str]()
        while uncovered.any():
            clause = _clause(table, int(uncovered.argmax()), inside)
            if clause is None or len(clauses) == _MAX_CLAUSES:
                return None
            uncovered &= ~_meets(table, clause)
            terms = [(f"{names[i]} is {' or '.join(clause[i])}", len(clause[i])) for i in sorted(clause)]
            clauses.append(" and ".join(f"({x})" if min(n, len(terms)) > 1 else x for x, n in terms))
        conditions.append(tuple(clauses))
    return conditions


def _clause(table: NDArray[np.str_], row: int, inside: Bools) -> dict[int, list[str]] | None:
    """A short condition, as values for some columns, that `row` meets and no row outside does."""
    differs = (table != table[row]) & (table[row] != "")
    clause: dict[int, list[str]] = {}
    while (strays := _meets(table, clause) & ~inside).any():
        if not (excluded := differs[strays].sum(axis=0)).any():
            return None
        column = int(excluded.argmax())
        clause[column] = [str(table[row, column])]
    for column in list(clause):
        rest = {other: values for other, values in clause.items() if other != column}
        near = _meets(table, rest)
        if not (near & ~inside).any():
            clause = rest
        else:
            barred = {"", *table[near & ~inside, column]}
            clause[column] = [str(x) for x in dict.fromkeys(table[near, column]) if x not in barred]
    return clause


def _meets(table: NDArray[np.str_], clause: Mapping[int, list[str]]) -> Bools:
    meets = np.ones(len(table), bool)
    for column, values in clause.items():
        meets &= np.isin(table[:, column], values)
    return meets


def _by_threshold(
    known: tuple[int, Mapping[str, Floats]] | None, groups: Sequence[Ints]
) -> list[tuple[str, ...]] | None:
    """Conditions on the first variable whose ranges in the groups do not overlap."""
    first_node, variables = known or (0, {})
    for name, values in variables.items():
        if len(values) > 1 and not name.startswith("@"):
            ranges = [(x.min(), x.max()) for x in (values[nodes - first_node, 0] for nodes in groups)]
            ends = np.array(sorted(ranges)).ravel()
            if rounding.greater(ends[2::2], ends[1:-1:2]).all():
                return [(f"{name} is {' and '.join(_limits(low, high, ends))}",) for low, high in ranges[:-1]]
    return None


def _limits(low: float, high: float, ends: Floats) -> Iterator[str]:
    if low > ends[0]:
        yield f"at least {_rounded(low, ends[ends < low].max())}"
    if high < ends[-1]:
        yield f"at most {_rounded(high, ends[ends > high].min())}"


def _rounded(value: float, neighbour: float) -> str:
    """To three digits or as many more as it takes, rounding towards the neighbour but not reaching it.

    Typed back in a rule, the limit then takes in the value and leaves out the neighbour.
    """
    towards = ROUND_FLOOR if neighbour < value else ROUND_CEILING
    clear_of = rounding.greater if neighbour < value else rounding.less
    for digits in range(3, 16):
        rounded = np.array(float(Context(digits).create_decimal_from_float(value)))
        if not rounding.equal(rounded, np.array(value)):
            rounded = np.array(float(Context(digits, towards).create_decimal_from_float(value)))
        if clear_of(rounded, np.array(neighbour)):
            break
    return f"{rounded:,.15g}"
