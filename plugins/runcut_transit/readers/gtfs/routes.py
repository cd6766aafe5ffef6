"""Which routes of a feed are scheduled, and what they are called."""

from collections import Counter
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from runcut import InputError
from runcut.messages import some
from runcut.tables import Record

_LONGEST_NAME = 12
_MODES = {0: "tram", 1: "metro", 2: "rail", 3: "bus", 4: "ferry", 11: "bus", 12: "rail"}
_ON_DEMAND = (715, 717)
_TROLLEYBUS = ("11", "800")
_EXTENDED_MODES = {1: "rail", 2: "bus", 3: "rail", 4: "metro", 5: "metro", 6: "metro", 7: "bus", 8: "bus"}
_EXTENDED_MODES |= {9: "tram", 10: "ferry", 11: "air", 12: "ferry", 15: "taxi"}


def mode(route: Record) -> str:
    """Coaches and trolleybuses count as buses. An extended type has its mode in its hundreds."""
    try:
        kind = route.sound().integer("route_type", low=0)
    except InputError as error:
        route.fault = error
        return "bus"  # so that the fault is met on the days that the route runs
    if kind in _ON_DEMAND:
        return "on-demand"
    return _MODES.get(kind) or _EXTENDED_MODES.get(kind // 100, "other")


def is_trolleybus(route: Record) -> bool:
    """Whether its buses run under wires."""
    return route["route_type"] in _TROLLEYBUS


def choose(
    routes: Mapping[str, Record], wanted: Sequence[str], agencies: Mapping[str, str], file: str
) -> set[str]:
    """The ids of the routes that `wanted` names, of any mode; or else of all bus routes.

    An agency's id or name stands for its bus routes. `agencies` has the names by id.
    """
    if not wanted:
        return {route for route, row in routes.items() if mode(row) == "bus"}
    shown = names(routes)
    chosen = set()
    for name in wanted:
        named = [r for r, row in routes.items() if row["route_short_name"].casefold() == name.casefold()]
        found = [r for r in routes if shown[r] == name] or ([name] if name in routes else named)
        if not found:
            own = {agency for agency, title in agencies.items() if agency and name in (agency, title)}
            found = [r for r, row in routes.items() if row["agency_id"] in own and mode(row) == "bus"]
        if not found:
            near = get_close_matches(name, shown.values(), n=1)
            hint = f"Did you mean '{near[0]}'?" if near else f"It has {some(sorted(shown.values()), 30)}"
            raise InputError(f"has no route '{name}'. {hint}", file)
        chosen.update(found)
    return chosen


def names(routes: Mapping[str, Record]) -> dict[str, str]:
    """Each route's short name where that is brief and tells it from all others, or else its id."""
    short = {route: row["route_short_name"] for route, row in routes.items()}
    uses = Counter(short.values())
    shown = {
        r: name if 0 < len(name) <= _LONGEST_NAME and uses[name] == 1 else r for r, name in short.items()
    }
    return shown if len(set(shown.values())) == len(shown) else {route: route for route in routes}
