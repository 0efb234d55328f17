"""Random programs must print the same, and fail at the same line, as in a direct interpreter."""

import os
import random

import pytest
from hypothesis import HealthCheck, Phase, assume, given, seed, settings
from hypothesis import strategies as st

from lsp2py.lower import assignments, functions, naming, operators, statements, writes
from translator.comparison import differs, outcomes, with_and_without_inference
from translator.random_programs import model_program, program

# `make compare` raises the count.
PROGRAMS = int(os.environ.get("LSP2PY_PROGRAMS", "200"))


@seed(int(os.environ.get("LSP2PY_SEED", "0")))
@settings(
    max_examples=PROGRAMS,
    deadline=None,
    database=None,
    suppress_health_check=HealthCheck,
    phases=[Phase.generate],
)
@given(st.randoms(use_true_random=True).map(program))
def test_random_programs_agree(text):
    found = outcomes(text)
    assume(found)
    assert found[1] == found[0]


# Each of these once differed.
DIFFERENCES = {
    "a_range_in_parentheses_is_a_key": """
        function main() { m[(1..2)] = 3; print(m.count(), m[(1..2)]); }""",
    "compound_assignment_evaluates_every_key_before_it_reads": """
        function say(x) { print(x); return x; }
        function main() { unset[1][say(0)] *= 2; }""",
}


@pytest.mark.parametrize("text", DIFFERENCES.values(), ids=DIFFERENCES)
def test_past_differences(text):
    expected, actual = outcomes(text)
    assert actual == expected


def _never_renames(self, variable, namespace):
    self._names[variable] = naming.python_name(variable.name)
    return self._names[variable]


FAULTS = {
    "python_division_and_modulo": (operators, "is_native", lambda *_: True),
    "value_before_key": (writes._Write, "_order_matters", lambda _: False),
    "always_a_comprehension": (assignments, "_written_maps", lambda *_: set()),
    "late_binding": (functions, "_bound", lambda *_: []),
    "locals_never_renamed": (naming.Naming, "declare", _never_renames),
    "break_leaves_one_bracket": (statements, "_jumps", lambda *_: False),
}


@pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)
def test_a_fault_in_the_lowering_is_caught(fault, monkeypatch):
    monkeypatch.setattr(*fault)

    def is_caught(number):
        try:
            return differs(program(random.Random(number)))
        except SyntaxError:
            return True

    assert any(map(is_caught, range(1500)))


@pytest.mark.parametrize("first", range(0, 100, 25))
def test_inferring_kinds_changes_no_model(first):
    for number in range(first, first + 25):
        text = model_program(random.Random(number))
        inferred, with_helpers = with_and_without_inference(text)
        assert inferred == with_helpers, text
