"""Fewer buses for the same cost, which no search looks for when a bus costs nothing."""

from runcut_kernels.interfaces cimport require_ready
from runcut_kernels.score cimport Score, violation
from runcut_vehicle_crew.blocks.rules cimport NO_TRIP, joint
from runcut_vehicle_crew.schedule.draft cimport Draft
from runcut_vehicle_crew.schedule.solution cimport Schedule


def join_blocks(Schedule schedule not None):
    """Let one bus run two blocks wherever that changes neither the cost nor the violation."""
    require_ready(schedule)
    cdef Draft draft = Draft(schedule.buses.size)
    cdef int last, first
    cdef Score change
    cdef list firsts = sorted([block[0] for block in schedule.blocks])
    for last in sorted([block[len(block) - 1] for block in schedule.blocks], reverse=True):
        for first in firsts:
            if first <= last or schedule.preceding[first] != NO_TRIP:
                continue
            if joint(schedule.buses, last, first).lack:
                continue
            draft.begin()
            draft.link(schedule, last, first)
            draft.recut(schedule, True)
            draft.price(schedule, &change)
            if abs(change.cost) < 1e-9 and violation(&change) == 0:
                draft.commit(schedule)
                break
            draft.discard(schedule)
