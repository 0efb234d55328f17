"""One engine's fault or refusal costs no answer, and no unchecked solution is shown."""

import pytest

from lsp2py_runtime.engines import cpsat, protocol
from lsp2py_runtime.engines.clock import Clock
from lsp2py_runtime.engines.incumbent import Incumbent
from lsp2py_runtime.model import functions as ls
from random_models import building

PROGRAM = """function model() {
    x <- int(0, 9);
    y <- int(0, 9);
    constraint x + y >= 7;
    minimize 2 * x + 3 * y;
}
function output() { println(lsSolution.status, " ", x.value, " ", y.value); }"""


@pytest.fixture
def with_cpsat_saying(run, monkeypatch):
    def run_with(*events, engine="auto", arguments=("lsNbThreads=1",)):
        class Scripted:
            iterations = 0

            def __init__(self, task, report):
                self.start = lambda: [report(event) for event in events]
                self.offer = self.stop = lambda *_: None

        monkeypatch.setattr(cpsat, "CpSatEngine", Scripted)
        return run(PROGRAM, "lsIterationLimit=20000", *arguments, options=["--engine", engine])

    return run_with


def test_auto_goes_on_after_a_crash(with_cpsat_saying):
    outcome = with_cpsat_saying(protocol.Failure(RuntimeError("it crashed")))
    assert outcome.out == "FEASIBLE 7 0\n"
    assert "the cpsat engine failed: it crashed" in outcome.err


def test_auto_goes_on_quietly_after_a_refusal(with_cpsat_saying):
    outcome = with_cpsat_saying(protocol.Refusal("'tan'", 0))
    assert (outcome.out, outcome.err) == ("FEASIBLE 7 0\n", "")


def test_an_engine_named_alone_refuses_at_the_line(with_cpsat_saying):
    outcome = with_cpsat_saying(protocol.Refusal("'int'", 1), engine="cpsat")
    assert outcome.status == 1
    assert outcome.err.startswith("model.lsp:3:")
    assert "the cpsat engine cannot express 'int'" in outcome.err


def test_a_crash_keeps_the_solution_found_before_it(with_cpsat_saying):
    found, crash = protocol.Found(lambda: [4, 4]), protocol.Failure(MemoryError("no room"))
    outcome = with_cpsat_saying(found, crash, engine="cpsat")
    assert (outcome.status, outcome.out) == (0, "FEASIBLE 4 4\n")


@pytest.mark.parametrize("values", [[1, 1], [-5, 12]], ids=["violating", "outside the domains"])
def test_a_wrong_solution_is_dropped_loudly(with_cpsat_saying, values):
    outcome = with_cpsat_saying(protocol.Found(lambda: values), protocol.Finished())
    assert outcome.out == "FEASIBLE 7 0\n"
    assert "FAILED the check" in outcome.err


@pytest.mark.parametrize("claim", [protocol.Inconsistent(), protocol.Bound(0, 30)])
def test_a_verified_solution_outranks_a_proof(with_cpsat_saying, claim):
    outcome = with_cpsat_saying(protocol.Found(lambda: [4, 4]), claim, protocol.Finished())
    assert outcome.out == "FEASIBLE 7 0\n"
    assert "contradicts a proof" in outcome.err


def test_rounding_on_an_earlier_cost_does_not_outweigh_a_later_one():
    with building() as model:
        x, y = ls.float(0, 1), ls.int(0, 9)
        ls.minimize(x)
        ls.minimize(y)
    best = Incumbent(model.formulation, {x._node: 0.3, y._node: 9}, [None, None], 0, Clock())
    best.consider({x._node: 0.1 + 0.2, y._node: 2}, "cpsat")
    best.consider({x._node: 0.31, y._node: 0}, "cpsat")
    assert best.verdict.objectives == (0.1 + 0.2, 2)


def test_a_linear_solvers_corner_beats_a_gain_in_the_last_digits():
    with building() as model:
        x = ls.float(0, 9)
        ls.maximize(x)
    best = Incumbent(model.formulation, {}, [None], 0, Clock())
    best.consider({x._node: 6.000000003}, "local")
    best.consider({x._node: 6.0}, "cpsat", is_vertex=True)
    best.consider({x._node: 6.000000004}, "local")
    assert best.verdict.objectives == (6.0,)
    best.consider({x._node: 6.1}, "local")
    assert best.verdict.objectives == (6.1,)


def test_one_engines_bound_proves_the_others_solution(with_cpsat_saying):
    assert with_cpsat_saying(protocol.Bound(0, 14), protocol.Finished()).out == "OPTIMAL 7 0\n"
