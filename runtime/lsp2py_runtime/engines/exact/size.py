"""How large a problem's encoding would be, told cheaply and without building it."""

from __future__ import annotations

import math
from collections.abc import Iterator

from lsp2py_runtime.engines.exact.backends.program import INTERVAL_WEIGHT
from lsp2py_runtime.engines.exact.refusals import TOO_LARGE, Inexpressible
from lsp2py_runtime.engines.exact.shapes import Shapes
from lsp2py_runtime.engines.protocol import Refusal
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.ops import COLLECTION_DECISIONS, NUMBER_DECISIONS, Op
from lsp2py_runtime.structure.scheduling.parts import Machine
from lsp2py_runtime.structure.scheduling.recognition import Scheduling

# Beside another engine, a larger encoding costs more time than it saves.
LARGEST_HELPFUL = 750_000
# Unless the model is nearly linear, so does one beyond this much a second, and the second size.
_HELPFUL_A_SECOND = 40_000
_ALWAYS_HELPFUL = 100_000
# So many entries of tables take as long to send as a term.
_ENTRIES_FOR_A_TERM = 10
# A literal of a list's view takes part in about this many constraints.
_VIEW_WEIGHT = 4
_LINEAR = NUMBER_DECISIONS | {Op.CONSTANT, Op.LINEAR, Op.EQ, Op.LEQ, Op.LT, Op.NOT}
# A nearly linear model has at most this many other terms for each decision.
_MOST_OTHER_TERMS = 0.1
_PAIRWISE = (Op.SORT, Op.DISTINCT, Op.UNION, Op.INTERSECTION)
_SIZED_BY_OPERANDS = frozenset(
    {Op.CONSTANT, Op.BOOL, Op.INT, Op.FLOAT, Op.LINEAR, Op.PROD, Op.MIN, Op.MAX, Op.ABS, Op.IIF}
    | {Op.EQ, Op.NEQ, Op.LEQ, Op.LT, Op.NOT, Op.AND, Op.OR}
)
_SCANS = (Op.CONTAINS, Op.INDEX_OF, Op.FIND, Op.PARTITION, Op.DISJOINT, Op.COVER)


def encoding_size(problem: Problem) -> int:
    """Roughly the number of variables and literals."""
    layout, rest, rows = problem.analysis(Scheduling).layout, problem.without_rows, problem.rows
    of_rows = len(rows.decisions) + 2 * len(rows.nodes)
    if not layout and _SIZED_BY_OPERANDS.issuperset(problem.operators):
        return of_rows + sum([len(term.operands) or 1 for term in rest.terms])
    fixed = (
        [x for x in layout.machines if x.order and x.order.lengths[0].shortest] if layout else []
    )
    tasks = INTERVAL_WEIGHT * sum(len(machine.slots) for machine in fixed)
    # The tasks of a huge schedule are most of it, and counting the rest would take seconds.
    return tasks if tasks > LARGEST_HELPFUL else of_rows + rest.analysis(_total_size)[0]


def _total_size(problem: Problem) -> tuple[int, Term | None]:
    """Also gives the term that adds most to it."""
    total, most, heaviest = 0, 0, None
    for size, term in _sizes(problem):
        total += size
        if size > most:
            most, heaviest = size, term
    return total, heaviest


def is_linear(problem: Problem) -> bool:
    return _LINEAR.issuperset(problem.operators)


def is_nearly_linear(problem: Problem) -> bool:
    if not problem.decision_operators <= NUMBER_DECISIONS:
        return False
    others = sum(count for op, count in problem.operators.items() if op not in _LINEAR)
    return others <= _MOST_OTHER_TERMS * len(problem.decisions)


def is_mixed(problem: Problem) -> bool:
    """Whether it has both floats and integers, and no other decisions."""
    return {Op.FLOAT} < problem.decision_operators <= NUMBER_DECISIONS


def largest_helpful(problem: Problem, seconds: float | None) -> int:
    """The size of the largest encoding that pays beside another engine, under a time limit."""
    if seconds is None or 2 * len(problem.decisions) > LARGEST_HELPFUL or is_nearly_linear(problem):
        return LARGEST_HELPFUL
    return min(LARGEST_HELPFUL, max(_ALWAYS_HELPFUL, int(_HELPFUL_A_SECOND * seconds)))


def can_be_searched_in_parts(problem: Problem, seconds: float | None) -> bool:
    """Whether the child can soon hold and evaluate all the terms."""
    most = largest_helpful(problem, seconds)
    if 2 * len(problem.decisions) > most or problem.term_count > most:
        return False
    entries = sum(term.data.size for term in problem.terms_with(Op.TABLE))
    return entries <= _ENTRIES_FOR_A_TERM * most and _external_call(problem) is None


