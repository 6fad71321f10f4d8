"""Short searches, and the plain check's view of a solution."""

import numpy as np

from pfscm_engine.kernels.decoding import evaluate
from pfscm_engine.model.build import build_model
from pfscm_engine.progress import Monitor
from pfscm_engine.search.compiling import ensure_compiled
from pfscm_engine.search.encoding import encode
from pfscm_engine.search.run import run_search
from pfscm_engine.search.scoring import new_block_sums, new_decoder_state, new_population
from pfscm_engine.search.settings import SearchSettings

SHORT = SearchSettings(whales=10, woa_iterations=60, vns_iterations=100)


def encoded(network):
    ensure_compiled(Monitor())
    return encode(build_model(network))


def searched(model, method="h-woa-vns", settings=SHORT, seed=1, monitor=None, threads=None):
    ensure_compiled(Monitor())
    return run_search(model, method, settings, seed, monitor or Monitor(), threads)


def random_solutions(encoding, seed, count=1):
    """P and R far outside their limits, and every ordering shuffled."""
    random, population = np.random.default_rng(seed), new_population(encoding, count)
    for counts in (population.production, population.deliveries):
        counts[:] = random.integers(-3, random.choice([2, 30, 500]), counts.shape)
    orderings = np.split(encoding.cheapest_orders, encoding.data.sites.first_choice[1:-1])
    for orders in population.orders:
        orders[:] = np.concatenate([random.permutation(ordering) for ordering in orderings])
    return population


def full_score(encoding, single):
    data, scores = encoding.data, np.zeros((1, 3))
    evaluate(data, new_decoder_state(data), new_block_sums(data), single, 0, 1, scores)
    return scores[0]
