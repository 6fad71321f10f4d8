"""The arrays that the local search keeps between moves."""

from typing import NamedTuple

import numpy as np

from pfscm_engine.kernels.basics import Flags, Floats, Signed, Stream
from pfscm_engine.kernels.genotype import Genotype
from pfscm_engine.kernels.state import BlockSums


class Marginals(NamedTuple):
    """Marginal costs, estimated from the current plan."""

    line_cost: Floats  # [plant, product, month]: making one more ton, materials included
    plant_price: Floats  # [plant, product, month]: having one more ton at the plant
    price: Floats  # [month, distributor, product]: having one more ton at the distributor
    accepted: Floats  # [month, distributor, product]: the prices at which the block was last chosen; -inf at first
    recovered_worth: Floats  # [month]
    material_price: Floats  # [material]
    premium: Floats  # [offer]: its mean shadow price, where prices have been adjusted
    scale: Floats  # [1]: a typical price


class Prices(NamedTuple):
    """The prices at which a move is valued without routing it."""

    delivered: Floats  # [month, distributor, product]
    recovered: Floats  # [month]
    premium: Floats  # [offer]


class Scratch(NamedTuple):
    """A move's random numbers, its scratch space, and the blocks that it touched."""

    stream: Stream
    touched: Flags  # [month, distributor]
    prices: Floats  # [month, distributor, product]: the prices at which it chose each touched block
    key: Floats  # [any item of an ordering]
    uptake: Floats  # [farm]
    ahead: Floats  # [farm]: uptake
    room: Floats  # [product, farm]: batches
    merit: Floats  # [product, farm]: the cost of a ton of uptake


CURRENT, TRIAL, BEST = range(3)
TURN, STATE, TRIES_SINCE_GAIN, ESTIMATE_AGE, SHAKES_LEFT = range(5)


class MoveParams(NamedTuple):
    """The parameters by which a walk chooses and accepts its next moves."""

    guided_share: float
    temperature: float = 0.0
    patience: float = np.inf  # tries without a gain before a shake
    amplitude: float = 0.0  # WOA's a
    spiral: float = 0.0  # WOA's b
    routing_share: float = 0.0  # of the parts that whales move, those of P or an ordering
    tolerance: float = np.inf  # the share by which a screening price may be wrong
    shortage_slack: float = 1.0  # the share of the missing tons that a trial may miss sooner


class Walk(NamedTuple):
    """The state of one trajectory of the local search."""

    subpopulation: Genotype  # [whale]: the whales that propose its moves, in WOA; otherwise empty
    solutions: Genotype  # [CURRENT, TRIAL or BEST]
    scores: Floats  # [CURRENT, TRIAL or BEST, 3]
    sums: BlockSums
    marginals: Marginals
    screening: Prices  # shadow prices, or else the marginals' own arrays
    scratch: Scratch
    counters: Signed  # [TURN, STATE, ...]
    tries: Signed  # [move]
    move_weights: Floats  # [move]: its weight in the roulette wheel
    least_weights: Floats  # [move]
    mean_gain: Floats  # [1]: a running mean of what a win saves
