"""Any tree as a SilverDecisions file, with its numbers worked out."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from realoptions.errors import InputError
from realoptions.model.base import TreeModel
from realoptions.model.objective import rule_of
from realoptions.tree.paths import flow, paths_below
from realoptions.tree.structure import Tree

MAX_NODES = 100_000

_VERSION = "0.9.0"  # of the format; later releases of SilverDecisions open it
_COLUMN, _ROW, _MARGIN = 200, 75, 20  # in pixels


def silver_json(model: TreeModel) -> str:
    tree = model.solution.tree
    if (nodes := flow(tree, np.ones(len(tree.child))).sum()) > MAX_NODES:
        raise InputError(
            f"written out path by path, the tree has {nodes:,.0f} nodes, and the limit is {MAX_NODES:,}. "
            "GraphML and node-link JSON can share nodes between paths.",
            model.place,
        )
    digits = {"minimumFractionDigits": 0, "maximumFractionDigits": 2, "useGrouping": True}
    plain = {"style": "decimal", **digits}
    money = {**digits, "style": "currency", "currency": model.currency, "currencyDisplay": "symbol"}
    head = {
        "SilverDecisions": _VERSION,
        "viewMode": "criterion1",
        "rule": rule_of(model.criterion),
        "title": model.name,
        "description": model.description,
        "format": {
            "locales": "en",
            "payoff1": money if re.fullmatch("[A-Z]{3}", model.currency) else plain,
            "payoff2": plain,
            "probability": {**plain, "minimumFractionDigits": 2, "maximumFractionDigits": 3},
        },
    }
    return f'{_open(head)},\n"data": {{"code": "", "texts": [], "trees": [\n{"".join(_nodes(tree))}\n]}}}}\n'


def _open(record: object) -> str:
    """An object without its closing brace. The nesting is written by hand, since `json` would recurse."""
    return json.dumps(record)[:-1]


def _nodes(tree: Tree) -> Iterator[str]:
    """One line to a node. Each end has a row, and a node stands level with the middle of its ends."""
    ends, rows = paths_below(tree), 0
    pending: list[tuple[str, int | None, int]] = [("", 0, 0)]  # text, then a node and its depth
    while pending:
        text, node, depth = pending.pop()
        yield text
        if node is None:
            continue
        question, edges = tree.asks(node), tree.edges_of(node)
        location = {"x": _MARGIN + _COLUMN * depth, "y": _MARGIN + _ROW * (rows + (int(ends[node]) - 1) / 2)}
        yield (
            _open({"type": question.kind, "name": question.name, "location": location}) + ', "childEdges": ['
        )
        if not edges:
            rows += 1
        shares = _probabilities(tree.probability[edges].tolist()) if question.kind == "chance" else []
        pending.append(("}]}" if edges else "]}", None, depth))
        for index, edge in reversed(list(enumerate(edges))):
            record = {"name": question.branches[index], "payoff": [_decimal(tree.payoff[edge]), "0"]}
            record |= {"probability": shares[index]} if shares else {}
            close_previous = "}," if index else ""
            text = f'{close_previous}\n{_open(record)}, "childNode": '
            pending.append((text, int(tree.child[edge]), depth + 1))


def _probabilities(shares: Sequence[float]) -> list[str]:
    """SilverDecisions adds these as fractions of two floats, and refuses a sum that is not exactly 1.

    Its sums are exact if the common denominator is small, or a power of two. The largest share is `#`.
    """
    fractions = [Fraction(share).limit_denominator(1_000_000) for share in shares]
    simple = all(abs(fraction - share) < 1e-15 for fraction, share in zip(fractions, shares, strict=True))
    if simple and math.lcm(*(fraction.denominator for fraction in fractions)) <= 10_000_000:
        texts = [str(x) if 1_000_000 % x.denominator else _decimal(float(x)) for x in fractions]
    else:
        texts = [str(Fraction(round(share * 2**50), 2**50)) for share in shares]
    texts[shares.index(max(shares))] = "#"
    return texts


def _decimal(number: float) -> str:
    return np.format_float_positional(number + 0.0, trim="-")
