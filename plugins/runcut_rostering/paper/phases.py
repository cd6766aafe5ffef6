"""The four phases in order."""

import time
from collections.abc import Callable

from runcut import Context
from runcut_kernels import Algorithm, Search
from runcut_rostering.encoding import OFF, EncodedInstance
from runcut_rostering.native.roster import Roster
from runcut_rostering.paper.weekdays import exchange_weeks, weekday_roster
from runcut_rostering.paper.weekends import Weekends
from runcut_rostering.search.trials import keep_if_better


class Phases(Algorithm):
    """The method of Vilas Boas (2018). The integer programs may take `share` of the time, and 0 skips them.

    `improve` builds the last phase, given the number of crews times that of duties.
    """

    def __init__(
        self,
        instance: EncodedInstance,
        improve: Callable[[int], Algorithm] | None,
        share: float,
        exchanges: bool,
        context: Context,
    ) -> None:
        self._instance = instance
        self._improve = improve
        self._share = share
        self._context = context
        self._exchanges = exchanges

    def run(self, solution: Roster, search: Search) -> None:
        """Build a roster anew, improve it, and keep it if it is better."""
        left = search.seconds_left
        deadline = None if left is None else time.monotonic() + self._share * left
        roster = weekday_roster(self._instance, search, deadline, modelled=self._share > 0)
        self._context.metrics["weekday_crews"] = roster.crews
        if self._exchanges:
            exchange_weeks(self._instance, roster)
        Weekends(self._instance, roster).fill(search)
        has_moves = roster.size > 1 and (roster.grid[:, ~self._instance.encoding.weekday] != OFF).any()

        def keep(found: Roster) -> None:
            if search.prefers(solution, found):
                self._context.notes.append("The roster from before `weekdays-first` was better, and is kept.")
            keep_if_better(solution, found, search)

        if self._improve and has_moves:
            duties = {id(duty) for day in self._instance.duties for duty in day.values()}
            search.subsearch(
                self._improve(roster.crews * len(duties)), roster, offset=0, then=lambda fork: keep(fork.best)
            )
        else:
            keep(roster)
