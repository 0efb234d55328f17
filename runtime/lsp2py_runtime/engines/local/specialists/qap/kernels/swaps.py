"""Swaps, each priced in constant time from a table that kept swaps update."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import entry, kernel, vector_kernel
from lsp2py_runtime.engines.local.kernels.rng import happens, random_allowance
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.qap.state import QapState


@vector_kernel
def _update_costs(layout: QapState, place: int, other_place: int) -> None:
    size, costs, differences = layout.size, layout.costs, layout.differences
    leaving, entering = layout.elements[place], layout.elements[other_place]
    for layer in range(layout.layers):
        flows = distances = layer * size * size
        for element in range(size):
            differences[element] = (
                layout.distances[distances + entering * size + element]
                - layout.distances[distances + leaving * size + element]
            )
        for row in range(size):
            flow = (
                layout.flows[flows + place * size + row]
                - layout.flows[flows + other_place * size + row]
            )
            if flow != 0:
                for element in range(size):
                    costs[row * size + element] += flow * differences[element]


@kernel
def _price(layout: QapState, place: int, other_place: int) -> float:
    size, costs = layout.size, layout.costs
    one, other = layout.elements[place], layout.elements[other_place]
    price = costs[place * size + other] - costs[place * size + one]
    price += costs[other_place * size + one] - costs[other_place * size + other]
    return (
        price
        + layout.both_flows[place * size + other_place] * layout.both_distances[one * size + other]
    )


@kernel
def _swap(layout: QapState, place: int, other_place: int, price: float) -> None:
    elements = layout.elements
    _update_costs(layout, place, other_place)
    elements[place], elements[other_place] = elements[other_place], elements[place]
    layout.cost += price


@entry
def swap_in(layout: QapState, place: int, element: int) -> int:
    other_place = 0
    while layout.elements[other_place] != element:
        other_place += 1
    if other_place != place:
        _swap(layout, place, other_place, _price(layout, place, other_place))
    return 0


@entry
def keep_if_fittest(layout: QapState) -> int:
    noise = 1e-11 * layout.scale
    if layout.cost < layout.fittest_cost - noise:
        layout.fittest_cost = layout.cost
        for place in range(layout.size):
            layout.fittest[place] = layout.elements[place]
    if layout.cost < layout.best_cost - noise:
        layout.best_cost = layout.cost
        layout.improvements += 1
        for place in range(layout.size):
            layout.best[place] = layout.elements[place]
    return 0


@kernel
def try_place(layout: QapState, place: int, temperature: float) -> int:
    """Try to swap with each later place. Gives the number of uphill swaps kept."""
    uphill = 0
    hopeless = temperature * layout.rng.thresholds[0]
    for other_place in range(place + 1, layout.size):
        price = _price(layout, place, other_place)
        if price > hopeless or price > temperature * random_allowance(layout.rng):
            continue
        # Swapping two alike elements changes nothing, and would take most of the time.
        if price != 0 or happens(layout.rng, tuning.LEVEL_SWAP_SHARE):
            uphill += price > 0
            _swap(layout, place, other_place, price)
    keep_if_fittest(layout)
    return uphill
