"""Keeping a solution file up to date while the search runs."""

from __future__ import annotations

from pathlib import Path
from time import monotonic

from lsp2py_runtime.base.errors import LspError, warn
from lsp2py_runtime.base.session import Session
from lsp2py_runtime.engines.portfolio.incumbent import Incumbent, Status
from lsp2py_runtime.model.model import Model
from lsp2py_runtime.solving import solution_file
from lsp2py_runtime.solving.names import Names
from lsp2py_runtime.solving.solution_file import Document, Layout
from lsp2py_runtime.solving.starts import values_in_document

SECONDS_BETWEEN_SAVES = 1.0
# The pause after a slow save is this many times its length, up to a limit.
PAUSE_FACTOR = 5
LONGEST_PAUSE = 4.0


class Autosave:
    """A session's `keep_solution`."""

    def __init__(self, path: Path, session: Session, program: str) -> None:
        earlier = solution_file.replaceable(path) or {}
        # Only a model can tell whether this is the solution of a renamed program or of another.
        self._foreign = earlier if earlier.get("program", program) != program else None
        self._holds_feasible = earlier.get("status") in (Status.FEASIBLE, Status.OPTIMAL)
        self._path, self._session, self._program = path.absolute(), session, program
        self._layout: Layout | None = None
        self._saved: object = None
        self._due = 0.0
        self._has_warned = False

    def __call__(self, model: Model, best: Incumbent, is_final: bool) -> None:
        if self._foreign and not self._session.warm_start:
            self._refuse_if_unrelated(self._foreign, model)
        is_due = is_final or (best.solution is not self._saved and monotonic() >= self._due)
        if is_due and self._is_worth_saving(best):
            self._layout = self._layout or Layout(Names(model))
            self._save(self._layout, best, is_final)
        elif is_final and self._is_stale:
            warn(f"{self._path.name} keeps an earlier run's solution, since this solve found none")
        if is_final:
            self._layout = None

    @property
    def _is_stale(self) -> bool:
        return self._holds_feasible and self._saved is None and not self._session.warm_start

    def _refuse_if_unrelated(self, earlier: Document, model: Model) -> None:
        if earlier["decisions"] and not values_in_document(Names(model), earlier, self._program):
            raise LspError(
                f"{self._path.name}: this is a solution of another model, {earlier['program']}. "
                f"{solution_file.LEFT_ALONE}"
            )
        self._foreign = None

    def _is_worth_saving(self, best: Incumbent) -> bool:
        # A start that waits for a later solve may come from this very file.
        if self._session.warm_start:
            return False
        return best.verdict.is_feasible or not (self._holds_feasible or best.engine == "none")

    def _save(self, layout: Layout, best: Incumbent, is_final: bool) -> None:
        began, solve = monotonic(), len(self._session.solves) + 1
        values = layout.values(best.solution.assignment)
        content = solution_file.document(
            self._program, solve, best.status.value, best.verdict.objectives, *values
        )
        try:
            solution_file.write(self._path, content)
        except LspError as error:
            # The search goes on, and the program still gets to its own output.
            if is_final:
                self._session.write_failures.append(str(error))
            elif not self._has_warned:
                warn(f"{error}; trying again as the search goes on")
            self._has_warned = True
        else:
            self._saved, self._holds_feasible = best.solution, best.verdict.is_feasible
        pause = min(PAUSE_FACTOR * (monotonic() - began), LONGEST_PAUSE)
        self._due = monotonic() + max(pause, SECONDS_BETWEEN_SAVES)
