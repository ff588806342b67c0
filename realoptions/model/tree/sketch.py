"""The part of a solved tree that is worth drawing, with a node of its own for each path."""

import heapq
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from realoptions.arrays import Floats, Ints
from realoptions.model.solved import Belief, Route, Sketch, check_depth
from realoptions.model.tree.rules import beliefs_at
from realoptions.tree.paths import paths_below
from realoptions.tree.structure import Kind

if TYPE_CHECKING:
    from realoptions.model.tree.solved import SolvedTree

SCREEN_ROWS, SCREEN_DEPTH = 26, 8
MAX_ROWS, MAX_DEPTH = 500, 60


@dataclass(eq=False)
class Twig:
    """A node and the branch that leads to it."""

    node: int
    edges: tuple[int, ...]  # from the model's root
    kind: Kind
    name: str
    value: float  # of the whole path: payoffs so far, and the rolled-back value from here
    paths: int  # 0 where they cannot be counted
    plan: str  # at a decision, its best options
    branch: str = ""
    probability: float | None = None
    payoff: float = 0.0
    reach: float = 1.0  # the probability of coming here from the model's root, if these options are taken
    year: int | None = None  # of a stage's decision, unless its name ends in that year
    moves: bool = False  # whether it is a fan: a chance of any prices up to the next decision
    remark: str = ""  # on the branch, such as the prices at which it is taken
    beliefs: tuple[Belief, ...] = ()  # at a decision, in a model with unknowns
    best: bool = True  # false for an option that its decision turns down
    detours: int = 0  # how many such options lead here; the policy is the twigs with none
    children: list["Twig"] = field(default_factory=list)
    left_out: int = 0  # branches that found no room


@dataclass(frozen=True, eq=False)
class TreeSketch(Sketch):
    twigs: list[Twig]  # the root first, and each before its children
    start: tuple[str, ...]  # the branches that lead to the root
    standard_error: float = 0.0  # of the root's value
    mean_flows: Callable[[], tuple[Ints, dict[str, Floats]]] | None = None  # of each twig, if it is sampled

    @property
    def folded(self) -> bool:
        return any(twig.left_out for twig in self.twigs)


def sketch_tree(
    solved: "SolvedTree", depth: int | None, policy_only: bool, subtree: Route, rows: int
) -> TreeSketch:
    solution, tree = solved.solution, solved.tree
    paths = paths_below(tree, solution.best if policy_only else None)

    def twig(edges: tuple[int, ...]) -> Twig:
        node = int(tree.child[edges[-1]]) if edges else 0
        question, (payoff, value) = tree.asks(node), solved.worth_along(edges)
        best = [tree.label(edge) for edge in tree.edges_of(node) if solution.best[edge]]
        name = question.name.removeprefix(f"{question.stage}.")  # the picture shows which stage it is
        made = Twig(
            node, edges, question.kind, name, value, int(paths[node]), " or ".join(best), payoff=payoff
        )
        made.reach = float(tree.probability[list(edges)].prod())
        if question.kind == "decision" and not name.endswith(f" {question.year}"):
            made.year = question.year
        if question.kind == "decision":
            made.beliefs = beliefs_at(solved.model.expansion.truths, [node])
        made.left_out = len(best) if policy_only else len(question.branches)
        return made

    def unfold(parent: Twig, room: int) -> None:
        edges = [edge for edge in tree.edges_of(parent.node) if solution.best[edge] or not policy_only]
        if len(edges) > room:  # only at the root
            edges = sorted(sorted(edges, key=lambda e: -tree.probability[e] * solution.best[e])[:room])
        for edge in edges:
            child = twig((*parent.edges, edge))
            child.branch = tree.label(edge)
            child.probability = float(tree.probability[edge]) if parent.kind == "chance" else None
            child.best = bool(solution.best[edge])
            child.detours = parent.detours if child.best else parent.detours + 1
            parent.children.append(child)
        parent.left_out -= len(edges)

    root = twig(tuple(solved.follow(subtree, to_end=False)))
    root.payoff = 0.0  # the branch that leads to it is not drawn
    twigs = unfold_to_fit(root, unfold, depth, rows)
    return TreeSketch(solved.model, twigs, tuple(map(tree.label, root.edges)))


def unfold_to_fit(
    root: Twig, unfold: Callable[[Twig, int], None], depth: int | None, rows: int
) -> list[Twig]:
    """Unfold the policy first and then its alternatives, a level at a time, for as long as they fit.

    With no `depth` that is one screen. `rows` sets another limit on the number of ends.
    `unfold` gives a twig its children, up to a number.
    """
    check_depth(depth)
    room = rows or (MAX_ROWS if depth else SCREEN_ROWS)
    depth = min(depth or SCREEN_DEPTH, MAX_DEPTH)
    twigs, used, base = [root], 1, root.detours
    waiting = defaultdict[tuple[int, int], list[Twig]](list, {(base, 0): [root]})
    queue = [(base, 0)]
    while queue:
        _, level = key = heapq.heappop(queue)
        group = [member for member in waiting.pop(key) if member.left_out]
        more = sum(member.left_out - 1 for member in group)
        if level >= depth or (level and used + more > room):
            continue
        used += more
        for member in group:
            unfold(member, room)
            twigs += member.children
            for child in member.children:
                if (child.detours, level + 1) not in waiting:
                    heapq.heappush(queue, (child.detours, level + 1))
                waiting[child.detours, level + 1].append(child)
    return twigs
