"""Peak memory of a run against the size of the model, which is what `limits.MOST_DECISIONS` rests on.

python benchmarks/model_size.py [--method M] [--time-limit SECONDS] [SHAPE ...]
"""

import argparse
import tempfile
from pathlib import Path

from measuring import in_fresh_process

from pfscm_engine import Network, Stopped, solve, write_plan
from pfscm_engine.data.limits import decision_count
from pfscm_engine.examples.case_study import case_study
from pfscm_engine.examples.synthetic import Shape, synthetic_network

CASE_STUDY_MULTIPLES = {"case-study": 1, "case-study-3": 3, "case-study-10": 10}
AT_THE_LIMIT = {
    "farms": Shape(farms=20_000, products=4, months=18, manufacturers=15, distributors=30, suppliers=20),
    "products": Shape(farms=1_000, products=20, months=60, manufacturers=8, distributors=20, suppliers=20),
    "lanes": Shape(farms=600, products=4, months=12, manufacturers=100, distributors=290, suppliers=40),
}


def network_of(name: str) -> Network:
    return synthetic_network(AT_THE_LIMIT[name]) if name in AT_THE_LIMIT else case_study(CASE_STUDY_MULTIPLES[name])


def plan_and_export(name: str, method: str, time_limit: float | None) -> str:
    network = network_of(name)
    decisions = decision_count({sheet: len(table) for sheet, table in network.tables.items()}, len(network.months))
    try:
        plan = solve(network, method=method, time_limit=time_limit)
    except Stopped:
        return f"{decisions:,} | no plan in the time"
    with tempfile.TemporaryDirectory() as folder:
        write_plan(plan, Path(folder) / "plan.xlsx")
    return f"{decisions:,} | {plan.status}{', cut short' if plan.run.stopped else ''}"


def main() -> None:
    shapes = [*CASE_STUDY_MULTIPLES, *AT_THE_LIMIT]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("shapes", nargs="*", metavar="SHAPE", default=shapes, help=", ".join(shapes))
    parser.add_argument("--method", default="h-woa-vns")
    parser.add_argument("--time-limit", type=float)
    options = parser.parse_args()
    if unknown := set(options.shapes) - set(shapes):
        parser.error(f"There is no shape {', '.join(sorted(unknown))}. Choose from {', '.join(shapes)}.")
    print("| Shape | Decisions | Result | CPU s | Peak MB |\n|---|---|---|---|---|")
    for name in options.shapes:
        run = in_fresh_process(plan_and_export, name, options.method, options.time_limit)
        print(f"| {name} | {run.result} | {run.cpu_seconds:.0f} | {run.peak_megabytes} |", flush=True)


if __name__ == "__main__":
    main()
