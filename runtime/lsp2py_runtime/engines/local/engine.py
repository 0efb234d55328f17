"""The local engine as the portfolio sees it: threads that search in slices and share the best."""

from __future__ import annotations

import math
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import replace
from functools import partial
from time import monotonic, thread_time
from typing import TYPE_CHECKING

from lsp2py_runtime.base.errors import LspError, Unsupported, warn
from lsp2py_runtime.base.garbage import collector_paused
from lsp2py_runtime.engines import protocol
from lsp2py_runtime.engines.protocol import Event, SearchTask
from lsp2py_runtime.ir.calls import costly_calls
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.groups import Structures, find_structures
from lsp2py_runtime.structure.separable import find_separable

if TYPE_CHECKING:
    from lsp2py_runtime.engines.local.compile.network import Network
    from lsp2py_runtime.engines.local.control.early_start import EarlyStart
    from lsp2py_runtime.engines.local.jit.library import Kernels
    from lsp2py_runtime.engines.local.searcher import Searcher, Snapshot
    from lsp2py_runtime.engines.local.specialists.protocol import Specialist

# Delay the notice about compiling, since an easy model may be proved optimal first.
_QUIET_COMPILING_SECONDS = 1.5
_RESTING_SECONDS = 0.05
_INTERIM_TURN_SECONDS = 0.5


class _Stopped(BaseException):
    """A cancellation, not an error: error handlers must let it pass."""


