"""Edits of duties. A piece goes by its block and its times, whoever drives it."""

from collections.abc import Sequence
from itertools import pairwise

from runcut import InputError
from runcut.tables import clock
from runcut_transit import Relief
from runcut_vehicle_crew.checker import CheckedBus, CheckedDay
from runcut_vehicle_crew.edits.change import Change, Exchange, require, unused_name
from runcut_vehicle_crew.model.stored import Piece, merged

NOBODY = ""
"""In place of a duty: the work is open."""


def move_pieces(day: CheckedDay, pieces: Sequence[Piece], duty: str | None, how: Exchange = "move") -> Change:
    """Give pieces, or open work, to another duty.

    Args:
        day: The day.
        pieces: They begin and end at relief points. For a swap they are of one duty.
        duty: The duty that gets them, None for a new one, or "" to leave them open.
        how: Whether that gives back nothing, its own pieces of that time, or all from then on.
    """
    given, taken, source = exchanged(day, pieces, duty, how)
    duties = _Duties(day)
    for piece in given:
        duties.give(piece, unused_name(day.duties) if duty is None else duty)
    for piece in taken:
        duties.give(piece, source)
    return duties.change()


def cut_piece(day: CheckedDay, piece: Piece, time: int) -> Change:
    """Cut a piece at one of its `relief_points`. The rest of it becomes a new duty."""
    _require_relief(day, piece, time)
    return move_pieces(day, [piece._replace(start=time)], None)


def join_pieces(day: CheckedDay, piece: Piece) -> Change:
    """Let a piece's driver stay on the bus, and drive its next piece too."""
    _require_work(day, piece)
    later = [own for own, _ in _all_work(day, piece.block) if own.start >= piece.end and own != piece]
    if not later:
        raise InputError(f"block {piece.block} has no work after {clock(piece.end)}")
    duties = _Duties(day)
    duties.give(piece._replace(end=later[0].end), holder(day, piece))
    return duties.change()


def move_relief(day: CheckedDay, block: str, time: int, to: int) -> Change:
    """Let two drivers change over at another relief point of their pieces.

    Args:
        day: The day.
        block: Their bus.
        time: When the one leaves it now, or the other takes it.
        to: The new time.
    """
    require(block, day.buses, "block")
    for (before, giver), (after, taker) in pairwise(_all_work(day, block)):
        if time in (before.end, after.start):
            _require_relief(day, before._replace(end=after.end), to)
            duties = _Duties(day)
            duties.give(before._replace(end=to), giver)
            duties.give(after._replace(start=to), taker)
            return duties.change()
    raise InputError(f"nobody is relieved on block {block} at {clock(time)}")


def relief_points(day: CheckedDay, piece: Piece) -> list[Relief]:
    """Where a piece can be cut, so that both parts drive something."""
    _require_work(day, piece)
    bus = day.buses[piece.block]
    times = {point.time + bus.shifts.get(trip.id, 0) for trip in bus.trips for point in trip.reliefs}
    for stand in bus.stands[1:-1]:
        times |= {stand.start, stand.end} if _needs_driver(bus, stand.place) else {stand.end}
    clashes = bus.block.clashes()
    return [
        Relief(time, place)
        for time in sorted(times)
        if piece.start < time < piece.end
        and (place := bus.relief_place(time))
        and bus.driving(piece.start, time)
        and bus.driving(time, piece.end)
        and not any(start < time < end for start, end in clashes)
    ]


def exchanged(
    day: CheckedDay, pieces: Sequence[Piece], duty: str | None, how: Exchange
) -> tuple[Sequence[Piece], list[Piece], str]:
    """The pieces that `move_pieces` gives to the duty, those that it takes from it, and who gets those."""
    for piece in pieces:
        _require_work(day, piece)
    if duty:
        require(duty, day.duties, "duty")
    sources = {holder(day, piece) for piece in pieces}
    if not pieces or sources == {duty} or (how != "move" and len(sources) > 1):
        raise InputError("choose pieces of one duty, and another duty for them")
    source = min(sources)
    start = min(piece.start for piece in pieces)
    end = max(piece.end for piece in pieces)
    own = day.stored.duties.get(duty or NOBODY, ())
    if how == "swap":
        return pieces, [piece for piece in own if piece.start < end and start < piece.end], source
    if how == "tails":
        later = [piece for piece in day.stored.duties.get(source, ()) if piece.start >= start]
        return sorted({*pieces, *later}), [piece for piece in own if piece.end > start], source
    return pieces, [], source


