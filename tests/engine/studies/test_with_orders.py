"""The stress and weights studies on networks with orders, lines and a port."""

import re

import pytest

from pfscm_engine import InputError, Scenario, solve
from pfscm_engine.studies import weights
from pfscm_engine.studies.catalogue import run_study
from pfscm_engine.studies.methods import MethodsStudy
from pfscm_engine.studies.stress.sampling import Risks, draw_future, sites_of
from pfscm_engine.studies.stress.study import StressStudy
from pfscm_engine.studies.study import Subject
from tests.orders import linear


def test_a_future_moves_the_orders_from_its_first_month():
    network = linear()
    future = draw_future(network, 1, Risks(0.3, 0, 0, 1), 1)
    before = network["Orders"].monthly
    after = solve(network, method="exact", scenario=Scenario("Future", future.changes)).network["Orders"].monthly
    assert after[:, 0].tolist() == before[:, 0].tolist()
    assert after[:, 1:].sum() / before[:, 1:].sum() - 1 == pytest.approx(future.demand_change)
    assert future.demand_change != 0


def test_a_port_that_is_out_sends_nothing():
    (port,) = (site for site in sites_of(linear()) if site.kind == "Port")
    network = linear(Opening_stock=[])
    sent = [
        solve(network, method="exact", scenario=Scenario("Out", changes)).shipments.loc["Port"].sum().tolist()
        for changes in ((), (port.outage(range(1, 3)),))
    ]
    assert any(sent[0][1:])
    assert sent[1][1:] == [0, 0]


def test_the_stress_study_takes_out_lines_and_counts_revenue():
    findings = run_study(StressStudy(runs=2, outage_months=2), Subject(linear({"Whole amounts": "no"})), jobs=1)
    outages = findings["Outages"]
    line = outages.where("Site", "Granulator at Works")
    # March's 100 t of MAP are lost, half of them firm. The trader's DAP stands in.
    assert (line.numbers("Extra missing")[0], line.numbers("Revenue lost")[0]) == pytest.approx((50, 100 * 720))
    assert outages.numbers("Margin lost") == pytest.approx(
        outages.numbers("Revenue lost") + outages.numbers("Extra cost")
    )
    assert "the mean margin is" in findings.verdict[2]
    assert findings.verdict[1].startswith(("Worse in ", "On average, the futures "))
    assert findings["Margin spread"].values[0, 0] == pytest.approx(findings["Future runs"].numbers("Margin").mean())
    reports = (*findings.tables, *findings.runs)
    said = " ".join((*findings.verdict, *findings.caveats, *(f"{each.headers} {each.note}" for each in reports)))
    assert not re.search("yield|PUE", said, re.IGNORECASE)


@pytest.mark.parametrize(
    ("study", "reason"), [(weights.WeightsStudy(), "no product here has either"), (MethodsStudy(), "cannot hold")]
)
def test_a_study_that_does_not_apply_says_why(study, reason):
    with pytest.raises(InputError, match=reason):
        run_study(study, Subject(linear()), jobs=1)


def test_the_weights_study_trades_margin_for_yield(monkeypatch):
    monkeypatch.setattr(weights, "GRID", (0.0, 0.5))
    network = linear(
        {"Yield scale": 1},
        Products=[{"Product": "DAP", "Yield gain": 2}, {"Product": "MAP", "Yield gain": 2}],
        Orders=[("Hill", "DAP", 700, None, 10, 20, 30), ("Co-op", "MAP", 10, 0.5, 100, None, 100)],
    )
    findings = run_study(weights.WeightsStudy(), Subject(network), jobs=1)
    own, rich = (findings["Plans"].where(weights.KEY, name) for name in ("100 / 0 / 0", "50 / 50 / 0"))
    assert (own.numbers("Crop yield")[0], rich.numbers("Crop yield")[0]) == (2 * 160, 2 * 260)
    assert own.numbers("Margin")[0] == pytest.approx(solve(network, method="exact").margin)
    assert own.numbers("Margin") > rich.numbers("Margin")
    assert "The most profitable has a margin of" in findings.verdict[0]
