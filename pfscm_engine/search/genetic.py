"""A genetic algorithm: tournaments, crossover by month, mutation by the VNS moves, and survival of the best."""

import numpy as np

from pfscm_engine.kernels.basics import Flags, Floats, Signed
from pfscm_engine.kernels.decoding import evaluate
from pfscm_engine.kernels.genotype import Genotype
from pfscm_engine.kernels.layout import SiteData
from pfscm_engine.kernels.moves import FIRST_GUIDED, MOVES, mutate, reset_marginals
from pfscm_engine.search.scoring import new_block_sums, new_decoder_state, pick, ranking
from pfscm_engine.search.state import SearchState
from pfscm_engine.search.walker import new_marginals, new_scratch

TOURNAMENT = 4
MUTATIONS = 2
REACTION_FACTOR = 0.1
LEAST_WEIGHT = 0.004


def cross(sites: SiteData, parents: Genotype, couples: Signed, random: np.random.Generator) -> Genotype:
    """Returns a child for each couple [child, 2], with each month of R and P, and each ordering, from one parent."""
    months = np.arange(sites.capacity.shape[-1])

    def donors(count: int) -> Signed:
        return np.take_along_axis(couples, random.integers(2, size=(len(couples), count)), axis=1)

    by_month, lengths = donors(len(months)), np.diff(sites.first_choice)
    from_mother = np.repeat(donors(len(lengths)) == couples[:, :1], lengths, axis=1)
    return Genotype(
        production=np.ascontiguousarray(np.moveaxis(parents.production[by_month, :, :, months], 1, -1)),
        deliveries=parents.deliveries[by_month, months],
        orders=np.where(from_mother, parents.orders[couples[:, 0]], parents.orders[couples[:, 1]]),
    )


def run_ga(search: SearchState, population: Genotype, scores: Floats, until: int) -> None:
    search.begin("GA")
    data, random, size = search.data, search.random, len(scores)
    state, sums, marginals = new_decoder_state(data), new_block_sums(data), new_marginals(data)
    weights = np.ones(len(MOVES))

    def mutate_chunk(first: int, last: int) -> None:
        chunk = pick(children, slice(first, last))
        mutate(data, state, marginals, new_scratch(data), chunk, moves[first:last], seeds[first:last])

    while count := min(search.left(until), size):
        evaluate(data, state, sums, search.best, 0, 1, np.zeros((1, 3)))
        reset_marginals(data, state, marginals)
        places = random.integers(size, size=(count, 2, TOURNAMENT)).min(axis=-1)
        couples = ranking(scores)[places]
        children = cross(data.sites, population, couples, random)
        moves = random.choice(len(MOVES), (count, MUTATIONS), p=_probabilities(weights, search.settings.guided_share))
        seeds = random.integers(2**63, size=count, dtype=np.uint64)
        child_scores = search.scorer.score(children, count, mutate_chunk)
        search.count_generation(children, child_scores)

        place = np.argsort(ranking(np.vstack([scores, child_scores])))
        _update_weights(weights, moves, place[size:] < place[couples].min(axis=1))
        survivors, displaced = place[size:] < size, place[:size] >= size
        scores[displaced] = child_scores[survivors]
        for old, new in zip(population, children, strict=True):
            old[displaced] = new[survivors]


def _probabilities(weights: Floats, guided_share: float) -> Floats:
    guided = weights[FIRST_GUIDED:] + LEAST_WEIGHT
    paper = np.full(FIRST_GUIDED, (1 - guided_share) / FIRST_GUIDED)
    return np.concatenate([paper, guided_share * guided / guided.sum()])


def _update_weights(weights: Floats, moves: Signed, beat_parents: Flags) -> None:
    tries = np.bincount(moves.ravel(), minlength=len(weights))
    wins = np.bincount(moves[beat_parents].ravel(), minlength=len(weights))
    weights += REACTION_FACTOR * (wins / np.maximum(tries, 1) - weights) * (tries > 0)
