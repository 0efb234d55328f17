"""What is added to an encoding, or left as it is, for the sake of the solver's own reasoning."""

import math
import random

import pytest

from cpsat_runs import solve_here
from lsp2py_runtime.engines.exact.backends.affine import Affine
from lsp2py_runtime.engines.exact.backends.matrix import matrix_of
from lsp2py_runtime.engines.exact.backends.mip import MipProgram
from lsp2py_runtime.engines.exact.backends.units import scaled_for_cuts
from lsp2py_runtime.engines.exact.encoding.equalities import implied_equalities
from lsp2py_runtime.model import functions as ls
from lsp2py_runtime.model.bounds import Bounds
from lsp2py_runtime.structure.analysis import analyse
from random_models import brute_force, building


@pytest.mark.parametrize("seed", range(8))
def test_implied_equalities_lose_no_solution(seed):
    dice = random.Random(seed)
    hidden = [dice.randint(-1, 1) for _ in range(6)]
    with building() as model:
        x = [ls.int(-1, 1) for _ in hidden]
        terms, values = [*x[:5], x[4] * x[5]], [*hidden[:5], hidden[4] * hidden[5]]
        for _ in range(4):
            weights = [dice.choice((-2, -1, 1, 3)) for _ in terms]
            level = sum(w * value for w, value in zip(weights, values, strict=True))
            ls.constraint(ls.sum(w * each for w, each in zip(weights, terms, strict=True)) == level)
        ls.minimize(ls.sum(x))
    assert implied_equalities(analyse(model.formulation)[0].constraints)
    run = solve_here(model)
    assert list(run.costs) == list(brute_force(model).optimum) and not run.is_inconsistent


@pytest.mark.parametrize(("size", "is_kept"), [(2000.0, True), (2e9, False), (2e-9, False)])
def test_only_columns_of_extreme_size_get_another_unit(size, is_kept):
    program = MipProgram()
    amount, is_open = program.real_variable(0.0, size), program.literal()
    rows = [(Affine({amount: 1.0, is_open: -size}, 0.0), Bounds(-size, 0.0))]
    matrix = matrix_of(program, rows, Affine({amount: 1.0}, 0.0), {})
    assert (scaled_for_cuts(matrix).units[amount] == 1) == is_kept


def test_a_hint_brings_no_bound_of_zero():
    with building() as model:
        present, hours = ls.sum(ls.bool() for _ in range(3)), ls.float(0, 2)
        ls.constraint(hours >= 1.5 * present)
        ls.maximize(present)
    run = solve_here(model, start=[0, 0, 0, 0.0])
    assert run.costs == (-1,) and run.bounds == {0: -1}


def test_a_row_that_is_redundant_but_for_rounding_keeps_its_coefficients():
    program = MipProgram()
    amount, is_open = program.real_variable(0.0, 1.0), program.literal()
    rows = [(Affine({amount: 0.1, is_open: 0.2}, 0.0), Bounds(-math.inf, 0.3))]
    assert matrix_of(program, rows, Affine({}), {}).entries.tolist() == [0.1, 0.2]


def test_sums_that_share_their_addends_are_not_opened_without_end():
    with building() as model:
        totals = [ls.int(0, 3), ls.int(0, 3)]
        for _ in range(60):
            totals.append(totals[-1] + totals[-2] + ls.int(0, 3))
        for total in totals[-4:]:
            ls.constraint(total == 5)
        ls.minimize(totals[0])
    rows = implied_equalities(analyse(model.formulation)[0].constraints)
    assert all(len(row) < 20 for row in rows)
