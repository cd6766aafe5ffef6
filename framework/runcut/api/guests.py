"""Neighbourhoods that were added to a method: each takes part somewhere, or is refused before the run."""

from collections.abc import Iterator
from typing import Any

from runcut.api.scouting import SECONDS, Scout, Scouting, short_search
from runcut.config import Method
from runcut.errors import InputError
from runcut.parts import Context, NeighborhoodPart, Part
from runcut_kernels import Algorithm, RandomDescent, Solution
from runcut_kernels.loops.fitting import misfit
from runcut_kernels.loops.stages import Limited, Sequence

_SCOUTING_SHARE = 0.3  # of the time limit, at most. It ends as soon as each has a place.
_OWN_SHARE = 0.05
_PATIENCE = 2000


def guests_of(method: Method) -> list[NeighborhoodPart]:
    """The method's added neighbourhoods, each once."""
    found = [*method.add_neighborhoods, *_guests_in(method.search)]
    return [part for at, part in enumerate(found) if part not in found[:at]]


def with_guests(
    algorithm: Algorithm, method: Method, context: Context, first: Solution, seconds: float | None
) -> Algorithm:
    """The algorithm, between two descents by the guests that no list takes. Raises `InputError` for one
    that fits neither a list nor the whole solution.
    """
    if not (guests := guests_of(method)):
        return algorithm
    causes: dict[int, list[str]] = {at: [] for at in range(len(guests))}
    search = short_search(first, 1, SECONDS if seconds is None else _SCOUTING_SHARE * seconds)

    def cause(at: int, solution: Solution, listed: bool = False) -> str:
        found = misfit(guests[at].build(Context(context.data)), solution, listed)
        return found and f"On {type(solution).__name__} it raised {found.rstrip('.')}."

    def tell(scout: Scout) -> None:
        for at in [at for at in causes if guests[at] in scout.parts and scout.seen is not None]:
            causes[at].append(cause(at, scout.seen, scout.listed))  # type: ignore[arg-type]
            if not causes[at][-1]:
                del causes[at]
        if not causes:
            search.control.end("finished")

    Scouting(context.data, tell=tell).run(method.search, search)
    own = []
    for at, found in causes.items():
        if not (of_whole := cause(at, first)):
            own.append(guests[at].model_copy(update={"where_it_fits": False}))
        elif search.seconds_left:  # or else it may fit a list that the time did not reach
            raise InputError(
                f"add_neighborhoods: '{guests[at].counted_as}' fits no solution that this method moves. "
                + " ".join(dict.fromkeys([*found, of_whole]))
            )
    if not own:
        return algorithm
    descent = RandomDescent(context.mix(own), _PATIENCE)
    return Sequence([Limited(descent, _OWN_SHARE), Limited(algorithm, 1 - _OWN_SHARE), descent])


def idle_guests(method: Method, context: Context) -> list[str]:
    """A note for each that the run never tried."""
    tried = {name for name, neighborhood in context.neighborhoods if neighborhood.tries}
    names = dict.fromkeys(guest.counted_as for guest in guests_of(method))
    return [f"The added neighbourhood '{name}' was never tried." for name in names if name not in tried]


def _guests_in(thing: Any) -> Iterator[NeighborhoodPart]:
    if isinstance(thing, NeighborhoodPart) and thing.where_it_fits:
        yield thing
    elif isinstance(thing, Part):
        for _, value in thing:
            yield from _guests_in(value)
    elif isinstance(thing, list | tuple):
        for value in thing:
            yield from _guests_in(value)
