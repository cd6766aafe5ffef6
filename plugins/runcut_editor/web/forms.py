"""The form of the rules, made from their schema."""

import json
from typing import Any

from runcut import Settings
from runcut_editor.model.settings import FIXED


def rule_fields(rules: Settings | None, prefix: str = "") -> list[dict[str, Any]]:
    """For each setting: its key, its value as YAML, its description, and its choices if it has only a few."""
    if rules is None:
        return []
    values = rules.model_dump(mode="json", by_alias=True)
    fields = []
    for name, schema in type(rules).model_json_schema()["properties"].items():
        if prefix + name in FIXED:
            continue
        choices = [True, False] if schema.get("type") == "boolean" else schema.get("enum", [])
        fields.append(
            {
                "key": prefix + name,
                "value": _text(values[name]),
                "about": " ".join(schema.get("description", "").split()),
                "choices": [_text(choice) for choice in choices],
            }
        )
    return fields


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    is_word = isinstance(value, str) and value in ("any", "group", "none", "week", "horizon")
    return value if is_word else json.dumps(value, ensure_ascii=False)
