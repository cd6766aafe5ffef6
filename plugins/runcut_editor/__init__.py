"""Editing a plan or a solution, from Python or on the page that `runcut edit` serves."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
