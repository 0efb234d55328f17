"""An exported model means the same, and has the program's names."""

import gzip
import shutil
from pathlib import Path

import pytest

import lsp2py_runtime as ls
from local_checks import are_alike
from lsp2py_runtime.base.errors import Unsupported
from lsp2py_runtime.model.evaluator import Evaluator
from lsp2py_runtime.model.ops import DECISIONS
from lsp2py_runtime.solving.export import save
from lsp2py_runtime.solving.optimizer import Optimizer
from programs import lsp2py, run_file
from random_models import assignments, brute_force, random_model

EXAMPLES = Path(__file__).parents[2] / "examples"
FORMATS = ["mps", "lp"]
PLANT = """function model() {
    for [city in {"Köln", "New York"}] {
        inflow[city] <- float(-inf, 40.5);
        open[city] <- bool();
        constraint inflow[city] <= 30.25 * open[city];
        constraint inflow[city] >= -2;
    }
    end <- int(-3, 9);
    budget <- open["Köln"] + open["New York"] + end <= most;
    constraint budget;
    maximize inflow["Köln"] + 2 * inflow["New York"] + 20 * end + 7;
}"""


def solved_by_highs(path):
    """The objective, the columns' values and the rows' names; None if there is no solution."""
    core = pytest.importorskip("scipy.optimize._highspy._core")
    highs = core._Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == core.HighsStatus.kOk
    highs.run()
    if highs.getModelStatus() == core.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == core.HighsModelStatus.kOptimal
    read = highs.getLp()
    values = dict(zip(read.col_names_, highs.getSolution().col_value, strict=True))
    return highs.getInfo().objective_function_value, values, read.row_names_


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
    assert run(text + "function output() { print(x.name); }").out == 'a "b"\n\\'


@pytest.mark.parametrize("suffix", FORMATS)
def test_highs_solves_an_export_under_the_programs_names(folder, suffix):
    Path("plant.lsp").write_text(PLANT, encoding="utf-8")
    assert lsp2py("export", "plant.lsp", "-o", f"plant.{suffix}", "most=3").status == 0
    objective, values, rows = solved_by_highs(f"plant.{suffix}")
    assert objective == pytest.approx(30.25 + 60.5 + 20 + 7)
    assert values == pytest.approx(
        {"_inflow(Koln)": 30.25, "_inflow(New_York)": 30.25, "_end": 1}
        | {"open(Koln)": 1, "open(New_York)": 1}
    )
    assert sorted(rows) == ["budget", "line5(Koln)", "line5(New_York)"]


def test_flat_lsp_has_the_programs_names_and_takes_its_solutions(folder):
    Path("plant.lsp").write_text(PLANT.replace("-inf", "-9"), encoding="utf-8")
    assert lsp2py("export", "plant.lsp", "most=3", "-o", "flat.hxm").status == 0
    text = Path("flat.hxm").read_text(encoding="utf-8")
    assert 'open["Köln"] <- bool();' in text and "constraint budget;" in text
    assert lsp2py("run", "--save-solution", "s.json", "plant.lsp", "most=3").status == 0
    assert "117.75" in lsp2py("run", "--start", "s.json", "--time-limit", "0", "flat.hxm").out


@pytest.mark.parametrize("seed", range(40))
def test_a_linear_export_has_the_same_optimum(seed, folder):
    model, path = random_model(seed), f"model.{FORMATS[seed % 2]}"
    try:
        save(model, path)
    except Unsupported as refusal:
        assert refusal.site and "cannot express '" in str(refusal)
        return
    best, solved = brute_force(model), solved_by_highs(path)
    assert (solved is None) == (best.optimum is None)
    if solved:
        assert solved[0] == pytest.approx(best.optimum[0], abs=1e-5)


def test_lists_and_intervals_become_named_columns(folder):
    m = ls.Model()
    tour, task = m.list(4), [m.interval(0, 9) for _ in range(2)]
    cost = m.array([[0, 1, 7, 7], [7, 0, 7, 2], [7, 7, 0, 7], [7, 7, 3, 0]])
    m.constraint([m.count(tour) == 4, task[1] < task[0], *(m.length(x) == 3 for x in task)])
    m.minimize(m.sum(m.range(1, 4), lambda i: cost[tour[i - 1]][tour[i]]) + m.end(task[0]))
    m.export(folder / "model.mps")
    objective, values, _ = solved_by_highs("model.mps")
    assert (objective, values["tour.arc(1,3)"], values["task(0).start"]) == pytest.approx(
        (12, 1, 3)
    )


def test_a_constraint_that_the_bounds_rule_out_gets_a_warning(folder):
    Path("m.lsp").write_text(
        "function model() { x <- int(2, 3); y <- int(2, 3); constraint x + y <= 3; minimize x; }"
    )
    outcome = lsp2py("export", "m.lsp", "-o", "m.lp")
    assert outcome.status == 0 and "a row that never holds" in outcome.err
    assert solved_by_highs("m.lp") is None


def test_what_is_not_linear_is_refused_by_operator_and_line(folder):
    shutil.copy(EXAMPLES / "bucket.lsp", ".")
    outcome = lsp2py("export", "bucket.lsp", "-o", "bucket.lp")
    assert outcome.status == 1 and not Path("bucket.lp").exists()
    assert outcome.err.startswith("bucket.lsp:") and "cannot express 'pow'" in outcome.err


@pytest.mark.parametrize(("output", "complaint"), [("m.hxm", "own source"), ("m.txt", ".mps")])
def test_a_wrong_target_is_refused_before_the_program_runs(folder, output, complaint):
    Path("m.hxm").write_text("function model() { throw 1; }")
    assert complaint in lsp2py("export", "m.hxm", "-o", output).err
