"""Crews choose their lines in order of seniority."""

from collections.abc import Mapping
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from runcut.messages import some
from runcut_rostering.checker import crew_faults
from runcut_rostering.instance import Instance
from runcut_rostering.readers.crews import Crew
from runcut_rostering.readers.duties import Duty
from runcut_rostering.working_week import denied

Work = dict[int, Duty]


def picked(
    instance: Instance, offered: Mapping[str, Work]
) -> tuple[list[tuple[Crew, Work]], list[tuple[int, Work]], list[dict[str, Any]]]:
    """Each crew's line, the lines that stay without a crew, and the rows of picks.csv.

    A crew gets the best of its picks that it may work, as long as no more lines stay open for that. A pick
    that several lines meet leaves open which, so that a junior crew can still have one of them.
    """
    bidding = _Bidding(instance, offered)
    rows = [bidding.choose(crew) for crew in bidding.by_seniority() if bidding.crews[crew].picks]
    taken = bidding.final()
    for row in rows:
        row["line"] = taken.get(row["crew"], "")
    lines = [(crew, offered.get(taken.get(crew.name, ""), {})) for crew in bidding.crews]
    left = [work for name, work in offered.items() if name not in taken.values()]
    if instance.fixed:
        return lines, list(enumerate(left, 1)), rows
    names = (name for name in map(str, count(1)) if name not in instance.crews)
    return lines + [(Crew(next(names)), work) for work in left], [], rows


class _Bidding:
    def __init__(self, instance: Instance, offered: Mapping[str, Work]) -> None:
        self.crews = list(instance.crews.values())
        self._names = list(offered)
        self._lines = [dict(sorted(work.items())) for work in offered.values()]
        self._obstacles = [[_obstacle(instance, crew, work) for work in self._lines] for crew in self.crews]
        self._allowed = np.array(self._obstacles, dtype=str).reshape(len(self.crews), -1) == ""
        self._must_work = np.array([bool(crew.pins) for crew in self.crews])
        self._most_filled = len(self._matching(self._allowed, self._must_work))

    def by_seniority(self) -> list[int]:
        return sorted(
            range(len(self.crews)),
            key=lambda at: (self.crews[at].seniority is None, self.crews[at].seniority),
        )

    def choose(self, at: int) -> dict[str, Any]:
        """Narrow a crew's lines to its best possible pick."""
        crew = self.crews[at]
        reasons = []
        row = {"crew": crew.name, "seniority": crew.seniority, "line": "", "rank": "", "pick": ""}
        for rank, pick in enumerate(crew.picks, 1):
            meets = np.array([pick.is_met_by(*line) for line in zip(self._names, self._lines, strict=True)])
            allowed = self._allowed.copy()
            allowed[at] &= meets
            must_work = self._must_work | (np.arange(len(self.crews)) == at)
            matching = self._matching(allowed, must_work)
            if len(matching) == self._most_filled and matching.keys() >= set(np.flatnonzero(must_work)):
                self._allowed = allowed
                self._must_work = must_work
                row |= {"rank": rank, "pick": pick.text}
                break
            reasons.append(f"{pick.text}: {self._why_not(at, meets)}")
        return row | {"why_not_more": "; ".join(reasons)}

    def final(self) -> dict[str, str]:
        """Each working crew's line, by their names. Wishes settle what the picks left open."""
        costs = np.array(
            [[sum(denied(crew, work)) for work in self._lines] for crew in self.crews], dtype=float
        )
        matching = self._matching(self._allowed, self._must_work, costs.reshape(self._allowed.shape))
        return {self.crews[crew].name: self._names[line] for crew, line in matching.items()}

    def _why_not(self, at: int, meets: NDArray[np.bool_]) -> str:
        if not meets.any():
            return "no line has it"
        if not (meets & self._allowed[at]).any():
            return f"it would break the rule {self._obstacles[at][meets.argmax()]}"
        holders = [
            crew for crew, line in self._matching(self._allowed, self._must_work).items() if meets[line]
        ]
        seniors = [
            self.crews[crew].name for crew in holders if self._must_work[crew] and self.crews[crew].picks
        ]
        return (
            f"it went to {some(seniors)}, by seniority" if seniors else "another line would then have no crew"
        )

    @staticmethod
    def _matching(allowed: NDArray[np.bool_], must_work: NDArray[np.bool_], costs: Any = 0) -> dict[int, int]:
        """Lines by crew: first for all who must work, and then as many as can be."""
        from scipy.optimize import linear_sum_assignment

        gains = allowed * (1 + (len(allowed) + 1) * must_work[:, None] - costs / (1 + np.sum(costs)))
        crews, lines = linear_sum_assignment(gains, maximize=True)
        return {
            crew: line
            for crew, line in zip(crews.tolist(), lines.tolist(), strict=True)
            if allowed[crew, line]
        }


def _obstacle(instance: Instance, crew: Crew, work: Work) -> str:
    """The first rule that the crew would break on a line."""
    return next((rule for rule, _, _ in crew_faults(instance, crew, work)), "")
