"""From the graph's nodes to terms."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sequence
from itertools import chain
from operator import attrgetter
from typing import TYPE_CHECKING, Any

import numpy as np

from lsp2py_runtime.base.errors import Unsupported
from lsp2py_runtime.ir.builder import STEPS_BETWEEN_CHECKPOINTS, Addend, Builder
from lsp2py_runtime.ir.decisions import Decisions
from lsp2py_runtime.ir.intervals import Intervals, Span
from lsp2py_runtime.ir.linear_rows import LinearRows
from lsp2py_runtime.ir.loops import Loops
from lsp2py_runtime.ir.step_arrays import StepArrays
from lsp2py_runtime.ir.terms import LONG_SUM, ExternalCall, Loop, Term
from lsp2py_runtime.ir.weighted_sums import WeightedSums
from lsp2py_runtime.model import meanings
from lsp2py_runtime.model.arithmetic import TOLERANCE
from lsp2py_runtime.model.bounds import Bounds
from lsp2py_runtime.model.evaluator import as_number
from lsp2py_runtime.model.formulation import Formulation
from lsp2py_runtime.model.links import Doubles, Links, Mask, Nodes, exact_doubles
from lsp2py_runtime.model.ops import DECISIONS, NUMBER_DECISIONS, OVER_ELEMENTS, Op
from lsp2py_runtime.model.types import BOOL, DOUBLE, Kind

if TYPE_CHECKING:
    from lsp2py_runtime.ir.tracing.tracer import Tracer

# Engines keep inside the reference evaluator's tolerance. An inequality gets room for rounding
# only, so that no search gains by overstepping a capacity.
EQUALITY_TOLERANCE = 0.9 * TOLERANCE
INEQUALITY_TOLERANCE = 1e-9
# A constraint on numbers that all stay below this is magnified.
SMALL_OPERANDS = 0.125

# No partial result of a sum that stays below this can overflow.
_LARGEST_SAFE_SUM = 2**62
_FOLDED_OPERATOR = {fold: op for op, fold in OVER_ELEMENTS.items()}


class Simplifier:
    """`barred` are the external functions that it must not trace."""

    def __init__(
        self, formulation: Formulation, builder: Builder, barred: Collection[Any] = ()
    ) -> None:
        self._barred = barred
        self._tracer: Tracer | None = None
        self.builder = builder
        self.loops = Loops(self.builder)
        self.decisions = Decisions(formulation, self.builder)
        self._formulation = formulation
        self.magnified: dict[int, float] = {}
        self._graph = graph = formulation.graph
        self._intervals = Intervals(self.loops)
        self._step_arrays = StepArrays(graph, builder, self.term)
        self._results = np.empty(len(graph), object)
        # The domain over which each loop's element really runs, by parameter node.
        self._loop_domains: dict[int, tuple[Term, Term]] = {}
        self._rule_of = self._rules()
        links = formulation.links
        is_leaf = links.has_op([Op.CONSTANT, *DECISIONS])
        lows, highs = self._visit_leaves(links, is_leaf)
        self._sums = sums = WeightedSums(links, np.maximum(-lows, highs))
        builder.checkpoint()
        constraints = formulation.constraint_nodes
        linear = LinearRows(links, builder, self._results, sums, (lows, highs), constraints)
        self._linear, self.rows = linear, linear.rows
        numbers = np.flatnonzero(~linear.is_handled[sums.heads])
        # The number of each head that still needs a term.
        self._heads = dict(zip(sums.heads[numbers].tolist(), numbers.tolist(), strict=True))
        is_done = is_leaf | sums.is_absorbed | linear.is_handled
        self._visit(np.flatnonzero(links.is_used & ~is_done))

    def _visit_leaves(self, links: Links, is_leaf: Mask) -> tuple[Doubles, Doubles]:
        """Gives the bounds of each constant and numeric decision; NaN for the rest, and if huge."""
        leaves, is_boolean = np.flatnonzero(is_leaf), self.decisions.free_booleans(links)
        for run in np.split(leaves, np.flatnonzero(np.diff(is_boolean[leaves])) + 1):
            if len(run) and is_boolean[run[0]]:
                terms = self.decisions.add_booleans(run.tolist())
                self._results[run] = np.fromiter(terms, object, len(run))
            else:
                self._visit(run)
        nodes = np.flatnonzero(links.has_op(NUMBER_DECISIONS) & ~is_boolean)
        bounds = map(attrgetter("bounds"), self._results[nodes].tolist())
        ends = exact_doubles(chain.from_iterable(bounds)).reshape(-1, 2)
        ends[np.isnan(ends).any(axis=1)] = np.nan
        lows, highs = links.constants.copy(), links.constants.copy()
        lows[nodes], highs[nodes] = ends.T
        lows[is_boolean], highs[is_boolean] = 0, 1
        return lows, highs

    def _visit(self, wanted: Nodes) -> None:
        builder, results, ops, rules = self.builder, self._results, self._graph.ops, self._rule_of
        nodes = wanted.tolist()
        for first in range(0, len(nodes), STEPS_BETWEEN_CHECKPOINTS):
            builder.checkpoint()
            for node in nodes[first : first + STEPS_BETWEEN_CHECKPOINTS]:
                builder.origin = node
                results[node] = rules[ops[node]](node)

    def constraints(self) -> list[Term]:
        """The stated ones, apart from `rows`."""
        nodes = self._formulation.constraint_nodes
        terms: list[Term] = self._results[nodes[~np.isin(nodes, self.rows.nodes)]].tolist()
        return terms

    def term(self, node: int) -> Any:
        """A node's term, or its span if it holds intervals."""
        result = self._results[node]
        if result is None and node in self._step_arrays.nodes:
            result = self._results[node] = self._step_arrays.expanded(node)
        return result

    def _operands(self, node: int) -> list[Any]:
        return list(map(self.term, self._graph.operands(node)))

    def _rules(self) -> dict[Op, Callable[[int], Any]]:
        intervals = self._intervals
        on_intervals: dict[Op, Callable[..., Any]] = {
            Op.RANGE: intervals.of_range,
            Op.START: intervals.start,
            Op.END: intervals.end,
            Op.LENGTH: intervals.length,
            Op.PRESENCE: intervals.presence,
            Op.PRECEDES: intervals.precedes,
            Op.ENCLOSES: intervals.encloses,
            Op.OVERLAP: intervals.overlap,
            Op.HULL: intervals.hull,
        }
        return {
            **dict.fromkeys(Op, self._plain),
            **dict.fromkeys(DECISIONS, self.decisions.add),
            **dict.fromkeys(_FOLDED_OPERATOR, self._fold),
            **dict.fromkeys((Op.EQ, Op.LEQ, Op.GEQ, Op.GT), self._comparison),
            **dict.fromkeys((Op.ARRAY, Op.AT, Op.IIF), self._selection),
            **dict.fromkeys((Op.COUNT, Op.CONTAINS), self._measure),
            **dict.fromkeys((Op.SUM, Op.SUB, Op.PROD), self._arithmetic),
            **dict.fromkeys((Op.LAMBDA, Op.EXTERNAL), lambda node: None),
            **dict.fromkeys(
                on_intervals,
                lambda node: on_intervals[self._graph.ops[node]](*self._operands(node)),
            ),
            Op.CONSTANT: self._constant,
            Op.TABLE: self._table,
            Op.STEPS: self._step_arrays.nodes.add,
            Op.DIST: self._distance,
            Op.SCALAR: self._scalar,
            Op.PIECEWISE: self._piecewise,
            Op.SORT: self._sort,
            Op.PARAMETER: self._parameter,
            Op.GENERATE: self._generate,
            Op.CALL: self._call,
        }

    def _plain(self, node: int) -> Term:
        return self.builder.apply(self._graph.ops[node], *self._operands(node))

    def _constant(self, node: int) -> Term:
        is_double = self._graph.types[node] is DOUBLE
        return self.builder.constant(as_number(self._graph.payloads[node], is_double))

    def _table(self, node: int) -> Term:
        dtype = np.float64 if self._graph.types[node].kind is Kind.DOUBLE else np.int64
        numbers = self._graph.payloads[node]
        return self.builder.table(np.fromiter(numbers, dtype, len(numbers)))

    def _arithmetic(self, node: int) -> Term:
        if node not in self._heads:
            return self._stepwise(node)
        sums, number = self._sums, self._heads[node]
        span = slice(sums.starts[number], sums.starts[number + 1])
        leaves, factors, magnitudes = sums.leaves[span], sums.weights[span], sums.magnitudes[span]
        addends: list[Addend] = []
        if len(leaves) >= LONG_SUM and (part := self._linear.integer_part(node, leaves, factors)):
            addends, is_left = [(1, part[0])], ~part[1]
            leaves, factors, magnitudes = leaves[is_left], factors[is_left], magnitudes[is_left]
        terms = self._results[leaves].tolist()
        size = float(sums.known_sizes[number])
        for term, magnitude in zip(terms, magnitudes.tolist(), strict=True):
            if not term.is_double:
                low, high = term.bounds
                size += magnitude * (high if high > -low else -low)
        if not size < _LARGEST_SAFE_SUM:
            return self._unflattened(node)
        weights = [int(each) if each % 1 == 0 else each for each in factors.tolist()]
        addends += zip(weights, terms, strict=True)
        constant = 0.0 if self._graph.types[node] is DOUBLE else 0
        return self.builder.linear(addends, constant)

    def _unflattened(self, head: int) -> Term:
        """A part of a sum that may overflow must stay a term, to be undefined when it does."""
        nodes = [head]
        for node in nodes:
            nodes += filter(self._sums.is_absorbed.__getitem__, self._graph.operands(node))
        for node in sorted(nodes):
            self.builder.origin = node
            term = self._results[node] = self._stepwise(node)
        return term

    def _stepwise(self, node: int) -> Term:
        op, operands = self._graph.ops[node], self._operands(node)
        if op is Op.SUB:
            return self.builder.difference(*operands)
        return self.builder.apply(op, *operands)

    def _distance(self, node: int) -> Term:
        left, right = self._operands(node)
        return self.builder.apply(Op.ABS, self.builder.difference(left, right))

    def _comparison(self, node: int) -> Term:
        op, operands = self._graph.ops[node], self._operands(node)
        tolerance = None
        if node in self._formulation.tolerant:
            tolerance = EQUALITY_TOLERANCE if op is Op.EQ else INEQUALITY_TOLERANCE
            operands = self._magnified(node, operands)
        if op is Op.GEQ or op is Op.GT:
            op, operands = Op.LEQ if op is Op.GEQ else Op.LT, operands[::-1]
        return self.builder.apply(op, *operands, data=tolerance)

    def _magnified(self, node: int, operands: list[Term]) -> list[Term]:
        """Small operands in a unit of their own size, so that the tolerance cannot swallow them."""
        size = max(operand.bounds.size for operand in operands)
        if not 1e-100 < size < SMALL_OPERANDS:
            return operands
        factor = 2.0 ** (1 - math.frexp(size)[1])
        if node not in self._graph.scopes:
            self.magnified[node] = factor
        return [self.builder.linear([(factor, operand)]) for operand in operands]

    def _is_on_step_arrays(self, node: int) -> bool:
        nodes = self._step_arrays.nodes
        return bool(nodes) and not nodes.isdisjoint(self._graph.operands(node))

    def _on_step_arrays(self, node: int) -> Term | None:
        """An element or a count. Any other node only passes the step arrays on."""
        if self._graph.types[node].depth:
            self._step_arrays.nodes.add(node)
            return None
        array, *indices = self._graph.operands(node)
        return self._step_arrays.read(self._graph.ops[node], array, list(map(self.term, indices)))

    def _selection(self, node: int) -> Term | Span | None:
        """An operator that only passes values on, and so applies to each part of a span."""
        if self._is_on_step_arrays(node):
            return self._on_step_arrays(node)
        op, operands = self._graph.ops[node], self._operands(node)
        if self._graph.types[node].kind is not Kind.INTERVAL:
            return self.builder.apply(op, *operands)
        parts = [each if isinstance(each, Span) else (each,) * 3 for each in operands]
        return Span(*(self.builder.apply(op, *part) for part in zip(*parts, strict=True)))

    def _measure(self, node: int) -> Term | None:
        if self._is_on_step_arrays(node) and self._graph.ops[node] is Op.COUNT:
            return self._on_step_arrays(node)
        container, *value = self._operands(node)
        if not isinstance(container, Span):
            return self._plain(node)
        if container.start.lengths:
            return self.builder.apply(Op.COUNT, container.start)
        if value:
            return self._intervals.contains(container, *value)
        return self._intervals.count(container)

    def _fold(self, node: int) -> Term:
        return self.loops.fold(_FOLDED_OPERATOR[self._graph.ops[node]], *self._operands(node))

    def _in_order(self, node: int) -> Term:
        """Engines keep a set's elements in any order, but a program sees them ascending."""
        sequence: Term = self.term(node)
        found = self._graph.types[node]
        if found.is_collection and found.kind is Kind.SET:
            return self.builder.apply(Op.SORT, sequence, sequence)
        return sequence

    def _sort(self, node: int) -> Term:
        items, keys = self._graph.operands(node)
        if items == keys:
            return self._plain(node)
        return self.builder.apply(Op.SORT, self._in_order(items), self.term(keys))

    def _positions(self, sequence: Term) -> Term:
        count = self.builder.apply(Op.COUNT, sequence)
        return self.builder.apply(Op.RANGE, self.builder.constant(0), count)

    def _scalar(self, node: int) -> Term:
        builder = self.builder
        arrays = list(map(self._in_order, self._graph.operands(node)))
        positions = self._positions(arrays[0])
        position = builder.element_of(positions)
        product = builder.apply(Op.PROD, *(builder.apply(Op.AT, x, position) for x in arrays))
        products = self.loops.generate(Loop(Op.GENERATE, position), positions, product)
        fit = builder.apply(Op.EQ, *(builder.apply(Op.COUNT, array) for array in arrays))
        return builder.apply(Op.IIF, fit, self.loops.fold(Op.SUM, products), builder.constant(None))

    def _piecewise(self, node: int) -> Term:
        builder = self.builder
        xs, ys, x = self._operands(node)
        points, heights = xs.data.tolist(), ys.data.tolist()
        slopes = [meanings.slope(points, heights, point) for point in range(len(points))]
        passed = [builder.apply(Op.LEQ, builder.constant(point), x) for point in points]
        beyond = builder.apply(Op.LT, builder.constant(points[-1]), x)
        # -1 before the first point and n after the last: there the look-ups are undefined.
        piece = builder.linear(((1, each) for each in (*passed, beyond)), -1)
        run = builder.difference(x, builder.apply(Op.AT, xs, piece))
        slope = builder.apply(Op.AT, builder.table(np.array(slopes, np.float64)), piece)
        rise = builder.apply(Op.PROD, slope, run)
        return builder.apply(Op.SUM, builder.apply(Op.AT, ys, piece), rise)

    def _parameter(self, node: int) -> Term | Span:
        builder, graph = self.builder, self._graph
        if node not in graph.payloads:
            return self._previous(node)
        source = self.term(graph.payloads[node])
        holds_spans = isinstance(source, Span) and graph.types[graph.payloads[node]].depth > 0
        if holds_spans:
            domain = self._positions(source.start)
        elif graph.ops[graph.payloads[node]] is Op.RANGE:
            domain = builder.apply(Op.RANGE, *self._operands(graph.payloads[node]))
        elif isinstance(source, Span):
            domain = self._intervals.as_domain(source)
        else:
            domain = self._in_order(graph.payloads[node])
        element = builder.element_of(domain)
        self._loop_domains[node] = domain, element
        if holds_spans:
            return Span(*(builder.apply(Op.AT, part, element) for part in source))
        return element

    def _previous(self, node: int) -> Term:
        found = self._graph.types[node]
        if not found.is_number:
            message = f"a recursive 'array' of elements of type '{found}' is not supported"
            raise Unsupported(message, site=self._graph.site(node))
        return self.builder.previous(is_double=found is DOUBLE, is_bool=found is BOOL)

    def _generate(self, node: int) -> Term | Span:
        _, template, *first = self._graph.operands(node)
        body_node, element_node, *previous = self._graph.operands(template)
        domain, element = self._loop_domains[element_node]
        loop = Loop(Op.GENERATE, element, *map(self.term, previous))
        body = self.term(body_node)
        if isinstance(body, Span):
            return Span(*(self.loops.generate(loop, domain, part) for part in body))
        return self.loops.generate(loop, domain, body, *map(self.term, first))

    def unstable_functions(self) -> set[Any]:
        """Those that it traced, though what they read may change during the search."""
        return self._tracer.unstable(self._graph) if self._tracer else set()

    def _traced(self, function: int, arguments: Sequence[int]) -> Term | None:
        from lsp2py_runtime.ir.tracing.tracer import Tracer

        self._tracer = self._tracer or Tracer(self.builder, self._barred)
        domains = (
            {element: domain for domain, element in self._loop_domains.values()}
            if self._graph.scopes.keys() & arguments
            else {}
        )
        return self._tracer.traced(
            self._graph.payloads[function], list(map(self._in_order, arguments)), domains
        )

    def _call(self, node: int) -> Term:
        function, *arguments = self._graph.operands(node)
        if (traced := self._traced(function, arguments)) is not None:
            return traced
        operands: list[Term] = []
        for argument in map(self.term, arguments):
            operands += argument if isinstance(argument, Span) else [argument]
        types = self._graph.types
        call = ExternalCall(function, tuple(types[each] for each in arguments), types[node])
        term = self.builder.make(Op.CALL, operands, call)
        context = self._graph.payloads[function].context
        promised: Sequence[Any] = (context.lowerBound, context.upperBound)
        low, high = max(term.bounds.low, promised[0]), min(term.bounds.high, promised[1])
        term.bounds = Bounds(low, max(low, high))
        return term
