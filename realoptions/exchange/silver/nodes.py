"""The nodes and edges of a SilverDecisions tree, as the `tree` of a tree file."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import get_args

from realoptions.errors import InputError, Place, raise_all, suggest
from realoptions.exchange.silver.deep_json import Record
from realoptions.exchange.silver.mathjs import NAME
from realoptions.exchange.silver.variables import Variables
from realoptions.language.document import Entries, Text, Value
from realoptions.tree.structure import Kind

_KINDS: tuple[Kind, ...] = get_args(Kind)
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def read_nodes(root: Record, variables: Variables, factors: Sequence[str]) -> Entries:
    """A branch pays its first payoff or, given two `factors`, the sum of both times their factors."""
    tree, unnamed, problems = table(root.place, {}), Counter[str](), []
    pending = [(root, variables, tree)]
    for node, inherited, branch in pending:
        try:
            kind, edges = _finished_kind(node), node.records("childEdges")
            if not edges:
                continue
            variables, assigned = inherited, Entries()
            if node.get("code"):
                variables, assigned = inherited.run(
                    node, NAME.findall(str(branch.get("payoff", ""))), at_node=True
                )
            name = one_line(node.get("name"))
            if not name:
                unnamed[kind] += 1
            branches = _branches(node, edges, variables, factors)
            own: dict[str, str | Value] = {
                "set": assigned,
                kind: name or f"{kind} {unnamed[kind]}",
                "branches": branches,
            }
            branch.update(table(node.at("type"), own))
            for edge, onward in zip(edges, branches.values(), strict=True):
                assert isinstance(onward, Entries)
                pending.append((edge.record("childNode"), variables, onward))
        except InputError as error:
            problems.append(error)
    raise_all(problems)
    if not tree:
        raise InputError("this tree is a lone terminal node. Pick another with --tree.", root.place)
    return tree


def table(place: Place, values: Mapping[str, str | Value]) -> Entries:
    """A mapping of a tree file, without the values that are empty text."""
    made = Entries()
    made.place = place
    for key, value in values.items():
        if value:
            made[Text.at(key, place)] = value if isinstance(value, Value) else Text.at(value, place, key)
    return made


def one_line(text: object) -> str:
    return "" if text is None else " ".join(_UNPRINTABLE.sub(" ", str(text)).split())


def distinct(names: Sequence[str], noun: str) -> list[str]:
    """SilverDecisions lets names be blank or repeat. Here they are keys, so those that do are numbered."""
    taken, found = {"<<"}, []  # YAML would take << as a merge
    for position, name in enumerate(names, 1):
        name = name or f"{noun} {position}"
        while name in taken:
            name = f"{name} ({position})"
        taken.add(name)
        found.append(name)
    return found


def branch_names(edges: Sequence[Record]) -> list[str]:
    """A blank branch takes the name of the node that it leads to, unless that would not tell it apart."""
    children = [edge.record("childNode") for edge in edges]
    leads_to = [one_line(child.get("name")) for child in children]
    count, names = Counter(leads_to), []
    for edge, child, name in zip(edges, children, leads_to, strict=True):
        telling = count[name] == 1 or child.get("type") == "terminal"
        names.append(one_line(edge.get("name")) or (name if telling else ""))
    return distinct(names, "branch")


def node_kind(node: Record) -> Kind:
    given = node.field("type", "")
    for kind in _KINDS:
        if kind == given:
            return kind
    fault = f"a node cannot be of type '{given}'" if given else "a node, or its 'type', is missing"
    raise InputError(f"{fault}.{suggest(given, _KINDS)}", node.at("type"))


def _finished_kind(node: Record) -> Kind:
    kind, edges = node_kind(node), node.records("childEdges")
    if (kind == "terminal") == bool(edges):
        fault = "has branches" if edges else "has no branches. Every path must end in a terminal node"
        name = one_line(node.get("name"))
        raise InputError(f"the {kind} node {name and f'{name!r} '}{fault}.", node.at("type"))
    return kind


def _branches(node: Record, edges: Sequence[Record], variables: Variables, factors: Sequence[str]) -> Entries:
    shares = _probabilities(edges, variables) if node["type"] == "chance" else [""] * len(edges)
    branches = table(node.at("type"), {})
    for name, edge, share in zip(branch_names(edges), edges, shares, strict=True):
        own = {"p": share, "payoff": _payoff(edge, variables, factors)}
        branches[Text.at(name, edge.at("name"))] = table(edge.at("name"), own)
    return branches


def _payoff(edge: Record, variables: Variables, factors: Sequence[str]) -> str:
    given, place = edge.get("payoff"), edge.at("payoff")
    pair = given if isinstance(given, list) else [given]
    terms = []
    for factor, value in zip(factors or [""], pair, strict=False):
        if value is not None and (formula := variables.formula(value, place, "payoff")) != "0":
            terms.append(f"{factor} * {_operand(formula)}" if factor else formula)
    return Text.at(" + ".join(terms).replace("+ -", "- "), place, "payoff")


def _probabilities(edges: Sequence[Record], variables: Variables) -> list[str]:
    """The edges marked `#` share what the others leave. The last takes the `rest`, which checks the sum."""
    given = {
        index: variables.formula(edge.get("probability"), edge.at("probability"), "probability")
        for index, edge in enumerate(edges)
        if str(edge.get("probability")).strip() != "#"
    }
    sharing = [index for index in range(len(edges)) if index not in given]
    numbers = {index: float(x) for index, x in given.items() if re.fullmatch(r"[0-9.]+", x)}
    left = [
        f"{1 - math.fsum(numbers.values()):.15g}",
        *(_operand(given[i]) for i in given if i not in numbers),
    ]
    share = f"max({' - '.join(left)}, 0) / {len(sharing)}" if given else f"1 / {len(sharing)}"
    return [
        given.get(index) or Text.at("rest" if index == sharing[-1] else share, edge.at("probability"), "p")
        for index, edge in enumerate(edges)
    ]


def _operand(formula: str) -> str:
    return formula if re.fullmatch(r"[\w.]+", formula) else f"({formula})"
