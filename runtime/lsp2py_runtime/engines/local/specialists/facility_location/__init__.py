"""Sites to open, where each client pays for the nearest: p-median, and facility location."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from lsp2py_runtime.engines.local.jit.library import Kernels
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.searcher import Searcher, make_rng
from lsp2py_runtime.engines.local.specialists import tuning
from lsp2py_runtime.engines.local.specialists.common.cycles import KernelSearch, rate_schedule
from lsp2py_runtime.engines.local.specialists.common.state import AdaptiveTemperature
from lsp2py_runtime.engines.local.specialists.facility_location.state import (
    Client,
    FacilityLocationState,
)
from lsp2py_runtime.engines.local.specialists.protocol import Changes, Specialist, SpecialistSearch
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.patterns.context import RecognitionContext
from lsp2py_runtime.structure.patterns.facility_location import Sites, find_sites


def recognise(context: RecognitionContext) -> Specialist | None:
    if (sites := find_sites(context)) is None:
        return None
    make_search = partial(_make_search, sites, Vector.of(float, np.array(sites.clients).T.ravel()))
    return Specialist.of(
        context, "facility_location", make_search, sites.has_all_costs, sites.has_all_constraints
    )


def _make_search(
    sites: Sites, costs: Vector[float], kernels: Kernels, searcher: Searcher
) -> SpecialistSearch:
    count = len(sites.opening_costs)
    ceilings = dict.fromkeys(("cost", "second_cost", "ceiling"), sites.ceilings)
    location = FacilityLocationState(
        costs=costs,
        opening_costs=Vector(sites.opening_costs),
        fewest=sites.fewest,
        most=min(sites.most, count),
        scale=np.ptp(sites.clients, axis=1).sum() / min(sites.most, count)
        + np.abs(sites.opening_costs).max(),
        clients=Vector.of_columns(
            Client, len(sites.clients), nearest=count, second=count, **ceilings
        ),
        sites=Vector.of(Int32, range(count)),
        losses=Vector.zeros(float, count + 1),
        trial_losses=Vector.zeros(float, count + 1),
        best=Vector.zeros(Int32, count),
        best_cost=math.inf,
        acceptance=AdaptiveTemperature(),
        rng=make_rng(searcher.random),
    )

    def read_best() -> Changes:
        chosen = location.best.array[: location.best_count].tolist()
        if sites.is_set:
            return {sites.decisions[0].data: tuple(chosen)}
        closed = {flag.data: 0 for flag in sites.decisions}
        return closed | {sites.decisions[site].data: 1 for site in chosen}

    def go_to(values: Sequence[Value]) -> None:
        own = [values[decision.data] for decision in sites.decisions]
        chosen = list(own[0]) if sites.is_set else np.flatnonzero(own).tolist()
        if max(location.fewest, 1) <= len(chosen) <= location.most:
            location.sites.array[:] = [*chosen, *sorted(set(range(count)) - set(chosen))]
            kernels.call("kernels.open_first", location, len(chosen))

    return KernelSearch(
        kernels, location, read_best, go_to, rate_schedule(location, tuning.SITES_COOLING, count)
    )