def _external_call(problem: Problem) -> Term | None:
    return next(iter(problem.terms_with(Op.CALL)), None)


def estimate(problem: Problem, largest: float) -> tuple[int, Refusal | None]:
    """The size, and a refusal: for an external function, or the largest term of a huge model."""
    if call := _external_call(problem):
        return 0, Inexpressible("of an external function", call).refusal
    total, heaviest = problem.analysis(_total_size)
    reason = f"{TOO_LARGE}: about {total:,} variables and literals"
    return total, None if total <= largest else Inexpressible(reason, heaviest).refusal


def _sizes(problem: Problem) -> Iterator[tuple[int, Term]]:
    shapes = Shapes(problem)
    terms = shapes.rest.terms
    for machine in shapes.machines:
        yield INTERVAL_WEIGHT * _usable(machine, shapes), machine.constraints[0]
    for resource in shapes.resources:
        yield INTERVAL_WEIGHT * len(resource.uses), resource.constraints[0]
    passes = {
        term.data.element: _passes(term.operands[0], shapes)
        for term in terms
        if term.op is Op.FOLD or term.op is Op.GENERATE
    }
    positioned: set[Term] = set()
    for term in terms:
        if term.operands:
            copies = math.prod(passes.get(each, 1) for each in term.free) if term.free else 1
            yield copies * _own_size(term), term
            positioned.update(_lists_read_by_position(term, shapes))
        elif term.op is not Op.TABLE:
            yield (term.lengths[0].longest if term.op in COLLECTION_DECISIONS else 1), term
    for route in shapes.routes:
        yield _VIEW_WEIGHT * len(shapes.allowed(route)) ** 2, route
    for items in positioned:
        yield _VIEW_WEIGHT * len(shapes.allowed(items)) * shapes.longest(items), items


def _usable(machine: Machine, shapes: Shapes) -> int:
    return len(shapes.allowed(machine.order) if machine.order else machine.slots)


def _passes(domain: Term, shapes: Shapes) -> int:
    if domain.op is Op.RANGE:
        # A range up to a list's count is no longer than the list may be.
        for count in (domain.operands[1], *domain.operands[1].operands):
            if count.op is Op.COUNT and count.operands[0].op in COLLECTION_DECISIONS:
                spare = count.bounds.high - shapes.longest(count.operands[0])
                return max(domain.lengths[0].longest - int(spare), 1)
    return domain.lengths[0].longest


def _lists_read_by_position(term: Term, shapes: Shapes) -> list[Term]:
    source = term.operands[0]
    if term.op not in (Op.AT, Op.ITEM, Op.INDEX_OF, Op.GENERATE, Op.SORT):
        return []
    if source.op is Op.ARRAY and len(source.lengths) == 2:
        return [each for each in source.operands if each.op is Op.LIST]
    if source.op is not Op.LIST:
        return []
    index = term.operands[1]
    is_end = (index.is_constant and index.data == 0) or shapes.is_last_of_route(source, index)
    return [] if source in shapes.routes and (is_end or term.op is Op.INDEX_OF) else [source]


def _own_size(term: Term) -> int:
    source = term.operands[0]
    lengths = [length.longest for length in source.lengths]
    if term.op is Op.AT or term.op is Op.ITEM:
        pairs = zip(term.operands[1:], lengths, strict=False)
        return math.prod(1 if _is_fixed(index) else _reach(index, size) for index, size in pairs)
    if term.op in _PAIRWISE:
        return sum(each.lengths[0].longest for each in term.operands if each.lengths) ** 2
    if term.op in _SCANS and lengths:
        is_direct = term.op in (Op.CONTAINS, Op.INDEX_OF, Op.FIND) and _is_fixed(term.operands[1])
        is_keyed = source.op in COLLECTION_DECISIONS or len(lengths) > 1
        return math.prod(lengths[:-1] if is_direct and is_keyed else lengths)
    if term.op is Op.ELEMENT_SUM:
        return lengths[0]
    if term.op is Op.FOLD:
        return lengths[0] if lengths else 1
    return len(term.operands)


def _reach(index: Term, size: int) -> int:
    return max(int(min(index.bounds.high, size - 1) - max(index.bounds.low, 0)) + 1, 1)


def _is_fixed(index: Term) -> bool:
    """Whether an index is likely to be a constant once the loops are unrolled."""
    if index.op is Op.LINEAR:
        return all(each.op is Op.PARAMETER for each in index.operands)
    return index.op is Op.CONSTANT or index.op is Op.PARAMETER
