import gzip

import numpy as np
import pytest

from pfscm_engine import Change, InputError, Keep, Scenario, compare, solve
from pfscm_engine.reports.comparison.reports import verdict_of
from pfscm_engine.reports.replanning.rolling import roll
from pfscm_engine.saved.results import InputSnapshot, PastComparison, PastRun, Results
from pfscm_engine.saved.results_file import read_results, write_results
from tests.company import COMPANY
from tests.networks import with_cells
from tests.worked_example import worked_network

LINEAR = with_cells(COMPANY, "Lanes", ("Imports", "Port"), "Cost per load", None)
LINEAR = LINEAR.with_tables(type(LINEAR["By month"])(LINEAR["By month"].sheet, LINEAR["By month"].cells[:2]))


def test_a_re_plan_from_counted_stock_and_a_failed_scenario_come_back_whole(tmp_path):
    keep = Keep(solve(LINEAR, method="exact"), "Jan 2027", [("Works", "Sulfur", 50.0)])
    cheap = Scenario("Cheap", (Change("Orders", None, None, "Price", None, None, "set", 1),))
    typo = Scenario("Typo", (Change("Mines", "Nowhere", None, "Price", None, None, "set", 1),))
    was, inputs = compare(LINEAR, [cheap, typo], keep=keep), InputSnapshot(LINEAR, keep)
    results = Results((PastRun(4, was.base, inputs),), PastComparison(was, inputs), None, keep, "Run 3", was.base)
    write_results(results, LINEAR, tmp_path / "results")

    read = read_results(tmp_path / "results", LINEAR)
    now = read.compared.comparison
    assert (read.keep.through, read.keep.counted) == (keep.through, keep.counted)
    assert read.compared.inputs.matches(InputSnapshot(LINEAR, read.keep))
    assert read.plan is now.base is read.runs[0].plan and read.plan.earlier is read.keep.plan
    assert np.array_equal(now.base.solution.stocks, was.base.solution.stocks)
    assert (now.base.status, now.base.gap, now.base.warnings) == (was.base.status, was.base.gap, was.base.warnings)
    assert was.outcomes[0].base_deliveries
    assert [verdict_of(now.base, each) for each in now.outcomes] == [verdict_of(was.base, x) for x in was.outcomes]


def test_a_rolled_networks_plan_still_lists_what_it_replaces(tmp_path):
    rolled = roll(LINEAR, Keep(solve(LINEAR, method="exact"), 1))
    plan = solve(rolled.network, method="exact", start=rolled.rest)
    write_results(Results((PastRun(1, plan),), plan=plan), rolled.network, tmp_path / "results")
    read = read_results(tmp_path / "results", rolled.network).plan
    assert (read.total_cost, read.gap, read.warnings) == (plan.total_cost, plan.gap, plan.warnings)
    assert type(read.earlier) is type(plan.earlier)
    assert read.earlier.production.equals(plan.earlier.production)


@pytest.fixture
def rewritten(tmp_path):
    """Reads a saved plan back with one text in the file replaced."""
    network, path = worked_network(), tmp_path / "results"
    plan = solve(network, method="exact")
    write_results(Results((PastRun(1, plan),), plan=plan), network, path)

    def read(old, new):
        text = gzip.decompress(path.read_bytes())
        assert old in text
        path.write_bytes(gzip.compress(text.replace(old, new)))
        return read_results(path, network)

    return read


def test_a_plan_whose_figures_no_longer_follow_from_its_tons_loses_its_proof(rewritten):
    plan = rewritten(b"64.0", b"65.0").plan
    assert plan.lower_bound is None
    assert "no longer those that were saved" in plan.warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "words"), [(b'"format",1', b'"format",2', "newer PFSCM"), (b'"flows"', b'"flaws"', "is damaged")]
)
def test_a_file_that_cannot_be_used_says_why(rewritten, old, new, words):
    with pytest.raises(InputError, match=words):
        rewritten(old, new)
