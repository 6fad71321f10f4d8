"""The search alone over several seeds: how far above the LP bound it ends, and its time as a multiple of T.

python benchmarks/search.py [--seeds N] [NETWORK ...]

T is the time of one cold HiGHS solve of the network's relaxation. It is measured again before each seed, so that both
see the same load on the machine.
"""

import argparse
from statistics import fmean, median, stdev

from compare import ours, relaxed
from measuring import in_fresh_process


def row(name: str, seeds: int) -> str:
    above, seconds, multiples, megabytes = [], [], [], []
    for seed in range(1, seeds + 1):
        bound, unit = in_fresh_process(relaxed, name).result
        run, _, _, peak = in_fresh_process(ours, name, "search", seed)
        if bound is None or not run.rank.is_complete:
            return f"| {name} | seed {seed} misses {run.rank.missing:,.1f} t |"
        above.append(100 * (run.rank.objective / bound - 1))
        seconds.append(run.seconds)
        multiples.append(run.seconds / unit)
        megabytes.append(peak or 0)
    spread = f"{stdev(above):.3f}%" if seeds > 1 else ""
    quality = f"{fmean(above):.3f}% | {max(above):.3f}% | {spread}"
    timing = f"{median(seconds):.1f} | {median(multiples):.1f} | {max(multiples):.1f}"
    return f"| {name} | {quality} | {timing} | {max(megabytes) or ''} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("networks", nargs="*", metavar="NETWORK", default=["case-study"])
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    print("| Network | Mean above | Worst | Deviation | Median seconds | Median in T | Most in T | Peak MB |")
    print("|---|---|---|---|---|---|---|---|")
    for name in options.networks:
        print(row(name, options.seeds), flush=True)


if __name__ == "__main__":
    main()
