"""The loop: take the best solution, free a part of it, solve that, and keep what is no worse."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from random import Random
from time import monotonic

from lsp2py_runtime.base.garbage import collector_paused
from lsp2py_runtime.engines.exact.backends.affine import Affine
from lsp2py_runtime.engines.exact.backends.program import SolveRequest
from lsp2py_runtime.engines.exact.best_known import Candidate
from lsp2py_runtime.engines.exact.encoding.encoder import Encoding
from lsp2py_runtime.engines.exact.lns.bandit import Arm, Bandit
from lsp2py_runtime.engines.exact.lns.incidence import Incidence
from lsp2py_runtime.engines.exact.lns.linearisation import continuous_terms, is_curved, linearised
from lsp2py_runtime.engines.exact.lns.neighbourhoods import Neighbourhood, Neighbourhoods
from lsp2py_runtime.engines.exact.lns.point import Point, gain
from lsp2py_runtime.engines.exact.lns.relaxation import Relaxation, relax
from lsp2py_runtime.engines.exact.lns.restriction import Restricted, restrict
from lsp2py_runtime.engines.exact.lns.schedules import Cap, ScheduleNeighbourhoods
from lsp2py_runtime.engines.exact.lns.subproblem import Answer, improve
from lsp2py_runtime.engines.exact.mailbox import Mailbox
from lsp2py_runtime.engines.exact.messages import WORK_A_SECOND, Job
from lsp2py_runtime.engines.exact.programs import program_for
from lsp2py_runtime.engines.exact.refusals import Inexpressible
from lsp2py_runtime.engines.exact.size import is_mixed, is_nearly_linear
from lsp2py_runtime.engines.protocol import Bound, Worked
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.model.types import Number, Value
from lsp2py_runtime.structure.scheduling.recognition import Scheduling
from lsp2py_runtime.structure.separable import find_separable

# The seconds that a solver gets for a neighbourhood. They grow while nothing is gained.
FIRST_BUDGET = 0.12
BUDGET_GROWTH = 1.03
# A neighbourhood shrinks if it takes more budgets than this, its encoding included.
LONGEST_STEP = 4
# The first sizes, in decisions, in elements of collections, in tasks and in floats.
FIRST_SIZE = 200
FIRST_COLLECTION_SIZE = 10
FIRST_TASKS = 20
FIRST_FLOATS = 2000
# A recombination has so many columns at first, and this share of the time limit.
FIRST_COLUMNS = 3000
RECOMBINATION_SHARE = 0.12
# With few kinds of collection, it goes first once so many samples wait.
# That number grows each time.
FIRST_AWAITED_SAMPLES = 800
MOST_AWAITED_SAMPLES = 20_000
SAMPLES_GROWTH = 2.2
_RECOMBINATION = "recombination"
_UNLIKE_OTHERS = ("floats", "relaxation")
# Where more than this share of the decisions are floats, all sizes start as that of floats.
MOSTLY = 0.9
# An encoding is given up at this many variables for each second of the budget.
VARIABLES_A_SECOND = 100_000
# The deterministic seconds that are charged for a step, and for each term that it encodes.
WORK_A_STEP = 3e-3
WORK_A_TERM = 2.5e-5
# The LP relaxation may take this share of the time limit, and have this size for each second of it.
RELAXATION_SHARE = 0.25
RELAXATION_SIZE_A_SECOND = 40_000
# A curve's chords shrink toward the start, each by this factor, this often.
# With many floats only some of those steps are taken, so that all curves have about so many.
CHORD_RATIO = 4.0
FINEST_CHORD = 9
CHORD_STEPS = 300
# The share of a cost that exact floats may lose against rough ones.
ROUGHNESS = 1e-7

# From a solution, a size and a solver's limits to an answer that has a value for every decision.
Attempt = Callable[[Point, int, SolveRequest], Answer]


class NeighbourhoodSearch:
    """Several threads may take steps at once."""

    def __init__(
        self, problem: Problem, job: Job, mailbox: Mailbox, whole: Callable[[], Encoding | None]
    ) -> None:
        """`whole` gives the whole problem's encoding, if it has one."""
        self._problem, self._job, self._mailbox = problem, job, mailbox
        self._random = Random(job.seed)
        self._lock = threading.Lock()
        self._budget = FIRST_BUDGET
        self._point = Point(problem, job.start or _lowest_values(problem), job.cost_count)
        self._seen: list[Sequence[Value] | None] = [None, None]
        continuous = continuous_terms(problem)
        self._has_curves = any(is_curved(term, continuous) for term in problem.terms)
        self._float_count = sum(decision.is_double for decision in problem.decisions)
        # Whether the solution's floats may miss their exact values by a tolerance.
        self._is_rough = True
        self._samples_awaited = math.inf
        self._least_budgets: dict[str, float] = {}
        self._attempts: dict[str, Attempt] = {}
        # The neighbourhoods that keep a solution's orders, and so need a feasible one.
        self._order_keeping: set[str] = set()
        incidence = Incidence(problem, job.sites)
        arms = [*self._schedule_arms(incidence, whole), *self._restriction_arms(incidence)]
        arms += self._recombination_arms()
        self._bandit = Bandit(arms if incidence.decisions else [], self._random)

    def _schedule_arms(
        self, incidence: Incidence, whole: Callable[[], Encoding | None]
    ) -> list[Arm]:
        problem = self._problem
        layout = problem.analysis(Scheduling).layout
        if not layout or any(x.is_double for x in problem.decisions) or not (encoding := whole()):
            return []
        ways = ScheduleNeighbourhoods(problem, layout, encoding, incidence, self._random)
        for name, way in ways.by_name().items():
            self._attempts[name] = partial(self._reorder, encoding, way)
            self._order_keeping.add(name)
        size = min(FIRST_TASKS, len(ways.tasks))
        return [Arm(name, size, len(ways.tasks)) for name in ways.by_name()]

    def _recombination_arms(self) -> list[Arm]:
        problem, job = self._problem, self._job
        if job.is_alone or job.work is not None or not (separable := find_separable(problem)):
            return []
        from lsp2py_runtime.engines.exact.lns.recombination import (
            FEW_KINDS,
            MOST_COLUMNS,
            Recombination,
        )

        if len(separable.kinds) <= FEW_KINDS:
            self._samples_awaited = FIRST_AWAITED_SAMPLES
        recombination = Recombination(problem, separable, job.cost_count, self._mailbox)
        self._attempts[_RECOMBINATION] = recombination.attempt
        self._least_budgets[_RECOMBINATION] = max(RECOMBINATION_SHARE * job.span, FIRST_BUDGET)
        return [Arm(_RECOMBINATION, FIRST_COLUMNS, MOST_COLUMNS)]

    def _relaxation(self) -> Relaxation | None:
        problem, job, began = self._problem, self._job, monotonic()
        is_quick = job.size <= RELAXATION_SIZE_A_SECOND * job.span
        if not is_quick or not (is_mixed(problem) or is_nearly_linear(problem)):
            return None
        try:
            whole = Restricted(problem, self._point.solution)
            if self._has_curves:
                whole = linearised(whole, self._chord_steps(problem)[1:])
            seconds = math.inf if job.work else RELAXATION_SHARE * job.span
            relaxation = relax(whole.problem, len(problem.decisions), seconds)
        except Inexpressible:
            return None
        finally:
            self._mailbox.send(Worked("exact: relaxation", monotonic() - began, 0))
        if job.work is None:
            # Its neighbourhood spans the whole model too, so its solver needs about as long.
            self._least_budgets["relaxation"] = min(monotonic() - began, seconds / 2)
        # Chords lie above a cost, so only the problem itself gives a bound.
        if relaxation and whole.problem is problem and relaxation.bound > -math.inf:
            self._mailbox.send(Bound(0, relaxation.bound))
        return relaxation

    def _restriction_arms(self, incidence: Incidence) -> list[Arm]:
        problem, relaxation = self._problem, self._relaxation()
        ways = Neighbourhoods(problem, incidence, relaxation, self._random).by_name()
        if self._order_keeping:
            ways = {"constraint walk": ways["constraint walk"]}
        self._attempts |= {name: partial(self._solve_part, way) for name, way in ways.items()}
        lengths = [x.lengths[0].longest + 1 if x.lengths else 1 for x in problem.decisions]
        size = FIRST_COLLECTION_SIZE if max(lengths, default=1) > 1 else FIRST_SIZE
        if self._float_count > MOSTLY * len(lengths) and relaxation:
            size = FIRST_FLOATS
        largest = len(lengths) + sum(set(lengths))
        sizes = {"floats": FIRST_FLOATS}
        return [
            Arm(name, min(sizes.get(name, size), largest), largest, name not in _UNLIKE_OTHERS)
            for name in ways
        ]

    @property
    def is_able(self) -> bool:
        return bool(self._bandit.arms)

    @property
    def has_solution(self) -> bool:
        return self._point.is_feasible

    def step(self) -> bool:
        """Search one neighbourhood. Say whether that gave a better solution."""
        mailbox, began = self._mailbox, monotonic()
        with self._lock:
            point, arms = self._caught_up(), self._bandit.arms
            arms = [x for x in arms if point.is_feasible or x.name not in self._order_keeping]
            if not (arms := arms or self._bandit.arms):
                return False
            arm = self._bandit.choose(self._polishing(arms) or self._recombining(arms) or arms)
            budget = max(self._budget, self._least_budgets.get(arm.name, 0.0))
        try:
            with collector_paused():
                answer = self._attempts[arm.name](point, round(arm.size), self._request(budget))
        except Inexpressible:
            answer = None
        with self._lock:
            gained = 0.0
            if answer and answer.values:
                is_whole_lp = arm.name == "floats" and arm.size >= self._float_count
                gained = self._keep(point, answer.values, is_whole_lp=is_whole_lp)
            work = WORK_A_STEP + answer.work if answer else WORK_A_SECOND * budget
            seconds = monotonic() - began
            effort = seconds if self._job.work is None else work / WORK_A_SECOND
            if answer is None:
                self._bandit.fail(arm)
            elif not mailbox.is_held():
                self._bandit.pay(arm, gained, effort)
                was_easy = answer.is_complete and effort < LONGEST_STEP * budget
                self._bandit.resize(arm, is_growing=was_easy)
                self._budget = FIRST_BUDGET if gained > 0 else self._budget * BUDGET_GROWTH
        mailbox.add_work(work)
        mailbox.send(Worked(f"exact: {arm.name}", seconds, int(gained > 0)))
        return gained > 0

    def _polishing(self, arms: Sequence[Arm]) -> list[Arm]:
        """A solution from elsewhere often gets its floats from an LP first, if that is quick."""
        if not self._is_rough or self._random.random() < 0.5:
            return []
        return [arm for arm in arms if arm.name == "floats" and arm.size >= self._float_count]

    def _recombining(self, arms: Sequence[Arm]) -> list[Arm]:
        """Its prospects lie in the new samples, and not in what it gained with the earlier ones."""
        if len(self._mailbox.samples) < self._samples_awaited:
            return []
        self._samples_awaited = min(SAMPLES_GROWTH * self._samples_awaited, MOST_AWAITED_SAMPLES)
        return [arm for arm in arms if arm.name == _RECOMBINATION]

    def _request(self, budget: float) -> SolveRequest:
        is_timed = self._job.work is None
        return SolveRequest(
            Affine({}),
            relative_gap=1e-7,
            work=math.inf if is_timed else WORK_A_SECOND * budget,
            seconds=budget if is_timed else math.inf,
            seed=self._random.getrandbits(30),
            is_heuristic=True,
        )

    def _caught_up(self) -> Point:
        """The best of the current solution and of those that others have found."""
        found = self._mailbox.found
        for index, values in enumerate((found.values if found else None, self._mailbox.offer)):
            if values is not None and values is not self._seen[index]:
                self._seen[index] = values
                other = self._point.changed(enumerate(values))
                if gain(self._point.rank, other.rank) > 0:
                    self._point, self._is_rough = other, values is self._mailbox.offer
        return self._point

    def _keep(self, base: Point, values: Sequence[Value], *, is_whole_lp: bool) -> float:
        """Evaluate a neighbour of `base`. Give its gain over that."""
        other = base.changed(enumerate(values))
        progress = gain(self._point.rank, other.rank)
        # A user would rather see 6 than the 5.999999997 that a search gets out of a tolerance.
        is_tidier = (
            is_whole_lp and self._is_rough and not self._has_curves and progress > -ROUGHNESS
        )
        # An equal solution is kept too, since it has other neighbours.
        if progress >= 0 or is_tidier:
            self._point, self._is_rough = other, self._is_rough and not is_whole_lp
        if (progress > 0 or is_tidier) and other.is_feasible:
            self._seen[0] = other.solution
            self._publish(Candidate(other.solution, other.rank[1:]), -ROUGHNESS * is_tidier)
        return gain(base.rank, other.rank)

    def _publish(self, candidate: Candidate, least_gain: float) -> None:
        mailbox = self._mailbox
        with mailbox.lock:
            if mailbox.found is None or gain(mailbox.found.costs, candidate.costs) > least_gain:
                mailbox.publish(candidate, is_approximate=True, is_vertex=not self._has_curves)

    def _solve_part(
        self, neighbourhood: Neighbourhood, point: Point, size: int, request: SolveRequest
    ) -> Answer:
        free = neighbourhood(point, size)
        part = restrict(self._problem, point, free)
        if self._has_curves:
            part = linearised(part, self._chord_steps(part.problem))
        program = program_for(part.problem)
        program.most_variables = VARIABLES_A_SECOND * self._budget + len(free.decisions)
        encoding = Encoding(part.problem, program)
        known: Sequence[Number] = point.rank
        if not point.is_feasible:
            known = [math.inf] * len(known)
        if not free.moved:
            request = replace(request, hint=encoding.fixings(part.start))
        # Having paid for an encoding, it pays to search it for at least as long.
        paid = WORK_A_TERM * len(part.problem.terms)
        seconds = max(request.seconds, paid / WORK_A_SECOND)
        request = replace(request, work=max(request.work, paid), seconds=seconds)
        answer = improve(encoding, known, request, self._mailbox.is_held)
        answer = answer._replace(work=answer.work + paid)
        if answer.values is None:
            return answer
        values = list(point.solution)
        for place, value in (
            *free.moved.items(),
            *zip(free.decisions, answer.values, strict=False),
        ):
            values[place] = value
        return answer._replace(values=values)

    def _chord_steps(self, part: Problem) -> list[float]:
        floats = sum(decision.is_double for decision in part.decisions)
        least = 2 if floats == len(part.decisions) else 1
        count = min(max(CHORD_STEPS // max(floats, 1), least), FINEST_CHORD)
        # Beside discrete decisions, the long steps matter most.
        finer = range(2, FINEST_CHORD + 1) if least == 2 else range(2, count + 1)
        powers = [1, *self._random.sample(finer, count - 1)]
        phase = self._random.random()
        return [CHORD_RATIO ** -(power + phase) for power in powers]

    def _reorder(
        self,
        encoding: Encoding,
        neighbourhood: Callable[[Point, int], list[Cap]],
        point: Point,
        size: int,
        request: SolveRequest,
    ) -> Answer:
        caps, hint = neighbourhood(point, size), encoding.fixings(point.solution)
        fixed = {} if encoding.nominal is None else {encoding.nominal: 1}
        request = replace(request, caps=caps, hint=hint, fixed=fixed)
        answer = improve(encoding, point.rank[1:], request, self._mailbox.is_held)
        return answer._replace(work=answer.work + WORK_A_TERM * encoding.program.size)


def _lowest_values(problem: Problem) -> list[Value]:
    """Each number as near to 0 as it may be, and each collection as short."""
    values: list[Value] = []
    for decision in problem.decisions:
        low, high = decision.bounds
        nearest = min(max(0.0 if decision.is_double else 0, low), high)
        values.append(tuple(range(decision.lengths[0].shortest)) if decision.lengths else nearest)
    return values
