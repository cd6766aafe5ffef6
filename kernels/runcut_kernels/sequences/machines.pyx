"""Tasks in order on their machines, as in a job shop, and the moves that can make them end sooner."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from runcut_kernels.arrays cimport doubles, ints, whole_numbers
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport Attributes, Move, Neighborhood, require_class, require_ready
from runcut_kernels.score cimport Score, clear

import numpy as np

from runcut_kernels.sequences.precedences import Precedences


cdef class Machines(Solution):
    """Machines(durations, machines, precedences=(), *, order=None)\n--\n
    An order of the tasks on each machine. Each starts as soon as it can, and the cost is when the last ends.

    Args:
        durations: How long each task takes.
        machines: The number of each task's machine, which does one task at a time.
        precedences: Pairs (earlier, later) of tasks. The later one starts once the earlier has ended.
        order: A first order of all tasks, which gives those on the machines.
    """

    def __cinit__(self):
        self.awaits_init = True

    def __init__(self, durations, machines, precedences=(), *, order=None):
        durations = np.array(durations, dtype=np.float64)
        machines = whole_numbers(machines, "machines")
        if durations.ndim != 1 or durations.shape != machines.shape or not len(durations):
            raise ValueError("there must be a task, and each needs a duration and a machine")
        if not (np.isfinite(durations) & (durations >= 0)).all():
            raise ValueError("a duration is a number of 0 or more")
        precedences = Precedences(len(durations), precedences)
        order = whole_numbers(precedences.order if order is None else order, "tasks")
        if not np.array_equal(np.sort(order), range(len(durations))):
            raise ValueError(f"an order has each of the tasks 0 to {len(durations) - 1} once")
        precedences.require_kept(order)
        allocate(self, (durations, machines, precedences))
        self.storage[0][0] = order
        last = {}
        for task in order.tolist():
            link(self, last.get(machines[task], -1), task)
            link(self, task, -1)
            last[machines[task]] = task
        self.c_evaluate()
        self.unit = durations.mean()

    cdef int c_evaluate(self) except -1 nogil:
        cdef int at, task
        clear(&self.score)
        for at in range(self.size):
            task = self.order[at]
            self.place[task] = at
            self.head[task] = earliest(self, task, self.before[task], self.head)
        for at in range(self.size - 1, -1, -1):
            task = self.order[at]
            self.tail[task] = self.duration[task] + remaining(self, task, self.after[task])
            self.score.cost = max(self.score.cost, self.tail[task])
        self.path_length = 0
        return 0

    cdef int c_assign(self, Solution other) except -1 nogil:
        memcpy(self.order, (<Machines>other).order, 4 * self.size * sizeof(int))
        memcpy(self.head, (<Machines>other).head, 2 * self.size * sizeof(double))
        self.path_length = 0
        self.score = other.score
        return 0

    cdef bint c_matches(self, Solution twin) except -1:
        return (<Machines>twin).given is self.given

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        require_ready(self)
        cdef Machines twin = type(self).__new__(type(self))
        allocate(twin, self.given)
        twin.c_assign(self)
        twin.kin = self.kin
        twin.unit = self.unit
        if hasattr(self, "__dict__"):
            twin.__dict__.update(self.__dict__)
        return twin

    @property
    def starts(self):
        """When each task starts."""
        require_ready(self)
        return self.storage[1][0].copy()


cdef int allocate(Machines tasks, tuple given) except -1:
    if tasks.given is not None:
        raise TypeError(f"{type(tasks).__name__} is initialised once")
    durations, machines, precedences = tasks.given = given
    tasks.size = len(durations)
    tasks.storage = np.zeros((7, tasks.size), dtype=np.int32), np.zeros((3, tasks.size))
    tasks.duration = doubles(durations)
    tasks.machine = ints(machines)
    tasks.successors = Lists(ints(precedences.successors[0]), ints(precedences.successors[1]))
    tasks.predecessors = Lists(ints(precedences.predecessors[0]), ints(precedences.predecessors[1]))
    tasks.order = ints(tasks.storage[0][0])
    tasks.place = ints(tasks.storage[0][1])
    tasks.before = ints(tasks.storage[0][2])
    tasks.after = ints(tasks.storage[0][3])
    tasks.path = ints(tasks.storage[0][4])
    tasks.marks = ints(tasks.storage[0][5])
    tasks.trial_order = ints(tasks.storage[0][6])
    tasks.head = doubles(tasks.storage[1][0])
    tasks.tail = doubles(tasks.storage[1][1])
    tasks.trial_head = doubles(tasks.storage[1][2])
    tasks.keeps_score = True
    tasks.awaits_init = False
    return 0


cdef inline void link(Machines tasks, int one, int other) noexcept nogil:
    if one >= 0:
        tasks.after[one] = other
    if other >= 0:
        tasks.before[other] = one


cdef inline double earliest(Machines tasks, int task, int before, const double* head) noexcept nogil:
    cdef double start = 0 if before < 0 else head[before] + tasks.duration[before]
    cdef int at, other
    for at in range(tasks.predecessors.first[task], tasks.predecessors.first[task + 1]):
        other = tasks.predecessors.tasks[at]
        start = max(start, head[other] + tasks.duration[other])
    return start


cdef inline double remaining(Machines tasks, int task, int after) noexcept nogil:
    cdef double longest = 0 if after < 0 else tasks.tail[after]
    cdef int at
    for at in range(tasks.successors.first[task], tasks.successors.first[task + 1]):
        longest = max(longest, tasks.tail[tasks.successors.tasks[at]])
    return longest


ctypedef struct Passing:  # a Move
    int task, past


cdef class CriticalMoves(Neighborhood):
    """A task moves past another, on their machine.

    Both are in one block of a critical path, and one of them is at an end of the block (Zhang et al., 2007).
    """

    def __cinit__(self):
        self.move_size = 2

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, Machines)

    def validate(self, Machines solution not None, move):
        """Raise IndexError unless the move names two tasks of one machine."""
        one, other = move
        if (
            not 0 <= min(move) < max(move) < solution.size
            or solution.machine[<int>one] != solution.machine[<int>other]
        ):
            raise IndexError(f"{move} does not name two tasks of one machine")

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Passing* move = <Passing*>given
        return draw_move(<Machines>solution, random, move)

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const Passing* move = <const Passing*>given
        cdef double most = (
            INFINITY if self.threshold.weights == NULL else solution.score.cost + self.threshold.height
        )
        clear(change)
        change.cost = end_after(<Machines>solution, move.task, move.past, most) - solution.score.cost
        return 0

    cdef int c_apply(self, Solution solution, const Move* given) except -1 nogil:
        cdef const Passing* move = <const Passing*>given
        return make_move(<Machines>solution, move.task, move.past)

    cdef int c_attributes(self, Solution solution, const Move* given, Attributes* out) except -1 nogil:
        cdef const Passing* move = <const Passing*>given
        out.made = (
            min(move.task, move.past) * <long long>(<Machines>solution).size + max(move.task, move.past)
        )
        out.dropped = out.made
        return 0


cdef void find_path(Machines tasks, Random random) noexcept nogil:
    """Follow a critical path from the start, choosing at random where it forks."""
    cdef int at, other
    cdef int task = -1
    cdef int ties = 0
    cdef double rest
    for at in range(tasks.size):
        if tasks.tail[at] == tasks.score.cost and tasks.head[at] == 0:
            ties += 1
            task = at if below(random, ties) == 0 else task
    while task >= 0:
        tasks.path[tasks.path_length] = task
        tasks.path_length += 1
        rest = remaining(tasks, task, tasks.after[task])
        other = tasks.after[task] if tasks.after[task] >= 0 and tasks.tail[tasks.after[task]] == rest else -1
        ties = other >= 0
        for at in range(tasks.successors.first[task], tasks.successors.first[task + 1]):
            if tasks.tail[tasks.successors.tasks[at]] == rest:
                ties += 1
                other = tasks.successors.tasks[at] if below(random, ties) == 0 else other
        task = other


cdef int draw_move(Machines tasks, Random random, Passing* move) noexcept nogil:
    cdef int _, at, first, last, end
    for _ in range(16):
        if not tasks.path_length or below(random, 64) == 0:
            tasks.path_length = 0
            find_path(tasks, random)
        first = last = at = below(random, tasks.path_length)
        while first > 0 and tasks.after[tasks.path[first - 1]] == tasks.path[first]:
            first -= 1
        while last + 1 < tasks.path_length and tasks.after[tasks.path[last]] == tasks.path[last + 1]:
            last += 1
        end = first if below(random, 2) else last
        if end != at:
            move.task = tasks.path[at]
            move.past = tasks.path[end]
            if below(random, 2):
                move.task, move.past = move.past, move.task
            return 1
    return 0


cdef bint reorder(Machines tasks, int task, int past) noexcept nogil:
    """Write the places from one task to the other as they would be. Returns False if the move makes a circle.

    Whatever hangs on the task by a precedence goes past with it.
    """
    cdef int first = tasks.place[task]
    cdef int last = tasks.place[past]
    cdef int step = 1 if first < last else -1
    cdef Lists leaders = tasks.predecessors if step > 0 else tasks.successors
    cdef const int* neighbor = tasks.before if step > 0 else tasks.after
    cdef int index, other
    cdef int at = first
    cdef int stays = first
    cdef bint is_possible = True
    tasks.marks[task] = True
    while at != last and is_possible:
        at += step
        other = tasks.order[at]
        tasks.marks[other] = neighbor[other] >= 0 and neighbor[other] != task and tasks.marks[neighbor[other]]
        for index in range(leaders.first[other], leaders.first[other + 1]):
            tasks.marks[other] |= tasks.marks[leaders.tasks[index]]
        if tasks.marks[other]:
            is_possible = tasks.machine[other] != tasks.machine[task]
        else:
            tasks.trial_order[stays] = other
            stays += step
    last = at
    at = first - step
    while at != last:
        at += step
        if tasks.marks[tasks.order[at]]:
            tasks.marks[tasks.order[at]] = False
            tasks.trial_order[stays] = tasks.order[at]
            stays += step
    return is_possible


cdef inline void put_between(Machines tasks, int task, int before, int after) noexcept nogil:
    link(tasks, tasks.before[task], tasks.after[task])
    link(tasks, before, task)
    link(tasks, task, after)


cdef inline void relink(Machines tasks, int task, int past) noexcept nogil:
    if tasks.place[task] < tasks.place[past]:
        put_between(tasks, task, past, tasks.after[past])
    else:
        put_between(tasks, task, tasks.before[past], past)


cdef double end_after(Machines tasks, int task, int past, double most) noexcept nogil:
    """When the last task would end after a move. It may be infinite if that is after `most`."""
    if not reorder(tasks, task, past):
        return INFINITY
    cdef int first = min(tasks.place[task], tasks.place[past])
    cdef int last = max(tasks.place[task], tasks.place[past])
    cdef int before = tasks.before[task]
    cdef int after = tasks.after[task]
    cdef int at, other
    cdef double end = 0
    relink(tasks, task, past)
    memcpy(tasks.trial_head, tasks.head, tasks.size * sizeof(double))
    for at in range(first, tasks.size):
        other = tasks.trial_order[at] if at <= last else tasks.order[at]
        tasks.trial_head[other] = earliest(tasks, other, tasks.before[other], tasks.trial_head)
        # Behind the places that change, the tails stay as they are.
        end = max(end, tasks.trial_head[other] + (tasks.duration[other] if at <= last else tasks.tail[other]))
        if end > most:
            end = INFINITY
            break
    for at in range(first if end < INFINITY else 0):
        end = max(end, tasks.head[tasks.order[at]] + tasks.duration[tasks.order[at]])
    put_between(tasks, task, before, after)
    return end


cdef int make_move(Machines tasks, int task, int past) except -1 nogil:
    cdef int first = min(tasks.place[task], tasks.place[past])
    cdef int last = max(tasks.place[task], tasks.place[past])
    if not reorder(tasks, task, past):
        with gil:
            raise ValueError(f"task {task} cannot move past task {past}, since one waits for the other")
    relink(tasks, task, past)
    memcpy(tasks.order + first, tasks.trial_order + first, (last - first + 1) * sizeof(int))
    return tasks.c_evaluate()
