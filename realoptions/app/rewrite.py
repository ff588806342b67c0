"""Putting new values for parameters into a model's text, and leaving every other character as it is."""

import re
from collections.abc import Mapping
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.nodes import MappingNode, ScalarNode

from realoptions.errors import InputError

_PLAIN = re.compile(r"[-+\w.(][-+*/\w.%() ]*")
_BEFORE_COMMENT = re.compile(r" +(?=#)")


def with_values(text: str, values: Mapping[str, str]) -> str:
    """The text of a valid model, with these parameters' definitions replaced."""
    if not values:
        return text
    written = _parameter_nodes(text)
    for name in values:
        node = written.get(name)
        # An anchor, or an alias of one, shares its text with another key, which would change as well.
        if not isinstance(node, ScalarNode) or node.anchor or node.style in ("|", ">"):
            raise InputError(f"'{name}' is not written as a plain parameter. Change it in the file itself.")
    for name in sorted(values, key=lambda name: -written[name].start_mark.index):
        start, end = written[name].start_mark.index, written[name].end_mark.index
        value = " ".join(values[name].split())
        value = value if _PLAIN.fullmatch(value) else "'{}'".format(value.replace("'", "''"))
        if gap := _BEFORE_COMMENT.match(text, end):  # the comment stays in its column
            value, end = f"{value} ".ljust(gap.end() - start), gap.end()
        text = text[:start] + value + text[end:]
    return text


def _parameter_nodes(text: str) -> dict[str, Any]:
    same_length = text.replace("\t", " ").replace("\xa0", " ")  # white space to the model's reader too
    root = None if text.lstrip().startswith("<") else YAML(typ="safe", pure=True).compose(same_length)
    for key, section in root.value if isinstance(root, MappingNode) else ():
        if key.value == "parameters" and isinstance(section, MappingNode):
            return {name.value: node for name, node in section.value}
    return {}
