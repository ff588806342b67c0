"""The JSON Schema of model files, for editors and for the reference page."""

import json
import re
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from realoptions.model.lattice.schema import LatticeFileSpec
from realoptions.model.plan.schema import PlanSpec
from realoptions.model.tree.schema import TreeSpec


class _AsWritten(GenerateJsonSchema):
    """Describes what a file may hold, and not what the reader turns it into."""

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])  # descriptions give the defaults

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])  # None means that a key was left out

    def tagged_union_schema(self, schema: core_schema.TaggedUnionSchema) -> JsonSchemaValue:
        return {"anyOf": [self.generate_inner(choice) for choice in schema["choices"].values()]}

    def field_title_should_be_set(self, schema: object) -> bool:
        return False


def _reachable(definitions: dict[str, Any], roots: list[str]) -> dict[str, Any]:
    """Some versions of pydantic also define the types that the reader makes, to which nothing refers."""
    names = list(roots)
    for name in names:
        names += set(re.findall(r'"#/\$defs/([^"]+)"', json.dumps(definitions[name]))).difference(names)
    return {name: definition for name, definition in definitions.items() if name in names}


def schema() -> dict[str, Any]:
    """Give the JSON Schema of model files, so that an editor can complete and check them.

    Returns
    -------
    dict
        A schema that accepts plans, tree files and lattice files. It checks keys and types; `check` finds
        the other faults.

    Examples
    --------
    >>> import realoptions as ro
    >>> ro.schema()["title"]
    'A realoptions model'
    """
    kinds = PlanSpec, TreeSpec, LatticeFileSpec
    references, document = models_json_schema([(x, "validation") for x in kinds], schema_generator=_AsWritten)
    document["$defs"] = _reachable(document["$defs"], [kind.__name__ for kind in kinds])
    for definition in document["$defs"].values():
        definition.pop("title", None)
        for key in definition.get("properties", {}).values():
            key.pop(
                "format", None
            )  # older versions of pydantic mark a path, which is no format of JSON Schema
        if "properties" in definition and "required" not in definition:
            definition["type"] = ["object", "null"]  # `walk:` with nothing after it
    return {
        "$schema": _AsWritten.schema_dialect,
        "title": "A realoptions model",
        "anyOf": list(references.values()),
        **document,
    }
