"""Vehicle routing: capacities, time windows, pickup and delivery, optional visits, mixed fleets."""

from __future__ import annotations

from functools import partial

from lsp2py_runtime.engines.local.specialists.common.magnitudes import fits_single_precision, spread
from lsp2py_runtime.engines.local.specialists.protocol import Specialist
from lsp2py_runtime.structure.patterns.context import RecognitionContext
from lsp2py_runtime.structure.patterns.routing import find_routing

# Beyond this, one huge arc in the running cost rounds the ordinary ones away.
_WIDEST_SPREAD = 1e12


def recognise(context: RecognitionContext) -> Specialist | None:
    if (routing := find_routing(context)) is None:
        return None
    matrices = {id(x): x for parts in routing.prices[-1].arcs.values() for x in parts}.values()
    if any(spread(x) > _WIDEST_SPREAD or not fits_single_precision(x) for x in matrices):
        return None
    from lsp2py_runtime.engines.local.specialists.routes.search import RoutesSearch
    from lsp2py_runtime.engines.local.specialists.routes.tables import Tables

    has_more = routing.has_other_costs or routing.has_other_constraints
    is_whole = not has_more and routing.focus == len(context.costs) - 1
    return Specialist("routes", is_whole, partial(RoutesSearch, Tables(routing)), is_checked=True)
