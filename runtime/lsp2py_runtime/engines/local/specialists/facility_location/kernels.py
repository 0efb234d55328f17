"""Annealing by opening, closing and exchanging sites. One pass prices all exchanges for a site."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import entry, kernel
from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.kernels.rng import happens, random_allowance, random_below
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.common.temperature import regulate
from lsp2py_runtime.engines.local.specialists.facility_location.state import (
    Client,
    FacilityLocationState,
)


@kernel
def _offer(client: Client, site: int, cost: float) -> None:
    if cost < client.cost:
        client.second, client.second_cost = client.nearest, client.cost
        client.nearest, client.cost = site, cost
    elif cost < client.second_cost:
        client.second, client.second_cost = site, cost


@kernel
def _open(location: FacilityLocationState, rank: int) -> None:
    sites, count = location.sites, len(location.clients)
    site = sites[rank]
    sites[rank], sites[location.open_count] = sites[location.open_count], site
    location.open_count += 1
    for index in range(count):
        _offer(location.clients[index], site, location.costs[site * count + index])


@kernel
def _close(location: FacilityLocationState, rank: int) -> None:
    sites, count = location.sites, len(location.clients)
    site = sites[rank]
    location.open_count -= 1
    sites[rank], sites[location.open_count] = sites[location.open_count], site
    for index in range(count):
        client = location.clients[index]
        if client.nearest == site or client.second == site:
            client.nearest = client.second = len(sites)
            client.cost = client.second_cost = client.ceiling
            for other in range(location.open_count):
                _offer(client, sites[other], location.costs[sites[other] * count + index])


@kernel
def _settle(location: FacilityLocationState) -> None:
    cost = 0.0
    for rank in range(location.open_count):
        location.losses[location.sites[rank]] = -location.opening_costs[location.sites[rank]]
        cost += location.opening_costs[location.sites[rank]]
    for index in range(len(location.clients)):
        client = location.clients[index]
        location.losses[client.nearest] += client.second_cost - client.cost
        cost += client.cost
    location.cost = cost
    if cost < location.best_cost - 1e-12 * abs(cost) and location.open_count >= location.fewest:
        location.best_cost, location.best_count = cost, location.open_count
        location.improvements += 1
        for rank in range(location.open_count):
            location.best[rank] = location.sites[rank]


@entry
def open_first(location: FacilityLocationState, count: int) -> int:
    """Go to the solution in which just so many of `sites` are open."""
    for index in range(len(location.clients)):
        client = location.clients[index]
        client.nearest = client.second = len(location.sites)
        client.cost = client.second_cost = client.ceiling
    location.open_count = 0
    for rank in range(count):
        _open(location, rank)
    _settle(location)
    return 0


@kernel
def _opening_price(location: FacilityLocationState, site: int) -> float:
    """It also sets the trial losses."""
    count, price = len(location.clients), location.opening_costs[site]
    for rank in range(location.open_count):
        location.trial_losses[location.sites[rank]] = location.losses[location.sites[rank]]
    for index in range(count):
        client, cost = location.clients[index], location.costs[site * count + index]
        if cost < client.second_cost:
            price += min(cost - client.cost, 0.0)
            location.trial_losses[client.nearest] += max(cost, client.cost) - client.second_cost
    return price


@kernel
def _cheapest_to_close(location: FacilityLocationState, losses: Vector[float]) -> int:
    """Each site draws its own Metropolis threshold, so the cheapest is not always chosen."""
    chosen, lowest = 0, math.inf
    for rank in range(location.open_count):
        score = losses[location.sites[rank]] - (
            location.acceptance.temperature + 1e-12 * min(location.scale, abs(location.cost))
        ) * random_allowance(location.rng)
        if score < lowest:
            chosen, lowest = rank, score
    return chosen


@kernel
def _try_opening(location: FacilityLocationState, allowance: float) -> float:
    """Open a site, alone or in exchange for another. Gives the price if it did, and otherwise 0."""
    rank = location.open_count + random_below(
        location.rng, len(location.sites) - location.open_count
    )
    price, is_needed = (
        _opening_price(location, location.sites[rank]),
        location.open_count < location.fewest,
    )
    closing = _cheapest_to_close(location, location.trial_losses)
    loss = location.trial_losses[location.sites[closing]]
    is_exchange = not is_needed and (location.open_count == location.most or loss < 0)
    price += loss if is_exchange else 0.0
    if price > allowance and not is_needed:
        return 0.0
    _open(location, rank)
    if is_exchange:
        _close(location, closing)
    _settle(location)
    return price


@kernel
def _try_closing(location: FacilityLocationState, allowance: float) -> float:
    rank = random_below(location.rng, location.open_count)
    price = location.losses[location.sites[rank]]
    if price > allowance:
        return 0.0
    _close(location, rank)
    _settle(location)
    return price


@entry
def run(location: FacilityLocationState, moves: int) -> int:
    for _ in range(moves):
        allowance, price = location.acceptance.temperature * random_allowance(location.rng), 0.0
        if location.open_count > location.fewest and happens(location.rng, tuning.CLOSING_SHARE):
            price = _try_closing(location, allowance)
        elif location.open_count < len(location.sites):
            price = _try_opening(location, allowance)
        regulate(location.acceptance, 1, price > 0, location.scale)
    return moves
