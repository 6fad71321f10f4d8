"""The months of a plan that are done, and the network for those that remain. Re-plans and rolls both start here."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, replace

import numpy as np

from pfscm_engine.data.edits.months import drop_months
from pfscm_engine.data.edits.rows import Removal
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import NEGLIGIBLE_TONS, TOLERANCE, Floats, positions, sum_by
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.phrases import listed, tons
from pfscm_engine.data.problems import InputError
from pfscm_engine.data.scales import SCALES
from pfscm_engine.data.sheets import CLOSED
from pfscm_engine.data.table import Table
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.build import KEEP_ANOTHER, model_holding
from pfscm_engine.model.sites import DISTRIBUTORS, PLANTS
from pfscm_engine.model.solution import Solution
from pfscm_engine.reports.plan import Plan, StoreTons
from pfscm_engine.reports.replanning.counted import CountedStock, Stocktake

_DECIMALS = 9
"""Drops the binary noise from tons that a planner will read."""


@dataclass(frozen=True, eq=False)
class KeptMonths:
    network: Network
    model: Model
    """Of all the months."""
    solution: Solution
    """Of the kept months alone. Its stock is as counted, where it was."""
    counts: tuple[StoreTons, ...]
    under_way: tuple[StoreTons, ...]
    """What they sent that has yet to arrive, by the month of arriving."""

    @classmethod
    def of(cls, plan: Plan, count: int) -> "KeptMonths":
        """Returns the first months of a plan, as it has them."""
        kept = plan.solution.during(slice(count))
        counts = tuple(each for each in plan.run.counted if each[2] < count)
        return cls(plan.network, plan.model, kept, counts, _under_way(plan, count, plan.model))

    @classmethod
    def in_network(cls, network: Network, plan: Plan, count: int, counted: CountedStock) -> "KeptMonths":
        """Returns the first months of a plan in a network that may have been edited since. Raises InputError."""
        own = cls.of(plan, count)
        had, has = plan.model.months[:count], network.months[:count]
        if list(map(fold, had)) != list(map(fold, has)):
            fault = f"The plan to keep starts with {', '.join(had)}, but the network starts with {', '.join(has)}."
            raise InputError(f"{fault} {KEEP_ANOTHER}")
        if not all(np.isfinite(each).all() for each in (own.solution.flows, own.solution.runs, own.solution.stocks)):
            raise InputError("The plan to keep holds an amount that is not a number. Mend it, or keep another plan.")
        model = model_holding(network, (plan.model, own.solution))
        # The stock follows the network's Opening stock and In transit, which may have been corrected since.
        stock = own.solution.stocks + own._unexplained(plan.run.kept_months)
        stock -= plan.model.stores.given[:, :count].cumsum(axis=1)
        stock = replace(own.solution, stocks=stock).moved(plan.model, model).stocks
        stock += model.stores.given[:, :count].cumsum(axis=1)
        stocktake = Stocktake(model)
        counts = (*own.counts, *stocktake.checked(counted, count - 1))
        stock += stocktake.corrections(stock, counts).cumsum(axis=1)
        kept = own.solution.moved(plan.model, model)
        differs = model.stores.keeps[:, None] & (np.abs(stock - kept.stocks) > NEGLIGIBLE_TONS)
        kept = replace(kept, stocks=np.where(differs, stock, kept.stocks))
        return cls(network, model, kept, counts, _under_way(plan, count, model))

    @property
    def count(self) -> int:
        return self.solution.runs.shape[1]

    @property
    def balances(self) -> Floats:
        """[store, month]: the stock that the movements alone would leave."""
        months = ((0, 0), (0, len(self.model.months) - self.count))
        flows, runs = np.pad(self.solution.flows, months), np.pad(self.solution.runs, months)
        return Solution.with_stock(self.model, flows, runs).stocks[:, : self.count]

    def _unexplained(self, kept_before: int) -> Floats:
        """Returns [store, month]: what a saved plan's stock lacks, now that it is read beside an edited network."""
        lacking = self.balances - self.solution.stocks
        if kept_before:  # A re-plan opens as one only beside the network that it was made for.
            return np.zeros(lacking.shape)
        # Format 1 has nothing in transit, so a later difference is an Inventory mended by hand, which stands.
        return lacking if self.network.format_version > 1 else lacking[:, :1]

    def count_sentences(self) -> Iterator[str]:
        stocktake = Stocktake(self.model)
        corrections = stocktake.corrections(self.balances, self.counts)
        expected = self.solution.stocks[:, -1] - corrections[:, -1]
        return stocktake.sentences(expected, self.counts, self.model.months[: self.count])

    def lateness_warning(self, month_count: int) -> Iterator[str]:
        """Tells of loads that a longer lead time now brings after the last of so many months."""
        if late := [each for each in self.under_way if each[2] >= month_count]:
            places = listed(list(dict.fromkeys(f"{item} for {site}" for site, item, _, _ in late)))
            amount = tons(sum(each[3] for each in late))
            yield f"{amount} that have left now arrive after the last month, so the plan cannot use them: {places}."

    def dropped(self, network: Network) -> Removal:
        """Drops the kept months from this network, or one with more months at its end, and hands on what they leave.

        That is their stock, what is under way, what is left of each contract, and the sites that they closed.
        """
        sites = [self._with_decided_sites(network[sheet], "yes") for sheet in (PLANTS, DISTRIBUTORS)]
        tables = (self._opening_stock(), self._in_transit(network), self._contracts_left(network["Contracts"]))
        return drop_months(network.with_tables(*tables, *sites), range(self.count))

    def remainder(self) -> Network:
        """Returns the months after the kept ones as a network, which any method can plan.

        It has the whole year's scales, so that objectives add up. An optional site stays as the kept months had it.
        """
        network = self.dropped(self.network).network
        sites = [self._with_decided_sites(network[sheet], "no") for sheet in (PLANTS, DISTRIBUTORS)]
        scales = dict(zip(SCALES, astuple(self.model.weights)[3:], strict=True))
        return network.with_tables(*sites).with_settings({**scales, "Format version": self.network.format_version})

    def _opening_stock(self) -> Table:
        table, month = self.network["Opening stock"], self.network.months[self.count - 1]
        stock = {key: [0.0] for key in table.columns("Site", "Item")}
        for (site, (item, _)), left in zip(self.model.store_keys, self.solution.stocks[:, -1].tolist(), strict=True):
            if left < -TOLERANCE:
                raise InputError(
                    f"By the end of {month} the plan has taken {tons(-left)} more {item} from {site} than this network "
                    f"gives it. Give the stock that was counted at the end of {month}: with --counted FILE, or under "
                    "Counted stock in the window."
                )
            stock |= {(site, item): [round(left, _DECIMALS)]} if left > 0 else {}
        return _with_figures(table, 0, "Tons", stock)

    def _in_transit(self, network: Network) -> Table:
        table, months = network["In transit"], len(network.months)
        arrivals = dict(zip(table.columns("Site", "Item"), table.monthly.tolist(), strict=True))
        for site, item, month, amount in self.under_way:
            if month < months:
                arrivals.setdefault((site, item), [0.0] * months)[month] += amount
        figures = {key: [round(each, _DECIMALS) or None for each in row] for key, row in arrivals.items()}
        return _with_figures(table, months, "Months", figures)

    @property
    def taken(self) -> Floats:
        """[contract]: the tons that the kept months bought under it."""
        model, contracts = self.model, self.model.contracts
        bought = sum_by(model.arcs.offer, self.solution.flows, len(model.offers.site))[contracts.offer]
        return (bought * contracts.window[:, : self.count]).sum(axis=1)

    def _contracts_left(self, table: Table) -> Table:
        cells = table.cells.copy()
        for header in ("Minimum", "Maximum"):
            left, filled = np.maximum(table.numbers(header) - self.taken, 0).round(_DECIMALS), table.filled(header)
            cells[filled, table.sheet.position(header)] = left[filled].tolist()
        return Table(table.sheet, cells)

    def _with_decided_sites(self, table: Table, if_open: str) -> Table:
        cells, sites = table.cells.copy(), self.model.sites.find(table.cells[:, 0].tolist())
        optional = self.model.sites.optional[sites]
        closed = self.solution.closed[sites[optional]]
        cells[optional, table.sheet.position("Optional")] = [CLOSED if each else if_open for each in closed]
        return Table(table.sheet, cells)


