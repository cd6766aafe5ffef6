"""A released name keeps working."""

from importlib import import_module

from tests.compatibility import names


def test_no_public_name_disappears():
    recorded = names.recorded()
    gone = sorted(recorded - names.offered())
    assert recorded
    assert not gone, "Users depend on these, so keep them beside any new names:\n" + "\n".join(gone)


def test_every_exported_name_is_in_the_manual():
    exported = {name for module in names.MODULES for name in getattr(import_module(module), "__all__", ())}
    assert not exported - names.documented()
