"""A released name keeps working."""

from importlib import import_module

from tests.compatibility import names
from tools.surface import public_names


def test_no_public_name_disappears():
    recorded = names.recorded()
    gone = sorted(recorded - names.offered())
    assert recorded
    assert not gone, "Users depend on these, so keep them beside any new names:\n" + "\n".join(gone)


def test_every_exported_name_is_recorded():
    """The site shows only the members that are."""
    exported = {
        f"python {module}.{name}" for module in names.MODULES for name in public_names(import_module(module))
    }
    assert not exported - names.recorded(), "Run python -m tests.compatibility.names"
