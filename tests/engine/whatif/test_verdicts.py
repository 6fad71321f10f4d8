"""What a comparison says: better or worse, by how much, and never a gain for a shortage."""

from dataclasses import replace

import openpyxl
import pytest

from pfscm_engine import Change, Network, Scenario, compare, example, solve, sweep, write_comparison
from pfscm_engine.data.scenarios.checking import scenario_network
from pfscm_engine.data.scenarios.levers import CAPACITIES, levers_for
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.build import build_model
from pfscm_engine.model.obvious_causes import obvious_causes
from pfscm_engine.model.solution import Solution
from pfscm_engine.reports.comparison.difference import Difference
from pfscm_engine.reports.comparison.reports import verdict_of
from pfscm_engine.reports.comparison.verdict import Verdict, remark_on
from pfscm_engine.reports.lines import line_hours
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.sentences import Sentences
from pfscm_engine.whatif.relieving import relief
from tests.orders import campaign_plan
from tests.worked_example import worked_network


def shop(first=100, second=100, capacity=200, firm=1, **settings):
    """One month, in which a ton costs 110 USD to bring to either customer, and sells at 200."""
    rows = {
        "Products": [("DAP",)],
        "Suppliers": [("Trader", "DAP", None, None, 100, capacity)],
        "Farms": [{"Farm": "Key", "Priority": 1}, {"Farm": "Other", "Priority": settings.pop("priority", 2)}],
        "Orders": [("Key", "DAP", 200, firm, first), ("Other", "DAP", 200, firm, second)],
        "Lanes": [{"From": "Trader", "To": farm, "Cost per ton": 10} for farm in ("Key", "Other")],
    }
    return Network.from_rows(["Jan"], rows, {"Format version": 2, **settings})


def change(table, name, header, operation, value):
    return Scenario("Trial", (Change(table, name, None, header, None, None, operation, value),))


def said(network, scenario):
    comparison = compare(network, [scenario])
    return verdict_of(comparison.base, comparison.outcomes[0])


def with_gap(plan, money=500):
    bound = plan.objective - money / plan.model.weights.money_scale
    return replace(plan, proof=replace(plan.proof, lower_bound=bound))


def test_with_orders_a_dearer_plan_is_better_if_its_margin_is_and_nothing_speaks_of_yield():
    comparison = compare(shop(capacity=300), [change("Orders", "Key", "Months", "add", 50)])
    (outcome,) = comparison.outcomes
    assert verdict_of(comparison.base, outcome).startswith(
        "Better by 4,500 USD in margin. Revenue rises by 10,000 USD and total cost rises by 5,500 USD."
    )
    shown = {figure.name for figure in comparison.difference(outcome.plan).shown}
    assert {"Margin", "Revenue"} <= shown
    assert not shown & {"Crop yield", "PUE", "Recycling", "Net cost"}


def test_the_bases_deliveries_are_priced_where_a_scenario_delivers_less():
    """At 250 USD nothing is worth delivering, so cost falls. The same 200 t would cost 150 USD more each."""
    assert said(shop(firm=0), change("Suppliers", "Trader", "Price", "set", 250)) == (
        "Worse by 18,000 USD in margin. Revenue falls by 40,000 USD and total cost falls by 22,000 USD. "
        "The base's deliveries would now cost 30,000 USD more."
    )


def test_a_shortage_is_ranked_by_priority_before_its_tons():
    base = solve(shop(capacity=150), method="exact")
    cut_off = solve(shop(capacity=300), method="exact", scenario=change("Lanes", None, "Capacity", "set", 90))
    verdict = Verdict(Difference(base, cut_off))
    assert verdict.headline == "Worse: 10.0 t of demand are missing at farms of priority 1."
    assert "In all, 20.0 t are missing, against 50.0 t." in verdict.reasons


def test_with_fair_shares_the_same_missing_tons_are_worse_on_one_farm():
    network = shop(capacity=150, priority=1, **{"Shortage rule": "fair shares"})
    lopsided = Scenario("Trial", (Change("Lanes", "Trader", "Key", "Capacity", None, None, "set", 50),))
    assert said(network, lopsided).startswith("Worse: the shortage takes larger shares of needs.")


def test_a_shortage_is_no_gain_in_the_words_the_curves_or_the_workbook(tmp_path):
    network = worked_network().with_settings({"Cost weight": 0.98, "Yield weight": 0.01, "PUE weight": 0.01})
    found = sweep(network, Change("Production", "Plant", None, "Months"), [-90, 0])
    short, _ = found.comparison.outcomes
    difference = Difference(found.comparison.base, short.plan)
    assert difference["Net cost"].change < 0
    assert (difference.extra_net_cost, remark_on(difference, difference["Net cost"])) == (None, "no gain")
    assert Verdict(difference).headline.startswith("Worse: ")
    assert "no saving" in Verdict(difference).reasons
    assert found.cost_curves().numbers("Net cost").tolist() == pytest.approx([float("nan"), 0], nan_ok=True)

    write_comparison(found, tmp_path / "sweep.xlsx")
    book = openpyxl.load_workbook(tmp_path / "sweep.xlsx")
    net = next(row for row in book["Comparison"].rows if row[0].value == "Net cost (USD)")
    assert [cell.number_format for cell in net[1:4]] == [";;;"] * 3
    assert net[3].value == pytest.approx(difference["Net cost"].change)
    header = next(cell for cell in book["Sweep"][1] if cell.value == "Net cost (USD)")
    assert book["Sweep"].column_dimensions[header.column_letter].hidden


