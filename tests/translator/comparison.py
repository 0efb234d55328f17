"""Runs one program in the reference interpreter and in its translations.

It writes into the working folder, which should be an empty one.
"""

import gc
import io
import signal
import traceback
import warnings
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from copy import copy
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from unittest.mock import ANY, patch

from lsp2py.emit import text as emitting
from lsp2py.project.compiler import python_text
from lsp2py.project.modules import STYLES, Project
from lsp2py.semantics import kinds, unit
from lsp2py.semantics.assumptions import Premise
from lsp2py.syntax.parsing import parse
from lsp2py.syntax.source import Source
from lsp2py_runtime.api.verification.snapshot import decisions_of
from lsp2py_runtime.base.errors import LspError, UsageError
from lsp2py_runtime.base.session import Options, Session
from lsp2py_runtime.diagnostics.rewording import is_program_fault
from lsp2py_runtime.engines.portfolio.incumbent import Incumbent
from lsp2py_runtime.execution.lifecycle import Request, execute
from lsp2py_runtime.execution.program import Program
from lsp2py_runtime.model.evaluator import Evaluator
from lsp2py_runtime.model.operators import name_of
from lsp2py_runtime.model.ops import COLLECTION_DECISIONS, COMPARISONS
from lsp2py_runtime.model.types import Interval
from lsp2py_runtime.solving.search import Solve
from translator.reference import Outcome, interpret
from translator.reference_model import ASSIGNMENTS, Span, drawn
from translator.reference_values import TooLong
from translator.typed_programs.programs import FILES

AGREES = "agrees"
# In these three, the style promises nothing more.
GIVEN_UP = "too long for the reference"
SOURCE_FAULTS = "the source ends in a fault"
STOPS_ON_ASSUMPTION = "stops on a reported assumption"
DIFFERS = "DIFFERS"

_CPU_SECONDS_OF_A_RUNAWAY = 4


class Judgement(NamedTuple):
    verdict: str
    detail: str = ""


def judgements(case, styles=STYLES):
    """How each style's translation of a program compares with the reference."""
    with _quick_translations():
        _lay_out(case)
        try:
            expected, broken = interpret(_project(case, "exact"), FILES, dict(case.arguments))
        except TooLong:
            return dict.fromkeys(styles, Judgement(GIVEN_UP))
        return {style: _judged(case, style, expected, broken) for style in styles}


def differs(case, style):
    return judgements(case, [style])[style].verdict == DIFFERS


def with_and_without_inference(case):
    """The outcomes of a program as translated, and with a helper for every operation."""
    with _quick_translations():
        _lay_out(case)
        project = _project(case, "exact")
        # Effects go on using the real inference: the reference interpreter checks those.
        ignorant = project.main.inference = copy(project.main.effects.inference)
        ignorant.of, ignorant.may_be_model = lambda node: kinds.ANY, lambda node: True
        return [_Translation(each).run(case) for each in (_project(case, "exact"), project)]


@contextmanager
def _quick_translations():
    """One parse for all styles, and no Black: the cases cover that step."""
    parsed = lru_cache(lambda text, path: parse(Source(text, path)))
    gc.disable()  # It would spend a third of the time on the parser's nodes.
    with (
        patch.object(emitting, "LONGEST_FORMATTED", 0),
        patch.object(unit, "parse", lambda source: parsed(source.text, source.path)),
        warnings.catch_warnings(action="ignore"),
    ):
        try:
            yield
        finally:
            gc.enable()


def _lay_out(case):
    for name, text in {**FILES, "library.lsp": case.library or ""}.items():
        if name.partition(".")[0] in case.text:
            Path(name).write_text(text, encoding="utf-8")


def _project(case, style):
    return Project(Source(case.text, "drawn.lsp"), Path(), style=style)


def _judged(case, style, expected, broken):
    if style == "idiomatic" and expected.fault:
        return Judgement(SOURCE_FAULTS)
    try:
        translation = _Translation(_project(case, style))
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return Judgement(DIFFERS, f"the translator fails in {place.name}: {error!r:.200}")
    actual = translation.run(case)
    if actual == expected:
        return Judgement(AGREES)
    if expected.printed.startswith(actual.printed) and (
        premise := translation.broken_premise(broken)
    ):
        return Judgement(STOPS_ON_ASSUMPTION, premise.name)
    if actual.fault and not expected.fault:
        return Judgement(DIFFERS, f"it stops: {translation.error!r:.200}")
    field, *values = next(
        x for x in zip(Outcome._fields, expected, actual, strict=True) if x[1] != x[2]
    )
    return Judgement(DIFFERS, "{}: expected {!r}, not {!r}".format(field, *values))


