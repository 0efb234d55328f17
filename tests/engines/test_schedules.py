"""Schedules: what is recognised of them, and that both engines then find the true optimum."""

import itertools
import math
from functools import partial
from unittest.mock import Mock

import pytest

from cpsat_runs import solve_here
from lsp2py_runtime.engines.local.compile.network import Network
from lsp2py_runtime.engines.local.control.pacing import Turn
from lsp2py_runtime.engines.local.control.scheduler import Scheduler
from lsp2py_runtime.engines.local.control.specialist_runner import SpecialistRunner
from lsp2py_runtime.engines.local.jit.library import build_kernels
from lsp2py_runtime.engines.local.scheduling.operators import Crossover, Editing
from lsp2py_runtime.engines.local.scheduling.scope import Scope
from lsp2py_runtime.engines.local.scheduling.state import Operator
from lsp2py_runtime.engines.local.searcher import Searcher
from lsp2py_runtime.engines.local.specialists import shop
from lsp2py_runtime.engines.portfolio import first_schedule
from lsp2py_runtime.engines.portfolio.clock import Clock
from lsp2py_runtime.engines.portfolio.incumbent import Incumbent
from lsp2py_runtime.model import functions as ls
from lsp2py_runtime.model.evaluator import Evaluator
from lsp2py_runtime.structure.analysis import analyse
from lsp2py_runtime.structure.groups import find_structures
from lsp2py_runtime.structure.patterns.context import RecognitionContext
from lsp2py_runtime.structure.scheduling.recognition import Scheduling
from random_models import building, costs_of
from random_schedules import (
    KINDS,
    LOCAL_KINDS,
    RULES,
    Plan,
    flexible_shop,
    job_shop,
    project_with_modes,
    random_schedule,
    shop_with_a_crew,
    true_optimum,
)


def scheduling_of(model):
    return analyse(model.formulation)[0].analysis(Scheduling)


def searcher_for(model, start=None):
    problem, decisions = analyse(model.formulation)
    core = build_kernels(libraries=["kernels"])
    network = Network(problem, model.graph, len(problem.costs), core)
    return Searcher(network, "0", start or decisions.encode({})), decisions


def costs_after(make_method, model, moves=20_000):
    """Of what one turn finds, if the reference evaluator calls that feasible."""
    searcher, decisions = searcher_for(model)
    make_method(searcher, Mock(), lambda: None).take(Turn(moves, math.inf))
    values = decisions.decode(searcher.snapshot().values())
    verdict = Evaluator(model.formulation, values).verdict()
    return costs_of(model, verdict.objectives) if verdict.is_feasible else None


def check_exact_parts(model, optimum):
    run = solve_here(model)
    assert (run.costs, run.is_inconsistent) == (optimum, optimum is None)
    assert optimum is None or scheduling_of(model).lowest_cost <= optimum[0]


def check_local_parts(model, optimum):
    assert costs_after(partial(Scheduler, Operator.EDIT), model) == optimum
    problem = analyse(model.formulation)[0]
    scope = problem.analysis(Scope)
    if scope.is_whole and Operator.CROSSOVER in scope.operators:
        assert costs_after(partial(Scheduler, Operator.CROSSOVER), model) == optimum
    specialist = shop.recognise(
        RecognitionContext(problem, find_structures(problem), problem.costs)
    )
    if specialist and specialist.is_whole:
        assert costs_after(partial(SpecialistRunner, specialist), model) == optimum


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_engines_find_the_optimum(kind, seed):
    model = random_schedule(kind, seed, size=(3, 5, 6)[seed % 3])
    optimum = true_optimum(model)
    check_exact_parts(model, optimum)
    if seed % 3:
        assert scheduling_of(model).schedule
        check_local_parts(model, optimum)


