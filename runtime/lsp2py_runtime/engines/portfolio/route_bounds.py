"""Bounds on the costs of routes, worked out beside the search once that has a solution.

A thread relaxes the problem. The linear programs run in a child process, where they hold no lock
that the search needs and can be ended at any moment.
"""

from __future__ import annotations

import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from time import monotonic, process_time
from typing import TYPE_CHECKING

from lsp2py_runtime.base.errors import warn
from lsp2py_runtime.base.processes import start_child
from lsp2py_runtime.model.ops import Op

if TYPE_CHECKING:
    from lsp2py_runtime.engines.portfolio.incumbent import Incumbent
    from lsp2py_runtime.ir.problem import Problem
    from lsp2py_runtime.model.types import Number
    from lsp2py_runtime.structure.cheap_bounds.routes.fleet import Fleet
    from lsp2py_runtime.structure.cheap_bounds.routes.relaxation import Relaxation

METHOD = "route bound"
# An easy model is solved by then, and so pays nothing.
QUIET_SECONDS = 0.2
# The linear programs get this share of the time limit on one core, within these seconds.
SHARE_OF_TIME = 0.1
LEAST_SECONDS, MOST_SECONDS = 0.5, 120.0


class _Stopped(Exception):
    pass


class RouteBounds:
    def __init__(self, problem: Problem, best: Incumbent, time_limit: float) -> None:
        self._problem, self._best = problem, best
        self._budget = min(max(SHARE_OF_TIME * time_limit, LEAST_SECONDS), MOST_SECONDS)
        self._thread = threading.Thread(target=self._work, name="route bounds", daemon=True)
        self._lock = threading.Lock()
        self._is_stopped = False
        self._child: subprocess.Popen[bytes] | None = None
        # By the index of the cost. The thread writes these, and `poll` passes them on.
        self._bounds: dict[int, Number] = {}
        self._seconds = 0.0

    @classmethod
    def of(cls, problem: Problem, best: Incumbent, time_limit: float) -> RouteBounds | None:
        has_lists = Op.LIST in problem.decision_operators
        return cls(problem, best, time_limit) if has_lists else None

    def poll(self, seconds: float) -> None:
        """Start when the time has come, and give the incumbent what has been proved."""
        if not self._thread.ident and self._best.verdict.is_feasible and seconds >= QUIET_SECONDS:
            self._thread.start()
        for index, bound in self._bounds.copy().items():
            self._best.raise_bound(index, bound)

    def stop(self) -> None:
        with self._lock:
            self._is_stopped = True
            if self._child:
                self._child.kill()
        if self._thread.ident:
            self._thread.join()
            self.poll(0.0)
        if self._bounds:
            self._best.charge(METHOD, self._seconds, 0)

    def _checkpoint(self) -> None:
        if self._is_stopped:
            raise _Stopped

    def _work(self) -> None:
        from lsp2py_runtime.structure.cheap_bounds.routes.relaxation import Relaxation

        began = monotonic()
        try:
            costs = self._problem.costs
            relaxed = [Relaxation(self._problem, cost, self._checkpoint) for cost in costs]
            for index, relaxation in enumerate(relaxed):
                if relaxation.fleets:
                    self._bound(index, relaxation, sum(len(each.fleets) for each in relaxed))
        except _Stopped:
            pass
        except Exception as error:
            warn(f"going on without a bound on the routes, which failed: {error!r}")
        self._seconds = monotonic() - began

    def _bound(self, index: int, relaxation: Relaxation, fleet_count: int) -> None:
        lowest = [fleet.quick_bound() for fleet in relaxation.fleets]
        self._bounds[index] = relaxation.bound(lowest)
        for number, bound in self._from_child(relaxation.fleets, self._budget / fleet_count):
            lowest[number] = max(lowest[number], bound)
            self._bounds[index] = relaxation.bound(lowest)

    def _from_child(self, fleets: Sequence[Fleet], seconds: float) -> Iterator[tuple[int, float]]:
        with self._lock:
            self._checkpoint()
            self._child = child = start_child(f"from {__name__} import serve; serve()")
        assert child.stdin and child.stdout
        # The pipes break when the child is ended.
        with suppress(OSError, EOFError, pickle.UnpicklingError), child:
            with child.stdin:
                pickle.dump((fleets, seconds), child.stdin, pickle.HIGHEST_PROTOCOL)
            while True:
                yield pickle.load(child.stdout)


def serve() -> None:
    """The child: it gives each fleet its seconds, and writes the fleet's number with each bound."""
    from lsp2py_runtime.structure.cheap_bounds.routes.linear_program import LinearProgram

    fleets, seconds = pickle.load(sys.stdin.buffer)
    deadline = process_time()
    for number, fleet in enumerate(fleets):
        deadline += seconds
        for bound in LinearProgram(fleet).bounds():
            sys.stdout.buffer.write(pickle.dumps((number, bound)))
            sys.stdout.buffer.flush()
            if process_time() > deadline:
                break
