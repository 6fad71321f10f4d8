"""Results do not depend on where runs are made, and finished ones survive whatever ends a study."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from functools import cache

import distributed
import psutil
import pytest

from pfscm_engine import InputError, example
from pfscm_engine.studies.catalogue import run_study
from pfscm_engine.studies.methods import MethodsStudy
from pfscm_engine.studies.running.checkpoint import Checkpoint
from pfscm_engine.studies.running.trial import Trial
from pfscm_engine.studies.running.workers import open_workers
from pfscm_engine.studies.study import Subject
from tests.engine.search.searching import SHORT

STUDY, SUBJECT = MethodsStudy(runs=2), Subject(example("sd2"), SHORT)


def results(findings):
    assert not findings.unfinished
    runs = findings["Runs"]
    return runs.labels.tolist(), runs.values[:, 1].tolist()


@cache
def on_one_core():
    return results(run_study(STUDY, SUBJECT, jobs=1))


def once_runs_are_done(count, act):
    """A listener, and the list that holds what `act` gave."""
    acted = []

    def listen(progress):
        if progress.done >= count and not acted:
            acted.append(act())

    return listen, acted


def test_a_stopped_study_goes_on_from_its_runs_even_after_a_torn_write(tmp_path):
    stop, path = threading.Event(), tmp_path / "report.runs"
    listen, _ = once_runs_are_done(5, stop.set)
    stopped = run_study(STUDY, SUBJECT, jobs=1, checkpoint=Checkpoint(path), on_progress=listen, stop=stop)
    assert "It was stopped" in stopped.unfinished
    path.write_bytes(path.read_bytes()[:-20])
    kept = len(Checkpoint(path).records)
    assert 4 <= kept < 17
    resumed = run_study(STUDY, SUBJECT, jobs=1, checkpoint=Checkpoint(path))
    assert dict(resumed.set_up)["Runs finished"] == f"17 of 17, of which {kept} were kept from an earlier start"
    assert results(resumed) == on_one_core()


def test_runs_of_another_network_are_never_taken_for_this_ones():
    checkpoint = Checkpoint()
    run_study(STUDY, Subject(example("sd1"), SHORT), jobs=1, checkpoint=checkpoint)
    assert results(run_study(STUDY, SUBJECT, jobs=1, checkpoint=checkpoint)) == on_one_core()


def test_a_file_in_the_checkpoints_place_is_left_alone(tmp_path):
    (path := tmp_path / "report.runs").write_text("My notes")
    with pytest.raises(InputError, match="holds something else"):
        Checkpoint(path)
    assert path.read_text() == "My notes"


def test_local_processes_give_the_same_results_though_one_is_killed():
    others = set(multiprocessing.active_children())
    listen, killed = once_runs_are_done(3, lambda: (set(multiprocessing.active_children()) - others).pop().kill())
    assert results(run_study(STUDY, SUBJECT, jobs=2, on_progress=listen)) == on_one_core()
    assert killed


def test_a_dask_cluster_gives_the_same_results_though_a_worker_dies():
    expected = on_one_core()
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster:
        victim = cluster.workers[0].pid
        listen, killed = once_runs_are_done(3, lambda: os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM)))
        assert results(run_study(STUDY, SUBJECT, scheduler=cluster.scheduler_address, on_progress=listen)) == expected
    assert killed


def test_a_scheduler_without_pfscm_is_named(tmp_path):
    (tmp_path / "pfscm_engine.py").write_text("raise ImportError('No module named pfscm_engine')")
    script = (
        "import distributed\n"
        "cluster = distributed.LocalCluster(\n"
        "    n_workers=1, processes=False, protocol='tcp', host='127.0.0.1', dashboard_address=None)\n"
        "print(cluster.scheduler_address, flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, text=True, **pipes) as cluster:
        try:
            with pytest.raises(InputError, match=r"the scheduler cannot load PFSCM.*on the scheduler and"):
                run_study(STUDY, SUBJECT, scheduler=cluster.stdout.readline().strip())
        finally:
            cluster.kill()


def test_a_local_worker_starts_one_blas_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    monkeypatch.delenv("MKL_NUM_THREADS", raising=False)
    with open_workers(jobs=2) as workers:
        workers.submit(Trial("Any", example("sd1"))).result()
        (worker,) = workers._pool._processes
        assert psutil.Process(worker).environ()["OPENBLAS_NUM_THREADS"] == "1"
    assert (os.environ["OPENBLAS_NUM_THREADS"], os.environ.get("MKL_NUM_THREADS")) == ("8", None)
