import hashlib

import numpy as np
import pytest

from pfscm_engine import Status, check_network, example, solve
from pfscm_engine.data.sheets import SHEETS


@pytest.fixture(scope="module")
def company():
    return example("company")


@pytest.mark.parametrize("name", ["company", "company-starter", "company-template"])
def test_each_plans_for_margin_with_fair_shares(name):
    network = example(name)
    assert (network.format_version, network.text("Shortage rule"), network.number("Cost weight")) == (
        2,
        "fair shares",
        1,
    )


def test_the_company_is_clean_and_as_large_as_its_notes_say(company):
    assert check_network(company) == []
    sheets = ("Manufacturers", "Lines", "Products", "Distributors", "Farms")
    assert [len(company[sheet]) for sheet in sheets] == [5, 18, 8, 2 + 24, 400]


def test_the_company_uses_every_column_of_format_2(company):
    new = [
        (name, column.header)
        for name, sheet in SHEETS.items()
        for column in sheet.columns
        if max(sheet.since, column.since) == 2 and column.header != "Notes"
    ]
    # Plants are no more than depots with lines, so the depots show these two.
    assert [each for each in new if not company[each[0]].filled(each[1]).any()] == [
        ("Manufacturers", "Throughput"),
        ("Manufacturers", "Optional"),
    ]


def test_the_company_is_the_same_on_every_machine(company):
    cells = [table.cells.tolist() for sheet, table in company.tables.items() if len(table) and sheet != "Settings"]
    assert hashlib.sha256(repr(cells).encode()).hexdigest()[:16] == "58cad0a958da0d07"


def test_the_company_starter_does_what_its_notes_say():
    network = example("company-starter")
    assert check_network(network) == []
    plan = solve(network, method="exact")
    assert plan.status is Status.COMPLETE
    assert not plan.model.has_decisions
    assert plan.figures.delivered.sum() < network["Orders"].monthly.sum() - 100
    assert "Granulator" in {bottleneck.limit.item for bottleneck in plan.proof.bottlenecks}

    short = solve(network, method="exact", scenario="Granulator down")
    assert short.status is Status.SHORTFALL
    firm = short.model.farms.minimum[..., 3].sum(axis=1)
    missed = 1 - short.figures.delivered[..., 3].sum(axis=1) / firm
    assert missed[0] == pytest.approx(0, abs=1e-6)
    assert missed[1:].min() > 0.05
    buyers_of_dap, buyers_of_map = missed[[2, 3, 5]], missed[[1, 4]]
    assert max(np.ptp(buyers_of_dap), np.ptp(buyers_of_map)) < 0.01
