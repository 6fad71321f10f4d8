"""Puts the phases together into each search method."""

from typing import NamedTuple

from pfscm_engine.model.arrays import Model
from pfscm_engine.progress import Monitor
from pfscm_engine.reports.flows import Flows
from pfscm_engine.search.annealing import anneal
from pfscm_engine.search.crew import crew_of
from pfscm_engine.search.encoding import encode
from pfscm_engine.search.genetic import evolve
from pfscm_engine.search.heuristic import start
from pfscm_engine.search.scoring import decode
from pfscm_engine.search.settings import SearchSettings
from pfscm_engine.search.state import Search
from pfscm_engine.search.vns import descend
from pfscm_engine.search.woa import hunt

PHASES = {
    "h-woa-vns": (hunt, descend),
    "heuristic": (None, None),
    "woa": (hunt, None),
    "vns": (None, descend),
    "ga": (evolve, None),
    "sa": (None, anneal),
    "glgasa": (evolve, anneal),
}
"""What follows the heuristic start: a search by a population, then one from the best solution."""


class SearchResult(NamedTuple):
    flows: Flows
    evaluations: int


def run_search(
    model: Model, method: str, settings: SearchSettings, seed: int, monitor: Monitor, threads: int | None = None
) -> SearchResult:
    """A phase that runs alone has the whole budget. After a stop, the result is the best plan so far."""
    global_phase, local_phase = PHASES[method]
    with crew_of(threads) as crew:
        search = Search(encode(model), settings, int(seed), monitor, crew)
        population, scores = start(search)
        if global_phase:
            global_phase(search, population, scores, settings.global_budget if local_phase else settings.budget)
        del population
        if local_phase:
            local_phase(search, settings.budget)
    return SearchResult(decode(search.encoding, search.best), search.evaluations)
