"""Budgets, the incumbent, and the base of all algorithms."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, NAN, fabs, isfinite, isnan
from libc.stdint cimport INT64_MAX

from runcut_kernels.interfaces cimport assign, evaluate, overrides, require_ready, require_whole
from runcut_kernels.score cimport is_legal, outranks, penalised, tolerance, violation

cdef enum:
    LONGEST_STRIDE = 2048

cdef double POLL_SECONDS = 0.001
cdef double SIGNAL_SECONDS = 0.05
cdef double DEFAULT_PENALTY = 1000


cdef class Control:
    """What all threads of one run share: the order to stop, and the trace of the best cost.

    A `watch` is told of each search's new best by `improved(search)`, and gets `tick(search)` once the run's
    seconds reach `due`. Both may come from any thread.
    """

    def __cinit__(self):
        self.began = now()
        self.trace = []
        self.target = -INFINITY
        self.due = INFINITY

    def __init__(self, double elapsed=0, watch=None, bint counts_cpu=False):
        self.counts_cpu = counts_cpu
        self.began = time_of(self) - elapsed
        self.watch = watch

    def end(self, str reason not None):
        """End every search of the run soon. The first reason stays."""
        self.reason = self.reason or reason
        self.ended = True

    @property
    def stopping(self):
        """Whether the run was interrupted or ended."""
        return self.interrupted or self.ended

    @property
    def seconds(self):
        """The time since the run began."""
        return time_of(self) - self.began

    def record(self, evaluations, double cost, double broken):
        """Add (seconds, evaluations, cost, violation) to the trace, if it is the best so far."""
        cdef double seconds = time_of(self) - self.began
        cdef Py_ssize_t last = len(self.trace) - 1
        if last >= 0 and (broken, cost + tolerance(cost)) >= (self.trace[last][3], self.trace[last][2]):
            return
        if last >= 1 and seconds < 1.01 * self.trace[last - 1][0]:  # keeps the trace short
            self.trace.pop()
        self.trace.append((seconds, evaluations, cost, broken))


cdef class Search:
    """Search(solution, random, *, seconds=None, evaluations=None, workers=1, control=None, offset=0.0, \
earlier=0)\n--\n
    A budget to spend on a solution, and the best found so far.

    Given evaluations, stages and temperatures follow the count alone, so that the run repeats;
    seconds then only cut it short.
    """

    def __cinit__(
        self, Solution solution not None, Random random not None, *, seconds=None, evaluations=None,
        int workers=1, Control control=None, offset=0.0, int64_t earlier=0,
    ):
        cdef int rule
        require_ready(solution)
        self.random = random
        self.workers = workers
        self.control = control or Control()
        self.offset = NAN if offset is None else offset
        self.earlier = earlier
        self.bound = -INFINITY
        self.polled = self.signals_checked = self.window.began = time_of(self.control)
        self.window.deadline = INFINITY if seconds is None else self.window.began + seconds
        self.window.limit = INT64_MAX if evaluations is None else min(evaluations, INT64_MAX - 1)
        for rule in range(RULES):
            given = solution.penalties[rule : rule + 1]
            self.weights[rule] = given[0] if len(given) else DEFAULT_PENALTY
        if not solution.keeps_score:
            evaluate(solution)
        self.best = solution.clone()
        self._record()
        self.widen(self.window)

    cdef int poll(self) except -1 nogil:
        cdef double time = time_of(self.control)
        if time - self.signals_checked > SIGNAL_SECONDS:
            self.signals_checked = time
            check_signals()
        if time - self.control.began >= self.control.due:
            with gil:
                self.control.watch.tick(self)
        if time - self.polled < POLL_SECONDS:
            self.stride = min(2 * self.stride, LONGEST_STRIDE)
        else:
            self.stride = max(self.stride // 4, 1)
        self.polled = time
        self.next_poll = min(self.evaluations + self.stride, self.window.limit)
        self.over = (
            self.control.interrupted or self.control.ended or time >= self.window.deadline
            or self.evaluations >= self.window.limit or is_proved(self)
        )
        return 0

    cdef int c_offer(self, Solution solution) except -1 nogil:
        if not outranks(&solution.score, &self.best.score, self.weights):
            return 0
        if not isfinite(solution.score.cost):
            return 0
        assign(self.best, solution)
        if not isnan(self.offset):
            with gil:
                self._record()
        self.over = self.over or self.control.ended or is_proved(self)
        return 1

    cdef double progress_in(self, const Window* window) noexcept nogil:
        if window.limit != INT64_MAX:
            return min(1.0, <double>(self.evaluations - window.first) / max(window.limit - window.first, 1))
        return min(1.0, (self.polled - window.began) / max(window.deadline - window.began, 1e-9))

    cdef Window remainder(self) noexcept nogil:
        self.polled = time_of(self.control)
        return Window(self.polled, self.window.deadline, self.evaluations, self.window.limit)

    cdef Window narrow(self, double share, double seconds, int64_t evaluations) noexcept nogil:
        """Keep to a share of what is left and to the given limits. Returns the window to restore."""
        cdef Window outer = self.window
        cdef Window inner = self.remainder()
        if share < 1 and inner.limit != INT64_MAX:
            inner.limit = inner.first + <int64_t>(share * (inner.limit - inner.first))
        elif share < 1:
            inner.deadline = inner.began + share * (inner.deadline - inner.began)
        inner.deadline = min(inner.deadline, inner.began + seconds)
        if evaluations >= 0:
            inner.limit = min(inner.limit, inner.first + evaluations)
        self.widen(inner)
        return outer

    cdef void widen(self, Window outer) noexcept nogil:
        self.window = outer
        self.stride = 1
        self.next_poll = self.evaluations
        self.over = (
            self.control.interrupted or self.control.ended or time_of(self.control) >= outer.deadline
            or self.evaluations >= outer.limit or is_proved(self)
        )

    cdef object _record(self):
        if not isnan(self.offset):
            broken = 0 if is_legal(&self.best.score) else violation(&self.best.score)
            self.control.record(self.earlier + self.evaluations, self.best.score.cost + self.offset, broken)
            if self.control.watch is not None:
                self.control.watch.improved(self)

    def offer(self, Solution solution not None):
        """Keep a copy if it beats the incumbent, and say whether it did."""
        return bool(self.c_offer(solution))

    def prefers(self, Solution one not None, Solution other not None):
        """Whether `one` is strictly better: legal first, then by penalised cost."""
        return outranks(&one.score, &other.score, self.weights)

    def penalised(self, Solution solution not None):
        """The solution's cost plus its violations at this search's weights."""
        return penalised(&solution.score, self.weights)

    def spend(self, int64_t evaluations=1):
        """Count evaluations, and say whether any budget is left."""
        self.evaluations += evaluations
        return not self.stopped()

    def stopped(self):
        """Whether the budget is spent, the user interrupted or the optimum is proved."""
        self.poll()
        return self.over

    def prove(self, double bound):
        """Report that no legal solution of this search's problem costs less than `bound`."""
        self.bound = max(self.bound, bound)

    def halt(self):
        """End this search soon, from any thread."""
        self.bound = INFINITY

    def fork(self, Solution solution not None, *, double share=1, offset=None, int workers=1):
        """A search on another solution or thread, with this one's deadline and a share of its evaluations.

        Its costs plus `offset`, if given, enter the trace. Afterwards, `spend` its evaluations here.
        """
        left = self.evaluations_left
        return Search(
            solution, self.random.spawn(), seconds=self.seconds_left, workers=workers, control=self.control,
            evaluations=None if left is None else max(int(share * left), min(left, 1)),
            offset=None if offset is None else offset + self.offset, earlier=self.earlier + self.evaluations,
        )

    def subsearch(
        self, Algorithm algorithm not None, Solution solution not None, *, double share=1, evaluations=None,
        offset=None, double bound=-INFINITY, workers=None, then=None,
    ):
        """Run an algorithm on another solution, in a search of its own, and return that search.

        It may spend `share` of what is left here, and at most `evaluations`; what it spends is counted here.
        It ends early at a legal cost of `bound`. With `offset`, its costs plus that enter the trace.
        `then(subsearch)` is called even if the algorithm raises, so that the best found can be kept.
        """
        require_whole(solution)
        cdef Search inner = self.fork(
            solution, offset=offset, workers=self.workers if workers is None else workers
        )
        cdef int64_t most = -1 if evaluations is None else evaluations
        inner.prove(bound)
        cdef Window whole = inner.narrow(share, INFINITY, most)
        try:
            with nogil:
                run(algorithm, solution, inner)
        finally:
            inner.widen(whole)
            self.spend(inner.evaluations)
            if then is not None:
                then(inner)
        return inner

    @property
    def seconds_left(self):
        """The time left to the current stage, or None if it has no limit."""
        return (
            None if self.window.deadline == INFINITY
            else max(0.0, self.window.deadline - time_of(self.control))
        )

    @property
    def evaluations_left(self):
        """The evaluations left to the current stage, or None if it has no limit."""
        return None if self.window.limit == INT64_MAX else max(0, self.window.limit - self.evaluations)

    @property
    def progress(self):
        """The spent share of the current stage's budget."""
        self.polled = time_of(self.control)
        return self.progress_in(&self.window)

    @property
    def penalties(self):
        """The weight of each rule."""
        return tuple([self.weights[rule] for rule in range(RULES)])


cdef class Algorithm:
    """A search strategy. In Python, override `run`."""

    def __cinit__(self):
        self.in_python = overrides(self, "run")

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        with gil:
            raise NotImplementedError(f"{type(self).__name__} does not define `run`")

    def run(self, Solution solution not None, Search search not None):
        """Improve the solution in place, leave it at the best seen, and offer that to the search."""
        require_whole(solution)
        with nogil:
            search.widen(search.window)
            self.c_run(solution, search)
            search.c_offer(solution)


cdef int run(Algorithm algorithm, Solution solution, Search search) except -1 nogil:
    search.widen(search.window)  # the next loop's evaluations may be much slower than the last one's
    if algorithm.in_python:
        with gil:
            algorithm.run(solution, search)
    else:
        algorithm.c_run(solution, search)
    search.c_offer(solution)
    return 0


cdef inline bint is_proved(Search search) noexcept nogil:
    cdef double cost = search.best.score.cost
    if search.bound == INFINITY:
        return True
    return cost <= search.bound + 1e-12 * fabs(cost) and is_legal(&search.best.score)


cdef int check_signals() except -1 with gil:
    return PyErr_CheckSignals()
