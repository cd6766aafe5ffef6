"""Reading timetables from tables and from GTFS, and the pieces that other readers of such files need."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
