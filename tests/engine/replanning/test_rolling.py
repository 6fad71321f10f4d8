from dataclasses import replace

import numpy as np
import pytest

from pfscm_engine import InputError, Keep, Network, Status, check_network, example, read_network, write_network
from pfscm_engine.data.review import reviewed
from pfscm_engine.data.scenarios.checking import check_scenarios
from pfscm_engine.data.table import Table
from pfscm_engine.reports.replanning.changes import changes
from pfscm_engine.reports.replanning.rolling import roll
from tests.company import typed
from tests.engine.replanning.producer import (
    PLANT,
    PRODUCER,
    base_plan,
    changed,
    planned,
    stock_after,
    stock_in,
    vessels,
)
from tests.format2.generator import draw_tables
from tests.plans import starter_plan


def with_rows(sheet, rows, network=PRODUCER):
    return network.with_tables(Table.from_rows(network[sheet].sheet, len(network.months), rows))


@pytest.mark.parametrize("through", [1, 2, 4])
@pytest.mark.parametrize("minimum", [14_000, 17_900])
def test_with_no_months_added_the_best_plan_is_the_rest_of_the_old_one(through, minimum):
    network = changed("Contracts", None, None, "Minimum", None, None, "set", minimum)
    old = planned(network)
    new = planned(roll(network, Keep(old, through), 0).network)
    rest = old.figures.monthly_costs[:, through:].sum()
    assert new.total_cost == pytest.approx(rest, abs=old.gap_money + new.gap_money + 0.01)


def test_a_format_1_network_stays_in_format_1_and_on_the_same_terms():
    network = example("starter").with_settings({"Cost scale": None})
    old = planned(network)
    rolled = roll(network, Keep(old, "Mar"), 0)
    new = planned(rolled.network, start=rolled.rest)
    assert rolled.network.format_version == 1
    assert new.model.weights == old.model.weights
    assert new.total_cost == pytest.approx(old.figures.monthly_costs[:, 3:].sum(), abs=old.gap_money + new.gap_money)


def test_twelve_rolls_lose_no_ton(tmp_path):
    network, plan = PRODUCER, base_plan()
    held = {item: sum(t for key, t in stock_in(network).items() if key[1] == item) for item in ("DAP", "MAP", "Sulfur")}
    held["Sulfur"] += network["In transit"].monthly.sum()
    for _ in range(12):
        made, bought, sold = (
            table.iloc[:, 0].groupby(level=-1).sum() for table in (plan.production, plan.purchases, plan.deliveries)
        )
        for product in ("DAP", "MAP"):
            held[product] += made[product] - sold[product]
        held["Sulfur"] += bought["Sulfur"] - 0.5 * made["Phosphoric acid"]
        rolled = roll(network, Keep(plan, 1))
        network = rolled.network
        plan = planned(network, start=rolled.rest)
        assert not plan.broken_rules
    write_network(reviewed(network), tmp_path / "next.xlsx")
    network = read_network(tmp_path / "next.xlsx")
    assert network.months == tuple(month.replace("2027", "2028") for month in PRODUCER.months)
    found = {item: sum(t for key, t in stock_in(network).items() if key[1] == item) for item in held}
    found["Sulfur"] += network["In transit"].monthly.sum()
    assert found == pytest.approx(held, abs=1e-4)
    assert held["Sulfur"] > 1000


def test_stock_transit_and_contracts_come_from_the_plan():
    network = typed(typed(PRODUCER, "Contracts", 0, "To month", None), "Opening stock", 0, "Notes", "In bags")
    rolled = roll(network, Keep(base_plan(), 2)).network
    assert stock_in(rolled) == pytest.approx(stock_after(base_plan(), 2))
    assert rolled["Opening stock"].names("Notes")[0] == "In bags"
    bought = vessels(base_plan())
    assert rolled["In transit"].monthly.tolist() == [[pytest.approx(bought[1]), 0, 0, 0, 0, 0]]
    (contract,) = rolled["Contracts"].columns("From month", "To month", "Minimum", "Maximum")
    assert contract == pytest.approx((1, 4, 14_000 - bought[:2].sum(), 18_000 - bought[:2].sum()))
    assert rolled["Closing stock"] == PRODUCER["Closing stock"]


def test_a_contract_that_has_ended_goes_and_says_what_was_not_taken():
    network = with_rows("Contracts", [("Gulf Sulfur", "Sulfur", 1, 1, 4000, None, 1)])
    rolled = roll(network, Keep(base_plan(), 1))
    assert len(rolled.network["Contracts"]) == 0
    assert f"has ended, {4000 - vessels(base_plan())[0]:,.0f} t under its Minimum." in rolled.notes[-1]


def test_added_months_copy_a_year_before_or_else_the_last_and_are_marked():
    network = changed("In transit", "Port", "Sulfur", "Months", 6, 6, "set", 10)
    rolled = roll(network, Keep(base_plan(), 1), 8).network
    old, new = network["Orders"].monthly, rolled["Orders"].monthly
    assert new.tolist() == old[:, [1, 2, 3, 4, 5, *[5] * 6, 0, 1]].tolist()
    assert not rolled["In transit"].monthly[:, 5:].any()
    assert rolled.by_month("Suppliers", "Price")[2, :5].tolist() == [470, 500, 520, 500, 470]
    (warning,) = check_network(rolled)
    assert warning.message.startswith("The figures for Jul 2027–Feb 2028 were copied by a roll.")
    assert check_network(reviewed(rolled)) == []
    assert reviewed(rolled).notes == PRODUCER.notes


