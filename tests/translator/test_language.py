"""Corners of the language that the cases leave out. Each runs directly and translated."""

from pathlib import Path

import pytest

from programs import run_file

pytestmark = pytest.mark.parametrize("translated", [False, True], ids=["direct", "translated"])

PROGRAMS = {
    "old_ranges_bind_loosest": ("function main() { c = 0; print[i in 1..c ? 2 : 3](i); }", "123"),
    "a_range_with_no_call_after_it_is_a_key": ("function main() { print({}[0..2]); }", "nil"),
    "typeof_and_is": (
        """class A {} class B extends A {}
        function main() {
            print(1 is typeof 2, 1.0 is typeof 2, "a" is String, {} is map, true is int, 1 is bool);
            print(" ", 2 is bool, new B() is A, new A() is B, typeof new B() == B, " ", typeof 1.5);
        }""",
        "101111 0101 double",
    ),
    "literal_forms": (
        """function main() {
            m = {w = 2, if : 3, -1 : 4, 7, nil, 8,};
            print(m.w, m.if, m[-1], m[0], m[1], " ", .5 + 5. + 2.5E+1, " ", "\\u00e9\\U0001F600".length());
        }""",
        "23478 30.5 2",
    ),
    "pragmas_and_shebang": (
        "#!/usr/bin/hexaly\n# coding=utf-8\npragma modelingset 11.5; pragma usedeprecated;\n"
        "use ls; use string; function main() { local a = 1, b = a + 1; print(a, b); }",
        "12",
    ),
    "contextual_words_are_names": (
        "function main() { use[0] = 1; is = 2; as = 3; static = 4; print(use[0], is, as, static); }",
        "1234",
    ),
    "constructors_fields_and_super": (
        """class Depot extends Stop {
            size = this.base * 2;
            constructor() { this.log += "d"; }
            override cost() { return sum[i in 1..2](super.cost()) + (() => super.cost())(); }
        }
        class Stop {
            base = 5; log; seen = {}; lambda = 1; __x = 2; _y = 3;
            static made = 0; static ALL = {Stop.made, next()};
            constructor() { this.log = "s"; Stop.made += 1; }
            cost() { return this.base; }
            static twice(n) { return 2 * n; }
        }
        function next() { return 7; }
        function main() {
            local a = new Depot(); local b = new Depot();
            a.seen[1][2] = 3; a.lambda += 1; a.__x = 5; a._y = 6;
            print(a.log, a.size, " ", a.cost(), " ", Depot.made, Stop.ALL[1], Stop.twice(2), " ");
            print(a.seen.count(), b.seen.count(), a.lambda, a.__x, a._y, b.__x);
        }""",
        "sd10 15 274 102562",
    ),
    "memo_in_a_global_that_starts_unset": (
        """function fib(n) {
            if (n < 2) return n;
            if (memo == nil || memo[n] == nil) memo[n] = fib(n - 1) + fib(n - 2);
            return memo[n];
        }
        function main() { print(fib(60), " ", memo.count()); }""",
        "1548008755920 59",
    ),
    "an_unwritten_table_is_nil": (
        """function main() {
            for [i in 1..0] t[i] = 1;
            try print(t[0]); catch (e) print("a");
            try print(t.count()); catch (e) print("b");
            try for [v in t] print(v); catch (e) print("c");
            t[0] = nil;
            print(t[0], t.count());
        }""",
        "abcnil0",
    ),
    "a_catch_sees_half_of_an_iterated_assignment": (
        """function check(i) { if (i == 2) throw "stop"; return i; }
        function load() { m[i in 0..3] = check(i); }
        function main() { try load(); catch (e) print(m); }""",
        "{0, 1}",
    ),
    "an_iterated_assignment_reads_itself_through_another_name": (
        "function main() { a = {1}; b = {a}; a[i in 1..3] = 2 * b[0][i - 1]; print(a); }",
        "{1, 2, 4, 8}",
    ),
    "block_lambdas_in_iterated_calls": (
        """function main() {
            fs = map[i in 1..2](x => { i += x; return i; });
            print(fs[0](10), " ", fs[0](10), " ", fs[1](10));
        }""",
        "11 21 12",
    ),
    "break_with_an_assigned_loop_variable": (
        """function main() {
            for [i in 0..1][j in 0..2] { print(i, j, " "); i += 5; if (j == 1) break; }
        }""",
        "00 51 ",
    ),
    "with_closes_on_every_way_out": (
        """use io;
        function write() { with (f = io.openWrite("a.txt")) { kept = f; f.print(1); return; } }
        function main() {
            write();
            try kept.print(2); catch (e) print("closed ");
            r = io.openRead("a.txt");
            with (r) print(r.readInt());
        }""",
        "closed 1",
    ),
    "built_in_names_as_data_and_as_values": (
        """function main() {
            if (length == nil) length = 3;
            local pick = max; local old = print;
            old(length, pick(1, 2), dist == nil, values);
        }""",
        "321nil",
    ),
    "python_stays_out_of_reach": (
        """use io;
        function no(f) { try print(f() == nil ? "." : "LEAK"); catch (e) print("."); }
        class A { m() {} }
        function main() {
            no(() => {}); no(() => (1).real); no(() => "a".upper()); no(() => "a".__class__);
            no(() => ({}).__class__); no(() => ({}).get); no(() => io.sys); no(() => io._name);
            no(() => main.__globals__); no(() => A.mro()); no(() => new A().m.__func__);
            no(() => __builtins__); no(() => __program__); no(() => "{0}".format(1)); no(() => eval);
            no(() => io.stdout._name); no(() => (1..2).index(1)); no(() => "aa".count("a"));
        }""",
        "." * 18,
    ),
    "plain_or_model_is_decided_when_it_runs": (
        """function pick(c) { return c && ok[0] ? price[0] : 5; }
        function model() {
            none = pick(false); ok = {true}; price = {2};
            x <- bool(); rows = {{}}; local row = rows[0]; row[0] <- x;
            cost <- pick(x) + (rows[0][0] ? 1 : 10) + !rows[0][0] + none;
            minimize cost;
        }
        function param() { lsTimeLimit = 0; x.value = 1; }
        function output() { print(cost.value); }""",
        "8",
    ),
}


