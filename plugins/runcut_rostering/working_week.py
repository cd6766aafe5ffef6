"""The checker's rules of the working week, and its view of lines that repeat or rotate."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from runcut import Tables, Violation
from runcut.tables import Record, clock
from runcut_rostering.instance import Instance
from runcut_rostering.readers.crews import Crew, History
from runcut_rostering.readers.duties import Duty
from runcut_transit import DAY

Work = Mapping[int, Duty]
Fault = tuple[str, float, str]


def steps(instance: Instance, crew: Crew, work: Work) -> Iterator[Fault]:
    """From each duty to the next: the days off between, the start, and the weekly rest."""
    rules = instance.rules
    past = crew.history
    before = past.last_day
    started = past.last_start
    ended = (past.last_day or 0) * DAY + past.last_end
    rested = past.rest_ended
    for day, duty in work.items():
        midnight = instance.horizon.midnight(day)
        if before is not None and 0 < day - before - 1 < (rules.days_off_together or 0):
            yield "days_off_together", 1, f"has only {day - before - 1} off before day {day + 1}"
        moved = abs(duty.start - started) if before == day - 1 and started is not None else 0
        if rules.start_drift is not None and moved > rules.start_drift:
            yield (
                "start_drift",
                moved - rules.start_drift,
                f"its start moves by {clock(moved)} on day {day + 1}",
            )
        if before is None or not rules.weekly_rest or midnight + duty.start - ended >= rules.weekly_rest:
            rested = midnight + duty.start
        before = day
        started = duty.start
        ended = midnight + duty.end
        if (over := ended - rested - 6 * DAY) > 0:
            fault = f"works until {clock(duty.end)} on day {day + 1}, over six days after its weekly rest"
            yield "weekly_rest", over, fault


def start_moves(crew: Crew, work: Work) -> list[int]:
    """The minutes by which its start moves, for each two days in a row."""
    starts = {day: duty.start for day, duty in work.items()}
    if crew.history.last_day == -1 and crew.history.last_start is not None:
        starts[-1] = crew.history.last_start
    return [abs(start - starts[day - 1]) for day, start in starts.items() if day - 1 in starts]


def days_of_24_hours(instance: Instance, crew: Crew, work: Work) -> Iterator[Fault]:
    """The work and the driving in the 24 hours from each sign-on, where the next duty begins within them."""
    past = crew.history
    days = {day: (duty.start, duty.worked, duty.driving) for day, duty in work.items()}
    if past.last_day == -1 and past.last_start is not None:
        days[-1] = past.last_start, past.last_worked, past.last_driving
    midnight = instance.horizon.midnight
    for day, duty in ((day, duty) for day, duty in work.items() if day - 1 in days):
        start, worked, driving = days[day - 1]
        within = midnight(day - 1) + start + DAY - midnight(day) - duty.start
        for rule, total, what in (
            ("max_day", worked + min(within, duty.worked), "works"),
            ("max_day_driving", driving + min(within, duty.driving), "drives"),
        ):
            if within > 0 and total > (most := getattr(instance.rules, rule) or total):
                yield (
                    rule,
                    total - most,
                    f"{what} {clock(total)} in the 24 hours from its sign-on on day {day}",
                )


def weeks(instance: Instance, crew: Crew, work: Work) -> Iterator[Fault]:
    """The sums from Monday to Sunday."""
    rules = instance.rules
    past = crew.history
    overflow = past.overflow(rules, instance.horizon.offset)
    count = past.week_days
    worked = past.week_worked + min(overflow, past.last_worked)
    driving = past.week_driving + min(overflow, past.last_driving)
    last_driving = past.last_week_driving
    for number, days in enumerate(instance.weeks, 1):
        own = [work[day] for day in days if day in work]
        count += len(own)
        worked += sum(duty.worked for duty in own)
        driving += sum(duty.driving for duty in own)
        is_long = any(duty.worked > (rules.long_day or duty.worked) for duty in own) or (
            number == 1 and past.week_long
        )
        for rule, total, most, what in (
            ("days_a_week", count, rules.days_a_week, "duties"),
            ("long_days_a_week", count, is_long and rules.long_days_a_week, "duties, a long one among them,"),
            ("max_week", worked, crew.max_hours or rules.max_week, "minutes of work"),
            ("max_week_driving", driving, rules.max_week_driving, "minutes of driving"),
            (
                "max_fortnight_driving",
                driving + last_driving,
                rules.max_fortnight_driving,
                "minutes of driving, with the week before,",
            ),
        ):
            if own and most and total > most:
                yield rule, total - most, f"has {total} {what} in week {number}, over {most}"
        last_driving = driving
        count = worked = driving = 0
        if rules.calendar_weeks and (sunday := work.get(days[-1])) and sunday.end > DAY:
            worked = min(sunday.end - DAY, sunday.worked)
            driving = min(sunday.end - DAY, sunday.driving)


def terms(instance: Instance, crew: Crew, work: Work) -> Iterator[Fault]:
    """A line's one family, and the crew's depots and bus types."""
    yield from mixed([duty.family for duty in work.values()])
    for day, duty in work.items():
        if not crew.may_work(duty):
            yield (
                "qualified",
                1,
                f"may not work at the depot, or on the buses, of duty {duty.name} on day {day + 1}",
            )


def mixed(families: list[tuple[str, bool, str]]) -> Iterator[Fault]:
    """The faults of having duties of several families."""
    kinds = [
        ("depot", "depots"),
        ("part_time", "part-time and full-time duties"),
        ("late_from", "early, late and split duties"),
    ]
    for (rule, what), own in zip(kinds, zip(*families, strict=True), strict=False):
        if len(set(own)) > 1:
            yield rule, 1, f"mixes {what}"


def deviations(instance: Instance, crew: Crew, work: Work) -> list[int]:
    """By how much each week is over the crew's normal one. A crew with no duty has none."""
    part_time = bool(work) and next(iter(work.values())).part_time
    normals = [(days, instance.normal(crew, days, part_time)) for days in instance.weeks if work]
    return [
        sum(work[day].worked for day in days if day in work) - normal
        for days, normal in normals
        if normal is not None
    ]


