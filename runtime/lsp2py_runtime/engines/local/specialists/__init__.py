"""Searches for single structures. `protocol.py` says how they work, and how to add one."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from lsp2py_runtime.base.errors import warn

if TYPE_CHECKING:
    from lsp2py_runtime.engines.local.specialists.protocol import Specialist
    from lsp2py_runtime.ir.problem import Problem
    from lsp2py_runtime.structure.groups import Structures
    from lsp2py_runtime.structure.patterns.context import RecognitionContext

# With this environment variable set to "off", the general search works alone.
SWITCH = "LSP2PY_SPECIALISTS"

PACKAGES: tuple[str, ...] = (
    "shop",
    "tour",
    "qap",
    "car_sequencing",
    "routes",
    "flow_shop",
    "packing",
    "clusters",
    "facility_location",
    "knapsack",
    "quadratic",
)
_PACKAGES_FOR_VIEWS = ("qap", "car_sequencing", "packing")


def find_specialists(
    problem: Problem,
    structures: Structures,
    cost_count: int,
    checkpoint: Callable[[], None] = lambda: None,
) -> list[Specialist]:
    """The first one for the whole model, or else all that have a part of it."""
    from lsp2py_runtime.ir.calls import without_calls
    from lsp2py_runtime.structure.patterns.context import RecognitionContext

    if os.environ.get(SWITCH, "").lower() == "off":
        return []
    # External functions are too costly to call on trial values, so specialists see only the rest.
    plain = without_calls(problem)
    if plain is not problem:
        kept = set(plain.constraints)
        others = [each for each in structures.other_constraints if each in kept]
        structures = replace(structures, other_constraints=others)
        found = find_specialists(plain, structures, cost_count, checkpoint)
        has_costs = plain.costs[:cost_count] == list(problem.costs[:cost_count])
        return [
            replace(x, is_whole=False, has_all_costs=x.has_all_costs and has_costs) for x in found
        ]
    context = RecognitionContext(problem, structures, problem.costs[:cost_count], checkpoint)
    finders = [partial(_recognise, package, context) for package in PACKAGES]
    found = []
    for finder in [*finders, partial(_recognise_in_views, context)]:
        checkpoint()
        if specialist := _guarded(finder):
            if specialist.is_whole:
                return [specialist]
            found.append(specialist)
    return found


def _recognise(package: str, context: RecognitionContext) -> Specialist | None:
    found: Specialist | None = import_module(f"{__name__}.{package}").recognise(context)
    return found and replace(found, name=package)


def _recognise_in_views(context: RecognitionContext) -> Specialist | None:
    from lsp2py_runtime.engines.local.specialists.common.viewed import through
    from lsp2py_runtime.structure.patterns.views import views_of

    for view in views_of(context):
        for package in _PACKAGES_FOR_VIEWS:
            if specialist := _recognise(package, view.context):
                return through(view, specialist)
    return None


def _guarded(finder: Callable[[], Specialist | None]) -> Specialist | None:
    """The general search needs no specialist, so a fault in one must not end it."""
    import numpy as np

    try:
        with np.errstate(all="ignore"):
            return finder()
    except Exception as error:
        warn(f"going on without a specialised search, which failed: {error!r}")
        return None
