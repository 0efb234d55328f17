"""On random models, CP-SAT has the feasible decisions and the optimum that brute force has."""

import pytest
from ortools.sat.python import cp_model_helper as sat

from cpsat_runs import solve_here
from lsp2py_runtime.analysis.problem import analyse
from lsp2py_runtime.engines.cpsat.encoding.encoder import Encoding
from lsp2py_runtime.engines.cpsat.solvers.sat import SatProgram
from lsp2py_runtime.engines.protocol import Finished
from lsp2py_runtime.model.evaluator import Evaluator
from random_models import assignments, brute_force, costs_of, random_model


class Collector(sat.SolutionCallback):
    def OnSolutionCallback(self):
        self.solution = list(self.Response().solution)


def completion(program, fixings):
    """A solution of the program with these values, if there is one."""
    model = sat.CpModelProto()
    model.copy_from(program.model)
    for variable, value in fixings.items():
        row = model.constraints.add().linear
        row.vars.append(variable)
        row.coeffs.append(1)
        row.domain.extend([value, value])
    parameters, solver = sat.SatParameters(), sat.SolveWrapper()
    parameters.num_workers, parameters.catch_sigint_signal = 1, False
    solver.set_parameters(parameters)
    response = solver.solve(model)
    assert response.status in (sat.OPTIMAL, sat.INFEASIBLE), response.solution_info
    return list(response.solution) if response.status == sat.OPTIMAL else None


def check_feasible_set(model):
    """A rounded encoding may have more solutions, which the search weeds out, but never fewer."""
    problem, decisions = analyse(model.formulation)
    encoding = Encoding(problem, SatProgram())
    for assignment in assignments(model):
        values = decisions.encode(assignment)
        if decisions.decode(values) != assignment:
            continue
        verdict = Evaluator(model.formulation, assignment).verdict()
        solution = completion(encoding.program, encoding.fixings(values))
        if verdict.is_feasible:
            assert solution is not None, f"{assignment} is lost"
        if encoding.nominal is None and solution is not None:
            assert verdict.is_feasible, f"{assignment} is let in"
            true_costs = costs_of(model, verdict.objectives)
            for cost, true_cost in zip(encoding.costs, true_costs, strict=True):
                objective = cost.objective.value(solution)
                assert cost.bound(objective) <= true_cost + 1e-12 * (1 + abs(objective)) or (
                    cost.bound(objective) == true_cost
                )
                assert objective <= cost.cap(true_cost), assignment


def check_optimum(model, **options):
    optimum, run = brute_force(model).optimum, solve_here(model, **options)
    assert run.ending == Finished()
    assert run.is_inconsistent == (optimum is None)
    if optimum is None:
        return
    for index, (found, best) in enumerate(zip(run.costs, costs_of(model, optimum), strict=True)):
        bound = run.bounds.get(index, float("-inf"))
        if isinstance(best, int):
            assert found == best == bound
        else:
            assert found == pytest.approx(best, 1e-6, 1e-9) == bound
            assert bound <= best + 1e-12 * abs(best) or bound == best
            if found != best:
                # The later costs then belong to another solution, just as good.
                return


@pytest.mark.parametrize("seed", range(100))
def test_the_same_decisions_are_feasible(seed):
    check_feasible_set(random_model(seed))


@pytest.mark.parametrize("seed", range(100, 400))
def test_the_optimum_is_found_and_proved(seed):
    check_optimum(random_model(seed))