class _Runaway(KeyboardInterrupt):
    """The translation runs far longer than the reference did."""


class _Translation:
    def __init__(self, project):
        self.emitted = {
            f"{name}.py": python_text(project, each) for name, each in project.units.items()
        }
        for name, emitted in self.emitted.items():
            Path(name).write_text(emitted.text, encoding="utf-8")
        self.error = None

    def run(self, case):
        solves = []
        program = Program({"__name__": "drawn"}, Path("drawn.py").absolute())
        with ExitStack() as stack:
            printed = stack.enter_context(redirect_stdout(io.StringIO()))
            stack.enter_context(redirect_stderr(io.StringIO()))
            stack.enter_context(patch.object(Solve, "run", _solving_into(solves)))
            stack.enter_context(_limited_time())
            try:
                execute(program, Session(Options("local", quiet=True)), Request(case.words))
            except (LspError, _Runaway) as error:
                self.error = error.__cause__ or error
        files = dict(FILES)
        for path in Path().glob("*.out"):
            files[path.name] = path.read_text(encoding="utf-8")
            path.unlink()
        lines = [line for _, line in self._stack()]
        is_clean = lines and is_program_fault(self.error)
        fault = self.error and (lines[-1] if is_clean else -1)
        return Outcome(printed.getvalue(), fault, solves, files)

    def _stack(self):
        """The module and the source line of each statement that the error has passed through."""
        for frame, line in traceback.walk_tb(self.error and self.error.__traceback__):
            if emitted := self.emitted.get(name := Path(frame.f_code.co_filename).name):
                earlier = [each.line for each in emitted.origins if each.python_line <= line]
                yield name, earlier[-1] if earlier else -1

    def broken_premise(self, broken):
        """The reported assumption at which it has stopped, if the reference found it untrue."""
        stack = set(self._stack())
        for name, emitted in self.emitted.items():
            for each in emitted.assumptions:
                line = each.position.line
                is_untrue = (each.premise.name, name.removesuffix(".py"), line) in broken
                # An array may be made before a loop that turns out to have no pass.
                is_early = each.premise is Premise.TABLE_IS_COMPLETE and "keys" in str(self.error)
                is_refused = each.premise is Premise.SET_BY_PROGRAM and isinstance(
                    self.error, UsageError
                )
                if (is_untrue and (name, line) in stack) or is_early or is_refused:
                    return each.premise
        return None


@contextmanager
def _limited_time():
    def interrupt(*_):
        raise _Runaway

    earlier = signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, _CPU_SECONDS_OF_A_RUNAWAY)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, earlier)


def _solving_into(solves):
    """In place of a search: observe the model as the reference does, and take its solution."""

    def run(solve, engine, seed, hooks):
        formulation = solve.best.formulation
        graph = formulation.graph
        decisions = {node: _decision(graph, node) for node in decisions_of(graph)}
        assignments = [
            {
                node: _value(drawn(*kind, rank, each))
                for rank, (node, kind) in enumerate(decisions.items())
            }
            for each in ASSIGNMENTS
        ]
        evaluators = [Evaluator(formulation, each) for each in assignments]

        def observed(keyword, node):
            gaps = ANY
            if graph.ops[node] in COMPARISONS:
                sides = [list(map(each.value, graph.operands(node))) for each in evaluators]
                gaps = [None if None in each else abs(each[0] - each[1]) for each in sides]
            return keyword, [each.value(node) for each in evaluators], gaps

        stated = [observed("constraint", each.node) for each in formulation.constraints]
        for each in formulation.objectives:
            stated.append(observed("maximize" if each.maximize else "minimize", each.node))
        limit = solve._plan.seconds
        start = [solve.best.solution.assignment.get(node) for node in decisions]
        solves.append(
            (list(decisions.values()), start, stated, limit if limit < float("inf") else None)
        )
        thresholds = [None] * len(formulation.objectives)
        solve.best = Incumbent(formulation, assignments[0], thresholds, 0.0, solve.clock)
        for alarm in hooks.alarms:
            alarm.ring()

    return run


def _decision(graph, node):
    is_collection = graph.ops[node] in COLLECTION_DECISIONS
    domain = (graph.types[node].domain,) if is_collection else graph.payloads.get(node)
    return name_of(graph.ops[node]), domain or ()


def _value(drawn):
    return Interval(**drawn.members) if isinstance(drawn, Span) else drawn
