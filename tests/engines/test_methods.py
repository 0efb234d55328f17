"""Sharing a thread among methods, and what is reported of them."""

import json
import random
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

from lsp2py_runtime.engines.local.control.bandit import MethodBandit
from lsp2py_runtime.engines.local.pool import Pool
from lsp2py_runtime.engines.local.searcher import Snapshot
from programs import lsp2py

CUT = Path(__file__).parents[2] / "examples" / "maxcut.lsp"


def method(**traits):
    return Mock(**{"is_spent": False, "is_trusted": False, "is_preferred": False, **traits})


def cost(value):
    return (0, (value,))


def solution(rank, *words):
    return Snapshot(None, rank, np.array(words))


def test_a_method_that_outdoes_the_leader_gets_the_rest():
    early, late = method(), method()
    bandit = MethodBandit([early, late])
    bandit.pay(early, cost(100), cost(100), cost(50))
    bandit.pay(late, cost(100), cost(50), cost(49.9))
    assert bandit.ranking == [early, late]
    for first in (49, 40):
        bandit.pay(early, cost(first), cost(first), cost(first - 1))
        bandit.pay(late, cost(first), cost(first - 1), cost(first - 9))
    bandit.pay(early, cost(31), cost(31), cost(31))
    shares = bandit.shares(is_last=True)
    assert list(shares) == [late, early] and shares[late] > 2 * shares[early]


def test_a_preferred_method_leads_until_it_is_spent():
    general, whole = method(), method(is_trusted=True, is_preferred=True)
    bandit = MethodBandit([general, whole])
    bandit.pay(general, (3, ()), (3, ()), cost(5))
    assert bandit.shares(is_last=True) == {whole: 1.0}
    whole.is_spent = True
    assert bandit.ranking == [general]


def test_the_pool_offers_other_starts_only_while_nothing_is_gained():
    pool, dice = Pool(), random.Random(0)
    pool.add(solution((0, (2, 5)), 1, 2, 3))
    pool.add(solution((0, (2, 6)), 3, 1, 2))
    pool.add(solution((0, (2, 7)), 1, 2, 3))  # Like a better one.
    pool.add(solution((0, (3, 0)), 2, 3, 1))  # Worse in an earlier cost.
    ranks = [pool.draw(dice).rank[1] for _ in range(200)]
    assert set(ranks[:10]) == {(2, 5)} and set(ranks) == {(2, 5), (2, 6)}
    pool.add(solution((0, (2, 4)), 2, 1, 3))
    assert {pool.draw(dice).rank[1] for _ in range(10)} == {(2, 4)}


@pytest.mark.parametrize("switch", ["on", "off"])
def test_methods_are_reported_and_specialists_can_be_left_out(folder, monkeypatch, switch):
    monkeypatch.setenv("LSP2PY_SPECIALISTS", switch)
    limits = ("lsIterationLimit=20000", "lsNbThreads=1", "lsVerbosity=2")
    outcome = lsp2py("run", "--engine", "local", "--report", "report.json", CUT, *limits)
    methods = json.loads(Path("report.json").read_text())["solves"][0]["methods"]
    names = [each["name"] for each in methods]
    assert ("quadratic specialist" in names) == (switch == "on")
    assert "annealing" in names and all(name in outcome.out for name in names)
    assert sum(each["improvements"] for each in methods) > 0
