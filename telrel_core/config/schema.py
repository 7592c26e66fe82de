"""JSON Schema for configs, with the parameters of every installed method."""

from collections.abc import Mapping
from typing import Any

from pydantic.json_schema import models_json_schema

from telrel_core.config.keys import Config, TransformSettings
from telrel_core.model.methods import Declared, StepSettings
from telrel_core.plugins.registry import Registry


def config_schema(registry: Registry) -> dict[str, Any]:
    """Any file may be just one layer, so no key is required, and any may be null."""
    methods = {name: provided.item for name, provided in sorted(registry.methods.items())}
    transforms = {name: provided.item for name, provided in sorted(registry.transforms.items())}
    declared = (*methods.values(), *transforms.values())
    models: dict[Any, None] = dict.fromkeys(
        [Config, StepSettings, TransformSettings, *(each.parameters for each in declared)]
    )
    references, schema = models_json_schema([(model, "validation") for model in models])
    definitions = schema["$defs"]

    def definition(model: Any) -> dict[str, Any]:
        return definitions[references[model, "validation"]["$ref"].rpartition("/")[2]]

    def tie_parameters_to_use(entry: dict[str, Any], usable: Mapping[str, Declared[Any]]) -> None:
        entry["properties"]["use"]["enum"] = list(usable)
        for name, each in usable.items():
            own = definition(each.parameters)["properties"]
            allowed: dict[str, Any] = dict.fromkeys(entry["properties"], True)
            allowed |= {key: _or_null(value) for key, value in own.items()}
            entry.setdefault("allOf", []).append(
                {
                    "if": {"properties": {"use": {"const": name}}, "required": ["use"]},
                    "then": {"properties": allowed, "additionalProperties": False},
                }
            )

    root = definition(Config)
    tie_parameters_to_use(definition(StepSettings), methods)
    tie_parameters_to_use(definition(TransformSettings), transforms)
    root["properties"]["methods"] |= {
        "properties": {name: references[m.parameters, "validation"] for name, m in methods.items()},
        "additionalProperties": False,
    }
    for each in definitions.values():
        each.pop("required", None)
        for key, value in each.get("properties", {}).items():
            _allow_null_entries(value)
            each["properties"][key] = _or_null(value)
    data_sets = root["properties"]["data"]["anyOf"][0]["additionalProperties"]["anyOf"]
    data_sets += [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **root, **schema}


def _allow_null_entries(mapping: dict[str, Any]) -> None:
    if isinstance(mapping.get("additionalProperties"), dict):
        mapping["additionalProperties"] = _or_null(mapping["additionalProperties"])


def _or_null(schema: dict[str, Any]) -> dict[str, Any]:
    notes: dict[str, Any] = {
        key: schema[key] for key in ("description", "default") if key in schema
    }
    # A bare year or number does for text, as it does in a config.
    forms = schema.get("anyOf", [schema])
    is_text = any(f.get("type") == "string" and not {"enum", "pattern"} & f.keys() for f in forms)
    loose = [{"type": "number"}] if is_text and not any(map(_is_number, forms)) else []
    return {**notes, "anyOf": [schema, {"type": "null"}, *loose]}


def _is_number(schema: dict[str, Any]) -> bool:
    return schema.get("type") in ("number", "integer")
