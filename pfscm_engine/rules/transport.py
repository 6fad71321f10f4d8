"""What lanes can carry."""

from pfscm_engine.rules.declaration import Rule

CLOSED_LANE = Rule(
    name="Closed lane",
    meaning="Nothing moves over a lane that is closed, or that has neither a cost nor coordinates.",
    algebra="flow[lane, item, month] = 0",
    over=("lane", "item", "month"),
    set_by=("Lanes", "Cost per ton"),
)
