"""What the idiomatic style writes, what it assumes, and how its files are run."""

import ast
import runpy
from pathlib import Path
from textwrap import dedent

import pytest

import lsp2py
import lsp2py_runtime as ls
from programs import lsp2py as command
from programs import python

EXAMPLES = Path(__file__).parents[2] / "examples"


def idiomatic(source):
    return lsp2py.translate(source, style="idiomatic")


def lines_of(source):
    return [line.strip() for line in idiomatic(source).split("\n")]


@pytest.fixture
def translated(folder):
    """Writes a program and its translation, and gives what `translate` reported."""

    def translate(source):
        (folder / "model.lsp").write_text(dedent(source))
        outcome = command("translate", "model.lsp", "--style", "idiomatic")
        assert outcome.status == 0, outcome.err
        return outcome.err

    return translate


STATEMENTS = [
    ("w[i in 0...n] = 2 * i; print(w[0] + 1);", "w = [2 * i for i in range(n)]"),
    ("local w[i in 0...n] = i; print(w[0] + 1);", "w = list(range(n))"),
    ("w[i in 1..n] = 2 * i; print(w[1] + 1);", "w = {i: 2 * i for i in range(1, n + 1)}"),
    ("for [i in 0...n] { w[i] = i; print(w[i] + 1); }", "w.append(i)"),
    ("w[i in 0...n] = i; print(w[n - 5] + 1);", "w = {i: i for i in range(n)}"),
    ("for [i in 1..n][j in 1..n] { d[j][i] = i; print(d[j][i]); }", "d[j, i] = i"),
    ("d[n][1] = 1; d[2][n] = 2; print(d[n].count());", "d: dict[int, dict[int, int]] = defaultdict(dict)"),
    ("w[i in 0...n] = 2 * i; print(w[n - 1] + 1);", "w = [2 * i for i in range(n)]"),
    ("w[i in 0...n] = 0; print(w[0] + 1);", "w = [0] * n"),
    ("w[i in 0...n] = 0; for [i in 0...n] w[0] = w[0] + i;", "w[0] += i"),
    ("b = n > 1; if (b == false) print(1);", "if not b:"),
    ("b = n > 1; if (not(b)) print(1);", "if not b:"),
    ('print("a" + n + "\\n");', 'print(f"a{n}")'),
    ("s[n] = 1; if (s[3] == nil) print(1);", "if 3 not in s:"),
    ("s[n] = 1; s[-1] = 2; for [v in s] print(v);", "for _, v in sorted(s.items()):"),
    ('println("a" + n + "{", n > 2, n / 2);', 'print(f"a{n}{{{n > 2:d}{n / 2:.15g}")'),
    ("for [i in 0...n] print((i + 1) % n);", 'print((i + 1) % n, end="")'),
    ("print((1 - n) % 2);", 'print(ls.mod(1 - n, 2), end="")'),
    ('local f = io.openWrite("a"); f.println(n); f.close();', 'with ls.open_write("a") as f:'),
    ("id = n; N = id; print(N, n);", "big_n = id_"),
    ("c = n; print(c); for [c in 0..2] print(c);", "for c in range(3):"),
    ("c = n; for [c in 0..2] print(c); print(c);", "for c_ in range(3):"),
    ('t = "5"; print(t == n);', "print(f\"{ls.String(t) == n:d}\", end=\"\")"),
    ("a = {1}; b = {1}; print(a == b);", "a = ls.Map([1])"),
]  # fmt: skip


@pytest.mark.parametrize(("statements", "expected"), STATEMENTS)
def test_statements(statements, expected):
    assert expected in lines_of(
        f"use io; function main() {{ n = io.stdin.readInt(); {statements} }}"
    )


def test_each_global_gets_the_narrowest_home():
    lines = lines_of("""
        function input() { SIZE = 3; t = SIZE + 1; weights[i in 0...t] = i; }
        function model() { t <- int(0, 3); x <- weights[t]; minimize x; }
        function display() { shown += 1; }
        function param() { if (lsTimeLimit == nil) lsTimeLimit = 4; lsSeed = 2; shown = 0; }""")
    for line in ("SIZE = 3", "t = SIZE + 1", "weights: list[int]", "state.shown += 1"):
        assert line in lines
    assert "weights_array = m.array(data.weights)" in lines
    assert "def main(time_limit: float = 4) -> None:" in lines
    assert "m.solve(time_limit=time_limit, seed=2, callback=partial(display, state))" in lines


