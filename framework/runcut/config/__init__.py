"""Reading YAML safely, and turning it into validated methods and rules."""

from runcut.config.comments import commented
from runcut.config.documents import parse_yaml, read_yaml
from runcut.config.methods import Method, is_method_key, load_method, method_names
from runcut.config.rules import Cumulative, changed_rules, load_rules, rule_set_names
from runcut.config.validation import validate

__all__ = [
    "Cumulative",
    "Method",
    "changed_rules",
    "commented",
    "is_method_key",
    "load_method",
    "load_rules",
    "method_names",
    "parse_yaml",
    "read_yaml",
    "rule_set_names",
    "validate",
]
