"""The JSON Schema of a spec, for editors, from the same declarations that validate it."""

from typing import Any

from pydantic import BaseModel

from relicli.data.source import Source
from relicli.spec.components import REGISTRIES
from relicli.spec.settings import Outline, Settings

Schema = dict[str, Any]


def _reference(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def json_schema() -> Schema:
    definitions: Schema = {}

    def describe(kind: type[BaseModel]) -> Schema:
        schema = kind.model_json_schema()
        definitions.update(schema.pop("$defs", {}))
        return schema

    schema = describe(Outline)
    source = describe(Source)
    for kind, registry in REGISTRIES.items():
        forms: list[Schema] = [{"enum": [*registry.names(), *([None, "none"] if kind == "tuner" else [])]}]
        for name in registry.names():
            form = describe(registry[name])
            form["properties"] = {"name": {"const": name}, **form.get("properties", {})}
            forms.append(form)
        # A class of a plug-in or, for a model, of scikit-learn.
        by_class = {"type": "string", "pattern": "^(sklearn\\.|[A-Z])" if kind == "model" else "^[A-Z]"}
        forms += [by_class, {"type": "object", "properties": {"name": by_class}, "required": ["name"]}]
        definitions[kind] = {"anyOf": forms}
        schema["properties"][kind] |= _reference(kind)
    # Add the short forms, such as `validation: kfold`. Validators expand them, so pydantic's schema lacks them.
    for name, key in [("Validation", "scheme"), ("Generate", "function")]:
        definitions[name] = {"anyOf": [definitions[name], definitions[name]["properties"][key]]}
    definitions["Bounds"] = {"anyOf": [definitions["Bounds"], {"type": "array", "minItems": 1}]}
    definitions["dataset"] = {"anyOf": [source, {"type": "string"}]}
    properties = schema["properties"]
    properties["space"]["type"] = ["object", "null"]
    method = {key: properties[key] for key in Settings.model_fields}
    method_schema = {"type": ["object", "null"], "properties": method, "additionalProperties": False}
    properties["dataset"] |= _reference("dataset")
    for key, each in [("datasets", _reference("dataset")), ("methods", method_schema)]:
        properties[key] = {
            "type": "object",
            "additionalProperties": each,
            "description": properties[key]["description"],
        }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "title": "reli spec",
        "description": "An experiment for reli run.",
        "$defs": definitions,
    }
