"""Draws small format 2 networks, each with its own mix of rules, as plain rows by header."""

import random
from collections import defaultdict
from typing import NamedTuple


class Tables(NamedTuple):
    months: list
    rows: dict
    settings: dict


def draw_tables(seed, decisions=False):
    """`decisions` adds set-ups, minimum runs, loads and optional sites."""
    return _Drawing(seed, decisions).tables()


class _Drawing:
    def __init__(self, seed, decisions):
        self._next, self._decisions, self._rows = random.Random(seed).random, decisions, defaultdict(list)
        self._months = [f"M{month + 1}" for month in range(self.whole(2, 4))]
        self._products = ["DAP", "MAP"][: self.whole(1, 2)]
        self._plants = ["Works", "Mill"][: self.whole(1, 2)]
        self._depots = ["Depot", "Yard"][: self.whole(1, 2)]
        self._has_acid, self._has_port, self._has_centre = self.chance(0.6), self.chance(0.6), self.chance(0.2)
        self._tightness = self.pick([0.35, 0.6, 1, 2, 3])

    def whole(self, low, high):
        # Python keeps only the stream of random() the same across versions.
        return low + int(self._next() * (high - low + 1))

    def chance(self, share):
        return self._next() < share

    def pick(self, choices):
        return choices[self.whole(0, len(choices) - 1)]

    def maybe(self, share, low, high):
        return self.whole(low, high) if self.chance(share) else None

    def decision(self, share, low, high):
        return self.maybe(share, low, high) if self._decisions else None

    def monthly(self, low, high):
        return [self.whole(low, high) for _ in self._months]

    def capacity(self, low, high):
        return [round(tons * self._tightness) for tons in self.monthly(low, high)]

    def place(self):
        return {"Latitude": 35 + self.whole(0, 100) / 100, "Longitude": 50 + self.whole(0, 100) / 100}

    def add(self, sheet, row, **varying):
        """Adds a row, and now and then a row of By month for each field in `varying`, which gives its range."""
        self._rows[sheet].append(row)
        detail = row.get("Line") or row.get("Mode")
        names = list(row.values())[: 2 if sheet in _TWO_NAMES else 1]
        for field, (low, high) in varying.items():
            if self.chance(0.15):
                values = [self.maybe(0.7, low, high) for _ in self._months]
                if field == "Cost_per_ton" and self.chance(0.5):
                    values[self.whole(0, len(values) - 1)] = "closed"
                where = dict(zip(("Name", "Item"), names, strict=False), Detail=detail)
                field = field.replace("Set_up", "Set-up").replace("_", " ")
                self._rows["By month"].append({"Table": sheet, **where, "Field": field, "Months": values})

    def tables(self):
        self._add_items()
        self._add_sellers()
        self._add_sites()
        self._add_production()
        self._add_stock()
        self._add_lanes()
        self._add_farms()
        weights = self.pick([(1, 0, 0), (1, 0, 0), (0.6, 0.3, 0.1)])
        settings = {
            "Format version": 2,
            "Whole amounts": self.pick(["no", "no", "yes"]),
            "Shortage rule": self.pick(["fewest tons", "fair shares"]),
            **dict(zip(("Cost weight", "Yield weight", "PUE weight"), weights, strict=True)),
            **{"Cost scale": 100_000, "Yield scale": 200, "PUE scale": 200, "Truck size": 25, "Road factor": 1.3},
            **{f"{leg} freight": self.whole(1, 4) for leg in _LEGS},
        }
        return Tables(self._months, dict(self._rows), settings)

    def _add_items(self):
        for product in self._products:
            row = {"Product": product, "Batch size": self.pick([1, 1, 5]), "Uptake": self.pick([0.25, 0.4])}
            row |= {"Yield gain": 0.3, "Production loss": 0.2}
            self.add(
                "Products", row | ({"Recyclable share": 0.1, "Leachate P content": 0.2} if self._has_centre else {})
            )
        recipes = {("Acid", None): {"Phosphate": 1.5, "Sulfur": 0.5}} if self._has_acid else {}
        for product in self._products:
            recipes[product, None] = (
                {"Acid": self.pick([0.6, 0.9])} if self._has_acid else {"Phosphate": 1, "Sulfur": 0.3}
            )
            if self.chance(0.4):
                blended = product == "MAP" and self.chance(0.5)
                recipes[product, "Other"] = (
                    {"DAP": 0.8, "Sulfur": 0.1} if blended else {"Phosphate": 1.4, "Sulfur": 0.2}
                )
        self._recipes = list(recipes)
        for (item, recipe), uses in recipes.items():
            for material, tons in uses.items():
                self.add("Recipes", {"Product": item, "Material": material, "Recipe": recipe, "Tons per ton": tons})

    def _add_sellers(self):
        def offer(low, high):
            months = ["no limit"] * len(self._months) if self.chance(0.4) else self.capacity(60, 200)
            return {"Price": self.whole(low, high), "Months": months}

        self.add("Mines", {"Mine": "Mine", **self.place(), **offer(40, 80)}, Price=(30, 120))
        self.add(
            "Suppliers", {"Supplier": "Local", "Material": "Sulfur", **self.place(), **offer(120, 200)}, Price=(80, 250)
        )
        offers = [("Mine", "Phosphate"), ("Local", "Sulfur")]
        abroad = [("Overseas", "Sulfur", 60, 110)] * self._has_port + [("Trader", "DAP", 250, 450)] * self.chance(0.4)
        for seller, item, low, high in abroad:
            self.add("Suppliers", {"Supplier": seller, "Material": item, **offer(low, high)}, Price=(low, high))
            offers.append((seller, item))
        self._has_trader = ("Trader", "DAP") in offers
        for _ in range(self.whole(0, 2)):
            (seller, item), first, least = self.pick(offers), self.maybe(0.5, 1, 2), self.maybe(0.7, 20, 120)
            row = {
                "Seller": seller,
                "Material": item,
                "From month": first,
                "To month": self.maybe(0.5, 2, len(self._months)),
            }
            row |= {"Minimum": least, "Maximum": self.maybe(0.5, 120, 300), "Penalty": least and self.whole(10, 200)}
            self.add("Contracts", row)

    def _add_sites(self):
        self._may_close = set()
        kinds = [("Manufacturer", name) for name in self._plants] + [("Distributor", name) for name in self._depots]
        for kind, name in kinds + [("Distributor", "Port")] * self._has_port:
            row = {
                kind: name,
                **self.place(),
                "Warehouse capacity": self.maybe(0.7, 30, 90),
                "Holding cost": self.whole(1, 9),
            }
            row |= {"Throughput": self.maybe(0.3, 30, 150), "Handling cost": self.maybe(0.4, 1, 9)}
            row["Fixed cost"] = self.maybe(0.8 if self._decisions else 0.3, 50, 900)
            if self._decisions and self.chance(0.4):
                row["Optional"] = "yes"
            elif name in ("Mill", "Yard") and self.chance(0.15):
                row["Optional"] = "closed"
            self._may_close |= {name} if "Optional" in row else set()
            varying = {"Holding_cost": (1, 20), "Handling_cost": (0, 20), "Fixed_cost": (0, 900)}
            self.add(f"{kind}s", row, Throughput=(20, 150), Warehouse_capacity=(30, 90), **varying)
        if self._has_centre:
            row = {"Centre": "Centre", **self.place(), "Recycling cost": self.whole(5, 30), "Holding cost": 2}
            self.add("Recycling", row, Recycling_cost=(5, 60))

    def _add_production(self):
        for plant in self._plants:
            lines = set()
            for item, recipe in self._recipes:
                if plant == "Mill" and self.chance(0.3):
                    continue
                line = ("Reactor" if item == "Acid" else "Granulator") if self.chance(0.7) else None
                # By month selects every row of a plant and item where it has no Line to go by.
                row = {"Manufacturer": plant, "Product": item, "Line": line, "Recipe": recipe}
                row |= {"Production cost": self.whole(10, 70), "Rate": line and self.pick([1, 2, 2.5])}
                row |= {"Set-up cost": self.decision(0.4, 100, 1500), "Minimum run": self.decision(0.3, 10, 50)}
                row["Set-up hours"] = line and self.decision(0.4, 2, 12)
                if not line or self.chance(0.3):
                    row["Months"] = self.capacity(20, 90)
                varying = {"Rate": (1, 3)} if line else {}
                varying |= {"Set_up_cost": (0, 900)} if self._decisions else {}
                self.add("Production", row, Production_cost=(5, 120), **varying)
                lines |= {line} - {None}
            for line in sorted(lines):
                self.add("Lines", {"Manufacturer": plant, "Line": line, "Months": self.capacity(20, 60)})

    def _add_stock(self):
        stores = [(site, item) for site in self._plants + self._depots for item in self._products]
        materials = [
            (plant, item) for plant in self._plants for item in ["Sulfur", "Phosphate", *["Acid"] * self._has_acid]
        ]
        for site, item in stores + materials + [("Port", "Sulfur")] * self._has_port:
            has_row = self.chance(0.8 if site == "Port" else 0.3)
            if has_row:
                row = {
                    "Site": site,
                    "Item": item,
                    "Capacity": self.maybe(0.5, 30, 80),
                    "Holding cost": self.maybe(0.5, 1, 6),
                }
                row |= {"Safety stock": self.maybe(0.5, 5, 25), "Cost below safety": self.maybe(0.5, 5, 300)}
                self.add("Storage", row, Capacity=(25, 80), Holding_cost=(1, 9), Safety_stock=(0, 25))
            if has_row or item in self._products:
                for sheet, share in (("Opening stock", 0.3), ("Closing stock", 0.1 * (site not in self._may_close))):
                    if self.chance(share):
                        self.add(sheet, {"Site": site, "Item": item, "Tons": self.whole(2, 14)})
                if self.chance(0.2):
                    self.add(
                        "In transit",
                        {"Site": site, "Item": item, "Months": [self.maybe(0.5, 2, 12) for _ in self._months]},
                    )

    def lane(self, start, end, *, item=None, lead=0.0, placed=True):
        for mode in self.pick([[None], [None], ["Road", "Rail"]]):
            row = {"From": start, "To": end, "Mode": mode, "Item": item, "Lead time": self.maybe(lead, 1, 2)}
            row |= {"Cost per ton": self.maybe(0.7 if placed else 1, 0, 25), "Capacity": self.maybe(0.35, 15, 90)}
            row |= {"Cost per load": self.decision(0.4, 50, 600), "Minimum load": self.decision(0.25, 5, 30)}
            row["Load size"] = row["Cost per load"] and self.maybe(0.7, 15, 50)
            varying = {"Cost_per_load": (0, 600)} if row["Cost per load"] else {}
            self.add("Lanes", row, Cost_per_ton=(0, 40), Capacity=(5, 90), **varying)

    def _add_lanes(self):
        if self._has_port:
            self.lane("Overseas", "Port", lead=0.8, placed=False)
            for plant in self._plants:
                self.lane("Port", plant, item=self.pick([None, "Sulfur"]), lead=0.2)
        if self._has_trader:
            self.lane("Trader", self.pick([*self._depots, "Works"]), lead=0.5, placed=False)
        pairs = [("Mine", "Works"), ("Works", "Depot"), ("Works", "Mill"), ("Mill", "Works"), ("Depot", "Yard")]
        for start, end in pairs:
            if {start, end} <= {"Mine", *self._plants, *self._depots} and self.chance(0.4):
                self.lane(start, end, lead=0.3)

    def _add_farms(self):
        for farm in ["North", "South", "East", "West"][: self.whole(2, 4)]:
            depot = self.pick([*self._depots, *self._depots, None])
            row = {"Farm": farm, "Distributor": depot, **self.place(), "Priority": self.maybe(0.5, 1, 2)}
            if depot is None or self.chance(0.3):
                self.lane("Works", farm)
            if self._has_trader and self.chance(0.2):
                self.lane("Trader", farm, placed=False)
            has_orders = self.chance(0.75)
            self.add("Farms", row | ({"Months": self.monthly(0, 4)} if not has_orders or self.chance(0.1) else {}))
            for product in self._products:
                names = {"Farm": farm, "Product": product}
                if not has_orders:
                    self.add("Farm maximum", names | {"Months": self.monthly(15, 30)})
                    if self.chance(0.3):
                        self.add("Farm minimum", names | {"Months": self.monthly(0, 10)})
                elif product == "DAP" or self.chance(0.7):
                    terms = {"Price": self.maybe(0.85, 150, 600), "Firm share": self.pick([None, None, 0.5, 0])}
                    self.add("Orders", names | terms | {"Months": self.monthly(0, 30)}, Price=(100, 700))


_TWO_NAMES = ("Suppliers", "Production", "Storage", "Lanes", "Orders")
_LEGS = ("Mine", "Supplier", "Recycling", "Manufacturer", "Distributor", "Leachate")
