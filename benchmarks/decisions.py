"""The default run beside plain HiGHS at equal time, on networks with set-ups and loads: python benchmarks/decisions.py

It takes workbooks, or else the `company` example. Shares are of the default plan's total cost.
"""

import argparse
import time

from compare_highs import branch_and_bound, cold_relaxation
from measuring import in_fresh_process

from pfscm_engine import Change, Network, Scenario, example, read_network, solve
from pfscm_engine.model.build import build_model
from pfscm_engine.verify.check import Rank


def network_at(path: str | None) -> Network:
    return read_network(path) if path else example("company")


def default_run(path: str | None, seed: int) -> dict[str, float]:
    """Returns the figures of the default run, and of a what-if that halves the first line's hours for three months."""
    network, shown = network_at(path), []
    started = time.perf_counter()
    plan = solve(network, seed=seed, on_plan=lambda _: shown.append(time.perf_counter() - started))
    seconds = time.perf_counter() - started
    table = network["Lines"] if len(network["Lines"]) else network["Production"]
    halved = Change(table.sheet.name, *table.cells[0, :2], "Months", 1, min(3, len(network.months)), "multiply", 0.5)
    what_if = solve(network, method="exact", start=plan, scenario=Scenario("Halved", (halved,)))
    return {
        "first plan": shown[0],
        "default run": seconds,
        "what-if": time.perf_counter() - started - seconds,
        "objective": plan.objective,
        "missing": plan.missing_tons,
        "what-if missing": what_if.missing_tons,
        "gap": plan.gap_share_of_cost or 0.0,
        "share": plan.model.weights.money_scale / plan.total_cost,
    }


def report(path: str | None, seed: int, *, peer: bool) -> None:
    model = build_model(network_at(path))
    bound, cold = cold_relaxation(model)
    measured = in_fresh_process(default_run, path, seed)
    own = measured.result
    assert isinstance(own, dict)

    def above(objective: float) -> str:
        return "no LP bound" if bound is None else f"{(objective - bound) * own['share']:.3%} above the LP bound"

    print(f"{path or 'company'}: T = {cold:.2f} s, peak {measured.peak_megabytes} MB")
    for name in ("first plan", "default run", "what-if"):
        print(f"  {name}: {own[name]:.1f} s = {own[name] / cold:.1f} T")
    print(f"  {above(own['objective'])}, proven gap {own['gap']:.3%}, {own['missing']:,.0f} t missing")
    print(f"  the what-if misses {own['what-if missing']:,.0f} t")
    if peer:
        found = branch_and_bound(model, own["default run"])
        outcome = "no plan" if found.solution is None else above(Rank.of(model, found.solution).objective)
        print(f"  plain HiGHS after {found.seconds:.0f} s: {outcome}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workbooks", nargs="*")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--no-peer", action="store_true", help="leave out plain HiGHS")
    arguments = parser.parse_args()
    for path in arguments.workbooks or [None]:
        report(path, arguments.seed, peer=not arguments.no_peer)


if __name__ == "__main__":
    main()
