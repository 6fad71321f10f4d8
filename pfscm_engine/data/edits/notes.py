"""The planner's notes on a network and on a scenario."""

from dataclasses import replace

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import EditError
from pfscm_engine.data.scenarios.change import changes_of
from pfscm_engine.data.scenarios.managing import with_changes

LONGEST_NOTE = 32_767
"""The most characters that a cell of a workbook holds."""


def _lines(text: str) -> tuple[str, ...]:
    """Returns the lines as a workbook will give them back: trimmed, and with no empty ones."""
    if len(text) > LONGEST_NOTE:
        raise EditError(
            f"The notes have {len(text):,} characters, and a workbook holds {LONGEST_NOTE:,}. Shorten them."
        )
    return tuple(filter(None, map(str.strip, text.splitlines())))


def with_notes(network: Network, text: str) -> Network:
    return replace(network, notes=_lines(text))


def with_scenario_notes(network: Network, name: str, text: str) -> Network:
    return with_changes(network, name, changes_of(network, name), "\n".join(_lines(text)))
