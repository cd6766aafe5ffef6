"""Each crew's pay for each week, by item."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from runcut_rostering.instance import Instance
from runcut_rostering.readers.duties import PAY_ITEMS, Duty


def pay_rows(instance: Instance, work: Mapping[str, Mapping[int, Duty]]) -> Iterator[dict[str, Any]]:
    """The sums of the duties' pay in minutes. There are none unless the duties say what they pay."""
    if not any(duty.pay for own in instance.duties for duty in own.values()):
        return
    for crew, own in work.items():
        for week, days in enumerate(instance.weeks, 1):
            items = defaultdict[str, float](float)
            duties = [own[day] for day in days if day in own]
            for item, minutes in (item for duty in duties for item in duty.pay or [("worked", duty.worked)]):
                items[item] += minutes
            if duties:
                cells = {item: _rounded(items[item]) for item in PAY_ITEMS}
                yield {
                    "crew": crew,
                    "week": week,
                    "duties": len(duties),
                    **cells,
                    "paid": _rounded(sum(items.values())),
                }


def _rounded(minutes: float) -> float:
    return round(minutes) if abs(minutes - round(minutes)) < 0.005 else round(minutes, 2)
