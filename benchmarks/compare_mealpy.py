"""mealpy's WOA, with our heuristic start, our repair and evaluation, and the same number of evaluations."""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path
from typing import NamedTuple

import numpy as np
import platformdirs

from pfscm_engine import SearchSettings, prepare
from pfscm_engine.data.numeric import Floats
from pfscm_engine.kernels.decoding import evaluate
from pfscm_engine.kernels.genotype import Genotype
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.solution import Solution
from pfscm_engine.search.encoding import encode
from pfscm_engine.search.run import draw_solution
from pfscm_engine.search.scoring import decode, new_block_sums, new_decoder_state, new_population

RELEASE = "mealpy==3.0.3"
_WORKER = Path(__file__).with_name("compare_mealpy_worker.py")
_SOME_WIDTH = 1e-6
"""Keeps the two ends of a fixed cell apart."""


class MealpyResult(NamedTuple):
    solution: Solution
    evaluations: int
    seconds: float
    peak_megabytes: int | None
    """Of mealpy's process alone."""


def mealpy_python() -> Path:
    """mealpy needs numpy 1.26 or older, so it gets an environment of its own in the user's cache."""
    folder = platformdirs.user_cache_path("PFSCM", appauthor=False) / "mealpy"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", RELEASE], check=True, stdout=sys.stderr)
    return python


class Positions:
    """A position is production, then deliveries, then a random key for each place in the orderings."""

    def __init__(self, model: Model) -> None:
        self.encoding = encoding = encode(model)
        farms, sites, _ = encoding.data
        self._single = new_population(encoding, 1)
        self._buffers = new_decoder_state(encoding.data), new_block_sums(encoding.data)
        self._ordering = np.repeat(np.arange(len(sites.first_choice) - 1), np.diff(sites.first_choice))
        self._cuts = np.cumsum([sites.capacity.size, farms.least.size])
        keys = len(self._ordering)
        self.lower = np.concatenate([np.zeros(sites.capacity.size), farms.least.ravel(), np.zeros(keys)])
        self.upper = np.concatenate([sites.capacity.ravel(), farms.most.ravel(), np.ones(keys)]) + _SOME_WIDTH

    def drawn(self, random: np.random.Generator) -> Floats:
        """One of the heuristic's solutions, repaired."""
        single = self._single
        draw_solution(self.encoding, single, 0, random)
        self._score(single)
        keys = np.empty(len(self._ordering))
        places = np.lexsort((single.orders[0], self._ordering))
        keys[np.lexsort((self.encoding.cheapest_orders, self._ordering))] = places / len(keys)
        return np.concatenate([single.production.ravel(), single.deliveries.ravel(), keys])

    def solution(self, position: Floats) -> Genotype:
        production, deliveries, keys = np.split(position, self._cuts)
        single = self._single
        single.production.reshape(-1)[:] = production + 0.5
        single.deliveries.reshape(-1)[:] = deliveries + 0.5
        single.orders[0] = self.encoding.cheapest_orders[(self._ordering + keys / 2).argsort(kind="stable")]
        return single

    def fitness(self, position: Floats) -> float:
        """One number that ranks as our three do: a missing ton outweighs any cost, and a broken rule that."""
        broken, missing, net_cost = self._score(self.solution(position))
        return self.encoding.model.weights.objective_of_net_cost(net_cost) + missing + 100 * broken

    def _score(self, single: Genotype) -> Floats:
        scores = np.zeros((1, 3))
        evaluate(self.encoding.data, *self._buffers, single, 0, 1, scores)
        return scores[0]


def mealpy_woa(model: Model, python: Path, time_limit: float) -> MealpyResult:
    prepare()
    positions, settings, random = Positions(model), SearchSettings(), np.random.default_rng(1)
    starts = [positions.drawn(random) for _ in range(settings.whales)]
    best, least, evaluations, position = starts[0], np.inf, 0, np.empty(len(positions.lower))
    with tempfile.TemporaryDirectory() as folder:
        start_file, report_file = Path(folder, "start.npz"), Path(folder, "report.npy")
        np.savez(start_file, lower=positions.lower, upper=positions.upper, starts=starts)
        epochs = settings.budget // settings.whales - 1
        command = [python, _WORKER, start_file, report_file, str(epochs), str(time_limit)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:
            while worker.stdout.readinto(position) == position.nbytes:
                fitness, evaluations = positions.fitness(position), evaluations + 1
                if fitness < least:
                    best, least = position.copy(), fitness
                worker.stdin.write(np.float64(fitness).tobytes())
                worker.stdin.flush()
        if worker.returncode:
            raise subprocess.CalledProcessError(worker.returncode, command)
        seconds, megabytes = np.load(report_file)
    return MealpyResult(
        decode(positions.encoding, positions.solution(best)), evaluations, seconds, int(megabytes) or None
    )
