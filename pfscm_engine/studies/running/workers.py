"""Where runs are made: the one interface, and the choice between this computer and a cluster."""

from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager
from typing import Protocol

from pfscm_engine.cores import core_count
from pfscm_engine.data.problems import InputError
from pfscm_engine.progress import Monitor
from pfscm_engine.studies.running.trial import Record, Trial


class WorkerUnfit(InputError):
    """A worker cannot be trusted with any run."""


class Workers(Protocol):
    """A future that ends in `BrokenExecutor` lost its worker, and its trial may be submitted again."""

    def capacity(self) -> int:
        """How many runs can be made at once, as things stand. Raises ConnectionError if there will be no more."""

    def prepare(self, method: str, monitor: Monitor) -> None: ...

    def submit(self, trial: Trial) -> Future[Record]: ...

    def close(self) -> None:
        """Ends the runs in hand too."""


@contextmanager
def open_workers(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    """`jobs` is the most runs at once: by default, one for each core of this computer or thread of the cluster."""
    if jobs is not None and jobs < 1:
        raise InputError(f"The number of jobs is {jobs}. Give a whole number from 1.")
    from pfscm_engine.studies.running.local import OneThread, Processes

    workers: Workers
    if scheduler is not None:
        workers = _cluster(scheduler, jobs)
    else:
        workers = OneThread() if (count := jobs or core_count()) == 1 else Processes(count)
    with closing(workers):
        yield workers


def _cluster(address: str, jobs: int | None) -> Workers:
    try:
        from pfscm_engine.studies.running.cluster import Cluster
    except ImportError as error:
        way_out = 'Install it with: pip install ".[dask]" in PFSCM\'s folder. Or leave out --scheduler.'
        raise InputError(f"--scheduler needs Dask, which is not installed. {way_out}") from error
    return Cluster(address, jobs)
