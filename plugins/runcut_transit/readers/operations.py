"""The columns and tables that only blocks and duties use: reliefs, crews' travel, the fleet and chargers."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from runcut.messages import Note, counted, some, suggest
from runcut.tables import Record, clock, fold
from runcut_transit.model.timetable import BusType, Place, Relief, Timetable, Trip
from runcut_transit.readers.limits import MAX_MINUTES
from runcut_transit.readers.spelling import Spelling

TRIP_COLUMNS = ["layover", "next", "buses", "depots", "km", "earlier", "later"]
PLACE_COLUMNS = ["park", "break_loss", "charger_kw", "chargers", "site_kw", "overnight", "rest_room"]
FLEET_COLUMNS = [
    *("count", "cost", "km_cost", "battery_kwh", "reserve", "kwh_per_km", "idle_kw"),
    *("charge_kw", "slow_above", "slow_kw"),
]
MOST_KM = 5000
MOST_KINDS = 63
_MOST_KW = 10_000
_MOST_SHIFT = 60
_OTHER_FIGURES = {"seats", "standing", "passengers", "length", "year", "doors", "note", "notes", "comment"}
_PURPOSES = {
    "layover": "the least recovery time after each trip",
    "next": "the trip that the same bus must run next",
    "km": "each trip's length",
}


def with_facilities(place: Place, row: Record) -> Place:
    """A place with what its row says of parking, breaks and charging."""
    if row["chargers"] and not row["charger_kw"] and row.integer("chargers", low=0):
        raise row.error("it has chargers, and so needs their power under charger_kw")
    if row["site_kw"] and not (row["charger_kw"] or place.charger_kw):
        raise row.error("site_kw limits the power of chargers, and charger_kw is blank")
    chargers = row.integer("chargers", low=0, high=10_000) if row["chargers"] else place.chargers
    return replace(
        place,
        park=row.flag("park", place.park),
        break_loss=minutes_in(row, "break_loss", place.break_loss),
        charger_kw=0 if chargers == 0 else row.number("charger_kw", place.charger_kw, low=0, high=_MOST_KW),
        chargers=chargers or None,
        site_kw=row.number("site_kw", low=0.1, high=1e6) if row["site_kw"] else place.site_kw,
        overnight=row.flag("overnight", place.overnight),
        rest_room=row.flag("rest_room", place.rest_room),
    )


def with_conditions(trip: Trip, row: Record, timetable: Timetable) -> Trip:
    """A trip with what its row says of recovery, links, buses and length."""
    if not any(row.get(column) for column in TRIP_COLUMNS):
        return trip
    kinds = timetable.bus_types
    trip = replace(
        trip,
        layover=minutes_in(row, "layover", 0),
        next=row.get("next", ""),
        buses=_among(row, "buses", {kind.bus for kind in kinds} - {""}, "fleet.csv has no bus type"),
        depots=_among(row, "depots", timetable.depots, "places.csv has no depot"),
        km=row.number("km", low=0, high=MOST_KM) if row.get("km") else trip.km,
        earlier=row.integer("earlier", low=0, high=_MOST_SHIFT) if row.get("earlier") else None,
        later=row.integer("later", low=0, high=_MOST_SHIFT) if row.get("later") else None,
    )
    if kinds and not any(kind.may_run(trip) and kind.count != 0 for kind in kinds):
        raise row.error(f"the fleet has no bus that may run trip {trip.id}, by its columns buses and depots")
    return trip


def note_uses(rows: Sequence[Record], notes: list[str]) -> None:
    """Say which of the trips' columns count, since such names may have meant something else."""
    for column, purpose in _PURPOSES.items():
        if any(row[column] for row in rows):
            notes.append(
                Note(
                    f"The column '{column}' of {rows[0].file} is read as {purpose}.",
                    kind="used-column",
                    weight=-1,
                )
            )


def require_links(rows: Sequence[Record], trips: Mapping[str, Trip]) -> None:
    """Raise `InputError` unless each trip's `next` is a later trip that no other leads to."""
    led: dict[str, str] = {}
    for row in (row for row in rows if row["next"]):
        trip = trips[row["trip"]]
        after = trips.get(row["next"])
        if after is None:
            raise row.error(f"its next trip, {row['next']}, is not in the table")
        if after.start < trip.end or (after.start, after.end, after.id) <= (trip.start, trip.end, trip.id):
            raise row.error(f"its next trip, {after.id}, starts at {clock(after.start)}, before it ends")
        if led.setdefault(after.id, trip.id) != trip.id and trips[led[after.id]].day == trip.day:
            raise row.error(f"trip {after.id} is the next of trip {led[after.id]} already")


def read_reliefs(
    rows: Sequence[Record], trips: Mapping[str, Trip], spell: Spelling, notes: list[str]
) -> dict[str, tuple[Relief, ...]]:
    """Each trip's relief points, in order of time."""
    found = defaultdict[str, dict[int, str]](dict)
    at_ends = []
    for row in rows:
        if (trip := trips.get(row.text("trip"))) is None:
            raise row.error(f"there is no trip {row['trip']}")
        time = row.clock("time")
        place = row.parse("place", spell)
        if not trip.start <= time <= trip.end:
            raise row.error(
                f"trip {trip.id} runs from {clock(trip.start)} to {clock(trip.end)}, and not at {row['time']}"
            )
        if found[trip.id].setdefault(time, place) != place:
            raise row.error(f"an earlier row has trip {trip.id} at {found[trip.id][time]} at that time")
        at_ends += [trip.id] * (time in (trip.start, trip.end))
    if at_ends:
        notes.append(
            f"{counted(len(at_ends), 'relief')} of {rows[0].file} lie in a trip's first or last minute, as "
            "in "
            f"{some(at_ends)}. The search uses those only if the terminal has 1 under relief in places.csv."
        )
    return {trip: tuple(Relief(*point) for point in sorted(own.items())) for trip, own in found.items()}


