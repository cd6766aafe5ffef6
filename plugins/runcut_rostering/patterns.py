"""Which days of a week a crew works: the patterns that the rules allow, and the fewest that meet each day's
need.
"""

from itertools import groupby, product

import numpy as np
from numpy.typing import NDArray

from runcut.exact import IntegerModel
from runcut_rostering.rules import Rules


def fewest_patterns(needs: tuple[int, ...], rules: Rules) -> NDArray[np.bool_]:
    """A row for each crew. Unless the week repeats, runs at its ends are taken to be long or short enough."""
    patterns = np.array(
        [days for days in product((False, True), repeat=7) if any(days) and _is_allowed(days, rules)]
    )
    if not len(patterns) or not any(needs):
        return np.zeros((0, 7), dtype=bool)
    model = IntegerModel()
    model.add_variables(np.ones(len(patterns)), upper=sum(needs))
    model.add_rows(patterns.T.astype(float), lower=needs, upper=needs)
    counts = model.solve().values
    return np.repeat(patterns, 0 if counts is None else counts.astype(int), axis=0)


def _is_allowed(days: tuple[bool, ...], rules: Rules) -> bool:
    runs = [(works, len(list(run))) for works, run in groupby(days * (3 if rules.cycle == "repeat" else 1))]
    longest = max(length for works, length in runs if works) * (
        100 if rules.cycle == "repeat" and all(days) else 1
    )
    lone = any(not works and length < (rules.days_off_together or 0) for works, length in runs[1:-1])
    return sum(days) <= (rules.days_a_week or 7) and longest <= (rules.days_in_a_row or longest) and not lone
