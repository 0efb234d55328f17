"""`Model`: an optimisation model as an ordinary Python object."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextvars import Token
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeGuard

from lsp2py_runtime.api.modelling.operators import Operators
from lsp2py_runtime.api.modelling.reopening import ReopeningModel
from lsp2py_runtime.api.nested_values import paired
from lsp2py_runtime.api.result import Result
from lsp2py_runtime.api.running import Settings, solved_result, start_from
from lsp2py_runtime.base.dialects import dialect_of
from lsp2py_runtime.base.session import Session, current_session, enclosing_session
from lsp2py_runtime.execution.solution_options import keep_solutions
from lsp2py_runtime.model.expr import Expr
from lsp2py_runtime.model.python_faults import position_of, user_frame

if TYPE_CHECKING:
    from lsp2py_runtime.solving.optimizer import Optimizer

# Decisions with their values: `{x: 1}`, or `[(xs, [1, 0])]` for containers.
Values = Mapping[Expr, object] | Sequence[tuple[object, object]]
Start = Result | str | PathLike[str] | Mapping[str, object] | Values


def _is_by_name(start: object) -> TypeGuard[Mapping[str, object]]:
    return isinstance(start, Mapping) and all(isinstance(key, str) for key in start)


class Model(Operators):
    """Decisions, constraints and objectives. Change it at any time, and solve it again.

    `dialect` is the version of the original whose meaning applies, such as 13.5.
    """

    _model: ReopeningModel

    def __init__(self, name: str | None = None, *, dialect: str | float | None = None) -> None:
        from lsp2py_runtime.solving.optimizer import Optimizer  # Only a model needs the solver.

        session = enclosing_session() or Session()
        super().__init__(
            ReopeningModel(session.dialect if dialect is None else dialect_of(str(dialect)))
        )
        self.name = name or Path(user_frame().f_globals.get("__file__") or "model").name
        # The object that LSP programs drive: its parameters, phases, solution and statistics.
        self.optimizer: Optimizer = Optimizer(self._model, session)
        self._entered: list[tuple[Token[Session], object]] = []

    def __enter__(self) -> Self:
        """Inside `with`, the functions of translated code, such as `ls.bool()`, join this model."""
        session = current_session.get(None) or Session(dialect=self._model.dialect)
        self._entered.append((current_session.set(session), session.active_model))
        session.active_model = self._model
        return self

    def __exit__(self, *fault: object) -> None:
        token, current_session.get().active_model = self._entered.pop()
        current_session.reset(token)

    def remove_constraint(self, which: Expr | int | str) -> None:
        """Remove a constraint, given as its expression, its position or its name."""
        with self._model.locating():
            self.optimizer.model.removeConstraint(which)

    def remove_objective(self, index: int) -> None:
        with self._model.locating():
            self.optimizer.model.removeObjective(index)

    @property
    def decisions(self) -> list[Expr]:
        return list(self.optimizer.model.decisions)

    @property
    def constraints(self) -> list[Expr]:
        return list(self.optimizer.model.constraints)

    @property
    def objectives(self) -> list[Expr]:
        return list(self.optimizer.model.objectives)[: self._model.objective_count]

    def close(self) -> None:
        """Check the model as a whole. `solve` does so too, and any change opens it again."""
        with self._model.locating():
            self._model.close()

    def open(self) -> None:
        with self._model.locating():
            self._model.open()

    def is_closed(self) -> bool:
        return not self._model.is_open

    def export(self, path: str | PathLike[str]) -> None:
        """Write the model as MPS, LP or LSP, by the ending of the name."""
        with self._model.locating():
            self._model.close()
            self.optimizer.saveEnvironment(str(Path(path)))

    def stop(self) -> None:
        """End the search, from a callback or from another thread."""
        self.optimizer.stop()

    def solve(
        self,
        *,
        time_limit: float | Sequence[float] | None = None,
        iteration_limit: int | Sequence[int] | None = None,
        gap_limit: float | None = None,
        threshold: float | Sequence[float | None] | None = None,
        engine: str = "auto",
        seed: int | None = None,
        threads: int | None = None,
        start: Start | None = None,
        save_solution: str | PathLike[str] | None = None,
        quiet: bool = False,
        progress: bool | None = None,
        verbosity: int | None = None,
        callback: Callable[[], object] | None = None,
        time_between_displays: float | None = None,
    ) -> Result:
        """Search until a limit, a proof, `stop()` or Ctrl-C, from the current solution.

        A list of limits or of thresholds has one for each objective. `callback` runs with each
        line of the log, and can read `.value`. The other options are those of `run`.
        """
        from lsp2py_runtime.api.modelling.solving import configured, solving_session
        from lsp2py_runtime.api.named_values import NamedValues

        parameters = {
            "timeLimit": time_limit,
            "iterationLimit": iteration_limit,
            "gapLimit": gap_limit,
            "objectiveThreshold": threshold,
            "verbosity": verbosity,
            "timeBetweenDisplays": time_between_displays,
        }
        optimizer, outer = self.optimizer, enclosing_session()
        if outer:
            given = {name: each for name, each in parameters.items() if each is not None}
            seed = None if "seed" in outer.overrides else seed
            threads = None if "nbThreads" in outer.overrides else threads
            given |= {"nbThreads": 0} if threads else {}
            parameters = outer.parameters | given | outer.overrides
        options = Settings(engine=engine, quiet=quiet, seed=seed, threads=threads or None).options()
        with self._model.locating():
            self._model.close()
            with (
                configured(optimizer, parameters, callback),
                solving_session(optimizer, options, progress, outer) as session,
            ):
                if isinstance(start, Result | str | PathLike) or _is_by_name(start):
                    start_from(session, start, self.name, {})
                elif start is not None:
                    session.warm_start = partial(self._start_from, start)
                keep_solutions(session, save_solution, self.name)
                optimizer.solve()
        result = solved_result(Result(self.name, session.solves[-1:]), session, position_of)
        result._globals = NamedValues(session.solved.names, result.value)
        return result

    def _start_from(self, start: Any, model: ReopeningModel) -> None:
        for held, values in start.items() if isinstance(start, Mapping) else start:
            for decision, value in paired(held, values):
                if decision.isDecision():
                    self._expression(decision).value = value

    def __repr__(self) -> str:
        counts = len(self.decisions), len(self._model.constraints), self._model.objective_count
        return "<Model {}: {:,} decisions, {:,} constraints, {:,} objectives>".format(
            self.name, *counts
        )
