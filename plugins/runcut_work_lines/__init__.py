"""Lines of work and rosters for intercity coach drivers."""

from typing import TYPE_CHECKING

from runcut.exports import lazy_exports

if TYPE_CHECKING:
    from runcut_work_lines.lines import Lines

__all__ = ["Lines"]
__getattr__ = lazy_exports(__name__)
