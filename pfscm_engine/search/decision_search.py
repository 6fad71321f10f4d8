"""The seven methods over the second encoding: a grid of set-ups and loads, whose tons a warm LP gives.

Set-ups are searched first with the loads left fractional, since a run cannot move while its trains are held. The loads
are then made whole, and both are searched together.
"""

import copy
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pfscm_engine.cores import in_parallel
from pfscm_engine.data.numeric import Floats, Indices, Mask
from pfscm_engine.exact.decision_lp import dive, is_small, scale_slopes, size_of
from pfscm_engine.exact.decision_problem import DecisionProblem
from pfscm_engine.progress import Monitor
from pfscm_engine.search.decision_moves import MoveDrawer
from pfscm_engine.search.decision_walker import DecisionWalker, Member
from pfscm_engine.search.settings import OPERATOR_COUNT, SearchSettings

WALKERS = 2
"""Fixed, so that the plan does not depend on the number of cores."""
_EVALUATIONS_PER_DECISION = 6
"""At the default settings. An evaluation is an LP here, so the budget is far below the paper's."""
_LOADS_FACTORS, _LOADS_WORK = (4, 12), 6000
"""A small model of loads alone gets more: this work over its free columns, between these factors."""
_HOT_SHARE = 0.85
_FEWEST_DECISIONS, _MOST_SMALL_DECISIONS, _MOST_DECISIONS = 30, 200, 1500
_FIRST_STAGE_SHARE = 0.85
_GLOBAL_SHARE = 0.06
"""Of the share that the settings give the global search. Moves of whole blocks gain less than guided ones."""
_BLOCK_MOVE_COST = 4
"""The evaluations that a whale's or a child's is charged as, for the pivots that it takes."""
_WHALES_PER_MEMBER = 35
_TRIES_PER_COUNT, _FEWEST_TRIES = 4, 30
_ROUNDS_TO_A_REFRESH = 3
_MOST_IDLE_ROUNDS = 6
_WINDOW_MONTHS = 4
_WINDOW_SHARE = (0.25, 0.8)
"""The share of rounds that take a few months and not a few products: without loads, and with them."""
_KICK_SHARE = (0.9, 0.1)
"""In a small model: without set-ups, and with them. In a large one, new prices take too many pivots."""
_VNS_TEMPERATURES = (0.08, 0.005)
_KICK_TEMPERATURES = (0.7, 0.3)
_SA_TEMPERATURES = (0.2, 0.005)
"""First and last, as shares of the mean cost of a count."""


