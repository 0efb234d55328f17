"""The specialists: which spellings they take, whether their prices are true, what they reach."""

import json
import math
from contextlib import nullcontext
from itertools import pairwise
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

from lsp2py_runtime.base.session import current_session
from lsp2py_runtime.engines.local import LocalEngine, specialists, tuning
from lsp2py_runtime.engines.local.compile.network import Network
from lsp2py_runtime.engines.local.control.early_start import EarlyStart
from lsp2py_runtime.engines.local.control.methods import methods_for
from lsp2py_runtime.engines.local.control.pacing import Turn
from lsp2py_runtime.engines.local.control.rounds import Rounds
from lsp2py_runtime.engines.local.control.worker import Worker
from lsp2py_runtime.engines.local.jit.library import CORE, build_kernels, cached_kernels
from lsp2py_runtime.engines.local.searcher import Searcher
from lsp2py_runtime.engines.local.specialists import find_specialists, tour
from lsp2py_runtime.engines.local.specialists.protocol import Pace, with_changes
from lsp2py_runtime.engines.local.state import UNDEFINED
from lsp2py_runtime.model.evaluator import Evaluator
from lsp2py_runtime.solving.optimizer import Optimizer
from lsp2py_runtime.structure.analysis import analyse
from lsp2py_runtime.structure.groups import find_structures
from programs import run_file
from random_models import costs_of

MODELS = Path(__file__).parent / "models" / "specialists"

# The models of which a specialist takes the whole, by its library of kernels.
WHOLE = {
    "tour": [
        "tour_cycle",
        "tour_flat_table",
        "tour_rounded_total",
        "tour_asymmetric",
        "tour_from_depot",
        "tour_longest_path",
    ],
    "routes": [
        "routes_capacitated",
        "routes_asymmetric",
        "routes_fewest_trucks",
        "routes_mixed_fleet",
        "routes_limited_length",
        "routes_allowed_trucks",
        "routes_time_windows",
        "routes_lateness_first",
        "routes_arrival_times",
        "routes_pickup_and_delivery",
        "routes_pairs_by_find",
        "routes_optional_visits",
        "routes_prizes",
        "routes_depot_by_modulo",
    ],
    "qap": [
        "assignment_quadratic",
        "assignment_nested_lambdas",
        "assignment_linear_arrangement",
        "assignment_booleans",
    ],
    "car_sequencing": ["windows_car_sequencing", "windows_squared_load", "windows_booleans"],
    "flow_shop": ["flow_shop_recursive_arrays", "flow_shop_unrolled"],
    "packing": [
        "packing_sets",
        "packing_two_capacities",
        "packing_booleans",
        "packing_opened_bins",
    ],
    "clusters": ["clusters_about_the_mean", "clusters_by_moments"],
    "facility_location": ["sites_p_median", "sites_opening_costs", "sites_set"],
    "quadratic": ["quadratic_max_cut", "quadratic_mixed_terms"],
    None: ["knapsack_plain", "knapsack_signed_cover"],
}
# The models that add a constraint or a cost to a specialist's structure.
PARTIAL = {
    "tour": ["tour_with_precedence", "tour_with_fixed_gap"],
    "routes": [
        "routes_with_conflicts",
        "routes_with_squared_stops",
        "routes_with_overtime",
        "routes_with_waiting_cost",
        "routes_with_balance_first",
    ],
    "qap": ["assignment_with_side_constraint"],
    "flow_shop": ["flow_shop_with_urgent_job"],
    "quadratic": ["quadratic_with_side_constraint"],
}
# The models that only resemble a structure.
NEAR_MISSES = [
    "tour_longest_arc",
    "flow_shop_setups",
    "clusters_shrunken_mean",
    "sites_farthest",
    "packing_single_items_free",
    "quadratic_cubic_terms",
]


def cases(table):
    return [
        pytest.param(library, name, id=name) for library, names in table.items() for name in names
    ]


def run_model(name, size, *arguments, options=()):
    return run_file(MODELS / f"{name}.lsp", ["--quiet", *options], [f"n={size}", *arguments])


