"""Solutions are saved whole, kept current, and resumed from."""

import gc
import json
import pickle
import subprocess
import sys
import time
import weakref
from pathlib import Path

import numpy
import pytest

import lsp2py
import lsp2py_runtime as ls
from programs import lsp2py as command
from programs import run_file

MIXED = """function model() {
    x[i in 1..n] <- int(0, 5);
    local level <- float(0, 2.5);
    order <- list(n);
    task["saw"] <- interval(0, 9);
    task["nap"] <- optionalInterval(0, 9);
    constraint count(order) == 1 && order[0] == 1 && !presence(task["nap"]);
    constraint start(task["saw"]) == 2 && length(task["saw"]) == 3;
    maximize sum[i in 1..n](x[i]) + level + 3 * bool();
}"""
SAVED = {
    "format": "lsp2py solution",
    "version": 1,
    "program": "m.lsp",
    "solve": 1,
    "status": "OPTIMAL",
    "objectives": [15.5],
    "decisions": {
        "x": {"1": 5, "2": 5},
        "task": {"nap": None, "saw": {"start": 2, "end": 5}},
        "order": [1],
        "level": 2.5,
    },
    "unnamed": [1],
}


@pytest.fixture
def mixed(folder):
    Path("m.lsp").write_text(MIXED)
    Path("s.json").write_text(json.dumps(SAVED))
    return lsp2py.load("m.lsp")


def read(name):
    return json.loads(Path(name).read_text(encoding="utf-8"))


def resumed(model, start, n=2):
    return lsp2py.run(model, {"n": n}, start=start, time_limit=0, quiet=True)


@pytest.mark.parametrize("translated", [False, True])
def test_the_file_has_the_programs_names(mixed, translated):
    assert run_file("m.lsp", ["--save-solution", "new.json"], ["n=2"], translated).status == 0
    assert read("new.json") == SAVED
    options = ["--start", "new.json", "--time-limit", "0"]
    assert "obj    =         15.5" in run_file("m.lsp", options, ["n=2"], translated).out


def test_a_result_saves_the_same_file_even_when_stored(mixed):
    result = lsp2py.run(mixed, {"n": 2}, quiet=True, save_solution="kept.json")
    pickle.loads(pickle.dumps(result.only([]))).save(Path("stored.json"))
    assert read("kept.json") == read("stored.json") == SAVED


def test_a_start_serves_other_data(mixed, capsys):
    result = resumed(mixed, "s.json", n=3)
    assert (result["x"], result["order"]) == ({1: 5, 2: 5, 3: 0}, [1])
    assert "values for 6 of the 8 decisions" in capsys.readouterr().err


def test_values_that_do_not_fit_are_counted(mixed, capsys):
    edited = SAVED | {"decisions": SAVED["decisions"] | {"x": {"1": 6, "2": 4.0}, "level": "2"}}
    Path("s.json").write_text(json.dumps(edited), encoding="utf-16")
    assert resumed(mixed, Path("s.json"))["x"] == {1: 0, 2: 4}
    assert "and 2 more that do not fit" in capsys.readouterr().err


@pytest.mark.parametrize("option", ["--start", "--save-solution"])
@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (json.dumps(SAVED, indent=1)[:150], "s.json:11: this is damaged"),
        ('{"solves": []}', "not a solution file"),
        ("name,age\n", "s.json:1: this is not a solution file"),
        (json.dumps(SAVED | {"version": 2}), "needs a later release"),
        (json.dumps(SAVED | {"decisions": []}), '"decisions" must be an object'),
        (json.dumps(SAVED).replace('"2"', '"1"'), 'the key "1" stands twice'),
        ("[" * 100_000, "damaged"),
    ],
    ids=range(7),
)
def test_a_damaged_or_foreign_file_is_refused_and_kept(mixed, option, text, complaint):
    Path("s.json").write_text(text)
    outcome = command("run", option, "s.json", "m.lsp", "n=2")
    assert (outcome.status, outcome.out) == (1, "") and complaint in outcome.err
    assert Path("s.json").read_text() == text


@pytest.mark.parametrize("start", [[], ["--start", "s.json"]])
def test_another_models_solution_is_refused_and_kept(mixed, start):
    Path("other.lsp").write_text("function model() { y <- bool(); maximize y; }")
    outcome = command("run", *start, "--save-solution", "s.json", "other.lsp")
    assert outcome.status == 1 and " m.lsp" in outcome.err
    assert read("s.json") == SAVED


