"""Broken and conflicting constraints are named by their line, their loops and their sides."""

import pickle
from dataclasses import dataclass
from pathlib import Path

import pandas
import pytest

import lsp2py
import lsp2py_runtime as ls
from lsp2py_runtime.solving import conflicts, solved
from programs import lsp2py as command
from programs import run_file

ROTA = """function input() { days = {"monday", "tuesday"}; need = {"monday": 1, "tuesday": 3}; }
function model() {
    work[n in {"ann", "bob", "cy"}][d in days] <- bool();
    for [day in days] constraint sum[shifts in work](shifts[day]) >= need[day];
    for [n, shifts in work] constraint sum[d in days](shifts[d]) <= 2;
    away("bob", {"tuesday"});
    minimize work["ann"]["monday"];
}
function away(nurse, when) { for [day in when] constraint work[nurse][day] == 0; }
"""
CONFLICT = ['rota.lsp:4 [day = "tuesday"]: 2 >= 3', 'rota.lsp:9 [day = "tuesday"]: 1 == 0']


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    """What is found must not depend on the speed of the machine."""
    monkeypatch.setattr(solved, "SECONDS_FOR_A_CONFLICT", 900)
    monkeypatch.setattr(solved, "SECONDS_FOR_A_QUICK_CONFLICT", 600)
    monkeypatch.setattr(conflicts, "SECONDS_FOR_VALUES", 60)


@pytest.fixture
def rota(folder):
    Path("rota.lsp").write_text(ROTA)
    return "rota.lsp"


def broken(text):
    """What a model's untouched start breaks."""
    Path("m.lsp").write_text(f"function model() {{ x <- int(0, 9); minimize x;\n{text}")
    result = lsp2py.run(lsp2py.load("m.lsp"), quiet=True, time_limit=0)
    return [str(each).removeprefix("m.lsp:") for each in result.violations]


@pytest.mark.parametrize("translated", [False, True])
def test_the_log_of_an_inconsistent_model_has_a_conflict(rota, translated):
    out = run_file(rota, translated=translated).out
    assert [line.strip() for line in out.splitlines() if "rota.lsp:" in line] == CONFLICT


def test_explain_shows_the_conflict_with_its_source(rota):
    outcome = command("explain", rota)
    assert outcome.status == 0 and outcome.out.startswith("rota.lsp: INCONSISTENT")
    assert f"{CONFLICT[0]}\n      | for [day in days] constraint sum" in outcome.out


def test_a_result_has_its_conflict_even_when_stored(rota):
    result = lsp2py.run(lsp2py.load(rota), quiet=True)
    for each in (pickle.loads(pickle.dumps(result)), result.only([]), result):
        conflict = each.conflict()
        assert list(map(str, conflict)) == CONFLICT and conflict.is_minimal
        assert (conflict[0].line, conflict[0].variables) == (4, {"day": '"tuesday"'})
        assert str(each.violations[0]) == 'rota.lsp:4 [day = "monday"]: 0 >= 1'


def test_a_conflict_that_is_cut_short_is_still_one(rota, monkeypatch):
    monkeypatch.setattr(solved, "SECONDS_FOR_A_QUICK_CONFLICT", 0)
    result = lsp2py.run(lsp2py.load(rota), quiet=True)
    rough = result.only([]).conflict()
    assert not rough.is_minimal and len(rough) == 7 and "fewer may do" in str(rough)
    assert list(map(str, result.conflict())) == CONFLICT


def test_a_conflict_is_sought_where_the_solve_proved_nothing(rota):
    result = lsp2py.run(lsp2py.load(rota), quiet=True, time_limit=0)
    assert result.status == "INFEASIBLE" and list(map(str, result.conflict())) == CONFLICT


