"""How well orders are served, and which farms are short."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pfscm_engine.data.numeric import TOLERANCE, Floats, Mask, positions
from pfscm_engine.reports import tables
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import STATUS, Measure, Report, label_grid
from pfscm_engine.verify.figures import Figures

SERVICE, CUSTOMER = "Service", "Customer"
SHORT, FIRM_SHARE_MET, WITHIN_A_BATCH, MET = STATUSES = ("short", "firm share met", "within a batch", "met")
"""From the worst to the best."""
CRUMBS = "(less than a batch each)"
ASKED, DELIVERED, MISSING = "Asked", "Delivered", "Missing"

_OTHER_MONTHS = "(other months)"
_NOTE = (
    "Orders against deliveries, the worst first. Missing is what the firm share lacks: the rest of an order is "
    "delivered only where it pays. Tons above an order make up for no other."
)


@dataclass(frozen=True, eq=False)
class Service:
    """A plan's deliveries against its orders. A crumb is a lack of less than a batch, where some is delivered."""

    plan: Plan

    @cached_property
    def filled(self) -> Floats:
        """[farm, product, month]: the tons delivered, up to the order."""
        orders, delivered = self.plan.model.farms.orders, self.plan.figures.delivered
        return np.where(delivered > orders - TOLERANCE, orders, delivered)

    @property
    def asked_tons(self) -> float:
        return float(self.plan.model.farms.orders.sum())

    @property
    def filled_tons(self) -> float:
        return float(self.filled.sum())

    @property
    def share(self) -> float | None:
        """The share of the ordered tons that is delivered. None where nothing is ordered."""
        return self.filled_tons / self.asked_tons if self.asked_tons else None

    @cached_property
    def without_crumbs(self) -> Figures:
        """The plan's figures with only the missing tons that make a farm short. Format 1 counts every crumb."""
        model, figures = self.plan.model, self.plan.figures
        if self.plan.network.format_version == 1:
            return figures
        per_batch = np.where(model.farms.uptake > 0, model.farms.uptake * self._batch, np.inf).min(axis=1)[:, None]
        is_fed = figures.missing_uptake < model.farms.demand - TOLERANCE
        crumbs = is_fed & (figures.missing_uptake < per_batch * (1 - TOLERANCE))
        return replace(
            figures,
            missing_uptake=figures.missing_uptake * ~crumbs,
            missing_minimum=figures.missing_minimum * ~self._is_crumb(figures.missing_minimum),
        )

    @property
    def short_farms(self) -> int:
        real = self.without_crumbs
        return int((real.missing_uptake.any(axis=1) | real.missing_minimum.any(axis=(1, 2))).sum())

    def shortfall(self) -> Report:
        """Returns what each short farm misses. The crumbs share a last row, so the total is the plan's missing tons."""
        report = tables.shortfall(self.plan.model, self.without_crumbs)
        crumbs = self.plan.figures.missing_by_month - self.without_crumbs.missing_by_month
        if not crumbs.any():
            return report
        return replace(
            report,
            labels=np.vstack([report.labels, np.array([CRUMBS, ""], dtype=object)]),
            measures=tuple(replace(measure, decimals=2) for measure in report.measures),
            values=np.vstack([report.values, np.append(crumbs, crumbs.sum())]),
        )

    @cached_property
    def by_order(self) -> Report:
        """A row for each customer, product and month with an order, the worst first."""
        model, figures = self.plan.model, self.plan.figures
        cells = farm, product, month = np.nonzero(model.farms.orders)
        asked, filled, delivered = model.farms.orders[cells], self.filled[cells], figures.delivered[cells]
        unfilled = model.farms.orders - self.filled
        cases = self.without_crumbs.missing_minimum > 0, (unfilled > 0) & ~self._is_crumb(unfilled), unfilled > 0
        status = np.select([case[cells] for case in cases], range(len(cases)), len(cases))
        labels = {
            CUSTOMER: model.farm_names[farm],
            "Product": model.items.names[product],
            "Month": np.array(model.months, dtype=object)[month],
            STATUS: np.array(STATUSES, dtype=object)[status],
        }
        like = Measure("", "t", 0 if np.median(asked if len(asked) else 0) >= 100 else 1)
        tons = {ASKED: asked, DELIVERED: delivered}
        if (delivered > filled + TOLERANCE).any():
            tons["Of which ordered"] = filled
        measures = [
            *((replace(like, header=header), values) for header, values in tons.items()),
            (Measure(SERVICE, decimals=1, percent=True, ratio_of=(len(tons) - 1, 0)), None),
            (replace(like, header="Firm"), model.farms.minimum[cells]),
            (replace(like, header=MISSING), figures.missing_minimum[cells]),
        ]
        report = replace(Report.of(SERVICE, labels, measures, _NOTE), months_in_order=model.months, alarms=(SHORT,))
        return report.take(np.lexsort((filled - asked, np.round(filled / asked, 6), status)))

    def by(self, key: str) -> Report:
        """Returns a row for each customer or each product, with the status of its worst order, the worst first."""
        sums, worst = self.by_order.grouped(key), dict[str, str]()
        for name, status in zip(self.by_order.names(key).tolist(), self.by_order.names(STATUS).tolist(), strict=True):
            worst.setdefault(name, status)
        labels = label_grid([list(worst), list(worst.values())])
        report = replace(sums, title=f"{SERVICE} by {key.lower()}", keys=(key, STATUS), labels=labels)
        ranks = positions(worst.values(), STATUSES)
        return report.take(np.lexsort((np.round(report.numbers(SERVICE), 6), ranks)))

    def condensed(self, most_rows: int) -> Report:
        """Returns `by_order`. Past `most_rows`, a customer's months that are met share one row for each product."""
        report = self.by_order
        if len(report) <= most_rows:
            return report
        labels = report.labels.copy()
        labels[report.names(STATUS) == MET, report.keys.index("Month")] = _OTHER_MONTHS
        note = f"{report.note} The months that are met are added up in the rows {_OTHER_MONTHS}."
        return replace(report, labels=labels, note=note).grouped(*report.keys)

    def by_month(self) -> Report:
        """Returns the tons that are asked, delivered and missing in each month."""
        model, missing = self.plan.model, self.without_crumbs.missing_minimum
        rows = {ASKED: model.farms.orders, DELIVERED: self.filled, MISSING: missing[model.farms.has_orders]}
        tons = {name: each.sum(axis=(0, 1)) for name, each in rows.items() if name != MISSING or each.any()}
        like = Measure("", "t", 0 if self.asked_tons >= 1000 else 1, adds_up=False)
        return Report.monthly("Orders", {"Orders": list(tons)}, model.months, np.array(list(tons.values())), like)

    @property
    def _batch(self) -> Floats:
        items = self.plan.model.items
        return items.batch if items.whole else np.full(len(items.batch), TOLERANCE)

    def _is_crumb(self, lacking: Floats) -> Mask:
        return (lacking < self._batch[:, None] * (1 - TOLERANCE)) & (self.plan.figures.delivered > TOLERANCE)
