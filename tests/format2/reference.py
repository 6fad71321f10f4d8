"""Format 2 as a plain MILP, written from its description alone. It imports nothing from PFSCM.

It reads a network's rows as they were typed, and has a variable for every item on every lane and at every site.
"""

import math
from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

INF = math.inf
MOST_TONS = 3000
"""More than any lane carries, or any row makes, in a month of these networks."""
SLACK = 1e-6
KEYS = {
    "Suppliers": ("Supplier", "Material"),
    "Production": ("Manufacturer", "Product", "Line"),
    "Storage": ("Site", "Item"),
    "Lanes": ("From", "To", "Mode"),
    "Orders": ("Farm", "Product"),
    "Recycling": ("Centre",),
}
FREIGHT = {
    "Mines": "Mine",
    "Suppliers": "Supplier",
    "Recycling": "Recycling",
    "Manufacturers": "Manufacturer",
    "Distributors": "Distributor",
    "Farms": "Leachate",
}
TANGENTS = [0.002 * 1.1**step for step in range(67)]
"""Shares missed, at which tangents stand in for the square. They fall short of it by at most 0.23%."""


def keys_of(sheet):
    return KEYS.get(sheet, (sheet[:-1],))


def number(cell, blank):
    return blank if cell is None else INF if isinstance(cell, str) else cell