def test_a_model_in_python_has_conflicts():
    @dataclass
    class Depot:
        name: str
        least: int

    m = ls.Model()
    stock = {depot: m.int(0, 9) for depot in ("north", "south", "west")}
    for index, depot in enumerate([Depot("north", 6), Depot("south", 0), Depot("west", 5)]):
        m.constraint(stock[depot.name] >= depot.least + 0 * index)
    m.constraint(m.sum(stock.values()) <= 10, name="room")
    m.minimize(stock["south"])
    assert [str(each).partition(" ")[2] for each in m.solve(quiet=True).conflict()] == [
        '[index = 0, depot.name = "north"]: 5 >= 6',
        '[index = 2, depot.name = "west"]: 4 >= 5',
        "(room): 11 <= 10",
    ]
    m.remove_constraint("room")
    assert m.solve(quiet=True).conflict() == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("for [i in 1..1][j in {0.5}] constraint x > i * j; }", "2 [i = 1, j = 0.5]: 0 > 0.5"),
        ("for [i in 0...2] {} constraint x == 1; }", "2: 0 == 1"),
        ("for [i in 3..3] f(i + 1); } function f(n) { constraint x >= n; }", "2 [i = 3]: 0 >= 4"),
        ("y[1..1] <- bool(); for [e in y] constraint e; }", "2 [e = y[1]]: false"),
        ("for [row in {{1, 2}}] constraint x == row[1]; }", "2 [row = {1, 2}]: 0 == 2"),
        ("j = 0; while (j < 2) { constraint x >= j; j += 1; } }", "2 [repeat = 2 of 2]: 0 >= 1"),
        ("f(1); f(0); } function f(n) { constraint x >= n; }", "2 [repeat = 1 of 2]: 0 >= 1"),
        ("constraint x < 5 && x != 0; }", "2: 0 != 0"),
        ("constraint x > 2 || (x == 0 ? x >= 1 : true); }", "2: 0 > 2 || 0 >= 1"),
        ("constraint 5 % x == 1; }", "2: undefined == 1"),
        ("constraint partition(set(2), set(2)); }", "2: the partition misses 0, 1"),
        ("constraint and(0...x + 3, i => i < 1); }", "2: false at position 1, 2 of the 'and'"),
    ],
)
def test_a_violation_says_where_and_why(folder, text, expected):
    assert broken(text) == [expected]


def test_generators_and_rows_show_their_variables():
    need = pandas.DataFrame({"least": [0, 2]}, ["mon", "tue"])
    m = ls.Model()
    staff = {day: m.int(0, 9) for day in need.index}
    for extra in (0,):
        m.constraint(staff[day] >= least + extra for day, least in need["least"].items())
    for day, row in need.iterrows():
        m.constraint(staff[day] >= row["least"])
    violations = m.solve(quiet=True, time_limit=0).violations
    assert [str(each).partition(" ")[2] for each in violations] == [
        '[extra = 0, day = "tue", least = 2]: 0 >= 2',
        """[day = "tue", row = {'least': 2}]: 0 >= 2""",
    ]


def test_a_conflict_among_floats_has_no_spare_member(capsys):
    m = ls.Model()
    a, b, c, n, x, y = m.bool(), m.bool(), m.bool(), m.int(-2, 3), m.float(-3, 9), m.float(-3, 4)
    m.constraint(2 * c + 0.7 * n - 1.5 * y <= 4)
    m.constraint(x - 1.5 * b + n <= -1, name="low")
    m.constraint(2 * b - 3 * a - 3 * c <= -4)
    m.constraint((a == 1) | (2 * x - 3 * y + 2 * b >= -3))
    m.constraint(0.7 * b + 0.7 * x - 1.5 * c >= -4)
    m.constraint(0.7 * x + 2 * a + 0.7 * n >= 3, name="high")
    m.minimize(a + y - 1.5 * x)
    assert [each.name for each in m.solve(quiet=True, engine="cpsat").conflict()] == ["low", "high"]
    assert capsys.readouterr().err == ""


def test_a_violation_still_unpacks_into_five(rota):
    path, line, *rest = lsp2py.run(lsp2py.load(rota), quiet=True).violations[0]
    assert (path, line, len(rest)) == ("rota.lsp", 4, 3)


def test_a_conflict_is_found_among_many_constraints():
    m = ls.Model()
    work = [[[m.bool(), m.bool()] for _ in range(30)] for _ in range(3)]
    for nurse, days in enumerate(work):
        for day, (early, late) in enumerate(days):
            m.constraint(early + late <= 1)
            m.constraint(late + work[nurse][day - 1][0] >= 0)
    for day in range(30):
        for shift in range(2):
            m.constraint(m.sum(days[day][shift] for days in work) >= (2 if day == 17 else 1))
    conflict = m.solve(quiet=True).conflict()
    assert [each.variables["day"] for each in conflict] == ["17"] * 5 and conflict.is_minimal
