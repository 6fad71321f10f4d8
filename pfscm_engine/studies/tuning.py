"""Tunes four of H-WOA-VNS's settings by Taguchi's L9 design at one budget, which the paper leaves as future work."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.problems import InputError
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.reports.study_report import Bars, Plot, figure, objective, percent
from pfscm_engine.search.settings import OPERATOR_COUNT, SearchSettings
from pfscm_engine.studies.running.runner import Runner
from pfscm_engine.studies.running.trial import Trial, TrialResult
from pfscm_engine.studies.samples import (
    SHORT_RUNS_NOTE,
    Sample,
    above_bound,
    equally_infeasible,
    runs_table,
    samples_of,
    seeded_trials,
)
from pfscm_engine.studies.significance import PairwiseTest, Significance, pairwise_tests, significance_table
from pfscm_engine.studies.study import Study, StudyResult, Subject, option

L9 = np.array([(a, b, (a + b) % 3, (2 * a + b) % 3) for a in range(3) for b in range(3)])
"""[row, factor]: a level from 0. Any two factors meet once at each pair of levels."""
FACTORS = ("Whales", "WOA share", "Spiral", "Guided moves")

_LEAST_BUDGET = 100
_NO_LOSS = 1e-9
"""A loss of 0 would have an infinite ratio."""
_RANGES = {each.name: (each.metadata["minimum"], each.metadata["maximum"]) for each in fields(SearchSettings)}
WINNER, PRESENT = "Winner", "Present settings"
_RATIO = figure("Signal to noise", "dB", 2)
_ADVICE = {
    Significance.BETTER: "The gain is real, so the winner is worth applying.",
    Significance.WORSE: "The winner is really worse, so keep the present settings.",
    Significance.NO_DIFFERENCE: "The rank test finds no real difference, so there is no reason to change.",
    Significance.TOO_FEW: "There are too few runs to tell whether a difference is real.",
}


class TaguchiDesign:
    """Three levels for each factor, one of which is the present setting."""

    def __init__(self, present: SearchSettings) -> None:
        self._present = present
        least, most = _RANGES["whales"]
        middle = min(max(present.whales, 2 * least), most // 2)
        usual = ((middle // 2, middle, 2 * middle), (0.2, 0.5, 0.8), (0.5, 1.0, 2.0), (0.6, 0.8, 1.0))
        self._now = (present.whales, present.global_budget / present.budget, present.spiral, present.guided_share)
        self.levels = tuple(map(_including, self._now, usual))
        if present.budget < (needed := max(_LEAST_BUDGET, 5 * int(self.levels[0][-1]))):
            raise InputError(
                f"A budget of {present.budget:,} evaluations is too small to tune. "
                f"Raise the WOA or VNS iterations until it is {needed:,} or more."
            )

    def best_levels(self, effects: Floats) -> list[int]:
        """Returns each factor's level with the highest effect [factor, level]. A tie goes to the present one."""
        is_present = np.array(self.levels) == np.array(self._now)[:, None]
        return (effects + 1e-6 * is_present).argmax(axis=1).tolist()

    def settings(self, chosen: Sequence[int]) -> SearchSettings:
        """Returns the settings for one level of each factor. Rounding may leave six evaluations unspent."""
        whales, woa_share, spiral, guided = (levels[at] for levels, at in zip(self.levels, chosen, strict=True))
        budget, whales = self._present.budget, int(whales)
        rounds = min(max(round(woa_share * budget / whales), 1), budget // whales, _RANGES["woa_iterations"][1])
        tries = min((budget - whales * rounds) // OPERATOR_COUNT, _RANGES["vns_iterations"][1])
        return replace(
            self._present,
            whales=whales,
            woa_iterations=rounds,
            vns_iterations=tries,
            spiral=spiral,
            guided_share=guided,
        )


def signal_to_noise(losses: Floats) -> Floats:
    """Returns each row's smaller-is-better ratio in decibels, from losses [row, seed]. Higher is better."""
    return -10 * np.log10(np.mean(np.maximum(losses, _NO_LOSS) ** 2, axis=1))


def main_effects(by_row: Floats) -> Floats:
    """Returns, for each [factor, level], the mean of the three rows that have that level."""
    return np.array([[by_row[column == level].mean() for level in range(3)] for column in L9.T])


def _including(present: float, usual: tuple[float, float, float]) -> tuple[float, ...]:
    nearest = min(usual, key=lambda level: abs(level - present))
    return tuple(present if level == nearest else level for level in usual)


@dataclass(frozen=True)
class TuningStudy(Study):
    title = "Tuning"
    summary = "Find the search's best settings for this network by a Taguchi design, and confirm them on fresh seeds."

    runs: int = option(
        3, "Runs", "Seeds for each of the nine rows. Twice as many fresh ones confirm the winner.", 1, 500
    )

    def run(self, subject: Subject, runner: Runner) -> StudyResult:
        design = TaguchiDesign(subject.settings)
        rows = {f"Row {number}": design.settings(levels) for number, levels in enumerate(L9.tolist(), start=1)}
        fresh_seeds = range(self.seeds.stop, self.seeds.stop + 2 * self.runs)
        trials = _trials(subject, rows, self.seeds)
        exact, *records = runner.run([Trial("The bound", subject.network), *trials], later=2 * len(fresh_seeds))
        samples = samples_of(trials, records, exact)
        if exact is None or None in records:
            caveat = "The design is not complete, so it has no main effects and no winner yet."
            return StudyResult(caveats=(caveat,), runs=(runs_table("Settings", samples, subject.currency),))

        loss, losses = _losses(samples, exact)
        ratios = signal_to_noise(losses)
        effects = main_effects(ratios)
        chosen = design.best_levels(effects)
        finalists = {WINNER: design.settings(chosen), PRESENT: subject.settings}
        trials = _trials(subject, finalists, fresh_seeds)
        records = runner.run(trials)
        confirming = samples_of(trials, records, exact)
        found = [] if None in records else pairwise_tests(confirming[0], confirming[1:])
        effects_table = _effects_table(design, effects, main_effects(losses.mean(axis=1)), loss, chosen)
        return StudyResult(
            verdict=tuple(_verdict(subject, finalists[WINNER], effects, found)),
            caveats=(
                "The design takes the four settings to act independently. Only the confirming runs are evidence that "
                "the winner is better, and only for this network and budget.",
                *[SHORT_RUNS_NOTE] * any(sample.short_runs for sample in (*samples, *confirming)),
            ),
            tables=(
                _settings_table("Confirmation", finalists, confirming, [], "On seeds that the design did not use."),
                significance_table("Rank test", "The winner", found),
                effects_table,
                _settings_table(
                    "Design",
                    rows,
                    samples,
                    [(loss, losses.mean(axis=1)), (_RATIO, ratios)],
                    "The L9 array. Every row has the same budget of evaluations, and the same seeds.",
                ),
            ),
            runs=(runs_table("Settings", [*samples, *confirming], subject.currency),),
            charts=tuple(_charts(effects_table, effects, confirming)),
            winner=finalists[WINNER] if found else None,
        )


def _trials(subject: Subject, variants: dict[str, SearchSettings], seeds: range) -> list[Trial]:
    return seeded_trials({name: (subject.network, "h-woa-vns", each) for name, each in variants.items()}, seeds)


def _losses(samples: Sequence[Sample], exact: TrialResult) -> tuple[Measure, Floats]:
    """Returns the measure of loss and its values [row, seed]. Tons come before the objective, as in ranking."""
    ranks = np.array([sample.ranks for sample in samples])
    if not equally_infeasible(rank for sample in samples for rank in sample.ranks):
        tons = ranks[..., :2].sum(axis=2)
        return figure("Loss: avoidable tons missing", "t", 1), tons - min(tons.min(), sum(exact.rank[:2]))
    above = np.array([[above_bound(rank, exact) for rank in sample.ranks] for sample in samples])
    if np.isnan(above).any():
        return objective("Loss: above the best run"), ranks[..., 2] - ranks[..., 2].min()
    return percent("Loss: above the bound", 4), above


def _settings_table(
    title: str,
    settings: dict[str, SearchSettings],
    samples: Sequence[Sample],
    more: list[tuple[Measure, Floats]],
    note: str,
) -> Report:
    columns: list[tuple[Measure, object]] = [
        (
            figure(setting.metadata["label"], decimals=0 if isinstance(setting.default, int) else 2),
            [getattr(settings[sample.name], setting.name) for sample in samples],
        )
        for setting in fields(SearchSettings)
    ]
    columns.append((objective("Mean objective"), [sample.mean.objective for sample in samples]))
    if any(sample.mean.missing for sample in samples):
        columns.append((figure("Mean missing", "t", 1), [sample.mean.missing for sample in samples]))
    columns += more or [(percent("Above the bound", 4), [sample.above_bound for sample in samples])]
    columns.append((figure("Seconds", decimals=1), [sample.seconds for sample in samples]))
    return Report.of(title, {"Settings": [sample.name for sample in samples]}, columns, note)


def _effects_table(
    design: TaguchiDesign, effects: Floats, losses: Floats, loss: Measure, chosen: Sequence[int]
) -> Report:
    cells = [(factor, level) for factor in range(len(FACTORS)) for level in range(3)]
    labels = {
        "Setting": [FACTORS[factor] for factor, _ in cells],
        "Value": [f"{design.levels[at][level]:.4g}" + " (best)" * (chosen[at] == level) for at, level in cells],
    }
    columns = [(figure("Level"), [level + 1 for _, level in cells]), (_RATIO, effects.ravel()), (loss, losses.ravel())]
    note = (
        "Each value's mean over the three rows that have it. Signal to noise is −10 log of the mean squared loss, so "
        "higher is better. WOA share is the part of the budget that is spent before VNS."
    )
    return Report.of("Main effects", labels, columns, note)


def _charts(effects_table: Report, effects: Floats, confirming: Sequence[Sample]) -> Iterator[Bars | Plot]:
    yield Plot("Main effects (higher is better)", effects_table, "Level", _RATIO.header, marks=True)
    order = np.argsort(-np.ptp(effects, axis=1), kind="stable")
    spread = [(figure("From its worst value to its best", "dB", 2), np.ptp(effects, axis=1)[order])]
    report = Report.of("Influence", {"Setting": [FACTORS[at] for at in order]}, spread, "6 dB halves the loss.")
    yield Bars("How much each setting matters (dB)", report)
    runs = [(each.name, *run) for each in confirming for run in zip(each.seeds, each.ranks, strict=True)]
    if runs:
        by_objective = equally_infeasible(rank for _, _, rank in runs)
        shown = objective("Objective") if by_objective else figure("Missing", "t", 1)
        values = [rank.objective if by_objective else rank.missing for _, _, rank in runs]
        columns = [(figure("Seed"), [seed for _, seed, _ in runs]), (shown, values)]
        report = Report.of("Fresh seeds", {"Settings": [name for name, _, _ in runs]}, columns, "The confirming runs.")
        yield Plot("On fresh seeds (lower is better)", report, "Seed", shown.header, lines=False, marks=True)


def _verdict(fmt: Subject, winner: SearchSettings, effects: Floats, found: Sequence[PairwiseTest]) -> Iterator[str]:
    if winner == fmt.settings:
        yield "No other value of any setting does better than the present one."
        return
    yield (
        f"The design's winner has {winner.whales} whales, {fmt.number(winner.woa_iterations, 0)} WOA iterations, "
        f"{fmt.number(winner.vns_iterations, 0)} VNS iterations, a spiral of {fmt.number(winner.spiral, 2)} and "
        f"{fmt.percent(winner.guided_share)} guided moves. "
        f"The setting that matters most is {FACTORS[int(np.ptp(effects, axis=1).argmax())]}."
    )
    for test in found:
        ours, other = test.ours, test.other
        if not math.isnan(ours.above_bound + other.above_bound):
            result = f"ends {fmt.percent(ours.above_bound)} above the bound, against {fmt.percent(other.above_bound)}"
        elif math.isnan(test.improvement):
            result = f"misses {fmt.tons(ours.mean.missing)}, against {fmt.tons(other.mean.missing)}"
        else:
            result = f"reaches {fmt.number(ours.mean.objective, 6)}, against {fmt.number(other.mean.objective, 6)}"
        yield f"On {len(ours)} fresh seeds it {result} for the present settings. {_ADVICE[test.outcome]}"