@pytest.mark.parametrize("kind", LOCAL_KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_conditions_shared_choices_and_spans_are_read(kind, seed):
    model = random_schedule(kind, seed, 5)
    assert scheduling_of(model).schedule
    optimum = true_optimum(model)
    check_exact_parts(model, optimum)
    check_local_parts(model, optimum)


@pytest.mark.parametrize("kind", [flexible_shop, project_with_modes, shop_with_a_crew])
@pytest.mark.parametrize("rule", RULES)
def test_lags_and_calendars_combine_with_modes_and_resources(kind, rule):
    model = random_schedule(kind, RULES.index(rule), 5, rule)
    assert scheduling_of(model).schedule.side_constraints == []
    optimum = true_optimum(model)
    check_exact_parts(model, optimum)
    check_local_parts(model, optimum)


@pytest.mark.parametrize(
    ("engine", "limit", "fewest", "is_solved"),
    [
        ("auto", "FEWEST_TASKS", 20, True),
        ("auto", "FEWEST_TASKS", 21, False),
        ("auto", "FEWEST_CONSTRAINTS", 10, True),
        ("cpsat", "FEWEST_TASKS", 21, True),
    ],
)
def test_shop_is_dispatched_before_the_search(engine, limit, fewest, is_solved, monkeypatch):
    monkeypatch.setattr(first_schedule, limit, fewest)
    with building() as model:
        plan = Plan(0, 20, shortest=1)
        job_shop(plan)
        plan.precedences()
        plan.objective()
    incumbent = Incumbent(model.formulation, {}, [None] * len(model.objectives), 0.0, Clock())
    first_schedule.dispatch_shop(*analyse(model.formulation), incumbent, engine)
    assert incumbent.verdict.is_feasible == is_solved


def three_tasks(constrain, durations=(2, 1, 2)):
    with building() as model:
        plan = Plan(0, 3)
        plan.has_intervals = True
        plan.tasks(durations)
        constrain(plan)
        ls.minimize(ls.max(*plan.ends))
    return model


def chain_over(first, missing, distance=1):
    def constrain(plan):
        order = ls.list(3)
        ls.constraint(ls.count(order) == 3)
        positions = ls.range(first, ls.count(order) - missing)
        ls.constraint(ls.and_(positions, lambda i: plan.before(order[i], order[i + distance])))

    return constrain


def one_link_of_two(plan):
    order = ls.list(3)
    ls.constraint(ls.count(order) == 3)
    ls.constraint(plan.before(order[0], order[1]))


def links_or_a_way_out(plan):
    order = ls.list(3)
    ls.constraint(ls.count(order) == 3)
    ls.constraint(ls.and_(ls.range(0, 2), lambda i: plan.before(order[i], order[i + 1]) | (i == 1)))


def usage(plan, time, needs=(1, 1, 1)):
    return ls.sum(need * plan.runs(task, time) for task, need in enumerate(needs))


def limit_over_time(holds, first=0, stop=5):
    return lambda plan: ls.constraint(ls.and_(ls.range(first, stop), lambda t: holds(plan, t)))


def limit_at_even_times(plan):
    for time in (0, 2, 4):
        ls.constraint(usage(plan, time) <= 1)


NEAR_MISSES = {
    "a chain that skips its first pair": chain_over(1, 1),
    "a chain that skips its last pair": chain_over(0, 2),
    "a chain between tasks two apart": chain_over(0, 2, distance=2),
    "an unrolled chain that skips a pair": one_link_of_two,
    "a chain that excuses a position": links_or_a_way_out,
    "a task that gives a resource": limit_over_time(lambda p, t: usage(p, t, (1, 1, -1)) <= 0),
    "a least usage": limit_over_time(lambda plan, t: usage(plan, t) >= 1, 1, 4),
    "a limit at every other time": limit_at_even_times,
}


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_near_miss_is_not_recognised(name):
    model = three_tasks(NEAR_MISSES[name])
    assert scheduling_of(model).layout is None
    check_exact_parts(model, true_optimum(model))


@pytest.mark.parametrize(("first", "stop"), [(0, 2), (2, 5), (1, 3), (3, 3)])
def test_resource_binds_only_in_its_window(first, stop):
    model = three_tasks(limit_over_time(lambda plan, t: usage(plan, t) <= 1, first, stop))
    assert scheduling_of(model).lowest_cost == -math.inf
    check_exact_parts(model, true_optimum(model))


def test_missing_pair_may_overlap():
    def constrain(plan):
        for a, b in ((0, 1), (1, 2)):
            ls.constraint(plan.before(a, b) | plan.before(b, a))

    model = three_tasks(constrain)
    assert [len(machine.slots) for machine in scheduling_of(model).layout.machines] == [2, 2]
    check_exact_parts(model, true_optimum(model))


@pytest.mark.parametrize(("is_machine", "makespan"), [(True, 5), (False, 4)])
def test_task_of_no_length_waits_for_a_machine_but_not_for_a_resource(is_machine, makespan):
    with building() as model:
        plan = Plan(0, 2)
        plan.has_intervals, plan.horizon = True, 6
        plan.intervals = long, empty = ls.interval(0, 6), ls.interval(1, 2)
        plan.ends = [ls.end(long), ls.end(empty)]
        ls.constraint(ls.length(long) == 4)
        ls.constraint(ls.length(empty) == 0)
        if is_machine:
            order = ls.list(2)
            ls.constraint(ls.count(order) == 2)
            tasks = ls.array(long, empty)
            ls.constraint(tasks[order[0]] < tasks[order[1]])
        else:
            limit_over_time(lambda plan, t: usage(plan, t, (1, 1)) <= 1, 0, 6)(plan)
        ls.minimize(ls.end(long))
    check_exact_parts(model, (makespan,))
    check_local_parts(model, (makespan,))


@pytest.mark.parametrize("fewest", [1, 2])
def test_absent_task_may_be_in_a_list_only_alone(fewest):
    with building() as model:
        tasks, order = [ls.optionalInterval(0, 2) for _ in range(3)], ls.list(3)
        chain = ls.array(*tasks)
        ls.constraint(ls.count(order) >= fewest)
        positions = ls.range(1, ls.count(order))
        ls.constraint(ls.and_(positions, lambda i: chain[order[i - 1]] < chain[order[i]]))
        ls.minimize(ls.sum(ls.presence(task) for task in tasks))
    assert scheduling_of(model).layout
    check_exact_parts(model, (0 if fewest == 1 else 2,))


def test_order_of_a_machine_may_be_read_and_priced():
    with building() as model:
        plan = Plan(1, 4, shortest=1)
        plan.tasks()
        order = ls.list(4)
        ls.constraint(ls.count(order) == 4)
        plan.chain(order, range(4), is_full=True)
        fees = ls.array(ls.array((3 * a + 5 * b) % 7 for b in range(4)) for a in range(4))
        changes = ls.sum(ls.range(1, 4), lambda i: fees[order[i - 1]][order[i]])
        ls.constraint(ls.indexOf(order, 3) != 0)
        ls.minimize(changes + fees[order[3]][order[0]] + plan.ends[2])
    optimum = true_optimum(model)
    check_exact_parts(model, optimum)
    check_local_parts(model, optimum)


@pytest.mark.parametrize("least_count", [0, 1])
def test_first_setups_and_least_lengths(least_count):
    with building() as model:
        orders, plan = [ls.list(4) for _ in range(2)], Plan(3, 4)
        ls.constraint(ls.partition(*orders))
        plan.has_intervals, plan.intervals = True, [ls.interval(0, 20) for _ in range(4)]
        plan.starts, plan.ends = ([read(x) for x in plan.intervals] for read in (ls.start, ls.end))
        for k, task in enumerate(plan.intervals):
            ls.constraint(ls.length(task) >= ls.array(2 + k, 4)[ls.find(ls.array(*orders), k)])
        for order in orders:
            plan.chain(order, range(4), is_full=False)
            is_set_up = ls.array(*plan.starts)[order[0]] >= ls.array(1, 3, 2, 3)[order[0]]
            ls.constraint(ls.iif(ls.count(order) > least_count, is_set_up, 1))
        ls.minimize(ls.max(*plan.ends))
    # A setup that only longer lists need is no release date.
    assert len(scheduling_of(model).schedule.side_constraints) == 2 * least_count
    optimum = true_optimum(model)
    check_exact_parts(model, optimum)
    check_local_parts(model, optimum)


def test_tasks_wait_where_earliness_costs():
    with building() as model:
        plan = Plan(2, 5, shortest=1)
        plan.tasks()
        plan.machine(range(5))
        ls.minimize(ls.sum(ls.abs(end - 9 - task % 2) for task, end in enumerate(plan.ends)))
    check_local_parts(model, true_optimum(model))


def test_bounds_of_path_machine_and_energy():
    def lowest(constrain):
        with building() as model:
            plan = Plan(0, 4)
            plan.has_intervals, plan.intervals = True, [ls.interval(0, 30) for _ in range(4)]
            for task, duration in zip(plan.intervals, (2, 3, 4, 5), strict=True):
                ls.constraint(ls.length(task) == duration)
            plan.ends = list(map(ls.end, plan.intervals))
            constrain(plan)
            ls.minimize(3 * ls.max(*plan.ends) + 1)
        return (scheduling_of(model).lowest_cost - 1) / 3

    def path(plan):
        plan.machine([0, 1])
        for a, b in itertools.pairwise((1, 2, 3)):
            ls.constraint(plan.before(a, b))

    def machine_between_head_and_tail(plan):
        plan.machine([1, 2])
        for a, b in ((0, 1), (0, 2), (1, 3), (2, 3)):
            ls.constraint(plan.before(a, b))

    assert lowest(path) == 3 + 4 + 5
    assert lowest(machine_between_head_and_tail) == 2 + (3 + 4) + 5
    assert lowest(lambda plan: plan.resource([2, 2, 2, 2], 3)) == math.ceil(2 * 14 / 3)


def test_local_search_alone_stops_at_the_load_of_a_machine(run):
    outcome = run(
        """
        function model() {
            task[0...12][0...2] <- interval(0, 500);
            for [j in 0...12] {
                constraint length(task[j][0]) == 1 + 5 * j % 12;
                constraint length(task[j][1]) == 13 + j;
                constraint task[j][0] < task[j][1];
            }
            for [m in 0...2] {
                local order <- list(12);
                constraint count(order) == 12;
                constraint and(0...11, i => task[order[i]][m] < task[order[i + 1]][m]);
            }
            makespan <- max[j in 0...12](end(task[j][1]));
            minimize makespan;
        }
        function output() { println(makespan.value, " ", lsSolution.status); }
        """,
        "lsIterationLimit=100000",
        options=["--engine", "local"],
    )
    assert outcome.out == f"{1 + sum(range(13, 25))} OPTIMAL\n"


@pytest.mark.parametrize(
    ("kind", "rule", "make_operator"),
    [
        (flexible_shop, None, Editing),
        (project_with_modes, "short wait", Editing),
        (project_with_modes, None, Crossover),
    ],
)
def test_operator_starts_from_the_searchers_solution(kind, rule, make_operator):
    model = random_schedule(kind, 3, 20, rule)
    cold, _ = searcher_for(model)
    Scheduler(Operator.EDIT, cold, Mock(), lambda: None).take(Turn(10_000, math.inf))
    ranks = []
    for start in (None, cold.snapshot().values()):
        searcher, _ = searcher_for(model, start)
        operator = make_operator(searcher)
        assert operator.begin_turn(lambda: None) and operator.hand_over()
        ranks.append(searcher.best_rank)
    assert ranks[1] <= cold.best_rank < ranks[0]
