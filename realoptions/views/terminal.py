"""Text and tables for the terminal. Everything goes out as plain text, so nothing in a name is markup."""

import re
import shutil
import sys
import textwrap
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from rich.cells import cell_len

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_FEWEST_COLUMNS = 40
_GAP = "  "  # before each column
_HANG = 2  # how far the later lines of a wrapped cell are indented


def printable(text: str) -> str:
    """On one line, and with no character that a terminal or an XML reader would act on."""
    return _CONTROL.sub(" ", text)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def paragraph(text: str, indent: int = 0, hang: int = 0) -> str:
    width = min(max(shutil.get_terminal_size().columns, _FEWEST_COLUMNS), 110)
    first, later = " " * indent, " " * (indent + hang)
    wrapper = textwrap.TextWrapper(width, first, later, break_on_hyphens=False, break_long_words=False)
    return wrapper.fill(printable(text))


def table(
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    left: Collection[int] = (0,),
    keys: Collection[int] = (0,),
) -> str:
    """Aligned columns: those in `left` hold words and go to the left, and figures go to the right.

    A table that is too wide for the terminal wraps its headings, and then its words. If that is not enough,
    its last columns move to another table below, which repeats the `keys` columns that name each row.
    No figure is ever cut or wrapped. Output that goes to no terminal keeps each row on one line.
    """
    cells = [[printable(cell) for cell in row] for row in (header, *rows)]
    room = max(shutil.get_terminal_size(fallback=(sys.maxsize, 0)).columns, _FEWEST_COLUMNS)
    columns = [
        _Column(heading, own, is_text=index in left, is_key=index in keys)
        for index, (heading, *own) in enumerate(zip(*cells, strict=True))
        if heading or any(own)
    ]
    return page(*(_aligned(part, _widths(part, room)) for part in _parts(columns, room)))


@dataclass(frozen=True)
class _Column:
    heading: str
    cells: Sequence[str]
    is_text: bool
    is_key: bool

    @cached_property
    def unwrapped(self) -> int:
        """The width that needs no wrapping at all."""
        return max(map(cell_len, [self.heading, *self.cells]))

    @cached_property
    def under_wrapped_heading(self) -> int:
        """The least width that keeps every cell on one line."""
        return max(map(cell_len, [*self.heading.split(), *self.cells]))

    def narrowest(self, room: int) -> int:
        """Words wrap, but keep a third of the room, since a narrower column is hard to read."""
        if not self.is_text:
            return self.under_wrapped_heading
        lines = [line for cell in self.cells for line in _wrapped(cell, room // 3, hang=_HANG)]
        return max(map(cell_len, [*self.heading.split(), *lines]))


def _parts(columns: Sequence[_Column], room: int) -> list[list[_Column]]:
    """The columns of each table, in order and as many as fit."""
    parts: list[list[_Column]] = [[]]
    for column in columns:
        last = parts[-1]
        needed = sum(len(_GAP) + x.narrowest(room) for x in [*last, column])
        if needed > room and not all(x.is_key for x in last):
            parts.append([x for x in last if x.is_key])
        parts[-1].append(column)
    return parts


def _widths(columns: Sequence[_Column], room: int) -> list[int]:
    """Take room from the headings first and then from the cells, each time where most can be spared."""
    widths = [x.unwrapped for x in columns]
    for floors in ([x.under_wrapped_heading for x in columns], [x.narrowest(room) for x in columns]):
        while sum(widths) + len(_GAP) * len(widths) > room:
            spare = [width - floor for width, floor in zip(widths, floors, strict=True)]
            if max(spare) <= 0:
                break
            widths[spare.index(max(spare))] -= 1
    return widths


def _aligned(columns: Sequence[_Column], widths: Sequence[int]) -> str:
    height = max(
        (len(_wrapped(x.heading, width)) for x, width in zip(columns, widths, strict=True)), default=0
    )
    strips = []  # for each column, the lines of its heading and of each cell
    for column, width in zip(columns, widths, strict=True):
        heading = _wrapped(column.heading, width)
        cells = [_wrapped(cell, width, hang=_HANG) for cell in column.cells]
        width = max(cell_len(line) for lines in (heading, *cells) for line in lines)
        if any(x.heading for x in columns):
            above = [""] * (height - len(heading))
            cells.insert(0, [*above, *heading, "-" * width if column.heading else ""])
        strips.append((column, width, cells))

    lines = []
    for row in zip(*(cells for _, _, cells in strips), strict=True):
        for pieces in zip_longest(*row, fillvalue=""):
            line = ""
            for (column, width, _), piece in zip(strips, pieces, strict=True):
                space = " " * (width - cell_len(piece))
                line += _GAP + (piece + space if column.is_text else space + piece)
            lines.append(line.rstrip())
    return "\n".join(lines)


def _wrapped(text: str, width: int, hang: int = 0) -> list[str]:
    """Lines broken only at spaces. Unlike `textwrap`, this allows for letters that are two cells wide."""
    if cell_len(text) <= width or not text.strip():
        return [text]
    indent = len(text) - len(text.lstrip())
    first, *words = text.split()
    lines = [" " * indent + first]
    for word in words:
        if cell_len(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(" " * (indent + hang) + word)
    return lines


def title(name: str, *notes: str) -> str:
    detail = "; ".join(filter(None, notes))
    return paragraph(f"{name} ({detail})" if detail else name)


def page(*blocks: str) -> str:
    """Blocks with a blank line between them; empty ones are left out."""
    return "\n\n".join(filter(None, blocks))
