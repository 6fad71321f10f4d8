"""Compiles the kernels in a child process, where that cannot hold up the window or a stop."""

import atexit
import functools
import subprocess
import sys
import threading
import time

import numpy as np
from filelock import FileLock

from pfscm_engine.data.network import Network
from pfscm_engine.kernels.cache import cache_folder, same_cache_environment
from pfscm_engine.kernels.compiler import compile_for
from pfscm_engine.kernels.decoding import evaluate
from pfscm_engine.kernels.layout import Tactics
from pfscm_engine.kernels.mutating import mutate, read_prices
from pfscm_engine.kernels.walking import try_moves
from pfscm_engine.model.build import build_model
from pfscm_engine.progress import Monitor, Stopped
from pfscm_engine.search.encoding import encode
from pfscm_engine.search.scoring import new_ledger, new_population
from pfscm_engine.search.walker import new_walk

_CHILD = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import compile_in_turn; compile_in_turn()"
_SAMPLE: dict[str, list[tuple[str | float | None, ...]]] = {
    "Products": [("Product", 1, 0.5, 0.5, 0.5, 0.5, 0.5)],
    "Manufacturers": [("Plant", 0, 0, None, 0)],
    "Production": [("Plant", "Product", 1, 1)],
    "Distributors": [("Distributor", 0, 0, None, 0)],
    "Farms": [("Farm", "Distributor", 0, 0, 1)],
}
"""Every network gives arrays of the same types, so the smallest will do."""

_FINISHED = "finished"

_starting = threading.Lock()


def ensure_compiled(monitor: Monitor) -> None:
    """Returns once the kernels are loaded. After a stop the child goes on, for the next run's sake."""
    with _starting:
        child = start_compiling()
    while child and child.poll() is None:
        if monitor.stop_requested:
            raise Stopped
        monitor.report(phase="Compiling")
        time.sleep(0.1)
    monitor.history.clear()
    _load()


def compile_in_turn() -> None:
    """Where several programs start at once, one compiles and the others wait for it."""
    with FileLock(cache_folder() / "lock"):
        if not (cache_folder() / _FINISHED).exists():
            _load()


@functools.cache
def start_compiling() -> subprocess.Popen[bytes] | None:
    """None if the kernels are in the cache, or if no child may be started. `_load` compiles whatever is missing."""
    if (cache_folder() / _FINISHED).exists():
        return None
    try:
        child = subprocess.Popen(
            [sys.executable, *["-s"] * sys.flags.no_user_site, "-c", _CHILD, *sys.path],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=same_cache_environment(),
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return None
    atexit.register(child.wait)
    atexit.register(child.kill)
    return child


@functools.cache
def _load() -> None:
    encoding = encode(build_model(Network.from_rows(["Month"], _SAMPLE)))
    chain, population = encoding.chain, new_population(encoding, 1)
    ledger, walk, moves = new_ledger(chain), new_walk(chain, population), np.zeros((1, 1), dtype=np.int64)
    compile_for(evaluate, chain, ledger, walk.needs, population, 0, 0, walk.scores)
    compile_for(try_moves, chain, (ledger, ledger), walk, 0, Tactics(0.0))
    compile_for(read_prices, chain, ledger, walk.guide)
    compile_for(mutate, chain, ledger, walk.guide, walk.draft, population, moves, walk.draft.stream)
    (cache_folder() / _FINISHED).touch()
