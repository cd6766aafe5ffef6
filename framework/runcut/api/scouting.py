"""A short run that finds out which solution each list of neighbourhoods works on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from runcut.parts import AlgorithmPart, Context, NeighborhoodPart, Part, PerturbationPart, SchemePart
from runcut_kernels import Mix, Neighborhood, Perturbation, Random, Search, Solution

EVALUATIONS = 20_000
SECONDS = 10.0


class Scout(Neighborhood):
    """Stands in for a list of neighbourhoods. Its move does nothing, and it keeps the first solution."""

    def __init__(self, parts: Sequence[NeighborhoodPart], tell: Callable[["Scout"], None]) -> None:
        self.parts = parts
        self._tell = tell
        self.seen: Solution | None = None
        self.listed = False

    def sample(self, solution: Any, random: Random) -> tuple[int, ...]:
        """The one move."""
        self._meet(solution, listed=False)
        return (0,)

    def moves(self, solution: Any) -> list[tuple[int, ...]]:
        """The one move."""
        self._meet(solution, listed=True)
        return [(0,)]

    def price(self, solution: Any, move: Any) -> float:
        """Nothing changes."""
        return 0

    def apply(self, solution: Any, move: Any) -> None:
        """Nothing changes."""

    def _meet(self, solution: Solution, listed: bool) -> None:
        if self.seen is None:
            self.seen = solution.clone()
            self.listed = listed
            self._tell(self)


class KickScout(Perturbation):
    """Stands in for a perturbation."""

    def __init__(self, part: PerturbationPart) -> None:
        self.part = part
        self.seen: Solution | None = None

    def perturb(self, solution: Any, level: int, random: Random) -> None:
        """Keep the first solution."""
        self.seen = solution.clone() if self.seen is None else self.seen


@dataclass
class Scouting(Context):
    """Builds a method with scouts in the place of its moves. `tell` hears of each list's first solution."""

    scouts: list[Scout] = field(default_factory=list)
    kicks: list[KickScout] = field(default_factory=list)
    tell: Callable[[Scout], None] = lambda scout: None

    def mix(self, parts: Sequence[NeighborhoodPart], select: SchemePart | None = None) -> Mix:
        """A scout for the whole list."""
        self.scouts.append(Scout(self.suited(parts), self.tell))
        return Mix(self.scouts[-1:])

    def build(self, part: Part) -> Any:
        """A scout for a perturbation, unless that only draws from a list."""
        if isinstance(part, PerturbationPart) and not hasattr(part, "neighborhoods"):
            self.kicks.append(KickScout(part))
            return self.kicks[-1]
        return super().build(part)

    def run(self, method: AlgorithmPart, search: Search) -> None:
        """Run the method from the search's first solution, until every list has met one."""
        tell = self.tell

        def tell_and_end(scout: Scout) -> None:
            tell(scout)
            if all(own.seen is not None for own in self.scouts) and all(
                own.seen is not None for own in self.kicks
            ):
                search.control.end("finished")

        self.tell = tell_and_end
        self.build(method).run(search.best.clone(), search)


def short_search(first: Solution, seed: int, seconds: float = SECONDS) -> Search:
    """A search with the budget of a scouting run."""
    return Search(first, Random(seed), evaluations=EVALUATIONS, seconds=min(seconds, SECONDS))
