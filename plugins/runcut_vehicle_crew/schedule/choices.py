"""What buses do beyond the order of their trips."""

from collections.abc import Mapping
from typing import NamedTuple


class Choices(NamedTuple):
    """Each goes by trip. Where one is missing or does not fit, the operation makes its own."""

    vias: Mapping[int, int] = {}
    """The place at which the bus stands after the trip."""
    charges: Mapping[int, tuple[int, int]] = {}
    """The start and the end of its charge there."""
    shifts: Mapping[int, int] = {}
    """The minutes by which the trip leaves later than timetabled."""
