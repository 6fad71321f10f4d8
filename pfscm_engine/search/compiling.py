"""Compiles the kernels in a child process, where that cannot hold up the window or a stop."""

import atexit
import functools
import gc
import shutil
import subprocess
import sys
import threading
import time

import numpy as np
from filelock import FileLock

from pfscm_engine.data.network import Network
from pfscm_engine.kernels.cache import SHIPPED, cache_folder, same_cache_environment
from pfscm_engine.kernels.compiler import compile_for
from pfscm_engine.kernels.decoding import evaluate
from pfscm_engine.kernels.delivery_moves import choose_deliveries
from pfscm_engine.kernels.local_search import try_moves
from pfscm_engine.kernels.moves import mutate, reset_marginals
from pfscm_engine.kernels.walk import MoveParams
from pfscm_engine.model.build import build_model
from pfscm_engine.progress import Monitor, Stopped
from pfscm_engine.search.encoding import encode
from pfscm_engine.search.scoring import new_decoder_state, new_population
from pfscm_engine.search.walker import new_walk

_CHILD = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import compile_under_lock; compile_under_lock()"
_SAMPLE: dict[str, list[tuple[str | float | None, ...]]] = {
    "Products": [("Product", 1, 0.5, 0.5, 0.5, 0.5, 0.5)],
    "Manufacturers": [("Plant", 0, 0, None, 0)],
    "Production": [("Plant", "Product", 1, 1)],
    "Distributors": [("Distributor", 0, 0, None, 0)],
    "Farms": [("Farm", "Distributor", 0, 0, 1)],
}
"""Every network gives arrays of the same types, so the smallest will do."""

_FINISHED = "finished"
_COPYING_SECONDS = 2
"""The longest wait for another program's copy. One that takes longer is compiling, and the child waits for that."""

_starting = threading.Lock()


def ensure_compiled(monitor: Monitor) -> None:
    """Waits until the kernels are loaded. After a stop the child goes on, for the next run's sake."""
    with _starting:
        child = start_compiling()
    while child and child.poll() is None:
        if monitor.stop_requested:
            raise Stopped
        monitor.report(phase="Compiling")
        time.sleep(0.1)
    monitor.history.clear()
    _load()


def compile_under_lock() -> None:
    """Compiles the kernels under a file lock, so that programs which start at once compile only once."""
    with FileLock(cache_folder() / "lock"):
        if not (cache_folder() / _FINISHED).exists():
            # Compiling makes millions of objects and frees few, and this process ends with it.
            gc.disable()
            _load()


@functools.cache
def start_compiling() -> subprocess.Popen[bytes] | None:
    """Starts the child, unless the kernels are cached or that is forbidden. `_load` compiles what is missing."""
    if (cache_folder() / _FINISHED).exists() or _copy_shipped():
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


def _copy_shipped() -> bool:
    """Copies any kernels that came with PFSCM for numba's target into the cache. Returns whether it did."""
    shipped = SHIPPED / cache_folder().name
    if not shipped.is_dir():
        return False
    try:
        with FileLock(cache_folder() / "lock", timeout=_COPYING_SECONDS):
            if not (cache_folder() / _FINISHED).exists():
                for file in shipped.iterdir():
                    shutil.copyfile(file, cache_folder() / file.name)
                (cache_folder() / _FINISHED).touch()
    except OSError:
        return False
    return True


@functools.cache
def _load() -> None:
    encoding = encode(build_model(Network.from_rows(["Month"], _SAMPLE)))
    data, population = encoding.data, new_population(encoding, 1)
    state, walk, moves = new_decoder_state(data), new_walk(data, population), np.zeros((1, 1), dtype=np.int64)
    compile_for(evaluate, data, state, walk.sums, population, 0, 0, walk.scores)
    compile_for(try_moves, data, (state, state), walk, 0, MoveParams(0.0))
    compile_for(reset_marginals, data, state, walk.marginals)
    compile_for(mutate, data, state, walk.marginals, walk.scratch, population, moves, walk.scratch.stream)
    compile_for(choose_deliveries, data.farms, data.farms.least, walk.marginals, walk.scratch, walk.sums)
    (cache_folder() / _FINISHED).touch()
