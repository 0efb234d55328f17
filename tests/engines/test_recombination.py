"""Lists and sets from several solutions are put together into the best one that they allow."""

import itertools
from collections import deque

import pytest

from local_checks import Checker
from lsp2py_runtime.engines.exact.backends.affine import Affine
from lsp2py_runtime.engines.exact.backends.program import SolveRequest
from lsp2py_runtime.engines.exact.lns.point import Point
from lsp2py_runtime.engines.exact.lns.recombination import Recombination
from lsp2py_runtime.engines.exact.mailbox import Mailbox
from lsp2py_runtime.engines.exact.messages import Job
from lsp2py_runtime.engines.local.control.rounds import Rounds
from lsp2py_runtime.engines.local.control.sampling import Sampler
from lsp2py_runtime.ir.evaluate import TermEvaluator
from lsp2py_runtime.model import functions as ls
from lsp2py_runtime.structure.analysis import analyse
from lsp2py_runtime.structure.separable import find_separable
from random_models import building

WEIGHTS = [7, 3, 5, 6, 4, 5]


def bins(make=ls.set, joined=ls.partition, objective=lambda prices, _: ls.sum(prices)):
    """Three small bins and two large ones."""
    with building() as model:
        held, weights = [make(len(WEIGHTS)) for _ in range(5)], ls.array(WEIGHTS)
        ls.constraint(joined(held))
        loads = [ls.sum(each, lambda item: weights[item]) for each in held]
        prices = []
        for each, load, room in zip(held, loads, (10, 10, 10, 15, 15), strict=True):
            ls.constraint(load <= room)
            prices.append((room + 2) * (ls.count(each) > 0))
        ls.minimize(objective(prices, loads))
    return model


def recombined(problem, start, samples):
    mailbox = Mailbox(Job(1), lambda _: None)
    mailbox.samples.extend(samples)
    search = Recombination(problem, find_separable(problem), 1, mailbox)
    answer = search.attempt(
        Point(problem, start, 1), 500, SolveRequest(Affine({}), is_heuristic=True)
    )
    return answer.values and TermEvaluator(problem).costs(answer.values)


def test_collections_with_the_same_formulas_are_one_kind():
    kinds = find_separable(analyse(bins().formulation)[0]).kinds
    assert [len(kind.members) for kind in kinds] == [3, 2]


def test_a_cost_that_ties_collections_together_is_not_separable():
    model = bins(objective=lambda prices, loads: ls.sum(prices) + ls.max(loads))
    assert find_separable(analyse(model.formulation)[0]) is None


@pytest.mark.parametrize("make", [ls.set, ls.list])
@pytest.mark.parametrize("start", [[(0,), (1,), (2,), (3, 4), (5,)], [()] * 5])
@pytest.mark.parametrize(("longest", "expected"), [(2, 36), (3, 34)])
def test_the_best_combination_is_found(make, start, longest, expected):
    subsets = [x for n in range(longest) for x in itertools.combinations(range(6), n + 1)]
    problem = analyse(bins(make).formulation)[0]
    assert recombined(problem, start, [(0, each) for each in subsets]) == [expected]


def test_elements_may_stay_out_of_a_disjoint_family():
    model = bins(
        joined=ls.disjoint, objective=lambda prices, loads: ls.sum(prices) - 1.15 * ls.sum(loads)
    )
    samples = [(0, (0, 1)), (0, (0, 1, 2)), (0, (3, 4))]
    assert recombined(analyse(model.formulation)[0], [()] * 5, samples) == [pytest.approx(-0.25)]


def test_too_few_samples_give_no_solution():
    assert recombined(analyse(bins().formulation)[0], [()] * 5, [(0, (0, 1))]) is None


def test_what_a_hot_search_passes_through_holds_the_optimum():
    searcher, samples = Checker(bins()).searcher, deque()
    problem = searcher.network.problem
    sampler = Sampler(searcher, find_separable(problem), samples)
    Rounds(searcher).begin_round(3000)
    searcher.search.annealing.random_walk_moves = 3000
    for _ in range(1000):
        searcher.run(3)
        sampler.sample()
    assert len(set(samples)) == len(samples)
    assert recombined(problem, [()] * 5, samples) == [34]
