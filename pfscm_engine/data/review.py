"""Marks the months that a roll has filled in, by lines in the network's notes, until the planner has reviewed them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from pfscm_engine.data.network import Network
from pfscm_engine.data.phrases import span_of
from pfscm_engine.data.problems import Problem, Severity

_MARK = re.compile(r"To review: (.+) was filled from .+")


def marked_for_review(network: Network, filled_from: Mapping[str, str], gone: tuple[str, ...]) -> Network:
    """Marks each added month, with the month that it copies, and drops the marks of months that are `gone`."""
    notes = [note for note in network.notes if _marked_month(note) not in gone]
    notes += [f"To review: {month} was filled from {source}." for month, source in filled_from.items()]
    return replace(network, notes=tuple(notes))


def reviewed(network: Network) -> Network:
    return replace(network, notes=tuple(note for note in network.notes if _marked_month(note) is None))


def check_reviewed(network: Network) -> Iterator[Problem]:
    marked = set(map(_marked_month, network.notes))
    if months := [month for month, label in enumerate(network.months) if label in marked]:
        message = (
            f"The figures for {span_of(network.months, months)} were copied by a roll. Review the demand, capacities "
            'and prices. Then choose Run > Mark months as reviewed, or delete the "To review" lines on the About sheet.'
        )
        yield Problem(message, severity=Severity.WARNING)


def _marked_month(note: str) -> str | None:
    return match[1] if (match := _MARK.fullmatch(note)) else None
