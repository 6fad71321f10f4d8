"""`exact` beside plain HiGHS branch and bound, on small networks of many shapes.

python benchmarks/compare_shapes.py [--count N] [--first-seed S] [--peer-seconds S]
"""

import argparse
import random

from compare_highs import branch_and_bound

from pfscm_engine import solve
from pfscm_engine.examples.synthetic import Shape, synthetic_network
from pfscm_engine.verify.check import Rank


def random_shape(seed: int) -> Shape:
    draw = random.Random(seed)
    return Shape(
        materials=draw.randint(1, 4),
        products=draw.randint(1, 6),
        mines=draw.randint(0, 2),
        suppliers=draw.randint(0, 6),
        manufacturers=draw.randint(1, 5),
        distributors=draw.randint(1, 5),
        farms=draw.choice([2, 5, 10, 20, 40]),
        months=draw.randint(1, 18),
        centre=draw.random() < 0.7,
        batch=draw.choice([0.05, 1, 1, 5, 10, 25]),
        tightness=draw.choice([0.5, 0.8, 0.95, 1]),
        peak=draw.choice([1, 1.5, 3]),
        build_ahead=draw.random() < 0.4,
        closed_lanes=draw.choice([0, 0.3]),
        ceiling=draw.choice([None, None, 1, 1.1]),
        closing_stock=draw.random() < 0.4,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=30)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--peer-seconds", type=float, default=5)
    options = parser.parse_args()
    print("| Seed | Farms × products × months | Batch | Proven gap | Above the peer | Seconds | Peer's seconds |")
    print("|---|---|---|---|---|---|---|")
    excesses = []
    for seed in range(options.first_seed, options.first_seed + options.count):
        shape = random_shape(seed)
        plan = solve(synthetic_network(shape, seed), method="exact")
        flows, _, peer_seconds = branch_and_bound(plan.model, options.peer_seconds)
        above = "the peer has no plan"
        if flows is not None:
            peer = Rank.of(plan.model, flows).objective
            is_complete = Rank.of(plan.model, plan.solution).is_complete
            excesses.append(100 * (plan.objective - peer) / abs(peer) if is_complete else float("inf"))
            above = f"{excesses[-1]:+.4f}%"
        size = f"{shape.farms} × {shape.products} × {shape.months} | {shape.batch}"
        gap = "" if plan.gap_share is None else f"{100 * plan.gap_share:.4f}%"
        print(f"| {seed} | {size} | {gap} | {above} | {plan.run.seconds:.2f} | {peer_seconds:.2f} |", flush=True)
    if excesses:
        print(f"\nAgainst the peer's {len(excesses)} plans: from {min(excesses):+.4f}% to {max(excesses):+.4f}%.")


if __name__ == "__main__":
    main()
