"""The whale optimisation algorithm (the paper's section 4.3)."""

from typing import NamedTuple

import numpy as np

from pfscm_engine.kernels.layout import Floats, Signed, Solution
from pfscm_engine.kernels.whales import move_whales
from pfscm_engine.search.scoring import pick, put
from pfscm_engine.search.state import Search


class Courses(NamedTuple):
    """Each whale goes to: leader + step × |pull × leader − whale|."""

    leaders: Signed
    steps: Floats
    pulls: Floats


def choose_courses(random: np.random.Generator, whales: int, a: float, spiral: float) -> Courses:
    """The bubble net, encircling, or a search around any whale. The best solution is member number `whales`."""
    reach, pull = a * random.uniform(-1, 1, whales), random.uniform(0, 2, whales)
    turn, in_net = random.uniform(-1, 1, whales), random.random(whales) >= 0.5
    return Courses(
        leaders=np.where(in_net | (np.abs(reach) < 1), whales, random.integers(whales, size=whales)),
        steps=np.where(in_net, np.exp(spiral * turn) * np.cos(2 * np.pi * turn), -reach),
        pulls=np.where(in_net, 1.0, pull),
    )


def hunt(search: Search, population: Solution, _scores: Floats, until: int) -> None:
    search.begin("WOA")
    sites, whales, span = search.chain.sites, len(population.orders), search.left(until)
    pod, moved = (pick(population, [*range(whales), 0]) for _ in range(2))
    item_count = max(len(sites.room), len(search.chain.supply.pool))

    def move(first: int, last: int) -> None:
        move_whales(sites.first_choice, pod, moved, first, last, *courses, np.zeros(item_count))

    while left := search.left(until):
        put(pod, whales, search.best)
        courses = choose_courses(search.random, whales, 2 * left / span, search.settings.spiral)
        search.count_generation(moved, search.scorer.score(moved, min(whales, left), move))
        pod, moved = moved, pod
