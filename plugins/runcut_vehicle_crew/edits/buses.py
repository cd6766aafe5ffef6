"""Edits of blocks. Empty runs, charges and pieces follow."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from runcut import InputError
from runcut_transit import BusType
from runcut_vehicle_crew.checker import CheckedDay, Rulebook
from runcut_vehicle_crew.edits.change import Change, Exchange, require, unused_name
from runcut_vehicle_crew.edits.following import following_pieces
from runcut_vehicle_crew.edits.layout import best_layout, trip_move, with_charges
from runcut_vehicle_crew.edits.shares import Shares, connections_by_trips, shares_of
from runcut_vehicle_crew.model.stored import Block, Move, Piece, StoredDay, merged

Dealt = dict[str, list[Move]]
"""The trips that some blocks are to have."""
_NEAR = 60  # minutes, within which a bus's driver takes on a further trip


def move_trips(day: CheckedDay, trips: Sequence[str], block: str | None, how: Exchange = "move") -> Change:
    """Give trips to another bus.

    Their drivers keep them, or stay on their own buses, whichever breaks fewer rules and then costs less.
    A new bus may also get a new duty.

    Args:
        day: The day.
        trips: Their ids. For a swap they are of one block.
        block: The block that gets them, or None for a new one.
        how: Whether that gives back nothing, its own trips of that time, or all from then on.
    """
    return min(ways_to_crew(day, dealt(day, trips, block, how)), key=lambda change: change.effect(day))


def set_bus(day: CheckedDay, block: str, depot: str, bus: str = "") -> Change:
    """Give a block another depot or type of bus, from among the rows of the fleet."""
    require(block, day.buses, "block")
    kinds = [own for own in day.rulebook.timetable.bus_types if (own.depot, own.bus) == (depot, bus)]
    if not kinds:
        raise InputError(f"the fleet has no {BusType(bus, depot)}")
    trips = {block: _trips_of(day.stored.blocks[block])}
    return _with_crews(day, day.rulebook, _laid_out(day, day.rulebook, trips, kinds), _shares(day, trips))


def shift_trips(day: CheckedDay, trips: Sequence[str], minutes: int) -> Change:
    """Let trips leave so many minutes later, on their own buses. The timetable stays as it is."""
    shifted = _around(day, trips)
    for moves in shifted.values():
        moves[:] = [
            move._replace(start=move.start + minutes, end=move.end + minutes) if move.trip in trips else move
            for move in moves
        ]
    return _with_crews(day, day.rulebook, _laid_out(day, day.rulebook, shifted), _shares(day, shifted))


def follow_timetable(day: CheckedDay, rulebook: Rulebook) -> CheckedDay:
    """The day under another timetable.

    A trip that is gone leaves its block, and one that is retimed stays in it. A new one gets a bus and a duty
    of its own.
    """
    old_trips = day.rulebook.trips
    moves = {name: trip_move(rulebook, name) for name in rulebook.trips}
    changed = [name for name in old_trips if moves.get(name) != trip_move(day.rulebook, name)]
    trips = _around(day, [name for name in changed if name in day.block_of])
    for own in trips.values():
        own[:] = [moves[move.trip] if move.trip in changed else move for move in own if move.trip in moves]
    shares = {trip: own for trip, own in _shares(day, trips).items() if trip in moves}
    duties = set(day.duties)
    for name in (name for name in moves if name not in old_trips):
        block = rulebook.trips[name].block if rulebook.task == "crews" else ""
        trips[block or unused_name({*day.buses, *trips})] = [moves[name]]
        shares[name] = [(0, unused_name(duties))]
        duties.add(shares[name][0][1])
    change = _with_crews(day, rulebook, _laid_out(day, rulebook, trips), shares)
    return change.applied(CheckedDay(rulebook, change.made_to(day.stored)))


def dealt(day: CheckedDay, trips: Sequence[str], block: str | None, how: Exchange) -> Dealt:
    """The trips of each block that `move_trips` changes."""
    if day.rulebook.task == "crews":
        raise InputError("the blocks of a solution of crews are given, and cannot change")
    found = _around(day, trips)
    if block is not None:
        require(block, day.buses, "block")
    if not trips or set(found) == {block} or (how != "move" and len(found) > 1):
        raise InputError("choose trips of one block, and another block for them")
    source = next(iter(found))
    given = [move for own in found.values() for move in own if move.trip in trips]
    own_trips = [] if block is None else _trips_of(day.stored.blocks[block])
    start = min(move.start for move in given)
    end = max(move.end for move in given)
    taken = []
    if how == "swap":
        taken = [move for move in own_trips if move.start < end and start < move.end]
    elif how == "tails":
        given = [move for move in found[source] if move.start >= start]
        taken = _tail(day, own_trips, given[0])
    found = {name: [move for move in own if move not in given] for name, own in found.items()}
    found[source] += taken
    kept = [move for move in own_trips if move not in taken and move not in given]
    found[unused_name(day.buses) if block is None else block] = kept + given
    return {name: sorted(own) for name, own in found.items()}


def _tail(day: CheckedDay, trips: list[Move], first: Move) -> list[Move]:
    """The trips from the first after which a bus could not be in time for `first`."""
    for at, move in enumerate(trips):
        if move.end + (day.rulebook.timetable.deadhead(move.destination, first.origin) or 0) > first.start:
            return trips[at:]
    return []


def ways_to_crew(day: CheckedDay, trips: Dealt) -> Iterator[Change]:
    """The change with each driver on the same bus, with each on the same trips, and with a new one for a new
    bus.
    """
    blocks = _laid_out(day, day.rulebook, trips)
    shares = _shares(day, trips)
    on_buses = dict(shares)
    for name, moves in trips.items():
        for move in (move for move in moves if day.block_of[move.trip] != name):
            if duty := _driver_near(day, name, move):
                on_buses[move.trip] = [(0, duty)]
    if on_buses != shares:
        yield _with_crews(day, day.rulebook, blocks, on_buses)
    yield _with_crews(day, day.rulebook, blocks, shares)
    for name in trips.keys() - day.buses.keys():
        new_duty = {move.trip: [(0, unused_name(day.duties))] for move in trips[name]}
        yield _with_crews(day, day.rulebook, blocks, {**shares, **new_duty})


def _driver_near(day: CheckedDay, block: str, move: Move) -> str:
    overlaps = [
        (min(piece.end, move.end) - max(piece.start, move.start), duty)
        for piece, duty in day.pieces_on.get(block, ())
    ]
    minutes, duty = max(overlaps, default=(0, ""))
    return duty if minutes >= -_NEAR else ""


def _trips_of(block: Block) -> list[Move]:
    return [move for move in block.moves if move.trip]


def _around(day: CheckedDay, trips: Collection[str]) -> Dealt:
    """The blocks that have any of the trips, as they are."""
    for trip in trips:
        require(trip, day.block_of, "trip")
    return {name: _trips_of(day.stored.blocks[name]) for name in sorted({day.block_of[own] for own in trips})}


def _part(day: CheckedDay, blocks: Collection[str]) -> StoredDay:
    """Those of the blocks that the day has, with the pieces on them."""
    duties = defaultdict[str, tuple[Piece, ...]](tuple)
    for piece, duty in (held for name in blocks for held in day.pieces_on.get(name, ())):
        duties[duty] += (piece,)
    return StoredDay({name: day.stored.blocks[name] for name in blocks if name in day.buses}, duties)


def _shares(day: CheckedDay, blocks: Collection[str]) -> Shares:
    return shares_of(_part(day, blocks))


def _laid_out(
    day: CheckedDay, rulebook: Rulebook, trips: Dealt, kinds: Sequence[BusType] = ()
) -> dict[str, Block | None]:
    connections = connections_by_trips(_part(day, trips))
    blocks: dict[str, Block | None] = dict.fromkeys(trips)
    for name, moves in ((name, moves) for name, moves in trips.items() if moves):
        own_kinds = kinds or ([day.buses[name].kind] if name in day.buses else _spare_kinds(day))
        block = best_layout(rulebook, moves, own_kinds, connections)
        block = replace(block, moves=tuple(sorted(block.moves, key=lambda move: (move.start, move.end))))
        if any(kind.battery_kwh for kind in own_kinds):
            others = [own for other, own in {**day.stored.blocks, **blocks}.items() if own and other != name]
            block = with_charges(rulebook, block, others)
        blocks[name] = block
    return blocks


def _spare_kinds(day: CheckedDay) -> Sequence[BusType]:
    kinds = day.rulebook.timetable.bus_types
    used = Counter(bus.kind for bus in day.buses.values())
    return [kind for kind in kinds if kind.count is None or used[kind] < kind.count] or kinds


def _with_crews(
    day: CheckedDay, rulebook: Rulebook, blocks: Mapping[str, Block | None], shares: Shares
) -> Change:
    if rulebook.task == "vehicles":
        return Change(blocks)
    earlier = _part(day, blocks)
    running = {name: block for name, block in blocks.items() if block}
    following = StoredDay(running, following_pieces(rulebook, running, shares, earlier))
    duties = {
        duty: [piece for piece in day.stored.duties.get(duty, ()) if piece.block not in blocks]
        for duty in (*earlier.duties, *following.duties)
    }
    for name, held in following.pieces_by_block().items():
        for piece, duty in _one_at_a_time(running[name], held):
            duties[duty].append(piece)
    return Change(blocks, {duty: merged(pieces) for duty, pieces in duties.items()})


def _one_at_a_time(block: Block, held: list[tuple[Piece, str]]) -> list[tuple[Piece, str]]:
    """Where a bus has several moves at once, one driver has them all, so that the day can be stored."""
    clashes = block.clashes()
    if not clashes:
        return held
    found = []
    for start, end in clashes:
        holders = [(piece, duty) for piece, duty in held if piece.start < end and start < piece.end]
        found += [(piece._replace(start=start, end=end), duty) for piece, duty in holders[:1]]
        held = [(part, duty) for piece, duty in held for part in piece.without(start, end)]
    return found + held
