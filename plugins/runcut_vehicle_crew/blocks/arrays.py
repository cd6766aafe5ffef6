"""An instance's trips and fleet, laid out as the structs of blocks/rules.pxd."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from runcut_transit import DAY
from runcut_vehicle_crew.instance import Floats, Instance

_NEVER = 1 << 29
JOINT = np.dtype(
    [("cost", "d"), *((name, "i") for name in ("lack", "stays", "via", "there", "back", "pulls_in"))]
)


def trip_table(instance: Instance, deadhead_costs: Floats) -> NDArray[np.int32]:
    """A `Trip` in each row."""
    waits = np.array(instance.rules.relief)[instance.peak[instance.start % DAY]]
    out, back = (
        instance.travel[instance.depot, instance.origin],
        instance.travel[instance.destination, instance.depot],
    )
    columns = [instance.start, instance.end, instance.origin, instance.destination, instance.route]
    columns += [np.where(instance.relief[instance.origin], waits, _NEVER), out, back]
    return _side_by_side(columns, [deadhead_costs[out], deadhead_costs[back]])


def terms_table(instance: Instance) -> NDArray[np.int32]:
    """A `Terms` in each row."""
    previous, linked = np.full_like(instance.next, -1), np.flatnonzero(instance.next >= 0)
    previous[instance.next[linked]] = linked
    masks = instance.allowed @ (1 << np.arange(len(instance.kinds), dtype=np.int64))
    lengths = [trip.km or 0 for trip in instance.timetable.trips]
    lines = route_classes(instance, instance.rules.interline)[instance.route]
    return _side_by_side(
        [instance.recovery, instance.next, previous, lines], [masks.view(np.float64), lengths]
    )


def kind_table(instance: Instance, vehicles: Any, km_costs: Any) -> NDArray[np.int32]:
    """A `Kind` in each row."""
    energies = [
        [
            *(kind.battery_kwh, kind.reserve * kind.battery_kwh, kind.kwh_per_km, kind.idle_kw / 60),
            *((kind.charge_kw or np.inf) / 60, kind.slow_above * kind.battery_kwh),
            np.inf if kind.slow_kw is None else kind.slow_kw / 60,
        ]
        for kind in instance.kinds
    ]
    doubles = np.column_stack([vehicles, km_costs, energies]).astype(np.float64)
    return np.hstack([doubles.view(np.int32), np.column_stack([instance.depots, instance.depots])])


def route_classes(instance: Instance, changes: str) -> NDArray[np.int32]:
    """By route, a number that two routes share if a setting of any, group or none allows the change."""
    routes = np.arange(len(instance.route_group), dtype=np.int32)
    return {"any": 0 * routes, "group": instance.route_group, "none": routes}[changes]


def _side_by_side(whole: list[Any], fractional: list[Any]) -> NDArray[np.int32]:
    return np.hstack([np.column_stack(whole).astype(np.int32), np.column_stack(fractional).view(np.int32)])
