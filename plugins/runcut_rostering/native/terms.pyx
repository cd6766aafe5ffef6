"""The rules, applied to one crew's row of duties."""

from libc.stdlib cimport abs
from libc.string cimport memset

from runcut_kernels.arrays cimport ints


cdef class RowRules:
    """The rules, duties, days and crews of an instance, as the kernel reads them.

    The arrays have a row for each `Duty`, `Day` and `Profile` of the .pxd file.
    """

    def __cinit__(
        self, duties, days, profiles, needs, free, *, int rest, int longest, int sundays, int groups,
        bint split_frees_sunday, bint use_all, int64_t swing, int64_t cells, int fewest, bint plain,
        dict weekly, pasts, wishes, normal, allowed,
    ):
        self.arrays = duties, days, profiles, needs, free, pasts, wishes, normal, allowed
        people = len(profiles)
        length = len(days) - 1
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
        self.free = <Span*>ints(free)
        self.duty_count = len(duties)
        self.plain = plain
        self.weekly = weekly
        self.weeks = normal.shape[1]
        self.accesses = allowed.shape[1]
        self.past = <Past*>ints(pasts)
        self.wishes = <Wish*>ints(wishes)
        self.normal = ints(normal)
        self.allowed = ints(allowed)
        if not 0 <= self.weekly.depth <= self.weekly.reach <= MOST_REACH:
            raise ValueError(f"a line can depend on up to {MOST_REACH} others")
        self.days = len(days) - 1
        self.named = len(profiles) - 1
        if self.days > MOST_DAYS or groups > MOST_GROUPS:
            raise ValueError(f"there is room for {MOST_DAYS} days and {MOST_GROUPS} groups")
        self.duty = <Duty*>ints(duties)
        self.day = <Day*>ints(days)
        self.profile = <Profile*>ints(profiles)
        self.needs = ints(needs)
        self.rest = rest
        self.longest = longest
        self.sundays = sundays
        self.groups = groups
        self.split_frees_sunday = split_frees_sunday
        self.use_all = use_all
        self.swing = swing
        self.cells = cells
        self.fewest = fewest

    cdef void rate(self, const int* row, int who, Line* line) noexcept nogil:
        if self.plain:
            self.rate_days(row, who, line)
        else:
            self.rate_week(row, who, NULL, line)

    cdef void rate_week(self, const int* row, int who, const int** before, Line* line) noexcept nogil:
        """The rules of the working week, and across a cycle's joint also rest and days in a row."""
        cdef Past past = self.past[who]
        cdef const Duty* duty
        cdef int day, back, broken, normal
        cdef int family = -1
        cdef int part_time = 0
        cdef int hours = 0
        cdef int lead = 0  # the days in a row with which the line opens
        self.rate_days(row, who, line)
        for back in range(self.weekly.depth, 0, -1):
            lead_in(self, row if before == NULL else before[back - 1], -7 * back, &past)
        cdef int earlier = past.worked  # what the week's limit counts, and its cost does not
        for day in range(self.days):
            broken = 0
            if row[day] != OFF:
                duty = self.duty + row[day]
                if self.weekly.cycle:  # `rate_days` could not see the week before.
                    lead += lead == day
                    broken += lead > day and past.day == day - 1 and day < self.longest <= past.run
                broken += 0 <= family != duty.family
                broken += step_faults(self, &past, duty, day)
                line.cost += step_cost(self, &past, duty, day)
                family = duty.family
                part_time = duty.part_time
                take(self, duty, day, self.day[day].midnight, &past)
                broken += week_faults(self, &past, self.profile[who].max_week)
                if self.day[day].weekend and not (past.weekend_is_worked or self.weekly.cycle):
                    past.weekend_is_worked = True
                    past.weekends += 1
                    broken += past.weekends > self.weekly.weekends
            if who < self.named:
                if row[day] != OFF:
                    broken += not self.allowed[who * self.accesses + self.duty[row[day]].access]
                line.cost += denied(self, &self.wishes[who * self.days + day], row[day])
            if broken:
                line.faults += broken
                line.fault_day = day
            if self.day[day].ends_week:
                if family < 0 and line.duties:
                    part_time = first_duty(self, row).part_time
                normal = self.normal[(who * self.weeks + self.day[day].week) * 2 + part_time]
                hours += abs(past.worked - earlier - normal) if normal >= 0 else 0
                turn_week(self, &past, self.day[day].midnight + DAY)
                earlier = past.worked
        line.cost += hours if line.duties else 0

    cdef void rate_days(self, const int* row, int who, Line* line) noexcept nogil:
        cdef const Profile* past = self.profile + who
        cdef const int* needs = self.needs + who * self.days
        cdef const Span* free = self.free + who * self.days
        cdef const Duty* duty
        cdef int ready = past.ended + self.rest
        cdef int run = past.run
        cdef int sundays = past.sundays
        cdef int split = past.split
        cdef int day, broken
        cdef int faults = 0
        cdef int fault_day = 0
        cdef int balance = past.balance
        cdef int duties = 0
        cdef int seen = past.group
        cdef int varied = 0
        for day in range(self.days):
            broken = 0
            if row[day] == OFF:
                run = 0
                if self.day[day].sunday:
                    sundays = split = 0
            else:
                duty = self.duty + row[day]
                run = run + 1
                duties = duties + 1
                balance = balance + duty.balance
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
                faults = faults + broken
                fault_day = day
        line[0] = Line(faults, fault_day, 0, balance, duties, 0, 0)
        if varied and self.groups:
            self.rate_groups(row, who, line)

    cdef void rate_groups(self, const int* row, int who, Line* line) noexcept nogil:
        """Add a fault for each weekday duty outside the main group of its period."""
        cdef int[MOST_GROUPS] counts
        cdef int day, group, main
        cdef int first = 0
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
                    line.mixed = line.mixed + 1
                    line.faults = line.faults + 1
                    line.fault_day = day
            first = self.day[first].stop


