"""The reference evaluator's arithmetic and logic, for many nodes at a time.

Values are doubles. NaN means "not computed here": it stands wherever a double might differ from
what `operators.py` gives, and for all that depends on that. The evaluator computes those nodes
one by one.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from lsp2py_runtime.model.arithmetic import TOLERANCE
from lsp2py_runtime.model.links import (
    EXACT_LIMIT,
    Doubles,
    Links,
    Mask,
    Nodes,
    Users,
    exact_doubles,
)
from lsp2py_runtime.model.ops import NUMBER_DECISIONS, Op
from lsp2py_runtime.model.types import Value

# With fewer nodes than this, NumPy would take longer than Python.
FEWEST_NODES = 500
# Finding a layer takes a pass over all edges that are left. Beyond the first layers, it must have
# at least this many nodes for each such edge; so a long chain is left to the evaluator.
_FIRST_LAYERS = 8
_LEAST_NODES_AN_EDGE = 0.02


def _are_whole(operands: Doubles) -> Any:
    return (operands == np.trunc(operands)).all(axis=0)


def _sum(operands: Doubles) -> Any:
    totals = operands.sum(axis=0)
    if len(operands) > 2:
        rounded = ~_are_whole(operands) | (np.abs(operands).sum(axis=0) >= EXACT_LIMIT)
        totals[rounded] = list(map(math.fsum, operands.T[rounded].tolist()))
    return totals


def _product(operands: Doubles) -> Any:
    if len(operands) <= 2:
        return operands.prod(axis=0)
    fits = np.maximum(np.abs(operands), 1).prod(axis=0) < EXACT_LIMIT
    return np.where(_are_whole(operands) & fits, operands.prod(axis=0), np.nan)


def _test(holds: Callable[[Doubles], Any]) -> Callable[[Doubles], Any]:
    return lambda operands: np.where(np.isnan(operands).any(axis=0), np.nan, holds(operands))


# Each takes a row for each operand, with a column for each node.
_MEANINGS: dict[Op, Callable[[Doubles], Any]] = {
    Op.SUM: _sum,
    Op.SUB: lambda x: x[0] - x[1],
    Op.PROD: _product,
    Op.MIN: lambda x: x.min(axis=0),
    Op.MAX: lambda x: x.max(axis=0),
    Op.ABS: lambda x: np.abs(x[0]),
    Op.DIST: lambda x: np.abs(x[0] - x[1]),
    Op.DIV: lambda x: x[0] / x[1],
    Op.EQ: _test(lambda x: x[0] == x[1]),
    Op.NEQ: _test(lambda x: x[0] != x[1]),
    Op.LEQ: _test(lambda x: x[0] <= x[1]),
    Op.GEQ: _test(lambda x: x[0] >= x[1]),
    Op.LT: _test(lambda x: x[0] < x[1]),
    Op.GT: _test(lambda x: x[0] > x[1]),
    Op.NOT: _test(lambda x: x[0] == 0),
    Op.AND: _test(lambda x: x.all(axis=0)),
    Op.OR: _test(lambda x: x.any(axis=0)),
    Op.XOR: lambda x: x.sum(axis=0) % 2,
    Op.IIF: lambda x: np.where(np.isnan(x[0]), np.nan, np.where(x[0], x[1], x[2])),
}


class _Batch(NamedTuple):
    """Nodes of one operator and one arity, of which none depends on another."""

    op: Op
    nodes: Nodes
    operands: Nodes
    # The places of the comparisons that get a tolerance.
    tolerant: Nodes


class BulkEvaluator:
    def __init__(self, links: Links, tolerant: frozenset[int]) -> None:
        self._links = links
        self._is_tolerant = np.zeros(links.size, np.bool_)
        self._is_tolerant[list(tolerant)] = True
        is_large = links.size >= FEWEST_NODES
        is_decision = links.has_op(NUMBER_DECISIONS if is_large else ())
        self._decisions: list[int] = np.flatnonzero(is_decision).tolist()
        # The nodes that are computed here, unless their values are beyond a double.
        self._is_own = is_decision | ~np.isnan(links.constants)
        self._batches = [x for layer in self._layers() for x in self._split(layer)]
        self._is_other = links.is_used & ~self._is_own
        # The nodes that bear on a root and are never computed here; and what they read from here.
        self.others: list[int] = np.flatnonzero(self._is_other).tolist()
        self.frontier = self._own_operands(self._is_other)

    def _layers(self) -> Iterator[Nodes]:
        links = self._links
        is_pending = links.has_op(_MEANINGS) & (links.arities > 0)
        pending, (users, operands) = np.flatnonzero(is_pending), links.edges(is_pending)
        for depth in range(links.size if self._decisions else 0):
            is_open = ~self._is_own[operands]
            users, operands = users[is_open], operands[is_open]
            is_blocked = np.zeros(links.size, np.bool_)
            is_blocked[users] = True
            is_blocked = is_blocked[pending]
            layer, pending = pending[~is_blocked], pending[is_blocked]
            if len(layer) <= (depth >= _FIRST_LAYERS) * _LEAST_NODES_AN_EDGE * len(users):
                return
            self._is_own[layer] = True
            yield layer

    def _split(self, layer: Nodes) -> Iterator[_Batch]:
        links = self._links
        keys = links.arities[layer].astype(np.int64) * 256 + links.ops[layer]
        order = keys.argsort(kind="stable")
        for nodes in np.split(layer[order], np.flatnonzero(np.diff(keys[order])) + 1):
            positions = np.arange(links.arities[nodes[0]])[:, None]
            operands = links.operands[links.starts[nodes] + positions]
            tolerant = np.flatnonzero(self._is_tolerant[nodes])
            yield _Batch(Op(links.ops[nodes[0]]), nodes, operands, tolerant)

    def _own_operands(self, is_user: Mask) -> Nodes:
        is_read = np.zeros(self._links.size, np.bool_)
        is_read[self._links.edges(is_user)[1]] = True
        return np.flatnonzero(is_read & self._is_own)

    @cached_property
    def users(self) -> Users:
        """The edges that lead to `others`."""
        return Users(self._links, self._is_other)

    def values(self, assignment: Mapping[int, Value], default: Callable[[int], Value]) -> Doubles:
        values = self._links.constants.copy()
        given = exact_doubles(map(assignment.get, self._decisions))
        nodes = np.array(self._decisions, np.int64)
        is_missing = np.isnan(given)
        given[is_missing] = 0
        # A boolean's default is 0.
        for place in np.flatnonzero(is_missing & (self._links.ops[nodes] != Op.BOOL.value)):
            node = self._decisions[place]
            given[place] = np.nan if node in assignment else default(node)
        values[nodes] = np.where(np.abs(given) < EXACT_LIMIT, given, np.nan)
        with np.errstate(all="ignore"):
            for batch in self._batches:
                values[batch.nodes] = _results(batch, values.take(batch.operands))
        return values

    def missing(self, values: Doubles) -> list[int]:
        """The nodes that would have been computed here, had doubles been enough."""
        nodes: list[int] = np.flatnonzero(np.isnan(values) & self._is_own).tolist()
        return nodes


def _results(batch: _Batch, operands: Doubles) -> Any:
    results = _MEANINGS[batch.op](operands)
    if len(batch.tolerant):
        left, right = operands[:, batch.tolerant]
        room = TOLERANCE * np.maximum(np.maximum(np.abs(left), np.abs(right)), 1)
        results[batch.tolerant[np.abs(left - right) <= room]] = 1
    results[np.abs(results) >= EXACT_LIMIT] = np.nan
    return results
