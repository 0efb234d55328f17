"""Which integer decisions are the starts of tasks, and which follow from those and the modes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term, reachable
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.scheduling.choices import MOST_VALUES
from lsp2py_runtime.structure.scheduling.forms import Form, difference, excess, excesses
from lsp2py_runtime.structure.scheduling.parts import MachineSlot, Use

_COMPARISONS = (Op.LEQ, Op.LT, Op.EQ)
_PASSING_ON = (Op.MIN, Op.MAX)

Exemptions = tuple[tuple[Term, int], ...]


class Guarded(NamedTuple):
    """A comparison that must hold unless one of the exemptions has the value beside it."""

    comparison: Term
    exemptions: Exemptions = ()


class Definition(NamedTuple):
    value: Term
    constraint: Term
    exemptions: Exemptions


def guarded(constraint: Term) -> Guarded | None:
    op, operands = constraint.op, constraint.operands
    if op is Op.IIF:
        for exempt, (taken, other) in enumerate((operands[1:], operands[:0:-1])):
            if other.is_constant and other.data == 1 and taken.op in _COMPARISONS:
                return Guarded(taken, ((operands[0], exempt),))
    elif op is Op.OR:
        timed = [each for each in operands if each.op in _COMPARISONS]
        if timed:
            widest = max(timed, key=lambda each: max(x.bounds.size for x in each.operands))
            return Guarded(widest, tuple((each, 1) for each in operands if each is not widest))
    elif op in _COMPARISONS or (op is Op.NOT and operands[0].op in (Op.LEQ, Op.LT)):
        return Guarded(constraint)
    return None


def _priced_lengths(problem: Problem, start_of: dict[Term, Term]) -> list[Term]:
    """Those with few values that a cost reads other than in an end. They are modes."""

    def is_no_end(term: Term) -> bool:
        own = (start_of[x] for x in term.operands if x in start_of)
        return term.op is not Op.LINEAR or not any(start in term.operands for start in own)

    read = reachable(problem.costs, within=is_no_end) if start_of else []
    return [x for x in read if x in start_of and x.bounds.high - x.bounds.low < MOST_VALUES]


class Roles:
    def __init__(
        self,
        problem: Problem,
        slots: list[MachineSlot],
        uses: Sequence[Use],
        constraints: Sequence[Term],
    ) -> None:
        self._builder = problem.loops.builder
        # The booleans under which each start or length is read.
        self.guards: dict[Term, set[Term]] = defaultdict(set)
        slots = [*slots, *(use.slot for use in uses)]
        self.starts = dict.fromkeys(self._times(slot.start for slot in slots))
        ends = self._times(end for start, end in slots if end.operands != (start,))
        self.lengths = {each: None for each in ends if each not in self.starts}
        for use in uses:
            if use.conditions:
                self.guards[use.slot.start].update(x for x in use.conditions if x.op is Op.BOOL)
        self.definitions: dict[Term, list[Definition]] = defaultdict(list)
        # Whether some length has only a least value, which then stands for its definition.
        self.has_least_lengths = False
        # Those with no definition that another task may prolong, as in a blocking shop; and the
        # start of each.
        self.free_lengths: dict[Term, Term] = {}
        integers = (x for x in problem.decisions if x.op is Op.INT and x.bounds.low < x.bounds.high)
        if not self.lengths and all(each in self.starts for each in integers):
            return
        rules = [(each, rule) for each in constraints if (rule := guarded(each))]
        equations = [pair for pair in rules if pair[1].comparison.op is Op.EQ]
        self._spread([rule.comparison for _, rule in rules], equations)
        for constraint, rule in equations:
            self._define(constraint, rule, difference(*rule.comparison.operands))
        start_of = {x: start for start, end in slots for x in end.operands if start in end.operands}
        free = self.lengths.keys() - self.definitions.keys()
        for length in _priced_lengths(problem, {x: start_of[x] for x in free & start_of.keys()}):
            del self.lengths[length]
            free.remove(length)
        for constraint, rule in rules if free else ():
            form = excess(rule.comparison)
            times = list(self._times(form.weights)) if form else []
            if form and len(times) == 1 and times[0] in free and form.weights.get(times[0]) == -1:
                self._define(constraint, rule, form)
                self.has_least_lengths = True
            for weights, _ in excesses(rule.comparison):
                if any(self._times(term for term, weight in weights.items() if weight > 0)):
                    pulled = (x for x in weights if weights[x] < 0 and x in free and x in start_of)
                    self.free_lengths.update((x, start_of[x]) for x in pulled)

    def _times(self, terms: Iterable[Term]) -> Iterator[Term]:
        """The integer decisions that some terms pass on as times."""
        pending: list[tuple[Term, Term | None]] = [(term, None) for term in dict.fromkeys(terms)]
        seen = set()
        for term, guard in pending:
            op = term.op
            if op is Op.INT:
                if guard:
                    self.guards[term].add(guard)
                yield term
            elif not term.operands or term.is_double or (term, guard) in seen:
                continue
            elif op is Op.LINEAR:
                pairs = zip(term.data.coefficients, term.operands, strict=True)
                pending += [(each, guard) for weight, each in pairs if abs(weight) == 1]
            elif op in _PASSING_ON:
                pending += [(each, guard) for each in term.operands]
            elif op is Op.IIF:
                condition, chosen, other = term.operands
                pending += [(chosen, condition if condition.op is Op.BOOL else guard)]
                pending += [(other, guard)]
            seen.add((term, guard))

    def _spread(self, comparisons: list[Term], equations: list[tuple[Term, Guarded]]) -> None:
        """A decision that is compared with a start is the start of a task that uses nothing."""
        alone = [list(self._times(rule.comparison.operands)) for _, rule in equations]
        fixed = {times[0] for times in alone if len(times) == 1}
        company: dict[Term, list[list[Term]]] = defaultdict(list)
        reached = []
        for comparison in comparisons:
            sides = (comparison.operands[0] if comparison.op is Op.NOT else comparison).operands
            times = list(self._times(sides))
            unknown = [x for x in times if x not in self.starts and x not in self.lengths]
            for each in unknown:
                company[each].append(unknown)
            if unknown and any(each in self.starts for each in times):
                reached.append(unknown)
        for group in reached:
            for each in group:
                if each in company:
                    reached += company.pop(each)
                    (self.lengths if each in fixed else self.starts)[each] = None

    def _define(self, constraint: Term, rule: Guarded, form: Form | None) -> None:
        subjects = [term for term in form.weights if self._length_in(term)] if form else []
        if not form or len(subjects) != 1 or abs(form.weights[subjects[0]]) != 1:
            return
        if sum(term in self.starts for term in form.weights) > 1:
            return
        rest: Form = form.without(subjects[0])
        value = (rest.negated() if form.weights[subjects[0]] == 1 else rest).term(self._builder)
        length = self._length_in(subjects[0])
        assert length is not None
        self.definitions[length].append(Definition(value, constraint, rule.exemptions))

    def _length_in(self, term: Term) -> Term | None:
        """The length of an optional interval comes with a test of its presence."""
        if term.op is Op.IIF and term.operands[2].op is Op.CONSTANT:
            term = term.operands[1] if term.operands[2].partial else term
        return term if term in self.lengths else None
