"""The engine as the portfolio sees it. It only passes messages; the child does the work."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from time import monotonic

from lsp2py_runtime.base.errors import Site
from lsp2py_runtime.engines.exact import memory, size
from lsp2py_runtime.engines.exact.lns.incidence import rows_of
from lsp2py_runtime.engines.exact.messages import (
    Done,
    Job,
    Offer,
    Progress,
    Ready,
    Samples,
    SolutionMessage,
    Stop,
    UseThreads,
)
from lsp2py_runtime.engines.exact.processes import POOL, Child
from lsp2py_runtime.engines.exact.transfer import parts_of
from lsp2py_runtime.engines.protocol import Event, Failure, Found, Refusal, SearchTask
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.model.graph import Graph
from lsp2py_runtime.model.types import Value

# CP-SAT counts its work in deterministic seconds. The least amount still solves a toy model.
ITERATIONS_PER_WORK = 1_000_000
LEAST_WORK = 0.1
# A child that has not stopped after this long is killed. Loading the solver does not count.
GRACE_SECONDS = 0.2
LONGEST_LOADING = 30.0
OFFER_SECONDS = 0.1


class ExactEngine:
    def __init__(self, task: SearchTask, report: Callable[[Event], None]) -> None:
        self._task = task
        self._report = report
        self._work = 0.0
        self._size = 0
        self._refusal: Refusal | None = None
        self._threads = task.threads
        self._offer: Sequence[Value] | None = None
        self._child: Child | None = None
        self._began = monotonic()
        # Reentrant, since `report` may call `stop`.
        self._lock = threading.RLock()
        self._is_stopped = self._was_killed = False
        self._is_done = threading.Event()
        self._news = threading.Event()

    @property
    def iterations(self) -> int:
        done, limit = int(self._work * ITERATIONS_PER_WORK), self._task.iterations
        return done if limit is None else min(done, limit)

    def start(self) -> None:
        self._began = monotonic()
        _in_background(self._run)

    def offer(self, values: Sequence[Value]) -> None:
        self._offer = values

    def use_threads(self, count: int) -> None:
        self._threads = count
        self._news.set()

    def stop(self) -> None:
        with self._lock:
            if self._child and not self._is_stopped:
                POOL.expect(self._child)
                _in_background(self._enforce_stop, self._child)
            self._is_stopped = True
        self._news.set()

    def _tell(self, event: Event) -> None:
        with self._lock:
            if not self._is_stopped:
                self._report(event)

    def _run(self) -> None:
        try:
            ending = self._outline() or self._run_in_child()
        except Exception as error:
            ending = Failure(error)
        if ending:
            self._tell(ending)

    def _outline(self) -> Refusal | None:
        """Estimate the encoding's size. Give a refusal if not even parts can be searched."""
        task, largest = self._task, memory.allowance() // memory.BYTES_PER_UNIT
        task.give_way()
        if not task.is_alone:
            largest = min(largest, size.largest_helpful(task.problem, task.seconds))
        self._size, self._refusal = size.estimate(task.problem, largest)
        has_parts = not task.is_alone and size.can_be_searched_in_parts(task.problem, task.seconds)
        return None if has_parts else self._refusal

    def _run_in_child(self) -> Event | None:
        """Send the task to a child and report its events, but return the final one."""
        child = POOL.acquire()
        with self._lock:
            self._child = None if self._is_stopped else child
        if self._child is None:
            POOL.release(child, is_reusable=True)
            return None
        writer = _in_background(self._write, child)
        done = None
        try:
            done = self._read(child)
            return done.ending if done else Failure(RuntimeError(child.exit_reason()))
        finally:
            self._is_done.set()
            self._news.set()
            if done is None:
                child.kill()
            writer.join()
            with self._lock:
                self._child = None
            is_sound = done is not None and done.is_reusable and not self._was_killed
            POOL.release(child, is_reusable=is_sound)

    def _read(self, child: Child) -> Done | None:
        while (message := child.receive()) is not None:
            if isinstance(message, Done):
                return message
            if isinstance(message, Ready):
                child.is_ready.set()
            elif isinstance(message, Progress):
                self._work = max(self._work, message.work)
            elif isinstance(message, SolutionMessage):
                self._tell(_found(message))
            else:
                self._tell(message)
        return None

    def _write(self, child: Child) -> None:
        for part in parts_of(self._task.problem):
            child.send(part)
            self._task.give_way()
            if self._is_stopped:
                break
        else:
            child.send(self._job())
        self._pass_on_news(child)
        if not self._is_done.is_set():
            child.send(Stop())

    def _enforce_stop(self, child: Child) -> None:
        """In a thread of its own, since writing to a child that hangs may never return."""
        child.is_ready.wait(LONGEST_LOADING)
        if not self._is_done.wait(GRACE_SECONDS):
            with self._lock:
                if self._child is child:
                    self._was_killed = True
                    child.kill()

    def _pass_on_news(self, child: Child) -> None:
        sent, threads = None, self._task.threads
        while not self._is_stopped and not self._is_done.is_set():
            if threads != self._threads:
                child.send(UseThreads(threads := self._threads))
            if threads and (offer := self._offer) is not sent and offer is not None:
                child.send(Offer(offer))
                sent = offer
            if threads and (samples := self._task.samples):
                child.send(Samples([samples.popleft() for _ in range(len(samples))]))
            if self._news.wait(OFFER_SECONDS):
                self._news.clear()

    def _job(self) -> Job:
        task = self._task
        work = None if task.iterations is None else task.iterations / ITERATIONS_PER_WORK
        return Job(
            task.cost_count,
            start=list(task.start) if task.is_start_given else None,
            seed=task.seed,
            threads=task.threads,
            seconds=None if task.seconds is None else task.seconds - (monotonic() - self._began),
            work=None if work is None else max(work, LEAST_WORK),
            is_alone=task.is_alone,
            size=self._size,
            refusal=self._refusal,
            sites=sites_of(task.problem, task.formulation.graph),
        )


def sites_of(problem: Problem, graph: Graph) -> dict[int, int]:
    numbers: dict[Site, int] = {}
    nodes = (row.origin for row in rows_of(problem))
    return {node: numbers.setdefault(graph.site(node), len(numbers)) for node in nodes}


def _in_background(function: Callable[..., None], *arguments: Child) -> threading.Thread:
    thread = threading.Thread(target=function, args=arguments, name="cpsat", daemon=True)
    thread.start()
    return thread


def _found(solution: SolutionMessage) -> Found:
    return Found(
        lambda: solution.values,
        is_approximate=solution.is_approximate,
        is_vertex=solution.is_vertex,
    )
