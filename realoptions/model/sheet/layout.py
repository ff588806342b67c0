"""Finding the rows and columns of an inputs sheet, however it was saved."""

import io
import os
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from realoptions.errors import InputError, Place, warn
from realoptions.files import at_home, read_bytes
from realoptions.language.document import Text
from realoptions.waves.table import Row, Table, table_of

TITLE = "Parameters"
"""The name of the sheet in a workbook that realoptions writes."""
LIMIT_MB = 50
MAX_ROWS, MAX_CASES = 5000, 100
_HEADER_WITHIN = 50  # rows
_NAME_HEADINGS = ("parameter", "variable", "input", "name")  # the first that a sheet has counts
_ROLES = {
    **{role: role for role in ("value", "note", "unit")},
    **dict.fromkeys(["low", "min", "minimum"], "low"),
    **dict.fromkeys(["high", "max", "maximum"], "high"),
}
_FOR_PEOPLE = ("remark", "comment", "description", "source", "reference", "date", "updated", "id", "no", "")


@dataclass(frozen=True)
class InputsSheet:
    """`columns` gives the position of each heading that has a meaning, and `others` that of the rest."""

    table: Table
    title: str | None  # in a workbook
    header: Row
    rows: Sequence[Row]
    columns: Mapping[str, int]
    others: Sequence[int]

    def place(self, row: Row, position: int) -> Place:
        cell = f"cell {_letters(position)}{row.line}"
        within = f"line {row.line}" if self.title is None else f"sheet {self.title}"
        return Place(f"{self.table.source}, {within}, {cell}")

    def cell(self, row: Row, position: int | None) -> Text:
        """Blank for a column that the sheet lacks. An apostrophe in front only marks a cell as text."""
        if position is None:
            return Text.at("", self.table.place(row.line))
        text = re.sub(r"^'(?=[-+=@\d])|[\u200b-\u200f\ufeff]", "", row.cell(position))
        return Text.at(text, self.place(row, position))


def read_sheet(file: str | os.PathLike[str]) -> InputsSheet:
    path = at_home(file)
    data = read_bytes(path, LIMIT_MB)
    title = _title_in_workbook(data, Place(str(path))) if data.startswith(b"PK\x03\x04") else None
    table = table_of(data, str(path), title, as_shown=True)
    rows = list(islice(table.rows(), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise InputError(f"the sheet has over {MAX_ROWS:,} rows. Give one for each parameter.", table.place())
    start = _header_among(row.cells for row in rows[:_HEADER_WITHIN])
    if start is None:
        raise _no_header(table.place())
    header = rows[start]
    columns, others = _columns(header, table)
    body = [row for row in rows[start + 1 :] if row.cells != header.cells]
    for row in body:
        table.check_width(row, len(header.cells))
    return InputsSheet(table, title, header, body, columns, others)


def _no_header(place: Place) -> InputError:
    return InputError("no row has the headings `parameter` and `value`. Add one above the values.", place)


def _word(heading: object) -> str:
    """A heading without capitals, a plural or what follows in brackets: `Values (EUR)` is `value`."""
    bare = re.sub(r"[(\[].*|[\W_]+", " ", str(heading or "").casefold()).strip()
    return re.sub(r"s?( (name|value))?$", "", bare)


def _header_among(rows: Iterable[Sequence[object]]) -> int | None:
    """The first row that heads both names and values, or else the first that heads names and anything."""
    found = [(index, [_word(cell) for cell in cells if cell]) for index, cells in enumerate(rows)]
    found = [(index, words) for index, words in found if len(words) > 1 and {*words} & {*_NAME_HEADINGS}]
    found.sort(key=lambda each: ("value" not in each[1], "parameter" not in each[1]))
    return found[0][0] if found else None


def _columns(header: Row, table: Table) -> tuple[dict[str, int], list[int]]:
    words = [_word(cell) for cell in header.cells]
    names = next(word for word in _NAME_HEADINGS if word in words)
    roles = {**_ROLES, names: "parameter"}
    if "value" not in words:  # Low, Base and High are then three cases
        roles = {word: role for word, role in roles.items() if role not in ("low", "high")}
    columns: dict[str, int] = {}
    others = []
    for position, word in enumerate(words):
        if word not in roles:
            others += [] if word in _FOR_PEOPLE else [position]
        elif columns.setdefault(roles[word], position) != position:
            first, second = header.cells[columns[roles[word]]], header.cells[position]
            cause = f"'{first}' and '{second}' both head the column `{roles[word]}`. Rename one."
            raise InputError(cause, table.place(header.line))
    if len(others) > MAX_CASES:
        raise InputError(f"the sheet has over {MAX_CASES} columns of cases.", table.place(header.line))
    return columns, others


def _title_in_workbook(data: bytes, place: Place) -> str | None:
    """The sheet that holds the parameters. None if the workbook cannot be read, as `table_of` then says."""
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on styles and extensions
            tops = {}
            for page in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                if page.sheet_state == "visible":
                    page.reset_dimensions()
                    tops[page.title] = list(islice(page.values, _HEADER_WITHIN))
    except Exception:  # a damaged workbook can raise nearly anything
        return None
    _warn_of_live_edits(tops.get("Summary", []), place)
    headers = {title: top[row] for title, top in tops.items() if (row := _header_among(top)) is not None}
    surest = [title for title, cells in headers.items() if title == TITLE or "value" in map(_word, cells)]
    titles = surest or list(headers)
    if not titles:
        raise _no_header(place)
    if len(titles) == 1:
        return titles[0]
    if TITLE not in titles:
        cause = f"several sheets list parameters: {', '.join(titles)}. Name the one to read {TITLE}."
        raise InputError(cause, place)
    unread = ", ".join(title for title in titles if title != TITLE)
    warn(f"only the sheet {TITLE} is read, and not {unread}.", place)
    return TITLE


def _warn_of_live_edits(summary: Sequence[Sequence[object]], place: Place) -> None:
    """A report's workbook shows how far its live cells have moved the value since it was issued."""
    for row in summary:
        if len(row) > 1 and row[0] == "Difference" and isinstance(row[1], int | float) and row[1]:
            warn(
                f"changes on other sheets have moved the workbook's own value, but only {TITLE} is read. "
                "Make them there, or in the model.",
                place,
            )


def _letters(position: int) -> str:
    before, last = divmod(position, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)
