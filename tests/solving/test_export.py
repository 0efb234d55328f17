"""A saved model is a program that builds the same model."""

import gzip
from pathlib import Path

import pytest

from local_checks import are_alike
from lsp2py_runtime.model.evaluator import Evaluator
from lsp2py_runtime.model.ops import DECISIONS
from lsp2py_runtime.solving.export import save
from lsp2py_runtime.solving.optimizer import Optimizer
from programs import run_file
from random_models import assignments, random_model


def decisions(model):
    return [node for node, op in enumerate(model.graph.ops) if op in DECISIONS]


@pytest.mark.parametrize("seed", range(40))
def test_a_saved_model_means_the_same(seed, folder, monkeypatch):
    original, loaded = random_model(seed), []
    save(original, "saved.hxm")
    monkeypatch.setattr(Optimizer, "solve", lambda optimizer: loaded.append(optimizer._model))
    outcome = run_file("saved.hxm", ["--quiet", "--engine", "local"])
    assert outcome.status == 0, outcome.err

    twin_of = dict(zip(decisions(original), decisions(loaded[0]), strict=True))
    for assignment in list(assignments(original))[::7]:
        before = Evaluator(original.formulation, assignment).verdict()
        twins = {twin_of[node]: value for node, value in assignment.items()}
        after = Evaluator(loaded[0].formulation, twins).verdict()
        assert before.faults == after.faults and are_alike(before.objectives, after.objectives)


def test_names_stay_text_and_the_file_may_be_compressed(run):
    outcome = run(
        r"""use hexaly;
        function main() { with (opt = hexaly.create()) {
            x <- bool(); x.name = "a \"b\"\n\\"; maximize x; opt.saveEnvironment("m.hxm.gz");
        } }"""
    )
    assert outcome.status == 0
    text = gzip.decompress(Path("m.hxm.gz").read_bytes()).decode()
    assert run(text + "function output() { print(e0.name); }").out == 'a "b"\n\\'
