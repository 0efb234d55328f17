"""Programs with continuous variables, for GLOP, or for SCIP if there are integers too."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from lsp2py_runtime.engines.cpsat.refusals import Inexpressible
from lsp2py_runtime.engines.cpsat.solvers.affine import TRUE, Affine, Literal, count_of
from lsp2py_runtime.engines.cpsat.solvers.program import (
    Arc,
    Listener,
    Outcome,
    Program,
    Request,
    Status,
)
from lsp2py_runtime.engines.cpsat.solvers.waiting import run_stoppably
from lsp2py_runtime.model.bounds import Bounds
from lsp2py_runtime.model.types import Number

# A condition is written with a coefficient as large as the range that it switches off. Beyond
# this, the solver's own tolerances would let it leak.
LARGEST_SWITCH = 1e8
# The solvers compute in doubles, and take larger numbers for infinite or refuse them.
LARGEST_NUMBER = 1e15
NODES_PER_WORK = 1000
_Reason = mathopt.TerminationReason
_TROUBLES = (_Reason.IMPRECISE, _Reason.NUMERICAL_ERROR, _Reason.OTHER_ERROR)


class MipProgram(Program):
    def __init__(self) -> None:
        super().__init__()
        self._rows: list[tuple[Affine, Bounds]] = []

    def check_objective(self, form: Affine) -> None:
        if not max(map(abs, (form.constant, *form.terms.values()))) <= LARGEST_NUMBER:
            raise Inexpressible("with numbers this large beside float decisions")

    def _add_clause(self, literals: list[Literal]) -> None:
        self._rows.append((count_of(literals), Bounds(1, math.inf)))

    def exactly_one(self, literals: Sequence[Literal]) -> None:
        self._rows.append((count_of(literals), Bounds(1, 1)))

    def _add_row(self, form: Affine, spans: list[Bounds], when: list[Literal]) -> None:
        self.check_objective(form)
        if len(spans) == 2:
            side = self.literal()
            self._add_row(form, spans[:1], [*when, side])
            self._add_row(form, spans[1:], [*when, ~side])
            return
        (low, high), reach = spans[0], self.range_of(form)
        low, high = (
            (-math.inf if low == reach.low else low),
            (math.inf if high == reach.high else high),
        )
        if not when:
            self._rows.append((form, Bounds(low, high)))
            return
        unmet = count_of(~literal for literal in when)
        if low > -math.inf:
            self._rows.append((form.plus(unmet, _switch(low - reach.low)), Bounds(low, math.inf)))
        if high < math.inf:
            self._rows.append(
                (form.plus(unmet, -_switch(reach.high - high)), Bounds(-math.inf, high))
            )

    def maximum(self, target: Affine, operands: Sequence[Affine], *, is_pushed_down: bool) -> None:
        excesses = [target.plus(operand, -1) for operand in operands]
        for excess in excesses:
            self.restrict(excess, 0, math.inf)
        if not is_pushed_down:
            reached = [self.literal() for _ in operands]
            self.exactly_one(reached)
            for literal, excess in zip(reached, excesses, strict=True):
                self.restrict(excess, -math.inf, 0, [literal])

    def product(self, target: Affine, left: Affine, right: Affine) -> None:
        """Long multiplication, by the binary digits of the narrower factor."""
        narrow, wide = sorted((left, right), key=lambda form: self.range_of(form).size)
        ((variable, weight),) = narrow.terms.items()
        (low, high), reach = self.domains[variable], self.range_of(wide)
        digits: dict[int, Number] = {variable: -1}
        rest = target.plus(wide, -(narrow.constant + weight * low))
        for place in range(int(high - low).bit_length()):
            digit = self.literal()
            digits[digit] = 2**place
            part = Affine({self.variable(min(reach.low, 0), max(reach.high, 0)): 1})
            self.restrict(part.plus(wide, -1), 0, 0, [digit])
            self.restrict(part, 0, 0, [~digit])
            rest = rest.plus(part, -weight * 2**place)
        self.restrict(Affine(digits, low), 0, 0)
        self.restrict(rest, 0, 0)

    def circuit(self, arcs: Sequence[Arc]) -> None:
        """Subtours are ruled out by numbering the nodes (Miller, Tucker and Zemlin)."""
        leaving, entering = defaultdict(list), defaultdict(list)
        for tail, head, literal in arcs:
            leaving[tail].append(literal)
            entering[head].append(literal)
        for node in leaving.keys() | entering.keys():
            self.exactly_one(leaving[node])
            self.exactly_one(entering[node])
        numbers = {
            node: self.variable(0, len(leaving)) for node in leaving.keys() | entering.keys()
        }
        for tail, head, literal in arcs:
            if 0 != tail != head != 0:
                self.restrict(Affine({numbers[head]: 1, numbers[tail]: -1}), 1, math.inf, [literal])

    def solve(self, request: Request, listener: Listener) -> Outcome:
        run = _Run(self, self._rows, request, request.fixed, listener)
        result = run.solve()
        if result.termination.reason in _TROUBLES:
            result = run.solve(as_last_resort=True)
        reason, work = result.termination.reason, result.solve_stats.node_count / NODES_PER_WORK
        if (
            reason in (_Reason.UNBOUNDED, _Reason.INFEASIBLE_OR_UNBOUNDED)
            and request.objective.terms
        ):
            return self._solve_without_objective(request, listener)
        if reason is _Reason.INFEASIBLE:
            return Outcome(Status.INFEASIBLE, work)
        if reason in _TROUBLES:
            raise RuntimeError(f"the linear solver gave up: {reason.name.lower()}")
        if result.has_primal_feasible_solution():
            solution = run.read(result.variable_values())
            listener.on_solution(self._polished(solution, request, listener), work)
        is_cut_short = reason in (_Reason.FEASIBLE, _Reason.NO_SOLUTION_FOUND)
        if reason is _Reason.OPTIMAL or (is_cut_short and run.has_integers):
            listener.on_bound(result.termination.objective_bounds.dual_bound)
        return Outcome(Status.CUT_SHORT if is_cut_short else Status.SOLVED, work)

    def _solve_without_objective(self, request: Request, listener: Listener) -> Outcome:
        """With no lowest cost there is no bound, but there may be a solution to show."""
        any_solution = Request(Affine({}), caps=request.caps)
        run = _Run(self, self._rows, any_solution, request.fixed, listener)
        result = run.solve()
        if result.has_primal_feasible_solution():
            listener.on_solution(run.read(result.variable_values()), 0.0)
        is_infeasible = result.termination.reason is _Reason.INFEASIBLE
        return Outcome(Status.INFEASIBLE if is_infeasible else Status.SOLVED, 0.0)

    def _polished(
        self, solution: list[Number], request: Request, listener: Listener
    ) -> list[Number]:
        """SCIP's integers are only nearly whole. Round them, and solve for the rest again."""
        whole = {v: round(x) for v, x in enumerate(solution) if v not in self.continuous}
        if len(whole) == 1:
            return solution
        run = _Run(self, self._rows, request, whole, listener)
        result = run.solve()
        is_solved = result.has_primal_feasible_solution()
        return run.read(result.variable_values()) if is_solved else solution


