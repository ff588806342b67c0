"""A model given as a dict, as the document that its file would give.

Each value's place names the keys that lead to it. The same walk writes the model as YAML, which reports
show and hash as they do a file's text.
"""

import hashlib
import json
import math
import os
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from realoptions.errors import InputError, Place
from realoptions.language.document import CONTROL, MAX_VALUES, Attached, Entries, Items, Text, Value

_MAX_DEPTH = 400
_NEEDS_NO_QUOTES = re.compile(r"(?!null$)-?[\w(][\w .%()*/+-]*")


def document_of(data: Mapping[Any, Any], source: str) -> tuple[Entries, str]:
    """The document, and the text of a file that holds it."""
    walk = _DataWalk(source)
    document = walk.table(data.items(), Place(source, 1), 0)
    return document, "".join(f"{line}\n" for line in walk.lines)


class _DataWalk:
    def __init__(self, source: str) -> None:
        self.source = source
        self.lines: list[str] = []

    def table(self, pairs: Iterable[tuple[Any, Any]], place: Place, depth: int) -> Entries:
        table = Entries()
        table.place = place
        for key, item in pairs:
            below = self._below(place, key.item() if isinstance(key, np.generic) else key, depth)
            name = Text.at(_scalar(key, below), below)
            if name in table:
                raise InputError(f"duplicate key '{name}'. Keep one of them.", below)
            table[name] = self._value(item, below, name, f"{_quoted(name)}:", depth)
        return table

    def _value(self, value: Any, place: Place, key: str, lead: str, depth: int) -> Value:
        """`lead` begins the value's line: its key, or the dash of a list."""
        line = f"{'  ' * depth}{lead}"
        if hasattr(value, "columns"):  # pandas is too slow to import just to ask
            if not place.keys.endswith(("['site']", "['site']['file']")):
                cause = "only a `site` may be a DataFrame. For a forecast, give one column as a Series."
                raise InputError(cause, place)
            digest = hashlib.sha256(value.to_csv().encode()).hexdigest()
            frame = Attached(f"DataFrame {digest}")
            frame.place, frame.key, frame.content = place, key, value.copy()  # a model never changes
            self.lines.append(f"{line} {frame}")
            return frame
        if hasattr(value, "dropna") and hasattr(value, "items"):
            value = _series(value, place, has_gaps=key == "expected")
        if isinstance(value, Mapping):
            self.lines.append(line if value else f"{line} {{}}")
            return self.table(value.items(), place, depth + 1)
        if isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim):
            self.lines.append(line if len(value) else f"{line} []")
            items = Items()
            items.place = place
            for position, item in enumerate(value):
                items.append(self._value(item, self._below(place, position, depth), key, "-", depth + 1))
            return items
        text = Text.at(_scalar(value, place), place, key)
        self.lines.append(f"{line} {_quoted(text)}")
        return text

    def _below(self, place: Place, key: object, depth: int) -> Place:
        if depth > _MAX_DEPTH:
            cause = (
                f"the dict holds itself, or is nested over {_MAX_DEPTH} deep. Give a deep tree as a graph."
            )
            raise InputError(cause, Place(self.source))
        if len(self.lines) > MAX_VALUES:
            raise InputError(f"the dict passes {MAX_VALUES:,} values, the limit.", Place(self.source))
        return Place(self.source, len(self.lines) + 1, f"{place.keys}[{key!r}]")


def _series(series: Any, place: Place, has_gaps: bool) -> dict[Any, Any]:
    """A pandas Series by its labels, or by the years of its dates. A forecast's gaps are left out."""
    pairs: dict[Any, Any] = {}
    for label, value in (series.dropna() if has_gaps else series).items():
        key = getattr(label, "year", label)
        if key in pairs:
            raise InputError(f"the Series has more than one value for {key}. Give it one for each.", place)
        pairs[key] = value
    if has_gaps and next(iter(pairs), None) == 0:
        raise InputError("the Series is numbered from 0. Index it by year, as with `set_index`.", place)
    return pairs


def _scalar(value: Any, place: Place) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.item()
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real | Decimal):
        if not math.isfinite(value):
            raise InputError(f"{value} is not a finite number.", place)
        return repr(float(value)).removesuffix(".0")
    if not isinstance(value, str | os.PathLike):
        cause = f"a model holds numbers, text, lists and dicts, and this is a {type(value).__name__}."
        raise InputError(cause + (" Write a formula as text." if callable(value) else ""), place)
    text = os.fsdecode(value)
    if CONTROL.search(text):
        raise InputError("the text holds a control character. Remove it.", place)
    return text.strip()


def _quoted(text: str) -> str:
    if _NEEDS_NO_QUOTES.fullmatch(text):
        return text
    return json.dumps(text, ensure_ascii=False).replace("\u2028", "\\L").replace("\u2029", "\\P")
