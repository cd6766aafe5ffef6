"""What permutations and assignments share: a list of numbers, and the calls to its cost."""

from libc.math cimport INFINITY, fabs, isfinite
from libc.string cimport memcpy
from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.interfaces cimport require_ready
from runcut_kernels.score cimport clear, is_number, read_score, subtract
from runcut_kernels.sequences.costs cimport ANSWERED, NO_ANSWER, REASSIGN

import numpy as np

from runcut_kernels.sequences.compiling import address_of

cdef enum:
    CALIBRATION = 24

MOVES = ("insert", "swap", "reverse")


cdef class Vector(Solution):
    """The base of `Permutation` and `Assignment`."""

    def __cinit__(self):
        self.awaits_init = True

    cdef int allocate(
        self, int size, object cost, object delta, object insertions, int delta_parameters
    ) except -1:
        if self.storage is not None:
            raise TypeError(f"{type(self).__name__} is initialised once")
        if self.in_python:
            raise TypeError(f"{type(self).__name__}.evaluate would be ignored. Give the cost as a function")
        if not 0 <= size < 1 << 28:
            raise ValueError(f"there cannot be {size} items")
        if isinstance(cost, Cost):
            if delta is not None or insertions is not None:
                raise TypeError("a native cost brings its own `delta` and `insertions`")
            self.native = cost
        elif not all([callable(cost), *[given is None or callable(given) for given in (delta, insertions)]]):
            raise TypeError("`cost`, `delta` and `insertions` are functions")
        self.function = cost
        self.delta = delta
        self.insertions = insertions
        self.cost_callback = <Callback><size_t>address_of(cost, 1)
        self.delta_callback = <Callback><size_t>address_of(delta, delta_parameters)
        self.storage = np.zeros((2, size + 1), dtype=np.int32), np.zeros(size + 2)
        self.entry = ints(self.storage[0][0])
        self.spare = ints(self.storage[0][1])
        self.costs = doubles(self.storage[1])
        self.size = size
        self.length = size
        self.stale_to = size
        return 0

    cdef int calibrate(self) except -1:
        """Set `unit` to the mean size of a move, and check the delta against the cost on the way."""
        cdef Random random = Random(1)
        cdef Score change, claimed
        cdef int _, move
        cdef int i = 0
        cdef int j = 0
        self.c_evaluate()
        sizes = []
        for _ in range(CALIBRATION if isfinite(self.score.cost) else 0):
            if (move := self.random_move(random, &i, &j)) < 0:
                break
            price_in_full(self, move, i, j, &change)
            if self.quick_price(move, i, j, &claimed) and isfinite(change.cost + claimed.cost):
                if fabs(claimed.cost - change.cost) > 1e-6 * (1 + fabs(self.score.cost)):
                    named = (i, j) if move == REASSIGN else (MOVES[move], i, j)
                    raise ValueError(
                        f"`delta` gives {claimed.cost} for {named} on the first solution, but the cost "
                        f"changes by {change.cost}"
                    )
            sizes += [fabs(change.cost)] if change.cost and isfinite(change.cost) else []
        self.unit = sum(sizes) / len(sizes) if sizes else 1
        return 0

    cdef int rate(self, const int* entries, int length, Score* score) except -1 nogil:
        cdef int at
        clear(score)
        if length == 0:
            return 0
        if self.native is not None:
            return self.native.c_rate(entries, length, score)
        # Where native code fails, Python runs the same function and raises the error.
        if (
            self.cost_callback != NULL
            and self.cost_callback(entries, length, 0, 0, 0, score) == ANSWERED
            and is_number(score)
        ):
            return 0
        with gil:
            given = [entries[at] for at in range(length)]
            if (value := self.function(given)) is None:
                raise TypeError("the cost function returned nothing. Is a `return` missing?")
            read_score(value, score)
            if not is_number(score):
                raise ValueError(f"the cost function returned NaN for {given}")
        return 0

    cdef int quick_price(self, int move, int i, int j, Score* change) except -1 nogil:
        clear(change)
        if self.native is not None:
            return self.native.c_delta(self.entry, seen(self), move, i, j, &change.cost)
        if self.delta is None:
            return 0
        cdef int answer
        if self.delta_callback != NULL:
            answer = self.delta_callback(self.entry, seen(self), move, i, j, change)
            if answer == NO_ANSWER or (answer == ANSWERED and is_number(change)):
                return answer == ANSWERED
        with gil:
            given = listed(self)
            value = self.delta(given, i, j) if move == REASSIGN else self.delta(given, (MOVES[move], i, j))
            if value is None:
                return 0
            read_score(value, change)
            if not is_number(change):
                raise ValueError(f"`delta` returned NaN for {given}")
        return 1

    cdef int price(self, int move, int i, int j, Score* change) except -1 nogil:
        if self.is_restricted and self.reach(move, i, j) != j:
            clear(change)
            change.cost = INFINITY
            return 0
        return 0 if self.quick_price(move, i, j, change) else price_in_full(self, move, i, j, change)

    cdef void make(self, int move, int i, int j) noexcept nogil:
        rearrange(self.entry, move, i, j)
        j = i if move == REASSIGN else j
        outdate(self, min(i, j), max(i, j) + 1)

    cdef int reach(self, int move, int i, int j) noexcept nogil:
        return j

    cdef int random_move(self, Random random, int* i, int* j) noexcept nogil:
        return -1

    cdef void release(self, int item, Random random) noexcept nogil:
        pass

    cdef int settle(self, int item, const double* weights, Random random) except -1 nogil:
        return 0

    cdef int c_evaluate(self) except -1 nogil:
        cdef Score score
        self.rate(self.entry, seen(self), &score)
        self.score = score
        return 0

    cdef int c_assign(self, Solution other) except -1 nogil:
        memcpy(self.entry, (<Vector>other).entry, self.size * sizeof(int))
        self.length = (<Vector>other).length
        outdate(self, 0, self.size)
        return 0

    cdef bint c_matches(self, Solution twin) except -1:
        return (<Vector>twin).size == self.size

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        require_ready(self)
        cdef Vector twin = type(self).__new__(type(self))
        twin.allocate(self.size, self.function, None, self.insertions, 0)
        twin.delta = self.delta
        twin.delta_callback = self.delta_callback
        twin.c_assign(self)
        twin.kin = self.kin
        twin.partial = self.partial
        twin.score = self.score
        twin.unit = self.unit
        twin.awaits_init = False
        if hasattr(self, "__dict__"):
            twin.__dict__.update(self.__dict__)
        return twin


cdef int price_in_full(Vector vector, int move, int i, int j, Score* change) except -1 nogil:
    memcpy(vector.spare, vector.entry, vector.size * sizeof(int))
    rearrange(vector.spare, move, i, j)
    vector.rate(vector.spare, seen(vector), change)
    subtract(change, &vector.score)
    return 0


cdef list listed(Vector vector):
    """The entries for `delta`. Only those that changed are written again, so a delta can be O(1)."""
    cdef int at
    cdef int count = seen(vector)
    if vector.listed is None or len(vector.listed) != count:
        vector.listed = [vector.entry[at] for at in range(count)]
    else:
        for at in range(vector.stale_from, min(vector.stale_to, count)):
            vector.listed[at] = vector.entry[at]
    vector.stale_from = vector.size
    vector.stale_to = 0
    return vector.listed
