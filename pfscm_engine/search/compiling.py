"""Compiles the kernels in child processes, where that cannot hold up the window or a stop."""

import atexit
import subprocess
import sys
import threading
import time

import numpy as np

from pfscm_engine.kernels.cache import cache_folder, same_cache_environment
from pfscm_engine.kernels.compiler import compile_for
from pfscm_engine.kernels.decoding import evaluate
from pfscm_engine.kernels.layout import Tactics
from pfscm_engine.kernels.mutating import mutate, read_prices
from pfscm_engine.kernels.walking import try_moves
from pfscm_engine.model.build import build_model
from pfscm_engine.model.network import Network
from pfscm_engine.progress import Monitor, Stopped
from pfscm_engine.search.encoding import encode
from pfscm_engine.search.genetic import evolve
from pfscm_engine.search.run import PHASES
from pfscm_engine.search.scoring import new_ledger, new_population
from pfscm_engine.search.walker import new_walk
from pfscm_engine.search.woa import hunt

_SCORING, _WALKING, _MUTATING = "scoring", "walking", "mutating"
_CHILD = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import load; load(sys.argv[1])"
_SAMPLE = {
    "Products": [("Product", 1, 0.5, 0.5, 0.5, 0.5, 0.5)],
    "Manufacturers": [("Plant", 0, 0, None, 0)],
    "Production": [("Plant", "Product", 1, 1)],
    "Distributors": [("Distributor", 0, 0, None, 0)],
    "Farms": [("Farm", "Distributor", 0, 0, 1)],
}
"""Every network gives arrays of the same types, so the smallest will do."""

_lock = threading.Lock()
_children: dict[str, subprocess.Popen[bytes]] = {}
_loaded: set[str] = set()


def ensure_compiled(method: str, monitor: Monitor) -> None:
    """Returns once the method's kernels are loaded. After a stop the children go on, for the next run's sake."""
    global_phase, local_phase = PHASES[method]
    groups = [
        _SCORING,
        *[_WALKING] * bool(local_phase or global_phase is hunt),
        *[_MUTATING] * (global_phase is evolve),
    ]
    groups = [group for group in groups if group not in _loaded]
    children = [child for child in map(_child_for, groups) if child]
    while any(child.poll() is None for child in children):
        if monitor.stop_requested:
            raise Stopped
        monitor.report(phase="Compiling")
        time.sleep(0.1)
    monitor.history.clear()
    for group in groups:
        load(group)


def _child_for(group: str) -> subprocess.Popen[bytes] | None:
    """None if the group is in the cache, or if no child may be started. `load` compiles whatever is then missing."""
    with _lock:
        if group not in _children and not (cache_folder() / group).exists():
            try:
                _children[group] = subprocess.Popen(
                    [sys.executable, "-c", _CHILD, group, *sys.path],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    env=same_cache_environment(),
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
            except OSError:
                return None
        return _children.get(group)


@atexit.register
def _end_children() -> None:
    for child in _children.values():
        child.kill()
        child.wait()


def load(group: str) -> None:
    encoding = encode(build_model(Network.from_rows(["Month"], _SAMPLE)))
    chain, population = encoding.chain, new_population(encoding, 1)
    ledger, walk = new_ledger(chain), new_walk(chain, population)
    moves = np.zeros((1, 1), dtype=np.int64)
    if group == _SCORING:
        compile_for(evaluate, chain, ledger, walk.needs, population, 0, 0, walk.scores)
    elif group == _WALKING:
        compile_for(try_moves, chain, (ledger, ledger), walk, 0, Tactics(0.0))
    else:
        compile_for(read_prices, chain, ledger, walk.guide)
        compile_for(mutate, chain, ledger, walk.guide, walk.draft, population, moves, walk.draft.stream)
    (cache_folder() / group).touch()
    _loaded.add(group)
