"""A tree that cannot be valued yet, as DOT."""

from realoptions.exchange.silver.draft import DraftNode, DraftTree
from realoptions.views.picture import GREY, INK, VERMILION
from realoptions.views.tree import NAME_WIDTH, NOTE_WIDTH
from realoptions.views.tree_layout import Limb, limbs_dot, wrapped


def draft_dot(draft: DraftTree, cause: str) -> str:
    notes = [f"Drawn without values: {cause}", "Probabilities, and payoffs in brackets, are as typed."]
    return limbs_dot(_limb(draft.root), draft.name or "Unfinished tree", notes)


def _limb(node: DraftNode) -> Limb:
    limb = Limb(node.kind, {"color": INK}, children=[_limb(child) for child in node.children])
    parts = [node.branch, node.probability and f"p = {node.probability}", node.payoff and f"({node.payoff})"]
    limb.above = [line for part in parts for line in wrapped(part, NAME_WIDTH)]
    if node.kind != "terminal":
        limb.below = wrapped(node.name, NAME_WIDTH)
    if node.left_out:
        limb.beside = wrapped(f"… {node.left_out:,} branches", NOTE_WIDTH, colour=GREY)
    elif node.kind != "terminal" and not node.children:
        limb.beside = wrapped("no branches yet", NOTE_WIDTH, colour=VERMILION)
    return limb