@pytest.mark.parametrize(
    ("has_decisions", "headline"),
    [
        (False, "No real difference: margin differs by 200 USD, which is within the proven gaps of 1,000 USD."),
        (
            True,
            "Worse by 200 USD in margin between the best plans found, which is within the proven gaps of 1,000 USD.",
        ),
    ],
)
def test_a_difference_within_the_gaps_is_given_only_where_set_ups_widen_them(monkeypatch, has_decisions, headline):
    comparison = compare(shop(), [change("Suppliers", "Trader", "Price", "add", 1)])
    monkeypatch.setattr(Model, "has_decisions", has_decisions)
    difference = Difference(with_gap(comparison.base), with_gap(comparison.outcomes[0].plan))
    assert (Verdict(difference).headline, difference.is_real) == (headline, False)


def test_only_the_worse_plans_gap_can_undo_a_verdict(monkeypatch):
    comparison = compare(shop(), [change("Suppliers", "Trader", "Price", "add", 1)])
    cheap, dear = comparison.base, comparison.outcomes[0].plan
    monkeypatch.setattr(Model, "has_decisions", True)
    worse = Verdict(Difference(with_gap(cheap, 500), with_gap(dear, 44.5)))
    assert worse.headline.endswith("200 USD in margin between the best plans found, and proven so by at least 150 USD.")
    assert worse.brief == "Worse by 200 USD"
    assert Difference(with_gap(dear, 44.5), with_gap(cheap, 500)).least_difference == pytest.approx(155.5)
    assert Verdict(Difference(with_gap(cheap, 44.5), with_gap(dear, 500))).brief == "Worse by 200 USD, unproven"


def test_what_is_proven_is_named_where_it_is_not_the_margin(monkeypatch):
    """The plans found have the same safety charge, but the best possible ones need not."""
    comparison = compare(shop(), [change("Suppliers", "Trader", "Price", "add", 1)])
    monkeypatch.setattr(Model, "has_decisions", True)
    monkeypatch.setattr(Plan, "objective_name", "margin less the safety charge")
    verdict = Verdict(Difference(with_gap(comparison.base, 500), with_gap(comparison.outcomes[0].plan, 44.5)))
    assert verdict.headline.endswith("proven so by at least 150 USD in margin less the safety charge.")


def test_nothing_is_proven_between_plans_that_miss_tons():
    comparison = compare(shop(capacity=150), [change("Suppliers", "Trader", "Price", "add", 1)])
    difference = comparison.difference(comparison.outcomes[0].plan)
    assert (difference.net.change, difference.least_difference) == (pytest.approx(150), 0)


def test_a_verdict_names_the_sites_and_counts_the_set_ups_that_change():
    plan = campaign_plan()
    idle = replace(plan, solution=Solution.idle(plan.model))
    assert line_hours(plan).numbers("Set-ups").sum() == 5
    assert "It closes <b>Shed</b> and has 5 more set-ups." in str(Verdict(Difference(idle, plan)))
    assert "It opens <b>Shed</b> and has 5 fewer set-ups." in str(Verdict(Difference(plan, idle)))
    assert "It " not in str(Verdict(Difference(plan, plan)))


def test_a_verdict_counts_the_loads_that_change():
    """Each customer's 100 t go in one load of 100 t, or in two of 60 t."""
    plan = solve(shop(), method="exact")
    charged, _ = scenario_network(shop(), change("Lanes", None, "Cost per load", "set", 50))

    def in_loads_of(size):
        network, _ = scenario_network(charged, change("Lanes", None, "Load size", "set", size))
        return replace(plan, network=network, model=build_model(network))

    assert "It has 2 more loads." in str(Verdict(Difference(in_loads_of(100), in_loads_of(60))))


def test_the_list_says_no_more_than_it_has_room_for_and_the_bar_why_more_is_missing():
    network = shop(priority=None)
    comparison = compare(network, [change("Suppliers", "Trader", "Months", "set", 150)])
    assert Verdict(comparison.difference(comparison.outcomes[0].plan)).brief == "Worse: 50.0 t missing"
    assert Sentences(comparison.outcomes[0].plan).least_missing == "Every possible plan misses at least 50.0 t."
    shared = solve(example("company-starter"), scenario="Granulator down", method="exact")
    assert Sentences(shared).least_missing.endswith("This one puts fair shares first.")
    assert "no hours left in Jan–Apr 2027" in shared.proof.causes[0].sentence


def test_a_traders_shortage_is_laid_to_its_seller():
    assert "the sellers of DAP have no capacity" in obvious_causes(build_model(shop(capacity=0)))[0].sentence


def test_a_sweep_of_no_limit_says_so_and_is_not_offered_first():
    network = example("company-starter")
    assert [levers_for(each, CAPACITIES)[0].title for each in (network, worked_network())] == [
        "Line hours",
        "Plant capacity",
    ]
    assert (
        sweep(network, Change("Production", header="Months"), [-50, 50])
        .verdict()
        .startswith("This sweep changes nothing")
    )


def test_a_relief_says_how_many_tons_it_adds_in_all():
    plan = solve(worked_network(), method="exact")
    bottleneck = plan.proof.bottlenecks[0]
    both_months = replace(bottleneck, limit=replace(bottleneck.limit, months=(0, 1)))
    scenario = relief(plan, both_months)
    assert scenario.name.endswith(f"({2 * scenario.changes[0].value:g} t in all)")
