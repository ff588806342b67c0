"""Words for the state in which a journey meets a decision, apart from the prices of the day."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.language.scope import Scope
from realoptions.language.unknowns import by_truth
from realoptions.model.farm.parks import Farm
from realoptions.model.moving.journeys import Journeys
from realoptions.model.plan.stages import Stage
from realoptions.tree.walks import Leg

_MOST_TOLD = 200  # journeys to a node, from which what they have in common is judged
_Facts = dict[str, str]


def state_words(journeys: Journeys, occurrences: Sequence[Stage], legs: Sequence[Leg]) -> dict[int, str]:
    """For each node of one stage that some journey reaches, what sets it apart from the others.

    A stage that repeats is told by its variables, which mean the same in every year, unless what happened
    on the way tells the same states apart. Any other is told by what happened on the way.
    """
    parent = journeys.block.expansion.tree.parent
    arrivals = {
        int(node): leg.who[parent[leg.edges] == node][:_MOST_TOLD]
        for leg in legs
        for node in np.unique(parent[leg.edges])
    }
    variables = {node: dict(_variables(journeys, node)) for node in arrivals}
    histories = _histories(journeys, arrivals, {stage.name for stage in occurrences if stage.suffix})
    by_variables, by_history = _differences(variables), _differences(histories)
    pairs = {(by_variables[node], by_history[node]) for node in arrivals}
    same_states = len(pairs) == len(set(by_variables.values())) == len(set(by_history.values()))
    if occurrences[0].suffix and not (same_states and _only_beliefs_differ(journeys, variables)):
        words = {node: by_variables[node] or by_history[node] for node in arrivals}
    else:
        words = {node: by_history[node] or by_variables[node] for node in arrivals}
    return words | dict(_told_apart_by_offer(journeys, words, histories))


def _only_beliefs_differ(journeys: Journeys, variables: Mapping[int, _Facts]) -> bool:
    beliefs = journeys.block.market.plan.unknowns.belief_names
    others = {
        node: {name: x for name, x in own.items() if name not in beliefs} for node, own in variables.items()
    }
    return not any(_differences(others).values())


def _told_apart_by_offer(
    journeys: Journeys, words: Mapping[int, str], histories: Mapping[int, _Facts]
) -> Iterator[tuple[int, str]]:
    """Longer words for nodes that have the same words, though a `when` offers them different options."""
    tree, alike = journeys.block.expansion.tree, defaultdict[tuple[str, str], list[int]](list)
    for node, own in words.items():
        alike[tree.asks(node).name, own].append(node)
    for nodes in alike.values():
        if len({tree.asks(node).branches for node in nodes}) > 1:
            for node, more in _differences({node: histories[node] for node in nodes}).items():
                undated = more.replace(f" {tree.asks(node).year} is ", " is ")  # the same in every year
                yield node, " and ".join(filter(None, [words[node], undated]))


def _variables(journeys: Journeys, node: int) -> Iterator[tuple[str, str]]:
    expansion, plan = journeys.block.expansion, journeys.block.market.plan
    first, variables = expansion.known[expansion.tree.asks(node).name]
    implied = {f"{name}.{outcomes[-1]}" for name, outcomes in plan.unknowns.outcomes.items()}
    counts = {farm.technology.built for farm in plan.farms}
    for name, values in variables.items():
        row = values[(node - first) % len(values)]
        if _varies(row) or name in implied:
            continue
        if name in counts:
            yield name, f"{row[0]:,.6g} {name}"
        elif name in plan.unknowns.belief_names:
            yield name, f"{name} = {row[0]:.0%}"
        elif name.isidentifier():
            yield name, _fact(name, row[0])


def _varies(values: Floats) -> bool:
    """Whether a variable differs by more than rounding, so that no one figure describes it."""
    return bool(np.ptp(values) > 1e-9 * abs(values[0]))


def _fact(name: str, value: float) -> str:
    return f"{name} = {value:,.4g}" if abs(value) < 1e4 else f"{name} = {value:,.0f}"


def park_words(farm: Farm, scope: Scope, truths: Mapping[int, int]) -> dict[int, str]:
    """The inputs that set a park apart, in some rows of its scope and under a truth for each row."""
    facts: dict[int, _Facts] = {row: {} for row in truths}
    for name in sorted(farm.reads & scope.variables.keys()):
        values = by_truth(scope, np.broadcast_to(scope.variables[name], scope.shape))
        for row, truth in truths.items():
            own = values[row, truth % values.shape[1]]
            if _varies(own):
                continue
            if name == farm.technology.built:
                facts[row][name] = f"{own[0]:,.6g} {name} before"
            elif name.isidentifier():
                facts[row][name] = _fact(name, own[0])
    return _differences(facts)


def _histories(journeys: Journeys, arrivals: Mapping[int, Ints], left_out: set[str]) -> dict[int, _Facts]:
    """For each node, the branches that all its journeys took before it."""
    tree, histories = journeys.block.expansion.tree, dict[int, _Facts]({node: {} for node in arrivals})
    taken = defaultdict[str, Ints](lambda: np.full(journeys.count, -1))
    names: dict[str, int] = {}
    for leg in journeys.legs:
        question = tree.asks(leg.level.nodes.start)
        for node in (node for node in arrivals if leg.level.nodes.start <= node < leg.level.nodes.stop):
            for name, codes in taken.items():
                if (own := codes[arrivals[node]])[0] >= 0 and (own == own[0]).all():
                    histories[node][name] = f"{name.removesuffix(' is')} is {list(names)[own[0]]}"
        if question.name not in left_out:
            codes = np.array([names.setdefault(branch, len(names)) for branch in question.branches])
            taken[question.name][leg.who] = codes[tree.branch[leg.edges]]
    return histories


def _differences(facts: Mapping[int, _Facts]) -> dict[int, str]:
    """Each node's facts, without those on which no two nodes disagree."""
    stated = defaultdict[str, set[str]](set)
    for own in facts.values():
        for name, words in own.items():
            stated[name].add(words)
    return {
        node: " and ".join(x for name, x in own.items() if len(stated[name]) > 1)
        for node, own in facts.items()
    }
