"""Which `min` and `max` become cells that follow their operands, and how those are stored."""

from __future__ import annotations

from collections.abc import Sequence

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.compile.memory import to_word
from lsp2py_runtime.engines.local.state import UNDEFINED
from lsp2py_runtime.ir.addends import addends_of
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.ops import Op

# A key that no operand beats, so that the first evaluation reads them all.
_BEFORE_ALL = -(2**63)
_EXTREMES = frozenset({Op.MIN, Op.MAX})


def is_long_extreme(term: Term) -> bool:
    if term.op not in _EXTREMES:
        return False
    return len(term.operands) > tuning.MOST_COMPILED_OPERANDS and not (term.free or term.partial)


def _is_choice(operand: Term) -> bool:
    return (
        operand.op is Op.IIF and operand.operands[1].is_constant and operand.operands[2].is_constant
    )


def cells_read(extreme: Term) -> list[Term]:
    """For each operand, the term whose cell it reads: `flag ? a : b` needs only the flag's."""
    return [x.operands[0] if _is_choice(x) else x for x in extreme.operands]


def has_mixed_types(extreme: Term) -> bool:
    return any(x.is_double != extreme.is_double and not _is_choice(x) for x in extreme.operands)


def extreme_words(extreme: Term, cells: Sequence[int]) -> list[int]:
    """As `ExtremeWord` and `OperandWord` lay them out."""
    words = [_BEFORE_ALL, 0, int(extreme.op is Op.MAX), len(cells)]
    for operand, cell in zip(extreme.operands, cells, strict=True):
        if _is_choice(operand):
            words += [cell, *(to_word(x.data, extreme.is_double) for x in operand.operands[1:])]
        else:
            words += [cell, UNDEFINED, UNDEFINED]
    return words


def plateaus_of(cost: Term) -> list[tuple[float, Term]]:
    """The long maxima of integers that a cost adds to other things, each with its weight."""
    addends = [(w, x) for w, x in addends_of(cost) if w and not x.is_constant]
    found = [
        (float(abs(weight)), term)
        for weight, term in addends
        if is_long_extreme(term) and not term.is_double and (term.op is Op.MAX) == (weight > 0)
    ]
    return found if len(addends) > 1 and len(found) <= tuning.MOST_PLATEAUS else []
