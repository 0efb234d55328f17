"""A cell's formula as a *shape* and its arguments. Cells of one shape share one template.

A shape holds operators and types. Constants, tables and the cells that it reads are arguments.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.compile.memory import SEQUENCE_HEADER, MemoryLayout, to_word
from lsp2py_runtime.engines.local.compile.resumable import Resumable
from lsp2py_runtime.ir.terms import NO_PARAMETERS, Term, inner_terms, loop_body
from lsp2py_runtime.model.meanings import LONGEST_SEQUENCE
from lsp2py_runtime.model.ops import COMPARISONS, Op

# Steps that are no operator: reading a cell, and reading a constant table outside memory.
CELL, LOOK_UP = "cell", "look up"

# The entries of `evaluate/sequences.py` that a step calls. Their addresses are its first arguments.
_HELPERS: dict[Op, tuple[str, ...]] = {
    Op.CONTAINS: ("sequences.position_in",),
    Op.INDEX_OF: ("sequences.position_in",),
    Op.SORT: ("sequences.sort_by",),
    Op.DISTINCT: ("sequences.unite",),
    Op.UNION: ("sequences.unite",),
    Op.INTERSECTION: ("sequences.unite", "sequences.intersect"),
}
_MAKE_SEQUENCES = frozenset({Op.SORT, Op.DISTINCT, Op.UNION, Op.INTERSECTION})
# Common operators that take no arguments and no arena.
_PLAIN = COMPARISONS | {Op.NOT, Op.AND, Op.OR, Op.IIF, Op.MIN, Op.MAX, Op.ABS, Op.PROD}
# Reading a member from an enum takes as long as ten other reads.
_CONSTANT, _LINEAR = Op.CONSTANT, Op.LINEAR


class Step(NamedTuple):
    op: Op | str
    # Its own register, and those of its operands.
    register: int
    inputs: tuple[int, ...]
    is_double: bool
    is_sequence: bool
    may_fail: bool
    # Where its arguments start.
    argument: int
    # What else its code depends on; for a loop, a `Body`.
    detail: Any


# This skips a call in Python.
_new_step = partial(tuple.__new__, Step)


class Read(NamedTuple):
    """Pass `k` of a loop reads the sequence in a register from `k + lowest` to `k + highest`."""

    register: int
    lowest: int
    highest: int


class Resumption(NamedTuple):
    """The `Inputs` of `resumable.py`, as registers."""

    numbers: tuple[int, ...]
    reads: tuple[Read, ...]
    may_shift: bool


class Body(NamedTuple):
    op: Op
    # The registers of the element and, if there is one, of the previous result.
    parameters: tuple[Step, ...]
    steps: tuple[Step, ...]
    result: int
    gives_sequence: bool
    resumption: Resumption | None = None


# The last step gives the result.
Shape = tuple[Step, ...]


class Formula(NamedTuple):
    shape: Shape
    # Argument 0 is always the offset of an empty sequence, which stands in for undefined ones.
    arguments: list[int]
    cells_read: list[int]
    arena_words: int


def is_look_up(term: Term) -> bool:
    return term.op is Op.AT and term.operands[0].op is Op.TABLE and not term.lengths


class Resources:
    """What the arguments of all formulas refer to."""

    def __init__(
        self,
        layout: MemoryLayout,
        helper_address: Callable[[str], int],
        external_arguments: Callable[[Term], list[int]],
        resumable: Resumable,
    ) -> None:
        self.resumable = resumable
        # The offset of the `ChangeWord`s of each sequence that has them.
        self.changes: dict[Term, int] = {}
        self.layout = layout
        self.empty_sequence = layout.sequence([])
        self.helper_address = helper_address
        self.external_arguments = external_arguments
        self._compact_tables: dict[Term, NDArray[Any]] = {}

    def compact(self, table: Term) -> NDArray[Any]:
        """A table in the narrowest type that holds it, so that more of it stays in the cache."""
        if table not in self._compact_tables:
            narrow = (
                kind for kind in (np.int16, np.int32) if table.bounds.size <= np.iinfo(kind).max
            )
            kind = np.float64 if table.is_double else next(narrow, np.int64)
            # An empty table still needs one entry, for reads whose result is then discarded.
            numbers = table.data if table.data.size else np.zeros(1)
            self._compact_tables[table] = np.ascontiguousarray(numbers, kind)
        return self._compact_tables[table]


class FormulaWriter:
    def __init__(self, root: Term, cells: Mapping[Term, int], resources: Resources) -> None:
        self._root = root
        self._cells = cells
        self._resources = resources
        self._registers: dict[Term, int] = {}
        self._register_count = 0
        self._arguments = [resources.empty_sequence]
        self._cells_read: list[int] = []
        self._leaves: list[Step] = []

    def write(self) -> Formula:
        fused = inner_terms([self._root], known=self._cells)
        steps, arena_words = self._block(fused, NO_PARAMETERS)
        return Formula((*self._leaves, *steps), self._arguments, self._cells_read, arena_words)

    def _block(self, terms: Sequence[Term], bound: frozenset[Term]) -> tuple[list[Step], int]:
        """The steps for those terms whose parameters are all bound, and the arena they need."""
        steps, arena_words = [], 0
        for term in terms:
            if term.free <= bound and term not in self._registers:
                step, words = self._compute(term, bound)
                steps.append(step)
                arena_words += words
        return steps, arena_words

    def _step(
        self,
        term: Term,
        op: Op | str,
        inputs: Sequence[int] = (),
        arguments: Sequence[int] = (),
        detail: Any = None,
    ) -> Step:
        register = self._registers[term] = self._register_count
        self._register_count += 1
        first = len(self._arguments)
        self._arguments += arguments
        may_fail = bool(inputs) and term.may_fail
        is_sequence = bool(term.lengths)
        return _new_step(
            (op, register, tuple(inputs), term.is_double, is_sequence, may_fail, first, detail)
        )

    def _register(self, term: Term) -> int:
        """Leaves are read once, at the top."""
        if term not in self._registers:
            if term in self._cells and term.op is not _CONSTANT:
                self._cells_read.append(self._cells[term])
                leaf = self._step(term, CELL, (), [self._cells[term]])
            elif term.op is _CONSTANT:
                word = to_word(term.data, term.is_double)
                leaf = self._step(term, _CONSTANT, (), [word], detail=term.partial)
            else:
                table = self._resources.layout.table(term)
                leaf = self._step(term, _CONSTANT, (), [table], False)
            self._leaves.append(leaf)
        return self._registers[term]

    def _compute(self, term: Term, bound: frozenset[Term]) -> tuple[Step, int]:
        op = term.op
        if op in _PLAIN:
            return self._step(term, op, list(map(self._register, term.operands)), (), term.data), 0
        if op is _LINEAR:
            numbers = (*term.data.coefficients, term.data.constant)
            signs = tuple([each if each in (-1, 0, 1) else None for each in numbers])
            inputs = list(map(self._register, term.operands))
            weights = [to_word(each, True) for each in numbers] if term.is_double else numbers
            return self._step(term, op, inputs, weights, signs), 0
        if op is Op.FOLD or op is Op.GENERATE:
            return self._loop(term, bound)
        if op is Op.ARC_SUM or is_look_up(term):
            return self._table_read(term), 0
        inputs = list(map(self._register, term.operands))
        arguments = [self._resources.helper_address(name) for name in _HELPERS.get(op, ())]
        detail, words = term.data, 0
        if op is Op.POW:
            detail = term.operands[1].is_constant and term.operands[1].data == 2
        elif op is Op.CONTAINS or op is Op.INDEX_OF:
            detail = term.operands[0].is_double
        elif op is Op.ARRAY:
            words = SEQUENCE_HEADER + len(inputs)
        elif op in _MAKE_SEQUENCES or op is Op.CALL:
            parts = [term] if op is Op.CALL else term.operands
            capacity = sum(part.lengths[0].longest for part in parts if part.lengths)
            arguments.append(capacity)
            detail, words = op is Op.SORT and term.operands[1].is_double, SEQUENCE_HEADER + capacity
            if op is Op.CALL:
                arguments += self._resources.external_arguments(term)
                words += SEQUENCE_HEADER + len(inputs)
        return self._step(term, op, inputs, arguments, detail), words

    def _table_read(self, term: Term) -> Step:
        """Arguments: the table's address, then its dimensions."""
        is_sum = term.op is Op.ARC_SUM
        table, *operands = term.operands[::-1] if is_sum else term.operands
        numbers = self._resources.compact(table)
        inputs = list(map(self._register, operands))
        arguments = [numbers.ctypes.data, *table.data.shape]
        return self._step(term, term.op if is_sum else LOOK_UP, inputs, arguments, numbers.itemsize)

    def _loop(self, term: Term, bound: frozenset[Term]) -> tuple[Step, int]:
        """Argument: the iteration cap. A longer loop is undefined: that only loses solutions.

        If it resumes, then also its own `ChangeWord`s and those of the sequences that it reads.
        """
        domain, body, *first = term.operands
        loop = term.data
        inputs = [self._register(each) for each in (domain, *first)]
        inside = [each for each in loop_body(body, loop) if each.operands]
        parameters = tuple(self._step(each, Op.PARAMETER) for each in loop.parameters)
        steps, words = self._block(inside, bound.union(loop.parameters))
        detail = Body(loop.op, parameters, tuple(steps), self._register(body), bool(body.lengths))
        for each in (*inside, *loop.parameters):
            self._registers.pop(each, None)
        longest = LONGEST_SEQUENCE if term.op is Op.FOLD else tuning.LONGEST_GENERATED_ARRAY
        if domain.op is not Op.RANGE or domain.lengths[0].shortest > longest:
            longest = domain.lengths[0].longest
        passes = min(domain.lengths[0].longest, longest)
        if term.op is Op.GENERATE:
            words = SEQUENCE_HEADER + passes + words * (passes if body.lengths else 1)
        arguments = [passes]
        if term in self._resources.changes and (read := self._resources.resumable.inputs(term)):
            numbers = tuple(map(self._register, read.numbers))
            reads = tuple(Read(self._register(x), *window) for x, window in read.windows.items())
            detail = detail._replace(resumption=Resumption(numbers, reads, read.may_shift))
            arguments += [self._resources.changes[x] for x in (term, *read.windows)]
            words += 1 + len(numbers) + len(reads)
        return self._step(term, term.op, inputs, arguments, detail), words