def test_a_method_assigns_a_global_without_a_global_statement(translated):
    translated("""
        class Base {}
        class Counter extends Base { bump() { total += 1; } }
        function main() { total = 0; new Counter().bump(); println(total); }""")
    tree = ast.parse(Path("model.py").read_text())
    assert not any(isinstance(node, ast.Global) for node in ast.walk(tree))
    assert python("model.py", "--quiet").out == "1\n"


def test_a_function_that_nothing_calls_finds_its_variables(translated):
    translated("""
        function model() { x <- bool(); maximize x; }
        function unused() { return x.value; }""")
    module = runpy.run_path("model.py")
    m = ls.Model()
    variables = module["build_model"](m)
    m.solve(iteration_limit=100, quiet=True)
    assert module["unused"](variables) == 1


COMMAND_LINE = """
    function model() { x <- int(0, maxValue); w[0] = 1; maximize x * w[0]; }
    function output() { for [i in 0...0] last = i; println(x.value, " ", N, " ", n, " ", last); }"""


@pytest.mark.parametrize(
    ("words", "printed"),
    [
        ("maxValue=3 N=1 n=2 lsTimeLimit=50", "3 1 2 nil\n"),
        ("max_value=4 big_n=1 time_limit=50 unused=1 w=7", "4 1 nil nil\n"),
    ],
)
def test_the_command_line_is_that_of_the_source(translated, words, printed):
    translated(COMMAND_LINE)
    assert python("model.py", "--quiet", *words.split()).out == printed


@pytest.mark.parametrize("word", ["last=1", "w=1,2"])
def test_the_command_line_refuses_what_was_assumed_absent(translated, word):
    assert f": {word.partition('=')[0]} (line" in translated(COMMAND_LINE)
    outcome = python("model.py", "--quiet", "maxValue=3", word)
    assert (outcome.status, outcome.out) == (2, "")
    assert "does not take" in outcome.err


def test_a_solver_parameter_that_the_program_never_names_still_applies(translated):
    translated("function model() { x <- bool(); maximize x; }")
    assert "iteration limit = 77" in python("model.py", "lsIterationLimit=77").out


@pytest.mark.parametrize(
    ("statement", "premise"),
    [
        ("s[1] = 1; println(s[k]);", "an element that is read has been set"),
        ("println(1 / k);", "a divisor is not zero"),
        ("println(sqrt(k - 1));", "a mathematical function gives a finite number"),
    ],
)
def test_an_assumption_is_reported_and_stops_the_run_if_untrue(translated, statement, premise):
    assert f"model.lsp: assumes that {premise}" in translated(
        f"function main() {{\n{statement}\n}}"
    )
    outcome = python("model.py", "--quiet", "k=0")
    assert (outcome.status, outcome.out) == (1, "")
    assert "model.lsp:2" in outcome.err


SAME_AS_THE_SOURCE = [
    ("a = {1}; local f = x => { a[0] = 2; }; println(a, f(1));", "{2}nil\n"),
    ('for [j in {"b"}] { local own = j; f = () => own; own += 1; } println(f());', "b1\n"),
    ("i = 7; t[0] = 1; t[0..2] = 5; println(i, t);", "7{5, 5, 5}\n"),
    ("for [p in 0..0] { local s[j in 0..k] = j; f = () => s[1]; } println(f());", "1\n"),
    ("g = {}; g[k] = {1}; g = {}; g[k][2] = 3; println(g[k][2]);", "3\n"),
    ("a = 0.5; a[0] = 1; println(a);", "{1}\n"),
    ("n = k; for [i in 0...n] { n = 0; d[i][j in 0...n] = 1; } println(d);", "nil\n"),
    ("_ = k + 1; for [i in 0..1] print(0); println(_);", "005\n"),
    ("x[i in 0...0] = 1; println(x);", "nil\n"),
    ("d[i in 0..1][j in 0...i] = 1; println(d.count());", "1\n"),
    ('s[0] = 1; try { println(s[k + 1]); } catch (e) { println("caught"); }', "nil\n"),
]


@pytest.mark.parametrize(("statements", "printed"), SAME_AS_THE_SOURCE)
def test_a_rewrite_is_left_out_where_it_would_show(translated, statements, printed):
    translated(f"function main() {{ {statements} }}")
    assert python("model.py", "--quiet", "k=4").out == printed


def test_a_default_that_is_a_string_joins_numbers(translated):
    translated(
        'class Box {} class Big extends Box {} function main() { if (s == nil) s = "7"; println(s + 1); }'
    )
    assert python("model.py", "--quiet").out == "71\n"