class PlainMilp:
    """`cost` is the objective in money. `needs` lists each priority's (shortfall variable, tons needed)."""

    def __init__(self, months, rows, settings):
        self.rows, self.settings, self.months = defaultdict(list, rows), settings, range(len(months))
        self.cost, self.upper, self.is_whole, self.constraints = {}, {}, {}, []
        self.balance, self.needs = defaultdict(lambda: defaultdict(float)), defaultdict(list)
        self.sites = {row[keys_of(sheet)[0]]: (sheet, row) for sheet in FREIGHT for row in self.rows[sheet]}
        self.products = {row["Product"]: row for row in self.rows["Products"]}
        self.items = sorted({*self.products, *(row["Material"] for row in self.rows["Recipes"])})
        self.whole = settings["Whole amounts"] == "yes"
        self.money = settings["Cost scale"] / settings["Cost weight"]
        self.flows, self.runs, self.optional = [], [], []
        self._sites()
        self._production()
        self._lanes()
        self._sellers()
        self._farms()
        self._stock()

    def variable(self, key, cost=0.0, upper=INF, whole=False):
        assert key not in self.cost, key
        self.cost[key], self.upper[key], self.is_whole[key] = cost, upper, whole
        return key

    def require(self, terms, low=-INF, high=INF):
        self.constraints.append((terms, low, high))

    def at(self, sheet, row, field, month, blank):
        """Returns a field in a month: the last value that By month gives it, or else the row's own."""
        cell = row.get(field)
        for other in self.rows["By month"]:
            selectors = zip((other.get(name) for name in ("Name", "Item", "Detail")), keys_of(sheet), strict=False)
            if (other["Table"], other["Field"]) == (sheet, field) and other["Months"][month] is not None:
                cell = other["Months"][month] if all(name in (None, row.get(key)) for name, key in selectors) else cell
        return number(cell, blank)

    def site_at(self, site, field, month, blank):
        return self.at(*self.sites[site], field, month, blank)

    def named(self, *sheets):
        return [name for name, (sheet, _) in self.sites.items() if sheet in sheets]

    def monthly(self, sheet, names, month, blank):
        rows = [row for row in self.rows[sheet] if tuple(row.values())[:2] == names]
        return number(rows[0]["Months"][month], blank) if rows else blank

    def by_distance(self, start, end):
        ends = [self.sites[site][1] for site in (start, end)]
        if any("Latitude" not in row for row in ends):
            return INF
        (a, b), (c, d) = ((math.radians(row["Latitude"]), math.radians(row["Longitude"])) for row in ends)
        km = (
            2
            * 6371
            * math.asin(math.sqrt(math.sin((c - a) / 2) ** 2 + math.cos(a) * math.cos(c) * math.sin((d - b) / 2) ** 2))
        )
        rate = self.settings[f"{FREIGHT[self.sites[start][0]]} freight"]
        return km * self.settings["Road factor"] * rate / self.settings["Truck size"]

    def _sites(self):
        for site in self.named("Manufacturers", "Distributors"):
            word = self.sites[site][1].get("Optional")
            fixed = sum(self.site_at(site, "Fixed cost", month, 0) for month in self.months)
            is_open = self.variable(("open", site), fixed, 1, whole=word == "yes")
            if word == "yes":
                self.optional.append(site)
            else:
                self.require({is_open: 1}, word != "closed", word != "closed")

    def _only_if(self, tons, switch, least=0):
        self.require({**tons, switch: -MOST_TONS}, high=0)
        if least:
            self.require({**tons, switch: -least}, low=0)

    def _production(self):
        hours = defaultdict(dict)
        for row in self.rows["Production"]:
            plant, item, line, recipe = (row.get(key) for key in ("Manufacturer", "Product", "Line", "Recipe"))
            for month in self.months:
                most = number(row["Months"][month], 0) if "Months" in row else INF
                cost = self.at("Production", row, "Production cost", month, 0)
                made = self.variable(
                    ("made", plant, item, line, recipe, month), cost, most, self.whole and item in self.products
                )
                self.runs.append(made)
                self._only_if({made: 1}, ("open", plant))
                self.balance[plant, item, month][made] += 1
                for use in self.rows["Recipes"]:
                    if (use["Product"], use.get("Recipe")) == (item, recipe):
                        self.balance[plant, use["Material"], month][made] -= use["Tons per ton"]
                if line:
                    hours[plant, line, month][made] = 1 / self.at("Production", row, "Rate", month, None)
                set_up_cost = self.at("Production", row, "Set-up cost", month, 0)
                if set_up_cost or row.get("Set-up hours") or row.get("Minimum run"):
                    set_up = self.variable(("set-up", *made), set_up_cost, 1, whole=True)
                    self._only_if({made: 1}, set_up, row.get("Minimum run"))
                    if line:
                        hours[plant, line, month][set_up] = row.get("Set-up hours") or 0
        for (plant, line, month), terms in hours.items():
            self.require(terms, high=self.monthly("Lines", (plant, line), month, 0))

    def _all_lanes(self):
        """Yields each lane's row, and the items that it may carry."""
        listed = {(row["From"], row["To"]) for row in self.rows["Lanes"]}
        plants = self.named("Manufacturers")
        pairs = [(seller, plant) for seller in self.named("Mines", "Suppliers", "Recycling") for plant in plants]
        pairs += [(plant, depot) for plant in plants for depot in self.named("Distributors")]
        pairs += [(row["Distributor"], row["Farm"]) for row in self.rows["Farms"] if row["Distributor"]]
        for start, end in pairs:
            if (start, end) not in listed:
                yield {"From": start, "To": end}, list(self.products) if start in plants else self.items
        for row in self.rows["Lanes"]:
            yield row, [row["Item"]] if row.get("Item") else self.items

    def _lanes(self):
        sold = {(row["Supplier"], row["Material"]) for row in self.rows["Suppliers"]}
        sold |= {(site, "Phosphate") for site in self.named("Mines", "Recycling")}
        stores, farms = self.named("Manufacturers", "Distributors"), self.named("Farms")
        for lane, items in self._all_lanes():
            start, end, lead = lane["From"], lane["To"], lane.get("Lead time") or 0
            items = [
                item
                for item in items
                if (start in stores or (start, item) in sold) and (end in stores or item in self.products)
            ]
            for month in self.months:
                # Only listed lanes have rows for By month to select.
                own = (
                    (lambda field, blank, lane=lane, month=month: self.at("Lanes", lane, field, month, blank))
                    if len(lane) > 2
                    else lambda _, blank: blank
                )
                cost = own("Cost per ton", self.by_distance(start, end))
                if cost == INF or month + lead not in self.months:
                    continue
                cost += self.site_at(start, "Handling cost", month, 0)
                tons = {self.variable(("sent", start, end, lane.get("Mode"), item, month), cost): 1 for item in items}
                for key in tons:
                    self.flows.append(key)
                    self.balance[start, key[4], month][key] -= 1
                    self.balance[end, key[4], month + lead][key] += 1
                self.require(tons, high=own("Capacity", INF))
                if end not in farms:
                    self._only_if(tons, ("open", end))
                name = (start, end, lane.get("Mode"), month)
                if charge := own("Cost per load", 0):
                    loads = self.variable(("loads", *name), charge, whole=True)
                    self.require({**tons, loads: -(lane.get("Load size") or MOST_TONS)}, high=0)
                if lane.get("Minimum load"):
                    self._only_if(tons, self.variable(("used", *name), 0, 1, whole=True), lane["Minimum load"])
        for site in stores:
            for month in self.months:
                self.require(self.leaving(site, [month]), high=self.site_at(site, "Throughput", month, INF))

    def leaving(self, site, months, item=None):
        return {key: 1 for key in self.flows if key[1] == site and key[5] in months and item in (None, key[4])}

    def _sellers(self):
        for sheet in ("Mines", "Suppliers"):
            for row in self.rows[sheet]:
                for month in self.months:
                    bought = self.leaving(row[sheet[:-1]], [month], row.get("Material", "Phosphate"))
                    self.require(bought, high=number(row["Months"][month], 0))
                    for key in bought:
                        self.cost[key] += self.at(sheet, row, "Price", month, 0)
        for at, row in enumerate(self.rows["Contracts"]):
            months = range((row["From month"] or 1) - 1, row["To month"] or len(self.months))
            bought = self.leaving(row["Seller"], months, row["Material"])
            self.require(bought, high=number(row["Maximum"], INF))
            if row["Minimum"]:
                self.require({**bought, self.variable(("untaken", at), row["Penalty"]): 1}, low=row["Minimum"])

    def _need(self, farm, key, terms, tons):
        if tons > 0:
            short = self.variable(("short", farm["Farm"], *key), 0, tons)
            self.require({**terms, short: 1}, low=tons)
            self.needs[farm["Priority"] or INF].append((short, tons))

    def _farms(self):
        settings = self.settings
        for farm in self.rows["Farms"]:
            name = farm["Farm"]
            orders = {row["Product"]: row for row in self.rows["Orders"] if row["Farm"] == name}
            for month in self.months:
                uptake = {}
                for product, row in self.products.items():
                    step = row["Batch size"] if self.whole else 1
                    least = self.monthly("Farm minimum", (name, product), month, 0)
                    most, price = self.monthly("Farm maximum", (name, product), month, INF), 0
                    if orders:
                        most = self.monthly("Orders", (name, product), month, 0)
                        least = most * number(orders.get(product, {}).get("Firm share"), 1)
                        most = math.ceil(most / step) * step if self.whole else most
                        price = self.at("Orders", orders[product], "Price", month, 0) if product in orders else 0
                    share = row.get("Recyclable share", 0)
                    worth = settings["Yield weight"] * row["Yield gain"] / settings["Yield scale"]
                    worth += (
                        settings["PUE weight"]
                        * (1 - row["Production loss"])
                        * (row["Uptake"] + share)
                        / settings["PUE scale"]
                    )
                    batches = self.variable(
                        ("batches", name, product, month), -step * (price + worth * self.money), most / step, self.whole
                    )
                    self.require({**self.balance[name, product, month], batches: -step}, 0, 0)
                    self._need(farm, (product, month), {batches: step}, least)
                    uptake[batches] = step * row["Uptake"]
                    for centre in self.named("Recycling"):
                        self.balance[centre, "Phosphate", month][batches] += step * share
                        per_ton = self.site_at(centre, "Recycling cost", month, 0)
                        per_ton += self.by_distance(name, centre) / row["Leachate P content"]
                        self.cost[batches] += step * share * per_ton
                self._need(farm, (None, month), uptake, farm["Months"][month] if "Months" in farm else 0)

    def _stock(self):
        storage = {(row["Site"], row["Item"]): row for row in self.rows["Storage"]}
        opening, closing = (
            {(row["Site"], row["Item"]): row["Tons"] for row in self.rows[sheet]}
            for sheet in ("Opening stock", "Closing stock")
        )
        centres = self.named("Recycling")
        for site in self.named("Manufacturers", "Distributors", "Recycling"):
            for month in self.months:
                for item in ["Phosphate"] if site in centres else self.items:
                    row = storage.get((site, item))

                    def own(field, blank, row=row, month=month):
                        return self.at("Storage", row, field, month, blank) if row else blank

                    holding = own("Holding cost", self.site_at(site, "Holding cost", month, 0))
                    may_keep = row or item in self.products or site in centres
                    stock = self.variable(
                        ("stock", site, item, month), holding, own("Capacity", INF) if may_keep else 0
                    )
                    before = {("stock", site, item, month - 1): 1} if month else {}
                    given = self.monthly("In transit", (site, item), month, 0) + (
                        0 if month else opening.get((site, item), 0)
                    )
                    self.require({**self.balance[site, item, month], **before, stock: -1}, -given, -given)
                    if site in centres:
                        self.require({**self.leaving(site, [month]), **dict.fromkeys(before, -1)}, high=given)
                    if safety := own("Safety stock", 0):
                        under = self.variable(("under", *stock), own("Cost below safety", 20 * holding))
                        self.require({stock: 1, under: 1, ("open", site): -safety}, low=0)
                    if month == self.months[-1]:
                        self.require({stock: 1}, low=closing.get((site, item), 0))
                if site not in centres:
                    housed = {("stock", site, product, month): 1 for product in self.products}
                    self.require(housed, high=self.site_at(site, "Warehouse capacity", month, INF))

    def least(self, objective, also=()):
        """Returns the least of `objective` under further constraints, with its variables, or None if infeasible."""
        constraints = [*self.constraints, *also]
        column = {key: at for at, key in enumerate(dict.fromkeys([*self.cost, *objective]))}
        matrix = sparse.lil_array((len(constraints), len(column)))
        for row, (terms, _, _) in enumerate(constraints):
            for key, factor in terms.items():
                matrix[row, column[key]] = factor
        result = milp(
            [objective.get(key, 0.0) for key in column],
            constraints=LinearConstraint(matrix.tocsr(), *np.array([each[1:] for each in constraints], dtype=float).T),
            integrality=[self.is_whole.get(key, False) for key in column],
            bounds=Bounds(0, [self.upper.get(key, INF) for key in column]),
            options={"mip_rel_gap": 1e-8},
        )
        assert result.status in (0, 2), result.message
        return (result.fun, dict(zip(column, result.x, strict=True))) if result.status == 0 else None

    def least_missing(self, priority, also):
        return self.least({short: 1 for short, _ in self.needs[priority]}, also)[0]

    def least_squares(self, priority, also):
        """Returns Σ missing² / needed at its least, or just under."""
        tangents = [
            ({("square", short): 1, short: -2 * share}, -(share**2) * needed, INF)
            for short, needed in self.needs[priority]
            for share in TANGENTS
        ]
        return self.least({("square", short): 1 for short, _ in self.needs[priority]}, [*also, *tangents])[0]

    def objective_of(self, cost):
        return cost / self.money + self.settings["Yield weight"] + self.settings["PUE weight"]
