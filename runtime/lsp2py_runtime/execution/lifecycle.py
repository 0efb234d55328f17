"""One run of a program, from its globals to its last output."""

from __future__ import annotations

import errno
import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any, TypeVar

from lsp2py_runtime.base.deepstack import call_deep
from lsp2py_runtime.base.dialects import dialect_of
from lsp2py_runtime.base.errors import LspError, UsageError, warn
from lsp2py_runtime.base.names import lsp_name
from lsp2py_runtime.base.session import Session, current_session
from lsp2py_runtime.diagnostics import faults
from lsp2py_runtime.diagnostics.rewording import is_users_own
from lsp2py_runtime.execution.arguments import assignment
from lsp2py_runtime.execution.given_data import GivenData, warn_if_unused
from lsp2py_runtime.execution.interrupts import Interrupts
from lsp2py_runtime.execution.parameters import call_entry, entry_of
from lsp2py_runtime.execution.program import Program
from lsp2py_runtime.execution.record_overrides import override_records
from lsp2py_runtime.stdlib.library import Library
from lsp2py_runtime.stdlib.streams import close_writers
from lsp2py_runtime.values import sequence
from lsp2py_runtime.values.objects import Class
from lsp2py_runtime.values.user_modules import Module

BANNER = "lsp2py, an open runtime for LocalSolver/Hexaly models"
_OUTPUT_FAULTS = (errno.EPIPE, errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Request:
    """What a run is given, besides its options."""

    words: Sequence[str] = ()
    data: Mapping[str, Any] = field(default_factory=dict)
    version: str | None = None
    skip: Collection[str] = ()
    is_loaded: bool = False
    # Set after `input()` has run.
    override: Mapping[str, Any] = field(default_factory=dict)


def execute(program: Program, session: Session, request: Request) -> None:
    """Run `program` from its start to its end."""
    within(program, session, lambda: _start(program, session, request))


def within(program: Program, session: Session, action: Callable[[], Outcome]) -> Outcome:
    """Call the program's code on a deep stack, where Ctrl-C during a search only ends that."""

    def work() -> Outcome:
        current_session.set(session)
        try:
            try:
                outcome = action()
            finally:
                close_writers(session)
            if session.write_failures:
                raise LspError(session.write_failures[0])
        except Exception as error:
            if _is_output_fault(error) or is_users_own(error):
                raise
            raise faults.diagnose(error, program) from error
        return outcome

    interrupts = Interrupts(session)
    try:
        with interrupts.listening():
            return call_deep(work, interrupts.absorb)
    except KeyboardInterrupt:
        session.is_ending = True
        session.interrupted.set()
        close_writers(session)
        raise
    finally:
        session.bar.close()


def _is_output_fault(error: Exception) -> bool:
    """The program's files have errors of their own, so these come from standard output."""
    return isinstance(error, OSError) and error.errno in _OUTPUT_FAULTS and not error.filename


def _start(program: Program, session: Session, request: Request) -> None:
    if not session.options.quiet:
        sys.stdout.write(f"{BANNER}\nLoad {program.name}...\n")
    if not request.is_loaded:
        program.load()
    session.dialect = dialect_of(request.version or program.version)
    if session.dialect.integer_division and not dialect_of(program.version).integer_division:
        raise UsageError(f"for integer division, translate again with --dialect {request.version}")
    if entry := entry_of(program):
        if request.skip:
            raise UsageError(f"{program.name} has no globals: call its functions yourself")
        of_main = override_records(program, entry, request.override) if request.override else {}
        call_entry(program, entry, session, request.words, {**request.data, **of_main})
    else:
        _run_exact(program, session, request)
    if session.warm_start:
        warn("the start was not used: no model that it fits was solved")


def _run_exact(program: Program, session: Session, request: Request) -> None:
    has_model = isinstance(program.get("model"), FunctionType)
    main = program.get("main") if session.dialect.main_is_entry_point or not has_model else None
    has_main = isinstance(main, FunctionType)
    if not (has_main or has_model):
        raise LspError("nothing to run: the program declares neither main() nor model()")
    given = set_globals(program, request, has_main)
    if isinstance(main, FunctionType):
        main(*([sequence(request.words)] if main.__code__.co_argcount else []))
        given.warn_of_changes("main()")
    else:
        from lsp2py_runtime.execution.classic import run_classic  # Only a model needs the solver.

        run_classic(program, after_step=given.warn_of_changes)


def set_globals(program: Program, request: Request, has_main: bool) -> GivenData:
    given = GivenData(program)
    used = set(map(lsp_name, program.namespace))
    for word in request.words:
        found = assignment(word)
        if found and not _is_declared(program, found[0]):
            if not has_main:  # Otherwise the word may be meant for `args`.
                warn_if_unused(program, found[0], used)
            given.set(*found)
        elif found and not has_main:
            raise UsageError(f"cannot set '{found[0]}', which {program.name} declares")
        elif not has_main:
            hint = "; options come before the program's arguments" if word.startswith("--") else ""
            raise UsageError(f"expected name=value, not '{word}'{hint}")
    for name, value in request.data.items():
        warn_if_unused(program, name, used)
        given.set(name, value)
    for name in request.skip:
        if not isinstance(program.get(name), FunctionType | None):
            raise UsageError(f"cannot skip '{name}', which is not a function")
        program.set(name, lambda *arguments: None)
    for name in request.override:
        warn_if_unused(program, name, used, always=True)
    given.override(request.override, has_main=has_main)
    return given


def _is_declared(program: Program, name: str) -> bool:
    value = program.get(name)
    if isinstance(value, FunctionType):
        return "__program__" in value.__globals__
    return isinstance(value, Class | Module | Library)
