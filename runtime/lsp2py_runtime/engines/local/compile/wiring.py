"""Building the cells, and the edges between them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np

from lsp2py_runtime.engines.local.compile.collections import CollectionTables, is_watch
from lsp2py_runtime.engines.local.compile.extremes import cells_read, extreme_words, is_long_extreme
from lsp2py_runtime.engines.local.compile.fusion import Fusion
from lsp2py_runtime.engines.local.compile.memory import Words, to_word, to_words, words_of
from lsp2py_runtime.engines.local.compile.shapes import FormulaWriter, Resources, Shape
from lsp2py_runtime.engines.local.compile.templates import Template, compile_shapes
from lsp2py_runtime.engines.local.jit.records import Vector, fields_of
from lsp2py_runtime.engines.local.state import (
    NONE,
    ArenaWord,
    CellKind,
    ChangeWord,
    Edge,
    EdgeKind,
    ExtremeWord,
    Input,
    OperandWord,
    SumWord,
    ValueCell,
)
from lsp2py_runtime.ir.ragged import Indices, stable_order
from lsp2py_runtime.ir.rows import Rows
from lsp2py_runtime.ir.terms import Term, operands_of
from lsp2py_runtime.model.ops import Op


class Wiring:
    def __init__(
        self,
        decisions: Sequence[Term],
        capacity: int,
        resources: Resources,
        tables: CollectionTables,
    ) -> None:
        self.cell_of: dict[Term, int] = dict(zip(decisions, range(len(decisions)), strict=True))
        self.shapes: dict[Shape, int] = {}
        self.scratch_words = 0
        self.templates: list[Template] = []
        self._count = len(decisions)
        self._resources = resources
        self._layout = resources.layout
        self._tables = tables
        # In a cell, `function` and `arguments` are indices until the end.
        self._cells = Vector.of_columns(
            ValueCell, capacity, collection=NONE, element=NONE, function=NONE
        ).array
        self._columns: dict[str, Any] = {x: self._cells[x].data for x in fields_of(ValueCell)}
        self._inputs: list[int] = []
        self._coefficients: list[float] = []
        self._arguments: list[int] = []
        self._edges: dict[str, list[int]] = {"source": [], "kind": [], "target": [], "operand": []}
        # Edges that were made in bulk: an array for each of the same columns.
        self._edge_blocks: list[Sequence[Any]] = []
        self._input_blocks: list[Sequence[Any]] = []
        self._bulk_input_count = 0
        self._describe_decisions(decisions)

    def _describe_decisions(self, decisions: Sequence[Term]) -> None:
        columns = self._columns
        marks = bytes(map(attrgetter("is_double"), decisions))
        self._cells["is_double"][: len(decisions)] = np.frombuffer(marks, np.bool_)
        for term, index in self._tables.index_of.items():
            columns["state"][term.data] = self._tables.sequence_of(term)
            columns["collection"][term.data] = index

    def _new_cell(self, term: Term, kind: CellKind, **fields: int) -> int:
        cell = self.cell_of[term] = self._count
        self._count += 1
        columns = self._columns
        columns["kind"][cell], columns["is_double"][cell] = kind, term.is_double
        for name, value in fields.items():
            columns[name][cell] = value
        return cell

    def _add_inputs(self, cell: int, inputs: list[int], coefficients: Sequence[float]) -> None:
        columns = self._columns
        columns["first_input"][cell] = first = self._bulk_input_count + len(self._inputs)
        self._inputs += inputs
        self._coefficients += coefficients
        columns["end_input"][cell] = first + len(inputs)
        columns["level"][cell] = 1 + max(map(columns["level"].__getitem__, inputs), default=0)

    def add_edges(self, sources: list[int], kind: EdgeKind, target: int, operands: Any) -> None:
        edges = self._edges
        edges["source"] += sources
        edges["kind"] += [kind] * len(sources)
        edges["target"] += [target] * len(sources)
        edges["operand"] += operands

    def add_price_edges(self, cells: Indices) -> None:
        """From the cell of each constraint in turn."""
        self._edge_blocks.append((cells, EdgeKind.PRICE.value, np.arange(len(cells)), 0))

    def add_rows(self, rows: Rows) -> Indices:
        """Gives the cell of each row's sum. It must come before `add`."""
        words = np.zeros((len(rows.nodes), len(SumWord)), np.int64)
        addends = rows.decisions, rows.coefficients, rows.coefficients
        return self._add_sums(rows.lengths, False, words, *addends)

    def add_sums_of_decisions(self, sums: Sequence[Term]) -> None:
        """What `add` does for each, for all at once. It must come before that."""
        lengths = np.fromiter(map(len, map(operands_of, sums)), np.int64, len(sums))
        are_doubles = np.array([term.is_double for term in sums], np.bool_)
        constants = [term.data.constant for term in sums]
        words = np.zeros((len(sums), len(SumWord)), np.int64)
        words[:, SumWord.TOTAL] = words_of(constants, are_doubles)
        words[:, SumWord.CONSTANT] = to_words(np.array(constants, np.float64))
        places = map(attrgetter("data"), chain.from_iterable(map(operands_of, sums)))
        inputs = np.fromiter(places, np.int64, lengths.sum())
        weights = list(chain.from_iterable([term.data.coefficients for term in sums]))
        is_double = are_doubles.repeat(lengths)
        operands = words_of(weights, is_double)
        coefficients = np.where(is_double, operands.view(np.float64), operands)
        cells = self._add_sums(lengths, are_doubles, words, inputs, coefficients, operands)
        self.cell_of.update(zip(sums, cells.tolist(), strict=True))

    def _add_sums(
        self,
        lengths: Indices,
        are_doubles: Any,
        words: Words,
        inputs: Indices,
        coefficients: Any,
        operands: Words,
    ) -> Indices:
        """The first three are for each sum, and the others for each addend."""
        cells = self._count + np.arange(len(lengths))
        block = self._cells[self._count : self._count + len(cells)]
        block["kind"] = np.where(are_doubles, CellKind.DOUBLE_SUM.value, CellKind.INT_SUM.value)
        block["is_double"], block["level"] = are_doubles, 1
        block["state"] = self._layout.store(words.ravel()) + len(SumWord) * np.arange(len(cells))
        block["end_input"] = self._bulk_input_count + lengths.cumsum()
        block["first_input"] = block["end_input"] - lengths
        self._count += len(cells)
        self._bulk_input_count += len(inputs)
        self._input_blocks.append((inputs, coefficients))
        self._edge_blocks.append((inputs, EdgeKind.ADD.value, cells.repeat(lengths), operands))
        return cells

    def cell_for(self, term: Term) -> int:
        """The cell of a term that has been added, or a new one for a constant."""
        if term not in self.cell_of:
            self._new_cell(term, CellKind.SOURCE, state=to_word(term.data, term.is_double))
        return self.cell_of[term]

    def _cells_for(self, terms: Sequence[Term]) -> list[int]:
        try:
            return list(map(self.cell_of.__getitem__, terms))
        except KeyError:
            return list(map(self.cell_for, terms))

    def add(self, term: Term, cut: Fusion) -> None:
        if is_watch(term):
            self._add_watch(term)
        elif term.op is Op.ELEMENT_SUM:
            cell = self._add_sum(term, 0)
            self._add_inputs(cell, [self.cell_of[term.operands[0]]], [0.0])
            self._tables.add_weighting(term, cell)
        elif cut.is_running_sum(term):
            self._add_running_sum(term)
        elif is_long_extreme(term):
            self._add_extreme(term)
        elif term.op is Op.ARRAY:
            self._add_mirror(term)
        else:
            self._add_template(term)

    def _add_watch(self, term: Term) -> None:
        cell, first_value, collection, element = self._tables.watch(term, self._count)
        if cell == self._count:
            fields = {"state": first_value, "collection": collection, "element": element}
            self._new_cell(term, CellKind.SOURCE, **fields)
        self.cell_of[term] = cell

    def _add_sum(self, term: Term, constant: float) -> int:
        words = [0] * len(SumWord)
        if math.isinf(constant):
            words[SumWord.PLUS_INFINITIES if constant > 0 else SumWord.MINUS_INFINITIES] = 1
        else:
            words[SumWord.TOTAL] = to_word(constant, term.is_double)
            words[SumWord.CONSTANT] = to_word(constant, True)
        kind = CellKind.DOUBLE_SUM if term.is_double else CellKind.INT_SUM
        if term.may_fail and not term.is_double:
            kind, words[SumWord.CHECK] = CellKind.WIDE_SUM, to_word(constant, True)
        return self._new_cell(term, kind, state=self._layout.store(words))

    def _add_running_sum(self, term: Term) -> None:
        coefficients, constant = term.data
        inputs = self._cells_for(term.operands)
        cell = self._add_sum(term, constant)
        self._add_inputs(cell, inputs, coefficients)
        words = to_words(np.array(coefficients)).tolist() if term.is_double else coefficients
        self.add_edges(inputs, EdgeKind.ADD, cell, words)

    def _add_extreme(self, term: Term) -> None:
        inputs = self._cells_for(cells_read(term))
        words = extreme_words(term, inputs)
        state = self._layout.store(words)
        cell = self._new_cell(term, CellKind.EXTREME, state=state)
        self._add_inputs(cell, inputs, [0.0] * len(inputs))
        operands = range(state + len(ExtremeWord), state + len(words), len(OperandWord))
        self.add_edges(inputs, EdgeKind.COMPARE, cell, operands)

    def _add_mirror(self, term: Term) -> None:
        words, inputs, positions = [], [], []
        for position, element in enumerate(term.operands):
            if element.op is Op.CONSTANT:
                words.append(to_word(element.data, element.is_double))
            elif element.op is Op.TABLE:
                words.append(self._layout.table(element))
            else:
                words.append(0)
                inputs.append(self.cell_of[element])
                positions.append(position)
        sequence = self._layout.sequence(words)
        cell = self._new_cell(term, CellKind.MIRROR, state=sequence)
        self._add_inputs(cell, inputs, [0.0] * len(inputs))
        self.add_edges(inputs, EdgeKind.COPY, cell, [sequence + 1 + each for each in positions])

    def _track_changes(self, array: Term, state: int) -> None:
        """If an array resumes, it and the lists that it reads must say what a move left of them."""
        changes = self._resources.changes
        if inputs := self._resources.resumable.inputs(array):
            changes[array] = state + len(ArenaWord)
            for sequence in inputs.windows:
                if sequence not in changes:
                    changes[sequence] = self._layout.reserve(len(ChangeWord))
                    self._tables.track_changes(sequence, changes[sequence])

    def _add_template(self, term: Term) -> None:
        kind, state = CellKind.NUMBER_TEMPLATE, 0
        if term.lengths:
            kind = CellKind.SEQUENCE_TEMPLATE
            state = self._layout.reserve(len(ArenaWord) + len(ChangeWord))
            if term.op is Op.GENERATE:
                self._track_changes(term, state)
        formula = FormulaWriter(term, self.cell_of, self._resources).write()
        if term.lengths:
            arenas = [self._layout.reserve(formula.arena_words) for _ in range(3)]
            self._layout.fill(state, arenas)
        else:
            self.scratch_words = max(self.scratch_words, formula.arena_words)
        shape = self.shapes.setdefault(formula.shape, len(self.shapes))
        cell = self._new_cell(
            term, kind, state=state, function=shape, arguments=len(self._arguments)
        )
        self._arguments += formula.arguments
        inputs = formula.cells_read
        self._add_inputs(cell, inputs, [0.0] * len(inputs))
        self.add_edges(inputs, EdgeKind.WAKE, cell, [0] * len(inputs))

    def vectors(self) -> dict[str, Vector[Any]]:
        """Compile the templates, and finish the tables."""
        self.templates = compile_shapes(list(self.shapes))
        self.arguments = np.array(self._arguments, np.int64)
        cells = self._cells[: self._count]
        addresses = np.array([*(template.address for template in self.templates), 0], np.int64)
        cells["function"] = addresses[cells["function"]]
        cells["arguments"] = self.arguments.ctypes.data + 8 * cells["arguments"]
        edge_blocks = [list(self._edges.values()), *self._edge_blocks]
        sources = np.concatenate([np.asarray(block[0], np.int64) for block in edge_blocks])
        counts = np.bincount(sources, minlength=self._count)
        cells["end_edge"] = counts.cumsum()
        cells["first_edge"] = cells["end_edge"] - counts
        edges = _joined(Edge, [(len(first), *rest) for first, *rest in edge_blocks])
        input_blocks = [*self._input_blocks, (self._inputs, self._coefficients)]
        self._edge_blocks, self._input_blocks = [], []
        return {
            "cells": Vector(cells),
            "edges": Vector(edges.array.take(stable_order(sources))),
            "inputs": _joined(Input, [(len(block[0]), *block) for block in input_blocks]),
        }


def _joined(record: Any, blocks: Sequence[Sequence[Any]]) -> Vector[Any]:
    """Each block has its length, and then a column for each field."""
    vector, first = Vector.zeros(record, sum(block[0] for block in blocks)), 0
    for length, *columns in blocks:
        for name, column in zip(fields_of(record), columns, strict=True):
            vector.array[name][first : first + length] = column
        first += length
    return vector