def duty_changes(instance: Instance, crew: Crew, work: Work) -> int:
    """How often it has different duties on two weekdays in a row."""
    days = instance.horizon.days
    names = {day: duty.name for day, duty in work.items() if instance.horizon.days[day].is_weekday}
    if crew.history.last_day == -1 and crew.history.last_duty and days[0].of_week:
        names[-1] = crew.history.last_duty
    return sum(names.get(day - 1, name) != name for day, name in names.items())


def denied(crew: Crew, work: Work) -> list[int]:
    """The price of each wish that is not met."""
    found = []
    for day, wish in crew.wishes.items():
        duty = work.get(day)
        is_met = (duty and duty.name) == wish.duty if wish.duty else duty is None or duty.shift in wish.shifts
        found += [wish.price] * (not is_met)
    return found


def after_week(instance: Instance, past: History, work: Work) -> History:
    """What a week from Monday leaves the next with."""
    rested = past.rest_ended
    ended = None if past.last_day is None else past.last_day * DAY + past.last_end
    for day, duty in work.items():
        if ended is None or day * DAY + duty.start - ended >= (instance.rules.weekly_rest or 0):
            rested = day * DAY + duty.start
        ended = day * DAY + duty.end
    last = max(work)
    off = [day for day in range(7) if day not in work]
    sunday = -1 if 6 not in work else (-1 if past.last_sunday_off is None else past.last_sunday_off) - 7
    run = 6 - off[-1] if off else past.days_in_a_row + 7
    driving = sum(duty.driving for duty in work.values())
    return History(
        last_day=last - 7,
        last_end=work[last].end,
        days_in_a_row=run,
        last_sunday_off=sunday,
        last_start=work[last].start,
        rested=rested - 7 * DAY,
        last_week_driving=driving + min(past.overflow(instance.rules, 0), past.last_driving),
        last_worked=work[last].worked,
        last_driving=work[last].driving,
        weekends_worked=past.weekends_worked + 1 if last >= 5 else 0,
    )


def in_cycle(
    instance: Instance, tables: Tables, crews: dict[str, Crew], work: Mapping[str, Work]
) -> tuple[dict[str, Crew], list[Violation]]:
    """The crews with the history that the lines before theirs leave them, and the faults of whole rotas."""
    rules = instance.rules
    crews = dict(crews)
    faults = list[Violation]()
    rotas = _rotas(tables, work, faults) if rules.cycle == "rotate" else {name: [name] for name in work}
    reach = 2 + max(
        (rules.days_in_a_row or 0) // 7, rules.sundays_in_a_row or 0, rules.weekends_in_a_row or 0
    )
    for rota, names in rotas.items():
        past = History()
        for name in (names[at % len(names)] for at in range(-reach, len(names))):
            crews[name] = replace(crews[name], history=past)
            past = after_week(instance, past, work[name])
        if rules.cycle == "rotate":
            faults += [
                Violation(rule, f"rota {rota}", amount, text)
                for rule, amount, text in _of_rota(instance, [work[name] for name in names])
            ]
    return crews, faults


def _rotas(tables: Tables, work: Mapping[str, Work], faults: list[Violation]) -> dict[str, list[str]]:
    places = defaultdict[str, set[tuple[str, int]]](set)
    for row in (Record.of(row, "roster.csv") for row in tables["roster"] if row["crew"] in work):
        if "rota" not in row or "line" not in row:
            raise row.error("a roster that rotates needs the columns 'rota' and 'line'")
        places[row["crew"]].add((row.text("rota"), row.integer("line", low=1)))
    lines = defaultdict[str, list[tuple[int, str]]](list)
    for crew, own in places.items():
        faults += [Violation("rota", f"crew {crew}", 1, "is on several lines")] * (len(own) > 1)
        lines[min(own)[0]].append((min(own)[1], crew))
    for rota, own_lines in lines.items():
        if sorted(number for number, _ in own_lines) != list(range(1, len(own_lines) + 1)):
            faults.append(Violation("rota", f"rota {rota}", 1, "does not have one crew on each line from 1"))
    return {rota: [crew for _, crew in sorted(own_lines)] for rota, own_lines in lines.items()}


def _of_rota(instance: Instance, lines: list[Work]) -> Iterator[Fault]:
    rules = instance.rules
    days = instance.horizon.days
    least, most = rules.rota_lines
    if off := max(least - len(lines), len(lines) - (most or len(lines)), 0):
        yield "rota_lines", off, f"has {len(lines)} lines"
    yield from mixed([next(iter(line.values())).family for line in lines])
    groups = [
        next(((duty.shift, duty.kind) for day, duty in line.items() if days[day].is_weekday), None)
        for line in lines
    ]
    if rules.same_shift == "horizon" and any(a != b for a, b in pairwise(groups)):
        yield "same_shift", 1, "has lines of several shifts or kinds"
