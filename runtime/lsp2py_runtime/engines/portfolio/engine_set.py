"""The engines of one task: starting them, stopping them, and moving cores between them."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from lsp2py_runtime.engines.protocol import Engine, Event, Failure, SearchTask
from lsp2py_runtime.model.types import Value

LOCAL, CPSAT = "local", "cpsat"
# On a larger problem, setting up both engines at once would noticeably delay the first move.
_MOST_TERMS_SET_UP_AT_ONCE = 10_000


class EngineSet:
    def __init__(
        self, next_task: Callable[[], SearchTask], report: Callable[[str, Event], None]
    ) -> None:
        """`next_task` is what an engine that starts now should work on."""
        self._next_task = next_task
        self._report = report
        self.running: dict[str, Engine] = {}
        self._started: list[Engine] = []
        # Clear while the local engine sets up a large problem, which takes the GIL.
        self._is_local_ready = threading.Event()
        self._is_local_ready.set()

    @property
    def iterations(self) -> int:
        return max((engine.iterations for engine in self._started), default=0)

    def run(self, name: str, threads: int) -> None:
        """An engine is started when it first gets a thread. With none it pauses."""
        if name == LOCAL and not threads:
            self._is_local_ready.set()
        if engine := self.running.get(name):
            engine.use_threads(threads)
        elif threads:
            task = replace(self._next_task(), threads=threads)
            if name != LOCAL:
                task = replace(task, give_way=partial(self._give_way, task.give_way))
            elif task.problem.term_count > _MOST_TERMS_SET_UP_AT_ONCE:
                self._is_local_ready.clear()
            engine = self.running[name] = _maker(name)(task, partial(self._pass_on, name))
            self._started.append(engine)
            try:
                engine.start()
            except Exception as error:
                self._pass_on(name, Failure(error))

    def _give_way(self, to_checks: Callable[[], object]) -> None:
        self._is_local_ready.wait()
        to_checks()

    def _pass_on(self, name: str, event: Event) -> None:
        if name == LOCAL:
            self._is_local_ready.set()
        self._report(name, event)

    def offer(self, name: str, values: Sequence[Value]) -> None:
        if engine := self.running.get(name):
            engine.offer(values)

    def stop(self, name: str) -> None:
        self._is_local_ready.set()
        if engine := self.running.pop(name, None):
            engine.stop()


def _maker(name: str) -> Callable[[SearchTask, Callable[[Event], None]], Engine]:
    if name == LOCAL:
        from lsp2py_runtime.engines import local

        return local.LocalEngine
    from lsp2py_runtime.engines import exact

    return exact.ExactEngine
