"""A run as a command: what `python model.py` and `lsp2py run` share."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from lsp2py_runtime.base.errors import LspError, UsageError
from lsp2py_runtime.base.progress import make_bar
from lsp2py_runtime.base.session import Options, Session
from lsp2py_runtime.base.textfiles import reason
from lsp2py_runtime.diagnostics import faults
from lsp2py_runtime.diagnostics.origins import python_report
from lsp2py_runtime.diagnostics.rewording import defect, is_users_own
from lsp2py_runtime.execution.arguments import add_run_options, split_options
from lsp2py_runtime.execution.interrupts import treat_signals_as_interrupts
from lsp2py_runtime.execution.lifecycle import Request, execute
from lsp2py_runtime.execution.parameters import ENTRY_NAME
from lsp2py_runtime.execution.program import Program
from lsp2py_runtime.execution.report import write_report
from lsp2py_runtime.execution.solution_options import apply_solution_options

INTERRUPTED = 130


def main() -> NoReturn:
    """Run the calling file as a command, with the options and arguments of `lsp2py run`."""
    program = Program.of(sys._getframe(1).f_globals)
    exit_with(lambda: run_loaded(program, sys.argv[1:]))


def command_line(function: Callable[..., object]) -> NoReturn:
    """Call `function` with the command line's `name=value` words and the options of `run`."""
    program = Program.of(sys._getframe(1).f_globals)
    program.namespace[ENTRY_NAME] = function
    exit_with(lambda: run_loaded(program, sys.argv[1:]))


def run_loaded(program: Program, words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog=f"python {program.path.name}",
        usage="%(prog)s [options] [name=value ...]",
        description=program.namespace.get("__doc__"),
    )
    add_run_options(parser)
    ours, theirs = split_options(words)
    return run_program(program, parser.parse_args(ours), theirs, is_loaded=True)


def session_for(options: argparse.Namespace) -> Session:
    asked = Options(options.engine, options.time_limit, options.quiet)
    return Session(asked, bar=make_bar(not options.quiet))


def run_program(
    program: Program,
    options: argparse.Namespace,
    words: Sequence[str],
    is_loaded: bool = False,
    session: Session | None = None,
) -> int:
    def run(session: Session) -> int:
        execute(program, session, Request(words, version=options.dialect, is_loaded=is_loaded))
        return 0

    return reported(run, program.name, options, session)


def reported(
    run: Callable[[Session], int],
    name: str,
    options: argparse.Namespace,
    session: Session | None = None,
) -> int:
    """Run, write the report, show any fault, and give the exit status."""
    report = Path(options.report) if options.report else None
    if report and (report.is_dir() or not report.parent.is_dir()):
        return faults.complain(UsageError(f"cannot write the report to '{report}'"))
    solutions = [Path(each).resolve() for each in (options.start, options.save_solution) if each]
    if report and report.resolve() in solutions:
        return faults.complain(UsageError(f"the report would replace the solution, {report}"))
    session = session or session_for(options)
    try:
        apply_solution_options(session, options, name)
        status = run(session)
    except LspError as error:
        with suppress(OSError):
            _flush_output()
        status = faults.complain(error)
    finally:
        if report:
            write_report(report, session.solves)
    return status


def exit_with(command: Callable[[], int]) -> NoReturn:
    """Set the process up for `command`, and end it with that one's status."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # A scheduler may start us with the stream closed.
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    treat_signals_as_interrupts()
    try:
        status = _status_of(command)
        _flush_output()
    except KeyboardInterrupt:
        _exit_now(INTERRUPTED, "interrupted")
    except OSError as error:
        failed = f"use '{error.filename}'" if error.filename else "write to standard output"
        _exit_now(1, f"cannot {failed}: {reason(error)}")
    except Exception as error:
        if os.environ.get("LSP2PY_DEBUG"):
            raise
        _exit_now(1, defect(error))
    sys.exit(status)


def _status_of(command: Callable[[], int]) -> int | str | None:
    try:
        return command()
    except LspError as error:
        return faults.complain(error)
    except Exception as error:
        if not is_users_own(error):
            raise
        return show_users_exception(error)
    except SystemExit as request:  # After `--help`, whose text has yet to be flushed.
        return request.code


def show_users_exception(error: Exception) -> int:
    """As Python would, and give the exit status."""
    _flush_output()
    sys.stderr.write(python_report(error))
    return 1


def _flush_output() -> None:
    """A script may have put anything in the stream's place, such as a file that it closed."""
    if hasattr(sys.stdout, "flush") and not getattr(sys.stdout, "closed", False):
        sys.stdout.flush()


def _exit_now(status: int, message: str) -> NoReturn:
    """A normal exit would wait for the program's threads, or fail again on flushing."""
    with suppress(OSError):
        _flush_output()
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)
    os._exit(status)
