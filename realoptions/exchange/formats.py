"""The formats in which a plan or tree can be written."""

from collections.abc import Callable
from pathlib import Path

from realoptions.errors import InputError, Place, suggest, warn
from realoptions.exchange.silver.writer import silver_json
from realoptions.exchange.tree_writer import tree_yaml
from realoptions.model.base import OPTIMAL, TreeModel


def _graphml(model: TreeModel) -> str:
    from realoptions.exchange.graph import files, writer  # networkx is slow to import

    return files.graphml_text(writer.file_graph(model))


def _node_link(model: TreeModel) -> str:
    from realoptions.exchange.graph import files, writer

    return files.node_link_text(writer.file_graph(model))


FORMATS: dict[str, Callable[[TreeModel], str]] = {
    "silverdecisions": silver_json,
    "tree": tree_yaml,
    "graphml": _graphml,
    "node-link": _node_link,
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


def written_as(model: TreeModel, format_name: str, place: Place) -> str:
    """The text of the file at `place`."""
    if model.strategy != OPTIMAL or model.criterion.risk_tolerance:
        warn("the file holds no strategy or risk tolerance, so it is valued without them.", place)
    text = FORMATS[format_name](model)
    if model.unknowns:
        warn(
            "the file holds no unknowns: each payoff is its mean over what is then believed. The value and "
            "the policy are the same, but the spread of outcomes can be narrower than the true one.",
            place,
        )
    return text
