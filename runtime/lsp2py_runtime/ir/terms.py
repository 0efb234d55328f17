"""Terms: the simplified expressions that engines see, each with what is known of its value.

A term is a number or a *sequence*: an array, a list or a set. There are no intervals, lambdas,
subtractions or `>=`. A sequence that is never defined, such as a row of an empty array, may have
no `lengths`; it is then only ever a branch of IIF, an element of ARRAY or an argument of CALL.
Operators mean what `model/operators.py` says, apart from these:

CONSTANT      `data` is the number, or None for the undefined value.
TABLE         `data` is a rectangular NumPy array of int64 or float64.
BOOL INT FLOAT LIST SET
              A decision; `data` is its place in `Problem.decisions`. `bounds` is its domain. A
              list whose `lengths` are ((n, n),) is a permutation: engines must keep it full.
PARAMETER     A loop's variable.
LINEAR        `data` is a `Linear`: a coefficient for each operand, and a constant.
EQ LEQ        `data` is a tolerance for `arithmetic.are_close`, or None when exact.
RANGE         The integers from one operand up to the other. Only ever a loop's domain.
FOLD          Operands: domain, body. `data` is a `Loop` whose `op` joins the body's values.
GENERATE      Operands: domain, body, and the first `previous` if the `Loop` has one.
ELEMENT_SUM   Operands: a collection decision c, a TABLE w. The sum of w[v] for v in c.
ARC_SUM       Operands: a list decision r, a TABLE d. The sum of d[r[i-1]][r[i]] for 0 < i < count.
CALL          `data` is an `ExternalCall`; the operands are its arguments, an interval as three.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable
from operator import attrgetter
from typing import Any, NamedTuple

from lsp2py_runtime.model.bounds import ANYTHING, Bounds
from lsp2py_runtime.model.operators import name_of
from lsp2py_runtime.model.ops import DECISIONS, Op
from lsp2py_runtime.model.types import Number, Type

# A sum of this many integer decisions is a term of its own, even inside another sum.
LONG_SUM = 50_000
NO_PARAMETERS: frozenset[Term] = frozenset()
# Reading a member from an enum takes as long as ten other reads.
_CONSTANT = Op.CONSTANT
operands_of = attrgetter("operands")
_rank_of = attrgetter("rank")


class Length(NamedTuple):
    shortest: int
    longest: int


class Term:
    """Equal terms are one object, so they compare and hash by identity."""

    __slots__ = (
        "bounds",
        "data",
        "free",
        "has_holes",
        "is_double",
        "lengths",
        "may_fail",
        "op",
        "operands",
        "origin",
        "partial",
        "rank",
    )

    def __init__(
        self,
        op: Op,
        operands: tuple[Term, ...],
        data: Any,
        rank: int,
        origin: int,
        bounds: Bounds = ANYTHING,
    ) -> None:
        self.op = op
        self.operands = operands
        self.data = data
        # Higher than the rank of every operand.
        self.rank = rank
        # The graph node that it came from, for messages.
        self.origin = origin
        # These two describe the number, or the innermost elements of the sequence.
        self.is_double = False
        self.bounds = bounds
        # One entry for each dimension of a sequence; empty for a number.
        self.lengths: tuple[Length, ...] = ()
        # Whether it may be undefined; and whether that may happen with defined operands.
        self.partial = False
        self.may_fail = False
        # Whether an element of the sequence, at any depth, may be undefined.
        self.has_holes = False
        # The parameters of enclosing loops that it depends on.
        self.free = NO_PARAMETERS

    @property
    def is_constant(self) -> bool:
        """Whether this is a defined constant number."""
        return self.op is _CONSTANT and self.data is not None

    @property
    def name(self) -> str:
        """What an LSP program calls the operator."""
        return name_of(self.data.op if self.op is Op.FOLD else self.op)

    def __repr__(self) -> str:
        if self.op is Op.CONSTANT:
            return repr(self.data)
        operands = ", ".join(f"#{operand.rank}" for operand in self.operands[:6])
        return f"{self.op.name}#{self.rank}({operands})"


class Linear(NamedTuple):
    """All ints, or all floats. A zero coefficient only passes on an undefined value."""

    coefficients: tuple[Number, ...]
    constant: Number


class Loop(NamedTuple):
    op: Op
    element: Term
    previous: Term | None = None

    @property
    def parameters(self) -> tuple[Term, ...]:
        return (self.element,) if self.previous is None else (self.element, self.previous)


class ExternalCall(NamedTuple):
    # The graph node of the external function.
    function: int
    argument_types: tuple[Type, ...]
    result_type: Type


def reachable(roots: Iterable[Term], within: Callable[[Term], object] | None = None) -> list[Term]:
    """The roots and all that they depend on, operands first, as far as `within` holds."""
    distinct = dict.fromkeys(roots)
    seen, found = set(distinct), list(distinct if within is None else filter(within, distinct))
    for term in found:
        for operand in term.operands:
            if operand not in seen:
                seen.add(operand)
                if within is None or within(operand):
                    found.append(operand)
    found.sort(key=_rank_of)
    return found


def inner_terms(roots: Iterable[Term], known: Container[Term] = ()) -> list[Term]:
    """Those of `reachable` that have operands, short of the known terms."""
    found = [root for root in dict.fromkeys(filter(operands_of, roots)) if root not in known]
    seen = set(found)
    for term in found:
        for operand in term.operands:
            if operand.operands and operand not in seen and operand not in known:
                seen.add(operand)
                found.append(operand)
    found.sort(key=_rank_of)
    return found


def dependents(sources: Iterable[Term], terms: Iterable[Term]) -> set[Term]:
    """The sources, and those of the terms that depend on one. The terms come operands first."""
    found = set(sources)
    for term in terms:
        if not found.isdisjoint(term.operands):
            found.add(term)
    return found


def is_last_position(index: Term, sequence: Term) -> bool:
    """Whether the index is the sequence's `count - 1`, which for a fixed length is a constant."""
    shortest, longest = sequence.lengths[0]
    if shortest == longest:
        return index.is_constant and index.data == longest - 1
    if index.op is not Op.LINEAR or index.data != ((1,), -1):
        return False
    return index.operands[0].op is Op.COUNT and index.operands[0].operands[0] is sequence


def only_decisions(terms: Iterable[Term]) -> dict[Term, Term | None]:
    """For each term that depends on a decision: that one, or None if there are several.

    The terms must come operands first.
    """
    only: dict[Term, Term | None] = {}
    for term in terms:
        found = {term} if term.op in DECISIONS else {only[x] for x in term.operands if x in only}
        if found:
            only[term] = found.pop() if len(found) == 1 else None
    return only


def loop_body(body: Term, loop: Loop) -> list[Term]:
    """The terms that a loop computes anew on each pass, inner loops' included."""
    parameters = loop.parameters
    return reachable([body], within=lambda term: not term.free.isdisjoint(parameters))
