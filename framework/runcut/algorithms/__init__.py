"""The algorithms that are written in Python. Plugins may build on those named here."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
