"""Opens a saved plan whose first months are to be kept, and makes sure that it belongs to the network."""

import os
from pathlib import Path

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import TOLERANCE
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import InputError, Problem
from pfscm_engine.excel.grid import as_text
from pfscm_engine.excel.plan_reader import read_plan, read_summary
from pfscm_engine.reports.plan import Plan

_UNNAMED = "Unnamed"


def read_plan_to_keep(path: str | os.PathLike[str], network: Network) -> Plan:
    """As `read_plan`. The network may have been edited since, but a plan for another one raises InputError."""
    summary, name = read_summary(path), Path(path).name
    try:
        plan = read_plan(path, network)
    except InputError as error:
        lead = Problem(f'"{name}" cannot be kept: it does not fit this network. Was it made for another one?')
        raise InputError([lead, *error.problems]) from error
    stated = summary.get("missing tons")
    misses_more = plan.missing_tons > (stated if isinstance(stated, float) else 0.0) + TOLERANCE
    made_for, own = as_text(summary.get("network")), network.text("Name") or _UNNAMED
    if made_for and fold(made_for) not in (fold(own), fold(_UNNAMED)) and (plan.broken_rules or misses_more):
        raise InputError(
            f'"{name}" was made for the network "{made_for}", and does not fit "{own}". Keep a plan for this network. '
            "If the network was only renamed, put its new name in the plan's Summary."
        )
    asking = plan.model.farms.demand.any(axis=1) | plan.model.farms.minimum.any(axis=(1, 2))
    unserved = int((asking & ~plan.figures.delivered.any(axis=(1, 2))).sum())
    if misses_more and unserved > asking.sum() / 2:
        raise InputError(
            f'"{name}" delivers nothing to {unserved:,} of the {asking.sum():,} farms that have demand, so it was made '
            "for another network. Keep a plan for this one."
        )
    return plan
