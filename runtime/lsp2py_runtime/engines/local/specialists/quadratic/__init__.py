"""Quadratic binary optimisation (QUBO) with few or no constraints, such as maximum cut."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from lsp2py_runtime.engines.local.jit.library import Kernels
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.searcher import Searcher, make_rng
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.common.cycles import KernelSearch, rate_schedule
from lsp2py_runtime.engines.local.specialists.common.magnitudes import (
    WIDEST_SPREAD,
    fits_single_precision,
    spread,
)
from lsp2py_runtime.engines.local.specialists.common.state import AdaptiveTemperature
from lsp2py_runtime.engines.local.specialists.protocol import Changes, Specialist, SpecialistSearch
from lsp2py_runtime.engines.local.specialists.quadratic.state import Coupling, QuboState
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.patterns.context import RecognitionContext
from lsp2py_runtime.structure.patterns.quadratic import Quadratic, find_quadratic


def recognise(context: RecognitionContext) -> Specialist | None:
    if context.structures.one_hots or len(context.constraints) > tuning.MOST_IGNORED_CONSTRAINTS:
        return None
    if (quadratic := find_quadratic(context.addends[0])) is None:
        return None
    costs = np.concatenate([quadratic.couplings, quadratic.costs])
    if spread(costs) > WIDEST_SPREAD or not fits_single_precision(costs):
        return None
    return Specialist.of(context, "quadratic", partial(_make_search, quadratic))


def _make_search(quadratic: Quadratic, kernels: Kernels, searcher: Searcher) -> SpecialistSearch:
    size = len(quadratic.decisions)
    owners, others = np.concatenate([quadratic.pairs, quadratic.pairs[:, ::-1]]).T
    strengths, order = np.tile(quadratic.couplings, 2), owners.argsort(kind="stable")
    qubo = QuboState(
        first_couplings=Vector.of(Int32, owners[order].searchsorted(np.arange(size + 1))),
        couplings=Vector.of_columns(
            Coupling, len(order), other=others[order], strength=strengths[order]
        ),
        scale=np.bincount(owners, np.abs(strengths)).max(),
        directions=Vector(np.ones(size)),
        fields=Vector(quadratic.costs.copy()),
        best=Vector(np.ones(size)),
        improvements=1,
        acceptance=AdaptiveTemperature(),
        rng=make_rng(searcher.random),
    )

    def read_best() -> Changes:
        values = (qubo.best.array < 0).astype(int).tolist()
        return dict(zip(quadratic.decisions.tolist(), values, strict=True))

    def go_to(values: Sequence[Value]) -> None:
        flags = np.array([values[place] for place in quadratic.decisions.tolist()], float)
        coupled = np.bincount(owners, strengths * flags[others], size)
        qubo.directions.array[:], qubo.fields.array[:] = 1 - 2 * flags, quadratic.costs + coupled
        qubo.cost = float(flags @ (quadratic.costs + coupled / 2))

    return KernelSearch(
        kernels, qubo, read_best, go_to, rate_schedule(qubo, tuning.QUADRATIC_COOLING, size**2)
    )
