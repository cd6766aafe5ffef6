"""One greedy pass that joins blocks end to start."""

from libc.stdint cimport int64_t

import numpy as np


def joined(links, successors, int cap):
    """Each block in turn goes to the bus that saves most, if that costs nothing more and the cap allows.

    Of buses that save the same, it takes the one that has waited least.
    """
    instance, rules, successors = links.instance, links.instance.rules, successors.copy()
    begins = links.takes.astype(np.int32)
    begins[successors[successors >= 0]] = False
    cdef const int[::1] starts = begins, ends = (links.gives & (successors < 0)).astype(np.int32)
    cdef const int[::1] start = instance.start, end = instance.end, route = instance.route
    cdef const int[::1] origin = instance.origin, destination = instance.destination
    cdef const int[::1] out_time = links.out_time, back_time = links.back_time
    cdef const int[:, ::1] moves = instance.travel.T.copy()
    cdef const int64_t[::1] out_cost = links.out_cost, back_cost = links.back_cost
    cdef const int64_t[::1] deadhead = links.deadhead, layover = links.layover
    cdef int64_t[::1] after = successors
    cdef int[::1] buses = np.empty(links.count, dtype=np.int32)  # each by its last trip so far
    cdef int64_t vehicle = links.vehicle, route_change = links.route_change, saving, most
    cdef int min_layover = rules.min_layover, max_layover = rules.max_layover, depot_stay = rules.depot_stay
    cdef int room = cap - len(links.stays(successors)), waiting = 0
    cdef int trip, slot, last, move, wait, visit, best, least_wait
    cdef bint stays, best_stays
    with nogil:
        for trip in range(start.shape[0]):
            best, most, least_wait, best_stays = -1, 0, 1 << 30, False
            for slot in range(waiting * starts[trip]):
                last = buses[slot]
                move = moves[origin[trip], destination[last]]
                wait = start[trip] - end[last] - move
                if move < 0 or wait < min_layover:
                    continue
                saving, stays = vehicle - route_change * (route[last] != route[trip]), False
                if wait <= max_layover:
                    saving += back_cost[last] + out_cost[trip] - deadhead[move] - layover[wait]
                else:
                    visit = out_time[trip] - back_time[last]
                    stays = visit >= depot_stay
                    if visit < 0 or stays > room:
                        continue
                if saving > most or (saving == most and wait < least_wait):
                    best, most, least_wait, best_stays = slot, saving, wait, stays
            if best >= 0:
                after[buses[best]] = trip
                waiting, room = waiting - 1, room - best_stays
                buses[best] = buses[waiting]
            if ends[trip]:
                buses[waiting] = trip
                waiting += 1
    return successors
