"""From a problem to a program, and between their solutions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from lsp2py_runtime.engines.exact.backends.affine import (
    FALSE,
    TRUE,
    Affine,
    Literal,
    combination,
    of_literal,
)
from lsp2py_runtime.engines.exact.backends.program import SolverProgram
from lsp2py_runtime.engines.exact.encoding import cases, tours
from lsp2py_runtime.engines.exact.encoding.collections import ListViews, SetViews
from lsp2py_runtime.engines.exact.encoding.comparisons import Comparison
from lsp2py_runtime.engines.exact.encoding.costs import Cost
from lsp2py_runtime.engines.exact.encoding.equalities import implied_equalities
from lsp2py_runtime.engines.exact.encoding.logic import Logic
from lsp2py_runtime.engines.exact.encoding.lookups import element, table_entry
from lsp2py_runtime.engines.exact.encoding.monotonicity import Monotonicity
from lsp2py_runtime.engines.exact.encoding.operators import Operators
from lsp2py_runtime.engines.exact.encoding.quantity import Quantity, truth
from lsp2py_runtime.engines.exact.encoding.schedules import Schedules, lengths_by_seat
from lsp2py_runtime.engines.exact.encoding.sums import common
from lsp2py_runtime.engines.exact.flattening.flatten import Flattener
from lsp2py_runtime.engines.exact.refusals import Inexpressible, blaming
from lsp2py_runtime.engines.exact.shapes import Shapes
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.bounds import Bounds
from lsp2py_runtime.model.ops import COLLECTION_DECISIONS, COMPARISONS, NUMBER_DECISIONS, Op
from lsp2py_runtime.model.types import Number, Value
from lsp2py_runtime.structure.scheduling.recognition import Scheduling
from lsp2py_runtime.structure.scheduling.schedule import Seat

# A constraint is split along its conditionals only this deep, since branches may be shared.
_DEEPEST_SPLIT = 3


class Encoding:
    """The program has a solution for each of the problem's, but for rotations of a tour."""

    def __init__(
        self, problem: Problem, program: SolverProgram, *, is_lenient: bool = False
    ) -> None:
        self.program = program
        self._shapes = Shapes(problem)
        self._flattener = Flattener(self._shapes.rest, self._shapes)
        self._problem = flat = self._flattener.flat_problem()
        self._logic = Logic(program, is_lenient=is_lenient)
        self._operators = Operators(self._logic, Monotonicity(flat))
        self._known: dict[Term, Quantity] = {}
        self._variables: dict[Term, int] = {}
        self._views: dict[Term, SetViews] = {}
        for decision in flat.decisions:
            with blaming(decision):
                self._add_decision(decision)
        self._pin_routes()
        self._note_families(flat.constraints)
        self._name_ends()
        self._add_implied_equalities(flat.constraints)
        # Costs are encoded first: a capacity can then be linked to the cost's "is used" literal.
        self.costs = [self._cost(*pair) for pair in zip(flat.costs, problem.costs, strict=True)]
        for constraint in flat.constraints:
            self._require(constraint, ())
        self._add_schedules(problem)
        for decision, views in self._views.items():
            with blaming(decision):
                views.finish()

    @property
    def nominal(self) -> Literal | None:
        """None unless some comparison may be decided by rounding error."""
        return self._logic.nominal

    @property
    def tolerance_matters(self) -> bool:
        """Whether a lenient encoding might have more solutions."""
        return self._logic.tolerance_matters

    @property
    def is_exact(self) -> bool:
        """Whether each solution of the program is surely feasible, at the costs that it says."""
        is_rounded = self.nominal is not None or bool(self.program.continuous)
        return not is_rounded and all(cost.is_exact for cost in self.costs)

    def _add_decision(self, decision: Term) -> None:
        program, logic, shapes = self.program, self._logic, self._shapes
        if decision.op in COLLECTION_DECISIONS:
            outline = logic, decision, shapes.longest(decision), shapes.allowed(decision)
            is_route = decision in shapes.routes
            self._views[decision] = (
                SetViews(*outline)
                if decision.op is Op.SET
                else ListViews(*outline, is_route=is_route)
            )
        elif decision.op is Op.FLOAT:
            variable = self._variables[decision] = program.real_variable(*decision.bounds)
            self._known[decision] = Quantity(Affine({variable: 1.0}, 0.0), decision.bounds)
        else:
            variable = self._variables[decision] = program.variable(*decision.bounds)
            is_boolean = decision.bounds == (0, 1)
            whole = Quantity(Affine({variable: 1}), decision.bounds)
            self._known[decision] = truth(variable) if is_boolean else whole

    def _list(self, decision: Term) -> ListViews:
        views = self._views[decision]
        assert isinstance(views, ListViews)
        return views

    def _pin_routes(self) -> None:
        starts = tours.stated_starts(self._problem)
        for route in self._shapes.routes:
            views = self._list(route)
            is_machine = route in self._shapes.orders
            views.is_rotatable = not is_machine and tours.is_rotatable(self._problem, route)
            views.pinned_first = 0 if views.is_rotatable else starts.get(route)

    def _name_ends(self) -> None:
        """CP-SAT's searches for schedules know a precedence only if it has two variables."""
        slots = [slot for machine in self._shapes.machines for slot in machine.slots]
        slots += [use.slot for resource in self._shapes.resources for use in resource.uses]
        for end in dict.fromkeys(self._flattener.flat(slot.end) for slot in slots):
            self._named(end)

    def _named(self, term: Term) -> Quantity:
        """From now on the term is one variable, and not a sum of them."""
        quantity = self._quantity(term)
        with blaming(term):
            form = self._logic.single(quantity.form, *self.program.range_of(quantity.form))
        self._known[term] = replace(quantity, form=form)
        return self._known[term]

    def _add_implied_equalities(self, constraints: Sequence[Term]) -> None:
        for row in [] if self.program.continuous else implied_equalities(constraints):
            with suppress(Inexpressible):
                addends = [(weight, self._named(term).form) for term, weight in row.items() if term]
                self.program.restrict(combination(addends, row.get(None, 0)), 0, 0)

    def _add_schedules(self, problem: Problem) -> None:
        """Last, when it is known which lists have their order read."""
        shapes = self._shapes
        if not shapes.machines and not shapes.resources:
            return
        schedules = Schedules(
            self._logic,
            problem.loops.builder,
            lambda term: self._quantity(self._flattener.flat(term)),
        )
        for resource in shapes.resources:
            with blaming(resource.constraints[0]):
                schedules.add_resource(resource)
        for machine in shapes.machines:
            for term in (term for slot in machine.slots for term in slot):
                self._quantity(self._flattener.flat(term))
        lengths = lengths_by_seat(problem.analysis(Scheduling).schedule)
        for index, machine in enumerate(shapes.machines):
            known = [lengths.get(Seat(index, element)) for element in range(len(machine.slots))]
            with blaming(machine.constraints[0]):
                views = self._list(machine.order) if machine.order else None
                schedules.add_machine(machine, views, known)

    def _note_families(self, constraints: Sequence[Term]) -> None:
        """A sum of booleans of which one is true has only as many values as it has booleans."""
        for constraint in constraints:
            if constraint.op is Op.AND:
                self._note_families(constraint.operands)
            elif constraint.op in (Op.EQ, Op.LEQ) and constraint.operands[1].is_constant:
                total, value = constraint.operands
                # Capacities must wait until the costs are encoded.
                is_wanted = constraint.op is Op.EQ or all(x.op is Op.BOOL for x in total.operands)
                if total.op is Op.LINEAR and not total.is_double and is_wanted:
                    self._note_family(constraint.op, self._quantity(total).form, value.data)

    def _note_family(self, op: Op, form: Affine, value: Number) -> None:
        domains = self.program.domains
        if value - form.constant == 1 and all(
            weight == 1 and domains[variable] == (0, 1) for variable, weight in form.terms.items()
        ):
            self._logic.state_exclusive(form.terms)
            if op is Op.EQ:
                self._logic.state_family(tuple(form.terms))

    def _cost(self, flat: Term, original: Term) -> Cost:
        with blaming(original):
            quantity = self._quantity(flat)
            self.program.clause([quantity.defined])
            return Cost(self._logic, quantity, original)

    def _require(self, term: Term, when: Sequence[Literal]) -> None:
        """Make a boolean true wherever some literals all are, if possible without a new one."""
        if term.op is Op.AND and len(when) < _DEEPEST_SPLIT:
            for operand in term.operands:
                self._require(operand, when)
        elif term.op is Op.IIF and len(when) < _DEEPEST_SPLIT - 1:
            condition = self._literal(term.operands[0], when)
            self._require(term.operands[1], [*when, condition])
            self._require(term.operands[2], [*when, ~condition])
        elif term.op is Op.OR:
            self._imply(when, [self._literal(operand, when) for operand in term.operands])
        elif term.op not in COMPARISONS or not self._require_comparison(term, when):
            self._imply(when, [self._literal(term, when)])

    def _require_comparison(self, term: Term, when: Sequence[Literal]) -> bool:
        operands = [self._defined(operand, when) for operand in term.operands]
        if cases.shared_family(operands) or operands[0] is operands[1]:
            return False
        with blaming(term):
            comparison = Comparison(self._logic, term.op, operands[0], operands[1], term.data)
            if not comparison.is_exact and self._operators.has_few_cases(operands):
                return False
            comparison.require(when)
        return True

    def _imply(self, when: Sequence[Literal], literals: Sequence[Literal]) -> None:
        self.program.clause([*(~each for each in when), *literals])

    def _defined(self, term: Term, when: Sequence[Literal]) -> Quantity:
        """The quantity of a term that must be defined."""
        quantity = self._quantity(term)
        if quantity.defined != TRUE:
            self._imply(when, [quantity.defined])
        return quantity

    def _literal(self, term: Term, when: Sequence[Literal]) -> Literal:
        with blaming(term):
            return self._operators.literal(self._defined(term, when))

    def _quantity(self, term: Term) -> Quantity:
        quantity = self._known.get(term)
        if quantity is None:
            try:
                quantity = self._known[term] = _tightened(self._encode(term), term)
            except Inexpressible as problem:
                problem.blame(term)
                raise
        return quantity

    def _encode(self, term: Term) -> Quantity:
        if term.op is Op.CONSTANT:
            return cases.constant(term.data)
        source = term.operands[0]
        if source.op in COLLECTION_DECISIONS:
            return self._of_collection(term)
        operands = [self._quantity(x) for x in term.operands[term.op is Op.AT :]]
        if term.op is Op.IIF:
            return self._operators.choice(term, operands)
        if term.op is not Op.AT:
            return self._operators.apply(term, operands)
        if source.op is Op.TABLE:
            found = table_entry(self._logic, source.data, operands)
        else:
            options = source.operands
            found = element(
                self._logic, operands[0], len(options), lambda k: self._quantity(options[k])
            )
        return self._operators.provided(term, found, operands)

    def _of_collection(self, term: Term) -> Quantity:
        decision, argument = term.operands[0], term.operands[-1]
        if term.op is Op.COUNT:
            return self._views[decision].count
        if term.op is Op.CONTAINS:
            return truth(self._views[decision].members[argument.data])
        if term.op is Op.ELEMENT_SUM:
            return self._views[decision].element_sum(argument.data)
        views = self._list(decision)
        if term.op is Op.ARC_SUM:
            return views.arc_sum(argument.data)
        if term.op is Op.INDEX_OF:
            return views.index_of(argument.data)
        absent = -1 if term.op is Op.ITEM else None
        is_last = self._shapes.is_last_of_route(decision, argument)
        found = views.last(absent) if is_last else views.item(argument.data, absent)
        return cases.from_cases(self._logic, found)

    def form(self, term: Term) -> Affine:
        """The sum that stands for one of the problem's integers, where that is defined."""
        return self._quantity(self._flattener.flat(term)).form

    def member(self, collection: Term, value: int) -> Affine:
        """Whether a list or a set holds a value."""
        return of_literal(self._views[collection].members[value])

    def read(self, solution: Sequence[Number]) -> list[Value]:
        """The decisions' values in a solution of the program."""
        values: list[Value] = []
        for decision in self._problem.decisions:
            if decision.op in NUMBER_DECISIONS:
                low, high = decision.bounds
                value = min(max(solution[self._variables[decision]], low), high)
                values.append(value + 0.0 if decision.op is Op.FLOAT else round(value))
            else:
                values.append(self._views[decision].read(solution))
        return values

    def fixings(self, values: Sequence[Value]) -> dict[int, Number]:
        """The values of variables that amount to these values of the decisions."""
        result: dict[int, Number] = {}
        for decision, value in zip(self._problem.decisions, values, strict=True):
            if decision.op in NUMBER_DECISIONS:
                result[self._variables[decision]] = value
            else:
                literals = self._views[decision].literals_for(value)
                result.update((max(x, ~x), int(x >= 0)) for x in literals if x != TRUE)
        return result

    def exclude(self, values: Sequence[Value]) -> None:
        """Rule out one assignment of integer decisions."""
        self.program.clause(
            ~self._logic.between(Affine({variable: 1}), value, value)
            for variable, value in self.fixings(values).items()
        )


def _tightened(quantity: Quantity, term: Term) -> Quantity:
    """A term's own bounds may be the better ones, but they hold only where it has a value."""
    if term.partial or not quantity.is_finite or quantity.defined == FALSE:
        return quantity
    low, high = term.bounds
    if quantity.form.is_real:
        margin = quantity.error + (1e-12 * term.bounds.size if quantity.error else 0)
        low, high = low - margin, high + margin
    elif term.is_double:
        return quantity
    if low <= quantity.bounds.low and high >= quantity.bounds.high or math.isnan(low - high):
        return quantity
    return replace(quantity, bounds=common(quantity.bounds, Bounds(low, high)))
