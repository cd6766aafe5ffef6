from libc.stdint cimport int64_t

cdef enum:
    DAY = 1440
    OFF = -1
    ANY = -2
    MOST_DAYS = 371
    MOST_GROUPS = 72
    UNKNOWN = -1000000
    MOST_REACH = 100

cdef enum:  # cycles
    DATED, REPEAT, ROTATE

ctypedef struct Duty:
    int start, end, balance
    int group  # its shift and kind
    int shift, split
    int worked, driving
    int family, part_time  # a line has the duties of one family
    int access  # its column in `allowed`
    int name
    int rest  # the least after it

ctypedef struct Day:
    int weekday, sunday
    int first, stop  # of the period over which a crew keeps its group
    int weekdays_before
    int week, ends_week
    int follows_weekday  # it and the day before are weekdays
    int midnight  # in real minutes from the start of the roster
    int weekend

ctypedef struct Profile:  # a crew on the eve of the roster
    int ended, run, balance, sundays, split, group
    int shifts  # a bit for each that is allowed
    int missing  # not on the fixed list, so that its duties stay open
    int max_week


ctypedef struct Past:  # what the rules of the working week remember. Times count from the line's first day.
    int day, start, end, name  # of the last duty; `start` is UNKNOWN if it is
    int run, rested  # days in a row up to it, and the end of the last weekly rest
    int days, worked, driving, last_driving  # of this week so far, and of the last
    int last_worked, last_driven, rest  # of the last duty, and the least rest after it
    int is_long  # this week has a long duty
    int weekends, weekend_is_worked  # in a row, the present one included if it is worked


ctypedef struct Wish:
    int price, shifts, name  # for a day off if it has neither a bit for a shift nor a duty's name


ctypedef struct Weekly:  # the rules. Limits that are off are out of reach.
    int cycle, days, driving, fortnight, days_off, rest, drift, duty_change
    int start_change, long_day, long_days, weekends, day_worked, day_driving, calendar
    int fewest_lines, most_lines, same_group
    int depth  # the lines before that can bear on one
    int reach  # the same, with the rules of whole rotas

ctypedef struct Span:
    int start, end

ctypedef struct Line:  # what a crew's row comes to
    int faults
    int fault_day  # the last
    int mixed  # the faults that are weekdays outside its main group
    int balance, duties
    int cost  # beyond the balance: of weeks, changes of duty and wishes
    int rota_faults  # by the lines before it in its rota, which only other links can mend


cdef class RowRules:
    cdef readonly int days, named, duty_count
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

    cdef readonly bint plain  # no rule of the working week applies
    cdef Weekly weekly
    cdef int weeks, accesses
    cdef const Past* past  # by profile
    cdef const Wish* wishes  # at profile * days + day
    cdef const int* normal  # at (profile * weeks + week) * 2 + part_time; -1 for none
    cdef const int* allowed  # at profile * accesses + access

    # With a cycle, `before` has the `depth` lines before it, the nearest first. NULL: it follows itself.
    cdef void rate_week(self, const int* row, int who, const int** before, Line* line) noexcept nogil
    cdef void rate_days(self, const int* row, int who, Line* line) noexcept nogil
    cdef void rate(self, const int* row, int who, Line* line) noexcept nogil
    cdef void rate_groups(self, const int* row, int who, Line* line) noexcept nogil


cdef inline int group_at(RowRules rules, const int* row, int day) noexcept nogil:
    """The group of the row's first weekday duty in the day's period, or -1."""
    cdef int at
    for at in range(rules.day[day].first, rules.day[day].stop):
        if row[at] != OFF and rules.day[at].weekday:
            return rules.duty[row[at]].group
    return -1


cdef inline bint rested(RowRules rules, int duty, int next_duty) noexcept nogil:
    """Whether they may fall on consecutive days. Either may be OFF."""
    if duty == OFF or next_duty == OFF:
        return True
    cdef int drift = rules.duty[next_duty].start - rules.duty[duty].start
    return (
        rules.duty[next_duty].start + DAY - rules.duty[duty].end >= rules.rest
        and max(drift, -drift) <= rules.weekly.drift
    )


cdef inline const Duty* first_duty(RowRules rules, const int* row) noexcept nogil:
    """NULL if the row has none."""
    cdef int day
    for day in range(rules.days):
        if row[day] != OFF:
            return rules.duty + row[day]
    return NULL
