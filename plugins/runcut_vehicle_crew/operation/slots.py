"""The fixed slots of each trip, as operation/legs.pxd describes them."""

import numpy as np

from runcut_kernels import freeze_arrays
from runcut_transit import DAY
from runcut_vehicle_crew.instance import Instance

COLUMNS = (
    *("move_start", "move_end", "route", "place", "inner", "inner_start"),
    *("start", "origin", "end", "destination", "last_place", "follower", "depot", "is_stand"),
)


class Layout:
    """The arrays that all solutions of an instance start from.

    `slots` has each trip's stand, run in, first and last stretch, and run out. `trips` has each slot's trip.
    """

    def __init__(self, instance: Instance) -> None:
        number, trips = {place: at for at, place in enumerate(instance.place_ids)}, instance.timetable.trips
        points = [
            (at, time, number[place])
            for at, t in enumerate(trips)
            for time, place in t.reliefs
            if t.start < time < t.end
        ]
        owners, times, places = np.array(points, dtype=np.int32).reshape(-1, 3).T
        every = np.arange(len(trips))
        # In the order of a trip's own: its stand, its run in, its first stretch, the others, and its run out.
        trip = np.r_[every, every, every, owners, every]
        key = np.r_[instance.start, instance.start, instance.start, times, instance.end]
        order = np.lexsort((np.arange(len(trip)), trip, key))
        numbers = np.argsort(order).astype(np.int32)
        stand, run_in, first, later, run_out = np.split(numbers, np.cumsum([len(trips)] * 3 + [len(owners)]))
        self.size, self.trips = len(trip), trip[order].astype(np.int32)
        self.is_stretch = np.isin(np.arange(self.size), np.r_[first, later])
        stretches = np.flatnonzero(self.is_stretch)
        stretches = stretches[np.argsort(self.trips[stretches], kind="stable")]
        goes_on = np.r_[np.diff(self.trips[stretches]) == 0, False]
        self.slots = np.column_stack([stand, run_in, first, stretches[~goes_on], run_out]).astype(np.int32)
        origin, start = np.zeros(self.size, dtype=np.int32), key[order]
        origin[first], origin[later] = instance.origin, places
        after, before = np.full((2, self.size), -1)
        after[stretches[goes_on]], before[stretches[1:][goes_on[:-1]]] = (
            stretches[1:][goes_on[:-1]],
            stretches[goes_on],
        )
        destination = np.where(after < 0, instance.destination[self.trips], origin[after])
        own = [
            self.trips,
            after,
            before,
            after,
            np.full(self.size, -1),
            origin,
            destination,
            self.is_stretch,
            after >= 0,
        ]
        self.moves = np.column_stack(own).astype(np.int32)
        self.table = np.zeros((self.size, len(COLUMNS)))
        self.table[:, 0], self.table[:, 1] = (
            start,
            np.where(after < 0, instance.end[self.trips], start[after]),
        )
        self.table[:, 2], self.table[:, 3] = (
            np.where(self.is_stretch, instance.route[self.trips], -1),
            destination,
        )
        self.park = np.array([place.park for place in instance.timetable.places.values()], dtype=np.int32)
        self.relief_wait = np.array(instance.rules.relief, dtype=np.int32)[instance.peak[:DAY]]
        self.instance = instance
        freeze_arrays(self)
