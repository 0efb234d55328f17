"""The general search on integers and sets: its state stays true, and it reaches known optima."""

import math
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import Mock

import pytest

import lsp2py
import lsp2py_runtime as ls
from local_checks import Checker
from lsp2py_runtime.engines.local.control.annealer import TargetAnnealer
from lsp2py_runtime.engines.local.control.jumper import Jumper, can_jump
from lsp2py_runtime.engines.local.control.pacing import Turn
from lsp2py_runtime.engines.local.state import CellKind, EdgeKind
from lsp2py_runtime.solving.optimizer import Optimizer
from random_models import building, random_model

MODELS = Path(__file__).parent / "models" / "general"
SMALL = {
    "bisection": {"n": 20},
    "colours_by_maximum": {"n": 14, "k": 3},
    "colours_in_use": {"n": 8, "k": 2},
    "even_duties": {"n": 9},
    "frequencies": {"n": 14},
    "golfers": {"n": 3},
    "hubs": {"n": 2},
    "independent_set": {"n": 2},
    "latin_square": {"n": 4},
    "nearest_sites": {"n": 14},
    "preferences": {"n": 20},
    "priced_bins": {"n": 3},
    "queens": {"n": 8},
    "round_robin": {"n": 4},
}


@pytest.fixture(autouse=True)
def no_specialists(monkeypatch):
    monkeypatch.setenv("LSP2PY_SPECIALISTS", "off")


def built(monkeypatch, name):
    models = []
    monkeypatch.setattr(Optimizer, "solve", lambda optimizer: models.append(optimizer._model))
    lsp2py.run(lsp2py.load(MODELS / f"{name}.lsp"), SMALL[name], engine="local", quiet=True)
    return models[0]


def check_turns(checker, make_method):
    """The state is compared after each slice, and the best solution after each turn."""
    incumbent = Mock(seconds_left=math.inf, shared_solutions=lambda: (None, None))
    incumbent.charging = lambda *_: nullcontext()
    method = make_method(checker.searcher, incumbent, checker.compare_with_fresh_state)
    for moves in (5, 300):
        method.take(Turn(moves, math.inf))
        checker.compare_with_reference()


@pytest.mark.parametrize("name", SMALL)
def test_compound_moves_jumps_and_targets_keep_the_state_true(monkeypatch, name):
    checker = Checker(built(monkeypatch, name))
    assert checker.walk(50) > 10
    if can_jump(checker.searcher):
        check_turns(checker, Jumper)
    if checker.searcher.search.target.kind:
        check_turns(checker, TargetAnnealer)


@pytest.mark.parametrize("seed", range(3))
def test_jumps_keep_the_state_of_random_models_true(seed):
    checkers = (Checker(random_model(each), each) for each in range(25 * seed, 25 * seed + 25))
    able = [checker for checker in checkers if can_jump(checker.searcher)]
    assert able
    for checker in able:
        check_turns(checker, Jumper)


@pytest.mark.parametrize("extreme", [ls.min, ls.max])
@pytest.mark.parametrize("unit", [1, -0.5])
def test_a_long_extreme_follows_its_operands(extreme, unit):
    with building() as model:
        numbers = [ls.int(-3, 3) for _ in range(8)]
        choices = [ls.iif(ls.bool(), k * unit, 2) for k in range(-4, 4)]
        ls.minimize(ls.abs(extreme(*(unit * x for x in numbers[1:]), numbers[0], *choices)))
    checker = Checker(model)
    assert CellKind.EXTREME in checker.searcher.search.cells.array["kind"]
    assert checker.walk(150) > 50


def test_a_test_for_one_value_wakes_only_at_that_value():
    with building() as model:
        x, y = ls.int(0, 5), ls.int(0, 5)
        gappy = ls.at(ls.array([3, 1, 4, 0, 2]), y)
        tests = [(k + 1) * (each == k) * (k + y) for k in range(6) for each in (x, gappy)]
        ls.minimize(ls.sum(*tests, (x != 2) * x, (x == 1) * (x == 1 + y), ls.or_(x == 0, x == 5)))
    checker = Checker(model)
    assert EdgeKind.WAKE_AT in checker.searcher.search.edges.array["kind"]
    assert checker.walk(200) > 50


@pytest.mark.parametrize(
    ("name", "data", "moves", "expected"),
    [
        ("colours_by_maximum", {"n": 100, "k": 10}, 200_000, 10),
        ("colours_in_use", {"n": 40, "k": 5}, 100_000, 5),
        ("even_duties", {"n": 21}, 400_000, 0),
        ("frequencies", {"n": 100}, 100_000, 39),
        ("golfers", {"n": 5}, 200_000, 0),
        ("hubs", {"n": 6}, 300_000, 36),
        ("independent_set", {"n": 20}, 50_000, -20),
        ("latin_square", {"n": 14}, 300_000, 0),
        ("nearest_sites", {"n": 50}, 100_000, 60),
        ("preferences", {"n": 200}, 300_000, 0),
        ("priced_bins", {"n": 20}, 500_000, 206),
        ("queens", {"n": 40}, 50_000, 0),
        ("runaway_cost", {"n": 20}, 300_000, 40),
    ],
)
def test_it_reaches_a_hidden_solution(name, data, moves, expected):
    """`expected` is a cost, so a maximised objective's is negated."""
    limits = {"lsIterationLimit": moves, "lsNbThreads": 1}
    result = lsp2py.run(
        lsp2py.load(MODELS / f"{name}.lsp"), data | limits, engine="local", quiet=True
    )
    assert result.status in ("FEASIBLE", "OPTIMAL")
    assert math.copysign(result.objectives[0], expected) <= expected
