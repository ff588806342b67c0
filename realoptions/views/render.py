"""A model as a picture."""

import os
from collections.abc import Callable
from typing import Any

from realoptions.errors import InputError, warn
from realoptions.files import guarding_inputs, write_atomically
from realoptions.loader import Source, load, load_draft
from realoptions.model.base import Model
from realoptions.model.lattice.sketch import LatticeSketch
from realoptions.model.solved import Route, Sketch
from realoptions.model.tree.sketch import TreeSketch
from realoptions.views.lattice_picture import lattice_dot
from realoptions.views.picture import lay_out, picture_format
from realoptions.views.tree import tree_dot

_DOT: dict[type[Sketch], Callable[[Any], str]] = {TreeSketch: tree_dot, LatticeSketch: lattice_dot}


@guarding_inputs()
def render(
    source: Source,
    file: str | os.PathLike[str],
    *,
    depth: int | None = None,
    policy_only: bool = False,
    subtree: Route = (),
) -> None:
    """Draw the solved model. A large one is folded to fit a screen.

    A SilverDecisions tree that cannot be valued yet is drawn without values, with a warning that says why.

    Parameters
    ----------
    source : Model, networkx.DiGraph, path or str
        A loaded model, a graph, a file, or the name of a bundled model.
    file : path or str
        The file to write. Its name ends in .svg, .png, .pdf or .dot, which sets the format.
    depth : int, optional
        How many levels to draw. By default, what fits one screen.
    policy_only : bool
        Leave out the options that are turned down.
    subtree : str or sequence of str
        Begin after these branches, such as "build,optimistic".

    Raises
    ------
    InputError
        If the model is faulty, or `file` is one of its inputs or cannot be written.

    Examples
    --------
    >>> import os, tempfile
    >>> import realoptions as ro
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ro.render("wildcatter", f"{folder}/tree.svg", policy_only=True)
    ...     os.listdir(folder)
    ['tree.svg']
    """
    picture_format(file)  # before any long work
    try:
        dot = model_dot(load(source), depth, policy_only, subtree)
    except InputError:
        if policy_only or subtree or not render_unfinished(source, file, depth):
            raise
    else:
        _write(dot, file)


def render_unfinished(
    source: Source, file: str | os.PathLike[str], depth: int | None = None, tree: int | None = None
) -> bool:
    """Draw a SilverDecisions tree without values, if it cannot be valued. Return whether it was drawn."""
    if (draft := load_draft(source, tree, depth)) is None:
        return False
    try:
        _ = load(source, tree=tree).solved.value
    except InputError as error:
        from realoptions.views.draft import draft_dot

        _write(draft_dot(draft, error.cause.splitlines()[0]), file)
        warn(f"the tree is drawn without values: {error.cause}", error.place)
        return True
    return False


def _write(dot: str, file: str | os.PathLike[str]) -> None:
    extension = picture_format(file)
    write_atomically(file, dot if extension == "dot" else lay_out(dot, extension))


def model_dot(model: Model, depth: int | None = None, policy_only: bool = False, subtree: Route = ()) -> str:
    sketch = model.solved.sketch(depth=depth, policy_only=policy_only, subtree=subtree)
    return _DOT[type(sketch)](sketch)
