"""A model's parameters as a sheet to edit and give back, alone or in the report's workbook."""

import io
import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from xlsxwriter import Workbook

from realoptions.errors import InputError, Place
from realoptions.files import check_output, guarding_inputs, write_atomically
from realoptions.language.doubts import constant_value
from realoptions.language.file_schema import DistributionSpec
from realoptions.language.formula import Formula
from realoptions.loader import Source, load
from realoptions.model.base import Model
from realoptions.model.sheet.applying import stated_ends
from realoptions.model.sheet.cases import spell
from realoptions.model.sheet.layout import TITLE
from realoptions.reports.formats.sheet import Book, Cell, Sheet
from realoptions.views.data import csv_for_excel

_HEADINGS = ["parameter", "value", "low", "high", "note"]
_HOW = (
    "Change the yellow cells, save, and give this file back:\n\n"
    "realoptions value MODEL --inputs FILE.xlsx\n\n"
    "A cell may hold a formula of your own. A blank cell keeps what the model has."
)


class _Row(NamedTuple):
    name: str
    numbers: tuple[Formula | None, ...]  # the value, low and high
    note: str
    remark: str


@guarding_inputs()
def write_inputs(source: Source, file: str | os.PathLike[str]) -> None:
    """Write a model's parameters as a sheet, to edit and give back as `load(..., inputs=file)`.

    The columns are `parameter`, `value`, `low`, `high` and `note`. A parameter that follows from others is
    written as its formula, so that it goes on following them.

    Parameters
    ----------
    source : Model, dict, path or str
        A loaded model, a dict in the shape of a model file, a file, or the name of a bundled model.
    file : path or str
        The file to write. Its name ends in .xlsx or .csv, which sets the format.

    Raises
    ------
    InputError
        If the model is faulty or has no parameters, or `file` is one of its inputs or cannot be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import realoptions as ro
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "inputs.csv")
    ...     ro.write_inputs("penguin-belmullet", file)
    ...     file.read_text().splitlines()[:2]
    ['parameter,value,low,high,note', 'tariff_high,100,80,200,"EUR/MWh, 2015 prices"']
    """
    extension = Path(file).suffix.lower()
    if extension not in (".xlsx", ".csv"):
        raise InputError("an inputs sheet's name must end in .xlsx or .csv.", Place(str(file)))
    check_output(file, "a workbook" if extension == ".xlsx" else "a table")
    model = load(source)
    if not model.definitions:
        raise InputError("the model has no parameters. Name its numbers under `parameters`.", model.place)
    write_atomically(file, _workbook(model) if extension == ".xlsx" else _csv(model))


def add_inputs_sheet(book: Book, model: Model, caution: str = "") -> None:
    """The headings are in the first row and the advice is in a box, so that any program reads the table."""
    sheet = Sheet(book, TITLE, [28, 18, 14, 14, 44, 26])
    sheet.add(*(Cell(x, "heading", right=x in ("value", "low", "high")) for x in [*_HEADINGS, "remark"]))
    sheet.worksheet.freeze_panes(1, 1)
    for row in _rows(model):
        sheet.add(row.name, *map(_workbook_cell, row.numbers), row.note, Cell(row.remark, "note"), wrap=True)
    look = {"width": 520, "height": 150, "font": {"size": 10}, "line": {"color": "#B8C4CC"}, "x_offset": 8}
    sheet.worksheet.insert_textbox(sheet.row + 1, 0, f"{_HOW} {caution}".strip(), look)


def _rows(model: Model) -> Iterator[_Row]:
    for name, formula in model.definitions.items():
        spec = model.uncertainty.get(name)
        remarks = [
            "changed from the file" if name in model.changed | model.revised else "",
            f"{spec.distribution} distribution" if isinstance(spec, DistributionSpec) else "",
        ]
        numbers = formula, *(stated_ends(spec) or (None, None))
        yield _Row(str(name), numbers, model.notes.get(name, ""), "; ".join(filter(None, remarks)))


def _workbook(model: Model) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as file:
        add_inputs_sheet(Book(file, "General"), model)
    return content.getvalue()


def _workbook_cell(formula: Formula | None) -> Cell:
    if formula is None:
        return Cell(None, "input")
    if not math.isfinite(number := constant_value(formula)):
        return Cell(str(formula.text), "input", right=True)
    if formula.text.endswith("%"):
        return Cell(number, "input", "0.0###%")
    return Cell(number, "input", "#,##0" if abs(number) >= 1e4 and number.is_integer() else "General")


def _csv(model: Model) -> Iterator[bytes]:
    import pandas as pd

    rows = [[row.name, *map(_csv_cell, row.numbers), row.note] for row in _rows(model)]
    return csv_for_excel(pd.DataFrame(rows, columns=_HEADINGS, dtype=object))


def _csv_cell(formula: Formula | None) -> str | float | None:
    if formula is None:
        return None
    if not math.isfinite(number := constant_value(formula)):
        return str(formula.text)
    if number < 0:  # as text it would get an apostrophe, lest a spreadsheet run it
        return int(number) if number.is_integer() else number
    return spell(float(f"{number:.15g}"), as_percentage=formula.text.endswith("%"))
