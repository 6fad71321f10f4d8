"""Counted stock: what a stock-take found at a month's end, which replaces what a plan expected."""

import math
from collections.abc import Iterator, Sequence
from numbers import Real
from typing import TypeAlias

import numpy as np

from pfscm_engine.data.numeric import TOLERANCE, Floats
from pfscm_engine.data.parsing.names import closest, fold
from pfscm_engine.data.phrases import listed, tons
from pfscm_engine.data.problems import InputError, Problem
from pfscm_engine.model.arrays import Model
from pfscm_engine.reports.plan import Plan, StoreTons

CountedStock: TypeAlias = Sequence[tuple[str, str, float]]
"""Rows of a site, an item and the tons found."""


class Stocktake:
    """Finds the stores of a model that can hold stock, by their names in any case and spacing."""

    def __init__(self, model: Model) -> None:
        self.names = {
            store: (site, item) for store, (site, (item, _)) in enumerate(model.store_keys) if model.stores.keeps[store]
        }
        self._stores = {(fold(site), fold(item)): store for store, (site, item) in self.names.items()}
        self._items = model.items.names.tolist()

    def find(self, site: str, item: str) -> int | None:
        return self._stores.get((fold(site), fold(item)))

    def in_plan(self, plan: Plan, month: int) -> CountedStock:
        """Returns what a plan has in these stores at a month's end, or nothing if it lacks the month."""
        if not 0 <= month < len(plan.model.months):
            return []
        stocks = zip(plan.model.store_keys, plan.solution.stocks[:, month].tolist(), strict=True)
        return [(site, item, round(held, 3)) for (site, (item, _)), held in stocks if self.find(site, item) is not None]

    def fault(self, site: str, item: str, counted: object) -> tuple[int, str] | None:
        """Returns what is wrong with a count, if anything, after the position of the cell at fault."""
        if self.find(site, item) is None:
            sites = list(dict.fromkeys(site for site, _ in self.names.values()))
            for position, (name, noun, known) in enumerate(
                ((site, "site with a warehouse", sites), (item, "item", self._items))
            ):
                if not fold(name):
                    return position, f"This count names no {noun}. Fill it in, or remove the row."
                if fold(name) not in map(fold, known):
                    meant = closest(name, known)
                    way_out = f'Did you mean "{meant}"?' if meant else "Correct it, or remove the row."
                    return position, f'The network has no {noun} "{name}". {way_out}'
            return 1, f'"{site}" does not store "{item}". Give it a row in Storage, or remove this count.'
        if counted is None:
            return 2, f"The count of {item} at {site} is blank. Type 0 if there is none, or remove the row."
        if not isinstance(counted, Real) or not 0 <= float(counted) < math.inf:
            shown = f"{counted:g}" if isinstance(counted, float) else counted
            return 2, f'The count of {item} at {site} is "{shown}". Give a number of tons from 0.'
        return None

    def checked(self, counted: CountedStock, month: int) -> list[StoreTons]:
        """Returns the counts at the end of a month, as the network spells them. Raises InputError."""
        if faults := [fault[1] for row in counted if (fault := self.fault(*row))]:
            raise InputError(map(Problem, faults))
        found: dict[tuple[str, str], float] = {}
        for site, item, amount in counted:
            if (names := self.names[self._stores[fold(site), fold(item)]]) in found:
                raise InputError(f"{item} at {site} is counted twice. Add the two counts up.")
            found[names] = float(amount)
        return [(*names, month, amount) for names, amount in found.items()]

    def corrections(self, stocks: Floats, counts: Sequence[StoreTons]) -> Floats:
        """Returns [store, month]: what each count adds to `stocks`, given the counts before it."""
        added = np.zeros(stocks.shape)
        for site, item, month, amount in sorted(counts, key=lambda count: count[2]):
            if (store := self.find(site, item)) is not None:
                added[store, month] += amount - stocks[store, month] - added[store].sum()
        return added

    def sentences(self, expected: Floats, counts: Sequence[StoreTons], months: Sequence[str]) -> Iterator[str]:
        """Says where the count after the last of `months` differs from `expected` [store], and what it left out."""
        last = len(months) - 1
        found = {self.find(site, item): amount for site, item, month, amount in counts if month == last}
        if not found:
            return
        differences = {
            f"{item} at {site} is {tons(found[store])}, not {tons(expected[store])}": abs(
                found[store] - expected[store]
            )
            for store, (site, item) in self.names.items()
            if store in found and abs(found[store] - expected[store]) > TOLERANCE
        }
        if differences:
            largest = sorted(differences, key=lambda words: -differences[words])
            more = f"; and {len(largest) - 3:,} more differ" * (len(largest) > 3)
            yield f"The stock counted at the end of {months[-1]} replaces the plan's: {'; '.join(largest[:3])}{more}."
        # Stock lists often leave out what has run out.
        left_out = sorted(
            (store for store in self.names if store not in found and expected[store] > TOLERANCE),
            key=lambda store: -expected[store],
        )
        if left_out:
            names = listed([f"{self.names[store][1]} at {self.names[store][0]}" for store in left_out])
            yield (
                f"The count leaves out {names}, so the plan's {tons(expected[left_out].sum())} stand there. "
                "Where there is none, count 0."
            )
