"""A model as a file for another program."""

import json
import os
from collections.abc import Callable
from pathlib import Path

from realoptions.analysis.graph import to_networkx
from realoptions.errors import InputError, Place, suggest, warn
from realoptions.exchange.silver.writer import silver_json
from realoptions.exchange.tree_writer import tree_yaml
from realoptions.files import write_atomically
from realoptions.loader import MAX_EXCHANGE_MB, Source, load_tree
from realoptions.model.base import OPTIMAL, TreeModel


def _graphml(model: TreeModel) -> str:
    import networkx as nx

    return "\n".join(['<?xml version="1.0" encoding="utf-8"?>', *nx.generate_graphml(to_networkx(model)), ""])


def _node_link(model: TreeModel) -> str:
    import networkx as nx

    return json.dumps(nx.node_link_data(to_networkx(model), edges="edges")) + "\n"


FORMATS: dict[str, Callable[[TreeModel], str]] = {
    "silverdecisions": silver_json,
    "tree": tree_yaml,
    "graphml": _graphml,
    "node-link": _node_link,
}
_BY_SUFFIX = {".json": "silverdecisions", ".yaml": "tree", ".yml": "tree", ".graphml": "graphml"}


def convert(source: Source, file: str | os.PathLike[str], *, to: str | None = None) -> None:
    """Write a plan or tree in one of the `FORMATS`: by default, the one that the file's name implies."""
    path, place = Path(file), Place(os.fspath(file))
    to = to or _BY_SUFFIX.get(path.suffix.lower())
    if to is None:
        cause = f"the name must end in .json, .yaml or .graphml, unless --to is given.{suggest('', FORMATS)}"
        raise InputError(cause, place)
    if to not in FORMATS:
        raise InputError(f"there is no format '{to}'.{suggest(to, FORMATS)}")
    model = load_tree(source, "convert")
    if os.path.exists(path) and os.path.exists(model.source) and path.samefile(model.source):  # noqa: PTH110
        raise InputError("this is the model being converted. Give the output another name.", place)
    if model.strategy != OPTIMAL or model.criterion.risk_tolerance:
        warn("the file holds no strategy or risk tolerance, so it is valued without them.", place)
    text = FORMATS[to](model)
    if len(text) > MAX_EXCHANGE_MB * 1_000_000:
        warn(f"it passes {MAX_EXCHANGE_MB} MB, so realoptions will not open it again.", place)
    write_atomically(path, text)
