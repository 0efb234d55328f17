"""One run of a program, from its globals to its last output."""

from __future__ import annotations

import sys
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from types import FunctionType, ModuleType
from typing import Any

from lsp2py_runtime import faults
from lsp2py_runtime.arguments import ENGINES, assignment
from lsp2py_runtime.conversion import from_python
from lsp2py_runtime.deepstack import call_deep
from lsp2py_runtime.dialects import dialect_of
from lsp2py_runtime.errors import LspError, UsageError
from lsp2py_runtime.program import Module, Program
from lsp2py_runtime.result import Result
from lsp2py_runtime.session import Options, Session, current_session
from lsp2py_runtime.stdlib.library import Library
from lsp2py_runtime.stdlib.streams import close_writers
from lsp2py_runtime.values import sequence
from lsp2py_runtime.values.objects import Class

BANNER = "lsp2py, an open runtime for LocalSolver/Hexaly models"


@dataclass(frozen=True)
class Request:
    """What a run is given, besides its options."""

    words: Sequence[str] = ()
    data: Mapping[str, Any] = field(default_factory=dict)
    version: str | None = None
    skip: Collection[str] = ()
    is_loaded: bool = False


def run(
    model: ModuleType,
    data: Mapping[str, Any] | None = None,
    *,
    time_limit: float | None = None,
    engine: str = "auto",
    quiet: bool = False,
    dialect: str | float | None = None,
    args: Sequence[str] = (),
    skip: Collection[str] = (),
) -> Result:
    """Run a loaded or imported program, from fresh globals.

    `data` sets globals, as the command line does, and is copied. `args` are command-line words.
    `skip` names functions to leave out, such as "input". A fault raises `ProgramError`.
    """
    if engine not in ENGINES:
        raise UsageError(f"the engine must be one of {', '.join(ENGINES)}, not {engine!r}")
    if time_limit is not None and not time_limit >= 0:
        raise UsageError(f"the time limit must be a number of seconds, not {time_limit!r}")
    values = {name: from_python(value) for name, value in (data or {}).items()}
    version = None if dialect is None else str(dialect)
    skipped = [skip] if isinstance(skip, str) else skip
    program, session = Program.fresh(model), Session(Options(engine, time_limit, quiet))
    execute(program, session, Request(args, values, version, skipped))
    return Result(program, session.solves)


def execute(program: Program, session: Session, request: Request) -> None:
    """Run `program` on a deep stack. The first Ctrl-C during a search only ends that search."""

    def work() -> None:
        current_session.set(session)
        try:
            try:
                _start(program, session, request)
            finally:
                close_writers(session)
            if session.write_failures:
                raise LspError(session.write_failures[0])
        except BrokenPipeError:
            raise
        except Exception as error:
            raise faults.diagnose(error, program) from error

    def absorb() -> bool:
        if not session.searching or session.interrupted.is_set():
            return False
        session.interrupted.set()
        return True

    try:
        call_deep(work, absorb)
    except KeyboardInterrupt:
        session.interrupted.set()
        close_writers(session)
        raise


def _start(program: Program, session: Session, request: Request) -> None:
    if not session.options.quiet:
        sys.stdout.write(f"{BANNER}\nLoad {program.name}...\n")
    if not request.is_loaded:
        program.load()
    session.dialect = dialect_of(request.version or program.version)
    if session.dialect.integer_division and not dialect_of(program.version).integer_division:
        raise UsageError(f"for integer division, translate again with --dialect {request.version}")
    has_model = isinstance(program.get("model"), FunctionType)
    main = program.get("main") if session.dialect.main_is_entry_point or not has_model else None
    has_main = isinstance(main, FunctionType)
    if not (has_main or has_model):
        raise LspError("nothing to run: the program declares neither main() nor model()")
    _set_globals(program, request, has_main)
    if isinstance(main, FunctionType):
        main(*([sequence(request.words)] if main.__code__.co_argcount else []))
    else:
        from lsp2py_runtime.solving.classic import run_classic  # Only a model needs the solver.

        run_classic(program)


def _set_globals(program: Program, request: Request, has_main: bool) -> None:
    for word in request.words:
        found = assignment(word)
        if found and not _is_declared(program, found[0]):
            program.set(*found)
        elif found and not has_main:
            raise UsageError(f"cannot set '{found[0]}', which {program.name} declares")
        elif not has_main:
            hint = "; options come before the program's arguments" if word.startswith("--") else ""
            raise UsageError(f"expected name=value, not '{word}'{hint}")
    for name, value in request.data.items():
        program.set(name, value)
    for name in request.skip:
        if not isinstance(program.get(name), FunctionType | None):
            raise UsageError(f"cannot skip '{name}', which is not a function")
        program.set(name, lambda *arguments: None)


def _is_declared(program: Program, name: str) -> bool:
    value = program.get(name)
    if isinstance(value, FunctionType):
        return "__program__" in value.__globals__
    return isinstance(value, Class | Module | Library)
