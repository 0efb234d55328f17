"""Running the engines on one task: sharing out cores, checking and passing on solutions."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from queue import Empty, SimpleQueue
from time import monotonic
from typing import TYPE_CHECKING

from lsp2py_runtime.analysis.decisions import Decisions
from lsp2py_runtime.engines import protocol
from lsp2py_runtime.engines.clock import Clock
from lsp2py_runtime.engines.incumbent import Incumbent
from lsp2py_runtime.engines.protocol import Engine, Event, Found, Task
from lsp2py_runtime.errors import LspError, Unsupported, warn

if TYPE_CHECKING:
    from lsp2py_runtime.engines.local import LocalEngine

LOCAL, CPSAT, AUTO = "local", "cpsat", "auto"

# After checking a solution, wait this many times as long before checking another, and at least
# these seconds.
CHECK_PAUSE_FACTOR = 12
CHECK_PAUSE = 0.02
INFEASIBLE_CHECK_PAUSE = 0.5
# CP-SAT gives its cores up once it has been this long without news while local search leads:
# a share of the time limit, but no fewer seconds than this.
IDLE_SHARE = 0.25
IDLE_SECONDS = 4.0


def prepare(engine: str) -> None:
    """Start what takes long to start, so that it overlaps with building the model."""
    if engine != LOCAL:
        from lsp2py_runtime.engines.cpsat import prestart

        prestart()


class Portfolio:
    def __init__(
        self, task: Task, choice: str, decisions: Decisions, incumbent: Incumbent, clock: Clock
    ) -> None:
        self._task = replace(task, is_alone=choice != AUTO)
        self._choice = choice
        self._has_floats = any(decision.is_double for decision in task.problem.decisions)
        self._decisions = decisions
        self._incumbent = incumbent
        self._clock = clock
        self._events: SimpleQueue[tuple[str, Event]] = SimpleQueue()
        self._engines: dict[str, Engine] = {}
        self._running: set[str] = set()
        self._local: LocalEngine | None = None
        self._unchecked: dict[str, Found] = {}
        self._setbacks: list[LspError] = []
        self._warned: set[str] = set()
        self._next_check = monotonic() + (
            0 if incumbent.verdict.is_feasible else INFEASIBLE_CHECK_PAUSE
        )
        self._last_cpsat_news = clock.seconds
        # One thread and an iteration limit ask for a repeatable run, so the engines take turns.
        self._takes_turns = choice == AUTO and task.threads == 1 and task.iterations is not None

    @property
    def iterations(self) -> int:
        return max((engine.iterations for engine in self._engines.values()), default=0)

    @property
    def is_exhausted(self) -> bool:
        return not self._running

    def start(self) -> None:
        threads = self._task.threads
        if self._choice == AUTO:
            self._start_cpsat(max(1, threads // 2))
            if not self._takes_turns:
                self._start_local(max(1, threads - threads // 2))
        elif self._choice == CPSAT:
            self._start_cpsat(threads)
        else:
            self._start_local(threads)

    def _start_cpsat(self, threads: int) -> None:
        from lsp2py_runtime.engines.cpsat import CpSatEngine

        task = replace(self._task, threads=threads)
        self._launch(CPSAT, CpSatEngine(task, partial(self._report, CPSAT)))

    def _start_local(self, threads: int) -> None:
        from lsp2py_runtime.engines.local import LocalEngine

        self._local = LocalEngine(
            replace(self._task, threads=threads), partial(self._report, LOCAL)
        )
        self._launch(LOCAL, self._local)

    def _launch(self, name: str, engine: Engine) -> None:
        self._engines[name] = engine
        self._running.add(name)
        engine.start()

    def _report(self, name: str, event: Event) -> None:
        self._events.put((name, event))

    def wait(self, seconds: float) -> None:
        """Wait for news from an engine, for at most this long, and act on it."""
        try:
            news = self._events.get(timeout=max(seconds, 0))
        except Empty:
            pass
        else:
            self._handle(*news)
            self._drain()
        if self._is_check_due():
            self.check()
        if self._is_cpsat_idle():
            self._retire(CPSAT)

    def _is_check_due(self) -> bool:
        """Checking takes time from the search, but a first feasible solution never waits."""
        is_first = not self._incumbent.verdict.is_feasible and not self._warned
        if is_first and any(found.is_feasible for found in self._unchecked.values()):
            return True
        return bool(self._unchecked) and monotonic() >= self._next_check

    def _drain(self) -> None:
        for _ in range(self._events.qsize()):
            self._handle(*self._events.get())

    def stop(self) -> None:
        running, self._running = self._running, set()
        for name in running:
            self._engines[name].stop()
        self._clock.resume()

    def collect(self) -> None:
        """After `stop`, take in what the engines said last."""
        self._drain()
        self.check()
        self._clock.resume()

    def _handle(self, name: str, event: Event) -> None:
        if name == CPSAT:
            self._last_cpsat_news = self._clock.seconds
        match event:
            case Found():
                self._unchecked[name] = event
            case protocol.Bound(index, value):
                self._incumbent.raise_bound(index, value)
            case protocol.Inconsistent():
                self._incumbent.is_inconsistent = True
            case protocol.Compiling(is_over):
                self._clock.resume() if is_over else self._clock.pause()
            case protocol.Finished():
                self.check()
                self._retire(name)
            case protocol.Refusal(what, node):
                site = self._task.formulation.graph.site(node)
                self._give_up(
                    name, Unsupported(f"the {name} engine cannot express {what}", site=site)
                )
            case protocol.Failure(error, is_programs_fault):
                if is_programs_fault:
                    raise error
                failure = Unsupported(f"the {name} engine failed: {error}")
                failure.__cause__ = error
                if self._choice == AUTO:
                    warn(str(failure))
                self._give_up(name, failure)

    def _give_up(self, name: str, setback: LspError) -> None:
        """An engine cannot go on. That ends the run only if no engine has got anywhere."""
        self._setbacks.append(setback)
        self._retire(name)
        if len(self._setbacks) < (2 if self._choice == AUTO else 1):
            return
        self.check()
        if self._incumbent.engine == "none":
            raise setback
        if self._choice != AUTO:
            warn(str(setback))

    def _retire(self, name: str) -> None:
        if name not in self._running:
            return
        self._running.remove(name)
        self._engines[name].stop()
        if (
            name != CPSAT
            or self._choice != AUTO
            or self._incumbent.is_settled(self._task.cost_count)
        ):
            return
        if self._local is None:
            self._start_local(self._task.threads)
        else:
            self._local.use_threads(self._task.threads)

    def _is_cpsat_idle(self) -> bool:
        limit, incumbent = self._task.seconds, self._incumbent
        # Without a time limit, only CP-SAT's proof can end the search.
        if limit is None or len(self._running) < 2 or self._task.threads == 1:
            return False
        is_behind = incumbent.engine == LOCAL and incumbent.verdict.is_feasible
        quiet_for = self._clock.seconds - self._last_cpsat_news
        return is_behind and quiet_for > max(IDLE_SECONDS, IDLE_SHARE * limit)

    def check(self) -> None:
        """Put the engines' latest solutions through the reference evaluator."""
        began = monotonic()
        while self._unchecked:
            self._check(*self._unchecked.popitem())
        if self._incumbent.is_refuted:
            warn("a verified solution contradicts a proof by CP-SAT; going on without its proofs")
            self._incumbent.forget_proofs()
            self._retire(CPSAT)
        ended = monotonic()
        shortest = CHECK_PAUSE if self._incumbent.verdict.is_feasible else INFEASIBLE_CHECK_PAUSE
        self._next_check = ended + max(shortest, CHECK_PAUSE_FACTOR * (ended - began))

    def _check(self, name: str, found: Found) -> None:
        incumbent = self._incumbent
        if not found.is_feasible and incumbent.verdict.is_feasible:
            return
        values, before = found.read(), incumbent.solution
        is_vertex = name == CPSAT and self._has_floats
        is_feasible = incumbent.consider(self._decisions.decode(values), name, is_vertex=is_vertex)
        if is_feasible and incumbent.solution is not before:
            # Told of a solution as good as its own, a linear solver would keep its corner quiet.
            for other in self._running - {name} - ({CPSAT} if self._has_floats else set()):
                self._engines[other].offer(values)
        elif not is_feasible and found.is_feasible and not found.is_approximate:
            if name not in self._warned:
                warn(f"a solution of the {name} engine FAILED the check and was dropped")
            self._warned.add(name)