def test_a_renamed_program_keeps_its_file(mixed):
    Path("m.lsp").rename("new.lsp")
    assert command("run", "--save-solution", "s.json", "new.lsp", "n=2").status == 0
    assert read("s.json") == SAVED | {"program": "new.lsp"}


@pytest.mark.parametrize("option", ["--start", "--save-solution"])
def test_the_report_never_replaces_a_solution(mixed, option):
    assert command("run", option, "s.json", "--report", "./s.json", "m.lsp", "n=2").status == 2
    assert read("s.json") == SAVED


def test_a_misspelt_name_in_a_start_gets_a_warning(mixed, capsys):
    assert resumed(mixed, {"x": {1: 4}, "ordre": [0], "n": 2})["x"][1] == 4
    (warning,) = capsys.readouterr().err.splitlines()
    assert "'ordre'" in warning


def test_a_failure_to_solve_never_replaces_a_solution(mixed):
    Path("m.lsp").write_text(MIXED.replace("maximize", "constraint x[1] * x[2] == 7; maximize"))
    options = ["--quiet", "--engine", "local", "--save-solution", "s.json"]
    outcome = command("run", *options, "m.lsp", "n=2", "lsIterationLimit=2000")
    assert outcome.status == 0 and "keeps an earlier run's solution" in outcome.err
    assert read("s.json") == SAVED


def test_a_start_waits_for_the_solve_that_it_came_from(folder):
    Path("m.lsp").write_text(
        """use hexaly;
        function main() {
            with (o = hexaly.create()) { a <- int(0, 3); maximize a; o.model.close(); o.solve(); }
            with (o = hexaly.create()) { b <- int(0, 7); maximize b; o.model.close(); o.solve(); }
            print(a.value, b.value);
        }"""
    )
    keep = ["run", "--quiet", "--save-solution", "s.json"]
    assert command(*keep, "m.lsp").out == "37"
    assert command(*keep, "--start", "s.json", "--time-limit", "0", "m.lsp").out == "07"


def test_a_killed_run_leaves_its_solution(folder):
    Path("m.lsp").write_text(
        "function model() { x <- int(0, 9999999); constraint x > 5; maximize sin(x); }"
    )
    words = ["run", "--quiet", "--engine", "local", "--save-solution", "s.json", "m.lsp"]
    with subprocess.Popen([sys.executable, "-m", "lsp2py", *words, "lsTimeLimit=500"]) as process:
        while not Path("s.json").exists() and process.poll() is None:
            time.sleep(0.02)
        assert process.poll() is None
        process.kill()
    result = lsp2py.run(lsp2py.load("m.lsp"), start="s.json", time_limit=0, quiet=True)
    assert (result.status, result.objectives) == ("FEASIBLE", read("s.json")["objectives"])


def build(products):
    m = ls.Model()
    make = {(product, day): m.int(0, 4) for product in products for day in (1, 2)}
    spare = numpy.array([[m.bool(), m.bool()]])
    for row in spare:
        m.constraint(m.sum(row) <= 1)
    m.maximize(m.sum(make.values()) + spare[0, 1])
    return m, make


def test_a_model_in_python_is_saved_under_its_builders_names(folder):
    first, _ = build(["nut"])
    solved = first.solve(quiet=True)
    solved.save("plan.json")
    assert read("plan.json")["decisions"] == {"make": {"nut": {"1": 4, "2": 4}}, "spare": [[0, 1]]}
    for start in ("plan.json", solved):
        second, amounts = build(["bolt", "nut"])
        result = second.solve(start=start, time_limit=0, quiet=True)
        assert (list(result.value(amounts).values()), result.objectives) == ([0, 0, 4, 4], [9])


def test_the_names_of_a_model_keep_no_earlier_model_alive():
    earlier, amounts = build(["nut"])
    alive = weakref.ref(earlier._model)
    for _ in range(2):
        earlier, amounts = build(["nut"])
    gc.collect()
    assert amounts and alive() is None


def test_a_script_may_build_its_model_again_in_other_variables(folder):
    one, other = ls.Model(), ls.Model()
    xs, ys = [one.int(0, 3), one.int(0, 4)], [other.int(0, 3), other.int(0, 4)]
    one.maximize(one.sum(xs))
    other.maximize(other.sum(ys))
    one.solve(quiet=True, save_solution="plan.json")
    assert other.solve(start="plan.json", time_limit=0, quiet=True).value(ys) == [3, 4]