def read_fleet(rows: Sequence[Record], depots: Mapping[str, str], notes: list[str]) -> tuple[BusType, ...]:
    """The fleet. `depots` gives each depot's id by every name that it has."""
    found: dict[tuple[str, str], tuple[BusType, Record]] = {}
    spell = Spelling(depots, ())
    ids = sorted(set(depots.values()))
    for row in rows:
        _refuse_unread_figures(row)
        name = row.parse("depot", spell, ids[0] if len(ids) == 1 else None)
        if name not in depots:
            raise row.error(
                f"'{name}' is no depot. Give it 1 under depot in places.csv. {suggest(name, ids)}"
            )
        if len(row.text("bus").split()) > 1:
            raise row.error(f"the bus type '{row['bus']}' has a space, which separates types in trips.csv")
        kind = _bus_type(row, depots[name])
        if (earlier := found.setdefault((kind.bus, kind.depot), (kind, row))[1]) is not row:
            raise row.error(f"{kind} is also on row {earlier.row}")
        if len(found) > MOST_KINDS:
            raise row.error(f"a fleet has up to {MOST_KINDS} rows")
    if rows and not any(kind.count != 0 for kind, _ in found.values()):
        raise rows[-1].error("every count is 0, so there is no bus")
    if rows and (bare := sorted(set(ids) - {depot for _, depot in found})):
        notes.append(f"{rows[0].file} has no bus at {some(bare)}, so no block starts there.")
    return tuple(found[key][0] for key in sorted(found))


def _refuse_unread_figures(row: Record) -> None:
    """A figure under an unknown heading may be the count or the battery that the row lacks."""
    for column in sorted(row.keys() - {"bus", "depot", *FLEET_COLUMNS}):
        lacking = [own for own in ("count", "battery_kwh") if not row[own]]
        is_known = fold(column) in _OTHER_FIGURES
        if lacking and row[column][:1].isdigit() and not is_known:
            raise row.error(
                f"column '{column}' would not be read, and the bus has no {' or '.join(lacking)}. "
                "Rename it as "
                f"one of {', '.join(FLEET_COLUMNS)}, or remove it"
            )


def _bus_type(row: Record, depot: str) -> BusType:
    def given(column: str, low: float, high: float) -> float | None:
        return row.number(column, low=low, high=high) if row[column] else None

    battery = row.number("battery_kwh", 0, low=0, high=_MOST_KW)
    if not battery and (idle := [c for c in FLEET_COLUMNS[4:] if row[c] and row.number(c)]):
        raise row.error(f"'{idle[0]}' is for a battery, and battery_kwh is blank")
    if battery and not row["kwh_per_km"]:
        raise row.error("a battery needs its use under kwh_per_km")
    if bool(row["slow_kw"]) != bool(row["slow_above"]):
        raise row.error("slow_above and slow_kw go together: give both or neither")
    return BusType(
        row["bus"],
        depot,
        count=row.integer("count", low=0, high=1_000_000) if row["count"] else None,
        cost=given("cost", 0, 1e9),
        km_cost=row.number("km_cost", 0, low=0, high=1e6),
        battery_kwh=battery,
        reserve=_share(row, "reserve", 0),
        kwh_per_km=row.number("kwh_per_km", 0, low=0, high=100),
        idle_kw=row.number("idle_kw", 0, low=0, high=_MOST_KW),
        charge_kw=given("charge_kw", 0.1, _MOST_KW) if battery else None,
        slow_above=_share(row, "slow_above", 1),
        slow_kw=given("slow_kw", 0, _MOST_KW),
    )


def _share(row: Record, column: str, default: float) -> float:
    if row[column].endswith("%"):
        return (
            Record({column: row[column][:-1].strip()}, row.file, row.row).number(column, low=0, high=100)
            / 100
        )
    if row.number(column, default, low=0) > 1:
        raise row.error(
            f"'{column}' is a share of the battery, so write {row.number(column) / 100:g} or {row[column]}%"
        )
    return row.number(column, default)


def minutes_in(row: Record, column: str, default: int) -> int:
    """A length of time that is neither negative nor beyond the longest day."""
    minutes = row.minutes(column) if row.get(column) else default
    if not 0 <= minutes <= MAX_MINUTES:
        raise row.error(f"'{column}' is from 0 to {MAX_MINUTES} minutes, not {row[column]}")
    return minutes


def _among(row: Record, column: str, known: Collection[str], lack: str) -> tuple[str, ...]:
    text = row.get(column, "")
    if not text:
        return ()
    spell = Spelling(known, ())
    words = [text] if spell(text) in known else text.replace(",", " ").replace(";", " ").split()
    for word in words:
        if spell(word) not in known:
            raise row.error(f"{lack} '{word}', which the column {column} names. {suggest(word, known)}")
    return tuple(sorted(set(map(spell, words))))
