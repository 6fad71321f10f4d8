import threading

import pytest

from pfscm_desktop.jobs import JobManager
from pfscm_engine import InputError


@pytest.fixture
def jobs(qapp, qtbot):
    jobs = JobManager(qapp)
    yield jobs
    qtbot.waitUntil(jobs.close)


def test_work_is_done_elsewhere_and_heard_of_on_the_gui_thread(jobs, qtbot):
    heard = []

    def work(task):
        task.report("half")
        return threading.get_ident()

    def hear(news):
        heard.append((news, threading.get_ident()))

    jobs.start(work, hear, on_progress=hear)
    qtbot.waitUntil(lambda: not jobs.busy)
    (progress, progress_thread), (worker, result_thread) = heard
    assert progress == "half"
    assert progress_thread == result_thread == threading.get_ident() != worker


def test_only_errors_meant_for_the_planner_are_handed_over(jobs, qtbot):
    def refuse(_task):
        raise InputError("No farms.")

    told = []
    with qtbot.captureExceptions() as raised:
        jobs.start(refuse, on_error=told.append)
        jobs.start(lambda _task: 1 / 0, on_error=told.append)
        qtbot.waitUntil(lambda: not jobs.busy)
    assert [str(error) for error in told] == ["No farms."]
    assert [kind for kind, *_ in raised] == [ZeroDivisionError]


def test_closing_stops_the_work_and_lets_none_start(jobs, qtbot):
    jobs.start(lambda task: task.stop.wait())
    assert not jobs.close()
    qtbot.waitUntil(jobs.close)
    jobs.start(lambda task: task.stop.wait())
    assert not jobs.busy
