"""Edits of a day's blocks and duties.

Each takes a `CheckedDay`, and returns the `Change` that it would make.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
