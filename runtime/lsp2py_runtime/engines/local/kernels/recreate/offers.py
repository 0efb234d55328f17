"""The cheapest insertions that a scan has found so far."""

from __future__ import annotations

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.rng import happens
from lsp2py_runtime.engines.local.recreate_state import Insertion, Recreation
from lsp2py_runtime.engines.local.state import NONE, Search


@kernel
def _copy(source: Insertion, to: Insertion) -> None:
    to.route, to.gap, to.second_gap = source.route, source.gap, source.second_gap
    to.detour, to.price = source.detour, source.price


@kernel
def _last_allowed(state: Recreation, owner: int) -> int:
    """The rank of a route's dearest insertion, if it has all that one route may; or NONE."""
    count = 0
    for rank in range(state.insertion_count):
        count += state.insertions[rank].route == owner
        if count == state.most_in_a_route:
            return rank
    return NONE


@kernel
def offer(search: Search, owner: int, gaps: tuple[int, int], detour: float, price: float) -> float:
    """List an insertion that beats the bar, unless it is overlooked. Gives the route's new bar."""
    state = search.recreation
    if state.insertion_count == 0 or not happens(search.rng, tuning.BLINK_RATE):
        rank = _last_allowed(state, owner)
        if rank == NONE:
            state.insertion_count = min(state.insertion_count + 1, state.most_insertions)
            rank = state.insertion_count - 1
        while rank > 0 and state.insertions[rank - 1].price > price:
            _copy(state.insertions[rank - 1], state.insertions[rank])
            rank -= 1
        new = state.insertions[rank]
        new.route, new.gap, new.second_gap = owner, gaps[0], gaps[1]
        new.detour, new.price = detour, price
        if state.insertion_count == state.most_insertions:
            state.bar = state.insertions[state.insertion_count - 1].price
    rank = _last_allowed(state, owner)
    return state.bar if rank == NONE else state.insertions[rank].price
