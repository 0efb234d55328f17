"""Running the engines on one task: handling their events, and sharing their solutions."""

from __future__ import annotations

import math
from collections import deque
from dataclasses import replace
from queue import Empty, SimpleQueue

from lsp2py_runtime.base.errors import LspError, Unsupported, warn
from lsp2py_runtime.engines import protocol
from lsp2py_runtime.engines.portfolio.checker import Checker
from lsp2py_runtime.engines.portfolio.clock import Clock
from lsp2py_runtime.engines.portfolio.engine_set import CPSAT, LOCAL, EngineSet
from lsp2py_runtime.engines.portfolio.incumbent import Incumbent
from lsp2py_runtime.engines.portfolio.sharing import Share, Sharing
from lsp2py_runtime.engines.protocol import Event, Found, SearchTask
from lsp2py_runtime.ir.calls import costly_calls
from lsp2py_runtime.ir.decisions import Decisions
from lsp2py_runtime.model.ops import Op

__all__ = ["AUTO", "CPSAT", "LOCAL", "Portfolio", "prepare"]

AUTO = "auto"
_TOO_LARGE_TO_HELP = "the cpsat engine did not get the whole model, which is too large for it"

# If the final check needs more than these seconds, the search ends early by the excess.
FREE_CHECK_SECONDS = 0.25
# Engines deduct that reserve from their time, up to this share of it.
LARGEST_RESERVE_SHARE = 0.25
LONG_CHECK_SECONDS = 0.75
MOST_SAMPLES = 30_000


def prepare(engine: str) -> None:
    """Start what takes long to start, so that it overlaps with building the model."""
    if engine != LOCAL:
        from lsp2py_runtime.engines.exact import prestart

        prestart()
    if engine != CPSAT:
        from lsp2py_runtime.engines.local import preload

        preload()


