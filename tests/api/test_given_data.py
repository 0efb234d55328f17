"""`override=`, and the warning that a program has overwritten what it was given."""

from pathlib import Path

import pytest

import lsp2py

BAG = """function input() { capacity = 10; weights[i in 0...3] = 4; label = 1; }
function model() { x <- int(0, 99); constraint x <= capacity + weights[0]; maximize x; }
function param() { lsSeed = 3; if (lsNbThreads == nil) lsNbThreads = 1; }"""


def run(model, data=None, **options):
    return lsp2py.run(model, data, quiet=True, **options)


def test_an_override_comes_after_input(load, capsys):
    result = run(load(BAG), override={"capacity": 5, "weights": [1]})
    assert (result.objectives, capsys.readouterr().err) == ([6], "")


@pytest.mark.parametrize("call", ["input();", ""])
def test_an_override_serves_a_main_function(load, call):
    model = load(f"function input() {{ n = 1; }} function main() {{ {call} twice = 2 * n; }}")
    assert run(model, override={"n": 4})["twice"] == 8


@pytest.mark.parametrize(
    ("given", "step"),
    [({"capacity": 5}, "input"), ({"weights": [4, 4, 9]}, "input"), ({"lsSeed": 1}, "param")],
)
def test_overwritten_data_gets_one_warning(load, capsys, given, step):
    run(load(BAG), given)
    (warning,) = capsys.readouterr().err.splitlines()
    assert f"{step}() of" in warning and f"given value of '{next(iter(given))}'" in warning


def test_data_that_is_kept_gets_none(load, capsys):
    run(load(BAG), {"capacity": 10, "weights": [4], "lsNbThreads": 2}, args=["label=1"])
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"args": ["capcity=1"]}, "'capcity'; did you mean 'capacity'?"),
        ({"args": ["lstimelimit=1"]}, "'lstimelimit'; did you mean 'lsTimeLimit'?"),
        ({"override": {"room": 1}}, "'room'"),
        ({"args": ["room1=1", "room2=1", "hxGapLimit=0"]}, ""),
    ],
)
def test_a_name_that_does_nothing_gets_a_warning(load, capsys, options, warning):
    run(load(BAG), time_limit=0, **options)
    assert capsys.readouterr().err.partition("never uses ")[2].strip() == warning


@pytest.fixture
def idiomatic(folder):
    source = """function input() { if (capacity == nil) capacity = 10; spare = 2; }
    function model() { x <- int(0, 99); constraint x <= capacity + spare; maximize x; }"""
    Path("bag.py").write_text(lsp2py.translate(source, style="idiomatic"))
    return lsp2py.load("bag.py")


def test_an_override_sets_a_parameter_of_an_idiomatic_main(idiomatic):
    assert run(idiomatic, {"capacity": 8}, override={"capacity": 5}).objectives == [7]


def test_an_idiomatic_file_warns_of_a_misspelt_argument(idiomatic, capsys):
    run(idiomatic, args=["capcity=1"], time_limit=0)
    assert "did you mean 'capacity'?" in capsys.readouterr().err
