"""Small random schedules in many spellings, and the truth about them without any recognition."""

import itertools
import math
import random
from contextlib import contextmanager
from unittest import mock

from cpsat_runs import solve_here
from lsp2py_runtime.model import functions as ls
from lsp2py_runtime.model.evaluator import Evaluator
from lsp2py_runtime.structure.analysis import analyse
from lsp2py_runtime.structure.scheduling import recognition
from random_models import building, costs_of

MOST_ASSIGNMENTS = 700


class Plan:
    """Tasks as intervals or as integer starts, and the ways to constrain them."""

    def __init__(self, seed, size, *, shortest=0, rule=None):
        self.rng = rng = random.Random(seed)
        self.size, self.shortest = size, shortest
        self.horizon = 3 * size if size > 3 else rng.choice((4, 5))
        self.has_intervals = rng.random() < 0.6
        self.rule = rule
        if rule:
            self.horizon, self.has_intervals = 5 * size, self.has_intervals or rule == "blocking"

    def duration(self):
        return self.rng.randint(self.shortest, 3 if self.size > 3 else 2)

    def tasks(self, durations=None):
        durations = durations or [self.duration() for _ in range(self.size)]
        releases = [self.rng.choice((0, 0, 0, 1)) for _ in durations]
        if self.has_intervals:
            self.intervals = [ls.interval(release, self.horizon) for release in releases]
            self.starts = [ls.start(task) for task in self.intervals]
            for task, duration in zip(self.intervals, durations, strict=True):
                length, least = ls.length(task), self.lasting(duration, ls.start(task))
                ls.constraint(length >= least if self.rule == "blocking" else length == least)
            self.ends = [ls.end(task) for task in self.intervals]
        else:
            self.starts = [ls.int(release, self.horizon) for release in releases]
            self.ends = [
                at + self.lasting(x, at) for at, x in zip(self.starts, durations, strict=True)
            ]
        for start, end in zip(self.starts, self.ends, strict=True):
            if self.rule == "breaks":
                ls.constraint((end <= 4) | (start >= 6))
            elif self.rule == "whole shifts":
                ls.constraint(start % 4 + end - start <= 4)

    def lasting(self, duration, start):
        if self.rule == "calendar":
            return duration + ls.array((0, 0, 2, 1)[t % 4] for t in range(self.horizon + 1))[start]
        return duration + ls.floor(start / 4) if self.rule == "ageing" else duration

    def before(self, a, b, gap=None):
        """Of two tasks, each given by a number or by an expression."""
        if self.has_intervals and gap is None:
            tasks = ls.array(*self.intervals)
            return tasks[a] < tasks[b]
        start, end = ls.array(*self.starts)[b], ls.array(*self.ends)[a]
        return start >= end if gap is None else start - gap >= end

    def may_link(self, a, b):
        return self.rng.random() < 0.8 / self.size

    def precedences(self):
        rng = self.rng
        for a, b in itertools.combinations(range(self.size), 2):
            if self.may_link(a, b):
                ls.constraint(self.before(a, b, rng.choice((None, None, 1, -1))))

    def lags(self):
        for a, b in ((0, 2), (2, 3), (1, 4)):
            if self.rule in ("no wait", "blocking"):
                ls.constraint(self.ends[a] == self.starts[b])
            elif self.rule in ("short wait", "calendar"):
                ls.constraint(self.before(a, b))
                ls.constraint(self.starts[b] - self.ends[a] <= 1)
            elif self.rule == "near starts":
                ls.constraint(self.starts[a] <= self.starts[b] + 1)
                ls.constraint(self.starts[b] <= self.starts[a] + 3)

    def chain(self, order, members, *, is_full, has_setups=False):
        rng, size, members = self.rng, len(members), ls.array(*members)
        setups = ls.array(ls.array(rng.randint(0, 2) for _ in range(size)) for _ in range(size))

        def link(i, j):
            a, b = order[i], order[j]
            return self.before(members[a], members[b], setups[a][b] if has_setups else None)

        count, spelling = size if is_full else ls.count(order), rng.randrange(2 + is_full)
        if spelling == 0:
            ls.constraint(ls.and_(ls.range(0, count - 1), lambda i: link(i, i + 1)))
        elif spelling == 1:
            ls.constraint(ls.and_(ls.range(1, count), lambda i: link(i - 1, i)))
        else:
            for i in range(size - 1):
                ls.constraint(link(i, i + 1))

    def machine(self, members, *, has_setups=False):
        if not has_setups and self.rng.random() < 0.3:
            for a, b in itertools.combinations(members, 2):
                ls.constraint(self.before(a, b) | self.before(b, a))
            return
        order = ls.list(len(members))
        ls.constraint(ls.count(order) == len(members))
        self.chain(order, members, is_full=True, has_setups=has_setups)

    def runs(self, task, time):
        if self.has_intervals:
            return ls.contains(self.intervals[task], time)
        return (self.starts[task] <= time) & (self.ends[task] > time)

    def resource(self, needs, capacity, *, may_unroll=False):
        def fits(time):
            return ls.sum(x * self.runs(task, time) for task, x in enumerate(needs)) <= capacity

        spelling = self.rng.randrange(2 + may_unroll)
        if spelling == 2:
            for time in range(self.horizon + 3):
                ls.constraint(fits(time))
        else:
            stop = ls.max(*self.ends) if spelling else self.horizon + 3
            ls.constraint(ls.and_(ls.range(0, stop), fits))

    def objective(self):
        rng = self.rng
        makespan = ls.max(*self.ends)
        late = ls.sum(rng.randint(1, 3) * ls.max(0, x - rng.randint(1, 5)) for x in self.ends)
        for cost in rng.choice(([makespan], [makespan], [late], [2 * makespan + 1, late])):
            ls.minimize(cost)

    def halves(self):
        tasks = self.rng.sample(range(self.size), self.size)
        return [tasks] if self.size < 4 else [tasks[: self.size // 2], tasks[self.size // 2 :]]


def job_shop(plan):
    plan.tasks()
    for members in plan.halves():
        plan.machine(members)


def shop_with_setups(plan):
    plan.tasks()
    for members in plan.halves():
        plan.machine(members, has_setups=True)


def open_shop(plan):
    plan.tasks()
    for members in [*plan.halves(), *plan.halves()]:
        plan.machine(members)


def shared_order(plan):
    plan.tasks()
    half = max(plan.size // 2, 2)
    plan.may_link = lambda a, b: b - a == plan.size - half
    order = ls.list(half)
    ls.constraint(ls.count(order) == half)
    for first in (0, plan.size - half):
        plan.chain(order, range(first, first + half), is_full=True)


def flexible_shop(plan):
    rng, tasks = plan.rng, range(plan.size)
    orders = [ls.list(plan.size) for _ in range(2)]
    ls.constraint(ls.partition(*orders))
    if rng.random() < 0.5:
        machines = [ls.find(ls.array(*orders), task) for task in tasks]
        plan.tasks([ls.array(plan.duration(), plan.duration())[x] for x in machines])
    else:
        plan.tasks([ls.sum(plan.duration() * ls.contains(x, t) for x in orders) for t in tasks])
    ls.constraint(~ls.contains(rng.choice(orders), rng.choice(tasks)))
    has_setups = rng.random() < 0.4
    for order in orders:
        plan.chain(order, tasks, is_full=False, has_setups=has_setups)


def flexible_shop_by_pairs(plan):
    """The gaps are at times too uneven for those between neighbours to imply the others."""
    rng, spelling = plan.rng, plan.rng.randrange(4)
    on = [ls.int(0, 1) for _ in range(plan.size)]
    plan.tasks([ls.array(plan.duration(), plan.duration())[x] for x in on])
    most = rng.choice((0, 1, 4))
    for a, b in itertools.combinations(range(plan.size), 2):
        apart = plan.before(a, b, rng.randint(0, most)) | plan.before(b, a, rng.randint(0, most))
        if spelling == 0:
            ls.constraint((on[a] != on[b]) | apart)
        elif spelling == 3:
            overlaps = (plan.starts[a] < plan.ends[b]) & (plan.starts[b] < plan.ends[a])
            ls.constraint(~((on[a] == on[b]) & overlaps))
        elif spelling == 1:
            ls.constraint(ls.iif(on[b] == on[a], apart, 1))
        else:
            for machine in range(2):
                ls.constraint(~((on[a] == machine) & (on[b] == machine)) | apart)


def project(plan):
    plan.shortest = plan.rng.randint(0, 1)
    plan.tasks()
    for capacity in (3, 4):
        needs = [plan.rng.randint(1, 3) for _ in range(plan.size)]
        plan.resource(needs, capacity, may_unroll=plan.shortest > 0)


def project_with_modes(plan):
    rng, modes = plan.rng, [ls.int(0, 1) for _ in range(plan.size)]
    plan.tasks([ls.array(plan.duration(), plan.duration())[mode] for mode in modes])
    plan.resource([ls.array(rng.randint(0, 4), rng.randint(1, 2))[mode] for mode in modes], 3)
    ls.constraint(ls.sum(ls.array(rng.randint(0, 1), 2)[mode] for mode in modes) <= plan.size + 1)


def project_with_optional_modes(plan):
    rng, plan.has_intervals = plan.rng, True
    ways = [[ls.optionalInterval(0, plan.horizon) for _ in range(2)] for _ in range(plan.size)]
    for pair in ways:
        ls.constraint(ls.sum(ls.presence(way) for way in pair) == 1)
        for way in pair:
            ls.constraint(ls.iif(ls.presence(way), ls.length(way) == plan.duration(), 1))
    plan.intervals = [ls.hull(*pair) for pair in ways]
    plan.starts, plan.ends = (list(map(end, plan.intervals)) for end in (ls.start, ls.end))
    needs = [(way, rng.randint(1, 3)) for pair in ways for way in pair]
    ls.constraint(
        ls.and_(
            ls.range(0, ls.max(*plan.ends)),
            lambda time: ls.sum(need * ls.contains(way, time) for way, need in needs) <= 3,
        )
    )


def project_with_crews(plan):
    rng, plan.has_intervals = plan.rng, True
    crews = [ls.set(plan.size) for _ in range(2)]
    ls.constraint(ls.partition(*crews))
    chosen = [ls.find(ls.array(*crews), task) for task in range(plan.size)]
    plan.tasks([ls.array(plan.duration(), plan.duration())[crew] for crew in chosen])
    tasks = ls.array(*plan.intervals)

    def limit(crew, needs):
        def fits(time):
            return ls.sum(crew, lambda k: needs[k] * ls.contains(tasks[k], time)) <= 2

        ls.constraint(ls.and_(ls.range(0, ls.max(*plan.ends)), fits))

    for crew in crews:
        limit(crew, ls.array(rng.randint(1, 2) for _ in range(plan.size)))


def project_with_calendar(plan):
    plan.tasks()
    levels = ls.array(plan.rng.choice((1, 2, 2, 3)) for _ in range(plan.horizon + 3))
    ls.constraint(
        ls.and_(
            ls.range(0, plan.horizon + 3),
            lambda time: ls.sum(plan.runs(k, time) for k in range(plan.size)) <= levels[time],
        )
    )


def shop_with_a_crew(plan):
    shop_with_setups(plan) if plan.rng.random() < 0.5 else job_shop(plan)
    plan.resource([plan.rng.randint(1, 2) for _ in range(plan.size)], 3)


def shop_with_side_constraints(plan):
    job_shop(plan)
    a, b, c = plan.rng.sample(range(plan.size), 3)
    ls.constraint(plan.starts[a] + plan.starts[b] <= plan.starts[c] + 2)
    ls.constraint(plan.ends[b] <= plan.horizon // 2 + 1)


def shop_with_speeds(plan):
    """One decision sets the lengths of all the tasks of a machine."""
    halves, speeds = plan.halves(), [ls.int(0, 1) for _ in range(2)]
    plan.tasks([plan.duration() + 1 - speeds[task in halves[0]] for task in range(plan.size)])
    ls.constraint(speeds[0] + speeds[1] <= 1)
    for members in halves:
        plan.machine(members)


def project_with_optional_jobs(plan):
    plan.tasks()
    jobs = [ls.bool() for _ in range(3)]
    ls.constraint(ls.sum(*jobs) >= 2)

    def fits(time):
        return ls.sum(jobs[k % 3] * plan.runs(k, time) for k in range(plan.size)) <= 1

    ls.constraint(ls.and_(ls.range(0, plan.horizon + 3), fits))


def shop_with_a_pallet(plan):
    """A job holds it from the start of its first task to the end of its second."""
    job_shop(plan)
    jobs = [(first, first + 1) for first in range(0, plan.size - 1, 2)]
    for first, second in jobs:
        ls.constraint(plan.before(first, second))

    def fits(time):
        return ls.sum((plan.starts[a] <= time) & (time < plan.ends[b]) for a, b in jobs) <= 1

    ls.constraint(ls.and_(ls.range(0, plan.horizon + 3), fits))


def shop_with_priced_lengths(plan):
    plan.has_intervals, plan.intervals = True, [ls.interval(0, 20) for _ in range(plan.size)]
    plan.starts, plan.ends = ([read(x) for x in plan.intervals] for read in (ls.start, ls.end))
    for task in plan.intervals:
        ls.constraint((ls.length(task) >= 1) & (ls.length(task) <= 3))
    plan.machine(range(plan.size))
    savings = ls.sum(plan.rng.randint(1, 5) * ls.length(task) for task in plan.intervals)
    ls.minimize(3 * ls.max(*plan.ends) - savings)


# The exact engine sees less of these than the local search does.
LOCAL_KINDS = [
    flexible_shop_by_pairs,
    shop_with_speeds,
    project_with_optional_jobs,
    shop_with_a_pallet,
    shop_with_priced_lengths,
]
KINDS = [
    job_shop,
    shop_with_setups,
    open_shop,
    shared_order,
    flexible_shop,
    project,
    project_with_modes,
    project_with_optional_modes,
    project_with_crews,
    project_with_calendar,
    shop_with_a_crew,
    shop_with_side_constraints,
]


RULES = ["no wait", "short wait", "near starts", "blocking"]
RULES += ["calendar", "ageing", "breaks", "whole shifts"]


def random_schedule(kind, seed, size, rule=None):
    with building() as model:
        plan = Plan(seed, size, shortest=int(bool(rule)), rule=rule)
        kind(plan)
        plan.lags() if rule else plan.precedences()
        plan.objective()
    return model


@contextmanager
def nothing_recognised():
    with mock.patch.object(recognition, "find_layout", return_value=None):
        yield


def _domain(decision):
    if not decision.lengths:
        return range(decision.bounds.low, decision.bounds.high + 1)
    shortest, size = decision.lengths[0]
    pick = itertools.permutations if decision.name == "list" else itertools.combinations
    return [items for count in range(shortest, size + 1) for items in pick(range(size), count)]


def true_optimum(model):
    """By brute force where that is quick, and else by the literal encoding. None if infeasible."""
    problem, decisions = analyse(model.formulation)
    domains = list(map(_domain, problem.decisions))
    if math.prod(map(len, domains)) > MOST_ASSIGNMENTS:
        with nothing_recognised():
            return solve_here(model).costs
    assignments = map(decisions.decode, itertools.product(*domains))
    verdicts = (Evaluator(model.formulation, each).verdict() for each in assignments)
    return min((costs_of(model, x.objectives) for x in verdicts if x.is_feasible), default=None)
