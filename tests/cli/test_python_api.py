"""`lsp2py.load` and `lsp2py.run`."""

import importlib.util
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy
import pandas
import pytest

import lsp2py
from programs import lsp2py as command

PROGRAM = """use tally;
function input() { given = "by input"; }
function model() {
    tally.note(); runs = tally.runs; lambda = {"a": {1, 2}};
    take[i in 0...w.count()] <- bool();
    maximize sum[i in 0...w.count()](w[i] * take[i]);
    w[0] = 0;
}
function param() { take[1].value = 1; }
function twice(n) { return 2 * n; }
"""


@pytest.fixture(params=["loaded", "imported"])
def model(folder, request):
    Path("m.lsp").write_text(PROGRAM)
    Path("tally.lsp").write_text("function note() { runs = runs == nil ? 1 : runs + 1; }")
    if request.param == "loaded":
        return lsp2py.load("m.lsp")
    command("translate", "m.lsp")
    spec = importlib.util.spec_from_file_location("m", folder / "m.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def solve(model, weights, **options):
    return lsp2py.run(model, {"w": weights}, time_limit=0, quiet=True, **options)


@pytest.mark.parametrize(
    "make", [list, tuple, numpy.array, pandas.Series, lambda w: dict(enumerate(w))]
)
def test_data_goes_in_unchanged_and_results_come_out_plain(model, make):
    weights = make([3, 4])
    result = solve(model, weights)
    assert (result.status, result.objectives, result["take"]) == ("FEASIBLE", [4], [0, 1])
    assert result["lambda"] == {"a": [1, 2]}
    assert weights[0] == 3
    with pytest.raises(KeyError, match="no global 'tak'"):
        result["tak"]


def test_runs_share_nothing_even_in_threads(model):
    limit = sys.getrecursionlimit()
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda n: solve(model, [1, n]), range(6)))
    assert [(r.objectives[0], r["runs"]) for r in results] == [(n, 1) for n in range(6)]
    assert model.runs is None
    assert sys.getrecursionlimit() == limit


def test_functions_can_be_called_or_left_out(model):
    assert model.twice(4) == 8
    assert solve(model, [1, 2], skip=["input"])["given"] is None


def test_a_fault_is_an_exception_with_the_lsp_line(model):
    with pytest.raises(lsp2py.ProgramError, match=r"m\.lsp:5:\d+: nil has no member") as caught:
        solve(model, None)
    assert caught.value.position.line == 5


def test_a_syntax_error_is_an_exception_too():
    with pytest.raises(lsp2py.SourceError, match="<text>:1:10: syntax error: expected a name"):
        lsp2py.translate("function {")
