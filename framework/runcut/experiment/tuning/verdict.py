"""A method's runs against the untuned method's, on the same instances with the same seeds."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from runcut.experiment.runs import Row

_LEVEL = 0.05
_WORST_GAP = 10.0


class Score(NamedTuple):
    """How a method did.

    Less is better: first the runs with no legal solution, then the others' mean relative cost.
    """

    unsolved: int
    gap: float

    @property
    def value(self) -> float:
        """The same order in one number, for the sampler."""
        return 3 * _WORST_GAP * self.unsolved + max(min(self.gap, _WORST_GAP), -_WORST_GAP)


class Verdict(NamedTuple):
    """The tuned method's runs against the untuned method's, pair by pair."""

    wins: int
    ties: int
    losses: int
    p: float
    """Of a two-sided sign test over the pairs."""
    tuned: Score
    untuned: Score

    def __str__(self) -> str:
        finding = "not shown to differ from"
        if self.p < _LEVEL:
            finding = "better than" if self.wins > self.losses else "worse than"
        return (
            f"On the test instances it is {finding} the untuned method: {self.wins} wins, {self.ties} ties, "
            f"{self.losses} losses (sign test, p = {self.p:.3g}); mean legal cost {self.tuned.gap:+.2%}; "
            f"{self.tuned.unsolved} illegal or failed runs against {self.untuned.unsolved}."
        )


def references(rows: Sequence[Row]) -> dict[str, float]:
    """Each instance's mean legal cost."""
    costs = defaultdict(list)
    for row in rows:
        if math.isfinite(_cost(row)):
            costs[row.instance].append(_cost(row))
    return {instance: fmean(found) for instance, found in costs.items()}


def score(rows: Sequence[Row], reference: dict[str, float]) -> Score:
    """The score of some runs, with costs relative to each instance's `reference`."""
    gaps = [
        (mean - reference[instance]) / (abs(reference[instance]) or 1)
        for instance, mean in references(rows).items()
        if instance in reference
    ]
    return Score(sum(math.isinf(_cost(row)) for row in rows), fmean(gaps) if gaps else 0.0)


def judge(tuned: Sequence[Row], untuned: Sequence[Row]) -> Verdict:
    """Compare runs that are paired by position."""
    from scipy.stats import binomtest

    pairs = [(_cost(ours), _cost(theirs)) for ours, theirs in zip(tuned, untuned, strict=True)]
    won = [ours < theirs for ours, theirs in pairs if not math.isclose(ours, theirs, rel_tol=1e-9)]
    p = float(binomtest(sum(won), len(won)).pvalue) if won else 1.0
    reference = references(untuned)
    scores = score(tuned, reference), score(untuned, reference)
    return Verdict(sum(won), len(pairs) - len(won), len(won) - sum(won), p, *scores)


def _cost(row: Row) -> float:
    return row.cost if row.legal and row.cost is not None else math.inf
