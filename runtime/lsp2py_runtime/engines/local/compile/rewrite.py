"""Rewriting terms into the fewer forms that cells and templates know."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.compile.extremes import has_mixed_types, is_long_extreme
from lsp2py_runtime.engines.local.compile.instants import swept
from lsp2py_runtime.engines.local.compile.resumable import Resumable
from lsp2py_runtime.ir.builder import Builder
from lsp2py_runtime.ir.loops import Loops
from lsp2py_runtime.ir.terms import Linear, Loop, Term, inner_terms, loop_body
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.groups import CollectionFamily

MEMBERSHIP_TESTS = frozenset({Op.PARTITION, Op.DISJOINT, Op.COVER})
_MOST_POSITIONS = 60_000


class Rewriter:
    """Afterwards there is no membership test, no FIND but of a constant in a family, no AT of a
    constant in a list, no long operator but a sum or an extreme, and no array that mixes ints
    with doubles."""

    def __init__(
        self, builder: Builder, families: Sequence[CollectionFamily], resumable: Resumable
    ) -> None:
        self._resumable = resumable
        self.builder = builder
        self._loops = Loops(builder)
        self._families = {family.members for family in families}
        self._results: dict[Term, Term] = {}
        self._changed: set[Term] = set()
        self._owners: dict[Term, Term] = {}
        self._rules: dict[Op, Callable[[Term], Term]] = {
            **dict.fromkeys(MEMBERSHIP_TESTS, self._membership_test),
            **dict.fromkeys((Op.AND, Op.OR, Op.XOR), self._long_logic),
            **dict.fromkeys((Op.MIN, Op.MAX, Op.PROD), self._long_operator),
            **dict.fromkeys((Op.ARRAY, Op.IIF), self._mixed_array),
            Op.FOLD: self._split_fold,
            Op.GENERATE: self._note_array,
            Op.FIND: self._find,
            Op.AT: self._list_item,
            Op.INDEX_OF: self._position_in_owner,
        }

    def rewrite(self, roots: Sequence[Term]) -> list[Term]:
        results, changed = self._results, self._changed
        for term in inner_terms(roots, known=results):
            self.builder.origin = term.origin
            result = term
            if changed and not changed.isdisjoint(term.operands):
                operands = [results.get(operand, operand) for operand in term.operands]
                result = self.builder.make(term.op, operands, term.data)
            if result.op in self._rules:
                simpler = self._rules[result.op](result)
                result = result if simpler is result else self.rewrite([simpler])[0]
            results[term] = results[result] = result
            if result is not term:
                changed.add(term)
        return [results.get(root, root) for root in roots]

    def _fold(self, op: Op, domain: Term, body_of: Callable[[Term], Term]) -> Term:
        element = self.builder.element_of(domain)
        values = self._loops.generate(Loop(Op.GENERATE, element), domain, body_of(element))
        return self._loops.fold(op, values)

    def _up_to(self, stop: Term) -> Term:
        return self.builder.apply(Op.RANGE, self.builder.constant(0), stop)

    def misplaced_elements(self, test: Term) -> Term:
        """How many elements would have to be added or removed for a membership test to hold."""
        collections, size = test.operands
        builder, zero = self.builder, self.builder.constant(0)

        def faults(element: Term) -> Term:
            holders = self._fold(
                Op.SUM, collections, lambda c: builder.apply(Op.CONTAINS, c, element)
            )
            sign = -1 if test.op is Op.COVER else 1
            extra = builder.linear([(sign, holders)], -sign)
            if test.op is Op.PARTITION:
                return builder.apply(Op.ABS, extra)
            return builder.apply(Op.MAX, extra, zero)

        return self._fold(Op.SUM, self._up_to(size), faults)

    def _membership_test(self, test: Term) -> Term:
        return self.builder.apply(Op.EQ, self.misplaced_elements(test), self.builder.constant(0))

    def _find(self, find: Term) -> Term:
        collections, value = find.operands
        builder, absent = self.builder, self.builder.constant(-1)
        if collections.op is Op.ARRAY and collections.operands in self._families:
            return find if value.is_constant else self._owner(collections, value)
        count = builder.apply(Op.COUNT, collections)

        def index_if_held(index: Term) -> Term:
            held = builder.apply(Op.CONTAINS, builder.apply(Op.AT, collections, index), value)
            return builder.apply(Op.IIF, held, index, count)

        first = self._fold(Op.MIN, self._up_to(count), index_if_held)
        found = builder.apply(Op.IIF, builder.apply(Op.LT, first, count), first, absent)
        is_empty = builder.apply(Op.EQ, builder.provided(count, value), builder.constant(0))
        return builder.apply(Op.IIF, is_empty, absent, found)

    def _owner(self, collections: Term, value: Term) -> Term:
        builder, size = self.builder, collections.lengths[1].longest
        if collections not in self._owners:
            finds = (builder.make(Op.FIND, (collections, builder.constant(x))) for x in range(size))
            self._owners[collections] = builder.make(Op.ARRAY, list(finds))
        low = builder.apply(Op.LEQ, builder.constant(0), value)
        is_inside = builder.apply(Op.AND, low, builder.apply(Op.LT, value, builder.constant(size)))
        owner = builder.apply(Op.AT, self._owners[collections], value)
        return builder.apply(Op.IIF, is_inside, owner, builder.constant(-1))

    def _note_array(self, array: Term) -> Term:
        self._resumable.inputs(array)
        return array

    def _split_fold(self, fold: Term) -> Term:
        """Along a long list, a costly body becomes an array that resumes, and that is folded."""
        if (simpler := swept(fold, self._loops)) is not fold or not self._resumable.inputs(fold):
            return simpler
        (domain, body), loop, builder = fold.operands, fold.data, self.builder
        if len(loop_body(body, loop)) <= tuning.MOST_REFOLDED_TERMS:
            return fold
        values = builder.make(Op.GENERATE, (domain, body), Loop(Op.GENERATE, loop.element))
        element = builder.element_of(values)
        return builder.make(Op.FOLD, (values, element), Loop(loop.op, element))

    def _position_in_owner(self, term: Term) -> Term:
        """`indexOf(lists[find(lists, 3)], 3)`, from cells that change only when that 3 moves."""
        owner, element = term.operands
        if owner.op is not Op.AT or len(owner.operands) != 2:
            return term
        lists, find = owner.operands
        is_own = find.op is Op.FIND and find.operands == (lists, element) and element.is_constant
        if not is_own or len(lists.operands) * lists.lengths[1].longest > _MOST_POSITIONS:
            return term
        builder = self.builder
        positions = [(1, builder.apply(Op.INDEX_OF, each, element)) for each in lists.operands]
        position = builder.linear(positions, len(positions) - 1)
        is_held = builder.apply(Op.LEQ, builder.constant(0), find)
        return builder.apply(Op.IIF, is_held, position, builder.constant(None))

    def _list_item(self, at: Term) -> Term:
        route, position, *_ = at.operands
        if route.op is not Op.LIST or not position.is_constant or not at.partial:
            return at
        builder = self.builder
        item = builder.make(Op.ITEM, (route, position))
        is_there = builder.apply(Op.LEQ, builder.constant(0), item)
        return builder.apply(Op.IIF, is_there, item, builder.constant(None))

    def _long_logic(self, term: Term) -> Term:
        if len(term.operands) <= tuning.MOST_COMPILED_OPERANDS or term.free:
            return term
        builder = self.builder
        count = builder.apply(Op.SUM, *term.operands)
        if term.op is Op.XOR:
            return builder.apply(Op.MOD, count, builder.constant(2))
        needed = len(term.operands) if term.op is Op.AND else 1
        return builder.apply(Op.LEQ, builder.constant(needed), count)

    def _long_operator(self, term: Term) -> Term:
        width, operands = tuning.MOST_COMPILED_OPERANDS, term.operands
        if is_long_extreme(term):
            is_mixed = has_mixed_types(term)
            return (
                self.builder.make(term.op, list(map(self._as_double, operands)))
                if is_mixed
                else term
            )
        # A part of a product could overflow where the whole, holding a zero, does not.
        if len(operands) <= width or term.free or term.may_fail:
            return term
        parts = [operands[start : start + width] for start in range(0, len(operands), width)]
        branches = [self.builder.make(term.op, part) if part[1:] else part[0] for part in parts]
        return self.builder.make(term.op, branches)

    def _mixed_array(self, term: Term) -> Term:
        fixed = 1 if term.op is Op.IIF else 0
        values = term.operands[fixed:]
        if len(term.lengths) > 1 - fixed:
            # Beside sequences, a term with no lengths is a row that never exists.
            values = tuple(each if each.lengths else self.builder.constant(None) for each in values)
        if term.lengths and term.is_double:
            values = tuple(map(self._as_double, values))
        if values == term.operands[fixed:]:
            return term
        return self.builder.make(term.op, (*term.operands[:fixed], *values))

    def _as_double(self, term: Term) -> Term:
        builder = self.builder
        if term.is_double or (term.op is Op.CONSTANT and term.data is None):
            return term
        if term.op is Op.TABLE:
            return builder.table(term.data.astype(np.float64))
        if term.op is Op.CONSTANT:
            return builder.constant(float(term.data))
        if not term.lengths:
            return builder.make(Op.LINEAR, [term], Linear((1.0,), 0.0))
        if term.op is Op.ARRAY:
            return builder.make(Op.ARRAY, list(map(self._as_double, term.operands)))
        element = builder.element_of(term)
        return builder.make(
            Op.GENERATE, (term, self._as_double(element)), Loop(Op.GENERATE, element)
        )
