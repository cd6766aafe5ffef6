"""The rules of the working week, and each crew's own terms, as the kernel reads them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from runcut_rostering.arrays import DutyArrays
from runcut_rostering.instance import Instance
from runcut_rostering.readers.crews import Crew, Wish
from runcut_transit import DAY, SUNDAY, WEEK

_FAR = 1 << 24
_UNKNOWN = -1_000_000
_LONG_AGO = -500  # days


def weekly_terms(instance: Instance, coded: DutyArrays, crews: Sequence[Crew]) -> dict[str, Any]:
    """The further arguments of `RowRules`, and the most that they add to its `swing`."""
    rules = instance.rules
    cells = sum(map(len, coded.on_day))
    depth = max(
        2 if rules.weekly_rest or rules.calendar_weeks else 1, -(-(rules.days_in_a_row or 0) // 7)
    ) * bool(rules.cycle)
    weekly = {
        "cycle": [None, "repeat", "rotate"].index(rules.cycle),
        "days": rules.days_a_week or 7,
        "driving": rules.max_week_driving or _FAR,
        "fortnight": rules.max_fortnight_driving or _FAR,
        "days_off": rules.days_off_together or 0,
        "rest": rules.weekly_rest or -_FAR,
        "drift": _FAR if rules.start_drift is None else rules.start_drift,
        "duty_change": rules.duty_change,
        "start_change": rules.start_change,
        "long_day": rules.long_day or _FAR,
        "long_days": min(rules.long_days_a_week, rules.days_a_week or 7),
        "weekends": rules.weekends_in_a_row or _FAR,
        "day_worked": rules.max_day or _FAR,
        "day_driving": rules.max_day_driving or _FAR,
        "calendar": rules.calendar_weeks,
        "fewest_lines": rules.rota_lines[0],
        "most_lines": rules.rota_lines[1] or _FAR,
        "same_group": rules.same_shift == "horizon",
        "depth": depth,
        "reach": max(depth, rules.sundays_in_a_row or 0, rules.weekends_in_a_row or 0) * bool(rules.cycle),
    }
    normal = [
        [[instance.normal(crew, days, part) for part in (False, True)] for days in instance.weeks]
        for crew in crews
    ]
    wishes = np.tile(np.array([0, 0, -1], dtype=np.int32), (len(crews), rules.days, 1))
    for own, crew in zip(wishes, crews, strict=True):
        for day, wish in crew.wishes.items():
            own[day] = _wish(wish, coded)
    limits = [
        rules.cycle,
        rules.days_a_week,
        rules.max_week,
        rules.max_week_driving,
        rules.max_fortnight_driving,
    ]
    limits += [
        rules.days_off_together,
        rules.weekly_rest,
        rules.start_drift is not None,
        rules.normal_week,
        rules.duty_change,
        rules.start_change,
        rules.long_day,
        rules.weekends_in_a_row,
        rules.night_rest,
        rules.max_day,
        rules.max_day_driving,
        instance.horizon.loses_time,
    ]
    is_personal = any(crew.wishes or crew.max_hours or crew.depots or crew.buses for crew in crews)
    return {
        "plain": not (any(limits) or is_personal or len(coded.families) > 1),
        "weekly": weekly,
        "pasts": np.array([_past(crew, coded, instance) for crew in crews], dtype=np.int32),
        "wishes": wishes,
        "normal": np.nan_to_num(np.array(normal, dtype=float), nan=-1).astype(np.int32),
        "allowed": np.array(
            [[crew.may_work(duty) for duty in coded.models] for crew in crews], dtype=np.int32
        ),
        "swing": int(wishes[:, :, 0].sum())
        + cells
        * (
            rules.duty_change + 72 * rules.start_change + WEEK * len(instance.weeks) * bool(rules.normal_week)
        ),
    }


def _wish(wish: Wish, coded: DutyArrays) -> tuple[int, int, int]:
    return (
        wish.price,
        sum(1 << shift for shift in wish.shifts),
        coded.names.get(wish.duty, -2) if wish.duty else -1,
    )


def _past(crew: Crew, coded: DutyArrays, instance: Instance) -> list[int]:
    """The fields of `Past` in terms.pxd."""
    past = crew.history
    day = _LONG_AGO if past.last_day is None else past.last_day
    overflow = past.overflow(instance.rules, instance.horizon.offset)
    fields = {
        "day": day,
        "start": _UNKNOWN if past.last_start is None else past.last_start,
        "end": day * DAY + past.last_end,
        "name": coded.names.get(past.last_duty, -2) if past.last_duty else -1,
        "run": past.days_in_a_row,
        "rested": past.rest_ended,
        "days": past.week_days,
        "worked": past.week_worked + min(overflow, past.last_worked),
        "driving": past.week_driving + min(overflow, past.last_driving),
        "last_driving": past.last_week_driving,
        "last_worked": past.last_worked,
        "last_driven": past.last_driving,
        "rest": instance.rules.rest_after(past.was_night_work(instance.rules)),
        "is_long": past.week_long,
        "weekends": past.weekends_worked,
        "weekend_is_worked": instance.horizon.offset == SUNDAY and past.last_day == -1,
    }
    return list(fields.values())
