"""The general search on lists: what it reads in a model, that its state stays true, its quality."""

from pathlib import Path

import pytest

import lsp2py
from local_checks import Checker
from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.control.construction import construct
from lsp2py_runtime.engines.local.control.rounds import Rounds
from lsp2py_runtime.engines.local.searcher import Searcher
from lsp2py_runtime.engines.local.state import NONE
from lsp2py_runtime.solving.optimizer import Optimizer
from random_models import random_model

VARIANTS = Path(__file__).parents[2] / "benchmarks" / "variants"
MODELS = Path(__file__).parent / "models" / "lists"
ROUTES = VARIANTS / "routes.lsp"
SPELLINGS = MODELS.parent / "specialists"
# With 14 customers, the best that long searches have found.
BEST_OF_SPELLINGS = {
    "allowed_trucks": [458],
    "arrival_times": [489],
    "asymmetric": [128],
    "capacitated": [458],
    "depot_by_modulo": [458],
    "fewest_trucks": [3, 458],
    "lateness_first": [0, 489],
    "limited_length": [458],
    "mixed_fleet": [488.510896],
    "optional_visits": [438],
    "pairs_by_find": [343],
    "pickup_and_delivery": [412],
    "prizes": [401],
    "time_windows": [489],
    "with_balance_first": [3, 661],
    "with_conflicts": [503],
    "with_overtime": [522],
    "with_squared_stops": [528],
    "with_waiting_cost": [667],
}


@pytest.fixture(autouse=True)
def no_specialists(monkeypatch):
    monkeypatch.setenv("LSP2PY_SPECIALISTS", "off")


@pytest.fixture
def checker_of(monkeypatch):
    def build(path, **values):
        models = []
        monkeypatch.setattr(Optimizer, "solve", lambda optimizer: models.append(optimizer._model))
        lsp2py.run(lsp2py.load(path), values, engine="local", quiet=True)
        return Checker(models[0])

    return build


def solved(path, iterations, **values):
    values |= {"lsIterationLimit": iterations, "lsNbThreads": 1}
    result = lsp2py.run(lsp2py.load(path), values, engine="local", quiet=True)
    assert result.solves[-1].status in ("FEASIBLE", "OPTIMAL")
    return result.solves[-1].objectives


@pytest.mark.parametrize(
    ("path", "values"),
    [
        *((ROUTES, {"variant": x}) for x in ("cover", "contains", "unrolled", "duration")),
        *((path, {}) for path in sorted(MODELS.glob("*.lsp"))),
        (VARIANTS / "arrivals.lsp", {}),
    ],
    ids=lambda x: x.stem if isinstance(x, Path) else x.get("variant", ""),
)
def test_steps_and_the_construction_keep_the_state_true(checker_of, path, values):
    checker = checker_of(path, n=12, **values)
    assert len(checker.searcher.search.recreation.fleets)
    assert checker.walk(40) > 5
    checker.searcher.search.iterations = 0
    checker.searcher.search.annealing.round_length = 1000
    construct(checker.searcher, 1000)
    checker.compare_with_fresh_state()
    checker.compare_with_reference()


@pytest.mark.parametrize(
    ("path", "values"),
    [
        (VARIANTS / "arrivals.lsp", {}),
        (VARIANTS / "flow_shop.lsp", {"variant": "tardiness"}),
        (VARIANTS / "flow_shop.lsp", {"variant": "setups"}),
        (MODELS / "shifts.lsp", {}),
        (MODELS / "pairs.lsp", {}),
    ],
    ids=lambda x: x.stem if isinstance(x, Path) else x.get("variant", ""),
)
def test_loops_that_resume_give_what_whole_ones_do(monkeypatch, checker_of, path, values):
    monkeypatch.setattr(tuning, "SHORTEST_RESUMED_LIST", 1)
    checker = checker_of(path, n=12, **values)
    assert (checker.network.shared["collections"].array["changes"] != NONE).any()
    assert checker.walk(60) > 20


def test_loops_of_random_models_resume_truly(monkeypatch):
    monkeypatch.setattr(tuning, "SHORTEST_RESUMED_LIST", 0)
    checkers = [Checker(random_model(seed), seed) for seed in range(120)]
    resumed = [x for x in checkers if (x.network.shared["collections"].array["changes"] > 0).any()]
    assert sum(checker.walk(40) for checker in resumed) > 0


def test_a_condition_on_a_position_bans_only_where_no_position_meets_it(checker_of):
    search = checker_of(MODELS / "bans.lsp", n=12).searcher.search
    first_route = search.collections.array["bans"][0]
    assert search.bans.array[first_route : first_route + 4].tolist() == [1, 0, 0, 1]


def test_routes_go_on_from_a_warm_start(monkeypatch):
    program = lsp2py.load(ROUTES)
    values = {"lsIterationLimit": 200_000, "lsNbThreads": 1}
    start = lsp2py.run(program, values, engine="local", quiet=True)
    costs, load = [], Searcher.load

    def noting(searcher, solution):
        load(searcher, solution)
        costs.append(searcher.best_rank)

    monkeypatch.setattr(Searcher, "load", noting)
    values["lsIterationLimit"] = 300
    lsp2py.run(program, values, engine="local", quiet=True, start=start)
    assert max(costs) < (0, (1.1 * start.solves[-1].objectives[0],))


