"""Every move by number: the paper's seven operators, then the guided moves."""

from pfscm_engine.kernels.basics import below, uniform
from pfscm_engine.kernels.compiler import inner
from pfscm_engine.kernels.deliveries import repair_deliveries
from pfscm_engine.kernels.delivery_moves import distributor_of, nudge_farm, reprice, touch, transfer
from pfscm_engine.kernels.layout import DISTRIBUTOR_ORDER, PLANT_ORDER, Chain, Draft, Guide, Solution, Stock
from pfscm_engine.kernels.operators import integer_exchange, integer_swap, neighbour_cell, reorder
from pfscm_engine.kernels.orderings import ordering, plant_choice, source_choice
from pfscm_engine.kernels.supply_moves import (
    reset_lines,
    resize_production,
    sort_plants,
    switch_plant,
    switch_source,
    use_idle_stock,
)

MOVES = (
    *("I-Swap", "I-Exchange", "Exchange", "Relocate", "OrOpt", "TwoOpt", "Reverse"),
    *("Shift block", "Shift distributor", "Shift month", "Shift all"),
    *("Price block", "Price distributor", "Price month", "Price all"),
    *("Nudge farm", "Transfer", "Sort plants", "Sort all plants", "Switch plant", "Use idle stock"),
    *("Resize production", "Reset lines", "Switch source", "Move distributor", "Move plant"),
)
I_SWAP, EXCHANGE, FIRST_GUIDED, NUDGE_FARM = map(MOVES.index, ("I-Swap", "Exchange", "Shift block", "Nudge farm"))
TRANSFER, SORT_PLANTS, SORT_ALL_PLANTS, SWITCH_PLANT, USE_IDLE_STOCK = range(NUDGE_FARM + 1, NUDGE_FARM + 6)
RESIZE_PRODUCTION, RESET_LINES, SWITCH_SOURCE, MOVE_DISTRIBUTOR, MOVE_PLANT = range(USE_IDLE_STOCK + 1, len(MOVES))


@inner
def _change_counts(chain: Chain, solution: Solution, guide: Guide, draft: Draft, move: int) -> None:
    stream, on_deliveries = draft.stream, uniform(draft.stream) < 0.5
    counts = solution.deliveries if on_deliveries else solution.production
    shape = counts.shape[0], counts.shape[1], counts.shape[2]
    one = below(stream, shape[0]), below(stream, shape[1]), below(stream, shape[2])
    other = neighbour_cell(stream, shape, one)
    if move == I_SWAP:
        integer_swap(counts, one, other)
    else:
        integer_exchange(stream, counts, one, other)
    for cell in (one, other):
        if on_deliveries:
            month, _, farm = cell
            touch(guide, draft, month, distributor_of(chain.farms, farm))
            repair_deliveries(chain.farms, counts, month, farm, farm + 1, draft.uptake)
        else:
            counts[cell] = min(counts[cell], chain.sites.capacity[cell])


@inner
def any_ordering(chain: Chain, draft: Draft) -> int:
    """Each of the five sets of orderings is as likely as the others."""
    stream, (plants, products, _) = draft.stream, chain.sites.capacity.shape
    part, other_materials = below(stream, 5), len(chain.supply.first_pool) - 2
    if part in (DISTRIBUTOR_ORDER, PLANT_ORDER):
        return part
    if part == 2:
        return plant_choice(chain.sites, below(stream, len(chain.farms.first) - 1), below(stream, products))
    material = 1 + below(stream, other_materials) if part == 4 and other_materials else 0
    return source_choice(chain.sites, below(stream, plants), material)


@inner
def make_move(chain: Chain, stock: Stock, solution: Solution, guide: Guide, draft: Draft, move: int) -> None:
    """Changes `solution`, leaving it repaired, and marks the blocks that it touched. `stock` is the guiding plan's."""
    farms, sites = chain.farms, chain.sites
    if move < EXCHANGE:
        _change_counts(chain, solution, guide, draft, move)
    elif move < FIRST_GUIDED:
        reorder(draft.stream, ordering(sites, solution.orders, any_ordering(chain, draft)), move - EXCHANGE)
    elif move < NUDGE_FARM:
        kind = move - FIRST_GUIDED
        reprice(farms, solution.deliveries, guide, draft, kind % 2 == 1, kind % 4 >= 2, kind >= 4)
    elif move == NUDGE_FARM:
        nudge_farm(farms, solution.deliveries, guide, draft)
    elif move == TRANSFER:
        transfer(farms, solution.deliveries, guide, draft)
    elif move in (SORT_PLANTS, SORT_ALL_PLANTS):
        sort_plants(sites, stock, solution, guide, draft, move == SORT_ALL_PLANTS)
    elif move == SWITCH_PLANT:
        switch_plant(sites, stock, solution, guide, draft)
    elif move == USE_IDLE_STOCK:
        use_idle_stock(sites, stock, solution, guide, draft)
    elif move == RESIZE_PRODUCTION:
        resize_production(sites, stock, solution, draft)
    elif move == RESET_LINES:
        reset_lines(sites, stock, solution, draft)
    elif move == SWITCH_SOURCE:
        switch_source(chain, solution, draft)
    else:
        served = ordering(sites, solution.orders, DISTRIBUTOR_ORDER if move == MOVE_DISTRIBUTOR else PLANT_ORDER)
        reorder(draft.stream, served, below(draft.stream, 2))
