"""Tunes H-WOA-VNS by a designed experiment, which the paper leaves as future work."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.search.settings import SearchSettings
from pfscm_engine.studies.contest import BETTER, NO_DIFFERENCE, TOO_FEW, WORSE, Contest, contest_table, contests
from pfscm_engine.studies.findings import Bars, Findings, Plot
from pfscm_engine.studies.running.runner import Runner
from pfscm_engine.studies.running.trial import Record, Trial
from pfscm_engine.studies.samples import Sample, above_bound, miss_alike, samples_of
from pfscm_engine.studies.study import Study, Subject, option
from pfscm_engine.studies.tables import SHORT_RUNS_NOTE, figure, objective, percent, runs_table
from pfscm_engine.studies.taguchi import FACTORS, L9, Design, main_effects, signal_to_noise

WINNER, PRESENT = "Winner", "Present settings"
_RATIO = figure("Signal to noise", "dB", 2)
_ADVICE = {
    BETTER: "The gain is real, so the winner is worth applying.",
    WORSE: "The winner is really worse, so keep the present settings.",
    NO_DIFFERENCE: "The rank test finds no real difference, so there is no reason to change.",
    TOO_FEW: "There are too few runs to tell whether a difference is real.",
}


@dataclass(frozen=True)
class Tuning(Study):
    title = "Tuning"
    summary = "Find the search's best settings for this network by a Taguchi design, and confirm them on fresh seeds."

    runs: int = option(
        3, "Runs", "Seeds for each of the nine rows. Twice as many fresh ones confirm the winner.", 1, 500
    )

    def conduct(self, subject: Subject, runner: Runner) -> Findings:
        design = Design(subject.settings)
        rows = {f"Row {number}": design.settings(levels) for number, levels in enumerate(L9.tolist(), start=1)}
        fresh_seeds = range(self.seeds.stop, self.seeds.stop + 2 * self.runs)
        trials = _trials(subject, rows, self.seeds)
        exact, *records = runner.run([Trial("The bound", subject.network), *trials], later=2 * len(fresh_seeds))
        samples = samples_of(trials, records, exact)
        if exact is None or None in records:
            caveat = "The design is not complete, so it has no main effects and no winner yet."
            return Findings(caveats=(caveat,), runs=(runs_table("Settings", samples, subject.currency),))

        loss, losses = _losses(samples, exact)
        ratios = signal_to_noise(losses)
        effects = main_effects(ratios)
        chosen = design.best_levels(effects)
        finalists = {WINNER: design.settings(chosen), PRESENT: subject.settings}
        trials = _trials(subject, finalists, fresh_seeds)
        records = runner.run(trials)
        confirming = samples_of(trials, records, exact)
        found = [] if None in records else contests(confirming[0], confirming[1:])
        effects_table = _effects_table(design, effects, main_effects(losses.mean(axis=1)), loss, chosen)
        return Findings(
            verdict=tuple(_verdict(subject, finalists[WINNER], effects, found)),
            caveats=(
                "The design takes the four settings to act independently. Only the confirming runs are evidence that "
                "the winner is better, and only for this network and budget.",
                *[SHORT_RUNS_NOTE] * any(sample.short_runs for sample in (*samples, *confirming)),
            ),
            tables=(
                _settings_table("Confirmation", finalists, confirming, [], "On seeds that the design did not use."),
                contest_table("Rank test", "The winner", found),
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


def _trials(subject: Subject, entrants: dict[str, SearchSettings], seeds: range) -> list[Trial]:
    return [
        Trial(f"{name}, seed {seed}", subject.network, "h-woa-vns", seed, settings, kind=name)
        for seed in seeds
        for name, settings in entrants.items()
    ]


def _losses(samples: Sequence[Sample], exact: Record) -> tuple[Measure, Floats]:
    """[row, seed]. Tons come before the objective, as they do when plans are ranked."""
    ranks = np.array([sample.ranks for sample in samples])
    if not miss_alike(rank for sample in samples for rank in sample.ranks):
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


def _effects_table(design: Design, effects: Floats, losses: Floats, loss: Measure, chosen: Sequence[int]) -> Report:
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
    sway = [(figure("From its worst value to its best", "dB", 2), np.ptp(effects, axis=1)[order])]
    report = Report.of("Influence", {"Setting": [FACTORS[at] for at in order]}, sway, "6 dB halves the loss.")
    yield Bars("How much each setting matters (dB)", report)
    runs = [(each.name, *run) for each in confirming for run in zip(each.seeds, each.ranks, strict=True)]
    if runs:
        by_objective = miss_alike(rank for _, _, rank in runs)
        shown = objective("Objective") if by_objective else figure("Missing", "t", 1)
        values = [rank.objective if by_objective else rank.missing for _, _, rank in runs]
        columns = [(figure("Seed"), [seed for _, seed, _ in runs]), (shown, values)]
        report = Report.of("Fresh seeds", {"Settings": [name for name, _, _ in runs]}, columns, "The confirming runs.")
        yield Plot("On fresh seeds (lower is better)", report, "Seed", shown.header, lines=False, marks=True)


def _verdict(say: Subject, winner: SearchSettings, effects: Floats, found: Sequence[Contest]) -> Iterator[str]:
    if winner == say.settings:
        yield "No other value of any setting does better than the present one."
        return
    yield (
        f"The design's winner has {winner.whales} whales, {say.number(winner.woa_iterations, 0)} WOA iterations, "
        f"{say.number(winner.vns_iterations, 0)} VNS iterations, a spiral of {say.number(winner.spiral, 2)} and "
        f"{say.percent(winner.guided_share)} guided moves. "
        f"The setting that matters most is {FACTORS[int(np.ptp(effects, axis=1).argmax())]}."
    )
    for contest in found:
        ours, other = contest.ours, contest.other
        if not math.isnan(ours.above_bound + other.above_bound):
            result = f"ends {say.percent(ours.above_bound)} above the bound, against {say.percent(other.above_bound)}"
        elif math.isnan(contest.improvement):
            result = f"misses {say.tons(ours.mean.missing)}, against {say.tons(other.mean.missing)}"
        else:
            result = f"reaches {say.number(ours.mean.objective, 6)}, against {say.number(other.mean.objective, 6)}"
        yield f"On {len(ours)} fresh seeds it {result} for the present settings. {_ADVICE[contest.outcome]}"