class Analysed:
    def __init__(self, model):
        self.model = model
        self.problem, self.decisions = analyse(model.formulation)
        structures = find_structures(self.problem)
        self.specialists = find_specialists(self.problem, structures, len(self.problem.costs))

    def costs(self, values):
        """By the reference evaluator, or None if the solution is infeasible."""
        verdict = Evaluator(self.model.formulation, self.decisions.decode(values)).verdict()
        return costs_of(self.model, verdict.objectives) if verdict.is_feasible else None

    def searcher(self, library=CORE):
        kernels = build_kernels(libraries=[CORE, library])
        network = Network(self.problem, self.model.graph, len(self.problem.costs), kernels)
        return Searcher(network, "1", self.decisions.encode({}))

    def make_search(self, specialist):
        searcher = self.searcher(specialist.library or CORE)
        search = specialist.make_search(cached_kernels(specialist.library or CORE), searcher)
        start = searcher.snapshot().values()
        search.begin_turn(start)
        return search, start


@pytest.fixture
def analysed(monkeypatch, capsys):
    def analyse_model(name, size):
        models = []
        monkeypatch.setattr(
            Optimizer, "solve", lambda _: models.append(current_session.get().active_model)
        )
        outcome = run_model(name, size)
        assert outcome.status == 0, outcome.err
        found = Analysed(models[0])
        assert capsys.readouterr().err == ""
        return found

    return analyse_model


