"""Judges a roster from the rules alone."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from runcut import Row, Tables, Verdict, Violation
from runcut.tables import Record, clock
from runcut_rostering import working_week as week
from runcut_rostering.derived import wrong_cells
from runcut_rostering.instance import Instance
from runcut_rostering.readers.crews import Crew
from runcut_rostering.readers.duties import Duty
from runcut_transit import DAY

Work = dict[int, Duty]
Fault = tuple[str, float, str]


def crew_faults(instance: Instance, crew: Crew, work: Work) -> Iterator[Fault]:
    """The rules that a crew would break with these duties, which are in order of day."""
    by_days = (_rest, _days_in_a_row, _sundays, _weekends, _same_shift, _splits, _personal)
    for rule in (*by_days, week.steps, week.days_of_24_hours, week.weeks, week.terms):
        yield from rule(instance, crew, work)


def check_roster(instance: Instance, tables: Tables) -> Verdict:
    """Judge the table `roster`, and verify the tables that follow from it."""
    work, violations = _read(instance, tables)
    work = {name: dict(sorted(own.items())) for name, own in work.items()}
    verdict = _judged(instance, tables, work, [*violations, *_too_long(instance)], {**instance.crews, **work})
    return replace(verdict, discrepancies=list(wrong_cells(instance, tables, work)))


def check_lines(instance: Instance, rows: Sequence[Row]) -> Verdict:
    """Judge some crews' lines alone, which is quick.

    Args:
        instance: What `runcut.load` gives as `data`.
        rows: Their rows of the table `roster` in order of day, with days by number. A rota is whole.
    """
    work: dict[str, Work] = defaultdict(dict)
    for row in rows:
        day = int(row["day"]) - 1
        work[row["crew"]][day] = instance.duties[day][row["duty"]]
    return _judged(instance, {"roster": rows}, dict(work), [], work)


def _judged(
    instance: Instance,
    tables: Tables,
    work: dict[str, Work],
    violations: list[Violation],
    names: Iterable[str],
) -> Verdict:
    rules = instance.rules
    crews = {name: instance.crews.get(name) or Crew(name) for name in names}
    if rules.cycle:
        crews, faults = week.in_cycle(instance, tables, crews, work)
        violations += faults
    balances: list[int] = []
    wishes: list[int] = []
    start_moves: list[int] = []
    changes = 0
    for name, crew in crews.items():
        own = work.get(name, {})
        for rule, amount, message in crew_faults(instance, crew, own):
            violations.append(Violation(rule, f"crew {name}", amount, message))
        if rules.normal_week:
            balances += week.deviations(instance, crew, own)
        else:
            balances.append(
                crew.history.balance + sum(duty.worked - rules.normal_day for duty in own.values())
            )
        changes += week.duty_changes(instance, crew, own)
        wishes += week.denied(crew, own)
        start_moves += week.start_moves(crew, own)
    start_cost = sum(rules.start_change * minutes // 60 for minutes in start_moves)
    metrics: dict[str, float] = {
        "crews": len(work),
        "overtime": sum(balance for balance in balances if balance > 0),
        "idle": -sum(balance for balance in balances if balance < 0),
        "cost_floor": abs(sum(balances)),
        "worst_balance": max(map(abs, balances), default=0),
        "six_day_weeks": sum(
            sum(day in own for day in days) > 5 for own in work.values() for days in instance.weeks
        ),
        "duty_changes": changes,
    }
    if rules.start_change:
        metrics |= {
            "mean_start_move": sum(start_moves) / max(len(start_moves), 1),
            "start_change_cost": start_cost,
        }
    if any(crew.wishes for crew in crews.values()):
        metrics |= {"wishes_denied": len(wishes), "wish_cost": sum(wishes)}
    if rules.cycle == "rotate":
        metrics["rotas"] = len({row["rota"] for row in tables["roster"] if row["crew"] in work})
    if opened := sum(violation.rule == "open_duty" for violation in violations):
        metrics["open_duties"] = opened
    cost = sum(map(abs, balances)) + rules.duty_change * changes + start_cost + sum(wishes)
    return Verdict(cost, violations, metrics)


def _read(instance: Instance, tables: Tables) -> tuple[dict[str, Work], list[Violation]]:
    work: dict[str, Work] = defaultdict(dict)
    given: Counter[tuple[int, str]] = Counter()
    violations = []
    for row in tables["roster"]:
        record = Record.of(row, "roster.csv")
        crew = record["crew"]
        day = record.parse("day", instance.horizon.parse)
        name = record["duty"]
        if not crew or not name:  # an open duty, or a day off
            continue
        if not 0 <= day < instance.rules.days or name not in instance.duties[day]:
            violations.append(Violation("unknown_duty", _item(day, name), 1, "is not in the input"))
            continue
        if day in work[crew]:
            message = f"has more than one duty on day {day + 1}"
            violations.append(Violation("one_duty_a_day", f"crew {crew}", 1, message))
        given[day, name] += 1
        work[crew][day] = instance.duties[day][name]
    for day, duties in enumerate(instance.duties):
        for name in duties:
            if (count := given[day, name]) == 0:
                violations.append(Violation("open_duty", _item(day, name), 1, "has no crew"))
            elif count > 1:
                violations.append(
                    Violation("repeated_duty", _item(day, name), count - 1, f"has {count} crews")
                )
    return dict(work), violations


def _item(day: int, name: str) -> str:
    return f"duty {name} on day {day + 1}"


def _rest(instance: Instance, crew: Crew, work: Work) -> Iterator[Fault]:
    rules = instance.rules
    past = crew.history
    ended = None if past.last_day is None else past.last_day * DAY + past.last_end
    needed = rules.rest_after(past.was_night_work(rules))
    for day, duty in work.items():
        midnight = instance.horizon.midnight(day)
        if ended is not None and (rest := midnight + duty.start - ended) < needed:
            rule = "rest" if needed == (rules.rest or 0) else "night_rest"
            yield rule, needed - rest, f"rests {rest} minutes before day {day + 1}, not {needed}"
        ended = midnight + duty.end
        needed = rules.rest_after(duty.is_night_work)


def _weekends(instance: Instance, crew: Crew, work: Work) -> Iterator[Fault]:
    most = instance.rules.weekends_in_a_row
    run = crew.history.weekends_worked
    for days in instance.weeks if most else ():
        weekend = [day for day in days if instance.horizon.days[day].of_week >= 5]
        if weekend == [0] and crew.history.last_day == -1:  # The history counts it already.
            continue
        worked = [day for day in weekend if day in work]
        run = run + 1 if worked else 0
        if most and run > most:
            yield (
                "weekends_in_a_row",
                1,
                f"works {run} weekends in a row up to day {worked[0] + 1}, over {most}",
            )


def _too_long(instance: Instance) -> Iterator[Violation]:
    """The duties that nobody may work."""
    rules = instance.rules
    for duty in dict.fromkeys(duty for own in instance.duties for duty in own.values()):
        for rule, minutes, what in (
            ("max_spread", duty.end - duty.start, "lasts"),
            ("max_driving", duty.driving, "drives"),
            ("max_day_driving", duty.driving, "drives"),
            ("max_day", duty.worked, "works"),
        ):
            if minutes > (most := getattr(rules, rule) or minutes):
                message = f"{what} {clock(minutes)}, over {clock(most)}. It must be cut anew"
                yield Violation(rule, f"duty {duty.name} of {duty.day_type}", minutes - most, message)


def _days_in_a_row(instance: Instance, crew: Crew, work: Work) -> Iterator[Fault]:
    most = instance.rules.days_in_a_row
    run = crew.history.days_in_a_row
    for day in range(instance.rules.days):
        run = run + 1 if day in work else 0
        if most and run > most and day + 1 not in work and day in work:
            yield "days_in_a_row", run - most, f"works {run} days in a row up to day {day + 1}, over {most}"


def _sundays(instance: Instance, crew: Crew, work: Work) -> Iterator[Fault]:
    most = instance.rules.sundays_in_a_row
    sundays = [at for at, day in enumerate(instance.horizon.days) if day.is_sunday]
    last_off = crew.history.last_sunday_off
    for day in sundays:
        if last_off is None:
            last_off = day - 7
        if day not in work:
            last_off = day
        elif most and (run := (day - last_off) // 7) > most and day + 7 not in work:
            yield "sundays_in_a_row", run - most, f"works {run} Sundays in a row up to day {day + 1}"


def _same_shift(instance: Instance, crew: Crew, work: Work) -> Iterator[Fault]:
    scope = instance.rules.same_shift
    days = instance.horizon.days
    groups = defaultdict(set)
    if scope == "week" and days[0].of_week and crew.history.week_group:
        groups["week 1"].add(crew.history.week_group)
    for day, duty in work.items():
        if scope and days[day].is_weekday:
            period = f"week {days[day].week + 1}" if scope == "week" else "the roster"
            groups[period].add((duty.shift, duty.kind))
    for period, own in groups.items():
        if len(own) > 1:
            listed = " and ".join(f"shift {shift} {kind}" for shift, kind in sorted(own))
            yield "same_shift", len(own) - 1, f"mixes {listed} on the weekdays of {period}"


def _splits(instance: Instance, crew: Crew, work: Work) -> Iterator[Fault]:
    days = instance.horizon.days
    splits = [day for day, duty in work.items() if duty.kind == "split" and days[day].is_weekday]
    if crew.history.last_split is not None:
        splits.append(crew.history.last_split)
    for sunday in sorted({day + 6 - (day + days[0].of_week) % 7 for day in splits}):
        if instance.rules.sunday_off_after_split and sunday in work:
            yield "sunday_off_after_split", 1, f"works on day {sunday + 1}, the Sunday after a split duty"


def _personal(instance: Instance, crew: Crew, work: Work) -> Iterator[Fault]:
    if instance.fixed and crew.name not in instance.crews:
        yield "unknown_crew", 1, "is not on the list of crews"
    for day, duty in work.items():
        if day in crew.away:
            yield "day_off", 1, f"works on day {day + 1}, which it has off"
        touched = range(day + duty.start // DAY, day + (duty.end - 1) // DAY + 1)
        for other in sorted(crew.leave.intersection(touched) - {day}):
            yield (
                "leave",
                1,
                f"has duty {duty.name} of day {day + 1}, which reaches into its leave on day {other + 1}",
            )
        if crew.shifts is not None and duty.shift not in crew.shifts:
            yield "allowed_shifts", 1, f"works shift {duty.shift} on day {day + 1}"
    for day, duty in crew.pins.items():
        if work.get(day) != duty:
            yield "pin", 1, f"does not have its pinned duty {duty.name} on day {day + 1}"
