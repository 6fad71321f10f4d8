"""A saved plan, opened beside its network."""

import shutil
import subprocess
from dataclasses import fields

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings

from pfscm_engine import InputError, Status, read_plan, solve, write_network, write_plan
from tests.networks import networks, with_cells, with_rows
from tests.plans import oddly_named_plan, short_plan, starter_plan, worked_plan

OFFICE = shutil.which("soffice") or shutil.which("libreoffice")


@pytest.fixture
def reopen(tmp_path):
    def reopened(plan, edit=None, network=None):
        path = tmp_path / "plan.xlsx"
        write_plan(plan, path)
        if edit:
            book = openpyxl.load_workbook(path)
            edit(book)
            book.save(path)
        return read_plan(path, network or plan.network)

    return reopened


def typing(place, value):
    title, cell = place.split("!")
    return lambda book: book[title].__setitem__(cell, value)


def assert_same(opened, plan):
    for part in fields(plan.solution):
        np.testing.assert_allclose(getattr(opened.solution, part.name), getattr(plan.solution, part.name), atol=1e-8)
    assert (opened.status, opened.lower_bound, opened.warnings) == (plan.status, plan.lower_bound, ())
    assert (opened.proof.bottlenecks, opened.proof.causes) == (plan.proof.bottlenecks, plan.proof.causes)
    np.testing.assert_equal(opened.proof.farm_marginal_cost, plan.proof.farm_marginal_cost)


@pytest.mark.parametrize("plan", [starter_plan, short_plan, oddly_named_plan])
def test_a_plan_comes_back_with_its_proof(reopen, plan):
    assert_same(reopen(plan()), plan())


@settings(max_examples=8)
@given(network=networks(max_months=3, max_farms=3))
def test_the_plan_of_any_network_comes_back(tmp_path_factory, network):
    plan, path = solve(network, method="exact"), tmp_path_factory.mktemp("plan") / "plan.xlsx"
    write_plan(plan, path)
    assert_same(read_plan(path, network), plan)


@pytest.mark.skipif(not OFFICE, reason="LibreOffice is not installed")
def test_a_plan_that_a_spreadsheet_saved_again_keeps_its_proof(tmp_path):
    plan = oddly_named_plan()
    write_plan(plan, tmp_path / "plan.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [OFFICE, profile, "--headless", "--convert-to", "xlsx", "--outdir", "again", "plan.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert_same(read_plan(tmp_path / "again" / "plan.xlsx", plan.network), plan)


def test_a_scenarios_plan_is_checked_against_its_scenario(reopen):
    change = ("Dear acid", "Suppliers", None, None, "Price", None, None, "multiply", 2)
    base = with_rows(worked_plan().network, "Scenarios", change)
    plan = solve(base, method="exact", scenario="Dear acid")
    opened = reopen(plan, network=base)
    assert_same(opened, plan)
    assert (opened.run.scenario, opened.total_cost) == ("Dear acid", pytest.approx(plan.total_cost))
    assert any("checked against the base" in each for each in reopen(plan, network=worked_plan().network).warnings)


def test_edited_tons_are_checked_and_lose_the_proof(reopen):
    opened = reopen(starter_plan(), typing("Production plan!C2", 5000))
    assert (opened.status, opened.lower_bound, opened.proof.bottlenecks) == (Status.BROKEN, None, ())
    assert "edited after it was saved" in opened.warnings[0]
    assert any("River Plant" in str(rule) and "capacity" in str(rule) for rule in opened.broken_rules)


def test_stock_that_does_not_follow_from_the_movements_breaks_a_rule(reopen):
    assert reopen(worked_plan(), typing("Inventory!C2", 14)).status is Status.BROKEN


def test_in_a_changed_network_the_figures_are_worked_out_afresh(reopen):
    plan = starter_plan()
    opened = reopen(plan, network=with_cells(plan.network, "Mines", "Hill Mine", "Price", 92))
    bought = plan.purchases.loc["Hill Mine"].to_numpy().sum()
    assert opened.total_cost == pytest.approx(plan.total_cost + 10 * bought)
    assert opened.gap is None
    assert "has changed since" in opened.warnings[0]


def test_more_demand_shows_as_a_shortfall(reopen):
    opened = reopen(worked_plan(), network=with_cells(worked_plan().network, "Farms", "Farm", "Feb", 37))
    assert (opened.status, opened.missing_tons) == (Status.SHORTFALL, 7)


@pytest.mark.parametrize(
    "edit", [lambda book: book.remove(book["Run record"]), typing("Run record!A2", "Rdamaged")], ids=["gone", "damaged"]
)
def test_without_its_record_a_plan_opens_unproven(reopen, edit):
    opened = reopen(starter_plan(), edit)
    assert (opened.status, opened.gap, opened.run.method) == (Status.COMPLETE, None, "exact")
    assert opened.total_cost == pytest.approx(starter_plan().total_cost)


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (typing("Deliveries!B2", "Farn"), 'Deliveries!B2: The network has no farm "Farn". Did you mean "Farm"?'),
        (typing("Shipments!D2", "lots"), "Shipments!D2"),
        (typing("Shipments!D2", "=1+1"), "Shipments!D2"),
        (typing("Purchases!C2", "Acid"), "Purchases!C2: Near mine does not sell Acid"),
        (lambda book: book["Shipments"].append(["Plant", "Depot", "SSP", 1, 1]), "Put their tons in one row"),
        (lambda book: book["Deliveries"].delete_cols(5), "network's month headers"),
        (lambda book: book.remove(book["Purchases"]), 'The sheet "Purchases" is missing'),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_place(reopen, edit, said):
    with pytest.raises(InputError) as raised:
        reopen(worked_plan(), edit)
    assert said in str(raised.value)


def test_a_network_is_not_taken_for_a_plan(tmp_path):
    write_network(worked_plan().network, tmp_path / "spring.xlsx")
    with pytest.raises(InputError, match="a network, not a plan"):
        read_plan(tmp_path / "spring.xlsx", worked_plan().network)
