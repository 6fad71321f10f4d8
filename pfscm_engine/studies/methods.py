"""Compares the searches, as the paper's Tables 8, 16 and 18 and Figures 8 and 10 do."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pfscm_engine.data.phrases import listed
from pfscm_engine.examples import paper
from pfscm_engine.reports.report import Report
from pfscm_engine.reports.study_report import Bars, figure, objective, percent
from pfscm_engine.search.settings import SEARCH_METHODS
from pfscm_engine.studies.convergence import convergence
from pfscm_engine.studies.running.runner import Runner
from pfscm_engine.studies.running.trial import Trial
from pfscm_engine.studies.samples import (
    BESIDE_THE_PAPER,
    SHORT_RUNS_NOTE,
    Sample,
    equally_infeasible,
    runs_table,
    samples_of,
    seeded_trials,
)
from pfscm_engine.studies.significance import PairwiseTest, Significance, pairwise_tests, significance_table
from pfscm_engine.studies.statistics import sort_key
from pfscm_engine.studies.study import Study, StudyResult, Subject

OURS, PAPERS_MOVES = "H-WOA-VNS", "H-WOA-VNS, paper's moves"
_NAMES = {method: "Heuristic" if method == "heuristic" else method.upper() for method in SEARCH_METHODS}


@dataclass(frozen=True)
class MethodsStudy(Study):
    title = "Search methods"
    summary = "Run the seven searches at the same budget, and test which differences are real."

    def run(self, subject: Subject, runner: Runner) -> StudyResult:
        network, settings = subject.network, subject.settings
        variants = {name: (network, method, settings) for method, name in _NAMES.items()}
        variants[PAPERS_MOVES] = network, "h-woa-vns", replace(settings, guided_share=0.0)
        trials = seeded_trials(variants, self.seeds)
        exact, *records = runner.run([Trial("The bound", network), *trials])
        if not (samples := samples_of(trials, records, exact)):
            return StudyResult()
        ranked = sorted(samples, key=lambda sample: sort_key(sample.mean))
        ours = next((sample for sample in samples if sample.name == OURS), None)
        found = pairwise_tests(ours, [sample for sample in ranked if sample is not ours]) if ours else []
        return StudyResult(
            verdict=tuple(_verdict(subject, ranked, found)),
            caveats=(
                f"Each search may try {subject.number(settings.budget, 0)} plans, and has no exact finish. "
                f'All that make moves may use those led by marginal costs, except "{PAPERS_MOVES}".',
                *[SHORT_RUNS_NOTE] * any(sample.short_runs for sample in samples),
            ),
            tables=(_summary(ranked), significance_table("Improvement", OURS, found), _beside_the_paper(ranked, found)),
            runs=(runs_table("Method", samples, subject.currency),),
            charts=(_bars(ranked), *convergence(samples)),
        )


def _summary(samples: Sequence[Sample]) -> Report:
    columns = [
        (figure("Runs"), [len(each) for each in samples]),
        (objective("Worst"), [each.worst.objective for each in samples]),
        (objective("Best"), [each.best.objective for each in samples]),
        (objective("Mean"), [each.mean.objective for each in samples]),
        (percent("Deviation"), [each.deviation for each in samples]),
        (percent("Above the bound"), [each.above_bound for each in samples]),
        (figure("Seconds", decimals=1), [each.seconds for each in samples]),
    ]
    if any(not each.worst.is_complete for each in samples):
        columns.append((figure("Mean missing", "t", 1), [each.mean.missing for each in samples]))
        columns.append((figure("Mean rules broken by", "t", 1), [each.mean.broken for each in samples]))
    note = (
        "The objective over the seeds, best first. Lower is better. Deviation is the standard deviation over the mean. "
        "No plan can lie under the bound. Seconds are for one run on one core."
    )
    return Report.of("Methods", {"Method": [each.name for each in samples]}, columns, note)


def _beside_the_paper(samples: Sequence[Sample], found: Sequence[PairwiseTest]) -> Report:
    printed = {_NAMES[method]: figures for method, figures in paper.METHOD_RESULTS.items()}
    rows = [(sample, printed[sample.name]) for sample in samples if sample.name in printed]
    gains = {each.other.name: each.improvement for each in found}
    columns = [
        (objective("Mean"), [ours.mean.objective for ours, _ in rows]),
        (figure("Paper's mean", decimals=4), [theirs.mean for _, theirs in rows]),
        (percent("Deviation"), [ours.deviation for ours, _ in rows]),
        (percent("Paper's deviation", 2), [theirs.deviation for _, theirs in rows]),
        (percent("Gain of H-WOA-VNS"), [gains.get(ours.name) for ours, _ in rows]),
        (percent("Paper's gain", 2), [theirs.improvement for _, theirs in rows]),
    ]
    note = (
        "The paper's Tables 16 and 18 are for its own case study, which it does not publish in full. "
        "The order of the methods can be compared. The objectives cannot."
    )
    return Report.of(BESIDE_THE_PAPER, {"Method": [ours.name for ours, _ in rows]}, columns, note)


def _bars(samples: Sequence[Sample]) -> Bars:
    if not any(math.isnan(each.above_bound) for each in samples):
        column = percent("Mean distance above the bound"), [each.above_bound for each in samples]
    elif equally_infeasible(each.mean for each in samples):
        column = objective("Mean objective"), [each.mean.objective for each in samples]
    else:
        column = figure("Mean tons missing or against a rule", "t", 1), [sum(each.mean[:2]) for each in samples]
    report = Report.of("Means", {"Method": [each.name for each in samples]}, [column], "Lower is better.")
    return Bars(column[0].title, report)


def _verdict(fmt: Subject, ranked: Sequence[Sample], found: Sequence[PairwiseTest]) -> Iterator[str]:
    seven = [sample for sample in ranked if sample.name != PAPERS_MOVES] or ranked
    best = seven[0]
    leaders = [sample.name for sample in seven if sort_key(sample.mean) == sort_key(best.mean)]
    said = f"{listed(leaders, len(leaders))} {'has' if len(leaders) == 1 else 'share'} the best mean"
    if not math.isnan(best.above_bound):
        said += f", {fmt.percent(best.above_bound)} above the bound"
    elif best.mean.missing:
        said += f", with {fmt.tons(best.mean.missing)} missing"
    disagrees = found and OURS not in leaders
    yield f"{said}." + f" That disagrees with the paper, where {OURS} is the best." * bool(disagrees)

    phrases = {
        Significance.BETTER: f"{OURS} is really better than {{}}.",
        Significance.WORSE: f"{OURS} is really worse than {{}}.",
        Significance.NO_DIFFERENCE: f"The rank test finds no real difference between {OURS} and {{}}.",
        Significance.TOO_FEW: f"There are too few runs for the rank test to tell {OURS} from {{}}.",
    }
    rivals = [each for each in found if each.other.name != PAPERS_MOVES]
    groups = {outcome: [each.other.name for each in rivals if each.outcome == outcome] for outcome in phrases}
    if rivals:
        yield " ".join(phrases[outcome].format(listed(names, len(names))) for outcome, names in groups.items() if names)
    for each in found:
        if each.other.name == PAPERS_MOVES:
            yield _what_our_moves_add(fmt, each)


def _what_our_moves_add(fmt: Subject, test: PairwiseTest) -> str:
    ours, plain = test.ours.mean, test.other.mean
    if math.isnan(test.improvement):
        effect = f"the mean plan misses {fmt.tons(plain.missing)}, against {fmt.tons(ours.missing)} with ours"
    elif not test.improvement:
        effect = "the mean is the same"
    else:
        effect = f"the mean is {fmt.number(plain.objective, 6)}, against {fmt.number(ours.objective, 6)} with ours"
    is_real = test.outcome in (Significance.BETTER, Significance.WORSE)
    return f"With only the paper's own moves, {effect}. {'That difference is real' if is_real else test.outcome}."
