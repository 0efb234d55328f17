"""Questions about all of a graph's edges at once. NumPy answers them for millions of nodes."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.model.graph import Graph
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import DOUBLE

Nodes = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Doubles = NDArray[np.float64]

# A double holds every integer below this.
EXACT_LIMIT = 2.0**53


def exact_doubles(numbers: Iterable[Any]) -> Doubles:
    """The numbers as doubles. NaN stands for None, and for one that may have been rounded."""
    doubles = np.array(list(numbers), np.float64)
    doubles[np.abs(doubles) >= EXACT_LIMIT] = np.nan
    return doubles


class Links:
    """The edges that the graph has now. These are copies: a view would keep it from growing."""

    def __init__(self, graph: Graph, roots: Sequence[int]) -> None:
        self.graph = graph
        self.size = len(graph)
        self.ops = np.frombuffer(bytearray(graph.ops), np.uint8)
        self.starts = np.array(graph.operand_starts, np.int64)
        self.arities = np.empty(self.size, np.int32)
        np.subtract(self.starts[1:], self.starts[:-1], out=self.arities, casting="unsafe")
        self.operands = np.array(graph.operand_nodes, np.int32)
        self._roots = roots

    @cached_property
    def uses(self) -> NDArray[np.int32]:
        """How often each node is a root, or an operand of a node that the roots depend on."""
        uses, once = np.zeros(self.size, np.int32), np.int32(1)
        np.add.at(uses, self.operands, once)
        np.add.at(uses, np.array(self._roots, np.int32), once)
        counts, unused = uses.data, np.flatnonzero(uses == 0).tolist()
        while unused:
            for operand in self.graph.operands(unused.pop()):
                counts[operand] -= 1
                if counts[operand] == 0:
                    unused.append(operand)
        return uses

    @cached_property
    def is_used(self) -> Mask:
        """Which nodes bear on a root."""
        return self.uses > 0

    @cached_property
    def _used_ops(self) -> bytes:
        """With 0, which is no operator, for the other nodes."""
        return (self.ops * self.is_used).tobytes()

    @cached_property
    def is_double(self) -> Mask:
        marks = bytes(map(operator.is_, self.graph.types, repeat(DOUBLE, self.size)))
        return np.frombuffer(marks, np.bool_)

    @cached_property
    def constants(self) -> Doubles:
        """For each node, the constant that it is, if a double holds that exactly; or NaN."""
        nodes = np.flatnonzero(self.ops == Op.CONSTANT.value)
        numbers = np.full(self.size, np.nan)
        numbers[nodes] = exact_doubles(map(self.graph.payloads.get, nodes.tolist()))
        return numbers

    def has_op(self, ops: Iterable[Op]) -> Mask:
        """Which nodes have one of these operators, and bear on a root."""
        table = bytearray(256)
        for op in ops:
            table[op] = True
        return np.frombuffer(bytearray(self._used_ops.translate(table)), np.bool_)

    def operand(self, nodes: Nodes, position: int) -> Nodes:
        return self.operands[self.starts[nodes] + position]

    def edges(self, is_user: Mask) -> tuple[Nodes, Nodes]:
        """For each operand of these nodes in turn: its user, and the operand."""
        users = np.flatnonzero(is_user).astype(np.int32)
        return users.repeat(self.arities[users]), self.operands[is_user.repeat(self.arities)]


class Users:
    """Edges, followed from operands to their users."""

    def __init__(self, links: Links, is_user: Mask) -> None:
        """Only the edges that lead to these users."""
        size = links.size
        users, operands = links.edges(is_user)
        self._users = users[np.argsort(operands)].data
        self._starts = np.concatenate([[0], np.bincount(operands, minlength=size).cumsum()]).data

    def dependents(self, sources: Iterable[int]) -> set[int]:
        """The sources, and all that depends on them."""
        users, starts = self._users, self._starts
        found = set(sources)
        pending = list(found)
        while pending:
            node = pending.pop()
            for user in users[starts[node] : starts[node + 1]]:
                if user not in found:
                    found.add(user)
                    pending.append(user)
        return found
