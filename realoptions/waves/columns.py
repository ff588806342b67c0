"""Reading the columns under the header of a text file."""

import io
import re
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from realoptions.arrays import Bools, Floats, Ints
from realoptions.errors import InputError, Place, warn
from realoptions.waves import stamps
from realoptions.waves.header import Header
from realoptions.waves.labels import METRES, height_unit_in
from realoptions.waves.table import BLANKS, Table

if TYPE_CHECKING:
    import pandas as pd

_UNIT = re.compile(r"(?i)(?<=[\d.])\s*(?:(m|cm|mm|ft)|s|secs?|hz|%|h|°)$")
_SPACED_UNIT = re.compile(r"(?<=\d) (?=(?:m|cm|ft|s|sec)(?!\S))")
_METRES = METRES | {"mm": 0.001}


class Columns:
    """Some columns of every line from the first record on. Entry k is from line `first_line` + k.

    `iso_seconds` holds the times if they could be read straight from the bytes, which is far quicker than to
    make a string of each. The column of dates is then left unread.
    """

    def __init__(self, table: Table, header: Header, numeric: list[int], textual: list[int]) -> None:
        self.table, self.header = table, header
        self._units: dict[int, str] = {}
        data = _body(table, header)
        date = header.clock.get("date")
        cells = None if date is None else _like_cells(data, table.delimiter, date)
        self.iso_seconds = None if cells is None else stamps.from_iso_bytes(cells)
        if self.iso_seconds is not None:
            self.frame = self._parsed(data, *([at for at in x if at != date] for x in (numeric, textual)))
            if len(self.frame) == len(self.iso_seconds):
                return
        self.iso_seconds, self.frame = None, self._parsed(data, numeric, textual)

    def _parsed(self, data: bytes, numeric: list[int], textual: list[int]) -> "pd.DataFrame":
        import pandas as pd

        table, width = self.table, len(self.header.names)
        blanks = {str(column): ["", "MM", "NaN"] for column in {*numeric, width} - {*textual}}
        last = []
        if table.delimiter == " ":  # there, only a line that is cut short may leave the last column empty
            blanks[str(width - 1)], last = [""], [width - 1]
        used = sorted({*numeric, *textual, *last, width})
        texts: dict[Any, Any] = {
            str(at): object if at in self.header.clock.values() else "category" for at in textual
        }

        def read(dtype: dict[Any, Any], *, in_blocks: bool) -> "pd.DataFrame":
            return pd.read_csv(
                io.BytesIO(data),
                sep=r"\s+" if table.delimiter == " " else table.delimiter,
                usecols=used,
                dtype=dtype,
                na_values=blanks,
                keep_default_na=False,
                decimal=table.decimal or ".",
                index_col=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=in_blocks,
            )

        # Blocks are quicker, but need each column's type beforehand. A word among the numbers stops them.
        with suppress(ValueError, TypeError):
            return read({str(at): float for at in used} | texts, in_blocks=True)
        try:
            return read(texts, in_blocks=False)
        except pd.errors.ParserError:
            cause = "the records cannot be split into cells. Is a quote left open?"
            raise InputError(cause, table.place()) from None

    def aligned(self, records: Bools) -> Bools:
        """Those of `records` whose cells are surely under the right names."""
        width = len(self.header.names)
        if (long := records & np.isfinite(self.numbers(width))).any():
            at = int(long.argmax())
            line = self.table.text.split("\n")[self.header.first_line - 1 + at]
            count = len(line.split(self.table.delimiter.strip(" ") or None))
            why = "Is a name missing from the header, or has a cell been split?"
            if count >= 2 * width - 1 and not long[records].all():
                why = "Two records seem to be joined on it: put a line break between them."
            elif self.table.delimiter == ",":
                why = "If commas are both the decimal mark and the separator, save the file with semicolons."
            cause = f"this line has more cells than the {width} that the header names. {why}"
            raise InputError(cause, self.place(at))
        # NDBC added its last column, TIDE, partway through some files.
        if self.table.delimiter != " " or self.header.names[-1].upper() == "TIDE":
            return records
        if (short := records & self.frame[str(width - 1)].isin(["", np.nan]).to_numpy()).any():
            cause = f"lines with too few cells are left out ({short.sum()} in all)."
            warn(cause, self.place(int(short.argmax())))
        return records & ~short

    def place(self, entry: int) -> Place:
        return self.table.place(self.header.first_line + entry)

    def texts(self, column: int) -> list[str]:
        return self.frame[str(column)].fillna("").tolist()

    def coded(self, column: int) -> tuple[Ints, list[str]]:
        codes, distinct = self.frame[str(column)].factorize()
        return np.where(codes < 0, len(distinct), codes), [*(" ".join(str(x).split()) for x in distinct), ""]

    def unit_in_cells(self, column: int) -> str:
        return self._units.get(column, "")

    def numbers(self, column: int, records: Bools | None = None) -> Floats:
        """NaN for a blank or a word. Among `records`, a word that is no known blank earns a warning."""
        cells = self.frame[str(column)]
        if cells.dtype.kind in "fiu":
            return cells.to_numpy(float)
        codes, texts = self.coded(column)
        values = np.array([self._number(text, column) for text in texts], float)[codes]
        is_blank = np.array([text.casefold() in BLANKS for text in texts])[codes]
        if records is not None and (odd := records & np.isnan(values) & ~is_blank).any():
            warn(
                f"'{texts[codes[odd.argmax()]][:40]}' under '{self.header.names[column]}' is not a number. "
                f"It is taken as missing, like every such cell ({odd.sum()} in all).",
                self.place(int(odd.argmax())),
            )
        return np.asarray(values)

    def _number(self, text: str, column: int) -> float | None:
        """A length with a unit is converted to the header's unit, or else to the first such cell's."""
        if (unit := _UNIT.search(text)) is None:
            return self.table.number(text)
        value = self.table.number(text[: unit.start()])
        if value is None or unit[1] is None:
            return value
        if column not in self._units:
            label = f"{self.header.names[column]} {self.header.units[column]}"
            self._units[column] = height_unit_in(label, "") or unit[1].lower()
        return value * (_METRES[unit[1].lower()] / _METRES[self._units[column]])


