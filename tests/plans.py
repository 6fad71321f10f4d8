"""Plans to show and to export. Each is solved once."""

from functools import cache

from pfscm_engine import Plan, example, solve
from pfscm_engine.reports.plan import Run
from tests.networks import dense_model, flows_of, tiny_network, with_cells
from tests.worked_example import BEST, worked_network

ODD_NAMES = ("=North", "<b>x</b>", "+1", "007", "کرج", 'A "quoted", farm', "Total", "<r>rich</r>")


def plan_of(network, **tons):
    model = dense_model(network)
    return Plan(network, model, flows_of(model, **tons), Run("exact", 1))


def worked_plan(**changes):
    return plan_of(worked_network(), **(BEST | changes))


@cache
def starter_plan():
    return solve(example("starter"), method="exact")


@cache
def short_plan():
    network = with_cells(example("starter"), "Production", ("River Plant", "TSP"), "Months", 0)
    return solve(network, method="exact")


@cache
def oddly_named_plan():
    """Every name could be taken for a formula, a number, markup or a total."""
    product, plant, depot = "<i>SSP</i>", "=1+1", "@Depot & Co"
    network = tiny_network(
        {"Name": "=Spring", "Currency": '<u>"$'},
        months=("=Jan", "<s>Feb"),
        Products=[(product, 1, 0.5, 0.1, 0.25, 0.3, 0.2)],
        Recipes=[(product, "Phosphate", 0.6), (product, "Acid", 0.4)],
        Mines=[("-Mine", 35.0, 50.0, 80, 10, 10), ("Dear mine", 35.0, 50.0, 120, 1000, 1000)],
        Manufacturers=[(plant, 35.5, 50.5, 500, 1.5)],
        Production=[(plant, product, 110, 200, 200)],
        Distributors=[(depot, 36.0, 50.5, 100, 2.5)],
        Farms=[(name, depot, 36.1 + at / 10, 50.6, 1 + at, 2) for at, name in enumerate(ODD_NAMES)],
    )
    return solve(network, method="exact")
