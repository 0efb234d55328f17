"""A specialist searches one structure with data of its own, far faster than the general search.

To add one:

1. Find the structure in `structure/`. Specialists only propose: the general search prices all that
   it hands over, so a wrong guess costs time and never a wrong answer.
2. Make a package here with `recognise(context) -> Specialist | None`, and list it in `__init__.py`.
3. Put its records in the package's `state.py`, and its kernels in `kernels.py` or `kernels/`. They
   are compiled, as the library of the package's name, when a model first needs them. Only kernels
   may import kernels. An `@entry` takes any record and some integers, and Python calls it with
   `kernels.call("module.function", record, ...)`.

Where the structure is not the whole model, there are two ways to respect the rest. A *relaxed*
specialist ignores it, and the general search repairs its solution after each turn. Otherwise
its kernels put their moves to the general evaluator, through `common/callback.py`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from lsp2py_runtime.engines.local.jit.library import Kernels
from lsp2py_runtime.engines.local.searcher import Searcher
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.patterns.context import RecognitionContext

# New values for some of the decisions, by their place in `Problem.decisions`.
Changes = Mapping[int, Value]


def with_changes(values: Sequence[Value], changes: Changes) -> list[Value]:
    changed = list(values)
    for decision, value in changes.items():
        changed[decision] = value
    return changed


class Pace(NamedTuple):
    # How much of the turn has passed, from 0 to 1.
    progress: float
    # About how many more moves it will hold. Infinite until the speed is known.
    moves_left: float


class SpecialistSearch(Protocol):
    """One thread's search. It lives through all turns, which grow longer."""

    def begin_turn(self, best: Sequence[Value]) -> None:
        """`best` is the best solution that anyone has. It may be infeasible."""

    def advance(self, moves: int, pace: Pace) -> int:
        """Make about this many moves, and give how many. None at all retires it."""

    def news(self) -> Changes | None:
        """Its best solution of this turn, if that has changed since the last call."""


@dataclass(frozen=True)
class Specialist:
    # The name of its package, or None if it has no kernels.
    library: str | None
    # Whether the structure accounts for every constraint and cost.
    is_whole: bool
    # The searcher is for its `network` and its `random`. A search must not move it.
    make_search: Callable[[Kernels, Searcher], SpecialistSearch]
    # Whether its kernels consult the general evaluator about the rest.
    is_checked: bool = False
    # Whether it misses nothing but constraints, so that a feasible solution needs no repair.
    has_all_costs: bool = False
    # The name of its package. Whoever finds it fills this in.
    name: str = ""

    @staticmethod
    def of(
        context: RecognitionContext,
        library: str | None,
        make_search: Callable[[Kernels, Searcher], SpecialistSearch],
        is_exact: bool = True,
        has_all_constraints: bool = False,
    ) -> Specialist:
        """A relaxed specialist for the first cost, which it prices exactly or in part."""
        has_all_costs = is_exact and len(context.costs) == 1
        is_whole = has_all_costs and (has_all_constraints or not context.constraints)
        return Specialist(library, is_whole, make_search, has_all_costs=has_all_costs)
