import datetime
import random

import pytest

from runcut.errors import InputError
from runcut_transit.readers.gtfs import Feed
from tests.runcut_transit.feeds import CALENDAR, DATES, FEED, ids, load, write_feed


def test_without_a_date_the_busiest_is_taken_and_named(tmp_path):
    timetable, notes = load(write_feed(tmp_path, calendar_dates=DATES + "sun,20260610,1\n"))
    assert (str(timetable.date), len(timetable.trips)) == ("2026-06-10", 3)
    assert "Wednesday 2026-06-10" in notes


def test_calendar_dates_alone_with_repeated_rows(tmp_path):
    feed = write_feed(tmp_path, calendar=None, calendar_dates=DATES + "week,20260603,1\n" * 2)
    assert ids(load(feed)[0]) == ["007", "1E5"]


def test_a_holiday_replaces_the_weekday(tmp_path):
    feed = write_feed(tmp_path, calendar_dates=DATES + "week,20260604,2\nsun,20260604,1\n")
    assert ids(load(feed, "2026-06-04")[0]) == ["NO"]


def test_columns_in_any_order_and_every_row_twice(tmp_path):
    def scrambled(text):
        header, *rows = (",".join(line.split(",")[::-1]) for line in text.splitlines())
        return "\n".join([header, *rows[::-1], *rows])

    changed = write_feed(tmp_path / "b", **{name: scrambled(text) for name, text in FEED.items()})
    assert load(changed) == load(write_feed(tmp_path / "a"))


def test_a_date_without_service_lists_others(tmp_path):
    with pytest.raises(InputError, match=r"no service on Saturday 2026-06-06.*2026-06-05, 2026-06-07"):
        load(write_feed(tmp_path), "2026-06-06")


def test_a_calendar_without_end(tmp_path):
    feed = write_feed(tmp_path, calendar=CALENDAR + "week,1,1,1,1,1,1,1,20260601,99991231\n")
    assert str(load(feed)[0].date) == "2026-06-01"
    assert ids(load(feed, "2500-01-01")[0]) == ["007", "1E5"]


@pytest.mark.parametrize("seed", range(10))
def test_counts_by_date_agree_with_each_dates_services(tmp_path, seed):
    draw = random.Random(seed)
    days = [datetime.date(2026, 6, day) for day in range(1, 31)]
    weekly, exceptions = CALENDAR, DATES
    for service in ["week", "sun"]:
        first, last = sorted(draw.sample(days, 2))
        weekly += f"{service},{','.join(draw.choices('01', k=7))},{first:%Y%m%d},{last:%Y%m%d}\n"
        exceptions += "".join(f"{service},{day:%Y%m%d},{draw.choice('12')}\n" for day in draw.sample(days, 8))
    feed = Feed(write_feed(tmp_path, calendar=weekly, calendar_dates=exceptions))
    naive = {
        day: sum({"week": 2, "sun": 1}[name] for name in feed._services.calendar.services(day))
        for day in days
    }
    assert feed.dates == {day: count for day, count in naive.items() if count}
