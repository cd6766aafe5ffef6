"""Continuing from an earlier solution, for any problem whose tables list named chains of items."""

from runcut.resuming.earlier import EarlierChains
from runcut.resuming.repair import rebuild
from runcut.resuming.resumed import Resumed

__all__ = ["EarlierChains", "Resumed", "rebuild"]
