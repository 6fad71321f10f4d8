"""What holds a plan back: the limits that bind, and the causes of a shortage."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limit:
    """Cells of the network that cap the plan, named as a scenario's change would name them."""

    table: str
    name: str | None  # None: every row
    item: str | None
    field: str  # a column's header, or "Months"
    months: tuple[int, ...] = ()  # from 0: when it binds


@dataclass(frozen=True)
class Bottleneck:
    """A limit that binds in one month. `worth` is the relaxation's marginal value of one more ton, in money."""

    kind: str  # "Mine", "Supplier", "Production line" or "Warehouse"
    limit: Limit
    capacity: float
    worth: float


@dataclass(frozen=True)
class Cause:
    """Why tons are missing or a rule cannot be kept, and what relieving `limit` would restore."""

    sentence: str
    limit: Limit | None
    tons_restored: float
    change: str = "add"
    """With `value`, the scenario change to `limit` that gives this relief."""
    value: float | None = None
