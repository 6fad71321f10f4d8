"""Runs on tight, short and coarse networks: python benchmarks/hard.py [NETWORK ...]

A network is a workbook, an example's name, or one of the made-up ones below. T is one cold HiGHS solve of its
relaxation. Where demand cannot be met, or the network is small, it is the case study's.
"""

import argparse
import time
from dataclasses import replace
from statistics import median

from compare import network_of
from compare_highs import cold_relaxation

from pfscm_engine import Change, Network, Plan, Scenario, prepare, solve
from pfscm_engine.data.scenarios.checking import scenario_network
from pfscm_engine.examples.synthetic import Shape, synthetic_network
from pfscm_engine.model.build import build_model

_LARGE = Shape(materials=4, products=4, mines=4, suppliers=52, manufacturers=21, distributors=32, farms=565, months=12)
_TIGHT = replace(_LARGE, tightness=0.95, closed_lanes=0.3, build_ahead=True, peak=2)
_SMALL = Shape(farms=9, products=4, manufacturers=4, months=18, tightness=0.9, batch=20)
MADE_UP = {
    "tight": (_TIGHT, 1.0),
    "tighter": (replace(_TIGHT, tightness=0.98, closed_lanes=0.4), 1.0),
    "short": (_TIGHT, 0.7),
    "small-coarse": (_SMALL, 1.0),
    "small-short": (_SMALL, 0.5),
}
"""Each one's shape, and the share of its lines' capacity that is left."""
_FEWEST_FARMS_FOR_T = 100


def network_named(name: str) -> Network:
    if name not in MADE_UP:
        return network_of(name)
    shape, share = MADE_UP[name]
    cut = Change("Production", None, None, "Months", None, None, "multiply", share)
    return scenario_network(synthetic_network(shape), Scenario("Cut", (cut,)))[0]


def timed(network: Network, method: str) -> tuple[Plan, float, float]:
    """Returns a run's plan, the seconds until it first showed one, and its seconds in all."""
    started, shown = time.perf_counter(), []
    plan = solve(network, method=method, on_plan=lambda _: shown.append(time.perf_counter() - started))
    seconds = time.perf_counter() - started
    return plan, min([*shown, seconds]), seconds


def row(name: str, repeats: int) -> str:
    network = network_named(name)
    model = build_model(network)
    bound = cold_relaxation(model).bound
    has_own_unit = bound is not None and len(model.farms) >= _FEWEST_FARMS_FOR_T
    unit_model = model if has_own_unit else build_model(network_of("case-study"))
    rounds = []
    for _ in range(repeats):
        unit, quick, default = cold_relaxation(unit_model).seconds, timed(network, "exact"), timed(network, "h-woa-vns")
        rounds.append((unit, quick[2], default[1], default[2]))
    unit, *times = (median(each) for each in zip(*rounds, strict=True))
    plan, run = quick[0], default[0].run
    if bound is None or run.search_missing_tons:
        searched = f"{(run.search_missing_tons or 0.0) - plan.missing_tons:,.0f} t more missing"
    else:
        searched = "" if run.search_objective is None else f"{(run.search_objective - bound) / abs(bound):.3%}"
    cells = [f"{seconds:.1f} s, {seconds / unit:.1f} T" for seconds in times]
    return f"| {name} | {unit:.2f} | {' | '.join(cells)} | {plan.gap_share or 0:.4%} | {searched} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("networks", nargs="*", metavar="NETWORK", default=["case-study", *MADE_UP])
    parser.add_argument("--repeats", type=int, default=3, help="each time is the median of so many runs")
    options = parser.parse_args()
    prepare()
    print("| Network | T, s | `exact` | Default: first plan | Default: in all | Proven gap | Search alone |")
    print("|---" * 7 + "|")
    for name in options.networks:
        print(row(name, options.repeats), flush=True)


if __name__ == "__main__":
    main()
