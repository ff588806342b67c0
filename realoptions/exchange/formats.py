"""The formats in which a plan or tree can be written."""

from collections.abc import Callable, Iterable
from pathlib import Path

from realoptions.errors import InputError, Place, suggest, warn
from realoptions.exchange.graph.writer import graphml_lines, node_link_lines
from realoptions.exchange.silver.writer import silver_json
from realoptions.exchange.tree_writer import tree_yaml
from realoptions.model.base import OPTIMAL, TreeModel

FORMATS: dict[str, Callable[[TreeModel], Iterable[str]]] = {
    "silverdecisions": lambda model: [silver_json(model)],
    "tree": lambda model: [tree_yaml(model)],
    "graphml": graphml_lines,
    "node-link": node_link_lines,
}
_BY_SUFFIX = {".json": "silverdecisions", ".yaml": "tree", ".yml": "tree", ".graphml": "graphml"}


def choose_format(file: str, wanted: str | None) -> str:
    """The `wanted` format, or else the one that the file's name implies."""
    name = wanted or _BY_SUFFIX.get(Path(file).suffix.lower())
    if name is None:
        cause = f"the name must end in .json, .yaml or .graphml, unless --to is given.{suggest('', FORMATS)}"
        raise InputError(cause, Place(file))
    if name not in FORMATS:
        raise InputError(f"there is no format '{name}'.{suggest(name, FORMATS)}")
    return name


def written_as(model: TreeModel, format_name: str, place: Place) -> Iterable[str]:
    """The text of the file at `place`, in pieces. Those of a graph are made as they are written."""
    if model.strategy != OPTIMAL or model.criterion.risk_tolerance:
        warn("the file holds no strategy or risk tolerance, so it is valued without them.", place)
    pieces = FORMATS[format_name](model)
    if model.unknowns:
        warn(
            "the file holds no unknowns: each payoff is its mean over what is then believed. The value and "
            "the policy are the same, but the spread of outcomes can be narrower than the true one.",
            place,
        )
    return pieces
