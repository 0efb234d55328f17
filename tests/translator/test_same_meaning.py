"""Random programs must mean the same in each style as in a direct interpreter."""

import random
from unittest.mock import patch

import pytest

from lsp2py.lower import assignments, functions, naming, operators, statements, writes
from lsp2py.lower.idiomatic import resources
from lsp2py.lower.idiomatic import text as idiomatic_text
from lsp2py.lower.idiomatic.names import IdiomaticNaming
from lsp2py.project.modules import STYLES
from lsp2py.semantics.closed import containers, map_writes, world
from lsp2py.semantics.closed.containers import Containers
from lsp2py.semantics.closed.creations import Creations
from lsp2py.semantics.closed.families import Family
from lsp2py.semantics.closed.key_ranges import KeyRanges
from lsp2py.semantics.closed.model_arrays import ModelArrays
from lsp2py.semantics.flow.call_graph import CallGraph
from lsp2py.semantics.flow.nil_contexts import OnNil
from lsp2py.semantics.flow.plain_classes import _Rewriter
from lsp2py.semantics.flow.storage import Storage
from translator.campaign import case_of
from translator.comparison import AGREES, DIFFERS, differs, judgements, with_and_without_inference
from translator.random_programs import model_program, program
from translator.typed_programs.programs import Case

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_random_programs_agree(first):
    """`make compare` runs many more."""
    agreeing = 0
    for case in map(case_of, range(first, first + 50)):
        found = judgements(case).values()
        assert DIFFERS not in [each.verdict for each in found], f"{found}\n{case.text}"
        agreeing += all(each.verdict == AGREES for each in found)
    assert agreeing >= 40


# Each of these once differed.
DIFFERENCES = {
    "a_range_in_parentheses_is_a_key": """
        function main() { m[(1..2)] = 3; print(m.count(), m[(1..2)]); }""",
    "compound_assignment_evaluates_every_key_before_it_reads": """
        function say(x) { print(x); return x; }
        function main() { unset[1][say(0)] *= 2; }""",
    "a_range_with_one_spelling_may_have_grown": """
        function fill() { n = 3; sized[i in 0...n] = i; }
        function main() { n = 2; sized[i in 0...n] = i; fill(); print(sized); }""",
    "the_last_key_of_a_list_is_negative_once_its_bound_has_changed": """
        function main() { n = 2; w[i in 0...n] = i; n = 0; print(w[n - 1]); }""",
    "the_last_key_is_spelt_with_another_variable": """
        function make(n) { local w[i in 0...n] = i; return w; }
        function main() { n = abs(0); w = make(2); print(w[n - 1]); }""",
    "a_helper_of_input_keeps_a_lambda_that_reads_the_data": """
        function reader() { return () => size; }
        function input() { size = abs(1); local read = reader(); size = 7; print(read()); }
        function model() { x <- bool(); minimize x * size; }""",
    "the_write_that_makes_the_rows_may_not_run": """
        function unused() { rows[i in 0..2] = {}; }
        function main() {
            if (rows != nil) cells[i in 0..2] = 0;
            rows[i in 0..2][i] = 1; cells[i in 0..2] = 1; print(rows[1][1], cells[1]);
        }""",
}


@pytest.mark.parametrize("text", DIFFERENCES.values(), ids=DIFFERENCES)
@pytest.mark.parametrize("style", STYLES)
def test_past_differences(text, style):
    assert not differs(Case(text), style)


def _never_renames(self, variable, namespace):
    self._names[variable] = naming.python_name(variable.name)
    return self._names[variable]


# Each ends with the number of a program that shows it, from which the test looks onward.
FAULTS = {
    "python_division_and_modulo": (operators, "is_native", lambda *_: True, 158),
    "value_before_key": (writes._Write, "_order_matters", lambda _: False, 61),
    "always_a_comprehension": (assignments, "_written_maps", lambda *_: set(), 319),
    "late_binding": (functions, "_bound", lambda *_: [], 15),
    "locals_never_renamed": (naming.Naming, "declare", _never_renames, 0),
    "break_leaves_one_bracket": (statements, "jumps", lambda *_: False, 140),
}


@pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)
def test_a_fault_in_the_lowering_is_caught(fault, monkeypatch):
    *patched, first = fault
    monkeypatch.setattr(*patched)
    cases = (Case(program(random.Random(each))) for each in range(first, first + 1500))
    assert any(differs(case, "exact") for case in cases)


def _has_always_run(ranges, earlier, later):
    return earlier.start < later.start


def _first_wish(self, *wishes):
    return wishes[0]


FAULTS_IN_REWRITES = {
    "every_global_is_a_local": (Storage, "_sharers", lambda *_: set(), 2),
    "names_clash_in_snake_case": (IdiomaticNaming, "_claim", _first_wish, 2),
    "negative_keys_index_a_list": (KeyRanges, "least", lambda *_: 1, 2),
    "nil_never_flows_on": (containers, "on_nil", lambda *_: OnNil.FAILS, 14),
    "a_comprehension_replaces_the_map": (Creations, "_finds_no_map", lambda *_: True, 20),
    "an_empty_map_stands_for_nil": (Containers, "_may_show_nil", lambda *_: False, 14),
    "an_earlier_write_has_run": (map_writes, "comes_first", _has_always_run, 239),
    "keys_in_order_of_insertion": (
        Family,
        "is_unordered",
        property(lambda _: False, lambda *_: None),
        31,
    ),
    "an_array_outlives_its_table": (ModelArrays, "is_steady", lambda *_: True, 836),
    "values_print_as_in_python": (idiomatic_text, "_specification", lambda *_: "", 1),
    "a_stream_that_escapes_is_closed": (resources, "_stays", lambda *_: True, 29),
    "an_object_is_never_taken_for_a_map": (world, "are_plain", lambda *_: True, 61),
    "a_field_starts_as_an_empty_map": (_Rewriter, "_can_start_empty", lambda *_: True, 93),
    "no_fault_is_ever_caught": (CallGraph, "is_caught", lambda *_: False, 2),
}


@pytest.mark.parametrize("fault", FAULTS_IN_REWRITES.values(), ids=FAULTS_IN_REWRITES)
def test_a_fault_in_an_idiomatic_rewrite_is_caught(fault):
    assert first_to_show(*fault) is not None


def first_to_show(owner, name, faulty, first):
    """The number of a program that differs with the fault, and only with it."""
    for number in range(first, first + 1500):
        with patch.object(owner, name, faulty):
            is_shown = differs(case_of(number), "idiomatic")
        if is_shown and not differs(case_of(number), "idiomatic"):
            return number
    return None


@pytest.mark.parametrize("first", range(0, 100, 25))
def test_inferring_kinds_changes_no_model(first):
    for number in range(first, first + 25):
        text = model_program(random.Random(number))
        inferred, with_helpers = with_and_without_inference(Case(text))
        assert inferred == with_helpers, text
