"""A worksheet filled row by row, in which text is never taken for a formula."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from rich.cells import cell_len
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name

from realoptions.views.terminal import printable

Look = Literal["plain", "title", "heading", "note", "band", "total", "input", "fixed", "link"]

_NAVY = "#12344D"
_LOOKS: dict[Look, dict[str, object]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 15, "font_color": _NAVY},
    "heading": {"bold": True, "font_color": "#FFFFFF", "bg_color": _NAVY},
    "note": {"font_color": "#555555"},
    "band": {"bold": True, "bg_color": "#E8EFF4"},
    "total": {"bold": True, "bottom": 1, "bottom_color": "#B8C4CC"},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF6CC", "border": 1, "border_color": "#D9C98A"},
    "fixed": {"font_color": "#666666", "italic": True},
    "link": {"font_color": "#0072B2", "underline": 1},
}
PERCENT = "0.00%"
_MAX_CHARACTERS = 8_000
_LINE_POINTS = 15


@dataclass(frozen=True)
class Cell:
    """With a `formula`, `value` is its result, which viewers that do not calculate show."""

    value: str | float | None = None
    look: Look = "plain"
    digits: str = "General"
    formula: str = ""
    link: str = ""  # a cell in this workbook
    right: bool = False


class Book:
    def __init__(self, workbook: Workbook, money: str) -> None:
        self.workbook = workbook
        self.money = money  # the number format for sums
        self._formats: dict[tuple[object, ...], Format] = {}

    def format(self, cell: Cell, wrap: bool = False) -> Format:
        text, typed = isinstance(cell.value, str), not cell.formula
        key = cell.look, cell.digits, cell.right, text, typed, wrap
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(
                {
                    **_LOOKS[cell.look],
                    **({"align": "right"} if cell.right else {"align": "left", "indent": 1} if text else {}),
                    "num_format": cell.digits,
                    "quote_prefix": text and typed,  # keeps text as text even when a reader edits the cell
                    "text_wrap": wrap,
                    "valign": "top",
                }
            )
        return self._formats[key]


class Sheet:
    """Rows are counted from 1, as formulas count them."""

    def __init__(self, book: Book, name: str, widths: Sequence[float]) -> None:
        self.book, self.name, self.widths = book, name, widths
        self.row = 0  # the last one written
        self.worksheet = book.workbook.add_worksheet(name)
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_landscape()
        self.worksheet.set_paper(9)  # A4
        self.worksheet.fit_to_pages(math.ceil(sum(widths) / 220), 0)
        self.worksheet.set_footer("&L&A&RPage &P of &N")
        for index, width in enumerate(widths):
            self.worksheet.set_column(index, index, width)

    def at(self, column: str, row: int) -> str:
        """An address for formulas on other sheets."""
        name = f"'{self.name}'" if " " in self.name else self.name
        return f"{name}!${column}${row}"

    def add(self, *cells: Cell | str | None, wrap: bool = False) -> int:
        self.row += 1
        given = [cell if isinstance(cell, Cell) else Cell(cell) for cell in cells]
        for index, cell in enumerate(given):
            self._write(index, cell, wrap)
        if wrap:
            self._fit(zip(given, self.widths, strict=False))
        return self.row

    def say(self, text: str, look: Look = "note") -> None:
        """A paragraph across the first columns."""
        last = max(i for i in range(1, len(self.widths)) if i == 1 or sum(self.widths[: i + 1]) <= 135)
        cell = Cell(text, look)
        self.worksheet.merge_range(self.row, 0, self.row, last, "", self.book.format(cell, wrap=True))
        self.add(cell, wrap=True)
        self._fit([(cell, sum(self.widths[: last + 1]))], 1.45 if look == "title" else 1)

    def begin(self, title: str, *notes: str) -> None:
        self.say(title, "title")
        for note in filter(None, notes):
            self.say(note)

    def header(
        self, titles: Iterable[str | int], right: Iterable[int] = (), freeze: int | None = None
    ) -> int:
        """A blank row, then column titles. `freeze` keeps them, and so many columns, in view."""
        self.add()
        right = set(right)
        row = self.add(*(Cell(x, "heading", right=i in right) for i, x in enumerate(titles)), wrap=True)
        if freeze is not None:
            self.worksheet.freeze_panes(row, freeze)
            self.worksheet.repeat_rows(row - 1)
        return row

    def flag_unless(self, cells: str, fine: str) -> None:
        """Colour the cells red whenever the formula `fine`, written for the first of them, is false."""
        alarm = self.book.workbook.add_format({"font_color": "#FFFFFF", "bg_color": "#B3261E"})
        self.worksheet.conditional_format(
            cells, {"type": "formula", "criteria": f"=NOT({fine})", "format": alarm}
        )

    def _fit(self, cells: Iterable[tuple[Cell, float]], scale: float = 1) -> None:
        """Make the row tall enough for text in cells of these widths, which not every viewer does itself."""
        lines = [scale * cell_len(x.value) / (width - 3) for x, width in cells if isinstance(x.value, str)]
        self.worksheet.set_row(self.row - 1, min(400, _LINE_POINTS * scale * math.ceil(max([1, *lines]))))

    def _write(self, index: int, cell: Cell, wrap: bool) -> None:
        place, style, value = (self.row - 1, index), self.book.format(cell, wrap), cell.value
        if isinstance(value, str):
            value = printable(value[:_MAX_CHARACTERS])
        if cell.link:
            self.worksheet.write_url(*place, f"internal:{cell.link}", style, "")
        if cell.formula:
            self.worksheet.write_formula(*place, cell.formula, style, value)
        elif isinstance(value, str) and value:
            # XlsxWriter passes a string of the form <r>...</r> into the file as markup.
            self.worksheet.write_string(*place, f"{value} " if value.endswith("</r>") else value, style)
        elif value is None or isinstance(value, str) or not math.isfinite(value):
            self.worksheet.write_blank(*place, None, None if cell.look == "plain" else style)
        else:
            self.worksheet.write_number(*place, value, style)


def column(index: int) -> str:
    """The letters of a column, counted from 0."""
    return str(xl_col_to_name(index))
