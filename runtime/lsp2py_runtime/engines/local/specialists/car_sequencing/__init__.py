"""Sequences whose sliding windows each cost a function of their sum, as in car sequencing."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from lsp2py_runtime.engines.local.jit.library import Kernels
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.searcher import Searcher, make_rng
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.car_sequencing.state import (
    Rearrangement,
    Sequencing,
    WindowRuleRecord,
)
from lsp2py_runtime.engines.local.specialists.common.cycles import KernelSearch, rate_schedule
from lsp2py_runtime.engines.local.specialists.common.magnitudes import WIDEST_SPREAD, spread
from lsp2py_runtime.engines.local.specialists.common.state import AdaptiveTemperature
from lsp2py_runtime.engines.local.specialists.protocol import Specialist, SpecialistSearch
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.patterns import car_sequencing
from lsp2py_runtime.structure.patterns.context import RecognitionContext


def recognise(context: RecognitionContext) -> Specialist | None:
    for permutation in context.permutations:
        rules, is_exact = car_sequencing.find_rules(context.written_out, permutation)
        if rules and spread(np.concatenate([np.diff(x.costs) for x in rules])) <= WIDEST_SPREAD:
            return Specialist.of(
                context, "car_sequencing", partial(_make_search, permutation, rules), is_exact
            )
    return None


def _make_search(
    permutation: Term,
    rules: Sequence[car_sequencing.WindowRule],
    kernels: Kernels,
    searcher: Searcher,
) -> SpecialistSearch:
    size = permutation.lengths[0].longest
    costs = [rule.costs - rule.costs.min() for rule in rules]
    order, widths = searcher.random.sample(range(size), size), [rule.width for rule in rules]
    line = Sequencing(
        rules=Vector.of_columns(
            WindowRuleRecord,
            len(rules),
            width=widths,
            amounts=size * np.arange(len(rules)),
            costs=np.cumsum([0, *map(len, costs[:-1])]),
        ),
        amounts=Vector.of(Int32, np.concatenate([rule.amounts for rule in rules])),
        costs=Vector.of(float, np.concatenate(costs)),
        widest=max(widths),
        scale=max(map(np.max, costs)),
        order=Vector.of(Int32, order),
        seam_costs=Vector(np.full(size + 1, -1.0)),
        move=Rearrangement(),
        spare=Vector.zeros(Int32, size),
        best=Vector.of(Int32, order),
        improvements=1,
        acceptance=AdaptiveTemperature(),
        rng=make_rng(searcher.random),
    )

    def cost_of(elements: Sequence[int]) -> float:
        totals = [np.convolve(x.amounts[elements], [1] * x.width, "valid") for x in rules]
        return float(
            sum(x[total.astype(int)].sum() for x, total in zip(costs, totals, strict=True))
        )

    def go_to(values: Sequence[Value]) -> None:
        offered = list(values[permutation.data])
        line.cost += cost_of(offered) - cost_of(line.order.array.tolist())
        line.order.array[:], line.seam_costs.array[:] = offered, -1.0

    steer = rate_schedule(line, tuning.WINDOWS_COOLING, size**2)
    return KernelSearch(
        kernels, line, lambda: {permutation.data: tuple(line.best.array.tolist())}, go_to, steer
    )
