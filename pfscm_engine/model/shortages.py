"""Shortages that show without a run, as warnings on the cells that would relieve them."""

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import Problem, Severity
from pfscm_engine.data.sheets import SETTING_BY_NAME
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.explanations import Cause
from pfscm_engine.model.obvious_causes import obvious_causes


def shortage_warnings(network: Network, model: Model) -> list[Problem]:
    """`model` is the one built from `network`."""
    return [_located(network, cause) for cause in obvious_causes(model)]


def _located(network: Network, cause: Cause) -> Problem:
    limit = cause.limit
    if limit is None:
        return Problem(cause.sentence, severity=Severity.WARNING)
    table = network[limit.table]
    wanted = (limit.name, limit.item)[: table.sheet.keys]
    for row, keys in enumerate(table.cells[:, : len(wanted)].tolist()):
        if all(name in (None, key) for name, key in zip(wanted, keys, strict=True)):
            if limit.field == "Months":
                column = len(table.sheet.columns) + min(limit.months, default=0)
            else:
                column = 1 if limit.field in SETTING_BY_NAME else table.sheet.position(limit.field)
            return Problem.at(table, row, column, cause.sentence, Severity.WARNING)
    return Problem(cause.sentence, limit.table, Severity.WARNING, limit.table)
