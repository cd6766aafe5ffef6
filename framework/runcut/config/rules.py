"""Rule sets: a problem's `Rules`, from a preset or a file that may extend another."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from runcut.config.methods import is_method_key
from runcut.config.presets import locate, override_value, presets, read_document
from runcut.config.sense import refuse_wrong_units
from runcut.config.trees import Place, copied, merged, place_of, put
from runcut.config.validation import validate
from runcut.errors import InputError
from runcut.problem import Problem
from runcut.registry import Registry, default_registry
from runcut.settings import Settings


@dataclass(frozen=True)
class Cumulative:
    """Annotates a list of rules to which a file that `extends` another adds, so that none is lost unasked.

    Such a file writes `[]` for none, and `{replace: [...]}` for only its own.
    """


def rule_set_names(problem: Problem[Any], registry: Registry | None = None) -> list[str]:
    """The named rule sets of a problem."""
    return sorted(_rule_sets(problem, registry or default_registry()))


def rule_set_file(problem: Problem[Any], name: str) -> Path | None:
    """The file of a named rule set, or None if no plugin ships one."""
    return _rule_sets(problem, default_registry()).get(name)


def load_rules(
    problem: Problem[Any],
    rules: str | PathLike[str] | Mapping[str, Any] | Settings | None = None,
    overrides: Mapping[str, Any] | None = None,
    registry: Registry | None = None,
) -> Any:
    """A problem's `Rules`.

    Args:
        problem: The problem.
        rules: A rule set's name, a file, its content, or the rules themselves. By default the problem's own.
        overrides: Changes by dotted path. Those that are paths in a method are left to `load_method`.
        registry: Where named rule sets are looked up.
    """
    registry = registry or default_registry()
    rules = problem.default_rules if rules is None else rules
    if not isinstance(rules, Settings):
        data = _extended(problem.Rules, rules, _rule_sets(problem, registry), registry, Place(), ())
        file = None if isinstance(rules, Mapping) else rules
        rules = validate(problem.Rules, data, file, registry)
        refuse_wrong_units(rules, data, Place(file))
    elif not isinstance(rules, problem.Rules):
        raise InputError(f"{type(rules).__name__} are not the rules of {problem.name}")
    changes = {key: value for key, value in (overrides or {}).items() if not is_method_key(key)}
    if not changes:
        return rules
    data = copied(rules.model_dump(mode="json", by_alias=True))
    for key, value in changes.items():
        put(data, key, override_value(key, value))
    changed = validate(type(rules), data, "--set", registry)
    refuse_wrong_units(
        changed, {own: data[own] for own in {key.partition(".")[0] for key in changes}}, Place("--set")
    )
    return changed


def _rule_sets(problem: Problem[Any], registry: Registry) -> dict[str, Path | None]:
    return {problem.default_rules: None, **presets(registry, f"rules/{problem.rule_sets or problem.name}")}


def _extended(
    model: type[Settings],
    given: Any,
    known: Mapping[str, Path | None],
    registry: Registry,
    place: Place,
    trail: tuple[Path, ...],
) -> Any:
    if not isinstance(given, Mapping):
        path = locate(given, known, "rule set", place, registry)
        if path is None:
            return {}
        given = read_document(path, trail, place)
        trail = (*trail, path)
    data = copied(given)
    base = data.pop("extends", None)
    if base is None:
        return changed_rules(model, None, data)
    return changed_rules(
        model, _extended(model, base, known, registry, place_of(data, "extends", place), trail), data
    )


def changed_rules(model: type[Settings], base: Mapping[str, Any] | None, changes: Mapping[str, Any]) -> Any:
    """Settings as plain data, with changes laid over them as `extends` does.

    With no `base`, lists replace.
    """
    changes = copied(changes)
    for name, field in model.model_fields.items():
        own = changes.get(name) if Cumulative() in field.metadata else None
        if isinstance(own, Mapping) and list(own) == ["replace"]:
            changes[name] = own["replace"]
        elif own and isinstance(own, list) and base is not None:
            own.extend(entry for entry in base.get(name, field.default) or () if entry not in own)
    return changes if base is None else merged(base, changes, naming="extends")
