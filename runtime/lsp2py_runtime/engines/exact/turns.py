"""How the search of the whole problem and the neighbourhood search share the child's threads.

On one thread they take turns, which grow longer. With more, some search neighbourhoods all along.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from time import monotonic

from lsp2py_runtime.base.garbage import collector_paused
from lsp2py_runtime.engines.exact.encoding.encoder import Encoding
from lsp2py_runtime.engines.exact.lns.search import NeighbourhoodSearch
from lsp2py_runtime.engines.exact.mailbox import RESTING_SECONDS, Mailbox
from lsp2py_runtime.engines.exact.messages import WORK_A_SECOND, Job
from lsp2py_runtime.engines.exact.programs import program_for
from lsp2py_runtime.engines.exact.refusals import Inexpressible
from lsp2py_runtime.engines.protocol import Refusal
from lsp2py_runtime.ir.problem import Problem

# The whole search's first turn is this share of the job's span, clamped to these seconds.
FIRST_TURN_SHARE = 0.05
SHORTEST_TURN = 0.5
LONGEST_FIRST_TURN = 3.0
TURN_GROWTH = 2.0
# A turn is of use to the whole search if it has a second for each so much of the encoding's size.
SIZE_A_SECOND = 50_000
# The following are in turns. A solve loses what it has learnt, so it may overrun by this much.
OVERRUN = 0.5
# Neighbourhoods are searched until they gain nothing for this long, or for the second if they
# have not gained since the turn before, or if only a proof can end the job.
PATIENCE = 3.0
SHORT_PATIENCE = 0.5
LONGEST_STAY = 12.0
# Threads of Python take turns on one lock, so more of them would only queue.
MOST_HELPERS = 4
# For the passes, which recurse. Windows takes only less than 256 MiB.
STACK_BYTES = 255 * 2**20


def start_deep_thread(work: Callable[[], None]) -> None:
    usual = threading.stack_size(STACK_BYTES)
    threading.Thread(target=work, daemon=True).start()
    threading.stack_size(usual)


class Turns:
    def __init__(self, problem: Problem, job: Job, mailbox: Mailbox) -> None:
        self._problem, self._job, self._mailbox = problem, job, mailbox
        # Why the whole problem has no encoding.
        self.refusal: Refusal | None = job.refusal
        # Guards the next two, which are made when first needed and both derive terms.
        self._making = threading.RLock()
        self._encoding: Encoding | None = None
        self._search: NeighbourhoodSearch | None = None
        self._is_linear_program = all(decision.is_double for decision in problem.decisions)
        self._has_floats = any(decision.is_double for decision in problem.decisions)
        self._rested = 0.0
        self._length = min(max(FIRST_TURN_SHARE * job.span, SHORTEST_TURN), LONGEST_FIRST_TURN)
        self._began = self._now
        self._was_fruitful = False
        self._main = threading.current_thread()
        # Held while a solver must wait for its turn.
        self._between_turns = threading.Lock()
        self._helpers: list[Future[None]] = []
        self._closed = threading.Event()

    @property
    def _now(self) -> float:
        """Under a limit on work no clock is read, so that runs repeat."""
        if self._job.work is None:
            return monotonic() - self._rested
        return self._mailbox.work / WORK_A_SECOND

    def whole(self) -> Encoding | None:
        with self._making, collector_paused():
            if self._encoding is None and self.refusal is None:
                try:
                    self._encoding = Encoding(self._problem, program_for(self._problem))
                except Inexpressible as problem_found:
                    self.refusal = problem_found.refusal
            return self._encoding

    def _neighbourhoods(self) -> NeighbourhoodSearch:
        if self._search is not None:
            return self._search
        with self._making, collector_paused():
            if self._search is None:
                self._search = NeighbourhoodSearch(
                    self._problem, self._job, self._mailbox, self.whole
                )
            return self._search

    @property
    def _has_neighbourhoods(self) -> bool:
        if self._is_linear_program and self.refusal is None:
            return False
        return self._search is None or self._search.is_able

    @property
    def _helper_count(self) -> int:
        mailbox = self._mailbox
        if not self._has_neighbourhoods:
            return 0
        # A MIP solver uses one thread. Several of CP-SAT's are best at finding a first solution.
        if self.refusal or self._has_floats:
            return min(mailbox.threads - 1, MOST_HELPERS)
        return min((mailbox.threads + 2) // 4, MOST_HELPERS) if self._has_solution else 0

    @property
    def _has_solution(self) -> bool:
        return self._mailbox.found is not None or self._mailbox.offer is not None

    @property
    def whole_threads(self) -> int:
        return 1 if self._has_floats else max(self._mailbox.threads - self._helper_count, 1)

    def begin(self) -> Encoding | None:
        """Encode the whole. If that takes long, neighbourhoods get a head start."""
        job, mailbox, least_length = self._job, self._mailbox, self._job.size / SIZE_A_SECOND
        # An engine that runs alone must say at once what it cannot express.
        while not (job.is_alone or self.refusal or mailbox.is_over()):
            if self._length >= least_length or not self._has_neighbourhoods:
                break
            if mailbox.threads > 1:
                self._call_helpers()
                break
            self._search_neighbourhoods()
        encoding = None if mailbox.is_over() else self.whole()
        self._began, self._length = self._now, max(self._length, least_length)
        return encoding

    def must_yield(self, *, can_wait: bool) -> bool:
        """Whether the whole search's running solve must end.

        A solver that asks this from its own thread can wait for its next turn, and so lose nothing.
        """
        is_main = threading.current_thread() is self._main
        # Most small models are proved by then.
        if is_main and self._now - self._began > SHORTEST_TURN:
            self._call_helpers()
        if can_wait:
            with self._between_turns:
                if is_main:
                    self.pass_on()
            return self._mailbox.stopped.is_set()
        # Samples from local search make neighbourhoods the better use of the time.
        overrun = 0.0 if self._mailbox.samples else OVERRUN
        is_late = self._job.work is None and self._is_turn_over(1 + overrun)
        return (is_late and self._has_solution) or self._mailbox.is_held()

    def pass_on(self) -> bool:
        """Between two solves of the whole, give neighbourhoods their turn. Say if it had come."""
        self._rested += self._mailbox.rest()
        if is_due := self._is_turn_over(1):
            self._search_neighbourhoods()
        return is_due

    def _is_turn_over(self, share: float) -> bool:
        is_shared = self._mailbox.threads <= 1 and self._has_neighbourhoods
        return is_shared and self._now - self._began > share * self._length

    def _search_neighbourhoods(self) -> None:
        search, is_fruitful = self._neighbourhoods(), False
        began = gained = self._now
        is_limited = self._job.seconds is not None or self._job.work is not None
        while self._can_step(search) and self._mailbox.threads == 1:
            if search.step():
                gained, is_fruitful = self._now, True
            is_hopeful = search.has_solution and is_limited and (is_fruitful or self._was_fruitful)
            patience = PATIENCE if is_hopeful else SHORT_PATIENCE
            stay = LONGEST_STAY if search.has_solution else PATIENCE
            if self._now > min(gained + patience * self._length, began + stay * self._length):
                break
        self._was_fruitful, self._began = is_fruitful, self._now
        self._length = min(TURN_GROWTH * self._length, 1e9)

    def _can_step(self, search: NeighbourhoodSearch) -> bool:
        self._rested += self._mailbox.rest()
        return search.is_able and not self._mailbox.is_over()

    def search_neighbourhoods_alone(self) -> None:
        """For as long as the job lasts, or until they are of no more use."""
        search = self._neighbourhoods()
        began = gained = self._now
        while self._can_step(search):
            self._call_helpers()
            if search.step():
                gained = self._now
            # Under an iteration limit no engine is paused, and the solve would wait for this one.
            is_stalled = self._now - gained > max(gained - began, SHORTEST_TURN)
            if is_stalled and self._job.work is not None:
                break

    def _call_helpers(self) -> None:
        while len(self._helpers) < self._helper_count:
            number, done = len(self._helpers), Future[None]()
            self._helpers.append(done)
            start_deep_thread(partial(self._help, number, done))

    def _help(self, number: int, done: Future[None]) -> None:
        try:
            search = self._neighbourhoods()
            while search.is_able and not self._closed.is_set() and not self._mailbox.is_over():
                if number < self._helper_count:
                    search.step()
                else:
                    self._closed.wait(RESTING_SECONDS)
        except BaseException as error:
            done.set_exception(error)
        else:
            done.set_result(None)

    def close(self) -> None:
        """Wait for the helpers, and raise what one of them has."""
        self._closed.set()
        for helper in self._helpers:
            helper.result()
