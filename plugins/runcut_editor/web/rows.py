"""A draft's blocks, duties and crews as the rows of bars that the page draws."""

from typing import Any, NamedTuple

from runcut.tables import clock
from runcut_editor.model.days import DayDraft
from runcut_editor.model.draft import Draft
from runcut_transit import DAY
from runcut_vehicle_crew import CheckedDay, Move, Piece

Row = dict[str, Any]


class Bar(NamedTuple):
    """A stretch of a row. One that has a `value` can be selected, and goes by that in an edit."""

    look: str
    start: int
    end: int
    label: str = ""
    value: Any = None
    origin: str = ""
    destination: str = ""
    trip: str = ""
    next: str = ""
    """The trip to which its bus runs through."""


def day_rows(day: DayDraft, known: DayDraft | None) -> tuple[list[str], list[Row]]:
    """The keys of all rows, and the rows that differ from those of a day that the page knows."""
    checked = day.checked
    open_work = [Piece(*times, name) for name, own in checked.manning.items() for times in own.open_work]
    rows = _open_rows([_piece_bars(checked, piece) for piece in sorted(open_work)], "duty")
    keys = [row["key"] for row in rows]
    for name in checked.buses:
        keys.append(f"block {name}")
        if not known or _block_state(known, name) != _block_state(day, name):
            rows.append(block_row(day, name))
    for name in checked.duties:
        keys.append(f"duty {name}")
        if not known or _duty_state(known, name) != _duty_state(day, name):
            rows.append(duty_row(day, name))
    return keys, rows


def _block_state(day: DayDraft, name: str) -> object:
    return day.checked.buses.get(name), day.checked.pieces_on.get(name), name in day.pinned_blocks


def _duty_state(day: DayDraft, name: str) -> object:
    return day.checked.duties.get(name), name in day.pinned_duties


def block_row(day: DayDraft, name: str) -> Row:
    """A bus's moves and charges, and under them its drivers."""
    checked = day.checked
    bus = checked.buses[name]
    bars = [Bar("spell", *tour) for tour in bus.tours]
    bars += [_move_bar(checked, bus.depot, move)._replace(value=move.trip or None) for move in bus.moves]
    bars += [Bar("charge", own.start, own.end, origin=own.place) for own in bus.block.charges]
    bars += [Bar("driver", piece.start, piece.end, duty) for piece, duty in checked.pieces_on.get(name, ())]
    in_service = sum(trip.end - trip.start for trip in bus.trips)
    row = _row("block", name, name in day.pinned_blocks, bars, clock(in_service))
    row["bus"] = bus.depot, bus.kind.bus
    row["facts"] = {"In service": clock(in_service), "Empty running": clock(int(bus.figures["deadhead"]))}
    return row


def duty_row(day: DayDraft, name: str) -> Row:
    """A driver's pieces, and what lies between them."""
    duty = day.checked.duties[name]
    bars = [
        Bar(own.kind, own.start, own.end, "", None, own.origin, own.destination)
        for own in duty.timeline.activities
    ]
    for pause in duty.timeline.pauses:
        if not (pause.on_bus or pause.is_split) and pause.length >= day.checked.rulebook.rules.break_length:
            bars.insert(0, Bar("break", pause.start, pause.end, origin=pause.place))
    bars += [bar for piece in duty.stored for bar in _piece_bars(day.checked, piece)]
    paid = clock(round(sum(duty.pay)))
    row = _row("duty", name, name in day.pinned_duties, bars, paid)
    row["facts"] = {
        "Signs on and off": f"{clock(duty.measures['sign_on'])} to {clock(duty.measures['sign_off'])}",
        "Worked": clock(duty.measures["worked"]),
        "Paid": paid,
    } | ({"Type": duty.type} if duty.type else {})
    return row


def roster_rows(draft: Draft) -> list[Row]:
    """A row for each crew, after those of the open duties. Each day takes 24 hours of the row."""
    assert draft.roster
    data = draft.roster_input[0].data

    def cell(crew: str, day: int, name: str) -> Bar:
        duty = data.duties[day].get(name)
        is_on_leave = crew in data.crews and day in data.crews[crew].leave
        look = (
            "parted"
            if duty and duty.kind == "split"
            else "shift"
            if duty
            else "leave"
            if is_on_leave
            else "off"
        )
        label = f"{name}  {clock(duty.start)}\N{EN DASH}{clock(duty.end)}" if duty else look
        label += " split" * (look == "parted")
        return Bar(look, day * DAY, (day + 1) * DAY, label, (crew, day, name))

    lines = draft.roster.lines
    held = {(day, name) for line in lines.values() for day, name in enumerate(line.duties)}
    cells = [(day, name) for day, own in enumerate(data.duties) for name in own]
    rows = _open_rows([[cell("", *own)] for own in cells if own not in held], "crew")
    for crew, line in lines.items():
        worked = clock(sum(data.duties[day][name].worked for day, name in enumerate(line.duties) if name))
        rows.append(
            _row("crew", crew, line.pinned, [cell(crew, *own) for own in enumerate(line.duties)], worked)
        )
        rows[-1]["facts"] = {"Days worked": str(sum(map(bool, line.duties))), "Worked": worked}
        rows[-1]["facts"] |= {"Rota": line.rota} if line.rota else {}
    return rows


def _row(kind: str, name: str, pinned: bool, bars: list[Bar], total: str) -> Row:
    return {
        "key": f"{kind} {name}",
        "kind": kind,
        "name": name,
        "pinned": pinned,
        "bars": bars,
        "total": total,
    }


def _open_rows(works: list[list[Bar]], kind: str) -> list[Row]:
    """The work that nobody has, in as few rows as keep it apart. It comes in order of time."""
    lanes: list[list[Bar]] = []
    ends: list[int] = []
    for bars in works:
        at = next((at for at, end in enumerate(ends) if end <= bars[0].start), len(lanes))
        if at == len(lanes):
            lanes.append([])
            ends.append(0)
        lanes[at] += bars
        ends[at] = bars[0].end
    return [_row(kind, "", False, bars, "") | {"key": f"open {at}"} for at, bars in enumerate(lanes)]


def _move_bar(day: CheckedDay, depot: str, move: Move) -> Bar:
    trip = day.rulebook.trips.get(move.trip)
    look = "trip" if move.trip else "depot" if depot in (move.origin, move.destination) else "deadhead"
    bar = Bar(look, move.start, move.end, origin=move.origin, destination=move.destination, trip=move.trip)
    return bar._replace(label=trip.route, next=trip.next) if trip else bar


def _piece_bars(day: CheckedDay, piece: Piece) -> list[Bar]:
    """The piece, and then its part of each move."""
    bus = day.buses[piece.block]
    ends = (bus.relief_place(time) or "" for time in (piece.start, piece.end))
    bars = [Bar("piece", piece.start, piece.end, piece.block, piece, *ends)]
    for move in (bus.moves[at] for at in bus.block.moves_within(piece.start, piece.end)):
        part = move._replace(start=max(move.start, piece.start), end=min(move.end, piece.end))
        bars.append(_move_bar(day, bus.depot, part))
    return bars
