"""Settings, such as a rule set, as a commented file to edit."""

import math
import textwrap
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

import yaml
from pydantic import BaseModel

from runcut.config.rules import load_rules, rule_set_file
from runcut.errors import InputError
from runcut.problem import Problem

_WIDTH = 120


def commented_rules(problem: Problem[Any], name: str) -> str:
    """Every setting of a rule set, each under its docstring."""
    if not problem.Rules.model_fields:
        raise InputError(f"{problem.name} has no rules to set")
    rules = load_rules(problem, name)
    shipped = rule_set_file(problem, name)
    title = f"The rules of {problem.name}, from '{name}'. Change them and pass this file as --rules FILE."
    about = (
        takewhile(lambda line: line.startswith("#"), shipped.read_text(encoding="utf-8").splitlines())
        if shipped
        else ()
    )
    return commented(rules, title, *(line.removeprefix("#").strip() for line in about))


def commented(settings: BaseModel, *about: str) -> str:
    """YAML in which each setting has its docstring as a comment, under the paragraphs of `about`."""
    return (
        "\n".join([*(line for text in about for line in _comment(text, "")), *_settings(settings, "")]) + "\n"
    )


def _settings(settings: BaseModel, indent: str) -> Iterator[str]:
    values = settings.model_dump(mode="json")
    values |= {
        key: own
        for key, own in settings.model_dump(mode="json", exclude_defaults=True).items()
        if isinstance(own, dict | list)
    }
    for key, field in type(settings).model_fields.items():
        yield ""
        yield from _comment(field.description or "", indent)
        if isinstance(inner := getattr(settings, key), BaseModel) and type(inner).model_fields:
            yield f"{indent}{field.alias or key}:"
            yield from _settings(inner, indent + "  ")
        else:
            value = values[key] if key in values else values[field.alias or key]
            line = yaml.safe_dump(
                [value], default_flow_style=True, width=math.inf, allow_unicode=True, sort_keys=False
            )
            yield f"{indent}{field.alias or key}: {line.strip()[1:-1]}"


def _comment(text: str, indent: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# ")
