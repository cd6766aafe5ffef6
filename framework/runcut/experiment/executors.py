"""Where runs are performed. An executor hands each report to `keep`, in the calling thread."""

import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from importlib.metadata import entry_points

from runcut.errors import InputError
from runcut.experiment.child import SCRIPT_NAME
from runcut.experiment.performer import Performer
from runcut.experiment.runs import Executor, Input, Keep, Report, Run
from runcut.experiment.workers import Workers
from runcut.registry import default_registry


def executor(
    inputs: Sequence[Input], workers: int, scheduler: str | None, name: str
) -> AbstractContextManager[Executor]:
    """An executor: in this process, in `workers` processes, or on a cluster.

    `name` tells this experiment from others on the scheduler.
    """
    if SCRIPT_NAME in sys.modules:
        raise InputError('start an experiment under `if __name__ == "__main__":`')
    if scheduler is not None:
        try:
            from runcut.experiment.cluster import on_cluster
        except ModuleNotFoundError:
            raise InputError("--scheduler needs Dask: install runcut with its extra `cluster`") from None
        return on_cluster(scheduler, inputs, name)
    if not _has_inline_plugins():
        return _in_processes(workers, None)
    if workers == 1:
        return nullcontext(in_turn)
    script = getattr(sys.modules["__main__"], "__file__", None)
    if script is None and "ipykernel" in sys.modules:  # only this process has what a notebook's cells define
        return nullcontext(in_turn)
    return _in_processes(workers, script)


def _has_inline_plugins() -> bool:
    """Those of `runcut.register`, which a new process has only if it runs the user's script again."""
    registry = default_registry()
    loadable = {*entry_points(group="runcut").names, *(file.name for file in registry.files)}
    return not loadable.issuperset(registry.plugins)


def in_turn(runs: Sequence[Run], keep: Keep) -> None:
    """The executor that performs the runs in this process."""
    performer = Performer()
    for run in runs:
        keep(run, report := performer.perform(run, run.input.path))
        if report.row.stopped == "interrupted":
            raise KeyboardInterrupt


@contextmanager
def _in_processes(count: int, script: str | None) -> Iterator[Executor]:
    running: dict[Future[Report | None], Run] = {}

    def collect(keep: Keep, until: int) -> None:
        while len(running) > until:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                if report := future.result():
                    keep(running[future], report)
                del running[future]

    def perform(runs: Sequence[Run], keep: Keep) -> None:
        try:
            for run in runs:
                collect(keep, until=2 * count)  # a spare run each, so that no worker waits for the disk
                running[threads.submit(workers.perform, run, run.input.path)] = run
            collect(keep, until=0)
        except KeyboardInterrupt:
            workers.interrupt()
            collect(keep, until=0)
            raise

    with (
        closing(Workers(count, default_registry().files, script)) as workers,
        ThreadPoolExecutor(count) as threads,
    ):
        try:
            yield perform
        finally:
            workers.interrupt()
