"""Drawing moves from several neighbourhoods, and keeping the best solution of a walk."""

from libc.math cimport fabs, isfinite
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport free
from libc.string cimport memset

from runcut_kernels.arrays cimport resized
from runcut_kernels.generator cimport below
from runcut_kernels.interfaces cimport assign, bind as bind_one, moved, sample
from runcut_kernels.score cimport is_legal, outranks

from runcut_kernels.loops.fitting import misfit

cdef enum:
    MISSES = 20000
    CALIBRATION = 100
    SHORTEST_REVIEW = 200  # evaluations; later reviews are a hundredth of the search so far apart


cdef double LEAST_TIME_SHARE = 0.05

cdef extern from "Python.h":
    Py_ssize_t PyTuple_GET_SIZE(PyObject* items) nogil


cdef class Mix:
    """Mix(neighborhoods, weights=None, *, guests=(), adapt=None)\n--\n
    Neighbourhoods, each drawn in proportion to its weight.

    `guests` are the places of those that take part only if they fit the solution. Under a time limit, a
    guest's weight also limits its share of the time. `adapt(places, search)` is called at intervals, and
    returns new weights for the neighbourhoods that take part.
    """

    def __cinit__(self, neighborhoods, weights=None, *, guests=(), adapt=None):
        self.neighborhoods = tuple(neighborhoods)
        self.guests = tuple(guests)
        self.adapt = adapt
        count = len(self.neighborhoods)
        self.first_weights = tuple(weights or [1] * count)
        self.next_review = INT64_MAX
        if not 0 < count <= WHEEL or len(self.first_weights) != count or not min(self.first_weights) > 0:
            raise ValueError(f"a mix takes 1 to {WHEEL} neighbourhoods, each with a positive weight")
        for neighborhood in self.neighborhoods:
            if not isinstance(neighborhood, Neighborhood):
                raise TypeError(f"{neighborhood!r} is not a Neighborhood")
            self.has_python |= (<Neighborhood>neighborhood).in_python != 0
        self.fitting = <PyObject**>resized(NULL, count * sizeof(PyObject*))
        self.admit(list(range(count)))

    cdef int admit(self, list members) except -1:
        self.members = members
        self.size = len(members)
        for index, member in enumerate(members):
            neighborhood = self.neighborhoods[member]
            self.fitting[index] = <PyObject*>neighborhood
        return self.seat([self.first_weights[member] for member in members])

    cdef int seat(self, weights) except -1:
        """Each seat of the wheel goes to the neighbourhood with the fewest for its weight."""
        cdef double weight[WHEEL]
        cdef int seats[WHEEL]
        cdef int slot, index, neediest
        for index in range(self.size):
            weight[index] = weights[index]
            seats[index] = 0
            if not weight[index] >= 0:
                raise ValueError("each neighbourhood of a mix has a positive weight")
        for slot in range(WHEEL):
            neediest = 0
            for index in range(1, self.size):
                if (
                    weight[index]
                    and (
                        not weight[neediest]
                        or seats[index] / weight[index] < seats[neediest] / weight[neediest]
                    )
                ):
                    neediest = index
            seats[neediest] += 1
            self.wheel[slot] = self.fitting[neediest]
        return 0

    cdef int review(self, Search search) except -1 nogil:
        self.next_review = search.evaluations + max(<int64_t>SHORTEST_REVIEW, search.evaluations // 100)
        with gil:
            return self.seat(reviewed_weights(self, search))

    cdef object _try_guests(self, Solution solution):
        if self.fitted is type(solution):
            return
        causes = {at: misfit(self.neighborhoods[at], solution, self.is_listed) for at in self.guests}
        for at in self.guests:
            (<Neighborhood>self.neighborhoods[at]).bound_kin = 0
        members = [at for at in range(len(self.neighborhoods)) if not causes.get(at)]
        if not members:
            raise TypeError(f"no neighbourhood of this list fits a {type(solution).__name__}: {causes[0]}")
        self.admit(members)
        self.fitted = type(solution)

    def __dealloc__(self):
        free(self.fitting)

    cdef int bind(self, Solution solution) except -1 nogil:
        cdef int index
        if PyTuple_GET_SIZE(<PyObject*>self.guests):
            with gil:
                self._try_guests(solution)
        self.next_review = (
            INT64_MAX if self.adapt is None and not PyTuple_GET_SIZE(<PyObject*>self.guests) else 0
        )
        self.reviewed = now()
        for index in range(self.size):
            bind_one(<Neighborhood>self.fitting[index], solution)
        return 0

    cdef int draw(
        self, Solution solution, Search search, PyObject** neighborhood, Move* move
    ) except -1 nogil:
        cdef int miss
        adapt_weights(self, search)
        memset(move, 0, sizeof(Move))
        for miss in range(1, MISSES):
            neighborhood[0] = self.wheel[below(search.random, WHEEL)]
            if sample(<Neighborhood>neighborhood[0], solution, search.random, move):
                return 1
            if miss % 256 == 0:
                search.poll()
                if search.over:
                    break
        return 0

    cdef double unit(self, Solution solution, Search search) except -1 nogil:
        """The solution's own unit, or else the mean size of a sample of its moves."""
        cdef PyObject* neighborhood
        cdef Move move
        cdef Score change
        cdef double total = 0
        cdef int _
        cdef int count = 0
        if solution.unit > 0:
            return solution.unit
        for _ in range(CALIBRATION):
            if search.over or not self.draw(solution, search, &neighborhood, &move):
                break
            trial(<Neighborhood>neighborhood, solution, &move, &change, search)
            if change.cost != 0 and isfinite(change.cost):
                total += fabs(change.cost)
                count += 1
        return total / count if count else 1


cdef list reviewed_weights(Mix mix, Search search):
    """Under a time limit, a guest that has had more than its share of the time gets 0."""
    shares = [mix.first_weights[member] for member in mix.members]
    weights = mix.adapt(list(mix.members), search) if mix.adapt else shares
    if search.window.limit < INT64_MAX:
        return list(weights)
    mix.seconds += now() - mix.reviewed
    mix.reviewed = now()
    found = list(weights)
    for at, member in enumerate(mix.members):
        share = max(shares[at] / sum(shares), LEAST_TIME_SHARE)
        if member in mix.guests and mix.neighborhoods[member].seconds > share * mix.seconds:
            found[at] = 0
    return found if any(found) else list(weights)


cdef class Keeper:
    """The best solution of a walk. It is copied only when the walk is about to leave it."""

    cdef int open(self, Solution solution) except -1 nogil:
        if self.best is None or self.best.kin != solution.kin:
            with gil:
                self.best = solution.clone()
        self.score = solution.score
        self.behind = False
        return assign(self.best, solution)

    cdef int step(
        self, Neighborhood neighborhood, Solution solution, const Move* move, const Score* change,
        Search search,
    ) except -1 nogil:
        """Take the move, and say whether it reaches a new best."""
        cdef Score after = moved(solution, change)
        cdef bint record = outranks(&after, &self.score, search.weights)
        # Python code may raise halfway through a move, so the best is saved before it runs.
        if self.behind and (not record or neighborhood.in_python):
            assign(self.best, solution)
        self.behind = False
        take(neighborhood, solution, move, change, search)
        if record and outranks(&solution.score, &self.score, search.weights):
            self.score = solution.score
            self.behind = True
            if self.score.cost + search.offset <= search.control.target and is_legal(&self.score):
                self.publish(solution, search)
                return True
        return self.behind

    cdef int publish(self, Solution solution, Search search) except -1 nogil:
        if self.behind:
            assign(self.best, solution)
            self.behind = False
        return search.c_offer(self.best)

    cdef int close(self, Solution solution, Search search) except -1 nogil:
        self.publish(solution, search)
        return assign(solution, self.best)
