"""The problem `task-roster`: tasks go to drivers over several weeks, by the two models of Nunes."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