def _switch(width: Number) -> Number:
    if not width <= LARGEST_SWITCH:
        raise Inexpressible("over a range this wide beside float decisions")
    return width


class _Run:
    """One call of a solver."""

    def __init__(
        self,
        program: Program,
        rows: Sequence[tuple[Affine, Bounds]],
        request: Request,
        fixed: Mapping[int, Number],
        listener: Listener,
    ) -> None:
        self._request, self._listener = request, listener
        self._model = model = mathopt.Model()
        self._variables: list[Any] = []
        self.has_integers = False
        for index, domain in enumerate(program.domains):
            low, high = (fixed[index],) * 2 if index in fixed else map(_for_solver, domain)
            is_integer = low < high and index not in program.continuous
            self.has_integers |= is_integer
            self._variables.append(model.add_variable(lb=low, ub=high, is_integer=is_integer))
        for form, span in [*rows, *((form, Bounds(-math.inf, cap)) for form, cap in request.caps)]:
            low, high = (_for_solver(end - form.constant) for end in span)
            self._fill(model.add_linear_constraint(lb=low, ub=high).set_coefficient, form)
        self._fill(model.objective.set_linear_coefficient, request.objective)
        model.objective.offset = request.objective.constant

    def _fill(self, set_coefficient: Any, form: Affine) -> None:
        for variable, coefficient in form.terms.items():
            set_coefficient(self._variables[variable], coefficient)

    def read(self, values: Mapping[Any, float]) -> list[Number]:
        return [values[variable] for variable in self._variables]

    def solve(self, *, as_last_resort: bool = False) -> Any:
        """HiGHS copes best with badly scaled rows, but it cannot be stopped or overheard."""
        interrupter = SolveInterrupter()
        solver = mathopt.SolverType.GLOP
        options: dict[str, Any]
        if as_last_resort:
            exact = mathopt.SolveParameters(relative_gap_tolerance=self._request.relative_gap)
            solver, options = mathopt.SolverType.HIGHS, {"params": exact}
        elif self.has_integers:
            solver, options = mathopt.SolverType.GSCIP, self._integer_options()
        else:
            options = {"interrupter": interrupter}
        return run_stoppably(
            lambda: mathopt.solve(self._model, solver, **options),
            self._listener.must_stop,
            interrupter.interrupt,
        )

    def _integer_options(self) -> dict[str, Any]:
        request = self._request
        parameters = mathopt.SolveParameters(
            random_seed=request.seed % 2**30,
            relative_gap_tolerance=request.relative_gap,
            absolute_gap_tolerance=0.0,
            node_limit=math.ceil(request.work * NODES_PER_WORK) if request.work < 1e9 else None,
        )
        parameters.gscip.real_params["numerics/feastol"] = 1e-8
        hint = {self._variables[v]: x for v, x in request.hint.items() if v != TRUE}
        hints = [mathopt.SolutionHint(variable_values=hint)] if hint else []
        events = mathopt.CallbackRegistration(
            events={mathopt.Event.MIP_SOLUTION, mathopt.Event.MIP_NODE},
            mip_node_filter=mathopt.VariableFilter(filtered_items=()),
        )
        return {
            "params": parameters,
            "model_params": mathopt.ModelSolveParameters(solution_hints=hints),
            "callback_reg": events,
            "cb": self._relay,
        }

    def _relay(self, data: Any) -> Any:
        """Pass on what SCIP has found, and tell it whether to go on."""
        if data.event is mathopt.Event.MIP_SOLUTION:
            self._listener.on_solution(self.read(data.solution), 0.0)
        if self._request.objective.terms and abs(data.mip_stats.dual_bound) < LARGEST_NUMBER:
            self._listener.on_bound(data.mip_stats.dual_bound)
        return mathopt.CallbackResult(terminate=self._listener.must_stop())


def _for_solver(end: Number) -> Number:
    """Dropping a huge limit only adds solutions, so bounds still hold."""
    return end if abs(end) <= LARGEST_NUMBER else math.copysign(math.inf, end)
