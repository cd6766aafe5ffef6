"""The solution of `pdt-pae`."""

from collections.abc import Iterable, Mapping

from runcut_kernels import Solution
from runcut_pdt_pae.instance import Duty, Instance, Piece


class Plan(Solution):
    """The duties of a day.

    No search touches the `fixed` duties: pinned ones, and trips too long for a piece.

    `earlier_drivers` says who drove each trip in the solution that this one continues.
    """

    def __init__(
        self,
        instance: Instance,
        free: Iterable[Duty],
        pinned: Iterable[Duty] = (),
        earlier_drivers: Mapping[int, str] = {},
    ) -> None:
        self.instance = instance
        self.earlier_drivers = earlier_drivers
        self.fixed = [*pinned, *((instance.piece([trip]),) for trip in instance.too_long)]
        self.penalties = (1e12, 1e12)
        self.unit = instance.price(0, instance.rules.ideal_piece)
        self.take(free)

    def take(self, free: Iterable[Duty]) -> None:
        """Replace all free duties with these legal ones."""
        self.free = sorted(free)
        self.rescore()

    @property
    def duties(self) -> list[Duty]:
        """All duties, in order."""
        return sorted(self.free + self.fixed)

    @property
    def free_pieces(self) -> list[Piece]:
        """The pieces of the duties that a search may change."""
        return sorted(piece for duty in self.free for piece in duty)

    @property
    def free_trips(self) -> list[int]:
        """The trips of the duties that a search may change."""
        return sorted(trip for duty in self.free for piece in duty for trip in piece.trips)

    def evaluate(self) -> tuple[float, list[float]]:
        """The cost, with the trips that are too long and the missing drivers as violations."""
        instance = self.instance
        duties = self.duties
        return sum(map(instance.duty_cost, duties)), [len(instance.too_long), instance.shortage(duties)[0]]

    def copy(self) -> "Plan":
        """An equal solution that shares nothing that moves change."""
        twin = Plan.__new__(Plan)
        twin.__dict__.update(self.__dict__)  # lists are replaced, never changed
        return twin