class Portfolio:
    def __init__(
        self,
        task: SearchTask,
        choice: str,
        decisions: Decisions,
        incumbent: Incumbent,
        clock: Clock,
    ) -> None:
        is_shared = choice == AUTO and task.iterations is None
        self._task = replace(task, samples=deque(maxlen=MOST_SAMPLES)) if is_shared else task
        self._choice = choice
        has_floats = Op.FLOAT in task.problem.decision_operators
        self._incumbent = incumbent
        self._clock = clock
        self._began = clock.seconds
        self._events: SimpleQueue[tuple[str, Event]] = SimpleQueue()
        self._engines = EngineSet(
            self._next_task, lambda name, event: self._events.put((name, event))
        )
        # Snapping floats to exact values would spend calls of a function that has a budget.
        may_snap = has_floats and not costly_calls(task.problem, task.formulation.graph)
        self._checker = Checker(incumbent, decisions, task.problem if may_snap else None)
        self._sharing = Sharing(task.seconds, Share.BOTH)
        self._share = Share.BOTH
        # The engines that have not finished or given up, whether or not they run now.
        self._able = {LOCAL, CPSAT} if choice == AUTO else {choice}
        self._errors: dict[str, LspError] = {}
        self._is_cpsat_trusted = True
        self._is_stopped = self._is_compiling = False
        self._last_gain = -math.inf
        # Whether cores may move between the engines.
        self._is_shared = False
        # One thread and an iteration limit ask for a repeatable run, so the engines take turns.
        self._takes_turns = choice == AUTO and task.threads == 1 and task.iterations is not None

    @property
    def iterations(self) -> int:
        return self._engines.iterations

    @property
    def is_exhausted(self) -> bool:
        """Whether the engines have ended, or only the time for a last check is left."""
        is_late = self._checker.has_work and self._seconds_left <= self._reserve
        return is_late or not self._engines.running

    @property
    def _now(self) -> float:
        return self._clock.seconds - self._began

    @property
    def _seconds_left(self) -> float:
        return math.inf if self._task.seconds is None else self._task.seconds - self._now

    @property
    def _reserve(self) -> float:
        return max(self._checker.seconds - FREE_CHECK_SECONDS, 0)

    def _next_task(self) -> SearchTask:
        task = replace(self._task, is_alone=len(self._able) == 1, give_way=self._checker.give_way)
        left = self._seconds_left
        if task.seconds is None:
            return task
        return replace(task, seconds=left - min(self._reserve, LARGEST_RESERVE_SHARE * left))

    def start(self) -> None:
        for index, lowest in enumerate(self._task.problem.lowest_costs):
            self._incumbent.raise_bound(index, lowest)
        self._drop_refuted_proofs()
        if self._choice == AUTO:
            self._share = self._first_share()
        if self._share is Share.LOCAL:
            self._note_refusal(LspError(_TOO_LARGE_TO_HELP))
        is_movable = self._choice == AUTO and self._task.iterations is None
        if is_movable and (self._share is Share.BOTH or self._has_parts_to_search()):
            self._sharing = self._new_sharing()
            self._share, self._is_shared = self._sharing.decide(0.0, None), True
        self._assign_cores()

    def _first_share(self) -> Share:
        """Local search begins alone on what is too large to encode, until it is stuck."""
        from lsp2py_runtime.engines.exact import size

        problem = self._task.problem
        largest = size.largest_helpful(problem, self._task.seconds)
        try:
            # A cheap lower bound on the size comes first: each decision has a variable and a use.
            is_large = 2 * len(problem.decisions) > largest or size.encoding_size(problem) > largest
        except Exception as error:
            self._events.put((CPSAT, protocol.Failure(error)))
            return Share.LOCAL
        return Share.LOCAL if is_large else Share.BOTH

    def _new_sharing(self) -> Sharing:
        from lsp2py_runtime.engines.exact import size

        task = self._task
        # Annealing may lead only once it has cooled, so other models never go without it.
        suits = size.is_nearly_linear(task.problem) or size.is_mixed(task.problem)
        return Sharing(task.seconds, self._share, has_one_core=task.threads == 1, suits_cpsat=suits)

    def _has_parts_to_search(self) -> bool:
        from lsp2py_runtime.engines.exact import size

        return size.can_be_searched_in_parts(self._task.problem, self._task.seconds)

    def _assign_cores(self) -> None:
        if self._is_stopped or self._incumbent.is_settled(self._task.cost_count):
            return
        threads = self._task.threads
        if len(self._able) < 2:
            shares = dict.fromkeys(self._able, threads)
        elif self._share is Share.LOCAL:
            shares = {CPSAT: 0, LOCAL: threads}
        elif self._share is Share.CPSAT or self._takes_turns:
            shares = {CPSAT: threads, LOCAL: 0}
        else:
            shares = {CPSAT: max(1, threads // 2), LOCAL: threads - threads // 2}
        for name, count in shares.items():
            self._engines.run(name, count)

    def wait(self, seconds: float) -> None:
        """Wait for an engine's event, for at most this long, and handle it."""
        try:
            news = self._events.get(timeout=max(seconds, 0))
        except Empty:
            pass
        else:
            self._handle(*news)
            self._drain()
        if self._is_check_due():
            self.check()
        if self._is_shared and len(self._able) == 2:
            self._reconsider_shares()

    def _is_check_due(self) -> bool:
        # A pending solution may refute the proof that would end the search.
        if self._checker.is_urgent or self._incumbent.is_settled(self._task.cost_count):
            return True
        # A long check just before the end would leave no time for the last one.
        return self._checker.is_due and self._seconds_left > 3 * self._reserve

    def _reconsider_shares(self) -> None:
        share = self._sharing.decide(self._now, self._incumbent.open_cost(self._task.cost_count))
        if self._is_compiling and self._sharing.is_taking_turns:
            # The clock stands still, so the turns would too. A proof need not wait for the kernels.
            share = Share.BOTH
        if share is not self._share:
            self._share = share
            self._assign_cores()

    def _drain(self) -> None:
        for _ in range(self._events.qsize()):
            self._handle(*self._events.get())

    def stop(self) -> None:
        self._is_stopped = True
        for name in list(self._engines.running):
            self._engines.stop(name)
        self._clock.resume()

    def collect(self) -> None:
        """After `stop`, handle the events that are still queued."""
        self._drain()
        if not self._is_overdue():
            self.check()
        self._clock.resume()

    def _is_overdue(self) -> bool:
        """Whether a long check has just run past the limit, so that another would gain little."""
        limit = self._task.seconds
        is_long = self._checker.seconds > LONG_CHECK_SECONDS
        return is_long and limit is not None and self._last_gain > limit

    def _handle(self, name: str, event: Event) -> None:
        if name == CPSAT:
            self._sharing.cpsat_reported(self._now)
        elif isinstance(event, Found):
            self._sharing.local_reported(self._now)
        match event:
            case Found():
                self._checker.submit(name, event)
                # A new solution from the engine that holds the incumbent counts as progress at
                # once, since its check may be delayed.
                if name == LOCAL == self._incumbent.engine:
                    self._sharing.local_gained(self._now)
            case protocol.Bound(index, value, noise) if self._is_cpsat_trusted:
                self._incumbent.claim_bound(index, value, noise)
                self._sharing.cpsat_bounded(self._now, index, value)
                self._drop_refuted_proofs()
            case protocol.Inconsistent() if self._is_cpsat_trusted:
                self._incumbent.is_inconsistent = True
                self._drop_refuted_proofs()
            case protocol.Worked(method, seconds, improvements):
                self._incumbent.charge(method, seconds, improvements)
            case protocol.Specialised():
                self._sharing.local_specialised()
            case protocol.Compiling(is_over):
                self._is_compiling = not is_over
                self._clock.resume() if is_over else self._clock.pause()
            case protocol.Finished():
                self.check()
                self._retire(name)
            case protocol.Refusal(what, node, has_stopped):
                site = self._task.formulation.graph.site(node)
                refusal = Unsupported(f"the {name} engine cannot express {what}", site=site)
                # Where all decisions are floats, basin hopping makes better use of the cores.
                has_stopped |= all(each.is_double for each in self._task.problem.decisions)
                self._give_up(name, refusal) if has_stopped else self._note_refusal(refusal)
            case protocol.Failure(error, is_programs_fault):
                if is_programs_fault:
                    raise error
                failure = Unsupported(f"the {name} engine failed: {error}")
                failure.__cause__ = error
                if self._choice == AUTO and name not in self._errors:
                    warn(str(failure))
                self._give_up(name, failure)

    def _note_refusal(self, error: LspError) -> None:
        if str(error) not in map(str, self._incumbent.refusals):
            self._incumbent.refusals.append(error)

    def _give_up(self, name: str, error: LspError) -> None:
        """Retire an engine that cannot go on. Raise only if all failed without a solution."""
        self._errors[name] = error
        self._note_refusal(error)
        self._retire(name)
        if len(self._errors) < (2 if self._choice == AUTO else 1):
            return
        self.check()
        if self._incumbent.engine == "none":
            raise error
        if self._choice != AUTO:
            warn(str(error))

    def _retire(self, name: str) -> None:
        if name not in self._able:
            return
        self._able.remove(name)
        self._engines.stop(name)
        # Once local search has reached the iteration limit, CP-SAT is not restarted.
        is_spent = name == LOCAL and name not in self._errors and self._task.iterations is not None
        if not is_spent:
            # Alone, the exact engine takes larger encodings, and ends with a refusal.
            self._engines.stop(CPSAT)
            self._assign_cores()

    def check(self) -> None:
        """Put the engines' latest solutions through the reference evaluator."""
        for name, values in self._checker.improvements():
            self._task = replace(self._task, start=values, is_start_given=True)
            self._last_gain = self._now
            if name == CPSAT:
                self._sharing.cpsat_gained(self._now)
                self._engines.offer(LOCAL, values)
            else:
                self._sharing.local_gained(self._now)
                self._engines.offer(CPSAT, values)
        self._drop_refuted_proofs()

    def _drop_refuted_proofs(self) -> None:
        """Stop trusting the exact engine's proofs if a verified solution contradicts them."""
        incumbent = self._incumbent
        if incumbent.is_refuted and incumbent.has_claims:
            warn("a verified solution contradicts a proof by CP-SAT; going on without its proofs")
            incumbent.forget_claims()
            self._is_cpsat_trusted = False
            self._retire(CPSAT)
        if incumbent.is_refuted:
            warn("a verified solution contradicts a bound from the model; going on without bounds")
            incumbent.forget_proofs()
