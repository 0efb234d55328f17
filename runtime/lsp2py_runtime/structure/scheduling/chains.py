"""Machines that are lists: each task in the list must end before the next one starts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.tabulate import tabulated
from lsp2py_runtime.ir.terms import Term, loop_body, reachable
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.scheduling.forms import (
    Form,
    conjuncts,
    difference,
    excess,
    form_of,
    is_for_all,
)
from lsp2py_runtime.structure.scheduling.parts import Machine, MachineSlot

# Setup times are held as a full matrix.
MOST_TASKS_WITH_SETUPS = 5000
# A condition on two neighbours is looked for in at most this many terms.
_MOST_STEPS = 40


class _Link(NamedTuple):
    """A condition on two neighbours in a list, with parameters in their place."""

    order: Term
    condition: Term


def find_chains(problem: Problem) -> list[Machine]:
    if Op.LIST not in problem.decision_operators:
        return []
    return list(_Chains(problem).machines())


def _is_read(term: Term) -> bool:
    return term.op in (Op.AT, Op.ITEM) and term.operands[0].op is Op.LIST


class _Chains:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._loops, self._builder = problem.loops, problem.loops.builder
        self._neighbours: dict[Term, tuple[Term, Term]] = {}

    def machines(self) -> Iterator[Machine]:
        for constraint in filter(is_for_all, self._problem.constraints):
            if link := self._looped(constraint):
                yield from self._machines(link, [constraint])
        for link, by_position in self._unrolled().items():
            shortest, size = link.order.lengths[0]
            if shortest == size and by_position.keys() == set(range(size - 1)):
                yield from self._machines(link, list(by_position.values()))

    def _link(self, condition: Term, steps: Sequence[Term]) -> tuple[_Link, Term] | None:
        """With the position of the first neighbour."""
        reads = list(filter(_is_read, steps))
        if len(reads) != 2 or reads[0].operands[0] is not reads[1].operands[0]:
            return None
        distance = difference(reads[1].operands[1], reads[0].operands[1])
        if not distance or any(distance.weights.values()) or abs(distance.constant) != 1:
            return None
        reads, order = reads[:: distance.constant], reads[0].operands[0]
        if order not in self._neighbours:
            new = self._builder.element_of
            self._neighbours[order] = new(order), new(order)
        stand_ins = dict(zip(reads, self._neighbours[order], strict=True))
        general = self._loops.substitute(condition, [x for x in steps if x.operands], stand_ins)
        if not general.free <= set(stand_ins.values()):
            return None
        return _Link(order, general), reads[0].operands[1]

    def _looped(self, constraint: Term) -> _Link | None:
        (domain, body), loop = constraint.operands, constraint.data
        if not (found := self._link(body, loop_body(body, loop))):
            return None
        link, position = found
        weights, shift = form_of([(1, position)])
        count = self._builder.apply(Op.COUNT, link.order)
        first, stop = domain.operands
        ends = [form_of([(1, first)], shift), form_of([(1, stop), (-1, count)], shift + 1)]
        is_whole = not any(end.constant or any(end.weights.values()) for end in ends)
        return link if is_whole and weights == {loop.element: 1} and not domain.partial else None

    def _unrolled(self) -> dict[_Link, dict[int, Term]]:
        """The constraints on two neighbours at fixed positions."""
        readers = {t for t in self._problem.terms if _is_read(t) and t.operands[1].is_constant}
        for term in self._problem.terms if readers else ():
            if not readers.isdisjoint(term.operands):
                readers.add(term)
        links: dict[_Link, dict[int, Term]] = defaultdict(dict)
        for constraint in self._problem.constraints:
            if constraint in readers and constraint.op in (Op.LEQ, Op.LT, Op.NOT):
                steps = _few_steps(constraint, readers)
                if (found := self._link(constraint, steps)) and found[1].is_constant:
                    links[found[0]][found[1].data] = constraint
        return links

    def _machines(self, link: _Link, constraints: Sequence[Term]) -> list[Machine]:
        """One list may order the tasks of several machines."""
        forms = [excess(part) for part in conjuncts(link.condition)]
        found = [self._machine(link.order, form, constraints) for form in forms if form]
        machines = [machine for machine in found if machine]
        return machines if len(machines) == len(forms) else []

    def _machine(self, order: Term, form: Form, constraints: Sequence[Term]) -> Machine | None:
        before, after = self._neighbours[order]
        size = order.lengths[0].longest
        end, start, setup = Form({}, form.constant), Form({}, 0), Form({}, 0)
        for term, weight in form.weights.items():
            side = end if after not in term.free else setup if before in term.free else start
            side.weights[term] = weight
        if not end.weights or not start.weights:
            return None
        setups = None
        if setup.weights:
            if size <= MOST_TASKS_WITH_SETUPS:
                setups = tabulated(setup.term(self._builder), [before, after], size)
            if setups is None:
                return None
        starts = self._for_each(start.negated(), after, size)
        if all(each.op is Op.CONSTANT for each in starts):
            return None
        slots = list(map(MachineSlot, starts, self._for_each(end, before, size)))
        return Machine(constraints, order, slots, setups)

    def _for_each(self, form: Form, parameter: Term, size: int) -> Sequence[Term]:
        formula = form.term(self._builder)
        if formula.op is Op.AT and formula.operands[1:] == (parameter,):
            array = formula.operands[0]
            if array.op is Op.ARRAY and not array.free and len(array.operands) >= size:
                return array.operands[:size]
        steps = reachable([formula], within=lambda term: parameter in term.free)
        values = map(self._builder.constant, range(size))
        return [self._loops.substitute(formula, steps, {parameter: value}) for value in values]


def _few_steps(root: Term, readers: set[Term]) -> list[Term]:
    """The readers under a root, or none if they are many, as in a recurrence along a list."""
    found = [root]
    for term in found:
        found += readers.intersection(term.operands).difference(found)
        if len(found) > _MOST_STEPS:
            return []
    return sorted(found, key=lambda term: term.rank)
