"""A model as a picture."""

import os

from realoptions.analysis.lattice_sketch import sketch_lattice
from realoptions.analysis.route import Route
from realoptions.analysis.sketch import sketch
from realoptions.loader import Source, load
from realoptions.model.base import Model, TreeModel
from realoptions.views.lattice_picture import lattice_dot
from realoptions.views.picture import write_picture
from realoptions.views.tree import tree_dot


def render(
    source: Source,
    file: str | os.PathLike[str],
    *,
    depth: int | None = None,
    policy_only: bool = False,
    subtree: Route = (),
) -> None:
    """Draw the solved model as SVG, PNG, PDF or DOT, by the file's extension. A large one is folded."""
    write_picture(model_dot(load(source), depth, policy_only, subtree), file)


def model_dot(model: Model, depth: int | None = None, policy_only: bool = False, subtree: Route = ()) -> str:
    if isinstance(model, TreeModel):
        return tree_dot(sketch(model, depth=depth, policy_only=policy_only, subtree=subtree))
    return lattice_dot(sketch_lattice(model, depth=depth, policy_only=policy_only, subtree=subtree))
