"""The neighbourhoods of `vehicle-crew`. Each carries one of the engine's exchanges into a schedule."""

from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, cast

from pydantic import Field, field_validator

from runcut import Context, InputError, NeighborhoodPart

if TYPE_CHECKING:
    from runcut_kernels import Exchange, Neighborhood

_EXCHANGES = ("relocate", "swap", "tails", "segments")


class _Carried(NeighborhoodPart):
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

    def _exchange(self, context: Context) -> "Exchange":
        return cast("Exchange", self.move.build(context))


class DutyMoves(_Carried):
    """Move tasks between the duties of a schedule, and leave its buses alone."""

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
        return cast("Neighborhood", _moves(context).DutyMoves(self._exchange(context)))


class BusesFollow(_Carried):
    """Move tasks between duties, and relink buses to go on with their crews wherever that pays."""

    name = "buses-follow"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        moves, exchange = _moves(context), self._exchange(context)
        return cast(
            "Neighborhood",
            moves.BusesFollow(exchange) if context.data.by_tasks else moves.BusMoves(exchange, True),
        )


class BusMoves(_Carried):
    """Move trips between the buses of a schedule, and cut the tasks at the new joints again."""

    name = "bus-moves"
    crews: Literal["keep", "follow"] = "keep"
    """Whether crews keep their trips, or follow their buses and so trade work."""

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        return cast("Neighborhood", _moves(context).BusMoves(self._exchange(context), self.crews == "follow"))


class SpareChanges(_Carried):
    """Move trips between buses at a point where a crew changes bus, so that it need not."""

    name = "spare-changes"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        moves, exchange = _moves(context), self._exchange(context)
        return cast(
            "Neighborhood",
            moves.SpareChanges(exchange) if context.data.by_tasks else moves.BusMoves(exchange),
        )


class Propagated(_Carried):
    """Move trips between buses, and give each affected task to the duty where it is cheapest."""

    name = "propagated"
    judge: Literal["whole", "buses"] = "whole"
    """The cost that prices a move. `buses` is for descents, which then propagate only the moves they take."""
    ceiling: Annotated[float, Field(ge=1)] | None = None
    """Refuse moves that raise the bus cost, penalties included, above this multiple of itself."""

    @property
    def exact(self) -> bool:
        """False when only the buses price a move."""
        return self.judge == "whole"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_vehicle_crew.schedule import propagated

        require_tasks(context, self.name)
        return propagated.Propagated(self._exchange(context), self.ceiling, self.judge == "buses")


class _OnOperation(NeighborhoodPart):
    gives_way: ClassVar = True

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_vehicle_crew.operation import moves

        return cast("Neighborhood", getattr(moves, self.name.capitalize())())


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


def require_tasks(context: Context, part: str) -> None:
    """Raises `InputError` unless duties are of whole tasks."""
    if not getattr(context.data, "by_tasks", True):
        raise InputError(
            f"{part} works on duties of whole tasks, as in its paper, and these rules or tables ask for "
            "pieces. "
            "Give --method best"
        )


def _moves(context: Context) -> Any:
    is_plain = getattr(context.data, "by_tasks", True)
    return import_module(f"runcut_vehicle_crew.{'schedule' if is_plain else 'operation'}.moves")
