"""What the parent and the child process tell each other, besides the engine's events."""

from __future__ import annotations

import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO, Any

from lsp2py_runtime.engines.protocol import Refusal, Sample
from lsp2py_runtime.model.types import Value

# A solver gets through about this many of its deterministic seconds in a real one.
WORK_A_SECOND = 0.5
_SPAN_WITHOUT_LIMIT = 60.0


@dataclass(frozen=True)
class Job:
    """Solve the problem whose parts were just sent."""

    cost_count: int
    start: Sequence[Value] | None = None
    seed: int = 0
    threads: int = 1
    seconds: float | None = None
    # In deterministic seconds.
    work: float | None = None
    # Beside another engine, what cannot be encoded whole is still searched in parts.
    is_alone: bool = True
    # The estimated size of the whole encoding, and why it is not to be built.
    size: int = 0
    refusal: Refusal | None = None
    # For the graph node of each constraint and addend of a cost, a number for its place.
    sites: Mapping[int, int] = field(default_factory=dict)

    @property
    def span(self) -> float:
        """The seconds to plan for."""
        if self.work is not None:
            return self.work / WORK_A_SECOND
        return _SPAN_WITHOUT_LIMIT if self.seconds is None else self.seconds


@dataclass(frozen=True)
class UseThreads:
    """With none, the job pauses."""

    count: int


@dataclass(frozen=True)
class Offer:
    values: Sequence[Value]


@dataclass(frozen=True)
class Samples:
    samples: Sequence[Sample]


@dataclass(frozen=True)
class Stop:
    """End the job, or drop the parts of one. Ignored when there is neither."""


@dataclass(frozen=True)
class Ready:
    """The child has loaded the solver."""


@dataclass(frozen=True)
class SolutionMessage:
    values: Sequence[Value]
    is_approximate: bool
    is_vertex: bool = True


@dataclass(frozen=True)
class Progress:
    work: float


@dataclass(frozen=True)
class Done:
    """The last message of a job. It carries the event that ends the engine."""

    ending: Any
    # False if the child has grown so large that it should not be kept.
    is_reusable: bool = True


def send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    stream.flush()


def receive(stream: IO[bytes]) -> Any:
    """The next message, or None once the other process is gone."""
    try:
        return pickle.load(stream)
    except (EOFError, OSError, pickle.UnpicklingError):
        return None
