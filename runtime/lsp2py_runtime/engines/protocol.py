"""What the portfolio asks of an engine, and what an engine tells it.

Solutions are lists with a value for each of `Problem.decisions`: an int, a float, or a tuple of
ints. Nothing that an engine says is shown to a user before the reference evaluator agrees.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.model.formulation import Formulation
from lsp2py_runtime.model.types import Number, Value

# A list or a set that local search has met: the index of its kind in `Separable`, and its elements.
Sample = tuple[int, tuple[int, ...]]


@dataclass(frozen=True)
class SearchTask:
    """One phase of a solve."""

    formulation: Formulation
    problem: Problem
    # Only this many costs are compared. The later ones must still be defined.
    cost_count: int
    # Where to start; it may be infeasible. `is_start_given` is false if nobody chose it.
    start: Sequence[Value]
    is_start_given: bool
    seed: int
    threads: int
    # How long the phase will last, for pacing. The portfolio is what ends it.
    seconds: float | None
    # An engine that reaches this iteration limit reports `Finished`.
    iterations: int | None
    # Whether no other engine runs.
    is_alone: bool
    # Long work in Python calls this now and then. It blocks while a solution is being checked, so
    # that the check has the GIL to itself.
    give_way: Callable[[], object] = lambda: None
    # Where engines work together, the local one puts samples here and the exact one takes them.
    samples: deque[Sample] | None = None


@dataclass(frozen=True)
class Found:
    """The engine's best solution so far. A newer one may replace it before it is checked."""

    read: Callable[[], Sequence[Value]]
    # False when it is only the least infeasible solution.
    is_feasible: bool = True
    # True when it comes from a rounded model, so that failing the check is no fault.
    is_approximate: bool = False
    # True when its floats are a linear solver's, for a model that is linear in them.
    is_vertex: bool = False


@dataclass(frozen=True)
class Bound:
    """Among the solutions that are optimal for all earlier costs, none has this cost lower."""

    index: int
    value: Number
    # How far rounding error alone may put an optimal solution's cost above the bound.
    noise: float = 0.0


@dataclass(frozen=True)
class Inconsistent:
    """It is proved that no solution is feasible."""


@dataclass(frozen=True)
class Refusal:
    """The engine cannot express the model."""

    # Completes "the cpsat engine cannot express ...", and names the operator.
    what: str
    # The graph node at fault.
    node: int
    # False if it goes on with parts of the model, and so finds solutions but proves nothing.
    has_stopped: bool = True


@dataclass(frozen=True)
class Failure:
    """The engine broke, or a program's external function raised. The engine has stopped."""

    error: BaseException
    is_programs_fault: bool = False


@dataclass(frozen=True)
class Finished:
    """The engine has nothing more to try."""


@dataclass(frozen=True)
class Compiling:
    """The one-off compilation of kernels has begun or ended. No time limit is charged for it."""

    is_over: bool


@dataclass(frozen=True)
class Worked:
    """A method has had so many more seconds, and improved its engine's best so often in them."""

    method: str
    seconds: float
    improvements: int


@dataclass(frozen=True)
class Specialised:
    """The engine has a search that is made for such a model, and gains from every core."""


Event = (
    Worked | Found | Bound | Inconsistent | Refusal | Failure | Finished | Compiling | Specialised
)


class Engine(Protocol):
    """Made for one task, as `Engine(task, report)`. It may call `report` from any thread."""

    @property
    def iterations(self) -> int:
        """The work done so far, in moves."""

    def start(self) -> None:
        """Begin to search in the background."""

    def offer(self, values: Sequence[Value]) -> None:
        """Take note of a feasible solution from elsewhere, better than any before it."""

    def use_threads(self, count: int) -> None:
        """Take more cores, or fewer. With none it pauses, and keeps its state."""

    def stop(self) -> None:
        """End the search within a fraction of a second. Nothing is reported after this returns."""