@pytest.mark.parametrize(("library", "name"), cases(WHOLE))
def test_a_specialist_prices_solutions_as_the_evaluator_does(analysed, library, name):
    """Its own cost may differ from the true one by a scale and a constant only."""
    model = analysed(name, size=36)
    (specialist,) = model.specialists
    assert (specialist.library, specialist.is_whole) == (library, True)
    search, start = model.make_search(specialist)
    own, true, priced = [], [], getattr(search, "underlying", search)
    for step in range(600):
        search.advance(1 + step // 4, Pace(step / 600, 45_000 - step**2 / 8))
        if (changes := search.news()) is not None and priced.best_cost < math.inf:
            own.append(priced.best_cost)
            true.append(model.costs(with_changes(start, changes)))
    assert true and None not in true
    assert all(later <= earlier for earlier, later in pairwise(true))
    pairs = [
        (x, costs[-1]) for x, costs in zip(own, true, strict=True) if costs[:-1] == true[-1][:-1]
    ]
    if len(pairs) > 2:
        ours, theirs = (np.array(pairs) - pairs[0]).T
        assert np.allclose(ours * theirs[-1] / ours[-1], theirs, rtol=0, atol=0.02)


@pytest.mark.parametrize(("library", "name"), cases(PARTIAL))
def test_the_rest_of_a_model_does_not_switch_a_specialist_off(analysed, library, name):
    found = analysed(name, size=20).specialists
    assert library in [each.library for each in found]
    assert not any(each.is_whole for each in found)


@pytest.mark.parametrize("name", PARTIAL["routes"])
def test_checked_routes_score_as_the_evaluator_says(analysed, name):
    model = analysed(name, size=20)
    search, start = model.make_search(*model.specialists)
    checked = 0
    for step in range(200):
        search.advance(10, Pace(step / 200, 2000 - 10 * step))
        if (changes := search.news()) is not None:
            violation, *score = search.best_score
            costs = model.costs(with_changes(start, changes))
            assert (costs is None) == (violation > 0)
            assert costs is None or np.allclose(costs, score)
            checked += costs is not None
    assert checked > 1


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_a_near_miss_is_not_taken_for_the_whole_model(analysed, name):
    assert not any(each.is_whole for each in analysed(name, size=20).specialists)


def test_the_flow_shop_takes_up_a_better_order(analysed):
    model = analysed("flow_shop_recursive_arrays", size=25)
    (long, start), (short, _) = (model.make_search(*model.specialists) for _ in range(2))
    for step in range(100):
        long.advance(5000, Pace(step / 100, 5000 * (100 - step)))
    short.advance(25 * 26 // 2, Pace(0.0, math.inf))
    assert long.best_cost < short.best_cost
    short.begin_turn(with_changes(start, long.news()))
    short.advance(1, Pace(0.0, math.inf))
    assert short.best_cost <= long.best_cost


@pytest.mark.parametrize(
    "name",
    [
        "assignment_quadratic",
        "assignment_linear_arrangement",
        "windows_car_sequencing",
        "packing_two_capacities",
        "clusters_about_the_mean",
        "sites_opening_costs",
        "sites_set",
        "quadratic_mixed_terms",
    ],
)
def test_a_specialist_goes_on_from_the_solution_that_it_is_given(analysed, name):
    model = analysed(name, size=60)
    (long, start), (short, _) = (model.make_search(*model.specialists) for _ in range(2))
    for step in range(100):
        long.advance(3000, Pace(step / 100, 3000 * (100 - step)))
    good = with_changes(start, long.news())
    short.begin_turn(good)
    short.advance(1, Pace(0.0, math.inf))
    gain = model.costs(good)[0] - model.costs(with_changes(start, short.news()))[0]
    assert gain > 0 or (
        gain == pytest.approx(0) and short.best_cost == pytest.approx(long.best_cost)
    )


def best_of(name, size, iterations):
    limits = ("lsTimeLimit=100000", f"lsIterationLimit={iterations}", "lsNbThreads=1")
    options = ["--engine", "local", "--report", "report.json"]
    outcome = run_model(name, size, *limits, options=options)
    (solve,) = json.loads(Path("report.json").read_text())["solves"]
    assert solve["status"] in ("FEASIBLE", "OPTIMAL") and outcome.err == "", outcome
    return solve["objectives"]


@pytest.mark.parametrize(("library", "name"), cases(WHOLE) + cases(PARTIAL))
def test_specialists_reach_what_a_long_general_search_does(folder, monkeypatch, library, name):
    ours = best_of(name, size=10, iterations=80_000 if name in WHOLE[library] else 300_000)
    monkeypatch.setattr(specialists, "find_specialists", lambda *_: [])
    general = best_of(name, size=10, iterations=300_000)
    assert all(map(math.isclose, ours, general)), (ours, general)


def test_an_iteration_limit_repeats_a_run(folder):
    runs = [best_of("routes_capacitated", size=80, iterations=20_000) for _ in range(2)]
    assert runs[0] == runs[1]


def test_a_broken_specialist_costs_no_answer(monkeypatch):
    monkeypatch.setattr(tour, "recognise", lambda subject: 1 / 0)
    outcome = run_model("tour_cycle", 10, "lsIterationLimit=5000", options=["--engine", "local"])
    assert outcome.status == 0 and int(outcome.out) > 0
    assert "going on without a specialised search" in outcome.err


def test_a_specialist_answers_before_the_general_search_is_ready(monkeypatch):
    monkeypatch.setattr(tuning, "CONSTRAINTS_FOR_AN_EARLY_START", 1)
    start, use_threads = LocalEngine.start, LocalEngine.use_threads

    def start_with_no_general_search(engine):
        use_threads(engine, 0)
        start(engine)

    monkeypatch.setattr(LocalEngine, "start", start_with_no_general_search)
    monkeypatch.setattr(LocalEngine, "use_threads", lambda engine, count: None)
    monkeypatch.setattr(EarlyStart, "end", lambda early_start: None)
    outcome = run_model(
        "packing_sets", 30, "lsObjectiveThreshold=18", options=["--engine", "local"]
    )
    assert outcome.out.strip() in ("FEASIBLE", "OPTIMAL") and outcome.err == ""


@pytest.mark.parametrize("player", ["general search", "both in turn", "early_start"])
def test_a_stop_is_seen_though_every_turn_is_over_before_it_begins(analysed, monkeypatch, player):
    """So it is past the deadline, or where setting up a turn takes longer than the turn."""
    model = analysed("tour_cycle", size=12)
    found = model.specialists
    searcher = model.searcher()
    incumbent = Mock(
        seconds_left=-1.0, charging=lambda *_: nullcontext(), shared_solutions=lambda: (None, None)
    )
    stop = Mock(side_effect=InterruptedError)
    # The answers run out, so that an endless loop fails the test.
    monkeypatch.setattr(Turn, "is_over", property(Mock(side_effect=[True] * 50)))
    assert found
    with pytest.raises(InterruptedError):
        if player == "early_start":
            EarlyStart(found[0], Mock()).play(searcher, stop)
        else:
            methods = methods_for(searcher, incumbent, stop, found * (player == "both in turn"))
            Worker(searcher, incumbent, methods).work(math.inf)


def test_a_cost_cannot_grow_while_it_is_undefined(analysed):
    """The table ends where the cost would leave the search's sight."""
    model = analysed("cost_beyond_its_table", size=12)
    searcher = model.searcher()
    Rounds(searcher).begin_round(20_000)
    for _ in range(2000):
        searcher.run(5)
        assert searcher.search.goals.array["current"][0] != UNDEFINED
