from libc.stdint cimport int64_t

cdef enum:
    DAY = 1440
    OFF = -1
    ANY = -2
    MOST_DAYS = 371
    MOST_GROUPS = 72

ctypedef struct Duty:
    int start, end, balance
    int group  # its shift and kind
    int shift, split

ctypedef struct Day:
    int weekday, sunday
    int first, stop  # of the period over which a crew keeps its group
    int weekdays_before

ctypedef struct Profile:  # a crew on the eve of the roster
    int ended, run, balance, sundays, split, group
    int shifts  # a bit for each that is allowed
    int missing  # not on the fixed list, so that its duties stay open

ctypedef struct Span:
    int start, end

ctypedef struct Line:  # what a crew's row comes to
    int faults
    int fault_day  # the last
    int mixed  # the faults that are weekdays outside its main group
    int balance, duties


cdef class Terms:
    cdef readonly int days, named
    cdef int rest, longest, sundays
    cdef int groups  # 0 if crews may mix them
    cdef bint split_frees_sunday, use_all
    cdef int64_t swing  # no sum of balances is larger
    cdef int64_t cells
    cdef int fewest  # crews that cost nothing, which keeps costs small and exact
    cdef const Duty* duty
    cdef const Day* day  # with one more after the last
    cdef const Profile* profile
    cdef const int* needs  # at profile * days + day: ANY, OFF or a pinned duty
    cdef const Span* free  # at the same index: the time between two leaves, on the day's clock
    cdef tuple arrays

    cdef void rate(self, const int* row, int who, Line* line) noexcept nogil
    cdef void rate_groups(self, const int* row, int who, Line* line) noexcept nogil


cdef inline int group_at(Terms terms, const int* row, int day) noexcept nogil:
    """The group of the row's first weekday duty in the day's period, or -1."""
    cdef int at
    for at in range(terms.day[day].first, terms.day[day].stop):
        if row[at] != OFF and terms.day[at].weekday:
            return terms.duty[row[at]].group
    return -1


cdef inline bint rested(Terms terms, int duty, int next_duty) noexcept nogil:
    """Whether they may fall on consecutive days. Either may be OFF."""
    if duty == OFF or next_duty == OFF:
        return True
    return terms.duty[next_duty].start + DAY - terms.duty[duty].end >= terms.rest
