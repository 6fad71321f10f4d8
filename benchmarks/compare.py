"""Our methods beside plain HiGHS branch and bound and mealpy's WOA: quality, time and memory on the same networks.

python benchmarks/compare.py [--methods M ...] [--peer-seconds S] [--mealpy PYTHON] [NETWORK ...]

A network is a workbook, an example's name, or case-study-10 for ten times the farms. T is the time of one cold HiGHS
solve of its relaxation. Every plan is scored by the product's plain check, and each run has a process of its own.
"""

import argparse
import time
from pathlib import Path
from typing import NamedTuple

from compare_highs import Relaxed, branch_and_bound, cold_relaxation
from measuring import in_fresh_process

from pfscm_engine import (
    DEFAULT_SEED,
    EXAMPLES,
    Change,
    InputError,
    Network,
    Scenario,
    SearchSettings,
    example,
    read_network,
    solve,
)
from pfscm_engine.examples.case_study import case_study
from pfscm_engine.model.build import build_model
from pfscm_engine.verify.check import Rank

TENFOLD = "case-study-10"
OURS = {"search": {"finish": False}, "default": {}, "exact": {"method": "exact"}, "warm": {"method": "exact"}}
TITLES = {
    "search": "H-WOA-VNS alone",
    "default": "H-WOA-VNS and the finish (default)",
    "exact": "`exact`",
    "warm": "`exact` again, busiest plant cut by 20%",
    "highs": "HiGHS branch and bound",
    "mealpy": "mealpy WOA",
}


class Row(NamedTuple):
    rank: Rank | None
    seconds: float
    proven_gap: float | None = None
    note: str = ""
    first_plan_seconds: float | None = None
    peak_megabytes: int | None = None


def network_of(name: str) -> Network:
    return case_study(10) if name == TENFOLD else example(name) if name in EXAMPLES else read_network(Path(name))


def relaxed(name: str) -> Relaxed:
    return cold_relaxation(build_model(network_of(name)))


def ours(name: str, method: str, seed: int = DEFAULT_SEED) -> Row:
    options = {**OURS[method], "seed": seed}
    # Loading the libraries and compiling the search are not part of a run.
    solve(example("starter"), settings=SearchSettings(whales=2, woa_iterations=2, vns_iterations=1), **options)
    network = network_of(name)
    if method == "warm":
        base = solve(network, **options)
        busiest = base.network["Manufacturers"].names("Manufacturer")[base.flows.production.sum(axis=(1, 2)).argmax()]
        cut = Change("Production", busiest, None, "Months", None, None, "multiply", 0.8)
        options = {**options, "start": base, "scenario": Scenario("Cut", (cut,))}
    started = time.perf_counter()
    plan = solve(network, **options)
    seconds = time.perf_counter() - started
    note = f"{plan.run.evaluations:,} evaluations" if plan.run.evaluations else ""
    return Row(Rank.of(plan.model, plan.solution), seconds, plan.gap_share, note)


def highs(name: str, time_limit: float) -> Row:
    model = build_model(network_of(name))
    flows, first, seconds = branch_and_bound(model, time_limit)
    if flows is None:
        return Row(None, seconds)
    return Row(Rank.of(model, flows), seconds, note=f"first plan after {first:.1f} s", first_plan_seconds=first)


def mealpy(name: str, time_limit: float, python: Path | None) -> Row:
    from compare_mealpy import mealpy_python, mealpy_woa  # Late, so that the others' memory has no numba in it.

    model = build_model(network_of(name))
    flows, evaluations, seconds, megabytes = mealpy_woa(model, python or mealpy_python(), time_limit)
    return Row(Rank.of(model, flows), seconds, note=f"{evaluations:,} evaluations", peak_megabytes=megabytes)


def measured(name: str, method: str, options: argparse.Namespace) -> Row:
    peers = {"highs": (highs, options.peer_seconds), "mealpy": (mealpy, options.peer_seconds, options.mealpy)}
    work, *arguments = peers.get(method, (ours, method))
    run = in_fresh_process(work, name, *arguments)
    return run.result._replace(peak_megabytes=run.result.peak_megabytes or run.peak_megabytes)


def quality(rank: Rank | None, bound: float | None) -> str:
    if rank is None:
        return "no plan"
    if not rank.is_complete:
        return "breaks rules" if rank.broken else f"{rank.missing:,.1f} t missing"
    return "" if bound is None else f"{100 * (rank.objective - bound) / abs(bound):.4f}%"


def table(name: str, options: argparse.Namespace) -> dict[str, Row]:
    bound, unit = in_fresh_process(relaxed, name).result
    shown = "none, as demand cannot be met" if bound is None else f"{bound:.10f}"
    print(f"\n{name}: LP bound {shown}; T = {unit:.2f} s\n")
    print("| Method | Above the LP bound | Proven gap | Seconds | In T | Peak MB | |\n|---|---|---|---|---|---|---|")
    rows = {}
    for method in options.methods:
        rows[method] = row = measured(name, method, options)
        gap = "" if row.proven_gap is None else f"{100 * row.proven_gap:.5f}%"
        cells = TITLES[method], quality(row.rank, None if method == "warm" else bound), gap
        timing = f"{row.seconds:.2f} | {row.seconds / unit:.2f} | {row.peak_megabytes or ''}"
        print(f"| {' | '.join(cells)} | {timing} | {row.note} |", flush=True)
    if "exact" in rows and "highs" in rows:
        first = rows["highs"].first_plan_seconds
        times = f"{'' if first else 'over '}{(first or rows['highs'].seconds) / rows['exact'].seconds:.0f}"
        print(f"\nBranch and bound's first plan takes {times} times as long as `exact`.")
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("networks", nargs="*", metavar="NETWORK", default=["case-study", TENFOLD])
    parser.add_argument("--methods", nargs="+", choices=list(TITLES), default=list(TITLES))
    parser.add_argument("--peer-seconds", type=float, default=120, help="the time limit of each peer")
    parser.add_argument("--mealpy", type=Path, metavar="PYTHON", help="a Python with mealpy; by default one is made")
    options = parser.parse_args()
    try:
        for name in options.networks:
            network_of(name)
    except InputError as error:
        parser.error(str(error))
    tables = {name: table(name, options) for name in options.networks}
    if {"case-study", TENFOLD} <= tables.keys():
        print("\nWith ten times the farms:")
        for method in (method for method in options.methods if method in OURS):
            times = tables[TENFOLD][method].seconds / tables["case-study"][method].seconds
            print(f"- {TITLES[method]}: {times:.1f} times the time")


if __name__ == "__main__":
    main()
