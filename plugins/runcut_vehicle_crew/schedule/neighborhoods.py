"""The neighbourhoods of `vehicle-crew`. Each carries one of the engine's exchanges into a schedule."""

from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, cast

from pydantic import field_validator

from runcut import Context, NeighborhoodPart

if TYPE_CHECKING:
    from runcut_kernels import Exchange, Neighborhood

_EXCHANGES = ("relocate", "swap", "tails", "segments")


class CarriedPart(NeighborhoodPart):
    """The base of the moves that carry an exchange into an operation."""

    move: NeighborhoodPart
    """The exchange: `relocate`, `swap`, `tails` or `segments`."""

    @field_validator("move")
    @classmethod
    def _is_exchange(cls, move: NeighborhoodPart) -> NeighborhoodPart:
        if move.name not in _EXCHANGES and cls.name != "duty-moves":
            raise ValueError(f"the move is one of {', '.join(_EXCHANGES)}, not {move.name}")
        if move.weight != 1:
            raise ValueError("write `weight` beside `move`, not inside it")
        return move

    def exchange(self, context: Context) -> "Exchange":
        """The exchange that it carries."""
        return cast("Exchange", self.move.build(context))


class DutyMoves(CarriedPart):
    """Move legs between the duties of a schedule, and leave its buses alone."""

    name = "duty-moves"
    move: NeighborhoodPart
    """Any neighbourhood for chains, a plugin's own included."""

    @property
    def counted_as(self) -> str:
        """A plugin's move is counted under its own name."""
        return self.name if self.move.name in _EXCHANGES else self.move.counted_as

    @property
    def exact(self) -> bool:
        """As the move that it carries."""
        return self.move.exact

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        return cast("Neighborhood", _moves().DutyMoves(self.exchange(context)))


class BusesFollow(CarriedPart):
    """Move legs between duties, and relink buses to go on with their crews wherever that pays."""

    name = "buses-follow"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        return cast("Neighborhood", _moves().BusesFollow(self.exchange(context)))


class BusMoves(CarriedPart):
    """Move trips between the buses of a schedule, and cut the legs at the new connections again."""

    name = "bus-moves"
    crews: Literal["keep", "follow"] = "keep"
    """Whether crews keep their trips, or follow their buses and so trade work."""

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        return cast("Neighborhood", _moves().BusMoves(self.exchange(context), self.crews == "follow"))


class SpareChanges(CarriedPart):
    """Move trips between buses at a point where a crew changes bus, so that it need not."""

    name = "spare-changes"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        return cast("Neighborhood", _moves().SpareChanges(self.exchange(context)))


class _OnOperation(NeighborhoodPart):
    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        return cast("Neighborhood", getattr(_moves(), self.name.partition("-")[0].capitalize())())


class Detour(_OnOperation):
    """Between two trips a bus stands elsewhere: where the next one starts, at its depot or at a charger."""

    name = "detour"

    def may_idle(self, solution: Any) -> bool:
        """Without the rule `detours`, a bus seldom has a choice."""
        return not solution.instance.rules.detours


class Recharge(_OnOperation):
    """Plan the charges of one or two buses anew."""

    name = "recharge"

    def suits(self, data: Any) -> bool:
        """Whether any bus has a battery."""
        return bool(getattr(data, "has_batteries", True))


class Retype(_OnOperation):
    """A block takes another depot or bus type, or two blocks trade theirs. Their crews stay."""

    name = "retype"

    def suits(self, data: Any) -> bool:
        """Whether there are several depots or types."""
        return not hasattr(data, "kinds") or len(data.kinds) > 1


class Shift(_OnOperation):
    """A trip leaves a few minutes earlier or later, and pushes its bus's other trips as far as it must."""

    name = "shift-trips"

    def suits(self, data: Any) -> bool:
        """Whether any trip may shift."""
        return bool(getattr(data, "has_shifts", True))


def _moves() -> Any:
    return import_module("runcut_vehicle_crew.schedule.moves")
