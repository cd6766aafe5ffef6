"""JSON Schemas of the YAML files, for editors. Loading a file checks more than they can."""

import inspect
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema

from runcut.config.methods import MethodFile
from runcut.config.rules import Cumulative
from runcut.parts import AlgorithmPart, Part
from runcut.problem import Problem
from runcut.registry import Registry

Schema = dict[str, Any]

_KIND = "x-kind"  # pydantic refuses references that it did not make, so they are put in afterwards
_TEXT = {"type": "string"}
_PRESET = {
    "description": "The search of a preset or file. Further keys change its top part.",
    "properties": {"name": _TEXT, "problem": _TEXT},
}


class _Generator(GenerateJsonSchema):
    def function_plain_schema(self, schema: Any) -> JsonSchemaValue:
        kind = schema.get("metadata", {}).get("runcut_kind")
        return {_KIND: kind.__name__} if kind else {}

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        """Such validators add short forms, as `7:20` for minutes or one number for a range."""
        return {"anyOf": [super().function_before_schema(schema), {"type": ["string", "number"]}]}

    def str_schema(self, schema: Any) -> JsonSchemaValue:
        """An editor takes `007` for a number, where runcut keeps the text."""
        return super().str_schema(schema) | {"type": ["string", "number"]}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def method_schema(registry: Registry) -> Schema:
    """The schema of a method's file."""
    return _document("method", _ref("method"), _method_definitions(registry))


def rules_schema(problem: Problem[Any], registry: Registry) -> Schema:
    """The schema of a problem's rules file."""
    return _document(f"rules for {problem.name}", _ref("rules"), _rule_definitions(problem, registry))


def experiment_schema(registry: Registry) -> Schema:
    """The schema of an experiment's file."""
    from runcut.experiment.spec import Experiment

    definitions = _method_definitions(registry, Experiment)
    keys = definitions["Experiment"]["properties"]
    for definition in definitions.values():  # an inline method, even a bare tree, may have its own grid
        if {"search", "share"} & set(definition.get("properties", ())):
            definition["properties"]["grid"] = keys["grid"]
    method = {"anyOf": [_TEXT, _ref("method")]}
    keys["problem"] |= {"enum": list(registry.problems)}
    keys["methods"] |= {"type": ["array", "object"], "items": method, "additionalProperties": method}
    return _document("experiment", _ref("Experiment"), definitions)


def _document(title: str, top: Schema, definitions: Schema) -> Schema:
    dialect = GenerateJsonSchema.schema_dialect
    return _linked({"$schema": dialect, "title": f"runcut {title}", **top, "$defs": definitions})


def _rule_definitions(problem: Problem[Any], registry: Registry) -> Schema:
    definitions, own = _definitions([problem.Rules])
    for definition in definitions.values():
        definition.pop("required", None)  # a file lists only what differs
    rules = dict(own[problem.Rules])
    while "properties" not in rules and "anyOf" in rules:  # Rules are never a short form.
        rules = dict(rules["anyOf"][0])
    definitions["rules"] = rules
    rules["properties"] = rules.get("properties", {}) | {"extends": _TEXT}
    for name, field in problem.Rules.model_fields.items():
        if Cumulative() in field.metadata:
            listed = rules["properties"][name]
            rules["properties"][name] = {
                "anyOf": [listed, {"properties": {"replace": listed}, "type": "object"}]
            }
    return definitions | {kind.__name__: {} for kind in registry.kinds}


def _method_definitions(registry: Registry, *others: type[BaseModel]) -> Schema:
    parts = [part for kind in registry.kinds for part in registry.parts(kind).values()]
    definitions, own = _definitions([MethodFile, *others, *parts])
    for kind in registry.kinds:
        choices = {name: own[part] for name, part in registry.parts(kind).items()}
        for name, settings in choices.items():
            settings.pop("required", None)  # under `extends`, a part lists only what differs
            settings["properties"] = {"use": {"const": name}, **settings.get("properties", {})}
        definitions[kind.__name__] = _kind(kind, choices)
    own[MethodFile]["properties"]["search"] |= _ref(AlgorithmPart.__name__)
    bare_tree = {"if": {"required": ["use"]}, "then": _ref(AlgorithmPart.__name__)}
    definitions["method"] = {"type": "object", **bare_tree, "else": own[MethodFile]}
    return definitions


def _definitions(models: list[type[BaseModel]]) -> tuple[Schema, dict[type, Schema]]:
    """All definitions by name, and among them each model's own."""
    refs, top = models_json_schema([(model, "validation") for model in models], schema_generator=_Generator)
    definitions = top["$defs"]
    for own in definitions.values():
        if "anyOf" in own and "additionalProperties" in own:  # a model with a short form has its keys inside
            own["anyOf"][0]["additionalProperties"] = own.pop("additionalProperties")
    names = {model: ref["$ref"].rpartition("/")[2] for (model, _), ref in refs.items()}
    return definitions, {model: definitions[name] for model, name in names.items()}


def _kind(kind: type[Part], choices: dict[str, Schema]) -> Schema:
    def named(options: dict[str, Schema]) -> Schema:
        summaries = {name: inspect.cleandoc(of.get("description", "")) for name, of in options.items()}
        return {"anyOf": [{"const": name, "description": text} for name, text in summaries.items()]}

    mappings = choices | ({"method": _PRESET} if kind is AlgorithmPart else {})
    cases = [
        {"if": {"properties": {"use": {"const": name}}, "required": ["use"]}, "then": settings}
        for name, settings in mappings.items()
    ]
    mapping = {"type": "object", "properties": {"use": named(mappings)}, "allOf": cases}
    return {"if": _TEXT, "then": named(choices), "else": mapping}


def _ref(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def _linked(tree: Any) -> Any:
    if isinstance(tree, list):
        return list(map(_linked, tree))
    if not isinstance(tree, dict):
        return tree
    rest = {key: _linked(value) for key, value in tree.items() if key != _KIND}
    return rest | _ref(tree[_KIND]) if _KIND in tree else rest