cdef inline int step_faults(RowRules rules, const Past* past, const Duty* duty, int day) noexcept nogil:
    """Of going on from the last duty to this one."""
    cdef int start = duty.start + rules.day[day].midnight
    cdef int broken = start - past.end < past.rest
    broken += 0 < day - past.day - 1 < rules.weekly.days_off
    if past.day != day - 1 or past.start == UNKNOWN:
        return broken
    broken += abs(duty.start - past.start) > rules.weekly.drift
    cdef int last_midnight = rules.day[day - 1].midnight if day else -DAY
    cdef int within = last_midnight + past.start + DAY - start  # the 24 hours from the last sign-on
    if within > 0:
        broken += past.last_worked + min(within, duty.worked) > rules.weekly.day_worked
        broken += past.last_driven + min(within, duty.driving) > rules.weekly.day_driving
    return broken


cdef inline int step_cost(RowRules rules, const Past* past, const Duty* duty, int day) noexcept nogil:
    if past.day != day - 1:
        return 0
    cdef int cost = (
        0 if past.start == UNKNOWN else rules.weekly.start_change * abs(duty.start - past.start) // 60
    )
    if rules.day[day].follows_weekday and past.name != -1 and past.name != duty.name:
        cost += rules.weekly.duty_change
    return cost


cdef inline int week_faults(RowRules rules, const Past* past, int max_week) noexcept nogil:
    cdef int broken = past.end - past.rested > 6 * DAY
    broken += past.days > (rules.weekly.long_days if past.is_long else rules.weekly.days)
    broken += past.worked > max_week
    broken += past.driving > rules.weekly.driving
    return broken + (past.driving + past.last_driving > rules.weekly.fortnight)


cdef inline void take(RowRules rules, const Duty* duty, int day, int midnight, Past* past) noexcept nogil:
    if duty.start + midnight - past.end >= rules.weekly.rest:
        past.rested = duty.start + midnight
    past.run = (past.run if past.day == day - 1 else 0) + 1
    past.days += 1
    past.worked += duty.worked
    past.driving += duty.driving
    past.is_long |= duty.worked > rules.weekly.long_day
    past.day = day
    past.start = duty.start
    past.end = duty.end + midnight
    past.name = duty.name
    past.last_worked = duty.worked
    past.last_driven = duty.driving
    past.rest = duty.rest


cdef inline void turn_week(RowRules rules, Past* past, int monday) noexcept nogil:
    """Begin the week whose first midnight is `monday`."""
    cdef int overflow = max(past.end - monday, 0) * rules.weekly.calendar
    past.last_driving = past.driving
    past.worked = min(overflow, past.last_worked)
    past.driving = min(overflow, past.last_driven)
    past.days = past.is_long = 0
    past.weekends *= past.weekend_is_worked
    past.weekend_is_worked = False


cdef inline void lead_in(RowRules rules, const int* row, int first, Past* past) noexcept nogil:
    """Pass through an earlier week, whose Monday is the day `first`."""
    cdef int day
    for day in range(7):
        if row[day] != OFF:
            take(rules, rules.duty + row[day], first + day, (first + day) * DAY, past)
    turn_week(rules, past, (first + 7) * DAY)


cdef inline int denied(RowRules rules, const Wish* wish, int duty) noexcept nogil:
    if wish.name != -1:
        return wish.price * (duty == OFF or rules.duty[duty].name != wish.name)
    return wish.price * (duty != OFF and not wish.shifts >> rules.duty[duty].shift & 1)