@pytest.mark.parametrize("model", sorted(EXAMPLES.glob("*.lsp")), ids=lambda path: path.stem)
def test_the_idiomatic_examples_are_up_to_date(model):
    output = EXAMPLES / "idiomatic" / f"{model.stem}.py"
    outcome = command("translate", model, "--style", "idiomatic", "--check", "-o", output)
    assert (outcome.status, outcome.out) == (0, "")


def test_the_functions_of_a_module_take_snake_case(translated, folder):
    (folder / "shapes.lsp").write_text("function areaOf(side) { nbCalls = 1; return side * side; }")
    translated("""
        use shapes;
        use areaOf from shapes;
        function main() { println(shapes.areaOf(2), areaOf(3), shapes.nbCalls); }""")
    assert "def area_of(side: Any)" in Path("shapes.py").read_text()
    assert "shapes.area_of(2)" in Path("model.py").read_text()
    assert python("model.py", "--quiet").out == "491\n"


TRUCK = """
    class truck {
        static nbMade = 0;
        maxLoad; // In kilograms.
        stops = {};
        weights;
        route;
        constructor(maxLoad) { this.maxLoad = maxLoad; truck.nbMade += 1; }
        addToModel() {
            this.route <- list(nbStops);
            this.weights[i in 0...nbStops] = i;
            constraint count(this.route) <= this.maxLoad;
        }
        isLarger(other) { return this.maxLoad > other.maxLoad; }
    }
    function input() { nbStops = abs(3); small = new truck(1); large = new truck(2); }
    function model() { large.addToModel(); maximize count(large.route); }
    function param() { lsIterationLimit = 100; }
    function output() { println(large.isLarger(small), large.weights[2], truck.nbMade); %s }"""


def test_a_class_becomes_a_plain_one(translated):
    translated(TRUCK % "")
    lines = [line.strip() for line in Path("model.py").read_text().split("\n")]
    for line in (
        "class Truck:",
        "max_load: int  # In kilograms.",
        "self.stops = []",
        "Truck.nb_made += 1",
        'def add_to_model(self, m: ls.Model, data: "Data") -> None:',
        'def is_larger(self, other: "Truck") -> bool:',
        "data.large.add_to_model(m, data)",
    ):
        assert line in lines
    assert python("model.py", "--quiet").out == "122\n"


@pytest.mark.parametrize(
    ("statement", "printed"),
    [
        ("print(small);", "<truck>"),
        ("print(small is truck);", "1"),
        ("f = small.isLarger; print(f(large));", "0"),
        ('other = {"isLarger": x => 5}; print(other.isLarger(small));', "5"),
        ("other.maxLoad = 0; print(small.isLarger(other));", "1"),
        ('try { small.colour = 1; } catch (e) { print("refused"); }', "refused"),
    ],
)
def test_a_class_keeps_its_exact_form_where_that_would_show(statement, printed, folder):
    text = idiomatic(TRUCK % statement)
    assert "class truck(ls.Object):" in text
    (folder / "model.py").write_text(text)
    assert command("run", "--quiet", "model.py").out == f"122\n{printed}"


@pytest.mark.parametrize(
    ("setting", "word", "limit"),
    [
        ("lsIterationLimit = 50;", "hxIterationLimit=77", 77),
        ("lsIterationLimit = 50;", "lsIterationLimit=77", 50),
        ("hxIterationLimit = 50;", "hxIterationLimit=77", 50),
        ("if (hxIterationLimit == nil) hxIterationLimit = 50;", "hxIterationLimit=77", 77),
    ],
)
def test_a_parameter_with_hx_wins_over_one_with_ls(setting, word, limit, folder):
    source = f"function model() {{ x <- bool(); maximize x; }} function param() {{ {setting} }}"
    (folder / "model.py").write_text(idiomatic(source))
    assert f"iteration limit = {limit}" in command("run", "model.py", word).out


def test_a_function_does_not_take_a_value_that_only_its_default_named():
    source = "function input() { if (k == nil) k = 2; print(1); } function model() { maximize k; }"
    assert "def read_input() -> None:" in lines_of(source)


def test_a_table_that_a_constraint_compares_is_read_plainly():
    source = """function model() {
        for [i in 1..n] { t[i] = i; print(i); } x <- int(0, 5); constraint x == t[1]; maximize x; }"""
    assert "m.constraint(x == t[1])" in lines_of(source)
