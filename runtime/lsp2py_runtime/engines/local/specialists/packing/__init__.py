"""Bin packing, with one or several kinds of load."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from lsp2py_runtime.engines.local.jit.library import Kernels
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.searcher import Searcher, make_rng
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.common.cycles import KernelSearch, grouped, owners_in
from lsp2py_runtime.engines.local.specialists.packing.state import Bundle, Packer
from lsp2py_runtime.engines.local.specialists.protocol import (
    Changes,
    Pace,
    Specialist,
    SpecialistSearch,
)
from lsp2py_runtime.engines.local.state import NONE
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.patterns.context import RecognitionContext
from lsp2py_runtime.structure.patterns.packing import Packing, find_packing


def recognise(context: RecognitionContext) -> Specialist | None:
    if (packing := find_packing(context)) is None:
        return None
    return Specialist.of(
        context, "packing", partial(_make_search, packing), True, packing.has_all_constraints
    )


def _make_search(packing: Packing, kernels: Kernels, searcher: Searcher) -> SpecialistSearch:
    (kinds, size), decisions = packing.weights.shape, [x.data for x in packing.family.members]
    shares = packing.weights / packing.capacities[:, None]
    heaviest_first = (-shares.sum(axis=0)).argsort(kind="stable")
    next_items = np.empty(size, np.int32)
    next_items[heaviest_first] = [*heaviest_first[1:], NONE]
    rooms = np.tile(packing.capacities, (size + 1, 1))
    rooms[size] -= packing.weights.sum(axis=1)
    packer = Packer(
        kinds=kinds,
        weights=Vector.of(float, np.append(packing.weights.T, np.zeros(kinds))),
        capacities=Vector.of(float, packing.capacities),
        fewest=max(math.ceil(shares[0].sum() - 1e-9), 1),
        owners=Vector.of(Int32, [size] * size),
        next_items=Vector(next_items),
        first_items=Vector.of(Int32, [NONE] * size + [heaviest_first[0]]),
        pool=size,
        rooms=Vector.of(float, rooms.ravel()),
        worths=Vector.zeros(float, size + 1),
        offers=Vector.zeros(Bundle, tuning.MOST_BUNDLES),
        contents=Vector.zeros(Bundle, tuning.MOST_BUNDLES),
        spare_rooms=Vector.zeros(float, 2 * kinds),
        sides=Vector.zeros(Int32, size),
        best=Vector.zeros(Int32, size),
        rng=make_rng(searcher.random),
    )
    kernels.call("kernels.first_fit", packer)

    def read_best() -> Changes | None:
        has_enough = packer.best_cost <= len(decisions)
        return grouped(packer.best.array.tolist(), decisions) if has_enough else None

    def go_to(values: Sequence[Value]) -> None:
        bins = [list(values[place]) for place in decisions if values[place]]
        fits = (packing.weights[:, x].sum(axis=1) <= packing.capacities for x in bins)
        if sum(map(len, bins)) == size and len(bins) < packer.best_cost and all(map(all, fits)):
            packer.best.array[:] = owners_in(bins, size)
            kernels.call("kernels.go_to_best", packer, len(bins))

    def draw(ends: tuple[float, float]) -> float:
        return math.exp(searcher.random.uniform(*map(math.log, ends)))

    def steer(pace: Pace) -> None:
        packer.bias, packer.growth = draw(tuning.HEAVY_BIASES), draw(tuning.WORTH_GROWTHS)
        packer.temperature = draw(tuning.PACKING_TEMPERATURES) * packing.capacities[0]

    return KernelSearch(kernels, packer, read_best, go_to, steer)