def holder(day: CheckedDay, piece: Piece) -> str:
    """The duty that has a piece's bus as the piece begins, or ""."""
    held = day.pieces_on.get(piece.block, ())
    return next((duty for own, duty in held if own == piece or own.start <= piece.start < own.end), NOBODY)


def _all_work(day: CheckedDay, block: str) -> list[tuple[Piece, str]]:
    open_work = [(Piece(start, end, block), NOBODY) for start, end in day.manning[block].open_work]
    return sorted([*day.pieces_on.get(block, ()), *open_work])


def _require_work(day: CheckedDay, piece: Piece) -> None:
    """Its ends are those of some work, or relief points."""
    if day.rulebook.task == "vehicles":
        raise InputError("a solution of vehicles has no duties")
    require(piece.block, day.buses, "block")
    bus = day.buses[piece.block]
    ends = {time for own, _ in _all_work(day, piece.block) for time in (own.start, own.end)}
    is_within = bus.moves[0].start <= piece.start <= piece.end <= max(move.end for move in bus.moves)
    if not is_within or not all(time in ends or bus.relief_place(time) for time in (piece.start, piece.end)):
        raise InputError(f"block {piece.block} has no piece from {clock(piece.start)} to {clock(piece.end)}")


def _require_relief(day: CheckedDay, piece: Piece, time: int) -> None:
    times = [point.time for point in relief_points(day, piece)]
    if time not in times:
        others = (
            f"There is one at {clock(min(times, key=lambda own: abs(own - time)))}"
            if times
            else "It has none"
        )
        raise InputError(f"this work on block {piece.block} has no relief point at {clock(time)}. {others}")


def _needs_driver(bus: CheckedBus, place: str) -> bool:
    return bus.rulebook.rules.unattended is not None and not bus.may_park(place)


class _Duties:
    """The duties that an edit has touched so far."""

    def __init__(self, day: CheckedDay) -> None:
        self._day = day
        self._pieces: dict[str, list[Piece]] = {}

    def give(self, piece: Piece, duty: str) -> None:
        """Take a time on a bus from whoever has it. A mere stand that is left over goes with it."""
        bus = self._day.buses[piece.block]
        holders = {own for _, own in self._day.pieces_on.get(piece.block, ())} | set(self._pieces)
        given = [piece]
        for name in sorted(holders):
            pieces = self._pieces.get(name, self._day.stored.duties.get(name, ()))
            hit = [own for own in pieces if own == piece or own.overlaps(piece)]
            if hit:
                parts = [part for own in hit if own != piece for part in own.without(piece.start, piece.end)]
                given += [part for part in parts if not _drives(bus, part)]
                kept = [_trimmed(bus, part) for part in parts if _drives(bus, part)]
                self._pieces[name] = [own for own in pieces if own not in hit] + kept
        if duty != NOBODY:
            whole = piece._replace(start=min(own.start for own in given), end=max(own.end for own in given))
            self._pieces.setdefault(duty, list(self._day.stored.duties.get(duty, ()))).append(
                _trimmed(bus, whole)
            )

    def change(self) -> Change:
        return Change({}, {duty: self._bridged(merged(own)) for duty, own in self._pieces.items()})

    def _bridged(self, pieces: tuple[Piece, ...]) -> tuple[Piece, ...]:
        """A driver who goes on with the same bus stays in it, unless the stand is long enough for a break."""
        stands = []
        for piece, after in pairwise(pieces):
            is_short = 0 < after.start - piece.end < self._day.rulebook.rules.break_length
            if is_short and piece.block == after.block:
                stand = Piece(piece.end, after.start, piece.block)
                is_held = any(own.overlaps(stand) for own, _ in self._day.pieces_on.get(piece.block, ()))
                if not (is_held or _drives(self._day.buses[piece.block], stand)):
                    stands.append(stand)
        return merged([*pieces, *stands])


def _drives(bus: CheckedBus, piece: Piece) -> bool:
    return any(True for _ in bus.block.moves_within(piece.start, piece.end))


def _trimmed(bus: CheckedBus, piece: Piece) -> Piece:
    """Without a stand at either end in which the bus needs no driver."""
    start, end, block = piece
    for stand in (bus.stands[at] for at in bus.stands_within(piece.start, piece.end)):
        if not _needs_driver(bus, stand.place) and _drives(bus, piece):
            start = stand.end if stand.start <= piece.start < stand.end else start
            end = stand.start if stand.start < piece.end <= stand.end else end
    return Piece(start, max(start, end), block)
