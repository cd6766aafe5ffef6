"""The rules, applied to one crew's row of duties."""

from libc.stdlib cimport abs
from libc.string cimport memset

from runcut_kernels.arrays cimport ints


cdef class Terms:
    """The rules, duties, days and crews of an instance, as the kernel reads them.

    The arrays have a row for each `Duty`, `Day` and `Profile` of the .pxd file.
    """

    def __cinit__(
        self, duties, days, profiles, needs, free, *, int rest, int longest, int sundays, int groups,
        bint split_frees_sunday, bint use_all, int64_t swing, int64_t cells, int fewest, bint plain,
        dict weekly, pasts, wishes, normal, allowed,
    ):
        self.arrays = duties, days, profiles, needs, free, pasts, wishes, normal, allowed
        people, length = len(profiles), len(days) - 1
        sizes = [
            len(duties) * sizeof(Duty), len(days) * sizeof(Day), people * sizeof(Profile),
            people * length * sizeof(int), people * length * sizeof(Span), people * sizeof(Past),
            people * length * sizeof(Wish), people * normal.shape[1] * 2 * sizeof(int),
            people * allowed.shape[1] * sizeof(int),
        ]
        if min(people, length) < 1 or [array.nbytes for array in self.arrays] != sizes:
            raise ValueError("the arrays are not of one instance, or not as terms.pxd has them")
        for array in self.arrays:
            array.flags.writeable = False
        self.free, self.duty_count = <Span*>ints(free), len(duties)
        self.plain, self.weekly, self.weeks, self.accesses = plain, weekly, normal.shape[1], allowed.shape[1]
        self.past, self.wishes, self.normal, self.allowed = (
            <Past*>ints(pasts), <Wish*>ints(wishes), ints(normal), ints(allowed)
        )
        if not 0 <= self.weekly.depth <= self.weekly.reach <= MOST_REACH:
            raise ValueError(f"a line can depend on up to {MOST_REACH} others")
        self.days, self.named = len(days) - 1, len(profiles) - 1
        if self.days > MOST_DAYS or groups > MOST_GROUPS:
            raise ValueError(f"there is room for {MOST_DAYS} days and {MOST_GROUPS} groups")
        self.duty, self.day = <Duty*>ints(duties), <Day*>ints(days)
        self.profile, self.needs = <Profile*>ints(profiles), ints(needs)
        self.rest, self.longest, self.sundays, self.groups = rest, longest, sundays, groups
        self.split_frees_sunday, self.use_all = split_frees_sunday, use_all
        self.swing, self.cells, self.fewest = swing, cells, fewest

    cdef void rate(self, const int* row, int who, Line* line) noexcept nogil:
        if self.plain:
            self.rate_days(row, who, line)
        else:
            self.rate_week(row, who, NULL, line)

    cdef void rate_week(self, const int* row, int who, const int** before, Line* line) noexcept nogil:
        """The rules of the working week, and across a cycle's joint also rest and days in a row."""
        cdef Past past = self.past[who]
        cdef const Duty* duty
        cdef int day, back, broken, normal, family = -1, part_time = 0, earlier = past.worked, hours = 0
        cdef int lead = 0
        self.rate_days(row, who, line)
        for back in range(self.weekly.depth, 0, -1):
            lead_in(self, row if before == NULL else before[back - 1], -7 * back, &past)
        for day in range(self.days):
            broken = 0
            if row[day] != OFF:
                duty = self.duty + row[day]
                if self.weekly.cycle:  # what `rate_days` could not see
                    broken += family < 0 and duty.start + day * DAY - past.end < self.rest
                    lead += lead == day
                    broken += lead > day and past.day == day - 1 and day < self.longest <= past.run
                broken += (0 <= family != duty.family) + (0 < day - past.day - 1 < self.weekly.days_off)
                if past.day == day - 1:
                    broken += past.start != UNKNOWN and abs(duty.start - past.start) > self.weekly.drift
                    if self.day[day].follows_weekday and past.name != -1 and past.name != duty.name:
                        line.cost += self.weekly.duty_change
                family, part_time = duty.family, duty.part_time
                take(self, duty, day, &past)
                past.days, past.worked = past.days + 1, past.worked + duty.worked
                broken += (past.end - past.rested > 6 * DAY) + (past.days > self.weekly.days)
                broken += (past.worked > self.profile[who].max_week) + (past.driving > self.weekly.driving)
                broken += past.driving + past.last_driving > self.weekly.fortnight
            if who < self.named:
                broken += row[day] != OFF and not self.allowed[
                    who * self.accesses + self.duty[row[day]].access
                ]
                line.cost += denied(self, &self.wishes[who * self.days + day], row[day])
            if broken:
                line.faults, line.fault_day = line.faults + broken, day
            if self.day[day].ends_week:
                if family < 0 and line.duties:
                    part_time = first_duty(self, row).part_time
                normal = self.normal[(who * self.weeks + self.day[day].week) * 2 + part_time]
                hours += abs(past.worked - earlier - normal) if normal >= 0 else 0
                past.last_driving = past.driving
                past.days = past.worked = past.driving = earlier = 0
        line.cost += hours if line.duties else 0

    cdef void rate_days(self, const int* row, int who, Line* line) noexcept nogil:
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
        line[0] = Line(faults, fault_day, 0, balance, duties, 0, 0)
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


cdef inline void take(Terms terms, const Duty* duty, int day, Past* past) noexcept nogil:
    if duty.start + day * DAY - past.end >= terms.weekly.rest:
        past.rested = duty.start + day * DAY
    past.run, past.driving = (past.run if past.day == day - 1 else 0) + 1, past.driving + duty.driving
    past.day, past.start, past.end, past.name = day, duty.start, duty.end + day * DAY, duty.name


cdef inline void lead_in(Terms terms, const int* row, int first, Past* past) noexcept nogil:
    """Pass through an earlier week, whose Monday is the day `first`."""
    cdef int day
    for day in range(7):
        if row[day] != OFF:
            take(terms, terms.duty + row[day], first + day, past)
    past.last_driving, past.driving = past.driving, 0


cdef inline int denied(Terms terms, const Wish* wish, int duty) noexcept nogil:
    if wish.name != -1:
        return wish.price * (duty == OFF or terms.duty[duty].name != wish.name)
    return wish.price * (duty != OFF and not wish.shifts >> terms.duty[duty].shift & 1)
