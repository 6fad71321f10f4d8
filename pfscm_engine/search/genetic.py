"""A genetic algorithm: tournaments, crossover by month, mutation by the VNS moves, and survival of the best."""

import numpy as np

from pfscm_engine.kernels.decoding import evaluate
from pfscm_engine.kernels.layout import Flags, Floats, Signed, Sites, Solution
from pfscm_engine.kernels.moves import FIRST_GUIDED, MOVES
from pfscm_engine.kernels.mutating import mutate, read_prices
from pfscm_engine.search.scoring import new_ledger, new_needs, pick, ranking
from pfscm_engine.search.state import Search
from pfscm_engine.search.walker import new_draft, new_guide

TOURNAMENT = 4
MUTATIONS = 2
FAVOUR_MEMORY = 0.1
LEAST_FAVOUR = 0.004


def cross(sites: Sites, parents: Solution, couples: Signed, random: np.random.Generator) -> Solution:
    """A child for each couple [child, 2], with each month of R and P, and each ordering, from one of the two."""
    months = np.arange(sites.capacity.shape[-1])

    def donors(count: int) -> Signed:
        return np.take_along_axis(couples, random.integers(2, size=(len(couples), count)), axis=1)

    by_month, lengths = donors(len(months)), np.diff(sites.first_choice)
    from_mother = np.repeat(donors(len(lengths)) == couples[:, :1], lengths, axis=1)
    return Solution(
        production=np.ascontiguousarray(np.moveaxis(parents.production[by_month, :, :, months], 1, -1)),
        deliveries=parents.deliveries[by_month, months],
        orders=np.where(from_mother, parents.orders[couples[:, 0]], parents.orders[couples[:, 1]]),
    )


def evolve(search: Search, population: Solution, scores: Floats, until: int) -> None:
    search.begin("GA")
    chain, random, size = search.chain, search.random, len(scores)
    ledger, needs, guide = new_ledger(chain), new_needs(chain), new_guide(chain)
    favour = np.ones(len(MOVES))

    def mutate_share(first: int, last: int) -> None:
        share = pick(children, slice(first, last))
        mutate(chain, ledger, guide, new_draft(chain), share, moves[first:last], seeds[first:last])

    while count := min(search.left(until), size):
        evaluate(chain, ledger, needs, search.best, 0, 1, np.zeros((1, 3)))
        read_prices(chain, ledger, guide)
        places = random.integers(size, size=(count, 2, TOURNAMENT)).min(axis=-1)
        couples = ranking(scores)[places]
        children = cross(chain.sites, population, couples, random)
        moves = random.choice(len(MOVES), (count, MUTATIONS), p=_chances(favour, search.settings.guided_share))
        seeds = random.integers(2**63, size=count, dtype=np.uint64)
        child_scores = search.scorer.score(children, count, mutate_share)
        search.count_generation(children, child_scores)

        place = np.argsort(ranking(np.vstack([scores, child_scores])))
        _judge_moves(favour, moves, place[size:] < place[couples].min(axis=1))
        survivors, displaced = place[size:] < size, place[:size] >= size
        scores[displaced] = child_scores[survivors]
        for old, new in zip(population, children, strict=True):
            old[displaced] = new[survivors]


def _chances(favour: Floats, guided_share: float) -> Floats:
    guided = favour[FIRST_GUIDED:] + LEAST_FAVOUR
    paper = np.full(FIRST_GUIDED, (1 - guided_share) / FIRST_GUIDED)
    return np.concatenate([paper, guided_share * guided / guided.sum()])


def _judge_moves(favour: Floats, moves: Signed, beat_parents: Flags) -> None:
    tries = np.bincount(moves.ravel(), minlength=len(favour))
    wins = np.bincount(moves[beat_parents].ravel(), minlength=len(favour))
    favour += FAVOUR_MEMORY * (wins / np.maximum(tries, 1) - favour) * (tries > 0)