class LocalEngine:
    def __init__(self, task: SearchTask, report: Callable[[Event], None]) -> None:
        self._task = task
        self._report = report
        self._deadline = monotonic() + (math.inf if task.seconds is None else task.seconds)
        self._stopping = threading.Event()
        self._is_compiled = threading.Event()
        # Guards all of the following.
        self._lock = threading.RLock()
        self._threads: list[threading.Thread] = []
        self._wanted_threads = task.threads
        self._network: Network | None = None
        self._specialists: list[Specialist] = []
        self._searchers: list[Searcher] = []
        self._workers = self._busy_workers = 0
        self._best: Snapshot | None = None
        self._offered: Sequence[Value] | None = None
        # How often each searcher has improved on `_best`.
        self._improvements: Counter[Searcher] = Counter()

    @property
    def iterations(self) -> int:
        return sum(searcher.search.iterations for searcher in self._searchers)

    @property
    def _has_budget(self) -> bool:
        return bool(costly_calls(self._task.problem, self._task.formulation.graph))

    def start(self) -> None:
        self._spawn(self._prepare)

    def offer(self, values: Sequence[Value]) -> None:
        self._offered = values

    def use_threads(self, count: int) -> None:
        """Take more cores, or fewer. With an iteration limit, the moves are already shared out."""
        with self._lock:
            if self._task.iterations is None or self._network is None:
                self._wanted_threads = count
                self._add_workers()

    def stop(self) -> None:
        with self._lock:
            self._stopping.set()
            for searcher in self._searchers:
                searcher.search.must_stop = 1
        for thread in self._threads:
            thread.join()

    def _spawn(self, work: Callable[[], None]) -> None:
        # External functions run the program's code, which needs its session.
        run = partial(copy_context().run, self._guarded, work)
        with self._lock:
            if not self._stopping.is_set():
                self._threads.append(threading.Thread(target=run, name="local", daemon=True))
                self._threads[-1].start()

    def _guarded(self, work: Callable[[], None]) -> None:
        try:
            work()
        except _Stopped:
            pass
        except Exception as error:
            is_programs = self._network is not None and error is self._network.externals.error
            is_programs |= isinstance(error, LspError) and not isinstance(error, Unsupported)
            self._report(protocol.Failure(error, is_programs_fault=is_programs))

    def checkpoint(self) -> None:
        if self._stopping.is_set():
            raise _Stopped

    def _setup_checkpoint(self) -> None:
        self._task.give_way()
        self.checkpoint()

    def _rest_or_go_on(self, number: int) -> None:
        while number >= self._useful_threads and not self._stopping.wait(_RESTING_SECONDS):
            pass
        self.checkpoint()

    @property
    def _useful_threads(self) -> int:
        """Python runs one external function at a time."""
        externals = self._network and self._network.externals
        is_queued = externals and externals.calls and externals.is_bottleneck
        return min(self._wanted_threads, 1) if is_queued else self._wanted_threads

    def _missing_libraries(self) -> list[str]:
        from lsp2py_runtime.engines.local.control.scheduler import schedule_operators
        from lsp2py_runtime.engines.local.jit.library import cached_kernels
        from lsp2py_runtime.engines.local.jit.sources import CORE, SCHEDULING, SMOOTH

        libraries = [CORE, *(each.library for each in self._specialists if each.library)]
        if self._has_budget or Op.FLOAT in self._task.problem.decision_operators:
            libraries.append(SMOOTH)
        if schedule_operators(self._task.problem, self._specialists):
            libraries.append(SCHEDULING)
        return [library for library in dict.fromkeys(libraries) if not cached_kernels(library)]

    def _compile(self, libraries: Sequence[str]) -> Kernels:
        """Gives the general search's kernels."""
        from lsp2py_runtime.engines.local.jit.library import build_kernels
        from lsp2py_runtime.engines.local.jit.sources import CORE

        if kernels := build_kernels(self._stopping.is_set, [CORE, *libraries]):
            return kernels
        raise _Stopped

    @contextmanager
    def _clock_paused(self) -> Iterator[None]:
        began = monotonic()
        self._report(protocol.Compiling(is_over=False))
        message = "compiling the search kernels; this happens once and counts against no time limit"
        notice = threading.Timer(_QUIET_COMPILING_SECONDS, warn, [message])
        notice.start()
        try:
            yield
        finally:
            notice.cancel()
            self._deadline += monotonic() - began
            self._report(protocol.Compiling(is_over=True))

    def _prepare(self) -> None:
        from lsp2py_runtime.engines.local.scheduling.scope import Scope
        from lsp2py_runtime.engines.local.specialists import find_specialists

        task, problem = self._task, self._task.problem
        with collector_paused():
            structures = find_structures(problem)
            self._specialists = find_specialists(
                problem, structures, task.cost_count, self._setup_checkpoint
            )
        if any(each.is_whole for each in self._specialists) or problem.analysis(Scope).is_whole:
            self._report(protocol.Specialised())
        if missing := self._missing_libraries():
            # A run that must repeat, or whose evaluations may be counted, waits for everything.
            may_begin = task.iterations is None and Op.CALL not in problem.operators
            with self._clock_paused():
                if may_begin:
                    self._begin(structures, self._compile([]))
                self._compile(missing)
        self._is_compiled.set()
        if not (missing and may_begin):
            self._begin(structures, self._compile([]))

    def _begin(self, structures: Structures, kernels: Kernels) -> None:
        from lsp2py_runtime.engines.local.compile.memory import TooLarge
        from lsp2py_runtime.engines.local.compile.network import Network

        task, problem, graph = self._task, self._task.problem, self._task.formulation.graph
        early_start = self._begin_early_start(structures, kernels)
        try:
            with collector_paused():
                network = Network(
                    problem, graph, task.cost_count, kernels, self._setup_checkpoint, structures
                )
        except TooLarge as error:
            term = error.args[0] if error.args else task.problem.costs[0]
            self._report(protocol.Refusal(f"'{term.name}' at this size", term.origin))
            return
        if network.recreation.has_priced_arcs:
            self._report(protocol.Specialised())
        if early_start and (best := early_start.end()):
            self._task = replace(task, start=best)
        with self._lock:
            self._network = network
            self._add_workers()

    def _begin_early_start(self, structures: Structures, kernels: Kernels) -> EarlyStart | None:
        from lsp2py_runtime.engines.local import tuning
        from lsp2py_runtime.engines.local.compile.network import Network
        from lsp2py_runtime.engines.local.control.early_start import EarlyStart
        from lsp2py_runtime.engines.local.searcher import Searcher

        task = self._task
        able = [each for each in self._specialists if each.is_whole and not each.is_checked]
        is_slow = len(structures.other_constraints) >= tuning.CONSTRAINTS_FOR_AN_EARLY_START
        if not (able and is_slow and self._is_compiled.is_set()) or task.iterations is not None:
            return None
        graph, bare = task.formulation.graph, replace(structures, other_constraints=[])
        with collector_paused():
            costs = replace(task.problem, constraints=[])
            network = Network(costs, graph, task.cost_count, kernels, self.checkpoint, bare)
        early_start, searcher = (
            EarlyStart(able[0], self._report),
            Searcher(network, str(task.seed), task.start),
        )
        with self._lock:
            self._searchers = [searcher]
        self._spawn(partial(early_start.play, searcher, self.checkpoint))
        return early_start

    def _add_workers(self) -> None:
        if self._network is None:
            return
        limit = self._task.iterations
        # Counted moves are shared out in advance, so threads could not rest while calls queue.
        is_alone = self._has_budget or (self._network.externals.calls and limit is not None)
        wanted = 1 if is_alone else self._wanted_threads
        for number in range(self._workers, wanted):
            moves = math.inf if limit is None else (limit + number) // wanted
            self._workers += 1
            self._busy_workers += 1
            self._spawn(partial(self._work, self._network, number, moves))

    def _work(self, network: Network, number: int, most_moves: float) -> None:
        from lsp2py_runtime.engines.local.control.methods import methods_for
        from lsp2py_runtime.engines.local.control.worker import Worker
        from lsp2py_runtime.engines.local.searcher import Searcher

        searcher = Searcher(network, f"{self._task.seed}/{number}", self._task.start)
        with self._lock:
            self._searchers = [*self._searchers, searcher]
        self.publish(searcher)
        self.checkpoint()
        if len(searcher.search.arms):
            checkpoint = self._checkpoint_for(searcher, number)
            self._anneal_while_compiling(searcher, checkpoint, is_resting=number > 0)
            methods = methods_for(searcher, self, checkpoint, self._specialists)
            Worker(searcher, self, methods).work(most_moves)
        with self._lock:
            self._busy_workers -= 1
            if self._busy_workers == 0:
                self._report(protocol.Finished())

    def _checkpoint_for(self, searcher: Searcher, number: int) -> Callable[[], None]:
        from lsp2py_runtime.engines.local.control.sampling import Sampler

        task = self._task
        if task.samples is None or not (separable := task.problem.analysis(find_separable)):
            return partial(self._rest_or_go_on, number)
        sampler = Sampler(searcher, separable, task.samples)

        def checkpoint() -> None:
            self._rest_or_go_on(number)
            sampler.sample()

        return checkpoint

    def _anneal_while_compiling(
        self, searcher: Searcher, checkpoint: Callable[[], None], is_resting: bool
    ) -> None:
        """Annealing needs only the first library. The other threads leave the cores to the rest."""
        from lsp2py_runtime.engines.local.control.annealer import Annealer
        from lsp2py_runtime.engines.local.control.pacing import Turn

        if not (is_resting or self._is_compiled.is_set()):
            annealer = Annealer(searcher, self, checkpoint)
            with self.charging(searcher, annealer.name):
                while not (annealer.is_spent or self._is_compiled.is_set()):
                    annealer.take(Turn(math.inf, _INTERIM_TURN_SECONDS))
        while not self._is_compiled.wait(_RESTING_SECONDS):
            checkpoint()

    @property
    def seconds_left(self) -> float:
        return self._deadline - monotonic()

    @contextmanager
    def charging(self, searcher: Searcher, method: str) -> Iterator[None]:
        began, before = thread_time(), self._improvements[searcher]
        try:
            yield
        finally:
            improvements = self._improvements[searcher] - before
            self._report(protocol.Worked(method, thread_time() - began, improvements))

    def shared_solutions(self) -> tuple[Sequence[Value] | None, Snapshot | None]:
        """With an iteration limit nothing is shared, so that runs repeat."""
        offered, self._offered = self._offered, None
        return (offered, self._best) if self._task.iterations is None else (None, None)

    def publish(self, searcher: Searcher, is_own: bool = True) -> None:
        from lsp2py_runtime.engines.local.compile.externals import OverBudget

        error = searcher.network.externals.error
        if error and not isinstance(error, OverBudget):
            self._report(protocol.Failure(error, is_programs_fault=True))
            raise _Stopped
        with self._lock:
            if self._best is None or searcher.best_rank < self._best.rank:
                self._best = best = searcher.snapshot()
                self._improvements[searcher] += is_own
                self._report(protocol.Found(best.values, is_feasible=best.rank[0] == 0))
        if error:
            self._report(protocol.Finished())
            raise _Stopped
