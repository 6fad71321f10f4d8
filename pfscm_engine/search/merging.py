"""Combines the changes that two walkers made to the same solution."""

import numpy as np

from pfscm_engine.kernels.layout import Sites, Solution


def add_changes(sites: Sites, start: Solution, changed: Solution, target: Solution) -> Solution:
    """`target`, with each line-month, farm-month and ordering that `changed` has altered and it has not.

    Each is a population of one.
    """
    production = np.where(target.production == start.production, changed.production, target.production)
    is_kept = (target.deliveries != start.deliveries).any(axis=2, keepdims=True)
    deliveries = np.where(is_kept, target.deliveries, changed.deliveries)
    altered_before = np.concatenate([[0], np.cumsum(target.orders != start.orders)])[sites.first_choice]
    is_kept = np.repeat(np.diff(altered_before) > 0, np.diff(sites.first_choice))
    return Solution(production, deliveries, np.where(is_kept, target.orders, changed.orders))
