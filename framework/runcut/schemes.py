"""Selection schemes: which operator comes next, by what each has lately earned."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from runcut_kernels import Neighborhood, Random, Search

_LEAST_WEIGHT = 0.03  # of a reward, so that no operator dies out
_FAVOURITE = 0.7  # the share of a mix for the neighbourhood that a bandit picks
_MOST_POINTS = 200


class Scheme:
    """The base of selection schemes. A subclass defines `reward` and `shares`, and perhaps `choose`."""

    def start(self, weights: Sequence[float]) -> None:
        """Begin with operators of these first weights."""
        self.first = [weight / sum(weights) for weight in weights]

    def reward(self, operator: int, value: float) -> None:
        """Learn what one use of an operator earned, from 0 to 1."""
        raise NotImplementedError

    def shares(self) -> list[float]:
        """How often each operator is chosen at present. They add up to 1."""
        raise NotImplementedError

    def choose(self, random: "Random") -> int:
        """The next operator. By default it is drawn by the shares."""
        left = random.uniform()
        for operator, share in enumerate(self.shares()):
            if (left := left - share) < 0:
                return operator
        return len(self.first) - 1

    def review(self, rewards: Mapping[int, float], random: "Random") -> list[float]:
        """For neighbourhoods, which are drawn natively: learn from a stretch, and weigh them for the next."""
        for operator, value in rewards.items():
            self.reward(operator, value)
        return self.shares()


class RouletteWheel(Scheme):
    """Each operator's weight is a fading mean of its rewards (Ropke and Pisinger, 2006)."""

    def __init__(self, decay: float) -> None:
        self._decay = decay

    def start(self, weights: Sequence[float]) -> None:
        """Begin as if each had earned the most."""
        super().start(weights)
        self._means = [1.0] * len(weights)

    def reward(self, operator: int, value: float) -> None:
        """Move the operator's mean towards the reward."""
        self._means[operator] += (1 - self._decay) * (value - self._means[operator])

    def shares(self) -> list[float]:
        """In proportion to the first weight times the mean."""
        least = _LEAST_WEIGHT * max(self._means) or 1
        weights = [first * (mean + least) for first, mean in zip(self.first, self._means, strict=True)]
        total = sum(weights)
        return [weight / total for weight in weights]


class Bandit(Scheme):
    """The operator with the highest upper confidence bound: discounted UCB (Garivier and Moulines, 2011)."""

    def __init__(self, exploration: float, decay: float) -> None:
        self._exploration = exploration
        self._decay = decay

    def start(self, weights: Sequence[float]) -> None:
        """Begin with no use of any."""
        super().start(weights)
        self._uses = [0.0] * len(weights)
        self._earned = [0.0] * len(weights)
        self._last = 0

    def reward(self, operator: int, value: float) -> None:
        """Let all that is known fade, and add this use."""
        self._uses = [self._decay * uses + (at == operator) for at, uses in enumerate(self._uses)]
        self._earned = [self._decay * own + value * (at == operator) for at, own in enumerate(self._earned)]

    def shares(self) -> list[float]:
        """Each operator's share of the recent uses."""
        total = sum(self._uses)
        return [uses / total for uses in self._uses] if total else self.first

    def choose(self, random: "Random") -> int:
        """Rewards count relative to the best mean, since they dwindle as a search goes on."""
        if 0 in self._uses:
            return self._uses.index(0)
        means = [earned / uses for earned, uses in zip(self._earned, self._uses, strict=True)]
        best = max(means) or 1
        spread = math.log(1 + sum(self._uses)) * len(means)
        bounds = [
            mean / best + self._exploration * math.sqrt(spread * first / uses)
            for mean, first, uses in zip(means, self.first, self._uses, strict=True)
        ]
        return bounds.index(max(bounds))

    def review(self, rewards: Mapping[int, float], random: "Random") -> list[float]:
        """The pick gets most of the next stretch."""
        if rewards:
            self.reward(self._last, rewards.get(self._last, 0))
        self._last = self.choose(random)
        return [_FAVOURITE * (at == self._last) + (1 - _FAVOURITE) * own for at, own in enumerate(self.first)]


@dataclass
class Weights:
    """How the shares of some operators changed. `shares` has a row for each of the `seconds`."""

    kind: str
    names: list[str]
    seconds: list[float] = field(default_factory=list)
    shares: list[list[float]] = field(default_factory=list)

    def note(self, seconds: float, scheme: Scheme) -> None:
        """Add a point, unless it is too near the last. A long run keeps every other one."""
        if self.seconds and seconds - self.seconds[-1] < (seconds - self.seconds[0]) / _MOST_POINTS:
            return
        if len(self.seconds) >= _MOST_POINTS:
            del self.seconds[1::2], self.shares[1::2]
        self.seconds.append(round(seconds, 4))
        self.shares.append([round(share, 4) for share in scheme.shares()])


class AdaptiveWeights:
    """The `adapt` of a `Mix`. A neighbourhood's reward is its gain for each try, over the highest."""

    def __init__(
        self,
        scheme: Scheme,
        neighborhoods: Sequence[tuple[str, "Neighborhood", float]],
        log: list[Weights],
    ) -> None:
        self._scheme = scheme
        self._all = neighborhoods
        self._log = log
        self._places: list[int] = []
        self._counts: list[tuple[int, float]] = []

    def __call__(self, places: list[int], search: "Search") -> list[float]:
        """The weights of the neighbourhoods at these places for the next stretch."""
        names, neighborhoods, weights = zip(*(self._all[place] for place in places), strict=True)
        counts = [(own.tries, own.gain) for own in neighborhoods]
        if places != self._places:
            self._places = places
            self._counts = counts
            self._history = Weights("neighbourhoods", [*names])
            self._scheme.start(weights)
            self._log.append(self._history)
        rates = {
            at: (gain - old_gain) / (tries - old_tries)
            for at, ((tries, gain), (old_tries, old_gain)) in enumerate(
                zip(counts, self._counts, strict=True)
            )
            if tries > old_tries
        }
        best = max(rates.values(), default=0)
        self._counts = counts
        found = self._scheme.review({at: rate / best for at, rate in rates.items() if best}, search.random)
        self._history.note(search.control.seconds, self._scheme)
        return found
