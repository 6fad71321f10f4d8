"""Rolls a network forward: the months that are done go, what they leave opens the next, and new months are added."""

import re
from collections.abc import Iterator
from dataclasses import astuple, dataclass, replace
from typing import NamedTuple

import numpy as np

from pfscm_engine.data.checks import check_network
from pfscm_engine.data.edits.months import check_labels, following_label, label_after
from pfscm_engine.data.edits.rows import scenarios_of_rows, without_rows
from pfscm_engine.data.edits.scenario_changes import with_month_numbers
from pfscm_engine.data.limits import MOST_MONTHS
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import TOLERANCE
from pfscm_engine.data.parsing.names import fold_title
from pfscm_engine.data.phrases import listed, span_of, tons
from pfscm_engine.data.problems import InputError, errors_in
from pfscm_engine.data.review import marked_for_review
from pfscm_engine.data.scales import SCALES, scales_used
from pfscm_engine.data.scenarios.change import SCENARIOS
from pfscm_engine.data.selection import text_of
from pfscm_engine.data.table import Table
from pfscm_engine.reports.plan import Run
from pfscm_engine.reports.replanning.keeping import Keep
from pfscm_engine.reports.replanning.kept_months import KeptMonths
from pfscm_engine.reports.replanning.replan import RestOfPlan, disagreement_warnings, disagreements_in, rest_of

_YEAR = 12


class MissedOrder(NamedTuple):
    farm: str
    product: str
    month: str
    tons: float

    def __str__(self) -> str:
        return f"{self.farm}, {self.product}, {self.month}: {tons(self.tons)}"


@dataclass(frozen=True, eq=False)
class Roll:
    network: Network
    gone: tuple[str, ...]
    added: dict[str, str]
    """Each new month, with the month that it was filled from."""
    missed: tuple[MissedOrder, ...]
    """The firm tons that the months that went did not deliver, largest first."""
    notes: tuple[str, ...]
    """What was done, for the planner."""
    warnings: tuple[str, ...]
    rest: RestOfPlan | None
    """What the plan had for the months that stay. Give it to `solve` as `start`."""

    @property
    def missed_tons(self) -> float:
        return sum(order.tons for order in self.missed)


def roll(network: Network, done: Keep, add: int | None = None, *, carry_forward: bool = False) -> Roll:
    """Drops the months that are `done`, and adds `add` at the end: by default as many. Raises InputError.

    `carry_forward` adds the firm orders that were missed to those of the new first month.
    """
    if errors := errors_in(check_network(network)):
        raise InputError(errors)
    count = done.month_count(network, may_be_last=add != 0)
    add = count if add is None else add
    if not 0 <= add <= (most := MOST_MONTHS - len(network.months) + count):
        raise InputError(f"{add} months cannot be added, since a network has at most {MOST_MONTHS}. Add 0 to {most}.")
    kept = KeptMonths.in_network(network, done.plan, count, done.counted)
    labels, sources = _new_months(network.months, count, add)
    longer = _extended(network, sources)
    # A change to the old opening stock is about a day that has passed.
    tables = longer[SCENARIOS].names("Table")
    past = [row for row, table in enumerate(tables) if fold_title(text_of(table)) == fold_title("Opening stock")]
    removal = kept.dropped(without_rows(longer, SCENARIOS, past))
    rolled = replace(removal.network, months=tuple(labels[count:]))
    if network.format_version > 1:
        rolled = rolled.with_settings({"Format version": network.format_version})
    added = {labels[len(network.months) + at]: labels[source] for at, source in enumerate(sources)}
    missed = _missed_orders(kept)
    rolled = _with_orders_carried(rolled, missed) if carry_forward else rolled
    rolled = marked_for_review(_on_the_same_terms(rolled, kept), added, network.months[:count])
    scenarios = tuple(dict.fromkeys((*scenarios_of_rows(longer, past), *removal.scenarios)))
    notes = (*_notes(kept, rolled, added, missed if carry_forward else ()), *_contract_notes(kept))
    warnings = (*done.scenario_warning(count), *_warnings(kept, rolled, scenarios))
    return Roll(rolled, network.months[:count], added, missed, notes, warnings, _rest(done, count))


def _new_months(months: tuple[str, ...], count: int, add: int) -> tuple[list[str], list[int]]:
    """Returns the labels with the new months', and for each of those the old month that it is filled from."""
    labels, sources = list(months), list(range(len(months)))
    for month in range(len(months), len(months) + add):
        sources.append(sources[month - _YEAR] if month >= _YEAR else len(months) - 1)
        label = label_after(labels[-1], labels[count:])
        if month >= _YEAR and following_label(labels[-1]) is None:
            # Whatever their language, month names come round again.
            again = re.sub(r"\d{4}", lambda year: str(int(year[0]) + 1), labels[month - _YEAR])
            label = label if again in labels[count:] else again
        labels.append(label)
    check_labels(labels[count:])
    return labels, sources[len(months) :]


