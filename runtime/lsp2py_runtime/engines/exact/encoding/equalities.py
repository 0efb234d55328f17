"""Shorter equalities that follow from a dense system of them, by Gaussian elimination.

A solver propagates one equality at a time, so it learns nothing from long ones until most of their
variables are fixed.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.ops import DECISIONS, Op

# The coefficient of each term in a sum that is 0. The constant stands under None.
Equality = dict[Term | None, int]

FEWEST_EQUALITIES = 4
MOST_EQUALITIES = 100
MOST_TERMS = 100
LARGEST_COEFFICIENT = 10**4
# Sums may share their addends, so opening them all could take exponential time.
DEEPEST_SUM = 3


def implied_equalities(constraints: Sequence[Term]) -> list[Equality]:
    """Nothing unless the system leaves at most half of its terms free."""
    stated = [x for x in constraints if x.op is Op.EQ and all(map(_is_whole, x.operands))]
    if not FEWEST_EQUALITIES <= len(stated) <= MOST_EQUALITIES:
        return []
    rows = [row for row in map(_equality_of, stated) if not _has_flags(row)]
    terms = list(dict.fromkeys(term for row in rows for term in row if term is not None))
    if not FEWEST_EQUALITIES <= len(terms) <= min(2 * len(rows), MOST_TERMS):
        return []
    reduced = _reduced(rows, terms)
    longest = max(map(len, rows))
    return [
        row
        for row in reduced
        if len(row) < longest and max(map(abs, row.values())) <= LARGEST_COEFFICIENT
    ]


def _is_whole(term: Term) -> bool:
    return not (term.is_double or term.partial or term.lengths)


def _has_flags(row: Equality) -> bool:
    """Solvers have better ways with counts of booleans."""
    return any(term is not None and term.bounds == (0, 1) for term in row)


def _is_opened(total: Term, depth: int) -> bool:
    return depth < DEEPEST_SUM and any(x.op not in DECISIONS for x in total.operands)


def _addends(term: Term, weight: int, depth: int) -> Iterator[tuple[Term | None, int]]:
    """An inner sum of decisions, such as the value that a row of flags chooses, stays whole."""
    if term.is_constant:
        yield None, weight * term.data
    elif term.op is Op.LINEAR and (depth == 0 or _is_opened(term, depth)):
        yield None, weight * term.data.constant
        for coefficient, operand in zip(term.data.coefficients, term.operands, strict=True):
            yield from _addends(operand, weight * coefficient, depth + 1)
    else:
        yield term, weight


def _equality_of(constraint: Term) -> Equality:
    row: Equality = {}
    for sign, side in zip((1, -1), constraint.operands, strict=True):
        for term, weight in _addends(side, sign, 0):
            row[term] = row.get(term, 0) + weight
    return {term: weight for term, weight in row.items() if weight}


def _reduced(rows: Sequence[Equality], terms: Sequence[Term]) -> list[Equality]:
    """The reduced echelon form, in integers."""
    done: list[Equality] = []
    for term in terms:
        if pivot := min((row for row in rows if term in row), key=len, default=None):
            rows = [_without(term, row, pivot) for row in rows if row is not pivot]
            done = [*(_without(term, row, pivot) for row in done), pivot]
    return done


def _without(term: Term, row: Equality, pivot: Equality) -> Equality:
    if term not in row:
        return row
    merged = {x: pivot[term] * row.get(x, 0) - row[term] * pivot.get(x, 0) for x in row | pivot}
    divisor = math.gcd(*merged.values())
    return {x: weight // divisor for x, weight in merged.items() if weight}
