"""The linear constraints of a large model, kept as a matrix, mean what their terms would."""

import operator
from random import Random

import numpy as np
import pytest

import lsp2py
from local_checks import Checker
from lsp2py_runtime.engines.local.compile import fusion
from lsp2py_runtime.ir import linear_rows, rows, simplify
from lsp2py_runtime.ir.builder import Builder
from lsp2py_runtime.ir.evaluate import TermEvaluator
from lsp2py_runtime.ir.ragged import first_disjoint
from lsp2py_runtime.model import functions as ls
from lsp2py_runtime.model.evaluator import Evaluator
from lsp2py_runtime.structure.analysis import analyse
from lsp2py_runtime.structure.groups import find_structures
from random_models import assignments, building

RELATIONS = [operator.le, operator.ge, operator.lt, operator.gt, operator.eq, operator.ne]
ROSTER = """
function model() {
    x[0...6][0...4] <- bool();
    for [p in 0...6] constraint sum[d in 0...4](x[p][d]) == 1;
    for [d in 0...4] constraint 2 >= sum[p in 0...6](x[p][d]);
    for [p in 1...6] constraint x[p - 1][0] <= 1 - x[p][0];
    minimize sum[p in 0...6][d in 0...4]((1 + p * d % 5) * x[p][d]);
}"""


@pytest.fixture(autouse=True)
def few_rows(monkeypatch):
    monkeypatch.setattr(linear_rows, "FEWEST_ROWS", 1)
    monkeypatch.setattr(rows, "_ROWS_MADE_AT_ONCE", 2)


def linear_model(seed):
    random = Random(seed)
    with building() as model:
        xs = [ls.bool(), ls.int(-1, 2), ls.bool(), ls.int(3, 3), ls.bool(), ls.int(0, 1)]

        def side(length):
            addends = [random.choice([-2, -1, 1, 1, 3]) * x for x in random.sample(xs, length)]
            return sum(addends, random.randint(-1, 2))

        for _ in range(2):
            sides = [side(random.randint(2, 3)), random.choice([side(0), side(1), xs[0]])]
            random.shuffle(sides)
            ls.constraint(random.choice(RELATIONS)(*sides))
        ls.constraint(random.choice([operator.le, operator.eq])(xs[2] + xs[4] + xs[5], 1))
        ls.minimize(side(6) + xs[0] * xs[1])
    return model


def holds(matrix, values):
    products = matrix.coefficients * np.array(values)[matrix.decisions]
    totals = np.add.reduceat(products, matrix.lengths.cumsum() - matrix.lengths)
    return ((matrix.lows <= totals) & (totals <= matrix.highs)).tolist()


@pytest.mark.parametrize("seed", range(40))
def test_rows_and_their_terms_hold_when_their_constraints_do(seed):
    model = linear_model(seed)
    problem, decisions = analyse(model.formulation, with_bounds=False)
    terms = TermEvaluator(problem)
    assert len(problem.rows.nodes) and list(problem.constraints) == problem.constraints[:]
    for assignment in assignments(model):
        reference, values = Evaluator(model.formulation, assignment), decisions.encode(assignment)
        assert holds(problem.rows, values) == list(map(reference.value, problem.rows.nodes))
        assert (terms.costs(values) is not None) == reference.verdict().is_feasible


@pytest.mark.parametrize("seed", range(8))
def test_the_local_engine_prices_rows_as_the_reference_does(seed):
    assert Checker(linear_model(seed), seed).walk(25) > 5


@pytest.mark.parametrize("seed", range(4))
def test_the_integer_part_of_a_long_sum_is_a_term_of_its_own(seed, monkeypatch):
    for module in (linear_rows, simplify, fusion):
        monkeypatch.setattr(module, "LONG_SUM", 4)
    random = Random(seed)
    with building() as model:
        xs = [ls.int(-2, 3) for _ in range(7)]
        whole = [random.choice([-3, 1, 2]) * x for x in xs[:6]]
        ls.minimize(ls.sum([*whole, 0.5 * xs[6], xs[0], xs[1] * xs[2], 4]))
    checker = Checker(model, seed)
    assert checker.problem.costs[0].operands[0].operands == tuple(checker.problem.decisions[1:6])
    assert checker.walk(20) > 5


def test_rows_that_count_booleans_become_groups_with_equalities_first():
    with building() as model:
        a, b, c, d, e, f = (ls.bool() for _ in range(6))
        for constraint in (a + b <= 1, 2 * b + 2 * c == 2, d <= 1 - e, e + f <= 1, a + f >= 1):
            ls.constraint(constraint)
        ls.minimize(a)
    found = find_structures(analyse(model.formulation)[0])
    groups = [([x.data for x in members], is_optional) for members, is_optional in found.one_hots]
    assert (groups, len(found.other_constraints)) == ([([1, 2], False), ([3, 4], True)], 3)


@pytest.mark.parametrize("seed", range(10))
def test_the_first_disjoint_lists_are_those_that_a_loop_takes(seed):
    random, used, taken = Random(seed), set(), []
    lists = [random.sample(range(30), random.randint(1, 3)) for _ in range(40)]
    for each in lists:
        taken.append(used.isdisjoint(each))
        used.update(each * taken[-1])
    assert first_disjoint(np.concatenate(lists), np.array(list(map(len, lists)))).tolist() == taken


@pytest.mark.parametrize("engine", ["local", "cpsat"])
def test_each_engine_solves_a_model_with_rows(engine, tmp_path):
    (tmp_path / "roster.lsp").write_text(ROSTER)
    model, words = lsp2py.load(tmp_path / "roster.lsp"), ["lsIterationLimit=20000", "lsNbThreads=1"]
    assert lsp2py.run(model, args=words, engine=engine, quiet=True).objectives == [8]


def test_local_search_needs_no_term_for_a_row(tmp_path, monkeypatch):
    made, make_all = [], Builder.make_all
    monkeypatch.setattr(Builder, "make_all", lambda *x: made.extend(x[2]) or make_all(*x))
    monkeypatch.setenv("LSP2PY_SPECIALISTS", "off")
    monkeypatch.setattr("lsp2py_runtime.structure.analysis.lowest_costs", lambda *_: [])
    (tmp_path / "roster.lsp").write_text(ROSTER)
    model, words = lsp2py.load(tmp_path / "roster.lsp"), ["lsIterationLimit=2000"]
    assert lsp2py.run(model, args=words, engine="local", quiet=True).status == "FEASIBLE"
    assert len(made) == 1, "only the cost"
