"""Any tree as a tree file. One that came from SilverDecisions keeps its variables."""

import json
import re
from collections.abc import Iterator, Mapping

from realoptions.errors import InputError, warn
from realoptions.exchange.silver.writer import silver_json
from realoptions.language.document import MAX_FILE_MB
from realoptions.model.base import TreeModel
from realoptions.model.objective import DEFAULT_RULE, rule_of

_INDENTED_LEVELS = 40  # below these, braces do the nesting, or a deep tree would be nearly all spaces
_PLAIN = re.compile(r"(?!null$)-?[\w(.][\w ().*/+<>=!-]*(?<! )")


def tree_yaml(model: TreeModel) -> str:
    from realoptions.exchange.silver.reader import SilverTree, read_silver

    place = model.place
    if not isinstance(model, SilverTree) and model.definitions:
        warn("the tree file holds numbers only. Variables are kept only from a SilverDecisions file.", place)
    if lost := ", ".join(model.samplers):
        warn(
            f"the tree file has no distribution for {lost}, so there `montecarlo` keeps the saved draw.",
            place,
        )
    silver = model if isinstance(model, SilverTree) else read_silver(silver_json(model), model.source)
    rule = rule_of(model.criterion)
    own: dict[str, object] = {
        "format": "1",
        "name": model.name,
        "description": silver.description,
        "currency": model.currency,
        "rule": "" if rule == DEFAULT_RULE else rule,
        "parameters": {name: formula.text for name, formula in silver.definitions.items()},
    }
    document = {**own, **{key: value for key, value in silver.document.items() if key not in own}}
    text = "".join(_pieces({key: value for key, value in document.items() if value})).lstrip() + "\n"
    if len(text.encode()) > MAX_FILE_MB * 1_000_000:
        raise InputError(f"as a tree file this would pass the limit of {MAX_FILE_MB} MB.", place)
    return text


def _pieces(document: Mapping[str, object]) -> Iterator[str]:
    """YAML, written with a stack of its own so that trees can nest deeply."""
    stack = [iter(document.items())]
    while stack:
        braced = len(stack) > _INDENTED_LEVELS
        key, value = next(stack[-1], ("", None))
        if value is None:
            stack.pop()
            if braced:
                yield "}," if len(stack) > _INDENTED_LEVELS else "}"
            continue
        yield " " if braced and key != "branches" else "\n" + "  " * min(len(stack) - 1, _INDENTED_LEVELS)
        yield f"{_inline(key)}:"
        if isinstance(value, Mapping) and (
            len(stack) == 1 or not all(isinstance(x, str) for x in value.values())
        ):
            stack.append(iter(value.items()))
            if len(stack) > _INDENTED_LEVELS:
                yield " {"
        else:
            yield f" {_inline(value)}," if braced else f" {_inline(value)}"


def _inline(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_inline(key)}: {_inline(item)}" for key, item in value.items()) + "}"
    return str(value) if _PLAIN.fullmatch(str(value)) else json.dumps(value, ensure_ascii=False)
