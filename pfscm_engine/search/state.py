"""Holds what the phases of one search share: the budget, the random numbers and the best solution."""

from collections.abc import Callable

import numpy as np

from pfscm_engine.kernels.basics import Floats
from pfscm_engine.kernels.genotype import Genotype
from pfscm_engine.kernels.walk import Prices
from pfscm_engine.model.solution import Solution
from pfscm_engine.progress import Monitor
from pfscm_engine.search.encoding import Encoding
from pfscm_engine.search.scoring import Scorer, WorkerPool, decode, new_population, pick, ranking
from pfscm_engine.search.settings import SearchSettings

SHARE_OF_RUN = 0.95
"""The rest of the progress bar is left for the exact finish."""


class SearchState:
    """One search's state. Only the calling thread draws random numbers, so threads do not change the plan."""

    def __init__(
        self,
        encoding: Encoding,
        settings: SearchSettings,
        seed: int,
        monitor: Monitor,
        workers: WorkerPool,
        on_round: Callable[[Callable[[], Solution]], object] | None = None,
    ) -> None:
        self.encoding, self.data, self.settings, self.workers = encoding, encoding.data, settings, workers
        self.random = np.random.default_rng(seed)
        self.scorer = Scorer(encoding.data, workers, lambda: monitor.should_stop)
        self.best = new_population(encoding, 1)
        self.best_score: Floats = np.full(3, np.inf)
        self.prices: Prices | None = None
        """The shadow prices that the best solution came from, if it did."""
        self.evaluations = 0
        self.iterations = 0.0
        self._monitor, self._on_round = monitor, on_round

    @property
    def should_stop(self) -> bool:
        return self._monitor.should_stop

    def begin(self, phase: str) -> None:
        if not self.should_stop:
            self._monitor.report(phase=phase)

    def left(self, until: int) -> int:
        """Returns the evaluations that a phase may still spend, if it ends at a count of `until`."""
        return 0 if self.should_stop else max(until - self.evaluations, 0)

    def update_best(self, population: Genotype, scores: Floats) -> None:
        """Keeps the best of these members, if it is the best so far."""
        leader = int(ranking(scores)[0])
        if tuple(scores[leader]) < tuple(self.best_score):
            self.best, self.best_score = pick(population, [leader]), scores[leader].copy()

    def count_generation(self, population: Genotype, scores: Floats) -> None:
        self.update_best(population, scores)
        self.count(int(np.isfinite(scores[:, 0]).sum()), 1)

    def count(self, evaluations: int, iterations: float) -> None:
        self.evaluations += evaluations
        self.iterations += iterations
        self._monitor.report(
            fraction=SHARE_OF_RUN * self.evaluations / self.settings.budget,
            evaluations=self.evaluations,
            iteration=round(self.iterations),
            objective=self.encoding.model.weights.objective_of_net_cost(float(self.best_score[2])),
            missing_tons=float(self.best_score[1]),
        )
        if self._on_round:
            self._on_round(lambda: decode(self.encoding, self.best))
