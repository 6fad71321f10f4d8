"""Workbooks in format 2, as it was first saved. Every later version must open them, so never save them again."""

import hashlib
from pathlib import Path

import pytest

from pfscm_engine import Status, read_network, read_plan
from pfscm_engine.excel.network_reader import open_workbook
from tests.company import COMPANY

FOLDER = Path(__file__).parent
DIGESTS = {
    "every-sheet.xlsx": "ef9348738efc3f3f",
    "network.xlsx": "ad60fc7c80ed7df5",
    "plan.xlsx": "b775e7859a538de0",
    "replan.xlsx": "9f9971e732faee7e",
}


@pytest.fixture(scope="module")
def network():
    return read_network(FOLDER / "network.xlsx")


def test_the_format_2_files_have_not_been_saved_again():
    found = {path.name: hashlib.sha256(path.read_bytes()).hexdigest()[:16] for path in FOLDER.glob("*.xlsx")}
    assert found == DIGESTS


def test_every_new_sheet_opens_whole():
    opened = open_workbook(FOLDER / "every-sheet.xlsx")
    assert (opened.network.months, opened.network.tables) == (COMPANY.months, COMPANY.tables)
    assert (list(opened.problems), opened.import_reasons) == ([], ())


def test_the_plan_opens_with_its_margin_and_its_proof(network):
    plan = read_plan(FOLDER / "plan.xlsx", network)
    assert (plan.status, plan.warnings, plan.is_proven_best) == (Status.COMPLETE, (), True)
    assert (plan.total_cost, plan.revenue) == pytest.approx((16_694_271.98, 25_344_833.33))
    assert plan.proof.bottlenecks[0].limit.item == "Granulator"


def test_the_replan_opens_with_its_kept_months_and_its_count(network):
    plan = read_plan(FOLDER / "replan.xlsx", network)
    assert (plan.status, plan.run.kept_months, plan.is_proven_best) == (Status.COMPLETE, 2, True)
    assert plan.inventory.loc[("River Plant", "DAP"), "Feb 2027"] == 3900
    assert plan.margin == pytest.approx(8_589_066.83)
