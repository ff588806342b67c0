"""YAML as plain mappings, lists and text that remember their line.

Every scalar stays text until the schema says what it is. So `no` and `on` are names where a name is
due, and `1e6` and `1_000` are numbers where a number is due, whatever YAML would have made of them.
"""

import re
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from realoptions.errors import InputError, Place, raise_all

MAX_FILE_MB = 2
MAX_VALUES = 500_000  # with every alias written out
MAX_DEPTH = 25_000

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_HARMLESS_TABS = re.compile(r"^[ \t]+$|\S.*", re.MULTILINE)
_PLAIN_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "map", "seq")}


class Text(str):
    place: Place
    key: str = ""  # the key it stands under, for messages

    @classmethod
    def at(cls, text: str, place: Place, key: str = "") -> "Text":
        made = cls(text)
        made.place, made.key = place, key
        return made


class Table(dict[str, "Value"]):
    place: Place

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickled as a flat list, since a tree can nest deeper than `pickle` can follow."""
        tables, rows = [self], []
        for table in tables:
            row: dict[str, Value | int] = {}
            for key, value in table.items():
                row[key] = len(tables) if isinstance(value, Table) else value
                if isinstance(value, Table):
                    tables.append(value)
            rows.append((vars(table), row))
        return _nest, (rows,)


def _nest(rows: list[tuple[dict[str, Any], dict[str, "Value | int"]]]) -> Table:
    """The tables that `Table.__reduce__` listed. A number stands for the table in that row."""
    tables = [Table() for _ in rows]
    for table, (attributes, row) in zip(tables, rows, strict=True):
        vars(table).update(attributes)
        table.update({key: tables[value] if isinstance(value, int) else value for key, value in row.items()})
    return tables[0]


class Items(list["Value"]):
    place: Place


Value: TypeAlias = Text | Table | Items


def parse_yaml(text: str, source: str) -> Table:
    reader = _Reader(source)
    text = text.replace("\xa0", " ")  # as in text copied from a web page
    # A tab is only unclear where it indents. Anywhere else it is white space.
    text = _HARMLESS_TABS.sub(lambda found: found[0].replace("\t", " "), text)
    try:
        for event in YAML(typ="safe", pure=True).parse(text):
            reader.take(event)
    except YAMLError as error:
        raise _explain(error, text, source) from None
    raise_all(reader.problems)
    if not isinstance(reader.root, Table):
        found = "is empty" if not reader.root else "is not a model"
        raise InputError(f"the file {found}. `realoptions new` writes one to start from.", Place(source, 1))
    return reader.root


@dataclass
class _Open:
    """A mapping or list whose end has not been read."""

    value: Table | Items
    anchor: str | None
    count_at_start: int
    position: int  # in the text
    key: Text | None = None
    written: dict[str, Text] = field(default_factory=dict)


class _Reader:
    """Builds values from parser events with a stack of its own, so that trees can nest deeply."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.root: Value | None = None
        self.problems: list[InputError] = []
        self.stack: list[_Open] = []
        self.anchors: dict[str, tuple[Value, int]] = {}
        self.count = 0

    def take(self, event: Any) -> None:
        place = Place(self.source, event.start_mark.line + 1)
        if getattr(event, "tag", None) not in (None, *_PLAIN_TAGS):
            raise InputError(f"the YAML tag '{event.tag}' is not allowed. Model files hold data only.", place)
        if isinstance(event, events.ScalarEvent):
            self._scalar(event, place)
        elif isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                raise InputError(f"*{event.anchor} needs a finished &{event.anchor} above it.", place)
            self._add(*self.anchors[event.anchor], place)
        elif isinstance(event, events.CollectionStartEvent):
            value = Table() if isinstance(event, events.MappingStartEvent) else Items()
            key = self.stack[-1].key if self.stack else None
            value.place = place if key is None else key.place
            self.stack.append(_Open(value, event.anchor, self.count, event.start_mark.index))
            self._check_depth(place)
        elif isinstance(event, events.CollectionEndEvent):
            done = self.stack.pop()
            if done.anchor:
                self.anchors[done.anchor] = done.value, self.count - done.count_at_start + 1
            self._add(done.value, 1, place)

    def _check_depth(self, place: Place) -> None:
        if len(self.stack) > MAX_DEPTH:
            raise InputError(f"nested more than {MAX_DEPTH:,} deep, which is the limit.", place)
        # The parser takes minutes over brackets that open one upon another, and no model needs them.
        if len(self.stack) > 100 and self.stack[-1].position - self.stack[-101].position < 800:
            raise InputError("a hundred brackets open here, one inside another: no model nests so.", place)

    def _scalar(self, event: Any, place: Place) -> None:
        if _CONTROL.search(event.value):
            raise InputError("the text holds a control character. Remove it.", place)
        key = self.stack[-1].key if self.stack else None
        blank = key is not None and not event.style and event.value in ("", "~", "null")
        in_list = len(self.stack) > 1 and isinstance(self.stack[-1].value, Items)
        under = (self.stack[-2].key if in_list else key) or ""
        text = Text.at("", key.place, key) if key and blank else Text.at(event.value.strip(), place, under)
        if event.anchor:
            self.anchors[event.anchor] = text, 1
        self._add(text, 1, place)

    def _add(self, value: Value, size: int, place: Place) -> None:
        self.count += size
        if self.count > MAX_VALUES:
            raise InputError(f"with its aliases written out, the file passes {MAX_VALUES:,} values.", place)
        if not self.stack:
            if self.root is not None and value != "":
                raise InputError("a second YAML document starts here. Keep one model to a file.", value.place)
            self.root = value if self.root is None else self.root
            return
        top = self.stack[-1]
        if isinstance(top.value, Items):
            top.value.append(value)
        elif top.key is None:
            top.key = self._key(top, value)
        else:
            _store(top.value, top.key, value)
            top.key = None

    def _key(self, top: _Open, key: Value) -> Text:
        if not isinstance(key, Text):
            raise InputError("a key must be a plain name. Look for a stray bracket or brace.", key.place)
        if (earlier := top.written.setdefault(key, key)) is not key:
            cause = f"duplicate key '{key}', first given on line {earlier.place.line}. Keep one of them."
            self.problems.append(InputError(cause, key.place))
        return key


def _store(table: Table, key: Text, value: Value) -> None:
    if key != "<<":
        table[key] = value
        return
    for merged in value if isinstance(value, Items) else [value]:
        if not isinstance(merged, Table):
            raise InputError("'<<' merges a mapping, such as `<<: *shared`.", key.place)
        for name, item in merged.items():
            table.setdefault(name, item)


def _explain(error: YAMLError, text: str, source: str) -> InputError:
    if isinstance(error, ReaderError):
        place = Place(source, text.count("\n", 0, error.position) + 1)
        return InputError("the text holds a control character. Remove it.", place)
    if not isinstance(error, MarkedYAMLError) or error.problem_mark is None:
        return InputError(f"not valid YAML: {error}", Place(source))
    lines = text.split("\n")
    number = min(error.problem_mark.line + 1, len(lines))
    line, problem = lines[number - 1], str(error.problem)
    if "\t" in line.split("#")[0]:
        return InputError("YAML does not allow a tab here. Use spaces.", Place(source, number))
    hint = "Check the indentation, and put quotes round text that holds ': ', '#' or brackets."
    if "flow" in str(error.context) and error.context_mark is not None:
        hint = f"Check that the bracket opened on line {error.context_mark.line + 1} is closed."
    return InputError(f"not valid YAML: {problem}. {hint}", Place(source, number))
