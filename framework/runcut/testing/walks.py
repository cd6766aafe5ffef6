"""Random walks of checked moves, and shortening one that fails."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from runcut.testing.faults import Fault, Move
from runcut.testing.steps import Audit, Walker
from runcut_kernels import Neighborhood, Random, Solution

_LENGTH = 25


class _Step(NamedTuple):
    """Walks are shortened as seeds, not as moves: in another state, a move may not be safe to make."""

    seed: int
    listed: bool
    careful: bool


def check_neighborhood(
    build: Callable[[], Neighborhood],
    solution: Solution,
    *,
    moves: int = 200,
    seed: int = 1,
    audit: Audit | None = None,
    exact: bool = True,
) -> int:
    """Raise `Fault`, or return how many moves were checked. `build` gives a new neighbourhood each time.

    `audit(solution)` returns a sentence if the solution is malformed. Without `exact`, a price may be
    an estimate.
    """
    __tracebackhide__ = True

    def start(audit: Audit | None = None) -> Walker:
        return Walker(build(), solution, audit, exact)

    random = Random(seed)
    checked = 0
    for number, done in enumerate(range(0, moves, _LENGTH)):
        # Every other walk keeps to states that are no less legal, which a blind one soon leaves.
        steps = [
            _Step(random.below(2**31 - 1), listed=at == _LENGTH - 1, careful=number % 2 == 0)
            for at in range(min(_LENGTH, moves - done))
        ]
        try:
            checked += _walk_and_audit(start, steps, audit, twice=number == 0)
        except Fault as fault:
            shortest = _shortened(fault, steps, lambda fewer: _walk(start(audit), fewer))
            raise shortest from shortest.__cause__
    if not checked:
        raise Fault("idle", f"it gave no move in {moves} draws, so nothing was checked")
    return checked


def replay(
    neighborhood: Neighborhood, solution: Solution, moves: Sequence[Move], *, audit: Audit | None = None
) -> Solution:
    """Make a fault's moves on a clone, with the checks of each move, and return the clone."""
    walker = Walker(neighborhood, solution, audit, exact=True)
    for move in moves:
        walker.step(move)
    return walker.solution


def _walk(walker: Walker, steps: Sequence[_Step]) -> int:
    checked = 0
    for step in steps:
        if (move := walker.draw(step.seed, step.listed)) is not None:
            walker.step(move, step.careful)
            checked += 1
    return checked


def _walk_and_audit(start: Callable[[], Walker], steps: list[_Step], audit: Audit | None, twice: bool) -> int:
    """An audit may be slow, so it sees only where the walk ends."""
    checked = _walk(walker := start(), steps)
    walker.require_audit(audit)
    if twice:
        _walk(again := start(), steps)
        if (again.moves, again.state) != (walker.moves, walker.state):
            raise walker.fault("repeat", "a second walk with the same seed ended elsewhere")
    return checked


def _shortened(fault: Fault, steps: list[_Step], walk: Callable[[list[_Step]], object]) -> Fault:
    """Drop ever smaller stretches of the walk while the same check still fails."""
    size = len(steps)
    while size := size // 2 if size > 1 else 0:
        for begin in reversed(range(0, len(steps), size)):
            fewer = steps[:begin] + steps[begin + size :]
            try:
                walk(fewer)
            except Fault as found:
                if found.check == fault.check:
                    fault = found
                    steps = fewer
    return fault