def _body(table: Table, header: Header) -> bytes:
    """The lines from the first record on, under a line that numbers the columns."""
    body = "".join(table.text.split("\n", header.first_line - 1)[header.first_line - 1 :])
    if "#" in body:
        body = re.sub(r"(?mi)^#(?!yy).*", "", body)
    if table.delimiter == " " and _SPACED_UNIT.search(body, 0, 1000):
        body = _SPACED_UNIT.sub("", body)
    # A spare column shows up the lines with too many cells, whose values may have slipped sideways.
    body = table.delimiter.join(map(str, range(len(header.names) + 1))) + "\n" + body
    return body.encode()


def _like_cells(data: bytes, delimiter: str, column: int) -> NDArray[np.uint8] | None:
    """One column below the first line, as bytes of shape (lines, width); None unless all are equally wide."""
    if delimiter == " " or (column and b'"' in data):
        return None
    text = np.frombuffer(data, np.uint8)
    breaks = np.flatnonzero(text == ord("\n"))
    starts, ends = breaks + 1, np.append(breaks[1:], len(data))
    if data.endswith(b"\n"):
        starts, ends = starts[:-1], ends[:-1]
    if not len(starts):
        return None
    if column:
        marks = np.flatnonzero(text == ord(delimiter))
        starts = marks.take(np.searchsorted(marks, starts) + column - 1, mode="clip") + 1
    width = len(data[starts[0] : ends[0]].split(delimiter.encode())[0])
    if not width or (starts + width >= ends).any() or (text[starts + width] != ord(delimiter)).any():
        return None
    return np.asarray(np.lib.stride_tricks.sliding_window_view(text, width)[starts])
