"""Quadratic assignment: flows between places, times distances between what stands there."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from lsp2py_runtime.engines.local.jit.library import Kernels
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.searcher import Searcher, make_rng
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.common.cycles import KernelSearch
from lsp2py_runtime.engines.local.specialists.common.magnitudes import (
    WIDEST_SPREAD,
    largest_size,
    ordinary_size,
    spread,
)
from lsp2py_runtime.engines.local.specialists.common.state import AdaptiveTemperature
from lsp2py_runtime.engines.local.specialists.protocol import (
    Changes,
    Pace,
    Specialist,
    SpecialistSearch,
)
from lsp2py_runtime.engines.local.specialists.qap.state import QapState
from lsp2py_runtime.ir.batch_evaluator import Numbers
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.patterns.context import RecognitionContext
from lsp2py_runtime.structure.patterns.qap import Assignment


def recognise(context: RecognitionContext) -> Specialist | None:
    for assignment in context.assignments:
        if 3 <= assignment.size <= tuning.LARGEST_ASSIGNMENT and not assignment.as_tour():
            if _spread(assignment) > WIDEST_SPREAD:
                return None
            return Specialist.of(
                context, "qap", partial(_make_search, assignment), assignment.is_exact
            )
    return None


def _spread(assignment: Assignment) -> float:
    flows, distances = list(assignment.flows.values()), assignment.distances.astype(np.float64)
    np.fill_diagonal(distances, 0)
    place_costs = np.array(list(assignment.place_costs.values()))
    pair_cost = ordinary_size(flows) * ordinary_size(distances)
    beside_pairs = largest_size(place_costs) / pair_cost if pair_cost else spread(place_costs)
    return max(spread(flows) * spread(distances), beside_pairs)


def _layers(flows: Numbers, distances: Numbers) -> list[tuple[Numbers, Numbers]]:
    """If either matrix is symmetric, one layer does for both directions."""
    if np.array_equal(distances, distances.T):
        return [(flows + flows.T, distances)]
    if np.array_equal(flows, flows.T):
        return [(flows, distances + distances.T)]
    return [(flows, distances), (flows.T, distances.T)]


def _make_search(assignment: Assignment, kernels: Kernels, searcher: Searcher) -> SpecialistSearch:
    size = assignment.size
    flows, costs = np.zeros((size, size)), np.zeros((size, size))
    flows[tuple(np.array(list(assignment.flows)).T)] = list(assignment.flows.values())
    for place, row in assignment.place_costs.items():
        costs[place] = row
    distances = assignment.distances.astype(np.float64)
    np.fill_diagonal(distances, 0)
    elements, layers = searcher.random.sample(range(size), size), _layers(flows, distances)
    costs += sum(one.T @ other[elements] for one, other in layers)
    layout = QapState(
        size=size,
        layers=len(layers),
        flows=Vector.of(float, np.ravel([layer[0] for layer in layers])),
        distances=Vector.of(float, np.ravel([layer[1] for layer in layers])),
        both_flows=Vector.of(float, (flows + flows.T).ravel()),
        both_distances=Vector.of(float, (distances + distances.T).ravel()),
        scale=float(np.ptp(costs, axis=1).max()),
        elements=Vector.of(Int32, elements),
        costs=Vector.of(float, costs.ravel()),
        differences=Vector.zeros(float, size),
        fittest=Vector.of(Int32, elements),
        members=Vector.of(Int32, elements * tuning.ASSIGNMENT_POPULATION),
        member_costs=Vector(np.full(tuning.ASSIGNMENT_POPULATION, np.inf)),
        best=Vector.of(Int32, elements),
        improvements=1,
        acceptance=AdaptiveTemperature(rate=tuning.CHILD_UPHILL_RATE),
        rng=make_rng(searcher.random),
    )

    def read_best() -> Changes:
        best = layout.best.array if assignment.op is Op.AT else layout.best.array.argsort()
        return {assignment.permutation.data: tuple(best.tolist())}

    def go_to(values: Sequence[Value]) -> None:
        order = np.array(values[assignment.permutation.data])
        for place, element in enumerate(order if assignment.op is Op.AT else order.argsort()):
            kernels.call("swaps.swap_in", layout, place, int(element))
        kernels.call("swaps.keep_if_fittest", layout)

    def steer(pace: Pace) -> None:
        moves = min(pace.moves_left / max(1 - pace.progress, 0.01), 1e15) if pace.progress else 0
        sweeps = int(2 * moves / size**2 / tuning.CHILDREN_PER_TURN)
        layout.lifetime = min(max(sweeps, tuning.SHORTEST_LIFETIME), tuning.LONGEST_LIFETIME * size)
        layout.least_difference = 2 + tuning.LEAST_DIFFERENCE * size * (1 - pace.progress)

    return KernelSearch(kernels, layout, read_best, go_to, steer, entry="breeding.run")
