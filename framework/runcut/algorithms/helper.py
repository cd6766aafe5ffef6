"""A worker that runs its own algorithms beside a search."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from queue import SimpleQueue

from runcut_kernels import Algorithm, Search, Solution


class Helper:
    """Runs each algorithm once, on the best solution known when it starts.

    Bounds reach the search at once. The threads share only solutions that neither of them changes.
    """

    def __init__(self, algorithms: Sequence[Algorithm], solution: Solution, search: Search) -> None:
        self._algorithms = algorithms
        self._search = search
        self._theirs = solution.clone()
        self._fork = search.fork(solution, offset=0)
        self._finds = SimpleQueue[Solution]()
        self.turn = search
        """The search that the other workers are in. It is told of bounds, and ends at a proved optimum."""
        self.is_busy = bool(algorithms)
        self.has_optimum = False
        self._is_dismissed = False

    @contextmanager
    def at_work(self, solution: Solution) -> Iterator[None]:
        """The helper works while this lasts. In the end the solution is the better of both threads'."""
        control = self._search.control
        with ThreadPoolExecutor(1, "runcut-helper") as thread:
            self._job = thread.submit(self._work)
            try:
                yield
                self._is_dismissed = True
                while not wait([self._job], timeout=0.05).done:  # it wakes, so that signals are handled
                    pass
            except BaseException as error:
                was_interrupted = control.interrupted
                control.interrupted = True
                thread.shutdown()
                # A failure must not pass for the user's Ctrl-C.
                control.interrupted = was_interrupted or not isinstance(error, Exception)
                raise
            finally:
                self._search.spend(self._fork.evaluations)
                self._take(solution)
        self._job.result()

    def trade(self, solution: Solution) -> None:
        """Take what the helper has found, if that is better, and show it the solution."""
        if self._job.done():
            self._job.result()
        self._take(solution)
        if self.is_busy:
            self._theirs = solution.clone()

    def _take(self, solution: Solution) -> None:
        while not self._finds.empty():
            if self._search.prefers(found := self._finds.get(), solution):
                solution.assign(found)
                self._search.offer(solution)

    def _work(self) -> None:
        fork = self._fork

        def publish(done: Search) -> None:
            self._finds.put(done.best)
            fork.offer(done.best)
            self.has_optimum = done.best.legal and done.best.cost <= done.bound
            for search in (fork, self._search, turn := self.turn):
                search.prove(done.bound)
            if turn is not self._search and self.has_optimum:
                turn.halt()

        try:
            for algorithm in self._algorithms:
                fork.offer(self._theirs)
                fork.prove(self._search.bound)
                if self._is_dismissed or fork.stopped():
                    break
                fork.subsearch(algorithm, fork.best.clone(), offset=0, bound=fork.bound, then=publish)
        finally:
            self.is_busy = False