def _extended(network: Network, sources: list[int]) -> Network:
    """Adds a copy of each of these months, under a label to be replaced. Nothing in transit is copied."""
    network, tables = with_month_numbers(network), []
    for table in (table for table in network.tables.values() if table.sheet.months):
        copies = table.cells[:, [len(table.sheet.columns) + source for source in sources]]
        copies = np.full(copies.shape, None, dtype=object) if table.sheet.name == "In transit" else copies
        tables.append(Table(table.sheet, np.hstack([table.cells, copies])))
    # A contract with no To month ended with the old last month, and its tons were agreed for those months.
    contracts = network["Contracts"]
    cells = contracts.cells.copy()
    if sources:
        cells[~contracts.filled("To month"), contracts.sheet.position("To month")] = float(len(network.months))
    months = (*network.months, *(f"\0{at}" for at in range(len(sources))))
    return replace(network, months=months).with_tables(*tables, Table(contracts.sheet, cells))


def _missed_orders(kept: KeptMonths) -> tuple[MissedOrder, ...]:
    model, farms = kept.model, kept.model.farms
    missing = (farms.minimum[..., : kept.count] - model.at_farms(kept.solution.flows)) * farms.has_orders[:, None, None]
    orders = [
        MissedOrder(model.farm_names[farm], model.products[item], model.months[month], amount)
        for farm, item, month in np.argwhere(missing > TOLERANCE).tolist()
        if (amount := round(float(missing[farm, item, month]), 3))
    ]
    return tuple(sorted(orders, key=lambda order: -order.tons))


def _with_orders_carried(network: Network, missed: tuple[MissedOrder, ...]) -> Network:
    table = network["Orders"]
    cells, first = table.cells.copy(), len(table.sheet.columns)
    rows = {key: row for row, key in enumerate(table.columns("Farm", "Product"))}
    for order in missed:
        row = rows[order.farm, order.product]
        cells[row, first] = round((cells[row, first] or 0.0) + order.tons, 9)
    return network.with_tables(Table(table.sheet, cells))


def _on_the_same_terms(rolled: Network, kept: KeptMonths) -> Network:
    """Fills in blank scales if, worked out from the new months, they would change what yield and PUE are worth."""
    weights = kept.model.weights
    if weights.cost == 1 or errors_in(check_network(rolled)):
        return rolled
    old = np.array(astuple(weights)[3:])
    factors = np.array(list(scales_used(rolled).values())) / old
    return rolled if np.allclose(factors, factors[0]) else rolled.with_settings(dict(zip(SCALES, old, strict=True)))


def _rest(done: Keep, count: int) -> RestOfPlan | None:
    try:
        rest = rest_of(done.plan, count) if count < len(done.plan.model.months) else None
    except InputError:
        return None
    run = Run(done.plan.run.method, done.plan.run.seed, finished_exactly=done.plan.run.finished_exactly)
    return RestOfPlan(rest.network, rest.model, rest.solution, run, rest.proof) if rest else None


def _notes(kept: KeptMonths, rolled: Network, added: dict[str, str], carried: tuple[MissedOrder, ...]) -> Iterator[str]:
    old, new = kept.network.months, rolled.months
    yield f"Dropped {span_of(old, range(kept.count))}. The network now covers {span_of(new, range(len(new)))}."
    stock, arrivals = rolled["Opening stock"].numbers("Tons").sum(), rolled["In transit"].monthly.sum()
    yield f"It opens with {tons(stock)} in stock{f' and {tons(arrivals)} in transit' * bool(arrivals)}."
    if added:
        months, sources = range(len(new) - len(added), len(new)), map(old.index, added.values())
        yield f"Added {span_of(new, months)}, filled from {span_of(old, sources)} and marked for review."
    if len(rolled["Closing stock"]) and added:
        yield f"Closing stock is now due at the end of {new[-1]}."
    sites = kept.model.sites
    if closed := sites.names[kept.solution.closed & ~sites.closed].tolist():
        yield f"The plan closed {listed(closed)}, so Optional now says closed there."
    if any(kept.network.setting(name) != rolled.setting(name) for name in SCALES):
        yield "The blank scales are filled in, so that yield and PUE are worth what they were."
    if carried:
        shares = dict(
            zip(rolled["Orders"].columns("Farm", "Product"), rolled["Orders"].numbers("Firm share"), strict=True)
        )
        partly = " Each row's Firm share applies to them too." * any(shares[order[:2]] < 1 for order in carried)
        yield f"Added {tons(sum(order.tons for order in carried))} of missed orders to {new[0]}.{partly}"


def _contract_notes(kept: KeptMonths) -> Iterator[str]:
    contracts = kept.model.contracts
    untaken = contracts.minimum - kept.taken
    for row, (seller, material) in enumerate(kept.network["Contracts"].columns("Seller", "Material")):
        if not contracts.window[row, kept.count :].any():
            under = f", {tons(untaken[row])} under its Minimum" * bool(untaken[row] > TOLERANCE)
            yield f"The contract with {seller} for {material} has ended{under}."


def _warnings(kept: KeptMonths, rolled: Network, scenarios: tuple[str, ...]) -> Iterator[str]:
    yield from kept.count_sentences()
    yield from disagreement_warnings(disagreements_in(kept))
    yield from kept.lateness_warning(kept.count + len(rolled.months))
    if scenarios:
        names = listed([f'"{name}"' for name in scenarios], len(scenarios))
        yield f"Changes that were only about the past have gone from {names}. A scenario with no others has gone too."
    changes = rolled[SCENARIOS].columns("Scenario", "Table")
    on_contracts = [f'"{name}"' for name, table in changes if fold_title(text_of(table)) == fold_title("Contracts")]
    if on_contracts and kept.taken.any():
        names = listed(list(dict.fromkeys(on_contracts)))
        yield f"Contracts now hold what is left of them. Review the changes to them in {names}."
