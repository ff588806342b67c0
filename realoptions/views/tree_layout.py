"""A tree laid out from left to right, as DOT in which every position is given.

Above each line stands what is known of the branch, and below it what is known of the node that it leads to.
A level is then only as wide as the wider of the two. Graphviz's own layout would set them side by side,
and could not keep a note next to its node.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

import graphviz
from rich.cells import cell_len, chop_cells

from realoptions.tree.structure import Kind
from realoptions.views.picture import FONT, GREEN, GREY, INK, ORANGE, SKY, label_text
from realoptions.views.terminal import printable, shortened

_SHAPES = {
    "decision": {"shape": "square", "fillcolor": SKY},
    "chance": {"shape": "circle", "fillcolor": ORANGE},
    "fan": {"shape": "circle", "fillcolor": ORANGE},
    "terminal": {"shape": "triangle", "orientation": "90", "fillcolor": GREEN},
}
_TABLE = '<TABLE BORDER="0" CELLSPACING="0" CELLPADDING="0">'
_LINE, _RADIUS, _GAP = 13.5, 7.0, 4.0  # points
_LONGEST_WORD, _MOST_LINES = 26, 6
_RAY, _RAYS = 22.0, (-0.75, -0.5, -0.25, 0.25, 0.5, 0.75)  # of a fan: the length in points, and the angles
_Point = tuple[float, float]


@dataclass(frozen=True)
class Words:
    """Plain text in one style."""

    text: str
    bold: bool = False
    colour: str = INK

    @property
    def width(self) -> float:
        """In points, and enough for the widest font that commonly stands in for Helvetica."""
        return sum(map(_letter_width, self.text)) * (1.14 if self.bold else 1.0)

    def html(self, follows_others: bool) -> str:
        text = ("&nbsp;" if follows_others else "") + label_text(self.text, len(self.text) + 1)
        return f'<FONT COLOR="{self.colour}">{f"<B>{text}</B>" if self.bold else text}</FONT>'


Line = Sequence[Words]


@dataclass(eq=False)
class Limb:
    """A node, the branch that leads to it, and the text around the two."""

    kind: Kind | Literal["fan"]
    stroke: Mapping[str, str]  # the branch's attributes in DOT
    above: Sequence[Line] = ()
    below: Sequence[Line] = ()
    beside: Sequence[Line] = ()  # only where there are no children
    children: list["Limb"] = field(default_factory=list)


def wrapped(text: str, width: int, *, bold: bool = False, colour: str = INK) -> list[list[Words]]:
    """Lines of about `width` letters, broken between words where that can be done."""
    lines: list[str] = []
    for word in shortened(printable(text), _LONGEST_WORD * _MOST_LINES).split(" "):
        for piece in chop_cells(word, _LONGEST_WORD):
            if lines and cell_len(f"{lines[-1]} {piece}") <= width:
                lines[-1] += f" {piece}"
            elif piece:
                lines.append(piece)
    if len(lines) > 1 and len(lines[-1]) <= 4 and " " in lines[-2]:  # alone, a number would pass for a value
        lines[-2], _, word = lines[-2].rpartition(" ")
        lines[-1] = f"{word} {lines[-1]}"
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [f"{lines[_MOST_LINES - 1]}…"]
    return [[Words(line, bold, colour)] for line in lines]


def limbs_dot(root: Limb, title: str, notes: Sequence[str]) -> str:
    graph = graphviz.Digraph()
    graph.attr(layout="nop2", outputorder="edgesfirst", pad="0.2")  # nop2 moves neither nodes nor edges
    graph.attr(label=_caption(title, notes), labelloc="t", labeljust="l", fontname=FONT, fontcolor=INK)
    graph.attr("node", fontname=FONT, fontsize="11", color=INK, shape="plain")
    graph.attr("edge", arrowhead="none")
    levels = dict(_walk(root))
    columns, heights = _columns(levels), _heights(root, 0.0)[0]
    keys = {limb: f"n{index}" for index, limb in enumerate(levels)}
    for limb, level in levels.items():
        (left, right), y = columns[level], heights[limb]
        _draw_node(graph, keys[limb], limb, left, right, y)
        # Branches share the upright of their fork, so the thickest is drawn last.
        for child in sorted(limb.children, key=lambda child: child.stroke.get("penwidth", "")):
            (fork, end), to = columns[level + 1], heights[child]
            corners = [(right - _RADIUS, y), (fork, y), (fork, to), (end - _RADIUS, to)]
            graph.edge(keys[limb], keys[child], pos=_polyline(corners), **child.stroke)
    return str(graph.source)


def _walk(limb: Limb, level: int = 0) -> Iterator[tuple[Limb, int]]:
    yield limb, level
    for child in limb.children:
        yield from _walk(child, level + 1)


def _columns(levels: Mapping[Limb, int]) -> list[tuple[float, float]]:
    """For each level, where its lines begin and where its nodes end."""
    widths = defaultdict[int, float](float)
    for limb, level in levels.items():
        widths[level] = max(widths[level], _width(limb.above) + 2 * _RADIUS, _width(limb.below))
    columns, left = [], 0.0
    for level in range(len(widths)):
        columns.append((left, left + widths[level] + 1.5 * _GAP))
        left = columns[-1][1] + 2 * _GAP
    return columns


def _heights(limb: Limb, top: float) -> tuple[dict[Limb, float], float]:
    """How far down each line lies, and where the next limb may begin. Each limb has a band to itself."""
    half_beside = max(_RADIUS, len(limb.beside) * _LINE / 2)
    up = max(len(limb.above) * _LINE + _GAP / 2, half_beside)
    down = max(len(limb.below) * _LINE + _RADIUS, half_beside)
    heights: dict[Limb, float] = {}
    bottom = top
    for child in limb.children:
        of_child, bottom = _heights(child, bottom)
        heights |= of_child
    middle = (heights[limb.children[0]] + heights[limb.children[-1]]) / 2 if limb.children else top
    shift = max(0.0, top + up - middle)
    heights = {each: y + shift for each, y in {**heights, limb: middle}.items()}
    return heights, max(bottom + shift, heights[limb] + down + _GAP / 2)


def _draw_node(graph: graphviz.Digraph, key: str, limb: Limb, left: float, right: float, y: float) -> None:
    size = f"{2 * _RADIUS / 72:.3f}"
    shape = {"width": size, "height": size, "fixedsize": "true", "style": "filled", **_SHAPES[limb.kind]}
    graph.node(key, "", pos=_position((right - _RADIUS, y)), **shape)
    for angle in _RAYS if limb.kind == "fan" and limb.children else ():
        tip = right - _RADIUS + _RAY * math.cos(angle), y + _RAY * math.sin(angle)
        graph.edge(key, key, pos=_polyline([(right - _RADIUS, y), tip]), color=ORANGE)

    def write(name: str, lines: Sequence[Line], align: str, x: float, top: float) -> None:
        """A node to each line, so that the spacing does not depend on the font."""
        for row, line in enumerate(lines):
            width = round(_width([line]))
            middle = x + (width / 2 if align == "LEFT" else -width / 2), top + (row + 0.5) * _LINE
            text = "".join(words.html(index > 0) for index, words in enumerate(line))
            cell = f'<TD ALIGN="{align}" WIDTH="{width}">{text}</TD>'
            graph.node(f"{key}{name}{row}", f"<{_TABLE}<TR>{cell}</TR></TABLE>>", pos=_position(middle))

    write("above", limb.above, "LEFT", left + _GAP, y - _GAP / 2 - len(limb.above) * _LINE)
    write("below", limb.below, "RIGHT", right, y + _RADIUS + 1)
    write("beside", limb.beside, "LEFT", right + _GAP, y - len(limb.beside) * _LINE / 2)


def _width(lines: Sequence[Line]) -> float:
    return max((sum(words.width for words in line) + _GAP * (len(line) - 1) for line in lines), default=0.0)


def _letter_width(letter: str) -> float:
    if letter in " .,:;'!|()-/fijlrtIJ":
        return 4.4
    if letter in "mwMW%@&…+=<>#" or cell_len(letter) > 1:
        return 11.0
    return 8.4 if letter.isupper() else 7.1


def _position(point: _Point) -> str:
    return f"{point[0]:.1f},{-point[1]:.1f}"  # in Graphviz, y runs upwards


def _polyline(corners: Sequence[_Point]) -> str:
    """Straight lines, as the Bézier curves that Graphviz takes."""
    points = [corners[0], *(point for start, end in pairwise(corners) for point in (start, end, end))]
    return " ".join(map(_position, points))


def _caption(title: str, notes: Sequence[str]) -> str:
    heading = f'<FONT POINT-SIZE="16"><B>{label_text(title, 90)}</B></FONT>'
    lines = [line[0].text for note in notes for line in wrapped(note, 120)]
    small = [f'<FONT POINT-SIZE="10" COLOR="{GREY}">{label_text(x, 130)}&nbsp;</FONT>' for x in [*lines, ""]]
    rows = "".join(f'<TR><TD ALIGN="LEFT" CELLPADDING="1">{row}</TD></TR>' for row in [heading, *small])
    return f"<{_TABLE}{rows}</TABLE>>"
