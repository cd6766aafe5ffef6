"""One greedy pass that joins blocks end to start."""

from libc.stdint cimport int64_t

from runcut_vehicle_crew.blocks.rules cimport BlockRules, Connection, cheapest_connection, deadhead

import numpy as np


def joined(links, successors, int cap):
    """Each block in turn goes to the bus that saves most, if that costs nothing more and the cap allows.

    Of buses that save the same, it takes the one that has waited least.
    """
    successors = successors.copy()
    begins = links.takes.astype(np.int32)
    begins[successors[successors >= 0]] = False
    cdef const int[::1] starts = begins
    cdef const int[::1] ends = (links.gives & (successors < 0)).astype(np.int32)
    cdef const int64_t[::1] opening = links.opening
    cdef const int64_t[::1] back_cost = links.back_cost
    cdef int64_t[::1] after = successors
    cdef int[::1] buses = np.empty(links.count, dtype=np.int32)  # each by its last trip so far
    cdef BlockRules rules = links.rules
    cdef int64_t saving, most
    cdef int room = cap - len(links.stays(successors))
    cdef int waiting = 0
    cdef int trip, slot, last, wait, best, least_wait
    cdef bint best_stays
    cdef Connection found
    with nogil:
        for trip in range(rules.size):
            best = -1
            most = 0
            least_wait = 1 << 30
            best_stays = False
            for slot in range(waiting * starts[trip]):
                last = buses[slot]
                if rules.end[last] > rules.start[trip]:
                    continue
                found = cheapest_connection(rules, last, trip)
                wait = rules.start[trip] - rules.end[last]
                wait -= max(deadhead(rules, &rules.trip[last], &rules.trip[trip]), 0)
                saving = opening[trip] + back_cost[last] - <int64_t>found.cost
                if (
                    found.lack == 0 and found.stays <= room
                    and (saving > most or (saving == most and wait < least_wait))
                ):
                    best = slot
                    most = saving
                    least_wait = wait
                    best_stays = found.stays
            if best >= 0:
                after[buses[best]] = trip
                waiting = waiting - 1
                room = room - best_stays
                buses[best] = buses[waiting]
            if ends[trip]:
                buses[waiting] = trip
                waiting += 1
    return successors
