"""Workbooks in format 1, as version 0.1 saved them. Every later version must open them, so never save them again."""

import hashlib
from pathlib import Path

import pytest

from pfscm_engine import Status, read_network, read_plan
from pfscm_engine.excel.network_reader import open_workbook
from tests.workbooks import CLEAN
from tests.worked_example import BEST, OBJECTIVE, TOTAL_COST, worked_network

FOLDER = Path(__file__).parent
DIGESTS = {
    "every-sheet.xlsx": "b5bdb6db311e306e",
    "network.xlsx": "4ae56e44cfce4be3",
    "plan.xlsx": "c7626aa95892a592",
}


def test_the_files_have_not_been_saved_again():
    assert {name: hashlib.sha256((FOLDER / name).read_bytes()).hexdigest()[:16] for name in DIGESTS} == DIGESTS


def test_every_sheet_opens_with_nothing_to_say():
    opened = open_workbook(FOLDER / "every-sheet.xlsx")
    assert (opened.network.months, opened.network.tables) == (CLEAN.months, CLEAN.tables)
    assert (opened.network.notes, opened.all_problems(), opened.import_reasons) == (("Made up for a test.",), [], ())


def test_the_plan_opens_beside_its_network_with_its_proof():
    network = read_network(FOLDER / "network.xlsx")
    assert network == worked_network()
    plan = read_plan(FOLDER / "plan.xlsx", network)
    assert (plan.status, plan.run.method, plan.warnings) == (Status.COMPLETE, "exact", ())
    assert (plan.total_cost, plan.objective) == pytest.approx((TOTAL_COST, OBJECTIVE))
    assert plan.flows.production.ravel().tolist() == BEST["production"]
    assert plan.lower_bound == pytest.approx(OBJECTIVE, abs=1e-4)
