"""The genetic algorithm's mutation, which uses the same moves as VNS."""

from pfscm_engine.kernels.basics import Stream, copy, fill
from pfscm_engine.kernels.compiler import entry
from pfscm_engine.kernels.decoding import member
from pfscm_engine.kernels.layout import Chain, Draft, Guide, Ledger, Signed, Solution
from pfscm_engine.kernels.moves import make_move
from pfscm_engine.kernels.pricing import refresh_guide


@entry
def read_prices(chain: Chain, ledger: Ledger, guide: Guide) -> None:
    """A child has no history of its own, so each block starts from the marginal costs of the ledger's plan."""
    refresh_guide(chain, ledger, guide)
    copy(guide.price, guide.accepted)


@entry
def mutate(
    chain: Chain, ledger: Ledger, guide: Guide, draft: Draft, children: Solution, moves: Signed, seeds: Stream
) -> None:
    """Gives each child its row of `moves`. The ledger and the guide are only read."""
    for child in range(len(moves)):
        draft.stream[0] = seeds[child]
        for move in moves[child]:
            fill(draft.touched, False)
            make_move(chain, ledger.stock, member(children, child), guide, draft, move)
