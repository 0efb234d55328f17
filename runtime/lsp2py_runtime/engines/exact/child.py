"""The child process: it reads problems from its parent, and encodes and solves them."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
import traceback
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import IO

from lsp2py_runtime.base.garbage import collector_paused
from lsp2py_runtime.engines.exact import memory, messages
from lsp2py_runtime.engines.exact.encoding.encoder import Encoding
from lsp2py_runtime.engines.exact.mailbox import Mailbox
from lsp2py_runtime.engines.exact.messages import Done, Job, Offer, Ready, Samples, Stop, UseThreads
from lsp2py_runtime.engines.exact.programs import program_for
from lsp2py_runtime.engines.exact.refusals import Inexpressible
from lsp2py_runtime.engines.exact.search import ExactSearch
from lsp2py_runtime.engines.exact.transfer import Part, assemble
from lsp2py_runtime.engines.exact.turns import Turns, start_deep_thread
from lsp2py_runtime.engines.protocol import Event, Failure, Finished, Inconsistent
from lsp2py_runtime.ir.problem import Problem

# The passes recurse as deep as expressions nest.
DEEPEST_RECURSION = 5_000_000
# A child that has grown beyond this is not kept, since it would not give the memory back.
LARGEST_KEPT_BYTES = 2**30
WATCH_SECONDS = 0.1
SWITCH_SECONDS = 0.0005


def solve(problem: Problem, job: Job, mailbox: Mailbox) -> Event:
    """Run a job, and give the event that ends it."""
    with closing(Turns(problem, job, mailbox)) as turns:
        if encoding := turns.begin():
            return _solve_whole(problem, encoding, job, mailbox, turns)
        if turns.refusal and not job.is_alone:
            mailbox.send(replace(turns.refusal, has_stopped=False))
            turns.search_neighbourhoods_alone()
        return turns.refusal or Finished()


def _solve_whole(
    problem: Problem, encoding: Encoding, job: Job, mailbox: Mailbox, turns: Turns
) -> Event:
    search = ExactSearch(problem, encoding, job, mailbox, turns)
    search.run()
    if search.fault:
        return Failure(RuntimeError(f"the linear solver gave up: {search.fault}"))
    if search.is_inconsistent and encoding.tolerance_matters:
        # Another engine might find a solution within the tolerance, so look for one first.
        with suppress(Inexpressible):
            with collector_paused():
                encoding = Encoding(problem, program_for(problem), is_lenient=True)
            lenient = ExactSearch(problem, encoding, job, mailbox, turns)
            lenient.run()
            if lenient.has_solution or mailbox.stopped.is_set():
                return Finished()
    if search.is_inconsistent:
        mailbox.send(Inconsistent())
    return Finished()


class _Server:
    def __init__(self, requests: IO[bytes], replies: IO[bytes]) -> None:
        self._requests, self._replies = requests, replies
        self._lock = threading.Lock()

    def _send(self, message: object) -> None:
        with self._lock:
            messages.send(self._replies, message)

    def serve(self) -> None:
        """Until the parent closes the pipe, as it also does by dying."""
        self._send(Ready())
        parts: list[Part] = []
        mailbox = Mailbox(Job(0), self._send)
        while (message := messages.receive(self._requests)) is not None:
            if isinstance(message, Part):
                parts.append(message)
            elif isinstance(message, Job):
                mailbox = Mailbox(message, self._send)
                start_deep_thread(partial(self._work, parts, message, mailbox))
                parts = []
            elif isinstance(message, Offer):
                mailbox.offer = message.values
            elif isinstance(message, Samples):
                mailbox.samples.extend(message.samples)
            elif isinstance(message, UseThreads):
                mailbox.threads = message.count
            elif isinstance(message, Stop):
                mailbox.stopped.set()
                if parts:
                    parts = []
                    self._send(Done(Finished()))

    def _work(self, parts: list[Part], job: Job, mailbox: Mailbox) -> None:
        try:
            with collector_paused():
                problem = assemble(parts)
            parts.clear()
            ending = solve(problem, job, mailbox)
        except MemoryError:
            ending = Failure(RuntimeError("it ran out of memory"))
        except Exception as error:
            fault = RuntimeError(f"{type(error).__name__}: {error}")
            fault.add_note(traceback.format_exc(limit=-12))
            ending = Failure(fault)
        self._send(Done(ending, is_reusable=memory.peak() <= LARGEST_KEPT_BYTES))


def _watch_memory() -> None:
    allowance = memory.allowance()
    while memory.peak() <= allowance:
        time.sleep(WATCH_SECONDS)
    print(f"it ran out of memory, at {allowance / 2**30:.1f} GB", file=sys.stderr, flush=True)
    os._exit(1)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.setrecursionlimit(DEEPEST_RECURSION)
    # SCIP calls back at each node, and must not wait long for a thread that encodes a part.
    sys.setswitchinterval(SWITCH_SECONDS)
    memory.raise_oom_score()
    # Whatever a library prints goes to the error stream, and not among the messages.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    threading.Thread(target=_watch_memory, daemon=True).start()
    with suppress(BrokenPipeError):
        _Server(sys.stdin.buffer, replies).serve()
    os._exit(0)
