"""Turning DOT into a picture, with the Graphviz engine inside pygraphviz or else one on the PATH."""

import os
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path

import graphviz

from realoptions.errors import InputError, Place
from realoptions.files import check_output
from realoptions.views.terminal import printable, shortened

FORMATS = ("svg", "png", "pdf", "dot")
FONT = "Helvetica"

# From the Okabe-Ito palette, which colour-blind readers can tell apart. Colour never carries meaning alone.
BLUE, ORANGE, GREEN, VERMILION, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9"
INK, GREY = "#222222", "#6B6B6B"


def label_text(text: str, most: int = 40) -> str:
    """Users' text, shortened and made safe for an HTML-like label."""
    text = shortened(printable(text).strip(), most)
    # Graphviz expands \N and the like even here, and draws nothing at all for a font tag that is empty.
    return escape(text).replace("\\", "\\\\") or " "


def picture_format(path: str | os.PathLike[str]) -> str:
    """Call this before long work, so that a file that cannot be written is refused at once."""
    extension = Path(path).suffix.lower().removeprefix(".")
    if extension not in FORMATS:
        raise InputError("the file's name must end in .svg, .png, .pdf or .dot.", Place(str(path)))
    check_output(path, "a picture")
    return extension


def lay_out(dot: str, extension: str) -> bytes:
    try:
        import pygraphviz
    except ImportError:
        if not shutil.which("dot"):
            raise InputError("drawing needs pygraphviz, or Graphviz's `dot` on the PATH.") from None
        return bytes(graphviz.Source(dot).pipe(format=extension, quiet=True))
    with _quiet():
        graph = pygraphviz.AGraph(string=dot)
        if extension == "png":
            graph.graph_attr["dpi"] = 120
        return bytes(graph.draw(format=extension, prog="dot"))


@contextmanager
def _quiet() -> Iterator[None]:
    """The bundled engine writes Fontconfig's harmless complaints straight to standard error."""
    sys.stderr.flush()
    saved = os.dup(2)
    with tempfile.TemporaryFile() as sink, warnings.catch_warnings(action="ignore"):
        os.dup2(sink.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(saved, 2)
            os.close(saved)
