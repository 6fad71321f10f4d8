"""Makes a study's runs on an existing Dask cluster."""

import secrets
import threading
import time
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from functools import partial

import distributed

from pfscm_engine.data.problems import InputError
from pfscm_engine.studies.running.trial import Trial, TrialResult, WorkerMismatch, code_version, run_trial

TIMEOUT_SECONDS = 10
_POLL_SECONDS = 1.0


class DaskWorkers:
    """The workers of a Dask cluster, which itself reassigns the runs of a lost worker."""

    is_local = False

    def __init__(self, address: str, most: int | None) -> None:
        self._address, self._most = address, most
        self._stop_name = f"pfscm-stop-{secrets.token_hex(8)}"
        self._threads, self._polled_at = 0, -_POLL_SECONDS
        self._running: set[distributed.Future] = set()
        way_out = "Give the address that the scheduler printed when it started, such as tcp://127.0.0.1:8786."
        if not address.strip():
            raise InputError(f"--scheduler is blank. {way_out}")
        try:
            self._client = distributed.Client(address, timeout=TIMEOUT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f'--scheduler: no Dask scheduler answers at "{address}". {way_out}') from error

    def capacity(self) -> int:
        if time.monotonic() - self._polled_at >= _POLL_SECONDS:
            try:
                threads = self._client.sync(self._client.scheduler.ncores, callback_timeout=TIMEOUT_SECONDS)
            except Exception as error:  # Dask has many ways to say that the line is down.
                raise self._lost() from error
            self._threads, self._polled_at = sum(threads.values()), time.monotonic()
        return min(self._threads, self._most or self._threads)

    def submit(self, trial: Trial) -> Future[TrialResult]:
        work = partial(_run_remotely, trial, code_version(), self._stop_name)
        try:
            remote = self._client.submit(work, key=f"pfscm-{secrets.token_hex(8)}")
        except Exception as error:
            raise self._lost() from error
        future = Future[TrialResult]()
        self._running.add(remote)
        remote.add_done_callback(partial(self._relay, future))
        return future

    def close(self) -> None:
        # Dask cannot end a task that has begun, so the tasks watch for this.
        if self._running and self._client.status == "running":
            with suppress(Exception):
                distributed.Event(self._stop_name, self._client).set()
        self._client.close()

    def _relay(self, future: Future[TrialResult], remote: distributed.Future) -> None:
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
    return WorkerMismatch(
        f"--scheduler: {'the scheduler' if at_scheduler else 'a worker'} cannot load PFSCM "
        f"({error.__cause__ or error}). Install the same PFSCM on the scheduler and on every worker."
    )


class _RemoteStop(threading.Event):
    """A stop event that polls the scheduler."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name, self._polled_at = name, time.monotonic()

    def is_set(self) -> bool:
        if not super().is_set() and time.monotonic() - self._polled_at >= _POLL_SECONDS:
            self._polled_at = time.monotonic()
            if distributed.Event(self._name, distributed.get_client()).is_set():
                self.set()
        return super().is_set()


def _run_remotely(trial: Trial, wanted_version: str, stop_name: str) -> TrialResult:
    if code_version() != wanted_version:
        raise WorkerMismatch(
            f"--scheduler: a worker has {code_version()}, and this computer has {wanted_version}. "
            "Their results could differ. Install the same on both."
        )
    return run_trial(trial, _RemoteStop(stop_name))