def _with_figures(
    table: Table, month_count: int, header: str, figures: Mapping[tuple[str, ...], Sequence[float | None]]
) -> Table:
    """Returns a table of sites and items with these figures, and the notes that it had."""
    notes = dict(zip(table.columns("Site", "Item"), table.names("Notes"), strict=True))
    rows = [
        {"Site": key[0], "Item": key[1], "Notes": notes.get(key), header: row if month_count else row[0]}
        for key, row in figures.items()
    ]
    return Table.from_rows(table.sheet, month_count, rows)


def _under_way(plan: Plan, count: int, model: Model) -> tuple[StoreTons, ...]:
    """Returns what a plan's first months sent that arrives after them.

    What had arrived by the plan's own lead times stays arrived. The rest takes as long as `model` now says.
    """
    source, known = plan.model, plan.run.kept_months if plan.run.kept_months <= count else 0
    arrivals: dict[tuple[str, str, int], float] = defaultdict(float)
    for site, item, month, amount in plan.run.under_way if known else ():
        if month >= count:
            arrivals[site, item, month] += amount
    then, lane_now = source.lanes.lead_time, positions(source.lane_keys, model.lane_keys)
    now = np.where(lane_now < 0, then, np.append(model.lanes.lead_time, 0)[lane_now])
    months, arcs = np.arange(count), source.arcs
    is_under_way = (months + then[arcs.lane, None] >= count) & (months >= known) & (plan.solution.flows[:, :count] > 0)
    for arc, left in np.argwhere(is_under_way).tolist():
        names = source.sites.names[arcs.target[arc]], source.items.names[arcs.item[arc]]
        arrivals[*names, max(left + int(now[arcs.lane[arc]]), count)] += float(plan.solution.flows[arc, left])
    return tuple((*key, amount) for key, amount in arrivals.items())