@pytest.mark.parametrize("name", BEST_OF_SPELLINGS)
def test_small_fleets_of_every_kind_get_their_best_routes(name):
    found = solved(SPELLINGS / f"routes_{name}.lsp", 300_000, n=14)
    assert list(found) == pytest.approx(BEST_OF_SPELLINGS[name])


def test_surveys_of_changes_agree_with_whole_ones(checker_of):
    searcher = checker_of(SPELLINGS / "routes_time_windows.lsp", n=40).searcher
    state, stops_seen = searcher.search.recreation, 0
    Rounds(searcher).begin_round(30_000)
    for _ in range(100):
        searcher.run(300)
        for route in state.routes.array[state.routes.array["count"] > 0]:
            stops = state.legs.array["stop"][route["first_leg"] :][: route["count"]]
            load, line = state.limits.array[[route["first_load"], route["first_timeline"]]]
            weights = state.numbers.array[load["weights"] + stops]
            assert load["room"] == pytest.approx(load["capacity"] - weights.sum())
            windows = state.windows.array[line["windows"] + stops]
            steps = state.numbers.array[line["steps"] + 40 * stops[:-1] + stops[1:]]
            steps += windows["stay"][1:]
            values = [min(windows["start"][0], windows["limit"][0])]
            for step, window in zip(steps, windows[1:], strict=True):
                values.append(min(max(values[-1] + step, window["floor"]), window["limit"]))
            latest = [windows["last_limit"][-1]]
            for step, window in zip([0, *steps[::-1]], windows[::-1], strict=True):
                latest.append(max(min(latest[-1] - step, window["limit"]), window["floor"]))
            clocks = state.clocks.array[line["clocks"] :][: len(stops) + 1]
            assert clocks["value"][1:].tolist() == pytest.approx(values)
            assert clocks["latest"][:-1].tolist() == pytest.approx(latest[:0:-1])
            stops_seen += len(stops)
    assert stops_seen > 3000


def test_a_route_closes_while_the_solution_stays_whole(checker_of):
    checker = checker_of(MODELS / "pairs.lsp", n=60)
    searcher, rounds, waits = checker.searcher, Rounds(checker.searcher), 0
    rounds.begin_round(1e6)
    construct(searcher, 1000)
    constructed = searcher.best_rank
    for _ in range(60):
        if rounds.moves_left_in_round <= 0:
            searcher.return_to_best()
            rounds.begin_round(1e6)
        searcher.run(500)
        if searcher.search.recreation.closing_route != NONE:
            checker.compare_with_reference()
            waits += 1
    checker.compare_with_fresh_state()
    assert waits and searcher.best_rank < constructed


@pytest.mark.parametrize("name", ["optional_visits", "prizes"])
def test_what_a_visit_earns_is_priced_with_the_arcs(checker_of, name):
    checker = checker_of(SPELLINGS / f"routes_{name}.lsp", n=30)
    Rounds(checker.searcher).begin_round(30_000)
    checker.searcher.run(30_000)
    assert checker.network.lowest_rest == 0
    assert checker.searcher.search.recreation.savings.array[0] > tuning.RARE_SAVINGS
    assert checker.walk(30) > 5


def test_a_partition_stated_with_contains_is_a_family(checker_of):
    (family,) = checker_of(ROUTES, n=12, variant="contains").network.structures.families
    assert family.is_closed and len(family.members) > 1


@pytest.mark.parametrize(
    ("variant", "is_priced"), [("unrolled", True), ("duration", False), ("longest", False)]
)
def test_arcs_are_found_in_any_spelling(checker_of, variant, is_priced):
    search = checker_of(ROUTES, n=30, variant=variant).searcher.search
    assert search.recreation.fleets.array["is_priced"].tolist() == [is_priced]
    assert search.families.array["neighbour_count"].tolist() == [29]


def test_a_departure_and_the_length_of_a_shift_are_read(checker_of):
    limits = checker_of(MODELS / "shifts.lsp", n=12).searcher.search.recreation.limits.array
    assert len(limits) and (limits["departure"] != NONE).all() and limits["has_span"].all()


def test_no_move_puts_an_element_where_it_is_banned(checker_of):
    checker = checker_of(MODELS / "bans.lsp", n=12)
    checker.searcher.search.annealing.round_length = 1000
    construct(checker.searcher, 1000)
    for _ in range(300):
        routes = checker.values()[:3]
        assert not any(j >= 2 and j % 3 == k for k, route in enumerate(routes) for j in route)
        assert 0 in routes[2] and any(1 in route for route in routes)
        if checker.try_move():
            checker.searcher.call("solutions.keep")


@pytest.mark.parametrize(
    ("path", "values", "limit"),
    [
        (ROUTES, {"n": 60, "variant": "cover"}, [9548]),
        (ROUTES, {"n": 60, "variant": "length_times_load"}, [944_000]),
        (MODELS / "shifts.lsp", {"n": 80}, [0, 1726]),
        (MODELS / "split.lsp", {"n": 40}, [1606]),
        (MODELS / "pairs.lsp", {"n": 60}, [3, 1102]),
    ],
    ids=lambda x: x.stem if isinstance(x, Path) else "",
)
def test_a_short_search_comes_near_the_best_known(path, values, limit):
    """Each limit is 3% above the best that longer searches have found."""
    assert list(solved(path, 500_000, **values)) <= limit
