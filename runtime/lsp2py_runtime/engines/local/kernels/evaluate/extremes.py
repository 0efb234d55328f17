"""A long `min` or `max`. It reads all its operands only when the last best one leaves."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.primitives import kernel
from lsp2py_runtime.engines.local.kernels.evaluate.journal import write
from lsp2py_runtime.engines.local.state import (
    UNDEFINED,
    ExtremeWord,
    OperandWord,
    Search,
    ValueCell,
)

_OPERAND_SIZE, _HEADER_SIZE = len(OperandWord), len(ExtremeWord)


@kernel
def _ordered(extreme: ValueCell, word: int) -> int:
    """The bits of doubles, changed so that they compare as integers; and changed back."""
    return word ^ (2**63 - 1) if extreme.is_double and word < 0 else word


@kernel
def _key(search: Search, extreme: ValueCell, word: int) -> int:
    """An integer that is lower the better the value."""
    flipped = _ordered(extreme, word)
    return ~flipped if search.memory[extreme.state + ExtremeWord.IS_MAXIMUM] else flipped


@kernel
def _operand_key(search: Search, extreme: ValueCell, operand: int, word: int) -> int:
    if search.memory[operand + OperandWord.IF_TRUE] == UNDEFINED:
        return _key(search, extreme, word)
    branch = OperandWord.IF_TRUE if word else OperandWord.IF_FALSE
    return _key(search, extreme, search.memory[operand + branch])


@kernel
def replace_operand(search: Search, extreme: ValueCell, operand: int, old: int, new: int) -> bool:
    """Gives whether the result may have changed."""
    least = search.memory[extreme.state + ExtremeWord.KEY]
    holders = search.memory[extreme.state + ExtremeWord.HOLDERS]
    before = _operand_key(search, extreme, operand, old)
    after = _operand_key(search, extreme, operand, new)
    if after < least:
        write(search, extreme.state + ExtremeWord.KEY, after)
        write(search, extreme.state + ExtremeWord.HOLDERS, 1)
        return True
    change = int(after == least) - int(before == least)
    if change != 0:
        write(search, extreme.state + ExtremeWord.HOLDERS, holders + change)
    return change != 0 and holders + change <= 0


@kernel
def extreme_of(search: Search, extreme: ValueCell) -> int:
    least = search.memory[extreme.state + ExtremeWord.KEY]
    if search.memory[extreme.state + ExtremeWord.HOLDERS] <= 0:
        least, holders = 2**63 - 1, 0
        for place in range(search.memory[extreme.state + ExtremeWord.OPERAND_COUNT]):
            operand = extreme.state + _HEADER_SIZE + _OPERAND_SIZE * place
            word = search.memory[search.memory[operand + OperandWord.CELL]]
            key = _operand_key(search, extreme, operand, word)
            holders = 1 if key < least else holders + (key == least)
            least = min(least, key)
        write(search, extreme.state + ExtremeWord.KEY, least)
        write(search, extreme.state + ExtremeWord.HOLDERS, holders)
    is_maximum = search.memory[extreme.state + ExtremeWord.IS_MAXIMUM]
    return _ordered(extreme, ~least if is_maximum else least)
