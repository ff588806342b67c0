"""What all charts share: one style, text that stays text, and ways to save them.

Figures are made without pyplot, so they need no display and leave no global state behind.
"""

import io
import os
import textwrap
import warnings
from base64 import b64encode
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from realoptions.errors import InputError, Place, warn
from realoptions.files import check_output, write_atomically
from realoptions.views.numbers import general, money_scale
from realoptions.views.picture import BLUE, GREEN, GREY, INK, ORANGE, SKY, VERMILION
from realoptions.views.terminal import printable, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

PALETTE = (BLUE, ORANGE, GREEN, VERMILION, SKY, "#CC79A7", "#F0E442", GREY)
DASHES = ("-", "--", "-.", ":")  # with the colours, so that lines can be told apart in grey
_UNDATED = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}  # the same chart, the same bytes


def new_figure(title: str = "", width: float = 7.5, height: float = 4.2) -> "Figure":
    """An empty figure, in inches. The title may hold users' text."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained", facecolor="white")
    if title:
        lines = [literal(line, 200) for line in textwrap.wrap(printable(title), int(10 * width), max_lines=3)]
        figure.suptitle("\n".join(lines), x=0.01, ha="left", fontsize=11, fontweight="bold", color=INK)
    return figure


def add_axes(figure: "Figure", rows: int = 1, columns: int = 1, index: int | tuple[int, int] = 1) -> "Axes":
    axes: Axes = figure.add_subplot(rows, columns, index)
    axes.set_prop_cycle(color=PALETTE)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["bottom", "left"]].set_color(GREY)
    axes.tick_params(color=GREY, labelcolor=INK, labelsize=9)
    axes.grid(color="#E6E6E6", linewidth=0.6)
    axes.set_axisbelow(True)
    return axes


def literal(text: str, most: int = 60) -> str:
    """Users' text for any label. Matplotlib would read `$` as maths, and keep `_name` out of a legend."""
    text = shortened(printable(text), most)
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def money_axis(axis: "Axis", label: str, values: Iterable[float], currency: str = "") -> None:
    """Label an axis of money, with ticks in thousands or millions if the values are that large."""
    scale, unit = money_scale(values)
    axis.set_major_formatter(lambda value, _: f"{value / scale:z,.9g}".replace("-", "−"))
    units = " ".join(filter(None, [currency, unit]))
    axis.set_label_text(literal(f"{label} ({units})" if units else label, 90))


def parameter_axis(axis: "Axis", label: str) -> None:
    """An axis of a parameter's values. Matplotlib would write 5,000,000 as 0.5, and 1e7 in a corner."""
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))  # few enough for long numbers to fit
    axis.set_major_formatter(lambda value, _: general(value, 9).replace("-", "−"))
    axis.set_label_text(literal(label))


def figure_format(path: str | os.PathLike[str]) -> str:
    """Call this before long work, so that a wrong name is refused at once."""
    extension = Path(path).suffix.lower().removeprefix(".")
    if extension not in _UNDATED:
        raise InputError("a chart's name must end in .png, .svg or .pdf.", Place(str(path)))
    return extension


def write_figure(figure: "Figure", path: str | os.PathLike[str]) -> None:
    extension = figure_format(path)
    check_output(path, "a picture")
    write_atomically(path, _render(figure, extension))


def figure_uri(figure: "Figure") -> str:
    return svg_uri(_render(figure, "svg"))


def svg_uri(svg: bytes) -> str:
    """The `src` of an image. Inline, the ids and styles of two pictures in one page could clash."""
    return f"data:image/svg+xml;base64,{b64encode(svg).decode()}"


def _render(figure: "Figure", extension: str) -> bytes:
    from matplotlib import rc_context

    content = io.BytesIO()
    with (
        rc_context({"svg.fonttype": "none", "svg.hashsalt": "realoptions", "pdf.fonttype": 42}),
        warnings.catch_warnings(record=True, action="always") as caught,
    ):
        figure.savefig(content, format=extension, dpi=150, metadata=_UNDATED[extension])
    if extension != "svg" and any("Glyph" in str(warning.message) for warning in caught):
        warn("the chart's font lacks some letters in the names. An .svg file shows them.")
    return content.getvalue()
