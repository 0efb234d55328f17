"""What one run of a program shares: its options, its solves and its active model."""

from __future__ import annotations

import threading
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakSet


@dataclass(frozen=True)
class Dialect:
    """The points on which versions of the original disagree."""

    integer_division: bool = False
    list_index_past_end_is_undefined: bool = False
    external_function_takes_container: bool = False
    main_is_entry_point: bool = True


@dataclass(frozen=True)
class Options:
    """What the user asks of every solve of a run."""

    engine: str = "auto"
    time_limit: float | None = None
    quiet: bool = False


@dataclass
class SolveRecord:
    """The outcome of one solve, as `--report` writes it."""

    status: str
    objectives: list[int | float | None]
    bounds: list[int | float | None]
    seconds: float
    iterations: int
    engine: str
    history: list[tuple[float, list[int | float]]]


@dataclass
class Session:
    """One run of a program."""

    options: Options = Options()
    dialect: Dialect = Dialect()
    solves: list[SolveRecord] = field(default_factory=list)
    # Set by the first Ctrl-C: the search ends and the program goes on with the best solution.
    interrupted: threading.Event = field(default_factory=threading.Event)
    # True during a search, when Ctrl-C must set `interrupted` and not end the program.
    searching: bool = False
    # The model that new expressions join. Untyped here, since `model` imports this module.
    active_model: Any = None
    # The files open for writing, which the end of the run closes, and what went wrong in those
    # that closed by themselves.
    writers: WeakSet[Any] = field(default_factory=WeakSet)
    write_failures: list[str] = field(default_factory=list)


current_session: ContextVar[Session] = ContextVar("current_session")
