"""Performing runs on Dask distributed. Inputs go out and results come back over its connections."""

import logging
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from distributed import Client, Reschedule, WorkerPlugin, as_completed, get_worker

from runcut.errors import InputError
from runcut.experiment.runs import Executor, Input, Keep, Report, Run
from runcut.experiment.workers import Workers
from runcut.io.hashes import top_files
from runcut.plugin_files import described
from runcut.registry import default_registry

MOST_BYTES = 1 << 30
_CONNECT_SECONDS = 10
_LEAST_WINDOW = 1024  # runs on the scheduler at a time: enough for workers that join later


class ExperimentFiles(WorkerPlugin):
    """An experiment's files, which the scheduler gives to every worker, even one that joins later."""

    def __init__(self, inputs: Sequence[Input], plugins: Sequence[Path]) -> None:
        sources: dict[str, Path] = {}
        self.places = {
            one.name: _pack(one.path, f"input-{n}", sources, one.files) for n, one in enumerate(inputs)
        }
        self.plugins = [_pack(file, f"plugin-{n}", sources) for n, file in enumerate(plugins)]
        if sum(file.stat().st_size for file in sources.values()) > MOST_BYTES:
            raise InputError(f"the inputs are over the limit of {MOST_BYTES >> 20:,} MB for a cluster")
        self.files = {place: file.read_bytes() for place, file in sources.items()}

    def setup(self, worker: Any) -> None:
        """Write the files on a worker, and start its processes."""
        self.home = Path(tempfile.mkdtemp(prefix="runcut-", dir=worker.local_directory))
        for place, content in self.files.items():
            (self.home / place).parent.mkdir(parents=True, exist_ok=True)
            (self.home / place).write_bytes(content)
        self.files = {}
        self.workers = Workers(worker.state.nthreads, [self.home / place for place in self.plugins])

    def teardown(self, worker: Any) -> None:
        """End the processes, and remove the files."""
        self.workers.close()
        shutil.rmtree(self.home, ignore_errors=True)


def _pack(path: Path, folder: str, sources: dict[str, Path], further: Sequence[Path] = ()) -> str:
    """Files keep their places relative to each other. A path that is not on the disk travels as its name."""
    path = Path(os.path.abspath(path))
    if not path.exists():
        return f"{folder}/{path.name}"
    files = [*(top_files(path) if path.is_dir() else [path]), *further]
    base = os.path.commonpath([path.parent, *(file.parent for file in files)])
    sources.update({f"{folder}/{file.relative_to(base).as_posix()}": file for file in files})
    return f"{folder}/{path.relative_to(base).as_posix()}"


@contextmanager
def on_cluster(address: str, inputs: Sequence[Input], name: str) -> Iterator[Executor]:
    """An executor on the scheduler at `address`, whose workers have the inputs."""
    shipment = ExperimentFiles(inputs, default_registry().files)
    try:
        if not address.strip():  # Dask would start a cluster of its own
            raise ValueError("the address is empty")
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at '{address}': {error}") from None
    with client:
        try:
            client.register_plugin(shipment, name=name)  # replaces what a killed command left
        except Exception as error:
            cause = f"the cluster cannot load the experiment: {described(error)}"
            raise InputError(f"{cause}. Install the same runcut on the scheduler and every worker") from None
        try:
            yield partial(_perform_all, client, name)
        finally:
            if client.status == "running":
                with suppress(OSError, ValueError):
                    client.unregister_worker_plugin(name)


def _perform_all(client: Any, name: str, runs: Sequence[Run], keep: Keep) -> None:
    threads = sum(client.nthreads().values())
    if not threads:
        logging.getLogger(__name__).warning("The scheduler has no workers yet. Waiting for one.")
    waiting = iter(runs)
    running = {}
    arrivals = as_completed(loop=client.loop, with_results=True, raise_errors=False)

    def submit(count: int) -> None:
        for run in islice(waiting, count):
            future = client.submit(_perform, name, _Sealed(run), key=f"runcut-{secrets.token_hex(16)}")
            running[future.key] = run
            arrivals.add(future)

    submit(max(_LEAST_WINDOW, 2 * threads))
    for future, outcome in arrivals:
        run = running.pop(future.key)
        if isinstance(outcome, CancelledError) or client.status != "running":
            raise InputError("the scheduler was lost. Finished runs are kept: run the same command again")
        if not isinstance(outcome, Report):
            outcome = Report(run.row(error=f"Crashed: {described(outcome[1])}"))
        keep(run, outcome)
        future.release()
        submit(1)


class _Sealed:
    """Dask would search a dataclass for futures, field by field."""

    def __init__(self, run: Run) -> None:
        self.run = run


def _perform(name: str, sealed: _Sealed) -> Report:
    """In a process of its own, so that a crash or a hang spares the Dask worker."""
    shipment = get_worker().plugins[name]
    run = sealed.run
    assert isinstance(shipment, ExperimentFiles)
    if report := shipment.workers.perform(run, shipment.home / shipment.places[run.input.name]):
        return report
    raise Reschedule  # this worker is closing
