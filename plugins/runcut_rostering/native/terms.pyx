"""The rules, applied to one crew's row of duties."""

from libc.string cimport memset

from runcut_kernels.arrays cimport ints


cdef class Terms:
    """The rules, duties, days and crews of an instance, as the kernel reads them.

    The arrays have a row for each `Duty`, `Day` and `Profile` of the .pxd file.
    """

    def __init__(
        self, duties, days, profiles, needs, free, *, int rest, int longest, int sundays, int groups,
        bint split_frees_sunday, bint use_all, int64_t swing, int64_t cells, int fewest,
    ):
        self.arrays, self.free = (duties, days, profiles, needs, free), <Span*>ints(free)
        self.days, self.named = len(days) - 1, len(profiles) - 1
        if self.days > MOST_DAYS or groups > MOST_GROUPS:
            raise ValueError(f"there is room for {MOST_DAYS} days and {MOST_GROUPS} groups")
        self.duty, self.day = <Duty*>ints(duties), <Day*>ints(days)
        self.profile, self.needs = <Profile*>ints(profiles), ints(needs)
        self.rest, self.longest, self.sundays, self.groups = rest, longest, sundays, groups
        self.split_frees_sunday, self.use_all = split_frees_sunday, use_all
        self.swing, self.cells, self.fewest = swing, cells, fewest

    cdef void rate(self, const int* row, int who, Line* line) noexcept nogil:
        cdef const Profile* past = self.profile + who
        cdef const int* needs = self.needs + who * self.days
        cdef const Span* free = self.free + who * self.days
        cdef const Duty* duty
        cdef int ready = past.ended + self.rest, run = past.run, sundays = past.sundays, split = past.split
        cdef int day, broken, faults = 0, fault_day = 0, balance = past.balance, duties = 0
        cdef int seen = past.group, varied = 0
        for day in range(self.days):
            broken = 0
            if row[day] == OFF:
                run = 0
                if self.day[day].sunday:
                    sundays = split = 0
            else:
                duty = self.duty + row[day]
                run, duties, balance = run + 1, duties + 1, balance + duty.balance
                broken = (run > self.longest) + (duty.start + day * DAY < ready)
                ready = duty.end + day * DAY + self.rest
                if self.day[day].weekday:
                    split |= duty.split
                    varied |= (seen >= 0) & (seen != duty.group)
                    seen = duty.group
                elif self.day[day].sunday:
                    sundays += 1
                    broken += (sundays > self.sundays) + (split & self.split_frees_sunday)
                    split = 0
            if who < self.named:
                broken += needs[day] != ANY and needs[day] != row[day]
                if row[day] != OFF:
                    broken += not past.shifts >> duty.shift & 1
                    broken += (duty.start < free[day].start) + (duty.end > free[day].end)
            if broken:
                faults, fault_day = faults + broken, day
        line[0] = Line(faults, fault_day, 0, balance, duties)
        if varied and self.groups:
            self.rate_groups(row, who, line)

    cdef void rate_groups(self, const int* row, int who, Line* line) noexcept nogil:
        """Add a fault for each weekday duty outside the main group of its period."""
        cdef int[MOST_GROUPS] counts
        cdef int day, group, main, first = 0
        while first < self.days:
            memset(counts, 0, self.groups * sizeof(int))
            main = self.profile[who].group if first == 0 else -1
            if main >= 0:
                counts[main] = MOST_DAYS
            for day in range(first, self.day[first].stop):
                if row[day] != OFF and self.day[day].weekday:
                    group = self.duty[row[day]].group
                    counts[group] += 1
                    if main < 0 or counts[group] > counts[main]:
                        main = group
            for day in range(first, self.day[first].stop):
                if row[day] != OFF and self.day[day].weekday and self.duty[row[day]].group != main:
                    line.mixed, line.faults, line.fault_day = line.mixed + 1, line.faults + 1, day
            first = self.day[first].stop
