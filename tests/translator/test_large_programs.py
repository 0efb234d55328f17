"""Sizes that Python's own compiler would refuse if they were translated naively."""

import pytest

LARGE = {
    "long_sum": ("x = 1; println(" + " + ".join(["x * 2 - x"] * 2500) + ");", "2500"),
    "long_condition": ("x = 1; println(" + " && ".join(["x == 1"] * 3000) + ");", "1"),
    "many_branches": (
        "x = 399; " + " else ".join(f"if (x == {i}) println({i});" for i in range(400)),
        "399",
    ),
    "many_brackets": (
        "for " + "".join(f"[i{i} in 1..1]" for i in range(24)) + "println(i23);",
        "1",
    ),
    "deep_parentheses": ("println(" + "(1 + " * 60 + "1" + ")" * 60 + ");", "61"),
    "long_literal": ("m = {" + ", ".join(map(str, range(3000))) + "}; println(m.count());", "3000"),
}


@pytest.mark.parametrize("translated", [False, True])
@pytest.mark.parametrize(("body", "expected"), LARGE.values(), ids=LARGE)
def test_large_programs_run(run, body, expected, translated):
    outcome = run(f"function main() {{ {body} }}", translated=translated)
    assert (outcome.out, outcome.err) == (f"{expected}\n", "")


def test_recursion_through_an_iterated_call(printed):
    before = "function depth(n) { return n == 0 ? 0 : 1 + sum[i in 0..0](depth(n - 1)); }"
    assert printed("println(depth(5000));", before=before) == "5000"


def test_endless_recursion_names_the_limit(run):
    outcome = run("function f(n) {\n return sum[i in 0..0](f(n)); }\nfunction main() { f(1); }")
    assert outcome.status == 1
    assert outcome.err.startswith("model.lsp:2:")
    assert "limit of 50,000" in outcome.err
    assert len(outcome.err.splitlines()) < 20


@pytest.mark.parametrize("opening", ["(", "{"])
def test_endless_nesting_names_the_limit(fault, opening):
    assert "limit of 500" in fault(opening * 100_000)


@pytest.mark.parametrize("translated", [False, True])
def test_more_nested_loops_than_python_takes_is_a_clear_refusal(run, translated):
    outcome = run("function main() {\n" + "while (true) " * 30 + "f(); }", translated=translated)
    assert outcome.status == 1
    assert outcome.err.startswith("model.lsp:2:1: Python refuses this")
