"""Independent searches on threads. Native loops hold no GIL, so they run side by side."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from threading import Event

from runcut_kernels import Algorithm, Search, Solution


class Threads(Algorithm):
    """Runs one copy of an algorithm on each worker. `build` makes a copy."""

    def __init__(self, build: Callable[[], Algorithm]) -> None:
        self._build = build
        self._copies = [build()]

    def run(self, solution: Solution, search: Search) -> None:
        """Leave the solution as the best that any copy found."""
        if search.workers <= 1:
            self._copies[0].run(solution, search)
            search.offer(solution)
            return
        left = search.evaluations_left
        count = search.workers if left is None else max(1, min(search.workers, left))
        self._copies += [self._build() for _ in range(len(self._copies), count)]
        forks = [search.fork(solution, share=1 / count, offset=0) for _ in range(count)]
        for fork in forks:
            fork.prove(search.bound)
        try:
            run_side_by_side(self._copies, [solution.clone() for _ in forks], forks, search)
        finally:
            search.spend(sum(fork.evaluations for fork in forks))
            for fork in forks:
                search.prove(fork.bound)
                if search.prefers(fork.best, solution):
                    solution.assign(fork.best)
            search.offer(solution)


def run_side_by_side(
    copies: list[Algorithm], clones: Sequence[Solution], forks: list[Search], search: Search
) -> None:
    """Run algorithms on a thread each, and wait for all. An exception in one, or Ctrl-C, stops the others.

    Args:
        copies: The algorithms.
        clones: The solution of each.
        forks: The search of each, from `Search.fork`.
        search: The search that they were forked from.
    """
    control = search.control
    was_interrupted = search.control.interrupted
    # No work begins until all threads are up: the pool would not join one that Ctrl-C caught starting.
    all_up = Event()
    try:
        with ThreadPoolExecutor(len(forks), "runcut-search") as pool:
            try:
                jobs = zip(copies, clones, forks, strict=False)
                running = {pool.submit(_work, all_up, *job) for job in jobs}
                all_up.set()
                _await(running)
            except BaseException:
                was_interrupted = control.interrupted
                control.interrupted = True
                all_up.set()
                raise
    except Exception:
        control.interrupted = was_interrupted  # a failure must not pass for the user's Ctrl-C
        raise


def _work(all_up: Event, algorithm: Algorithm, solution: Solution, fork: Search) -> None:
    all_up.wait()
    if not fork.stopped():
        algorithm.run(solution, fork)
        fork.offer(solution)


def _await(running: set[Future[None]]) -> None:
    """Wait for all, or raise the first exception. It wakes now and then, so that signals are handled."""
    while running:
        done, running = wait(running, timeout=0.05, return_when=FIRST_COMPLETED)
        for job in done:
            job.result()
