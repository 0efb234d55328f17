"""One call of GLOP, SCIP or HiGHS. Nothing that it answers has been checked."""

from __future__ import annotations

import math
from collections.abc import Callable
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from lsp2py_runtime.engines.exact.backends.matrix import Matrix, Vector
from lsp2py_runtime.engines.exact.backends.program import SolveRequest
from lsp2py_runtime.engines.exact.backends.waiting import run_stoppably

# The solvers take larger numbers for infinite, or refuse them.
LARGEST_NUMBER = 1e15
NODES_PER_WORK = 1000
_ROOT_CUT_ROUNDS = 10
_RENS_NODES = 20
Reason = mathopt.TerminationReason


class Answer(NamedTuple):
    reason: Any
    point: Vector | None = None
    # The dual values of the rows, if there are no integers.
    prices: Vector | None = None
    bound: float = -math.inf
    work: float = 0.0
    # The solver's error message, if it failed.
    fault: str = ""

    @property
    def is_cut_short(self) -> bool:
        return self.reason in (Reason.FEASIBLE, Reason.NO_SOLUTION_FOUND)


class Call:
    def __init__(self, matrix: Matrix, must_stop: Callable[[], bool]) -> None:
        self._must_stop = must_stop
        # The solver needs the offset only to measure its gap.
        offset = matrix.offset if abs(matrix.offset) < LARGEST_NUMBER else 0.0
        self._offset_left_out = matrix.offset - offset
        self._model = mathopt.Model.from_model_proto(_proto(matrix, offset))
        self._variables = list(self._model.variables())
        self._rows = list(self._model.linear_constraints())

    def glop(self) -> Answer:
        interrupter = SolveInterrupter()
        return self._solve(mathopt.SolverType.GLOP, interrupter.interrupt, interrupter=interrupter)

    def highs(self, request: SolveRequest) -> Answer:
        """HiGHS copes best with badly scaled rows, but offers no interruption and no callbacks."""
        parameters = _parameters(request)
        parameters.highs.double_options["mip_feasibility_tolerance"] = 1e-8
        parameters.highs.int_options["threads"] = 1
        if request.seconds < math.inf:
            parameters.time_limit = timedelta(seconds=request.seconds)
        return self._solve(
            mathopt.SolverType.HIGHS, params=parameters, model_params=self._hinted(request)
        )

    def scip(
        self,
        request: SolveRequest,
        on_point: Callable[[Vector], None],
        on_bound: Callable[[float], None],
    ) -> Answer:
        def relay(data: Any) -> Any:
            if data.event is mathopt.Event.MIP_SOLUTION:
                on_point(self._point(data.solution))
            stats = data.mip_stats
            # Before there is a tree, as when it reports the hint, a bound of 0 stands for none.
            has_tree = stats.open_nodes or stats.explored_nodes
            if has_tree and abs(stats.dual_bound) < LARGEST_NUMBER:
                on_bound(stats.dual_bound + self._offset_left_out)
            return mathopt.CallbackResult(terminate=self._must_stop())

        parameters = _parameters(request)
        parameters.gscip.real_params["numerics/feastol"] = 1e-8
        # At the root SCIP says nothing and cannot pause. Left to itself, it stays there for many
        # seconds with cuts that add little, and in a sub-MIP that reports only when it ends.
        parameters.gscip.int_params["separating/maxroundsroot"] = _ROOT_CUT_ROUNDS
        parameters.gscip.long_params["heuristics/rens/minnodes"] = 1
        parameters.gscip.long_params["heuristics/rens/maxnodes"] = _RENS_NODES
        events = mathopt.CallbackRegistration(
            events={mathopt.Event.MIP_SOLUTION, mathopt.Event.MIP_NODE},
            mip_node_filter=mathopt.VariableFilter(filtered_items=()),
        )
        return self._solve(
            mathopt.SolverType.GSCIP,
            params=parameters,
            model_params=self._hinted(request),
            callback_reg=events,
            cb=relay,
        )

    def _hinted(self, request: SolveRequest) -> Any:
        hint = {self._variables[v]: x for v, x in request.hint.items() if abs(x) < LARGEST_NUMBER}
        hints = [mathopt.SolutionHint(variable_values=hint)] if hint else []
        return mathopt.ModelSolveParameters(solution_hints=hints)

    def _point(self, values: Any) -> Vector:
        return np.array([values[variable] for variable in self._variables])

    def _solve(
        self, solver: Any, stop: Callable[[], None] = lambda: None, **options: Any
    ) -> Answer:
        try:
            result = run_stoppably(
                lambda: mathopt.solve(self._model, solver, **options), self._must_stop, stop
            )
        except (AttributeError, RuntimeError, ValueError, AssertionError) as error:
            # OR-Tools 9.15 raises AttributeError while it converts the solver's own error.
            cause = error.__context__ if isinstance(error, AttributeError) else error
            if cause is None:
                raise
            return Answer(Reason.OTHER_ERROR, fault=str(cause))
        point = prices = None
        if result.has_primal_feasible_solution():
            point = self._point(result.variable_values())
        if result.solutions and (dual := result.solutions[0].dual_solution):
            prices = np.array([dual.dual_values.get(row, 0.0) for row in self._rows])
        bound = result.termination.objective_bounds.dual_bound + self._offset_left_out
        work = result.solve_stats.node_count / NODES_PER_WORK
        return Answer(result.termination.reason, point, prices, bound, work)


def _proto(matrix: Matrix, offset: float) -> Any:
    """Written in bulk, which is many times faster than through `mathopt.Model`."""
    model = model_pb2.ModelProto()
    for part, low, high in (
        (model.variables, matrix.low, matrix.high),
        (model.linear_constraints, matrix.row_low, matrix.row_high),
    ):
        lows, highs = _limits(low, high)
        part.ids.extend(range(len(low)))
        part.lower_bounds.extend(lows)
        part.upper_bounds.extend(highs)
    model.variables.integers.extend(matrix.is_integer.tolist())
    order = np.lexsort((matrix.columns, matrix.rows))
    model.linear_constraint_matrix.row_ids.extend(matrix.rows[order].tolist())
    model.linear_constraint_matrix.column_ids.extend(matrix.columns[order].tolist())
    model.linear_constraint_matrix.coefficients.extend(matrix.entries[order].tolist())
    priced = np.flatnonzero(matrix.costs)
    model.objective.linear_coefficients.ids.extend(priced.tolist())
    model.objective.linear_coefficients.values.extend(matrix.costs[priced].tolist())
    model.objective.offset = offset
    return model


def _parameters(request: SolveRequest) -> Any:
    return mathopt.SolveParameters(
        random_seed=request.seed % 2**30,
        relative_gap_tolerance=request.relative_gap,
        absolute_gap_tolerance=0.0,
        node_limit=math.ceil(request.work * NODES_PER_WORK) if request.work < 1e9 else None,
    )


def _limits(low: Vector, high: Vector) -> tuple[list[float], list[float]]:
    """Dropping a huge limit only adds solutions, so bounds still hold."""
    return (
        np.where(np.abs(low) <= LARGEST_NUMBER, low, -np.inf).tolist(),
        np.where(np.abs(high) <= LARGEST_NUMBER, high, np.inf).tolist(),
    )
