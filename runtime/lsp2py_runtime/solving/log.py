"""The solver's log, in the original's layout, since users' scripts read it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

from lsp2py_runtime.base.positions import describe
from lsp2py_runtime.engines.portfolio.incumbent import Incumbent, Status
from lsp2py_runtime.model.model import Model
from lsp2py_runtime.model.ops import DECISIONS
from lsp2py_runtime.model.types import Number
from lsp2py_runtime.solving.faults import conflict_lines
from lsp2py_runtime.solving.parameters import Parameters
from lsp2py_runtime.solving.plan import Plan
from lsp2py_runtime.solving.solved import SolvedModel

LINES_BETWEEN_GAPS = 10


def _number(value: Number | None) -> str:
    if value is None:
        return "undefined"
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _percent(gap: float) -> str:
    if gap == math.inf:
        return "inf"
    return "0%" if gap == 0 else f"{100 * gap:.2f}%"


class Log:
    def __init__(self, model: Model, parameters: Parameters, write: Callable[[str], None]) -> None:
        self._model = model
        self._parameters = parameters
        self._write = write
        self._lines_to_next_gap = 0

    def _columns(self, texts: Iterable[str]) -> str:
        shown = list(texts)[: max(1, self._parameters.nbDisplayedObjectives)]
        return " | ".join(f"{text:>12}" for text in shown)

    def _lines(self, lines: Sequence[str]) -> None:
        self._write("".join(f"{line}\n" for line in lines))

    def opening(self, plan: Plan) -> None:
        model, parameters = self._model, self._parameters
        decisions = sum(map(DECISIONS.__contains__, model.graph.ops))
        seconds, iterations = plan.seconds, plan.iterations
        settings = [
            f"time limit = {seconds:.15g} sec" if seconds < math.inf else "no time limit",
            f"iteration limit = {iterations:.0f}"
            if iterations < math.inf
            else "no iteration limit",
        ]
        if parameters.nbThreads:
            settings.append(f"nb threads = {parameters.nbThreads}")
        if parameters.seed:
            settings.append(f"seed = {parameters.seed}")
        directions = ("maximize" if each.maximize else "minimize" for each in model.objectives)
        self._lines(
            [
                f"Model:  expressions = {len(model.graph)}, decisions = {decisions}, "
                f"constraints = {len(model.constraints)}, objectives = {len(model.objectives)}",
                f"Param:  {', '.join(settings)}",
                "",
                f"[objective direction ]: {self._columns(directions)}",
                "",
            ]
        )

    def progress(self, best: Incumbent, seconds: float, iterations: int) -> None:
        stamp = f"[{int(seconds):3} sec, {iterations:7} itr]:"
        if not best.verdict.is_feasible:
            self._lines([f"{stamp} No feasible solution found (infeas = {best.verdict.faults})"])
            return
        self._lines([f"{stamp} {self._columns(map(_number, best.verdict.objectives))}"])
        if self._lines_to_next_gap <= 0:
            self._lines([f"[ optimality gap     ]: {self._columns(map(_percent, best.gaps))}"])
            self._lines_to_next_gap = LINES_BETWEEN_GAPS
        self._lines_to_next_gap -= 1

    def closing(self, solved: SolvedModel, seconds: float, iterations: int) -> None:
        best = solved.best
        self._lines_to_next_gap = 0
        self.progress(best, seconds, iterations)
        lines = [
            "",
            f"{iterations} iterations performed in {int(seconds)} seconds",
            "",
            f"{best.status.capitalize()} solution:",
            f"  obj    = {self._columns(map(_number, best.verdict.objectives))}",
        ]
        if best.status in (Status.FEASIBLE, Status.OPTIMAL):
            lines.append(f"  gap    = {self._columns(map(_percent, best.gaps))}")
            lines.append(f"  bounds = {self._columns(map(_number, best.bounds))}")
        else:
            lines += self._faults(solved)
        if self._parameters.verbosity == 2 and best.methods:
            lines += ["", f"{'method':32}{'seconds':>9}{'improvements':>14}"]
            row = "{name:32}{seconds:9.2f}{improvements:14}"
            lines += [row.format(**method) for method in best.methods.values()]
        self._lines([*lines, ""])

    def _faults(self, solved: SolvedModel) -> list[str]:
        best, most = solved.best, self._parameters.nbDisplayedViolatedConstraints
        if best.status is Status.INCONSISTENT:
            return [f"  {x}" for x in conflict_lines(*solved.conflict(is_quick=True), most)]
        count, shown = len(best.verdict.violated), solved.violations(most)
        lines = [f"  violated constraints = {count}"] if count else []
        lines += [f"    {violation}" for violation in shown]
        if count > len(shown):
            lines.append(f"    and {count - len(shown)} more")
        for objective, value in zip(self._model.objectives, best.verdict.objectives, strict=True):
            if value is None:
                lines.append(f"  the objective at {describe(*objective.site)} is undefined")
        return lines
