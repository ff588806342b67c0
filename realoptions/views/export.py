"""A model as a file for another program."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from realoptions.errors import InputError, Place, warn
from realoptions.exchange.formats import FORMATS as FORMATS
from realoptions.exchange.formats import choose_format, written_as
from realoptions.files import write_atomically
from realoptions.loader import MAX_EXCHANGE_MB, Source, load_tree


def convert(source: Source, file: str | os.PathLike[str], *, to: str | None = None) -> None:
    """Write a plan or tree for SilverDecisions or a graph tool, or as a tree file.

    Parameters
    ----------
    source : Model, networkx.DiGraph, path or str
        A plan or a tree: a loaded model, a file, or the name of a bundled model.
    file : path or str
        The file to write.
    to : {"silverdecisions", "tree", "graphml", "node-link"}, optional
        The format. By default `.json` means SilverDecisions, `.yaml` a tree file and `.graphml` GraphML.

    Raises
    ------
    InputError
        If the model is faulty, is a lattice, has moving forecasts or is too large for the format, if the
        format is unknown, or if `file` is the model's own or cannot be written.

    Examples
    --------
    >>> import tempfile
    >>> import realoptions as ro
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ro.convert("wildcatter", f"{folder}/wildcatter.json")
    ...     round(ro.value(f"{folder}/wildcatter.json").value, 6)
    22.5
    """
    path, place = Path(file), Place(os.fspath(file))
    format_name, model = choose_format(os.fspath(file), to), load_tree(source, "convert")
    if os.path.exists(path) and os.path.exists(model.source) and path.samefile(model.source):  # noqa: PTH110
        raise InputError("this is the model being converted. Give the output another name.", place)
    write_atomically(path, _encoded(written_as(model, format_name, place), place))


def _encoded(pieces: Iterable[str], place: Place) -> Iterator[bytes]:
    size = 0
    for piece in map(str.encode, pieces):
        size += len(piece)
        yield piece
    if size > MAX_EXCHANGE_MB * 1_000_000:
        warn(f"it passes {MAX_EXCHANGE_MB} MB, so realoptions will not open it again.", place)
