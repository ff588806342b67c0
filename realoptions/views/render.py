"""A model as a picture."""

import os
from collections.abc import Callable
from typing import Any

from realoptions.loader import Source, load
from realoptions.model.base import Model
from realoptions.model.lattice.sketch import LatticeSketch
from realoptions.model.solved import Route, Sketch
from realoptions.model.tree.sketch import TreeSketch
from realoptions.views.lattice_picture import lattice_dot
from realoptions.views.picture import write_picture
from realoptions.views.tree import tree_dot

_DOT: dict[type[Sketch], Callable[[Any], str]] = {TreeSketch: tree_dot, LatticeSketch: lattice_dot}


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
    sketch = model.solved.sketch(depth=depth, policy_only=policy_only, subtree=subtree)
    return _DOT[type(sketch)](sketch)
