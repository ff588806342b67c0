"""The building blocks of the file schemas, and the reporting of all a file's faults in one message."""

import difflib
import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import ErrorDetails

from realoptions.errors import InputError, Place, raise_all, suggest
from realoptions.language import formula
from realoptions.language.document import Entries, Items, Text, Value
from realoptions.language.doubts import warn_of_doubt
from realoptions.language.formula import Bounds, Formula, parse_formula
from realoptions.language.syntax import RESERVED

_T = TypeVar("_T")
_S = TypeVar("_S", bound="Spec")
_COMMA = (
    " Inside {...} a comma ends the value: write 2500000 or 0.5, and put quotes round a formula with a comma."
)
_COLON = " Put a space after the colon."


class Spec(BaseModel):
    """A mapping in a model file. Unknown keys are errors."""

    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any, info: ValidationInfo) -> Any:
        if data == "":
            return {}
        if not isinstance(data, Entries | Text) or info.context is None:
            return data
        names = _keys_of(cls)
        if isinstance(data, Text):
            cause = f"'{data.key}' must be a mapping of `key: value` pairs. Its keys are: {', '.join(names)}."
            raise InputError(cause, data.place)
        known = set(names)
        if known.issuperset(data):
            return data
        kept = {key: value for key, value in data.items() if key in known}
        for key in data.keys() - known:
            hint = _COMMA if data[key] == "" and _is_fragment(key) else suggest(key, sorted(known))
            info.context.append(InputError(f"unknown key '{key}'.{hint}", place_of(key)))
            # Read on as if the key were spelt right, so that one slip gives one message.
            for meant in difflib.get_close_matches(key.lower(), known - data.keys(), n=1):
                kept[meant] = data[key]
        return kept


@cache
def _keys_of(spec: type[Spec]) -> tuple[str, ...]:
    return tuple(field.alias or name for name, field in spec.model_fields.items())


def validate(spec: type[_S], document: Value) -> _S:
    problems: list[InputError] = []
    try:
        result = spec.model_validate(document, context=problems)
    except ValidationError as error:
        problems += [_explain(details, document) for details in error.errors()]
    raise_all(problems)
    return result


def place_of(text: str) -> Place | None:
    return text.place if isinstance(text, Text) else None


def plain(named: Mapping[Text, _T]) -> dict[str, _T]:
    """The same mapping with ordinary strings for keys."""
    return {str(name): value for name, value in named.items()}


def found_in(value: object, kind: type[_T]) -> Iterator[_T]:
    """Everything of one kind in a spec, however deep."""
    if isinstance(value, kind):
        yield value
    elif isinstance(value, Spec | Mapping):
        for item in dict(value).values():
            yield from found_in(item, kind)
    elif isinstance(value, list | tuple):
        for item in value:
            yield from found_in(item, kind)


def formulas_in(value: object) -> Iterator[Formula]:
    return found_in(value, Formula)


def scalar(value: object, wanted: str) -> Text:
    if not isinstance(value, Text):
        raise InputError(f"expected {wanted} here, not a {'list' if isinstance(value, list) else 'mapping'}.")
    return value


def number(bounds: Bounds) -> PlainValidator:
    """For `Annotated[Formula, number(bounds)]`: a number or formula whose value must lie within bounds."""

    def read(value: object) -> Formula:
        text = scalar(value, "a number or formula")
        parsed = parse_formula(text, text.place, text.key, bounds)
        warn_of_doubt(parsed)
        return parsed

    return PlainValidator(read, json_schema_input_type=float | str)


def constant(value: float) -> Any:
    """A default for a number."""
    return parse_formula(f"{value:g}", Place("default"), "default")


def _label(value: object) -> Text:
    text = scalar(value, "a name")
    if not text:
        raise InputError("a name cannot be empty.")
    return text


def variable_name(value: object) -> Text:
    text = scalar(value, "a variable name")
    if not text.isidentifier() or text in RESERVED:
        hint = _COMMA if _is_fragment(text) else " Use letters, digits and _, and start with a letter."
        hint = " That word is reserved: choose another." if text in RESERVED else hint
        hint = _COLON if ":" in text else hint
        raise InputError(f"'{text}' cannot be the name of a variable.{hint}", text.place)
    return Text.at(unicodedata.normalize("NFKC", text), text.place)  # as Python's parser does in formulas


def _year(value: object) -> int:
    text = scalar(value, "a year")
    if not re.fullmatch(r"0|[1-9][0-9]{0,3}", text):
        hint = _COMMA if text.isdigit() and text[0] == "0" else " Write a whole year, such as 2026."
        hint = _COLON if ":" in text else hint
        raise InputError(f"'{text}' is not a year.{hint}", text.place)
    return int(text)


def _is_fragment(key: str) -> bool:
    """Whether a key looks like the tail of a value that a comma cut in two."""
    return bool(re.match(r"\d", key)) or ")" in key


MAY_BE_BLANK = BeforeValidator(lambda value: {} if value == "" else value)
"""For a mapping: a key with nothing after it means an empty one."""

Label = Annotated[Text, PlainValidator(_label), WithJsonSchema({"type": ["string", "number", "boolean"]})]
Name = Annotated[Text, PlainValidator(variable_name, json_schema_input_type=str)]
Year = Annotated[int, PlainValidator(_year, json_schema_input_type=int)]
Amount = Annotated[Formula, number(formula.ANY)]
NotNegative = Annotated[Formula, number(formula.NOT_NEGATIVE)]
Positive = Annotated[Formula, number(formula.POSITIVE)]
Share = Annotated[Formula, number(formula.SHARE)]
Rate = Annotated[Formula, number(formula.RATE)]
Assignments = Annotated[dict[Name, Amount], MAY_BE_BLANK]


_EXPECTED = {
    "dict_type": "a mapping of `name: value` pairs",
    "model_type": "a mapping of `name: value` pairs",
    "list_type": "a list, with `- ` before each item",
    "string_type": "text",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
}


def _explain(details: ErrorDetails, document: Value) -> InputError:
    value, key = document, ""
    for part in details["loc"]:  # parts that are not in the file are pydantic's names for a union's forms
        if isinstance(value, Entries) and part in value:
            value, key = value[str(part)], str(part)
        elif isinstance(value, Items) and isinstance(part, int):
            value = value[part]
    kind, context = details["type"], details.get("ctx", {})
    if isinstance(error := context.get("error"), InputError):
        return InputError(error.cause, error.place or value.place)
    if kind == "missing" and details["loc"] == ("format",):
        return InputError("'format' is missing. Begin the file with `format: 1`.", value.place)
    if kind == "missing":
        return InputError(f"'{details['loc'][-1]}' is missing{key and f' from {key!r}'}.", value.place)
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"])
        return InputError(f"'{key}' cannot be '{value}'.{suggest(str(value), choices)}", value.place)
    if kind == "too_short":
        return InputError(f"'{key}' cannot be empty.", value.place)
    if kind == "dict_type" and key in ("cash", "build"):
        return InputError(f"'{key}' must give each year its figure, such as {{2026: 10}}.", value.place)
    if kind in _EXPECTED:
        return InputError(f"'{key}' must be {_EXPECTED[kind]}.", value.place)
    return InputError(f"'{key}': {details['msg'].lower()}.", value.place)