class DecisionSearch:
    """One search. `on_whole` is given each set of whole counts that is worth finishing, the best last."""

    def __init__(
        self,
        problem: DecisionProblem,
        settings: SearchSettings,
        seed: int,
        threads: int,
        monitor: Monitor,
        on_whole: Callable[[Floats], object],
    ) -> None:
        self._problem, self._grid, self._settings = problem, problem.grid, settings
        self._random, self._threads, self._monitor, self._on_whole = (
            np.random.default_rng(seed),
            threads,
            monitor,
            on_whole,
        )
        loads, setups = (int(np.count_nonzero(self._grid.most[self._grid.is_load == own])) for own in (True, False))
        # Beside set-ups, loads are mostly settled by branch and bound and a dive.
        decisions = min(max(setups + (loads // 2 if setups else loads), _FEWEST_DECISIONS), _MOST_DECISIONS)
        programme = problem.formulation.programme
        self._is_transport = is_small(programme) and self._grid.is_load.all()
        if is_small(programme):
            decisions = min(decisions, _MOST_SMALL_DECISIONS)
        if self._is_transport:
            decisions *= int(np.clip(_LOADS_WORK / max(size_of(programme), 1), *_LOADS_FACTORS))
        self.budget = round(_EVALUATIONS_PER_DECISION * decisions * settings.budget / SearchSettings().budget)
        self.best = Member(self._grid.most, np.inf)
        self._shows_halfway = False
        self.evaluations, self._product_queue = 0, np.zeros(0, dtype=np.intp)

    def run(self, method: str, start: Floats, share: float) -> None:
        """Searches from `start` and from dives, on this share of the budget."""
        self.budget = max(round(share * self.budget), 1)
        size = max(round(share * self._settings.whales / _WHALES_PER_MEMBER), 1 + (share == 1))
        grid, (global_phase, local_phase) = self._grid, _PHASES[method]
        stages = [rows for rows in (~grid.is_load, grid.is_load) if rows.any()]
        counts = np.full(grid.most.shape, np.nan)
        for rows in stages:
            is_first, is_last = rows is stages[0], rows is stages[-1]
            until = self.budget if is_last else round(_FIRST_STAGE_SHARE * self.budget)
            self._rows, self._shows_halfway = np.ones_like(rows) if is_last else rows, is_first and share == 1
            self._monitor.report(phase="Heuristic" if is_first else "Loads")
            members = self._start(counts, rows, start if is_first else None, size)
            if global_phase and (is_first or not local_phase):
                own = _GLOBAL_SHARE * self._settings.global_budget / self._settings.budget
                global_phase(self, members, round(self.evaluations + own * self.budget) if local_phase else until)
            self.best = min(members, key=lambda member: member.score)
            if local_phase:
                if not is_first and share == 1:
                    self._checkpoint()
                local_phase(self, until)
                if is_last and grid.is_load.any():
                    score = self._problem.move_to(self.best.counts, self.best.basis)
                    self.best = self._with_best_vessels(replace(self.best, score=score))
            counts = self.best.counts
        self._checkpoint()

    def improve(self, counts: Floats, share: float) -> None:
        """Descends from whole counts on this share of the budget, and changes only what pays."""
        self._rows, self.best = np.ones_like(self._grid.is_load), Member(counts, np.inf)
        self.budget = max(round(share * self.budget), 1)
        self._walk(self.budget, (0.0, 0.0))
        self._checkpoint()

    def _start(self, counts: Floats, rows: Mask, start: Floats | None, size: int) -> list[Member]:
        """Returns the first population: `start`, and dives after slope scaling from random prices."""
        if size > (start is not None):
            self._problem.move_to(counts, self.best.basis)
        streams = self._random.spawn(size)
        if (rows & self._grid.is_load).any() and size > (start is not None):
            counts = self._with_best_vessels(Member(counts, np.inf)).counts

        def draw(number: int) -> Member | None:
            lp, random = self._problem.restricted(), streams[number]
            scale_slopes(lp, counts, rows, random)
            found = dive(lp, counts, rows, random, self._problem.jump)
            lp.scale_costs(1.0)
            return None if found is None else Member(found, lp.solve(self._grid.fixed(found)), lp.solution().basis)

        members = [member for member in in_parallel(draw, size - (start is not None), self._threads) if member]
        if start is not None:
            start = np.where(self._rows[:, None], start, np.nan)
            if (score := self._problem.move_to(start)) < np.inf:
                members.append(Member(start, score, self._problem.solution.basis))
        if not members:
            self._problem.move_to(counts)
            found = self._problem.dived(counts, rows)
            members.append(Member(found, self._problem.move_to(found)))
        self._count(len(members))
        return members

    def _with_best_vessels(self, member: Member) -> Member:
        """Returns a member with the best loads of materials for its production, if that pays. The problem is at it."""
        problem = self._problem
        counts = problem.with_best_vessels(member.counts)
        if np.array_equal(counts, member.counts, equal_nan=True):
            return member
        before = copy.copy(problem)
        if (score := problem.move_to(counts)) < member.score:
            return Member(counts, score, problem.solution.basis)
        problem.take_sites(before)
        return member

    def run_woa(self, members: list[Member], until: int) -> None:
        """Runs whale optimisation. A whale takes blocks from the leader or another, and keeps them if they pay."""
        self._monitor.report(phase="WOA")
        first = self.evaluations

        def moved(whale: Member) -> Floats:
            random, leader = self._random, min(members, key=lambda member: member.score)
            # As `a` falls from 2 to 0, whales stop following each other and close in on the leader.
            amplitude = 2 * (until - self.evaluations) / (until - first) * random.uniform(-1, 1)
            if random.random() < 0.5:
                blocks = math.ceil(math.exp(self._settings.spiral * random.uniform(-1, 1)))
                return self._crossed(leader.counts, whale.counts, blocks)
            other = members[random.integers(len(members))] if abs(amplitude) >= 1 else leader
            return self._crossed(whale.counts, other.counts, 1 + int(abs(amplitude)))

        for tried in self._generations(members, until, lambda: [moved(whale) for whale in members]):
            members[:] = [min(pair, key=lambda member: member.score) for pair in zip(members, tried, strict=True)]

    def run_ga(self, members: list[Member], until: int) -> None:
        """Runs a genetic algorithm: tournaments, crossover of blocks, and survival of the best."""
        self._monitor.report(phase="GA")

        def parent() -> Floats:
            return min(
                (members[at] for at in self._random.integers(len(members), size=2)), key=lambda each: each.score
            ).counts

        for children in self._generations(
            members, until, lambda: [self._crossed(parent(), parent(), 2) for _ in members]
        ):
            distinct = list({member.counts.tobytes(): member for member in (*children, *members)}.values())
            members[:] = (sorted(distinct, key=lambda member: member.score) * len(members))[: len(members)]

    def run_vns(self, until: int) -> None:
        """Runs skewed variable neighbourhood search: a move that loses a little may stand, to leave a local optimum."""
        self._monitor.report(phase="VNS")
        if self._is_transport:
            self._walk(round(self.evaluations + _HOT_SHARE * (until - self.evaluations)), _KICK_TEMPERATURES)
        self._walk(until, _VNS_TEMPERATURES)

    def run_annealing(self, until: int) -> None:
        self._monitor.report(phase="SA")
        self._walk(until, _SA_TEMPERATURES)

    def _crossed(self, base: Floats, donor: Floats, blocks: int) -> Floats:
        """Returns `base` with some of the donor's blocks: a family or a resource, over a span of months.

        Where they agree already, one run or load of the block is dropped or shifted instead.
        """
        grid, random, counts = self._grid, self._random, base.copy()
        for _ in range(blocks):
            groups = grid.family if random.random() < 0.7 else grid.resource
            first, last = np.sort(random.integers(0, counts.shape[1] + 1, 2)) + np.array([-1, 1])
            block = np.ix_(
                np.flatnonzero(groups == random.choice(groups[self._rows])),
                np.arange(max(first, 0), min(last, counts.shape[1])),
            )
            counts[block] = donor[block]
        if np.array_equal(counts, base, equal_nan=True) and len(
            used := np.argwhere(self._rows[:, None] & (counts > 0))
        ):
            row, month = used[random.integers(len(used))]
            other = min(max(month + random.integers(-1, 2), 0), counts.shape[1] - 1)
            counts[row, month] -= 1
            counts[row, other] += other != month and counts[row, other] < grid.most[row, other]
        return counts

    def _generations(
        self, members: list[Member], until: int, breed: Callable[[], list[Floats]]
    ) -> Iterator[list[Member]]:
        """Yields each generation, scored, while the budget lasts. Each member has an LP, so that it stays warm."""
        leader = min(members, key=lambda member: member.score)
        self._problem.move_to(leader.counts, leader.basis)
        lps = [self._problem.restricted() for _ in members]

        def scored(candidates: list[Floats], cutoff: float) -> list[Member]:
            scores = in_parallel(
                lambda at: lps[at].solve(self._grid.fixed(candidates[at]), cutoff), len(lps), self._threads
            )
            return [
                Member(counts, score, lp.solution().basis if score < np.inf else None)
                for counts, score, lp in zip(candidates, scores, lps, strict=True)
            ]

        while self.evaluations < until:
            yield scored(breed(), max(member.score for member in members))
            self._count(_BLOCK_MOVE_COST * len(members))

    def _walk(self, until: int, temperatures: tuple[float, float]) -> None:
        """Lets the walkers go on from one solution. After each round, their changes are merged."""
        grid, problem, first = self._grid, self._problem, self.evaluations
        kicks = _KICK_SHARE[not grid.is_load.all()] * is_small(problem.formulation.programme)
        walkers = [
            DecisionWalker(MoveDrawer(grid, self._settings.guided_share, random), random, kicks)
            for random in self._random.spawn(WALKERS)
        ]
        costs = grid.cost[self._rows[:, None] & (grid.most > 0)]
        scale, idle, rounds = float(costs.mean()) if costs.size else 0.0, 0, 0
        self.best = current = Member(
            self.best.counts, problem.move_to(self.best.counts, self.best.basis), problem.solution.basis
        )
        while self.evaluations < until and idle < _MOST_IDLE_ROUNDS:
            done = (self.evaluations - first) / (until - first)
            temperature = scale * temperatures[0] ** (1 - done) * temperatures[1] ** done
            most = -((self.evaluations - until) // WALKERS)
            spent = sum(
                in_parallel(
                    partial(self._round, walkers, self._scopes(), current.counts, most, temperature),
                    WALKERS,
                    self._threads,
                )
            )
            current = self._merged(current, walkers)
            rounds += 1
            if rounds % _ROUNDS_TO_A_REFRESH == 0:
                current = Member(current.counts, problem.move_to(current.counts, current.basis), problem.solution.basis)
            for member in (current, *(walker.best for walker in walkers)):
                self._keep_if_best(member)
            idle = 0 if spent > _MOST_IDLE_ROUNDS or any(walker.accepted for walker in walkers) else idle + 1
            self._count(spent + 1)
            if temperature and self._shows_halfway and done < 0.5 <= (self.evaluations - first) / (until - first):
                self._checkpoint()

    def _scopes(self) -> list[tuple[Indices | None, range | None]]:
        """Returns the products or the months that each walker may change in a round. They do not overlap."""
        grid, model, random = self._grid, self._problem.formulation.model, self._random
        months, products = len(model.months), np.unique(grid.family[grid.family < len(model.products)])
        if is_small(self._problem.formulation.programme):
            return [(None, None)] * WALKERS
        by_month = _WINDOW_SHARE[bool((self._rows & grid.is_load).any())]
        if len(products) >= WALKERS and random.random() >= by_month:
            size = max(len(products) // 4, 1)
            if len(self._product_queue) < WALKERS * size:
                self._product_queue = random.permutation(products)
            chosen, self._product_queue = np.split(self._product_queue, [WALKERS * size])
            return [(own, None) for own in chosen.reshape(WALKERS, -1)]
        length = max(min(_WINDOW_MONTHS, months), 1)
        starts = random.permutation(np.arange(-random.integers(length - 1 or 1), months - 1 or 1, length))
        return [(None, range(max(start, 0), start + length)) for start in np.resize(starts, WALKERS).tolist()]

    def _round(
        self,
        walkers: list[DecisionWalker],
        scopes: list[tuple[Indices | None, range | None]],
        counts: Floats,
        most: int,
        temperature: float,
        number: int,
    ) -> int:
        lp, walker = self._problem.restricted(*scopes[number]), walkers[number]
        lp.movable &= self._rows[:, None]
        walker.restart(lp, counts)
        tries = min(_TRIES_PER_COUNT * int((lp.movable & (counts > 0)).sum()) + _FEWEST_TRIES, most)
        spent = walker.walk(tries, temperature) if walker.current.score < np.inf else 0
        if walker.accepted:
            lp.solve(lp.grid.fixed(walker.current.counts))
        return spent

    def _merged(self, current: Member, walkers: list[DecisionWalker]) -> Member:
        """Returns the solution with both walkers' changes, or with the better one's where together they lose."""
        moved = sorted((walker for walker in walkers if walker.accepted), key=lambda walker: walker.current.score)
        if not moved:
            return current
        problem, best = self._problem, moved[0].current
        for walker in walkers:
            for move in (move for other in moved if other is not walker for move in other.accepted):
                walker.forget_near(move)
        lp = moved[0].lp
        if len(moved) > 1:
            other, both = moved[1].current, problem.joined(lp, moved[1].lp)
            counts = np.where(best.counts == current.counts, other.counts, best.counts)
            cutoff = best.score + max(other.score - current.score, 0)
            if (score := both.solve(self._grid.fixed(counts), cutoff, patience=0.5)) < np.inf:
                lp, best = both, Member(counts, score)
        problem.solution = lp.solution()
        return replace(best, basis=problem.solution.basis)

    def _keep_if_best(self, member: Member) -> None:
        self.best = min(self.best, member, key=lambda each: each.score)

    def _checkpoint(self) -> None:
        self._on_whole(self.best.counts)

    def _count(self, evaluations: int) -> None:
        self.evaluations += evaluations
        fraction, iteration = 0.95 * min(self.evaluations / self.budget, 1), self.evaluations // OPERATOR_COUNT
        self._monitor.report(fraction=fraction, evaluations=self.evaluations, iteration=iteration)


_PHASES = {
    "h-woa-vns": (DecisionSearch.run_woa, DecisionSearch.run_vns),
    "heuristic": (None, None),
    "woa": (DecisionSearch.run_woa, None),
    "vns": (None, DecisionSearch.run_vns),
    "ga": (DecisionSearch.run_ga, None),
    "sa": (None, DecisionSearch.run_annealing),
    "glgasa": (DecisionSearch.run_ga, DecisionSearch.run_annealing),
}
