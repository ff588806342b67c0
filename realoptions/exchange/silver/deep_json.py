"""JSON that remembers its lines, at any depth. Python's own parser recurses, so a deep tree defeats it."""

import json
import re
from typing import TypeVar

from realoptions.errors import InputError, Place

_T = TypeVar("_T")
_STRING = r'"[^"\\]*+(?:\\.[^"\\]*+)*+"'
_ITEM = re.compile(rf"\s*+(?:({_STRING})\s*+:\s*+)?(\{{|\[|{_STRING}|[-+.\w]+)\s*")
_MARK = re.compile(r"([,\]}]?)\s*")
_CLOSES = {"{": "}", "[": "]"}


class Record(dict[str, object]):
    """A JSON object."""

    def __init__(self, place: Place) -> None:
        self.place = place
        self.lines: dict[str, int] = {}

    def at(self, key: str) -> Place:
        return Place(self.place.source, self.lines.get(key, self.place.line))

    def field(self, key: str, default: _T) -> _T:
        """The value, which must be of the same type as the default."""
        value = self.get(key)
        if value is None:
            return default
        if not isinstance(value, type(default)):
            wanted = {"str": "text", "list": "a list", "Record": "an object"}[type(default).__name__]
            raise InputError(f"'{key}' must be {wanted}.", self.at(key))
        return value

    def record(self, key: str) -> "Record":
        return self.field(key, Record(self.place))

    def records(self, key: str) -> list["Record"]:
        items = self.field(key, list[object]())
        records = [item for item in items if isinstance(item, Record)]
        if len(records) < len(items):
            raise InputError(f"'{key}' must be a list of objects.", self.at(key))
        return records


def parse_json(text: str, source: str) -> object:
    top: list[object] = []
    stack: list[tuple[Record | list[object], str]] = [(top, "")]
    position, line = 0, 1
    while item := _ITEM.match(text, position):
        key, token = item.groups()
        holder = stack[-1][0]
        if bool(key) != isinstance(holder, Record):
            break
        line += text.count("\n", position, item.start(2))
        value = _value(token, source, line)
        if isinstance(holder, Record):
            name = str(_value(key, source, line))
            holder[name], holder.lines[name] = value, line
        else:
            holder.append(value)
        if isinstance(value, Record | list):
            stack.append((value, _CLOSES[token]))
        position = item.end()
        ended = token not in _CLOSES or text.startswith(_CLOSES[token], position)
        while ended and (mark := _MARK.match(text, position)):
            if len(stack) == 1 and position == len(text):
                return top[0]
            if len(stack) == 1 or mark[1] not in (",", stack[-1][1]):
                raise _broken(text, position, source)
            position, ended = mark.end(), mark[1] != ","
            if ended:
                stack.pop()
        line += text.count("\n", item.end(2), position)
    raise _broken(text, position, source)


def _value(token: str, source: str, line: int) -> object:
    if token in _CLOSES:
        return Record(Place(source, line)) if token == "{" else []
    if token[0] == '"' and "\\" not in token:
        return token[1:-1]
    try:
        return json.loads(token)
    except ValueError:
        raise InputError(f"not valid JSON: cannot read {token[:40]}.", Place(source, line)) from None


def _broken(text: str, position: int, source: str) -> InputError:
    found = text[position : position + 30].partition("\n")[0]
    fault = f"look for a missing or stray comma, quote or bracket before '{found}'"
    cause = f"not valid JSON: {fault if found else 'it ends early, so it may have been cut short'}."
    return InputError(cause, Place(source, text.count("\n", 0, position) + 1))
