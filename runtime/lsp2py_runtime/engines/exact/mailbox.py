"""What the parent and the child's searches tell each other while a job runs."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Sequence
from time import monotonic

from lsp2py_runtime.engines.exact.best_known import Candidate
from lsp2py_runtime.engines.exact.messages import Job, Progress, SolutionMessage
from lsp2py_runtime.engines.protocol import Sample
from lsp2py_runtime.model.types import Value

RESTING_SECONDS = 0.02
MOST_WAITING_SAMPLES = 30_000


class Mailbox:
    def __init__(self, job: Job, send: Callable[[object], None]) -> None:
        self.send = send
        self.began = monotonic()
        self.stopped = threading.Event()
        # With none, the job pauses.
        self.threads = job.threads
        self.offer: Sequence[Value] | None = None
        self.samples: deque[Sample] = deque(maxlen=MOST_WAITING_SAMPLES)
        # The last solution that was sent. The parent checks only the latest, so none is worse.
        self.found: Candidate | None = None
        self.lock = threading.RLock()
        # In deterministic seconds.
        self.work = 0.0
        self._most_work = job.work

    def add_work(self, work: float) -> None:
        with self.lock:
            self.work += work
            self.send(Progress(self.work))

    def publish(self, candidate: Candidate, *, is_approximate: bool, is_vertex: bool) -> None:
        with self.lock:
            self.found = candidate
            self.send(SolutionMessage(candidate.values, is_approximate, is_vertex))

    def is_over(self) -> bool:
        is_spent = self._most_work is not None and self.work >= self._most_work
        return is_spent or self.stopped.is_set()

    def is_held(self) -> bool:
        """Whether a running solve must end, because the job has or is paused."""
        return not self.threads or self.stopped.is_set()

    def rest(self) -> float:
        """Wait while the job is paused. Give the seconds that this took."""
        began = monotonic()
        while not self.threads and not self.stopped.wait(RESTING_SECONDS):
            pass
        return monotonic() - began
