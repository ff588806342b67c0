"""YAML as plain mappings, lists and text that remember their line.

Every scalar stays text until the schema says what it is. So `no` and `on` are names where a name is
due, and `1e6` and `1_000` are numbers where a number is due, whatever YAML would have made of them.
"""

import gc
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from realoptions.errors import InputError, Place, raise_all

MAX_FILE_MB = 2
MAX_VALUES = 500_000  # with every alias written out
MAX_DEPTH = 25_000

CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_HARMLESS_TABS = re.compile(r"^[ \t]+$|\S.*", re.MULTILINE)
_PLAIN_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "map", "seq")}
_DIFFERS_BY_VERSION = re.compile(r"[\x85\u2028\u2029\ufeff]|[&*][\w-]+[?:%@`]")


class Text(str):
    __slots__ = ("key", "place")
    place: Place
    key: str  # the key it stands under, for messages

    @classmethod
    def at(cls, text: str, place: Place, key: str = "") -> "Text":
        made = cls(text)
        made.place, made.key = place, key
        return made


class Attached(Text):
    """A DataFrame in a model that was given as a dict. The text holds its hash, and `content` the frame."""

    __slots__ = ("content",)
    content: Any


class Entries(dict[str, "Value"]):
    place: Place

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickled as a flat list, since a tree can nest deeper than `pickle` can follow."""
        tables, rows = [self], []
        for table in tables:
            row: dict[str, Value | int] = {}
            for key, value in table.items():
                row[key] = len(tables) if isinstance(value, Entries) else value
                if isinstance(value, Entries):
                    tables.append(value)
            rows.append((vars(table), row))
        return _nest, (rows,)


def _nest(rows: list[tuple[dict[str, Any], dict[str, "Value | int"]]]) -> Entries:
    """The tables that `Table.__reduce__` listed. A number stands for the table in that row."""
    tables = [Entries() for _ in rows]
    for table, (attributes, row) in zip(tables, rows, strict=True):
        vars(table).update(attributes)
        table.update({key: tables[value] if isinstance(value, int) else value for key, value in row.items()})
    return tables[0]


class Items(list["Value"]):
    place: Place


Value: TypeAlias = Text | Entries | Items


@contextmanager
def without_collecting() -> Iterator[None]:
    """Pause Python's search for garbage, which finds none in a file being read and doubles the time."""
    paused_here = gc.isenabled()
    if paused_here:
        gc.disable()
    try:
        yield
    finally:
        if paused_here:
            gc.enable()


@without_collecting()
def parse_yaml(text: str, source: str) -> Entries:
    text = text.replace("\xa0", " ")  # as in text copied from a web page
    if "\t" in text:  # a tab is only unclear where it indents. Anywhere else it is white space
        text = _HARMLESS_TABS.sub(lambda found: found[0].replace("\t", " "), text)
    reader = _read_quickly(text, source) or _read_strictly(text, source)
    raise_all(reader.problems)
    if not isinstance(reader.root, Entries):
        found = "is empty" if not reader.root else "is not a model"
        raise InputError(f"the file {found}. `realoptions new` writes one to start from.", Place(source, 1))
    return reader.root


def comment_at(lines: Sequence[str], place: Place) -> str:
    """The comment that ends a line of the file."""
    found = place.line and place.line <= len(lines) and re.search(r"\s#+(.*)", lines[place.line - 1])
    return found[1].strip() if found else ""


def _read_quickly(text: str, source: str) -> "_Reader | None":
    """With libyaml, which is ten times as fast. It reads YAML 1.1, so it is given only what 1.2 shares."""
    try:
        from yaml import CBaseLoader, YAMLError
    except ImportError:  # PyYAML can be built without libyaml
        return None
    if _DIFFERS_BY_VERSION.search(text):
        return None
    try:
        return _Reader(source).read(iter(CBaseLoader(text).get_event, None))
    except (YAMLError, UnicodeError):
        return None


def _read_strictly(text: str, source: str) -> "_Reader":
    """With ruamel.yaml, which has the last word on what is valid."""
    from ruamel.yaml import YAML
    from ruamel.yaml.error import YAMLError

    from realoptions.language.yaml_errors import explain

    try:
        return _Reader(source).read(YAML(typ="safe", pure=True).parse(text))
    except YAMLError as error:
        raise explain(error, text, source) from None


@dataclass(slots=True)
class _Open:
    """A mapping or list whose end has not been read."""

    value: Entries | Items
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
        self.place = Place(source, 0)  # of the latest event. Those on one line share it

    def read(self, events: Iterable[Any]) -> "_Reader":
        """Both parsers give their events the same names and attributes."""
        handlers = {
            "ScalarEvent": self._scalar,
            "AliasEvent": self._alias,
            "MappingStartEvent": self._open_mapping,
            "SequenceStartEvent": self._open_list,
            "MappingEndEvent": self._close,
            "SequenceEndEvent": self._close,
        }
        for event in events:
            if (line := event.start_mark.line + 1) != self.place.line:
                self.place = Place(self.source, line)
            if (tag := getattr(event, "tag", None)) is not None and tag not in _PLAIN_TAGS:
                cause = f"the YAML tag '{tag}' is not allowed. Model files hold data only."
                raise InputError(cause, self.place)
            if handler := handlers.get(type(event).__name__):
                handler(event, self.place)
        return self

    def _alias(self, event: Any, place: Place) -> None:
        if event.anchor not in self.anchors:
            raise InputError(f"*{event.anchor} needs a finished &{event.anchor} above it.", place)
        self._add(*self.anchors[event.anchor], place)

    def _open_mapping(self, event: Any, place: Place) -> None:
        self._open(Entries(), event, place)

    def _open_list(self, event: Any, place: Place) -> None:
        self._open(Items(), event, place)

    def _open(self, value: Entries | Items, event: Any, place: Place) -> None:
        key = self.stack[-1].key if self.stack else None
        value.place = place if key is None else key.place
        self.stack.append(_Open(value, event.anchor, self.count, event.start_mark.index))
        self._check_depth(place)

    def _close(self, event: Any, place: Place) -> None:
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
        if CONTROL.search(event.value):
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


def _store(table: Entries, key: Text, value: Value) -> None:
    if key != "<<":
        table[key] = value
        return
    for merged in value if isinstance(value, Items) else [value]:
        if not isinstance(merged, Entries):
            raise InputError("'<<' merges a mapping, such as `<<: *shared`.", key.place)
        for name, item in merged.items():
            table.setdefault(name, item)
