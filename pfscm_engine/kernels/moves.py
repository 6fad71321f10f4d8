"""Applies a move by its number: the paper's seven operators, then the guided moves. GA mutates with the same."""

from pfscm_engine.kernels import supply_moves
from pfscm_engine.kernels.basics import Signed, Stream, copy, fill, random_index, uniform
from pfscm_engine.kernels.compiler import entry, inner
from pfscm_engine.kernels.delivery_moves import distributor_of, nudge_farm, reprice, touch, transfer
from pfscm_engine.kernels.genotype import (
    DISTRIBUTOR_ORDER,
    PLANT_ORDER,
    Genotype,
    member,
    ordering,
    plant_choice,
    source_choice,
)
from pfscm_engine.kernels.layout import ProblemData
from pfscm_engine.kernels.marginals import estimate_marginals
from pfscm_engine.kernels.operators import integer_exchange, integer_swap, neighbour_cell, reorder
from pfscm_engine.kernels.references import by_reference
from pfscm_engine.kernels.repair import repair_deliveries
from pfscm_engine.kernels.state import DecoderState, ProductState
from pfscm_engine.kernels.walk import Marginals, Scratch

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
def _change_counts(data: ProblemData, solution: Genotype, marginals: Marginals, scratch: Scratch, move: int) -> None:
    stream, on_deliveries = scratch.stream, uniform(scratch.stream) < 0.5
    counts = solution.deliveries if on_deliveries else solution.production
    shape = counts.shape[0], counts.shape[1], counts.shape[2]
    one = random_index(stream, shape[0]), random_index(stream, shape[1]), random_index(stream, shape[2])
    other = neighbour_cell(stream, shape, one)
    if move == I_SWAP:
        integer_swap(counts, one, other)
    else:
        integer_exchange(stream, counts, one, other)
    for cell in (one, other):
        if on_deliveries:
            month, _, farm = cell
            touch(marginals, scratch, month, distributor_of(data.farms, farm))
            repair_deliveries(data.farms, counts, month, farm, farm + 1, scratch.uptake)
        else:
            counts[cell] = min(counts[cell], data.sites.capacity[cell])


@inner
def any_ordering(data: ProblemData, scratch: Scratch) -> int:
    """Draws an ordering's number, with each of the five sets as likely as the others."""
    stream, (plants, products, _) = scratch.stream, data.sites.capacity.shape
    part, other_materials = random_index(stream, 5), len(data.supply.first_group) - 2
    if part in (DISTRIBUTOR_ORDER, PLANT_ORDER):
        return part
    if part == 2:
        return plant_choice(data.sites, random_index(stream, len(data.farms.first) - 1), random_index(stream, products))
    material = 1 + random_index(stream, other_materials) if part == 4 and other_materials else 0
    return source_choice(data.sites, random_index(stream, plants), material)


@inner
def make_move(
    data: ProblemData, stock: ProductState, solution: Genotype, marginals: Marginals, scratch: Scratch, move: int
) -> None:
    """Applies a move, leaves `solution` repaired, and marks the blocks that it touched. `stock` guides it."""
    farms, sites = data.farms, data.sites
    if move < EXCHANGE:
        _change_counts(data, solution, marginals, scratch, move)
    elif move < FIRST_GUIDED:
        reorder(scratch.stream, ordering(sites, solution.orders, any_ordering(data, scratch)), move - EXCHANGE)
    elif move < NUDGE_FARM:
        reprice(farms, solution.deliveries, marginals, scratch, move - FIRST_GUIDED)
    elif move == NUDGE_FARM:
        nudge_farm(farms, solution.deliveries, marginals, scratch)
    elif move == TRANSFER:
        transfer(farms, solution.deliveries, marginals, scratch)
    elif move in (SORT_PLANTS, SORT_ALL_PLANTS):
        supply_moves.sort_plants(sites, stock, solution, marginals, scratch, move == SORT_ALL_PLANTS)
    elif move == SWITCH_PLANT:
        supply_moves.switch_plant(sites, stock, solution, marginals, scratch)
    elif move == USE_IDLE_STOCK:
        supply_moves.use_idle_stock(sites, stock, solution, marginals, scratch)
    elif move == RESIZE_PRODUCTION:
        supply_moves.resize_production(sites, stock, solution, scratch)
    elif move == RESET_LINES:
        supply_moves.reset_lines(sites, stock, solution, scratch)
    elif move == SWITCH_SOURCE:
        supply_moves.switch_source(data, solution, marginals, scratch)
    else:
        served = ordering(sites, solution.orders, DISTRIBUTOR_ORDER if move == MOVE_DISTRIBUTOR else PLANT_ORDER)
        reorder(scratch.stream, served, random_index(scratch.stream, 2))


@entry
def reset_marginals(data: ProblemData, state: DecoderState, marginals: Marginals) -> None:
    """Estimates marginal costs from `state`, and starts every block from them, as a child has no history."""
    estimate_marginals(by_reference(data), by_reference(state), by_reference(marginals))
    copy(marginals.price, marginals.accepted)


@entry
def mutate(
    data: ProblemData,
    state: DecoderState,
    marginals: Marginals,
    scratch: Scratch,
    children: Genotype,
    moves: Signed,
    seeds: Stream,
) -> None:
    """Applies to each child its row of `moves`. `state` and `marginals` are only read."""
    for child in range(len(moves)):
        scratch.stream[0] = seeds[child]
        for move in moves[child]:
            fill(scratch.touched, False)
            make_move(
                by_reference(data),
                by_reference(state.stock),
                by_reference(member(children, child)),
                by_reference(marginals),
                by_reference(scratch),
                move,
            )
