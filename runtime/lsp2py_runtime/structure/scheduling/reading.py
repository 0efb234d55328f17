"""From a problem's machines and resources to a schedule in numbers."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.scheduling.chains import MOST_TASKS_WITH_SETUPS
from lsp2py_runtime.structure.scheduling.choices import Choice, Choices
from lsp2py_runtime.structure.scheduling.coverage import is_fixed
from lsp2py_runtime.structure.scheduling.layout import ResourceLayout
from lsp2py_runtime.structure.scheduling.moments import Moments
from lsp2py_runtime.structure.scheduling.openings import find_opening
from lsp2py_runtime.structure.scheduling.parts import Machine, MachineSlot, Use
from lsp2py_runtime.structure.scheduling.roles import Roles
from lsp2py_runtime.structure.scheduling.rules import Arc, Rules
from lsp2py_runtime.structure.scheduling.schedule import (
    LONGEST_TIME,
    Downtime,
    Precedence,
    Schedule,
    Seat,
    Station,
    TimeLag,
)
from lsp2py_runtime.structure.scheduling.spans import with_stand_ins
from lsp2py_runtime.structure.scheduling.tasks import (
    Member,
    NoSchedule,
    SeveralStarts,
    Task,
    Tasks,
    Variant,
)


class _Visit(NamedTuple):
    """A task's slot on a machine. If the machine's list may leave it out, `choice` says."""

    seat: Seat
    slot: MachineSlot
    choice: Choice | None
    conditions: tuple[Term, ...] = ()


def read_schedule(problem: Problem, layout: ResourceLayout) -> Schedule | None:
    with suppress(NoSchedule):
        reader = _Reader(problem, layout, shares_choices=False)
        with suppress(SeveralStarts):
            return reader.schedule()
        layout = with_stand_ins(problem.loops.builder, layout, reader.spans())
        return _Reader(problem, layout, shares_choices=True).schedule()
    return None


class _Reader:
    def __init__(self, problem: Problem, layout: ResourceLayout, *, shares_choices: bool) -> None:
        self._shares_choices = shares_choices
        self._problem, self._layout = problem, layout
        self._builder = problem.loops.builder
        self._choices = Choices(problem)
        self._constraints = [
            each for each in layout.other_constraints if each not in self._choices.constraints
        ]
        self._visits = [
            self._visit(index, machine, element)
            for index, machine in enumerate(layout.machines)
            for element in range(len(machine.slots))
        ]
        # Of the machines that share a list, the first.
        self._leads = {x.order: k for k, x in reversed(list(enumerate(layout.machines)))}
        self._uses = [
            (index, use)
            for index, resource in enumerate(layout.resources)
            for use in resource.uses
            if not is_fixed(use)
        ]
        slots = [visit.slot for visit in self._visits]
        uses = [use for _, use in self._uses]
        self._roles = Roles(problem, slots, uses, self._constraints)
        self._moments = Moments(self._roles, self._choices)
        self._tasks = Tasks(self._roles, self._moments, shares_choices=shares_choices)
        self._moments.has_assumed = shares_choices
        self._has_choices = any(
            each.lengths[0].shortest == 0
            if each.lengths
            else each.bounds.low < each.bounds.high and each not in self._roles.starts
            for each in problem.decisions
        )
        self._capacities = [int(each.capacity.bounds.high) for each in layout.resources]
        if max(self._capacities, default=0) > LONGEST_TIME:
            raise NoSchedule
        # How long before its start and after its end a task takes up a machine.
        self._margins: dict[int, list[tuple[int, int, int]]] = defaultdict(list)

    def _visit(self, index: int, machine: Machine, element: int) -> _Visit:
        order, slot, builder = machine.order, machine.slots[element], self._builder
        if slot.start.is_constant:
            # A stand-in with no place among the decisions, so that a fixed task is like any other.
            start = builder.leaf(Op.INT, None, slot.start.bounds)
            slot = MachineSlot(start, builder.linear([(1, start), (1, slot.end), (-1, slot.start)]))
        if order is None or order.lengths[0].shortest:
            return _Visit(
                Seat(index, element), slot, None, (*machine.conditions[element : element + 1],)
            )
        return _Visit(Seat(index, element), slot, self._choices.of_element(order, element))

    def spans(self) -> list[MachineSlot]:
        slots = [*(visit.slot for visit in self._visits), *(use.slot for _, use in self._uses)]
        return [
            slot
            for slot in dict.fromkeys(slots)
            if len(self._roles.starts.keys() & set(self._support(*slot))) > 1
        ]

    def schedule(self) -> Schedule:
        tasks, rules = self._tasks, Rules(self._tasks, self._moments)
        narrowing = self._narrow_choices()
        self._gather_tasks()
        tasks.make_modes()
        self._give_uses()
        self._give_seats()
        rules.read_windows([each for each in self._constraints if each not in narrowing])
        self._read_openings(rules)
        for task in tasks.all:
            task.variants = list(filter(self._is_possible, task.variants))
            if not task.variants:
                raise NoSchedule
        rules.read_the_rest()
        numbers = _numbered(tasks.all, [arc for arc in rules.arcs if arc.is_forward])
        precedences, time_lags = [], []
        for arc in rules.arcs:
            before, after = numbers[arc.before], numbers[arc.after]
            if arc.is_forward and before < after:
                precedences.append(Precedence(before, after, arc.lag))
            else:
                time_lags.append(TimeLag(before, after, arc.lag, arc.is_from_start, arc.is_to_end))
        side = [*rules.unexplained, *(each for each, x in narrowing.items() if not tasks.of(x))]
        side += self._unimplied_pairs()
        resources = self._layout.resources
        side += [x for each in resources if not each.capacity.is_constant for x in each.constraints]
        return Schedule(
            tasks=[[variant.mode for variant in task.variants] for task in numbers],
            precedences=precedences,
            time_lags=time_lags,
            machines=[self._station(*each) for each in enumerate(self._layout.machines)],
            collections=self._collections(),
            capacities=self._capacities,
            downtimes=self._downtimes(),
            budgets=rules.budgets,
            makespan=rules.read_makespan(self._problem.costs[0]),
            side_constraints=list(dict.fromkeys(side)),
            is_relaxation=not (self._moments.has_assumed or self._roles.has_least_lengths)
            and not any(machine.conditions for machine in self._layout.machines)
            and all(resource.is_covered for resource in resources)
            and all(len(task.starts) == 1 for task in tasks.all),
        )

    def _narrow_choices(self) -> dict[Term, Choice]:
        """Apply the constraints that only rule out options of one choice, and give those."""
        narrowing = {}
        for constraint in self._constraints if self._has_choices else ():
            support = self._moments.support(constraint)
            if support and len(support) == 1 and isinstance(choice := min(support, key=id), Choice):
                choice.options = self._options_that_satisfy(constraint, choice)
                narrowing[constraint] = choice
                if not choice.options:
                    raise NoSchedule
        return narrowing

    def _options_that_satisfy(self, constraint: Term, choice: Choice) -> list[int]:
        # A shop has such a constraint for most pairs of a task and a machine.
        if constraint.op is Op.NOT and constraint.operands[0].op is Op.CONTAINS:
            banned = choice.members.index(constraint.operands[0].operands[0])
            return [option for option in choice.options if option != banned]
        return [x for x in choice.options if self._moments.number(constraint, {choice: x})]

    def _support(self, *terms: Term) -> list[Member]:
        supports = [self._moments.support(term) for term in terms]
        if None in supports:
            raise NoSchedule
        return [member for support in supports for member in support or ()]

    def _gather_tasks(self) -> None:
        tasks, roles = self._tasks, self._roles
        for slot, choice, conditions in dict.fromkeys(visit[1:] for visit in self._visits):
            is_plain = slot.end.operands == (slot.start,) and tasks.of(slot.start)
            if choice or conditions or not is_plain:
                tasks.unite([*self._support(*slot, *conditions), *([choice] if choice else [])])
        for _, use in self._uses:
            tasks.unite(self._support(*use.slot, use.amount, *use.conditions))
        for start, guards in roles.guards.items():
            if start in roles.starts:
                tasks.unite([start, *self._support(*guards)])
        # The end of a task that uses nothing tells which choice is its own.
        for term in self._problem.terms if self._has_choices else ():
            if term.op is Op.LINEAR and len(term.operands) == 2 and tasks.of(term.operands[0]):
                others = self._moments.support(term.operands[1]) or ()
                may_share = self._shares_choices and all(isinstance(x, Choice) for x in others)
                if may_share or not any(map(tasks.of, others)):
                    tasks.unite([term.operands[0], *others])
        if not self._choices.has_whole_families(lambda choice: bool(tasks.of(choice))):
            raise NoSchedule

    def _variants(self, slot: MachineSlot) -> Sequence[Variant]:
        owners = self._tasks.under(slot.start)
        if not owners:
            raise NoSchedule
        return owners[0].variants

    def _span(self, slot: MachineSlot, variant: Variant) -> tuple[int, int] | None:
        """Counted from the task's start. None rules the mode out."""
        start = self._tasks.timing(slot.start, variant)
        end = self._tasks.timing(slot.end, variant, may_stretch=True)
        if start is None or end is None:
            variant.mode.latest = variant.mode.earliest - 1
            self._moments.has_assumed = True
            return None
        is_in_order = -LONGEST_TIME <= start.offset <= end.offset <= LONGEST_TIME
        if not start.slope == end.slope == 1 or not is_in_order or end.offset < 0:
            raise NoSchedule
        if start.stretch_weight or end.stretch_weight not in (0, 1):
            raise NoSchedule
        return start.offset, end.offset

    def _give_uses(self) -> None:
        number = self._moments.number
        for resource, use in self._uses:
            for variant in self._variants(use.slot):
                mode = variant.mode
                factors = [number(x, variant.options) for x in (*use.conditions, use.amount)]
                if None in factors:
                    raise NoSchedule
                if all(factors) and (span := self._span(use.slot, variant)):
                    if span[0] or (mode.amounts and mode.duration != span[1]):
                        raise NoSchedule
                    mode.duration = span[1]
                    mode.amounts[resource] = mode.amounts.get(resource, 0) + (factors[-1] or 0)

    def _give_seats(self) -> None:
        for seat, slot, choice, conditions in self._visits:
            order = self._layout.machines[seat.machine].order
            for variant in self._variants(slot):
                mode, place = variant.mode, (order, seat.element)
                if conditions and not self._moments.number(conditions[0], variant.options):
                    continue
                if (choice and place not in mode.places) or not (span := self._span(slot, variant)):
                    continue
                if any(other.machine == seat.machine for other in mode.seats):
                    raise NoSchedule
                if not mode.seats and not mode.amounts:
                    mode.duration = span[1]
                mode.seats.append(seat)
                mode.seat_lengths.append(span[1] - span[0])
                # A full list needs no choice, yet a `find` in it makes one that places the task.
                is_placed = place in mode.places
                if order is not None and not is_placed and self._leads[order] == seat.machine:
                    mode.places.append((order, seat.element))
                if span != (0, mode.duration):
                    margins = (seat.element, -span[0], span[1] - mode.duration)
                    self._margins[seat.machine].append(margins)

    def _read_openings(self, rules: Rules) -> None:
        """The release time of a machine's first task is applied to all: it seldom binds them."""
        seated: dict[tuple[Term, int], list[Variant]] = defaultdict(list)
        for task in self._tasks.all if rules.unexplained else ():
            for variant in task.variants:
                for place in variant.mode.places:
                    seated[place].append(variant)
        orders = {order for order in self._leads if order}
        for constraint in list(rules.unexplained) if orders else ():
            if opening := find_opening(self._problem.loops, constraint, orders):
                cases = [(x, seated[opening.order, k]) for k, x in enumerate(opening.conditions)]
                if rules.read_releases(cases):
                    del rules.unexplained[constraint]
                    self._moments.has_assumed = True

    def _unimplied_pairs(self) -> Iterator[Term]:
        """The constraints of machines on which a detour through a third task saves setup time."""
        machines = self._layout.machines
        lengths = {
            index: np.full(len(machine.slots), LONGEST_TIME)
            for index, machine in enumerate(machines)
            if machine.conditions and machine.setups is not None
        }
        for mode in (x.mode for task in self._tasks.all if lengths for x in task.variants):
            for (index, element), length in zip(mode.seats, mode.seat_lengths, strict=True):
                if index in lengths:
                    lengths[index][element] = min(lengths[index][element], length)
        for index, own in lengths.items():
            setups = np.asarray(machines[index].setups)
            if any((setups[:, [k]] + x + setups[k] < setups).any() for k, x in enumerate(own)):
                yield from machines[index].constraints

    def _is_possible(self, variant: Variant) -> bool:
        mode = variant.mode
        fits = all(amount <= self._capacities[index] for index, amount in mode.amounts.items())
        return mode.earliest <= mode.latest and (fits or not (mode.duration or mode.is_elastic))

    def _station(self, index: int, machine: Machine) -> Station:
        setups, size = machine.setups, len(machine.slots)
        if margins := set(self._margins.get(index, ())):
            if size > MOST_TASKS_WITH_SETUPS or len({each[0] for each in margins}) < len(margins):
                raise NoSchedule
            setups = np.zeros((size, size), np.int64) if setups is None else setups.copy()
            # Another mode of the same task may have no margins, and is then held back for nothing.
            self._moments.has_assumed |= any(len(task.variants) > 1 for task in self._tasks.all)
            for element, leading, trailing in margins:
                setups[:, element] += leading
                setups[element, :] += trailing
        if setups is not None and np.abs(setups).max() > LONGEST_TIME:
            raise NoSchedule
        return Station(machine.order, setups)

    def _collections(self) -> list[Term]:
        choices = (choice for task in self._tasks.all for choice in task.choices)
        families = {x.members[0]: x.members for x in choices if x.element is not None}
        orders = [machine.order for machine in self._layout.machines if machine.order]
        return list(
            dict.fromkeys([*orders, *(x for members in families.values() for x in members)])
        )

    def _downtimes(self) -> list[Downtime]:
        return [
            self._downtime(index, use)
            for index, resource in enumerate(self._layout.resources)
            for use in resource.uses
            if is_fixed(use) and use.slot.start.data < use.slot.end.data
        ]

    def _downtime(self, resource: int, use: Use) -> Downtime:
        if use.conditions or not use.amount.is_constant:
            raise NoSchedule
        start, end = (min(max(each.data, -LONGEST_TIME), LONGEST_TIME) for each in use.slot)
        return Downtime(resource, start, end, use.amount.data)


def _numbered(tasks: Sequence[Task], arcs: Sequence[Arc]) -> dict[Task, int]:
    """A topological order, as far as cycles allow."""
    later: dict[Task, list[Task]] = defaultdict(list)
    waiting = Counter(arc.after for arc in arcs)
    for arc in arcs:
        later[arc.before].append(arc.after)
    numbers: dict[Task, int] = {}
    ready, stuck = deque(task for task in tasks if task not in waiting), iter(tasks)
    while len(numbers) < len(tasks):
        task = ready.popleft() if ready else next(stuck)
        if task not in numbers:
            numbers[task] = len(numbers)
            for after in later.get(task, ()):
                waiting[after] -= 1
                if not waiting[after]:
                    ready.append(after)
    return numbers
