"""The self-test must be able to fail. Its passing is in tests/windows."""

from dataclasses import replace

import pytest

import pfscm_engine
from pfscm_engine.cli import selftest


@pytest.fixture
def no_children(monkeypatch):
    monkeypatch.setattr(selftest, "_solve_in_worker", lambda: None)
    monkeypatch.setattr(selftest, "_open_window", lambda *_: None)


def test_the_search_is_tried_unless_it_is_quick(pfscm, no_children):
    assert "search" not in pfscm("selftest", "--quick").out
    ended = pfscm("selftest")
    assert ended.status == 0 and "ok      Compile and run the search" in ended.out


def test_a_wrong_plan_fails_its_step_and_the_others_go_on(pfscm, no_children, monkeypatch):
    solve = pfscm_engine.solve

    def nothing_made(*arguments, **options):
        plan = solve(*arguments, **options)
        return replace(plan, solution=replace(plan.solution, runs=plan.solution.runs * 0))

    monkeypatch.setitem(vars(pfscm_engine), "solve", nothing_made)
    ended = pfscm("selftest", "--quick")
    assert (ended.status, ended.out.count("FAILED"), ended.out.count("\nok ")) == (1, 1, 4)
    assert "rules broken" in ended.err


def test_a_window_that_cannot_open_the_plan_fails(pfscm, monkeypatch):
    monkeypatch.setattr(selftest, "_solve_in_worker", lambda: None)
    monkeypatch.setattr(selftest, "_solve_and_export", lambda path: path.write_bytes(b"no plan"))
    ended = pfscm("selftest", "--quick")
    assert ended.status == 1 and "FAILED  Open the window" in ended.out
    assert "plan.xlsx was not opened" in ended.err
