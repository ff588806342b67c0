"""Results as JSON and CSV."""

import codecs
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd


def to_json(result: object) -> str:
    return json.dumps(plain_data(result), indent=2, allow_nan=False)


def plain_data(value: object) -> object:
    """Dataclasses and mappings become objects, frames lists of rows, and NaN null."""
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None  # adding zero turns -0.0 into 0.0
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return plain_data(value.tolist())
    if is_dataclass(value):
        return {field.name: plain_data(getattr(value, field.name)) for field in fields(value) if field.repr}
    if isinstance(value, Mapping):
        return {str(key): plain_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_data(item) for item in value]
    if to_dict := getattr(value, "to_dict", None):  # a frame; pandas is too slow to import just to ask
        return plain_data(to_dict("records"))
    raise TypeError(f"cannot write a {type(value).__name__} as JSON")


@dataclass(frozen=True)
class LongTable:
    """A result that is one list of rows, too long to hold at once. Its frames have the same columns."""

    name: str
    frames: Iterable["pd.DataFrame"]
    words: Iterable[str]  # all of the user's text that the table may hold


def json_pieces(result: object) -> Iterator[str]:
    """The text of `to_json` and a newline. That of a `LongTable` comes a frame at a time."""
    if not isinstance(result, LongTable):
        yield to_json(result) + "\n"
        return
    yield f"{{\n  {json.dumps(result.name)}: ["
    separator = "\n"
    for frame in result.frames:
        columns = [_cells(frame[name], _json_cell, f"      {json.dumps(str(name))}: ") for name in frame]
        rows = map(",\n".join, zip(*columns, strict=True))
        yield separator + ",\n".join(f"    {{\n{row}\n    }}" for row in rows)
        separator = ",\n"
    yield "\n  ]\n}\n"


def csv_for_excel(table: "pd.DataFrame | LongTable") -> Iterator[bytes]:
    """Excel reads UTF-8 only after a byte-order mark, which is left out where ASCII will do."""
    if not all(map(str.isascii, table.words if isinstance(table, LongTable) else csv_pieces(table))):
        yield codecs.BOM_UTF8
    yield from map(str.encode, csv_pieces(table))


def csv_pieces(table: "pd.DataFrame | LongTable") -> Iterator[str]:
    for index, frame in enumerate(table.frames if isinstance(table, LongTable) else [table]):
        if index == 0:
            yield ",".join(map(_csv_cell, frame.columns)) + "\n"
        columns = [_cells(column, _csv_cell) for _, column in frame.items()]
        yield "".join(",".join(row) + "\n" for row in zip(*columns, strict=True))


def _cells(column: "pd.Series[Any]", text: Callable[[object], str], prefix: str = "") -> list[str]:
    """Writing a float is slow and neighbouring paths share many, so each distinct one is written once."""
    if not isinstance(column.dtype, np.dtype) or column.dtype.kind not in "fiub":
        return [prefix + text(cell) for cell in column.astype(object).where(column.notna(), None).tolist()]
    distinct, places = np.unique(column.to_numpy(), return_inverse=True)
    cells: list[str] = np.array([prefix + text(x) for x in distinct.tolist()], object)[places].tolist()
    return cells


def _json_cell(cell: object) -> str:
    plain = plain_data(cell)
    return repr(plain) if type(plain) is float else json.dumps(plain)


def _csv_cell(cell: object) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(cell, float):
        return "" if math.isnan(cell) else str(cell + 0.0)
    text = "" if cell is None else str(cell)
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        text = f"'{text}"
    if "," in text or '"' in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text
