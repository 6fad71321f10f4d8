"""Runs on an existing Dask cluster."""

import secrets
import threading
import time
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from functools import partial

import distributed

from pfscm_engine.data.problems import InputError
from pfscm_engine.progress import Monitor
from pfscm_engine.studies.running.edition import edition
from pfscm_engine.studies.running.trial import Record, Trial, perform
from pfscm_engine.studies.running.workers import WorkerUnfit

PATIENCE_SECONDS = 10
_ASKING_INTERVAL = 1.0


class Cluster:
    """Dask itself hands the runs of a lost worker to another."""

    def __init__(self, address: str, most: int | None) -> None:
        self._address, self._most = address, most
        self._stop_name = f"pfscm-stop-{secrets.token_hex(8)}"
        self._threads, self._asked_at = 0, -_ASKING_INTERVAL
        self._running: set[distributed.Future] = set()
        way_out = "Give the address that the scheduler printed when it started, such as tcp://127.0.0.1:8786."
        if not address.strip():
            raise InputError(f"--scheduler is blank. {way_out}")
        try:
            self._client = distributed.Client(address, timeout=PATIENCE_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f'--scheduler: no Dask scheduler answers at "{address}". {way_out}') from error

    def capacity(self) -> int:
        if time.monotonic() - self._asked_at >= _ASKING_INTERVAL:
            try:
                threads = self._client.sync(self._client.scheduler.ncores, callback_timeout=PATIENCE_SECONDS)
            except Exception as error:  # Dask has many ways to say that the line is down.
                raise self._lost() from error
            self._threads, self._asked_at = sum(threads.values()), time.monotonic()
        return min(self._threads, self._most or self._threads)

    def prepare(self, method: str, monitor: Monitor) -> None:
        """Each worker compiles for its own processor, before the clock of its first run starts."""

    def submit(self, trial: Trial) -> Future[Record]:
        work = partial(_perform_remotely, trial, edition(), self._stop_name)
        try:
            remote = self._client.submit(work, key=f"pfscm-{secrets.token_hex(8)}")
        except Exception as error:
            raise self._lost() from error
        future = Future[Record]()
        self._running.add(remote)
        remote.add_done_callback(partial(self._relay, future))
        return future

    def close(self) -> None:
        # Dask cannot end a task that has begun, so the tasks watch for this.
        if self._running and self._client.status == "running":
            with suppress(Exception):
                distributed.Event(self._stop_name, self._client).set()
        self._client.close()

    def _relay(self, future: Future[Record], remote: distributed.Future) -> None:
        self._running.discard(remote)
        try:
            future.set_result(remote.result())
        except BaseException as error:
            is_lost = remote.status != "error" or isinstance(error, distributed.KilledWorker)
            future.set_exception(BrokenExecutor(error) if is_lost else _explained(error))

    def _lost(self) -> ConnectionError:
        return ConnectionError(f'The Dask scheduler at "{self._address}" no longer answers.')


def _explained(error: BaseException) -> BaseException:
    """Rewords a failure to load PFSCM. The scheduler unpacks each task too, and says so in a RuntimeError."""
    at_scheduler = isinstance(error, RuntimeError) and "deserialization of the task graph" in str(error)
    if not (at_scheduler or isinstance(error, ImportError)):
        return error
    return WorkerUnfit(
        f"--scheduler: {'the scheduler' if at_scheduler else 'a worker'} cannot load PFSCM "
        f"({error.__cause__ or error}). Install the same PFSCM on the scheduler and on every worker."
    )


class _RemoteStop(threading.Event):
    """Asks the scheduler now and then."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name, self._asked_at = name, time.monotonic()

    def is_set(self) -> bool:
        if not super().is_set() and time.monotonic() - self._asked_at >= _ASKING_INTERVAL:
            self._asked_at = time.monotonic()
            if distributed.Event(self._name, distributed.get_client()).is_set():
                self.set()
        return super().is_set()


def _perform_remotely(trial: Trial, wanted_edition: str, stop_name: str) -> Record:
    if edition() != wanted_edition:
        raise WorkerUnfit(
            f"--scheduler: a worker has {edition()}, and this computer has {wanted_edition}. "
            "Their results could differ. Install the same on both."
        )
    return perform(trial, _RemoteStop(stop_name))
