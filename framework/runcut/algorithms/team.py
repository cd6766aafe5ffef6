"""Threads that take turns at one incumbent, and all stop when one of them proves it optimal."""

from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from threading import Lock

from runcut_kernels import Algorithm, Search, Solution
from runcut_kernels.search import Control

_LATEST_CALL = 0.3  # the share of the budget after which the specialist waits no longer


class ThreadTeam(Algorithm):
    """Workers that repeat an algorithm and share their best solution and bound between turns."""

    def __init__(self, build: Callable[[], Algorithm], specialist: Algorithm | None, patience: int) -> None:
        self._build = build
        self._specialist = specialist
        self._patience = patience
        self._copies = [build()]
        self._lock = Lock()

    def run(self, solution: Solution, search: Search) -> None:
        """Take turns until the budget ends or the optimum is proved."""
        search.offer(solution)
        try:
            # What threads tell each other depends on timing, and a count of evaluations has to repeat.
            if search.workers > 1 and search.evaluations_left is None:
                self._run_threads(search)
            else:
                self._work(0, solution, search, search)
        finally:
            solution.assign(search.best)

    def _run_threads(self, search: Search) -> None:
        self._copies += [self._build() for _ in range(len(self._copies), search.workers)]
        control = Control()
        seconds = search.seconds_left  # its own, to stop forks at any depth
        members = [
            Search(search.best, search.random.spawn(), seconds=seconds, control=control, offset=None)
            for _ in range(search.workers)
        ]
        with ThreadPoolExecutor(len(members), "runcut-search") as pool:
            try:
                jobs = [
                    pool.submit(self._work, number, member.best.clone(), member, search)
                    for number, member in enumerate(members)
                ]
                while not wait(jobs, timeout=0.01, return_when=FIRST_EXCEPTION).done:
                    with self._lock:
                        if search.stopped():
                            break
            finally:
                control.interrupted = True
        search.spend(sum(member.evaluations for member in members))
        for job in jobs:
            job.result()

    def _work(self, number: int, solution: Solution, member: Search, team: Search) -> None:
        specialist = None if number else self._specialist
        idle = 0
        self._exchange(solution, member, team)
        while member.spend():
            before = solution.clone()
            try:
                if specialist and (idle >= self._patience or member.progress > _LATEST_CALL):
                    turn = specialist
                    specialist = None
                else:
                    turn = self._copies[number]
                turn.run(solution, member)
            finally:
                self._exchange(solution, member, team)
            idle = 0 if member.prefers(solution, before) else idle + 1

    def _exchange(self, solution: Solution, member: Search, team: Search) -> None:
        with self._lock:
            member.offer(solution)
            team.offer(member.best)
            team.prove(member.bound)
            member.offer(team.best)
            member.prove(team.bound)
        if member.prefers(member.best, solution):
            solution.assign(member.best)
