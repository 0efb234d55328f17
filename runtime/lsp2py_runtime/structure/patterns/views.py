"""Tables of booleans seen as lists or sets, so that the recognisers for those apply to them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lsp2py_runtime.ir.builder import Addend, Builder
from lsp2py_runtime.ir.loops import Loops
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import LONG_SUM, Length, Term, reachable
from lsp2py_runtime.model.bounds import Bounds
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.groups import CollectionFamily, Structures
from lsp2py_runtime.structure.patterns.context import RecognitionContext
from lsp2py_runtime.structure.patterns.quadratic import is_flag

# Above the ranks of a problem's own terms, and below those that `positions.py` makes.
_FIRST_RANK = 2**39
_MOST_GRID_TERMS = 100_000


class BooleanTableView(NamedTuple):
    context: RecognitionContext
    # From values of the view's decisions to values of the problem's own, both by their places.
    decode: Callable[[Mapping[int, Value]], dict[int, Value]]


class _Line(NamedTuple):
    """A constraint that so many of some booleans are set."""

    flags: tuple[Term, ...]
    total: int
    constraint: Term


def views_of(context: RecognitionContext) -> Iterator[BooleanTableView]:
    if not context.structures.one_hots or context.structures.families:
        return
    if context.problem.term_count <= _MOST_GRID_TERMS:
        yield from (_as_permutation(context, *sides) for sides in _grids(context))
    if view := _as_partition(context):
        yield view


def _collection(builder: Builder, op: Op, place: int, lengths: Length) -> Term:
    term = builder.leaf(op, place, Bounds(0, lengths.longest - 1))
    term.lengths = (lengths,)
    return term


def _context(
    family: CollectionFamily, constraints: list[Term], costs: list[Term], loops: Loops
) -> RecognitionContext:
    problem = Problem(family.members, constraints, costs, loops)
    return RecognitionContext(problem, Structures([family], [], constraints), costs)


def _line(constraint: Term) -> _Line | None:
    if constraint.op is not Op.EQ:
        return None
    count, total = sorted(constraint.operands, key=lambda operand: operand.is_constant)
    if count.op is not Op.LINEAR or set(count.data.coefficients) != {1} or not total.is_constant:
        return None
    wanted = total.data - count.data.constant
    is_line = all(map(is_flag, count.operands)) and wanted in range(len(count.operands) + 1)
    return _Line(count.operands, int(wanted), constraint) if is_line else None


def _grids(context: RecognitionContext) -> Iterator[tuple[list[_Line], list[_Line]]]:
    """Places that each take one kind, and kinds that each go to a given number of places."""
    lines = list(filter(None, map(_line, context.problem.constraints)))
    first = set(lines[0].flags) if lines else set()
    rows = [line for line in lines if line is lines[0] or first.isdisjoint(line.flags)]
    columns = [line for line in lines[1:] if not first.isdisjoint(line.flags)]
    row_of = {flag: number for number, line in enumerate(rows) for flag in line.flags}
    is_grid = (
        len({flag for line in columns for flag in line.flags})
        == len(row_of)
        == len(rows) * len(columns)
    )
    if is_grid and all(
        sorted(row_of.get(x, -1) for x in line.flags) == list(range(len(rows))) for line in columns
    ):
        for places, kinds in ((rows, columns), (columns, rows)):
            if {line.total for line in places} == {1} and sum(x.total for x in kinds) == len(
                places
            ):
                yield places, kinds


def _as_permutation(
    context: RecognitionContext, places: Sequence[_Line], kinds: Sequence[_Line]
) -> BooleanTableView:
    builder, size = Builder(_FIRST_RANK), len(places)
    order, loops = _collection(builder, Op.LIST, 0, Length(size, size)), Loops(builder)
    kind_of = {flag: number for number, line in enumerate(kinds) for flag in line.flags}
    elements = np.repeat(np.arange(len(kinds)), [line.total for line in kinds])
    tables = [builder.table(1 * (elements == number)) for number in range(len(kinds))]
    slots = [builder.apply(Op.AT, order, builder.constant(place)) for place in range(size)]
    values = {
        flag: builder.apply(Op.AT, tables[kind_of[flag]], slot)
        for line, slot in zip(places, slots, strict=True)
        for flag in line.flags
    }
    stated = {line.constraint for line in (*places, *kinds)}
    others = [each for each in context.problem.constraints if each not in stated]
    steps = [step for step in reachable(context.costs) if step.operands]
    costs = [loops.substitute(cost, steps, values) for cost in context.costs]

    def decode(changes: Mapping[int, Value]) -> dict[int, Value]:
        chosen = elements[list(changes[0])].tolist()
        pairs = zip(places, chosen, strict=True)
        return {
            flag.data: int(kind_of[flag] == kind) for line, kind in pairs for flag in line.flags
        }

    return BooleanTableView(
        _context(CollectionFamily((order,), is_closed=True), others, costs, loops), decode
    )


def _as_partition(context: RecognitionContext) -> BooleanTableView | None:
    """One-hot rows as elements, and their columns as sets. Only tried for a cost per column."""
    rows = [one_hot.members for one_hot in context.structures.one_hots if not one_hot.is_optional]
    width = len(rows[0]) if rows else 0
    parts = context.costs[0].operands
    if any(len(row) != width for row in rows) or len(parts) > width:
        return None
    if any(len(part.operands) >= LONG_SUM for part in parts):
        return None
    if len(context.addends[0]) != width:
        return None
    columns = _Columns(rows)
    switches = columns.switches(context)
    constraints = list(map(columns.rewritten, context.constraints))
    constraints = [each for each in constraints if not (each.is_constant and each.data)]
    costs = list(map(columns.rewritten, context.costs))

    def decode(changes: Mapping[int, Value]) -> dict[int, Value]:
        values: dict[int, Value] = {flag.data: 0 for row in rows for flag in row}
        values |= {flag.data: int(bool(changes[column])) for flag, column in switches.items()}
        return values | {rows[row][column].data: 1 for column in changes for row in changes[column]}

    return BooleanTableView(
        _context(CollectionFamily(columns.sets, is_closed=True), constraints, costs, columns.loops),
        decode,
    )


class _Columns:
    def __init__(self, rows: Sequence[Sequence[Term]]) -> None:
        self._builder, self._size = Builder(_FIRST_RANK), len(rows)
        self.loops = Loops(self._builder)
        lengths = Length(0, len(rows))
        self.sets = tuple(
            _collection(self._builder, Op.SET, x, lengths) for x in range(len(rows[0]))
        )
        self._cells = {flag: (x, y) for x, row in enumerate(rows) for y, flag in enumerate(row)}
        self._results: dict[Term, Term] = {}

    def _is_used(self, column: int) -> Term:
        count = self._builder.apply(Op.COUNT, self.sets[column])
        return self._builder.apply(Op.LT, self._builder.constant(0), count)

    def switches(self, context: RecognitionContext) -> dict[Term, int]:
        """Booleans that are paid for and that guard one column. They stand for its being used."""
        paid = {term for _, term in context.addends[0] if is_flag(term) and term not in self._cells}
        switches: dict[Term, int] = {}
        for constraint in context.constraints if paid else ():
            terms = reachable([constraint])
            columns = {self._cells[term][1] for term in terms if term in self._cells}
            if len(columns) == 1:
                switches |= dict.fromkeys(paid.intersection(terms), columns.pop())
        self._results |= {flag: self._is_used(column) for flag, column in switches.items()}
        return switches

    def rewritten(self, root: Term) -> Term:
        results = self._results
        for term in reachable([root], within=lambda x: x.operands and x not in results):
            results[term] = self._rewritten(term)
        return self._operand(root)

    def _operand(self, term: Term) -> Term:
        if term not in self._cells:
            return self._results.get(term, term)
        row, column = self._cells[term]
        return self._builder.apply(Op.CONTAINS, self.sets[column], self._builder.constant(row))

    def _rewritten(self, term: Term) -> Term:
        if term.op in (Op.OR, Op.MAX) and len(term.operands) == self._size:
            columns = {self._cells.get(operand, (0, -1))[1] for operand in term.operands}
            if len(columns) == 1 and -1 not in columns:
                return self._is_used(columns.pop())
        if term.op is not Op.LINEAR:
            return self.loops.rebuild(term, list(map(self._operand, term.operands)))
        weights: dict[int, list[float]] = defaultdict(lambda: [0] * self._size)
        addends: list[Addend] = []
        for weight, operand in zip(term.data.coefficients, term.operands, strict=True):
            if cell := self._cells.get(operand):
                weights[cell[1]][cell[0]] = weight
            else:
                addends.append((weight, self._operand(operand)))
        for column, each in weights.items():
            operands = self.sets[column], self._builder.table(np.array(each))
            addends.append((1, self._builder.make(Op.ELEMENT_SUM, operands)))
        return self._builder.linear(addends, term.data.constant)
