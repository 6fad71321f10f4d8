"""The sites that can fail, and the change that takes one out."""

from typing import NamedTuple

from pfscm_engine.data.network import Network
from pfscm_engine.data.scenarios.change import MONTHS, SET, Change

_SHEETS = {"Mine": "Mines", "Supplier": "Suppliers", "Plant": "Production"}


class Site(NamedTuple):
    kind: str
    name: str

    def outage(self, months: range) -> Change:
        """It sells or makes nothing in these months, counted from 0. A plant's warehouse still ships."""
        return Change(_SHEETS[self.kind], self.name, None, MONTHS, months.start + 1, months.stop, SET, 0)


def sites_of(network: Network) -> list[Site]:
    return [Site(kind, name) for kind, sheet in _SHEETS.items() for name in dict.fromkeys(network[sheet].cells[:, 0])]
