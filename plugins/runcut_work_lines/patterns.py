"""Steps 4 and 5 of the paper: drivers on n-on, m-off patterns."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from runcut import Context
from runcut.exact import IntegerModel
from runcut.messages import counted
from runcut_kernels import Algorithm, Search
from runcut_work_lines.lines import Lines
from runcut_work_lines.rules import Rules
from runcut_work_lines.staffing import attach, keep_roster

Patterns = Sequence[tuple[int, int]]


def rotations(patterns: Patterns, rules: Rules) -> NDArray[np.bool_]:
    """The working days of each rotation that the rules allow, over at least one cycle of every pattern."""
    days = np.arange(max(rules.days, *(on + off for on, off in patterns)))
    rows = [
        (days + shift) % (on + off) < on
        for on, off in patterns
        if min(on, rules.days) <= rules.max_days_in_a_row
        for shift in range(on + off)
    ]
    table = np.array(rows, dtype=bool).reshape(-1, len(days))
    if rules.max_days_off is None:
        return table
    return table[(~table[:, : rules.days]).sum(axis=1) <= rules.max_days_off]


def fewest_drivers(table: NDArray[np.bool_], trips: int, search: Search) -> NDArray[np.bool_] | None:
    """A rotation for each driver, so that exactly `trips` work each day, or failing that at least so many."""
    for upper in (trips, np.inf) if len(table) else ():
        model = IntegerModel()
        model.add_variables(np.ones(len(table)), upper=trips)
        model.add_rows(table.T.astype(float), lower=trips, upper=upper)
        values = model.solve(should_stop=search.stopped).values
        if values is not None:
            return np.repeat(table, np.rint(values).astype(int), axis=0)
    return None


class PatternRoster(Algorithm):
    """Gives the lines to the fewest drivers on patterns of (days on, days off)."""

    def __init__(self, context: Context, patterns: Patterns) -> None:
        self._context = context
        self._patterns = patterns

    def run(self, solution: Lines, search: Search) -> None:
        """Choose the patterns in SCIP, and attach the lines to them."""
        data = self._context.data
        notes = self._context.notes
        available = fewest_drivers(rotations(self._patterns, data.rules), data.size, search)
        if available is None:
            cause = (
                "No time was left for patterns" if search.stopped() else "No mix of patterns fits the rules"
            )
            notes.append(f"{cause}, so the drivers take their days off in turn.")
            return
        surplus = int(available[:, : data.days].sum()) - data.size * data.days
        self._context.metrics["surplus_days"] = surplus
        if surplus:
            notes.append(
                f"No mix of patterns has exactly {data.size} drivers at work on each day. "
                f"The surplus of {counted(surplus, 'day')} is given as extra days off."
            )
        keep_roster(solution, attach(data, solution.trips, available), search)
