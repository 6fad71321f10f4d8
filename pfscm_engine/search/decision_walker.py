"""Tries moves on one grid of set-ups and loads. A warm LP scores those that no Benders cut rules out."""

import math
from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.exact.decision_lp import DecisionLp
from pfscm_engine.exact.programme import NOISE
from pfscm_engine.exact.simplex import Basis
from pfscm_engine.search.decision_moves import Move, MoveDrawer

_MOST_DRAWS = 30
_KEPT_CUTS = 256
_KICK_ROUNDS, _KEPT_PRICE, _NEW_PRICE = 2, 0.3, 3.0
"""A kick's slope scaling, and the highest factors on the cost of a count that is there and of one that is not."""


@dataclass(frozen=True, eq=False)
class Member:
    counts: Floats
    score: float
    basis: Basis | None = None


def _change(slopes: Floats, move: Move) -> Floats:
    """Returns what a move adds at these slopes [row, month, ...]."""
    return np.asarray(sum(slopes[cell] for cell in move[1]) - sum(slopes[cell] for cell in move[0]))


class _Cuts:
    """The Benders cuts of a walker's last solves. They bound what a move can reach, so most moves need no LP."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._levels, self._slopes = np.full(_KEPT_CUTS, -np.inf), np.zeros((*shape, _KEPT_CUTS))
        self._count = 0

    def add(self, level: float, slopes: Floats) -> None:
        """Keeps a cut in place of the oldest. `level` is its value at the current counts."""
        at, self._count = self._count % _KEPT_CUTS, self._count + 1
        self._levels[at], self._slopes[..., at] = level, slopes

    def move(self, move: Move) -> None:
        self._levels += _change(self._slopes, move)

    def bound(self, move: Move) -> float:
        return float((self._levels + _change(self._slopes, move)).max())


class DecisionWalker:
    """Tries moves on one solution, with an LP of its own."""

    def __init__(self, drawer: MoveDrawer, random: np.random.Generator, kick_share: float) -> None:
        self._drawer, self.random, self._kick_share = drawer, random, kick_share
        self._failed: set[Move] = set()
        self.accepted: list[Move] = []

    def restart(self, lp: DecisionLp, counts: Floats) -> None:
        self.lp, self.accepted, self._cuts = lp, [], _Cuts(counts.shape)
        self.best = self.current = Member(counts, lp.solve(lp.grid.fixed(counts)))
        self._see()

    def walk(self, tries: int, temperature: float) -> int:
        """Tries so many moves, or fewer where none is left to try, and returns how many."""
        for done in range(tries):
            allowed = -temperature * math.log(1 - self.random.random())
            if self._kick_share and self.random.random() < self._kick_share:
                self.try_move(self._kicked(), allowed)
                continue
            if (move := self._next_move(allowed)) is None:
                if self._kick_share:
                    self.try_move(self._kicked(), allowed)
                    continue
                self._failed.clear()
                return done
            before = self.current.score
            self.try_move(move, allowed)
            self._drawer.reward(self.current.score < before)
        return tries

    def _kicked(self) -> Move:
        """Returns a larger move: one count goes, and the relaxation makes up for it at random prices, rounded up."""
        lp, counts, grid, random = self.lp, self.current.counts, self.lp.grid, self.random
        if (victim := self._drawer.victim()) is None:
            return (), ()
        is_free = lp.movable & ~np.isnan(counts)
        least, most = (
            np.where(is_free, 0, np.nan_to_num(counts)),
            np.where(is_free | np.isnan(counts), grid.most, counts),
        )
        most[victim] = counts[victim] - 1
        sunk = random.uniform(0, _KEPT_PRICE, counts.shape)
        factors, found = np.where(counts > 0, sunk, random.uniform(1, _NEW_PRICE, counts.shape)), counts
        for _ in range(_KICK_ROUNDS):
            lp.scale_costs(np.where(is_free, factors, 1.0))
            if lp.solve(grid.bounds(least, most)) == np.inf:
                break
            used = lp.read()[0]
            found = np.ceil(used - NOISE)
            factors = np.where(found > 0, found / np.maximum(used, 0.02), _NEW_PRICE * np.maximum(factors, 1))
        lp.scale_costs(1.0)
        off, on = (np.argwhere(is_free & each).tolist() for each in (found < counts, found > counts))
        return tuple((row, month) for row, month in off), tuple((row, month) for row, month in on)

    def try_move(self, move: Move, allowed: float = 0.0) -> None:
        """Makes a move if it costs less than `allowed`."""
        counts = self.current.counts.copy()
        for cells, step in zip(move, (-1, 1), strict=True):
            for cell in cells:
                counts[cell] += step
        if not any(move) or ((counts < 0) | (counts > self.lp.grid.most)).any():
            return
        most = self.current.score + allowed - 1e-11 * abs(self.current.score)
        if (score := self.lp.solve(self.lp.grid.fixed(counts), most)) == np.inf:
            self._failed.add(move)
            if cut := self.lp.cut():
                self._cuts.add(cut[0] - float(_change(cut[1], move)), cut[1])
            self.lp.restore_basis()
            return
        self.current = Member(counts, score)
        self.best = min(self.best, self.current, key=lambda member: member.score)
        self._cuts.move(move)
        self.accepted.append(move)
        self.forget_near(move)
        self._failed.add((move[1], move[0]))
        self._see()

    def forget_near(self, move: Move) -> None:
        """Lets the moves that failed be tried again where this one has changed their family at about their time."""
        family = self.lp.grid.family
        near = {(family[row], month + step) for row, month in (*move[0], *move[1]) for step in range(-2, 3)}
        self._failed = {
            each for each in self._failed if not any((family[row], month) in near for row, month in each[0] or each[1])
        }

    def _next_move(self, allowed: float) -> Move | None:
        for _ in range(_MOST_DRAWS):
            move = self._drawer.draw()
            if move and move not in self._failed and self._cuts.bound(move) < self.current.score + allowed:
                return move
        return None

    def _see(self) -> None:
        self.lp.keep_basis()
        _, tons, reduced = self.lp.read()
        if self.current.score < np.inf:
            self._cuts.add(self.current.score, reduced)
        self._drawer.see(self.current.counts, tons, reduced, self.lp.movable)
