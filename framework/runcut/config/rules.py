"""Rule sets: a problem's `Rules`, from a preset or a file that may extend another."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from runcut.config.methods import is_method_key
from runcut.config.presets import locate, override_value, presets, read_document
from runcut.config.trees import Place, copied, merged, place_of, put
from runcut.config.validation import validate
from runcut.errors import InputError
from runcut.problem import Problem
from runcut.registry import Registry, default_registry
from runcut.settings import Settings


def rule_set_names(problem: Problem[Any], registry: Registry | None = None) -> list[str]:
    """The named rule sets of a problem."""
    return sorted(_rule_sets(problem, registry or default_registry()))


def rule_set_file(problem: Problem[Any], name: str) -> Path | None:
    """The file of a named rule set, or None if no plugin ships one."""
    return _rule_sets(problem, default_registry()).get(name)


def load_rules(
    problem: Problem[Any],
    rules: str | PathLike[str] | Mapping[str, Any] | Settings = "standard",
    overrides: Mapping[str, Any] | None = None,
    registry: Registry | None = None,
) -> Any:
    """The problem's `Rules`. Of `overrides`, those that are paths in a method are left to `load_method`."""
    registry = registry or default_registry()
    if not isinstance(rules, Settings):
        data = _extended(rules, _rule_sets(problem, registry), registry, Place(), ())
        rules = validate(problem.Rules, data, None if isinstance(rules, Mapping) else rules, registry)
    elif not isinstance(rules, problem.Rules):
        raise InputError(f"{type(rules).__name__} are not the rules of {problem.name}")
    changes = {key: value for key, value in (overrides or {}).items() if not is_method_key(key)}
    if not changes:
        return rules
    data = copied(rules.model_dump(mode="json", by_alias=True))
    for key, value in changes.items():
        put(data, key, override_value(key, value))
    return validate(type(rules), data, "--set", registry)


def _rule_sets(problem: Problem[Any], registry: Registry) -> dict[str, Path | None]:
    return {"standard": None, **presets(registry, f"rules/{problem.rule_sets or problem.name}")}


def _extended(
    given: Any, known: Mapping[str, Path | None], registry: Registry, place: Place, trail: tuple[Path, ...]
) -> Any:
    if not isinstance(given, Mapping):
        path = locate(given, known, "rule set", place, registry)
        if path is None:
            return {}
        given, trail = read_document(path, trail, place), (*trail, path)
    data = copied(given)
    if (base := data.pop("extends", None)) is None:
        return data
    earlier = _extended(base, known, registry, place_of(data, "extends", place), trail)
    return merged(earlier, data, naming="extends")
