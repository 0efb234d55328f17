"""What one run of a program shares: its options, its solves and its active model."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypedDict
from weakref import WeakSet

from lsp2py_runtime.base.progress import Bar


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
    # Replaces the program's seed.
    seed: int | None = None
    # The most that a solve may use. The program may ask for fewer.
    threads: int | None = None


class MethodRecord(TypedDict):
    """A way to search: its seconds on all threads, and how often it beat its engine's best."""

    name: str
    seconds: float
    improvements: int


@dataclass
class SolveRecord:
    """The outcome of one solve. The histories hold the seconds of each change."""

    status: str
    objectives: list[int | float | None]
    bounds: list[int | float | None]
    seconds: float
    iterations: int
    engine: str
    history: list[tuple[float, list[int | float]]]
    bound_history: list[tuple[float, list[int | float | None]]] = field(default_factory=list)
    interrupted: bool = False
    methods: list[MethodRecord] = field(default_factory=list)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An old pickle lacks the later fields."""
        vars(self).update(vars(SolveRecord(**state)))


@dataclass
class Session:
    """One run of a program."""

    options: Options = Options()
    dialect: Dialect = Dialect()
    solves: list[SolveRecord] = field(default_factory=list)
    # The solver's parameters that the command line gave an idiomatic translation.
    parameters: dict[str, Any] = field(default_factory=dict)
    # Those of them that win over the program's own, as `hxSeed` does over `lsSeed`.
    overrides: dict[str, Any] = field(default_factory=dict)
    # Set by Ctrl-C: the search ends and the program goes on with the best solution.
    interrupted: threading.Event = field(default_factory=threading.Event)
    # Whether `interrupted` stays set for the searches to come, as it does after SIGTERM.
    is_ending: bool = False
    # True during a search, when Ctrl-C must set `interrupted` and not end the program.
    searching: bool = False
    # The globals that Python code gave to the run, as it gave them.
    data: Mapping[str, Any] | None = None
    # The model that new expressions join. Untyped here, since `model` imports this module.
    active_model: Any = None
    # Called with the model of the run's first solve, to set its start.
    warm_start: Callable[[Any], None] | None = None
    # Called with the model of each solve, before anything else.
    before_solve: Callable[[Any], None] | None = None
    # Called often during a search, with its model and its `Incumbent`, and whether it is over.
    keep_solution: Callable[[Any, Any, bool], None] | None = None
    # The `SolvedModel` of the latest solve.
    solved: Any = None
    bar: Bar = field(default_factory=Bar)
    # The files open for writing, which the end of the run closes, and what went wrong in those
    # that closed by themselves.
    writers: WeakSet[Any] = field(default_factory=WeakSet)
    write_failures: list[str] = field(default_factory=list)


current_session: ContextVar[Session] = ContextVar("current_session")
# The run of `lsp2py python`. The threads that its script starts do not inherit the context.
launched_sessions: list[Session] = []


def enclosing_session() -> Session | None:
    """The run that Python code is part of, whose options then prevail over those of a solve."""
    session = current_session.get(None)
    if session is None and launched_sessions:
        launched = launched_sessions[-1]
        return Session(launched.options, launched.dialect, launched.solves)
    return session
