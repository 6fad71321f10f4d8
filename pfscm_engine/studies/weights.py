"""Plans over the paper's grid of weights (its Table 17 and Figure 9), and reports the trade-off."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import InputError
from pfscm_engine.data.scales import scales_used
from pfscm_engine.examples import paper
from pfscm_engine.model.build import build_model
from pfscm_engine.reports.report import Report
from pfscm_engine.reports.study_report import Plot, figure, percent
from pfscm_engine.studies.running.runner import Runner
from pfscm_engine.studies.running.trial import EXACT, Trial, TrialResult, shared_start
from pfscm_engine.studies.samples import BESIDE_THE_PAPER, RUNS, above_bound, record_columns, share
from pfscm_engine.studies.statistics import sort_key
from pfscm_engine.studies.study import Study, StudyResult, Subject, option
from pfscm_engine.studies.trade_off import KEY, WEIGHTS, Point, dominated_by, name_of

GRID = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5)
_MIDDLE = (0.2, 0.3)
UNBEATEN, BEATEN, OWN = "No other beats it", "Beaten", "Your weights"
_MARGIN = "Margin"
_METHODS = {EXACT: "Quick run (exact)", "h-woa-vns": "H-WOA-VNS alone"}


@dataclass(frozen=True)
class WeightsStudy(Study):
    title = "Weights"
    why_unused = "an exact run needs no seed, so each point is planned once."
    summary = "Plan with yield and PUE weights from 0 to 0.5, and show the trade-off between cost, yield and PUE."

    runs: int = option(1, "Runs", "Seeds for each point, where it is searched. The best run stands for it.", 1, 1000)
    method: str = option(EXACT, "Method", "How each point is planned. The paper uses the search.", choices=_METHODS)

    @property
    def searches(self) -> bool:
        return self.method != EXACT

    @property
    def unused_options(self) -> tuple[str, ...]:
        return () if self.searches else ("runs", "seed")

    def run(self, subject: Subject, runner: Runner) -> StudyResult:
        _check_trade_off(subject.network)
        grid = {pair: _weighted(subject.network, *pair) for pair in product(GRID, GRID)}
        own = name_of(subject.network)
        networks = {name_of(network): network for network in grid.values()} | {own: subject.network}
        start = None if self.searches else shared_start(_weighted(subject.network, *_MIDDLE), runner.stop)
        trials = [
            Trial(f"Weights {name}", network, wants_solution=True, start=start)
            if not self.searches
            else Trial(
                f"Weights {name}, seed {seed}", network, self.method, seed, subject.settings, wants_solution=True
            )
            for seed in (self.seeds if self.searches else self.seeds[:1])
            for name, network in networks.items()
        ]
        made = [Point(trial, record) for trial, record in zip(trials, runner.run(trials), strict=True) if record]
        best = {each.name: each for each in sorted(made, key=lambda each: sort_key(each.record.rank), reverse=True)}
        if not (points := [best[name] for name in networks if name in best]):
            return StudyResult()
        on_grid = {pair: best[name] for pair, network in grid.items() if (name := name_of(network)) in best}
        table = _table(points, own, subject)
        return StudyResult(
            verdict=tuple(_verdict(subject, points, best.get(own), on_grid)),
            caveats=tuple(self._caveats(subject, points)),
            tables=(table,) if subject.has_prices else (table, _beside_the_paper(subject.network, on_grid)),
            runs=(self._runs(made, subject.currency),),
            charts=(*_trade_offs(table), _cost_by_weight(on_grid, subject.currency)),
            points=tuple(points),
        )

    def _runs(self, made: Sequence[Point], currency: str) -> Report:
        seeds = [each.trial.seed if self.searches else None for each in made]
        columns = [(figure("Seed"), seeds), *record_columns([each.record for each in made], currency)]
        note = "Every run. Objectives at different weights cannot be compared. An exact run needs no seed."
        return Report.of(RUNS, {KEY: [each.name for each in made]}, columns, note)

    def _caveats(self, fmt: Subject, points: Sequence[Point]) -> Iterator[str]:
        if broken := sum(bool(point.record.broken_tons) for point in points):
            yield f"{broken} of these plans break rules, and must not be used."
        if missing := max(point.record.missing_tons for point in points):
            yield f"These plans do not all meet demand: up to {fmt.tons(missing)} are missing."
        yield "At 0 / 50 / 50 cost does not count at all, so that plan may spend more than it needs to."
        if len(fmt.network["Orders"]):
            yield "A farm with orders takes no more than it orders, so the weights move only what is not firm."


def _check_trade_off(network: Network) -> None:
    farms = build_model(network).farms
    if network.format_version > 1 and not (farms.crop_yield.any() or farms.pue.any()):
        raise InputError(
            "The weights study weighs cost against yield and PUE, and no product here has either, so every "
            "weight would give the same plan. Fill in Yield gain or Uptake in Products, or run the stress study."
        )


def _weighted(network: Network, crop_yield: float, pue: float) -> Network:
    return network.with_settings(dict(zip(WEIGHTS, (round(1 - crop_yield - pue, 9), crop_yield, pue), strict=True)))


def _table(points: Sequence[Point], own: str, fmt: Subject) -> Report:
    rivals = [dominated_by(point, points) for point in points]
    standing = [
        (f"{BEATEN} by {rival.name}" if rival else UNBEATEN) + f" ({OWN.lower()})" * (point.name == own)
        for point, rival in zip(points, rivals, strict=True)
    ]
    records = [point.record for point in points]
    columns = [
        *[(figure(_MARGIN, fmt.currency), [record.margin for record in records])] * fmt.has_prices,
        *record_columns(records, fmt.currency)[1:5],
        (percent("From the best, at most", 4), [_gap_share(point, fmt) for point in points]),
    ]
    note = (
        "Weights are in percent. A plan is beaten by one that misses fewer tons, or that is no worse in "
        f"{'margin' if fmt.has_prices else 'cost'}, yield and PUE and better in one of them."
    )
    return Report.of("Plans", {KEY: [point.name for point in points], "Standing": standing}, columns, note)


def _gap_share(point: Point, fmt: Subject) -> float:
    """Returns the proven gap as a share. Revenue can bring the bound near 0, so it is then a share of total cost."""
    record = point.record
    if not fmt.has_prices or record.lower_bound is None:
        return above_bound(record.rank, record)
    network = point.trial.network
    money = share(
        max(record.objective - record.lower_bound, 0) * scales_used(network)["Cost scale"], point.weights[WEIGHTS[0]]
    )
    return share(money, record.cost)


def _trade_offs(table: Report) -> Iterator[Plot]:
    series = np.array(
        [OWN if OWN.lower() in each else UNBEATEN if each == UNBEATEN else BEATEN for each in table.names("Standing")]
    )
    order = np.argsort([(UNBEATEN, OWN, BEATEN).index(name) for name in series], kind="stable")
    labels = {"Standing": series.tolist(), KEY: table.names(KEY)}
    report = Report.of("Trade-off", labels, list(zip(table.measures[:-1], table.values.T, strict=False)), table.note)
    report = report.take(order)
    across = table.measures[0].header
    for measure in ("Crop yield", "PUE"):
        title = f"{measure} against {'margin' if across == _MARGIN else 'cost'}"
        yield Plot(title, report, across, measure, lines=False, marks=True)


def _cost_by_weight(on_grid: Mapping[tuple[float, float], Point], currency: str) -> Plot:
    pairs = sorted(on_grid, key=lambda pair: pair[::-1])
    labels = {"Series": [f"PUE weight {pue:.0%}" for _, pue in pairs], KEY: [on_grid[pair].name for pair in pairs]}
    columns = [
        (percent("Yield weight", 0), [crop_yield for crop_yield, _ in pairs]),
        (figure("Total cost", currency), [on_grid[pair].record.cost for pair in pairs]),
    ]
    report = Report.of("Cost by weight", labels, columns, "As in the paper's Figure 9.")
    return Plot("Cost by weight", report, "Yield weight", "Total cost", marks=True)


def _beside_the_paper(network: Network, on_grid: Mapping[tuple[float, float], Point]) -> Report:
    scales, pairs = build_model(network).weights, [pair for pair in paper.WEIGHT_RESULTS if pair in on_grid]
    records = [on_grid[pair].record for pair in pairs]
    ours = {
        "cost": [record.cost / scales.cost_scale for record in records],
        "yield": [record.crop_yield / scales.yield_scale for record in records],
        "PUE": [record.pue / scales.pue_scale for record in records],
    }
    columns = []
    for position, (name, values) in enumerate(ours.items()):
        columns.append((figure(f"Scaled {name}", decimals=4), values))
        columns.append(
            (figure(f"Paper's {name}", decimals=4), [paper.WEIGHT_RESULTS[pair][position] for pair in pairs])
        )
    note = "Each figure over its scale, beside the paper's Table 17. Only the direction of a change can be compared."
    return Report.of(BESIDE_THE_PAPER, {KEY: [on_grid[pair].name for pair in pairs]}, columns, note)


def _verdict(
    fmt: Subject, points: Sequence[Point], own: Point | None, on_grid: Mapping[tuple[float, float], Point]
) -> Iterator[str]:
    def money(record: TrialResult) -> str:
        return f"has a margin of {fmt.money(record.margin)}" if fmt.has_prices else f"costs {fmt.money(record.cost)}"

    unbeaten = [point.record for point in points if not dominated_by(point, points)]
    if unbeaten:
        first = "most profitable" if fmt.has_prices else "cheapest"
        best, richest = max(unbeaten, key=lambda each: each.margin), max(unbeaten, key=lambda each: each.crop_yield)
        yield (
            f"{len(unbeaten)} of the {len(points)} plans are beaten by no other. The {first} {money(best)} and yields "
            f"{fmt.tons(best.crop_yield)}. "
            f"The one with the most yield {money(richest)} and yields {fmt.tons(richest.crop_yield)}."
        )
    if own:
        standing = f"the plan at {rival.name} beats it" if (rival := dominated_by(own, points)) else "no other beats it"
        yield (
            f"At your weights, {own.name}, the plan {money(own.record)} and yields "
            f"{fmt.tons(own.record.crop_yield)}, and {standing}."
        )
    corners = [on_grid.get(pair) for pair in ((0.0, 0.0), (GRID[-1], 0.0), (0.0, GRID[-1]))]
    costs = [corner.record.cost for corner in corners if corner]
    if len(costs) == len(corners) and costs[0] and not fmt.has_prices:
        by_yield, by_pue = (round(share(cost - costs[0], costs[0]), 4) for cost in costs[1:])
        stance = "As in the paper" if by_yield > by_pue else "Unlike in the paper"
        yield (
            f"A weight of 50% changes cost by {fmt.percent(by_yield)} on yield, and by {fmt.percent(by_pue)} on PUE. "
            f"{stance}, yield is {'' if by_yield > by_pue else 'not '}the dearer aim."
        )
