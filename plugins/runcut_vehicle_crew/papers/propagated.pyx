"""The vehicle-crew paper's trip moves, which cut the affected tasks again and reinsert them greedily."""

from libc.math cimport INFINITY

from runcut_kernels.chains.insertion cimport insert, read_weights
from runcut_kernels.chains.moves cimport Exchange
from runcut_kernels.interfaces cimport Move, Neighborhood, Solution
from runcut_kernels.score cimport RULES, Score, penalised
from runcut_vehicle_crew.schedule.draft cimport Draft
from runcut_vehicle_crew.schedule.moves cimport BusMoves
from runcut_vehicle_crew.schedule.recutting cimport ARE_DEALT_ANEW
from runcut_vehicle_crew.schedule.halves cimport Halves


cdef class Propagated(BusMoves):
    """Moves of trips between buses, after which the changed legs go where they are cheapest.

    Args:
        inner: The exchange of trips.
        ceiling: A move is refused unless the penalised bus cost stays under so many times the current one.
        buses_only: Whether the price leaves the crews out. A descent then propagates only what it takes.
    """

    cdef double ceiling
    cdef bint buses_only
    cdef double weights[RULES]

    def __init__(self, Exchange inner not None, ceiling=None, bint buses_only=False):
        super().__init__(inner)
        self.crews = ARE_DEALT_ANEW
        self.ceiling = ceiling or 0
        self.buses_only = buses_only

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        super().prepare(solution)
        if solution.duties is None:
            raise TypeError("Propagated moves an Operation with duties, and this one has none")
        read_weights(solution.duties, self.weights)

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        cdef double current = penalised(&(<Halves>solution).blocks.score, self.weights)
        self.begin(<Halves>solution, move)
        self.draft.stage_buses(<Halves>solution)
        self.draft.price_buses(<Halves>solution, change)
        self.draft.discard(<Halves>solution)
        if self.ceiling and current + penalised(change, self.weights) > self.ceiling * current:
            change.cost = INFINITY
        if self.buses_only or change.cost == INFINITY:
            return 0
        Neighborhood.c_price(self, solution, move, change)  # on a copy, which takes only what differs
        if self.draft.changes.refused:
            change.cost = INFINITY
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        if BusMoves.c_apply(self, solution, move):
            reinsert(self.draft, <Halves>solution, self.weights)
        return 0


cdef int reinsert(Draft draft, Halves operation, const double* weights) except -1 nogil:
    """Give the draft's new legs, in start order, to the duties where they are cheapest."""
    cdef int done = -1
    cdef int index, head, _
    for _ in range(draft.changes.leg_count):
        head = operation.legs.size
        for index in range(draft.changes.leg_count):
            if done < draft.changes.leg[index].head < head:
                head = draft.changes.leg[index].head
        insert(operation.duties, head, weights)
        done = head
    operation.add_up()
    return 0
