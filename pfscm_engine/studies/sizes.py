"""Compares the search with the exact answer on networks of growing size (the paper's Tables 14 and 15)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from pfscm_engine.data.network import Network
from pfscm_engine.data.phrases import listed
from pfscm_engine.examples import PAPER_SIZES, example, paper
from pfscm_engine.model.build import build_model
from pfscm_engine.model.stages import StageView
from pfscm_engine.reports.report import Report
from pfscm_engine.reports.study_report import Bars, figure, objective, percent
from pfscm_engine.studies.running.runner import Runner
from pfscm_engine.studies.running.trial import Trial, TrialResult
from pfscm_engine.studies.samples import SHORT_RUNS_NOTE, Sample, above_bound, runs_table, samples_of, seeded_trials
from pfscm_engine.studies.study import Study, StudyResult, Subject

_PAPERS_ERRORS = {name.upper(): error for name, error in paper.SIZE_ERRORS.items()}
_COUNTED = ("Materials", "Products", "Phosphate sources", "Suppliers", "Plants", "Distributors", "Farms", "Months")


@dataclass(frozen=True)
class SizesStudy(Study):
    title = "Network sizes"
    summary = "Set the search against the exact answer or its bound, on the paper's five sizes and on this network."

    def run(self, subject: Subject, runner: Runner) -> StudyResult:
        networks = {name.upper(): example(name) for name in PAPER_SIZES}
        networks[f"{subject.name} (yours)" if subject.name in networks else subject.name] = subject.network
        exact_trials = [Trial(f"{name}, exact", network, kind=f"{name}, exact") for name, network in networks.items()]
        variants = {name: (network, "h-woa-vns", subject.settings) for name, network in networks.items()}
        trials = seeded_trials(variants, self.seeds)
        records = runner.run([*exact_trials, *trials])
        exacts, searched = dict(zip(networks, records, strict=False)), records[len(networks) :]
        samples = [replace(each, exact=exacts[each.name]) for each in samples_of(trials, searched, None)]
        measured = [(sample, sample.exact) for sample in samples if sample.exact]
        return StudyResult(
            verdict=tuple(_verdict(subject, measured)),
            caveats=(
                "SD1 to SD5 have the paper's sizes and made-up figures, since it does not publish its own.",
                *[SHORT_RUNS_NOTE] * any(sample.short_runs for sample in samples),
            ),
            tables=(_errors(measured), _counts(networks)) if measured else (),
            runs=(runs_table("Network", samples, ""),),
            charts=tuple(_charts([sample for sample, _ in measured])),
        )


def _errors(measured: Sequence[tuple[Sample, TrialResult]]) -> Report:
    samples, exacts = [sample for sample, _ in measured], [exact for _, exact in measured]
    labels = {
        "Network": [sample.name for sample in samples],
        "Error is against": ["the proven optimum" if exact.is_proven_best else "the bound" for exact in exacts],
    }
    columns = [
        (percent("Mean error", 4), [sample.above_bound for sample in samples]),
        (percent("Paper's error"), [_PAPERS_ERRORS.get(sample.name) for sample in samples]),
        (percent("Worst error", 4), [above_bound(sample.worst, sample.exact) for sample in samples]),
        (objective("Search's mean"), [sample.mean.objective for sample in samples]),
        (objective("Exact plan"), [exact.objective for exact in exacts]),
        (objective("Bound"), [exact.lower_bound for exact in exacts]),
        (figure("Runs"), [len(sample) for sample in samples]),
        (figure("As good as exact"), [_matches(sample, exact) for sample, exact in measured]),
        (figure("Search seconds", decimals=1), [sample.seconds for sample in samples]),
        (figure("Exact seconds", decimals=2), [exact.seconds for exact in exacts]),
    ]
    if any(sample.worst.missing for sample in samples):
        columns.append((figure("Search misses", "t", 1), [sample.mean.missing for sample in samples]))
        columns.append((figure("Exact plan misses", "t", 1), [exact.missing_tons for exact in exacts]))
    note = (
        "H-WOA-VNS with no exact finish, as in the paper's Table 15. An error against the bound can only overstate the "
        "true one. Seconds are for one run on one core."
    )
    return Report.of("Search against exact", labels, columns, note)


def _matches(sample: Sample, exact: TrialResult) -> int:
    """Counts the runs whose plan is as good as the exact run's."""
    target = exact.rank._replace(objective=exact.objective + 1e-9 * abs(exact.objective))
    return sum(not target.beats(rank) for rank in sample.ranks)


def _counts(networks: Mapping[str, Network]) -> Report:
    rows = []
    for model in (StageView(build_model(network)).stages() for network in networks.values()):
        mines = model.offers.mine_count
        sites = model.offers.sellers[mines:], model.plants.names, model.distributors.names, model.farms.names
        counts = (len(set(names)) for names in (*sites, model.months))
        rows.append((len(model.materials), len(model.products), mines + len(model.centre.names), *counts))
    columns = list(zip(map(figure, _COUNTED), zip(*rows, strict=True), strict=True))
    note = "As in the paper's Table 14. Phosphate counts as a material, and the recycling centre as a source of it."
    return Report.of("Sizes", {"Network": list(networks)}, columns, note)


def _charts(samples: Sequence[Sample]) -> Iterator[Bars]:
    known = [sample for sample in samples if not math.isnan(sample.above_bound)]
    errors = [(percent("Mean error", 4), [sample.above_bound for sample in known])]
    report = Report.of("Errors", {"Network": [sample.name for sample in known]}, errors, "The search's mean error.")
    yield Bars("The search's mean error", report)
    times = [
        (f"{sample.name}, {kind}", fmean(record.seconds for record in records if record))
        for sample in samples
        for kind, records in (("search", sample.records), ("exact", (sample.exact,)))
    ]
    seconds = [(figure("Seconds", decimals=2), [seconds for _, seconds in times])]
    yield Bars("Seconds for one run", Report.of("Times", {"Run": [name for name, _ in times]}, seconds, "On one core."))


def _verdict(fmt: Subject, measured: Sequence[tuple[Sample, TrialResult]]) -> Iterator[str]:
    solved = [each.name for each, exact in measured if exact.is_proven_best and _matches(each, exact) == len(each)]
    if solved:
        yield f"Every run of the search finds the proven optimum of {listed(solved, len(solved))}."
    others = [sample for sample, _ in measured if sample.name not in solved]
    if errors := [
        f"{fmt.percent(each.above_bound)} on {each.name}" for each in others if not math.isnan(each.above_bound)
    ]:
        yield f"The search's mean error is at most {listed(errors, len(errors))}."
    if short := [sample.name for sample in others if sample.short_runs]:
        yield f"On {listed(short, len(short))}, some runs miss more tons than the exact plan."
    compared = [sample for sample, _ in measured if sample.name in _PAPERS_ERRORS]
    worse = [
        each.name for each in compared if each.name not in solved and not each.above_bound <= _PAPERS_ERRORS[each.name]
    ]
    if worse:
        yield f"That does not match the paper's error on {listed(worse, len(worse))}."
    elif compared:
        yield f"That is within the paper's error on {listed([each.name for each in compared], len(compared))}."
