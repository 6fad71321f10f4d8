"""Plans for the small format 2 network, to show and to export. Each is solved once."""

from dataclasses import replace
from functools import cache

from pfscm_engine import Network, Plan, solve
from pfscm_engine.model.build import build_model
from tests.company import MONTHS, ROWS, lane

LINEAR = ROWS | {
    "Lanes": [lane("Imports", "Port", 15, Mode="Vessel", Lead_time=1), *ROWS["Lanes"][1:]],
    "By month": ROWS["By month"][:2],
}
"""Without the set-ups and loads."""


def linear(settings=None, **sheets):
    """`By_month=[...]` replaces the rows of the sheet By month."""
    rows = LINEAR | {sheet.replace("_", " "): own for sheet, own in sheets.items()}
    return Network.from_rows(MONTHS, rows, {"Format version": 2, **(settings or {})})


def hours(*granulator):
    return [ROWS["Lines"][0], ("Works", "Granulator", *granulator)]


@cache
def orders_plan():
    return solve(linear(), method="exact")


@cache
def short_orders_plan():
    """In January the granulator has hours for 40 t, and the firm order of MAP is 50 t."""
    return solve(linear(Lines=hours(10, 500, 400)), method="exact")


@cache
def campaign_plan():
    """The tons of `orders_plan`, in a network with set-ups, loads and two optional sites."""
    plan = orders_plan()
    optional = {"Optional": "yes", "Fixed cost": 100, "Holding cost": 1}
    network = linear(
        Lanes=ROWS["Lanes"],
        Production=[row | {"Set-up hours": 6} if row["Line"] == "Granulator" else row for row in ROWS["Production"]],
        Distributors=[
            ROWS["Distributors"][0],
            ROWS["Distributors"][1] | optional,
            {"Distributor": "<b>Shed</b>", "Latitude": 36.2, "Longitude": 50.1} | optional,
        ],
    )
    model = build_model(network)
    solution = replace(plan.solution.moved(plan.model, model), closed=model.sites.names == "<b>Shed</b>")
    proof = replace(plan.proof, lower_bound=None, site_savings={"Port": float("inf"), "<b>Shed</b>": 300.0})
    return Plan(network, model, solution, plan.run, proof)
