"""Giving duties to the drivers who are rested for them."""

import heapq
from collections.abc import Sequence


def assign(
    starts: Sequence[int], ready: Sequence[int], wished: Sequence[int | None] = ()
) -> list[int | None]:
    """A driver for as many duties as can have one: the `wished` one if free, or else the longest rested.

    Whoever may start a duty may start every later one, so any choice in order of start is a largest one.
    """
    waiting = sorted(range(len(ready)), key=lambda driver: -ready[driver])
    wanted = set(wished)
    queue: list[tuple[bool, int, int]] = []
    free: set[int] = set()
    chosen: list[int | None] = [None] * len(starts)
    for duty in sorted(range(len(starts)), key=starts.__getitem__):
        while waiting and ready[waiting[-1]] <= starts[duty]:
            free.add(arrived := waiting.pop())
            heapq.heappush(queue, (arrived in wanted, ready[arrived], arrived))
        driver = wished[duty] if wished else None
        while free and driver not in free:
            driver = heapq.heappop(queue)[2]
        if driver is not None and driver in free:
            free.remove(driver)
            chosen[duty] = driver
    return chosen
