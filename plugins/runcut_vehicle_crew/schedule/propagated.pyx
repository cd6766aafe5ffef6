"""The vehicle-crew paper's trip moves, which cut the affected tasks again and reinsert them greedily."""

from libc.math cimport INFINITY

from runcut_kernels.chains.insertion cimport insert, read_weights
from runcut_kernels.chains.moves cimport Exchange
from runcut_kernels.interfaces cimport Move, Neighborhood, Solution
from runcut_kernels.score cimport RULES, Score, penalised
from runcut_vehicle_crew.schedule.draft cimport Draft
from runcut_vehicle_crew.schedule.moves cimport ScheduleMoves
from runcut_vehicle_crew.schedule.solution cimport Schedule


cdef class Propagated(ScheduleMoves):
    """Moves of trips between buses, after which the changed tasks go where they are cheapest.

    A move is refused unless the penalised bus cost stays under `ceiling` times the current one.

    With `buses_only` its price leaves the crews out, so a descent propagates just the moves that it takes.
    """

    cdef double ceiling
    cdef bint buses_only
    cdef double weights[RULES]

    def __init__(self, Exchange inner not None, ceiling=None, bint buses_only=False):
        super().__init__(inner)
        self.on_blocks, self.ceiling, self.buses_only = True, ceiling or 0, buses_only

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        ScheduleMoves.prepare(self, solution)
        read_weights(solution.duties, self.weights)
        for rule, penalty in enumerate(solution.penalties):
            self.weights[rule] = penalty

    cdef void stage(self, Schedule schedule, const Move* move) noexcept nogil:
        self.draft.begin()
        self.draft.exchange_trips(schedule, move)
        self.draft.recut(schedule, False)

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        cdef double current = penalised(&(<Schedule>solution).blocks.score, self.weights)
        self.draft.begin()
        self.draft.exchange_trips(<Schedule>solution, move)
        self.draft.price_buses(<Schedule>solution, change)
        self.draft.discard(<Schedule>solution)
        if self.ceiling and current + penalised(change, self.weights) > self.ceiling * current:
            change.cost = INFINITY
        if self.buses_only or change.cost == INFINITY:
            return 0
        Neighborhood.c_price(self, solution, move, change)  # on a copy, which takes only what differs
        if self.draft.refused:
            change.cost = INFINITY
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        self.stage(<Schedule>solution, move)
        if self.draft.commit(<Schedule>solution):
            reinsert(self.draft, <Schedule>solution, self.weights)
        return 0


cdef int reinsert(Draft draft, Schedule schedule, const double* weights) except -1 nogil:
    """Give the draft's new tasks, in start order, to the duties where they are cheapest."""
    cdef int _, index, head, done = -1
    for _ in range(draft.task_count):
        head = schedule.buses.size
        for index in range(draft.task_count):
            if done < draft.task[index].head < head:
                head = draft.task[index].head
        insert(schedule.duties, head, weights)
        done = head
    schedule.add_up()
    return 0
