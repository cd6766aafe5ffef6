"""The vehicle-crew paper's descent."""

from runcut_kernels import Algorithm, Mix, RandomDescent, Search, Solution
from runcut_vehicle_crew.schedule.exact import blocks_of


class TripDescent(Algorithm):
    """Random descent with a patience of trips x buses."""

    def __init__(self, mix: Mix) -> None:
        self._mix = mix

    def run(self, solution: Solution, search: Search) -> None:
        """Descend from the solution."""
        chains, rules = blocks_of(solution, "trip-descent")
        RandomDescent(self._mix, rules.size * len(chains)).run(solution, search)
