# One thread's search: its budget, generator, penalty weights and incumbent.

from libc.stdint cimport int64_t
from libc.time cimport CLOCKS_PER_SEC, clock

from runcut_kernels.generator cimport Random
from runcut_kernels.interfaces cimport Solution
from runcut_kernels.score cimport RULES

cdef extern from *:
    """
    #ifdef _WIN32
    /* As windows.h declares them. That header would also define macros such as `near` and `far`. */
    union _LARGE_INTEGER;
    __declspec(dllimport) int __stdcall QueryPerformanceCounter(union _LARGE_INTEGER*);
    __declspec(dllimport) int __stdcall QueryPerformanceFrequency(union _LARGE_INTEGER*);
    static inline double runcut_now(void) {
        long long ticks, per_second;
        QueryPerformanceCounter((union _LARGE_INTEGER*)&ticks);
        QueryPerformanceFrequency((union _LARGE_INTEGER*)&per_second);
        return (double)ticks / (double)per_second;
    }
    #else
    #include <time.h>
    static inline double runcut_now(void) {
        struct timespec now;
        clock_gettime(CLOCK_MONOTONIC, &now);
        return now.tv_sec + 1e-9 * now.tv_nsec;
    }
    #endif
    """
    double now "runcut_now"() noexcept nogil  # seconds on a clock that is never set

ctypedef struct Window:  # a stretch of the budget
    double began, deadline
    int64_t first, limit


cdef class Control:
    cdef readonly bint counts_cpu  # its seconds are the processor time of all threads
    cdef public bint interrupted
    cdef readonly double began
    cdef readonly list trace
    cdef readonly object reason  # why `end` was called, or None
    cdef bint ended
    cdef readonly object watch
    cdef public double target  # loops offer a legal solution of at most this cost at once
    cdef public double due  # the seconds of the run at which the watch is next called


cdef inline double time_of(Control control) noexcept nogil:
    return <double>clock() / CLOCKS_PER_SEC if control.counts_cpu else now()


cdef class Search:
    cdef readonly Random random
    cdef readonly Solution best
    cdef readonly Control control
    cdef readonly int64_t evaluations
    cdef readonly double bound
    cdef readonly int workers
    cdef double weights[RULES]  # the problem's; a loop that varies them works on a copy
    cdef Window window
    cdef bint over
    cdef int64_t next_poll, stride, earlier
    cdef double polled, signals_checked
    cdef double offset  # added to costs in the trace; NaN keeps this search out of it

    cdef int poll(self) except -1 nogil
    cdef int c_offer(self, Solution solution) except -1 nogil
    cdef double progress_in(self, const Window* window) noexcept nogil
    cdef Window remainder(self) noexcept nogil
    cdef Window narrow(self, double share, double seconds, int64_t evaluations) noexcept nogil
    cdef void widen(self, Window outer) noexcept nogil
    cdef object _record(self)


cdef class Algorithm:
    cdef bint in_python

    # Improves the solution in place, leaves it at the best that it saw, and offers that to the search.
    cdef int c_run(self, Solution solution, Search search) except -1 nogil


cdef int run(Algorithm algorithm, Solution solution, Search search) except -1 nogil


cdef inline int spend(Search search, int64_t evaluations) except -1 nogil:
    """Count evaluations. Afterwards `search.over` says whether to stop."""
    search.evaluations += evaluations
    return search.poll() if search.evaluations >= search.next_poll else 0