@pytest.mark.parametrize(("text", "expected"), PROGRAMS.values(), ids=PROGRAMS)
def test_program(run, text, expected, translated):
    outcome = run(text, translated=translated)
    assert (outcome.out, outcome.err) == (expected, "")


def run_files(files, translated, *options):
    for name, text in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")
    return run_file(next(iter(files)), ["--quiet", *options], translated=translated)


def test_modules_in_a_cycle_share_their_globals(folder, translated):
    files = {
        "top.lsp": "use odd from other; use other; function even(n) { return n == 0 || odd(n - 1); }"
        "function main() { mine = 7; other.given = 1; print(even(10), other.peek()); }",
        "other.hxm": "use even from top; use top; function odd(n) { return n != 0 && even(n - 1); }"
        "function peek() { return top.mine + given; }",
        "other.lsp": "not the one that is loaded",
    }
    assert run_files(files, translated).out == "18"


def test_a_users_module_hides_the_built_in_one_but_not_pythons(folder, translated):
    files = {
        "top.lsp": "use csv; use Point as P, area from lib.shapes;"
        "class Q extends P {} function main() { print(csv.parse(2), area(new Q()), csv.ls); }",
        "csv.lsp": "function parse(n) { return n + 1; }",
        "lib/shapes.lsp": "use csv; local side = csv.parse(3);"
        "class Point { x = side; } function area(p) { return p.x * p.x; }",
    }
    assert run_files(files, translated).out == "316nil"
    assert not Path("csv.py").exists()


def test_a_module_takes_model_expressions_and_its_tables_read_as_nil(folder, translated):
    files = {
        "top.lsp": "use rules; function model() { print(rules.made); x <- bool();"
        "minimize rules.fee(x); rules.made = nil; rules.fee(1); print(rules.made); lsTimeLimit = 0; }",
        "rules.lsp": "function fee(c) { made[0] = 1; return c ? 1 + 2 : 4; }",
    }
    assert run_files(files, translated).out == "nil{1}"


def test_an_old_program_may_have_its_own_main(run, translated):
    text = """function main() { return 2; }
        function model() { print(main()); minimize bool(); lsTimeLimit = 0; }"""
    assert run(text, translated=translated).out == ""
    assert run(text, options=["--dialect", "9"], translated=translated).out == "2"
