"""The time of a whole study on the case study, as a multiple of one run.

python benchmarks/studies.py [weights] [methods]

`weights` is set against one cold `exact` run, and `methods` against one search on every core.
"""

import argparse
from statistics import median

from measuring import measure

from pfscm_engine import example, prepare, solve
from pfscm_engine.cli import study_report
from pfscm_engine.studies.catalogue import STUDIES, run_study
from pfscm_engine.studies.study import Subject

UNITS = {"weights": {"method": "exact"}, "methods": {"finish": False}}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("studies", nargs="*", metavar="STUDY", default=list(UNITS))
    network = example("case-study")
    for name in parser.parse_args().studies:
        if name not in UNITS:
            parser.error(f"Choose from {', '.join(UNITS)}.")
        prepare()

        def units(name: str = name) -> list[float]:
            return [measure(lambda: solve(network, **UNITS[name])).seconds for _ in range(3)]

        before, study, after = units(), measure(run_study, STUDIES[name](), Subject(network)), units()
        unit = median(before + after)
        print(*study_report.lines(study.result), sep="\n")
        print(f"\n{name}: {study.seconds:.1f} s, or {study.seconds / unit:.1f} times one run of {unit:.2f} s\n")


if __name__ == "__main__":
    main()
