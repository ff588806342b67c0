"""A CSV, TSV, spaced-text or xlsx file, however it was saved, as rows of cells and their numbers."""

import csv
import io
import math
import os
import re
import unicodedata
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from realoptions.errors import InputError, Place, suggest
from realoptions.files import decode, read_bytes
from realoptions.waves.archives import unpacked

if TYPE_CHECKING:
    from openpyxl.cell.cell import Cell, MergedCell

LIMIT_MB = 200
BLANKS = frozenset(["", "-", "--", "–", "\u2014", ".", "mm", "na", "n/a", "#n/a", "nan", "null", "none"])
"""What people and programs write for no value, in lower case."""
NO_RESULT = "is a formula with no stored result"
"""Ends the text that stands for such a cell in a table read `as_shown`."""
CURRENCY = re.compile(r"(?:US)?[€$£]|EUR|USD|GBP")
_SAMPLE_CHARACTERS = 100_000
_PLAIN = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")


@dataclass(frozen=True)
class Row:
    """Trimmed cells, without the empty ones at the end. `line` counts from 1; in a workbook it is the row."""

    line: int
    cells: tuple[str, ...]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """`delimiter` is " " for runs of spaces. `decimal` is None if no number shows the mark."""

    source: str
    text: str
    delimiter: str
    decimal: str | None
    lines_above: int = 0  # in the file, if this is a later part of it

    def rows(self) -> Iterator[Row]:
        """Every row that holds something, read only as far as it is asked for."""
        reader = csv.reader(
            _lines(self.text, self.delimiter), delimiter=self.delimiter, skipinitialspace=True
        )
        line = 1
        try:
            for record in reader:
                cells = [" ".join(cell.split()) for cell in record]
                while cells and not cells[-1]:
                    cells.pop()
                if cells:
                    yield Row(line, tuple(cells))
                line = reader.line_num + 1
        except csv.Error:
            raise InputError("a cell is far too long. Is a quote left open?", self.place(line)) from None

    def place(self, line: int | None = None) -> Place:
        return Place(self.source, line and line + self.lines_above)

    def number(self, cell: str, line: int | None = None) -> float | None:
        """The finite number in a cell, with either decimal mark and any thousands marks; else None.

        A unit, a currency or a percent sign is for the caller to take off first.
        """
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
        grouped = _GROUPED.fullmatch(cell)
        if not _PLAIN.fullmatch(cell):
            if not grouped:
                return None
            cell = cell.replace(grouped[1], "")
        elif grouped and self.decimal is None:
            raise InputError(
                f"'{cell}' may hold a decimal mark or a thousands mark, and no other number shows which. "
                f"Write {cell.replace(grouped[1], '')} or {cell.replace(',', '.')}0.",
                self.place(line),
            )
        elif grouped and grouped[1] != self.decimal:
            cell = cell.replace(grouped[1], "")
        value = float(cell.replace(",", "."))
        return value if math.isfinite(value) else None

    def amount(self, cell: str, place: Place) -> float | None:
        """A number as accounts show it: with any currency or percent sign, or negative in brackets."""
        if cell.endswith(NO_RESULT):
            raise InputError(f"{cell}. Open the workbook in a spreadsheet program, and save it.", place)
        bare = CURRENCY.sub("", cell).strip()
        negative = re.fullmatch(r"\( ?([\d.,][^()]*?) ?\)|[-−–] ?([\d.,].*)", bare)
        bare = negative[1] or negative[2] if negative else bare
        try:
            number = self.number(bare.removesuffix("%").strip())
        except InputError as error:
            raise InputError(error.cause, place) from None
        if number is None:
            return None
        if bare.endswith("%"):
            number = float(Decimal(repr(number)) / 100)  # 8.2% is then exactly 0.082
        return -number if negative else number

    def check_width(self, row: Row, width: int) -> None:
        """Refuse a number beyond the last heading, which is what a comma inside a number leaves."""
        if self.delimiter in ", " and any(map(_PLAIN.fullmatch, (x.rstrip("%") for x in row.cells[width:]))):
            mark = "comma" if self.delimiter == "," else "space"
            cause = f"the row has more cells than there are headings. Write numbers with no {mark} in them."
            raise InputError(cause, self.place(row.line))


def read_table(path: str | os.PathLike[str], sheet: str | None = None, *, as_shown: bool = False) -> Table:
    """Read a file, packed or not, by its content. A workbook with several filled sheets needs `sheet`.

    `as_shown` is for a table whose names and signs matter, not only its numbers: a guess at the code page
    earns a warning, a workbook's percentages read "5%" and not 0.05, and its text "1.500" is in doubt.
    """
    (source, data), *others = read_unpacked(Path(path)).items()
    if others:
        cause = f"the archive holds {len(others) + 1} files. Unpack it, and name the one to read."
        raise InputError(cause, Place(str(path)))
    return table_of(data, source, sheet, as_shown=as_shown)


def read_unpacked(path: Path) -> dict[str, bytes]:
    return unpacked(str(path), read_bytes(path, LIMIT_MB), LIMIT_MB)