@pytest.mark.parametrize(
    ("labels", "following"),
    [
        ("Jul Aug Sep Oct Nov Dec", ("Jan", "Feb")),
        ("M1 M2 M3 M4 M5 M6", ("M7", "M8")),
    ],
)
def test_added_months_are_labelled_like_the_others(labels, following):
    network = replace(example("starter"), months=tuple(labels.split()))
    plan = replace(starter_plan(), network=network, model=replace(starter_plan().model, months=network.months))
    assert roll(network, Keep(plan, 2)).network.months[-2:] == following


def test_scenarios_follow_their_months_and_those_of_the_past_go():
    rows = [
        ("Later", "Lines", PLANT, "Granulator", "Months", "Feb 2027", "Apr 2027", "set", 150),
        ("Past", "Lines", PLANT, "Granulator", "Months", 1, 2, "set", 150),
        ("Recount", "Opening stock", PLANT, "DAP", "Tons", None, None, "set", 0),
    ]
    rolled = roll(with_rows("Scenarios", rows), Keep(base_plan(), 2))
    assert rolled.network["Scenarios"].columns("Scenario", "From month", "To month") == [("Later", 1, 2)]
    assert check_scenarios(rolled.network) == []
    assert '"Recount" and "Past"' in rolled.warnings[0]


def test_a_site_that_the_plan_closed_stays_closed_and_an_open_one_stays_optional():
    network = typed(typed(PRODUCER, "Distributors", 1, "Optional", "yes"), "Distributors", 2, "Optional", "yes")
    plan = planned(typed(PRODUCER, "Distributors", 2, "Optional", "closed"))
    assert roll(network, Keep(plan, 1)).network["Distributors"].names("Optional") == [None, "yes", "closed"]


def test_missed_firm_orders_are_listed_and_can_be_carried_forward():
    network = changed("Lines", PLANT, "Granulator", "Months", 1, 2, "set", 200)
    plan = planned(network)
    left, carried = (roll(network, Keep(plan, 2), carry_forward=each) for each in (False, True))
    assert left.missed_tons == pytest.approx(plan.figures.missing_by_month[:2].sum(), abs=0.02)
    assert left.missed_tons > 100
    more = carried.network["Orders"].monthly - left.network["Orders"].monthly
    assert (more[:, 0].sum(), np.abs(more[:, 1:]).max()) == (pytest.approx(left.missed_tons), 0)


def test_the_new_plan_keeps_to_the_old_one_among_equally_good_ones():
    # With no holding costs many plans tie, and the old one is none that a cold solve would pick.
    free = changed("Manufacturers", None, None, "Holding cost", None, None, "set", 0)
    free = changed("Distributors", None, None, "Holding cost", None, None, "set", 0, network=free)
    old = planned(free, start=base_plan())
    rolled = roll(free, Keep(old, 1), 0)
    new, cold = planned(rolled.network, start=rolled.rest), planned(rolled.network)
    assert len(changes(new)) == 0 < len(changes(replace(cold, earlier=rolled.rest)))


def test_counted_stock_opens_the_rolled_network():
    rolled = roll(PRODUCER, Keep(base_plan(), 1, [(PLANT, "MAP", 2400.5)]))
    assert stock_in(rolled.network) == pytest.approx(stock_after(base_plan(), 1) | {(PLANT, "MAP"): 2400.5})
    plan = planned(rolled.network, start=rolled.rest)
    assert plan.status is Status.COMPLETE
    assert set(changes(plan).names("Month")) <= set(PRODUCER.months[1:]) and len(changes(plan))


def test_every_month_may_go_if_some_are_added():
    assert roll(PRODUCER, Keep(base_plan(), 6)).network.months[0] == "Jul 2027"
    with pytest.raises(InputError, match="nothing would be left"):
        roll(PRODUCER, Keep(base_plan(), 6), 0)
    with pytest.raises(InputError, match="Add 0 to 55"):
        roll(PRODUCER, Keep(base_plan(), 1), 56)


@pytest.mark.parametrize("seed", range(5, 10))
def test_on_any_small_network_a_roll_and_a_replan_carry_on_from_the_plan(seed):
    network = Network.from_rows(*draw_tables(seed)).with_settings({"Shortage rule": "fewest tons"})
    old = planned(network)
    rolled, replan = roll(network, Keep(old, 1), 0), planned(network, keep=Keep(old, 1))
    new = planned(rolled.network)
    assert (new.broken_rules, replan.broken_rules, replan.disagreements) == ((), (), ())
    assert (replan.missing_tons, replan.objective) == pytest.approx((old.missing_tons, old.objective), abs=1e-5)
    assert new.missing_tons == pytest.approx(old.figures.missing_by_month[1:].sum(), abs=1e-3)
    assert new.objective == pytest.approx(rolled.rest.objective, abs=1e-5)
