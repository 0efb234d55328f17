"""Iterated local search: Hartigan's method, perturbed by relocating a whole cluster."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.jit.primitives import entry, kernel, vector_kernel
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.kernels.rng import happens, random_below
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.clusters.state import Clustering


@vector_kernel
def _measure(clustering: Clustering, point: int) -> None:
    """The squared distances from a point to all means."""
    count, distances = len(clustering.sizes), clustering.distances
    for cluster in range(count):
        distances[cluster] = 0.0
    for axis in range(clustering.dimensions):
        coordinate = clustering.points[point * clustering.dimensions + axis]
        for cluster in range(count):
            gap = coordinate - clustering.means[axis * count + cluster]
            distances[cluster] += gap * gap


@kernel
def _weigh_in(clustering: Clustering, point: int, cluster: int, sign: float) -> None:
    clustering.sizes[cluster] += sign
    share = sign / max(clustering.sizes[cluster], 1.0)
    for axis in range(clustering.dimensions):
        place = axis * len(clustering.sizes) + cluster
        coordinate = clustering.points[point * clustering.dimensions + axis]
        clustering.means[place] += share * (coordinate - clustering.means[place])


@kernel
def _transfer(clustering: Clustering, point: int, cluster: int) -> None:
    _weigh_in(clustering, point, clustering.owners[point], -1.0)
    _weigh_in(clustering, point, cluster, 1.0)
    clustering.owners[point] = cluster


@kernel
def _cheapest_other(clustering: Clustering, point: int) -> tuple[int, float]:
    """The cluster whose spread the point would add least to, and by how much."""
    _measure(clustering, point)
    chosen, lowest = 0, math.inf
    for cluster in range(len(clustering.sizes)):
        size = clustering.sizes[cluster]
        price = clustering.distances[cluster] * size / (size + 1)
        if price < lowest and cluster != clustering.owners[point]:
            chosen, lowest = cluster, price
    return chosen, lowest


@kernel
def _improve(clustering: Clustering, point: int) -> bool:
    owner, (other, price) = clustering.owners[point], _cheapest_other(clustering, point)
    size = clustering.sizes[owner]
    if (
        size < 2
        or price >= (1 - 1e-9) * clustering.distances[owner] * size / (size - 1) - clustering.noise
    ):
        return False
    _transfer(clustering, point, other)
    return True


@kernel
def _copy(source: Vector[Int32], to: Vector[Int32]) -> None:
    for point in range(len(source)):
        to[point] = source[point]


@kernel
def _recount(clustering: Clustering) -> None:
    for cluster in range(len(clustering.sizes)):
        clustering.sizes[cluster] = 0.0
    for point in range(len(clustering.owners)):
        _weigh_in(clustering, point, clustering.owners[point], 1.0)


@kernel
def _judge(clustering: Clustering) -> None:
    """After many failures, it goes on from wherever it is."""
    cost = 0.0
    for point in range(len(clustering.owners)):
        _measure(clustering, point)
        cost += clustering.distances[clustering.owners[point]]
    if cost < clustering.best_cost * (1 - 1e-12):
        clustering.best_cost = cost
        clustering.improvements += 1
        _copy(clustering.owners, clustering.best)
    clustering.failures += 1
    is_stuck = clustering.failures > tuning.FAILED_KICKS_PER_CLUSTER * len(clustering.sizes)
    if cost < clustering.kept_cost * (1 - 1e-12) or is_stuck:
        clustering.kept_cost, clustering.failures = cost, 0
        _copy(clustering.owners, clustering.kept)
    _copy(clustering.kept, clustering.owners)
    _recount(clustering)


@entry
def consider(clustering: Clustering) -> int:
    """Go on from `owners`, which Python has set, unless the kept solution is better."""
    _recount(clustering)
    clustering.failures = clustering.settled = 0
    _judge(clustering)
    return 0


@kernel
def _kick(clustering: Clustering) -> None:
    """Dissolve a cluster, and start it again at a random point."""
    cluster = random_below(clustering.rng, len(clustering.sizes))
    for point in range(len(clustering.owners)):
        if clustering.owners[point] == cluster:
            _transfer(clustering, point, _cheapest_other(clustering, point)[0])
    clustering.cursor = random_below(clustering.rng, len(clustering.owners))
    _transfer(clustering, clustering.cursor, cluster)


@entry
def run(clustering: Clustering, moves: int) -> int:
    points = len(clustering.owners)
    for _ in range(moves):
        clustering.cursor = (clustering.cursor + 1) % points
        clustering.settled = (
            0 if _improve(clustering, clustering.cursor) else clustering.settled + 1
        )
        if clustering.settled >= points:
            clustering.settled = 0
            _judge(clustering)
            for _ in range(1 + happens(clustering.rng, tuning.DOUBLE_KICK_SHARE)):
                _kick(clustering)
    return moves