def table_of(data: bytes, source: str, sheet: str | None = None, *, as_shown: bool = False) -> Table:
    """The table in a file's unpacked bytes."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or locked Excel file. Save it as xlsx or CSV.", Place(source))
    if data.startswith(b"PK\x03\x04"):
        text, delimiter = _sheet_text(data, source, sheet, as_shown), "\t"
        decimal = None if as_shown else "."
    elif sheet is not None:
        raise InputError(f"this is not a workbook, so it has no sheet '{sheet}'.", Place(source))
    else:
        text = decode(data, source, warn_of_guess=as_shown).rstrip("\x1a")
        if hint := re.match(r'"?sep=.*', text):
            text = text[hint.end() :]
        delimiter = _delimiter(text)
        decimal = _decimal_mark(text, delimiter)
    if not text or text.isspace():
        raise InputError("the file is empty.", Place(source))
    return Table(source, text, delimiter, decimal)


def _lines(text: str, delimiter: str) -> Iterator[str]:
    for line in re.finditer(r".*\n|.+", text):
        yield line[0].replace("\t", " ") if delimiter == " " else line[0]


def _sample(text: str, delimiter: str) -> list[list[str]]:
    lines = _sample_lines(text[:_SAMPLE_CHARACTERS])
    return [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]


@lru_cache(maxsize=1)  # each delimiter is tried on the same lines
def _sample_lines(head: str) -> list[str]:
    # Semicolons inside brackets belong to the matrices of SAM's libraries.
    lines = re.sub(r"\[[\d.;]*\]", "", head).split("\n")
    lines = [line for line in lines if line.strip() and not line.startswith("#")]
    return lines[:100] + lines[100:][-100:]


def _is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell) or _GROUPED.fullmatch(unicodedata.normalize("NFKC", cell)))


def _delimiter(text: str) -> str:
    """The mark that sets the most numbers apart."""

    def merit(delimiter: str) -> tuple[bool, int, int]:
        rows = _sample(text, delimiter)
        split = [row for row in rows if len(row) > 1]
        numbers = sum(_is_number(cell.strip(" %")) for row in split for cell in row)
        return 3 * len(split) > len(rows), numbers, len(split)

    merits = {delimiter: merit(delimiter) for delimiter in "\t;,|"}
    best = max(merits, key=lambda reading: merits[reading])
    usual, _, lines = merits[best]
    if best == ",":  # decimal commas in spaced text also split every line
        cells = (cell for row in _sample(text, " ") if len(row) > 1 for cell in row)
        usual = usual and sum(bool(re.fullmatch(r"\d+,\d+", cell)) for cell in cells) < lines
    return best if usual else " "


def _decimal_mark(text: str, delimiter: str) -> str | None:
    cells = (cell.strip(" %") for row in _sample(text, delimiter) for cell in row)
    clear = "".join(
        cell.replace(grouped[1], "") if (grouped := _GROUPED.fullmatch(cell)) else cell
        for cell in cells
        if _is_number(cell)
    )
    if clear.count(",") > clear.count("."):
        return ","
    return "." if "." in clear or delimiter in ", " or not re.search(r"\d,\d|;", text) else None


def _sheet_text(data: bytes, source: str, sheet: str | None, as_shown: bool) -> str:
    """One sheet as tab-separated text, a line for each row, so that workbooks need no reader of their own."""
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on styles and extensions
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            texts = {}
            for page in book.worksheets:
                if page.title == sheet or (sheet is None and page.sheet_state == "visible"):
                    page.reset_dimensions()  # some writers state a wrong size
                    rows = _shown_rows(data, page) if as_shown else page.values
                    texts[page.title] = "\n".join("\t".join(map(_cell_text, row)) for row in rows)
    except Exception:  # a damaged workbook can raise nearly anything
        raise InputError(
            "this is not a readable xlsx workbook. Save it as xlsx or CSV.", Place(source)
        ) from None
    if sheet is not None and not texts:
        raise InputError(f"there is no sheet '{sheet}'.{suggest(sheet, book.sheetnames)}", Place(source))
    filled = [title for title, text in texts.items() if re.search(r"(?m)(^|\t)[\d.]+(\t|$)", text)]
    if len(filled) > 1:
        fix = "Name one with `sheet` (for aep: --site-sheet or --device-sheet)."
        raise InputError(f"several sheets hold numbers: {', '.join(filled)}. {fix}", Place(source))
    return texts[filled[0]] if filled else "".join(texts.values())


def _shown_rows(data: bytes, page: Any) -> Iterator[list[object]]:
    """A program that writes a formula stores no result, or else a 0 and a request to work it out."""
    from zipfile import ZipFile

    from openpyxl import load_workbook

    awaits_results = re.search(
        rb'fullCalcOnLoad="(1|true)"', ZipFile(io.BytesIO(data)).read("xl/workbook.xml")
    )
    formulas = load_workbook(io.BytesIO(data), read_only=True)[page.title]
    formulas.reset_dimensions()

    def shown(result: "Cell", written: "Cell | MergedCell") -> object:
        is_missing = result.data_type == "n" and (
            result.value is None or (awaits_results and not result.value)
        )
        return (
            f"{written.coordinate} {NO_RESULT}" if written.data_type == "f" and is_missing else _shown(result)
        )

    for results, written in zip(page.rows, formulas.rows, strict=True):
        yield list(map(shown, results, written))


def _shown(cell: "Cell | MergedCell") -> object:
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return cell.value
    is_percent = re.search(r"[0#] ?%", cell.number_format)
    text = f"{cell.value * (100 if is_percent else 1):.15g}"
    text += "0" if _GROUPED.fullmatch(text) else ""  # a true 1.234 is in no doubt
    return f"{text}%" if is_percent else text


def _cell_text(value: object) -> str:
    return "" if value is None else " ".join(str(value).replace('"', "'").split())
