"""What the local engine does differently on large models gives the same values."""

import subprocess
import sys
import threading
from importlib import import_module
from random import Random

import pytest

from local_checks import Checker
from lsp2py_runtime.engines.local.compile import instants, memory, rooms
from lsp2py_runtime.engines.local.jit import library
from lsp2py_runtime.model import functions as ls
from lsp2py_runtime.model.ops import Op
from random_models import building, random_model


def project(seed):
    random = Random(seed)
    with building() as model:
        tasks = [ls.interval(-3, 40) for _ in range(5)]
        mode, start = ls.int(0, 2), ls.int(0, 30)
        needs = [random.choice([1, 2, -1, ls.array(1, 0, 3)[mode]]) for _ in tasks]
        prices = ls.array(*(random.randrange(5) for _ in range(45)))
        horizon = ls.hull(ls.array(*tasks[: 2 + seed]))

        def load(t):
            running = (x * ls.contains(task, t + 1) for x, task in zip(needs, tasks, strict=True))
            return ls.sum(running) + ls.iif(ls.and_(t > start, t <= start + 4), 2, 0) + (t >= 7)

        ls.constraint(ls.and_(horizon, lambda t: load(t) <= 9))
        ls.minimize(ls.sum(horizon, lambda t: ls.max(load(t) - 2, 0)))
        ls.minimize(ls.sum(horizon, lambda t: prices[t + 3] * (load(t) > 1)))
        ls.minimize(ls.or_(horizon, lambda t: load(t) < 0))
    return model


@pytest.mark.parametrize("seed", range(4))
def test_a_sweep_over_events_has_the_values_of_the_loop_over_time(seed, monkeypatch):
    monkeypatch.setattr(instants, "FEWEST_ADDENDS", 5)
    checker = Checker(project(seed), seed)
    assert any(term.op is Op.SORT for term in checker.network.cell_of)
    assert checker.walk(60) > 20


def bins(items, count):
    with building() as model:
        sets = [ls.set(items) for _ in range(count)]
        ls.constraint(ls.partition(*sets))
        ls.constraint(ls.contains(sets[1], 0) + ls.count(ls.array(*sets)[ls.int(0, 2)]) >= 0)
        ls.maximize(ls.sum(sets[0], lambda item: item + 1))
    return model


def test_many_sets_under_one_partition_take_memory_by_their_elements():
    small, large = (Checker(bins(size, size // 2)).network.layout.size for size in (2000, 6000))
    assert large < 3 * small < 2_000_000


@pytest.fixture
def little_room(monkeypatch):
    monkeypatch.setattr(rooms, "MOST_UNSHARED_WORDS", {Op.SET: 0, Op.LIST: 0})
    monkeypatch.setattr(rooms, "LEAST_SPARE_ROOM", 1)
    monkeypatch.setattr(rooms, "SPARE_WORDS", 0)


def test_a_set_with_little_room_still_grows(little_room):
    checker = Checker(bins(60, 20))
    searcher = checker.searcher
    assert checker.network.collections.shared_rooms
    for _ in range(12):
        checker.walk(5)
        searcher.run(20_000)
        searcher.adopt(searcher.snapshot())
    assert len(searcher.snapshot().values()[0]) > 50


def machines(jobs, count):
    with building() as model:
        orders = [ls.list(jobs) for _ in range(count)]
        ls.constraint(ls.partition(*orders))
        delays = (
            ls.sum(ls.range(0, ls.count(order)), lambda i, order=order: (i + 1) * order[i])
            for order in orders
        )
        ls.minimize(ls.sum(delays) - 9 * jobs * ls.count(orders[0]) + ls.indexOf(orders[1], 2))
    return model


def test_many_lists_under_one_partition_take_memory_by_their_elements():
    assert Checker(machines(10_000, 500)).network.layout.size < 500_000


def test_lists_with_little_room_keep_their_order_and_still_grow(little_room, monkeypatch):
    monkeypatch.setattr(memory, "_MOST_DENSE_WORDS", 0)
    checker = Checker(machines(24, 8))
    for _ in range(6):
        checker.walk(8)
        checker.searcher.run(3000)
        checker.searcher.adopt(checker.searcher.snapshot())
    assert checker.network.collections.shared_rooms
    assert len(checker.searcher.snapshot().values()[0]) > 10


def test_collections_that_share_their_memory_match_a_fresh_evaluation(little_room):
    checkers = (Checker(random_model(seed), seed) for seed in range(250))
    assert sum(x.walk(30) for x in checkers if x.network.collections.shared_rooms) > 0


def test_the_engine_is_loaded_before_a_solve_begins():
    script = """import sys, lsp2py_runtime as ls
ls.Model()
print(len(sys.modules["lsp2py_runtime.engines.local.jit.library"]._loaded))"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "1\n"


def test_the_search_begins_while_a_specialist_compiles(run, monkeypatch):
    # Whatever imports the two functions by name must do so before they are replaced.
    import_module("lsp2py_runtime.engines.local.control.methods")
    cached, build, asked = library.cached_kernels, library.build_kernels, []

    def never_finish(must_stop, libraries):
        if libraries[1:]:
            asked.extend(libraries[1:])
            while not must_stop():
                threading.Event().wait(0.01)
            return None
        return build(must_stop, libraries)

    monkeypatch.setattr(
        library, "cached_kernels", lambda x=library.CORE: x != "packing" and cached(x)
    )
    monkeypatch.setattr(library, "build_kernels", never_finish)
    outcome = run(
        """function model() {
            bins[0...12] <- set(12);
            constraint partition(bins);
            for [bin in bins] constraint sum(bin, i => i + 1) <= 26;
            used <- sum[bin in bins](count(bin) > 0);
            minimize used;
        }
        function param() { lsObjectiveThreshold = 4; }
        function output() { println(used.value <= 4); }""",
        options=["--engine", "local"],
    )
    assert (outcome.out, asked) == ("1\n", ["packing"])
