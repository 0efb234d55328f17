"""Laying out a search's memory, and converting values to and from its words."""

from __future__ import annotations

import mmap
import struct
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.state import UNDEFINED
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.types import Number, Value

Words = NDArray[np.int64]

# Before a sequence's elements stand the offset of its positions, and its length.
SEQUENCE_HEADER = 2
# Of more memory than this, most is room for arrays that stay short.
_MOST_DENSE_WORDS = 2**24
_DOUBLE, _WORD = struct.Struct("d"), struct.Struct("q")


class TooLarge(Exception):
    """The model needs more memory than a search may have."""


def to_word(number: Number | None, is_double: bool) -> int:
    if number is None:
        return UNDEFINED
    return int(_WORD.unpack(_DOUBLE.pack(number + 0.0))[0] if is_double else number)


def to_words(numbers: NDArray[Any]) -> Words:
    return (numbers + 0.0).view(np.int64) if numbers.dtype.kind == "f" else numbers


def words_of(numbers: Sequence[Number], are_doubles: NDArray[np.bool_]) -> Words:
    """`to_word` for each."""
    if not are_doubles.any():
        return np.array(numbers, np.int64)
    mixed, words = np.array(numbers, object), np.empty(len(numbers), np.int64)
    words[~are_doubles] = mixed[~are_doubles]
    words[are_doubles] = to_words(mixed[are_doubles].astype(np.float64))
    return words


def from_word(memory: Words, word: int, is_double: bool, depth: int) -> Value:
    """The number, or the sequence `depth` levels deep, that a word stands for."""
    if word == UNDEFINED:
        return None
    if depth == 0:
        return _DOUBLE.unpack(_WORD.pack(word))[0] if is_double else word
    words = memory[word + 1 : word + 1 + memory[word]].tolist()
    if depth == 1 and not is_double and UNDEFINED not in words:
        return tuple(words)
    return tuple(from_word(memory, each, is_double, depth - 1) for each in words)


def _zeros(count: int) -> Words:
    """NumPy asks for huge pages, of which one written word would occupy a whole one."""
    if count <= _MOST_DENSE_WORDS:
        return np.zeros(count, np.int64)
    pages = mmap.mmap(-1, count * _WORD.size, access=mmap.ACCESS_COPY)
    with suppress(AttributeError, OSError):
        pages.madvise(mmap.MADV_NOHUGEPAGE)
    return np.frombuffer(pages, np.int64)


class MemoryLayout:
    """Hands out words of memory, and remembers those that do not start at 0."""

    def __init__(self, reserved: int) -> None:
        self.size = reserved
        self._contents: list[tuple[int, Any]] = []
        self._tables: dict[Term, int] = {}

    def reserve(self, words: int) -> int:
        start, self.size = self.size, self.size + words
        if self.size > tuning.MOST_MEMORY_WORDS:
            raise TooLarge
        return start

    def store(self, words: Any) -> int:
        start = self.reserve(len(words))
        self.fill(start, words)
        return start

    def fill(self, start: int, words: Any) -> None:
        self._contents.append((start, words))

    def sequence(self, elements: Any) -> int:
        header = self.store([0, len(elements)])
        self.store(elements)
        return header + 1

    def table(self, term: Term) -> int:
        if term not in self._tables:
            self._tables[term] = self._rows(to_words(term.data))
        return self._tables[term]

    def _rows(self, words: Words) -> int:
        return self.sequence(words if words.ndim == 1 else [self._rows(row) for row in words])

    def fresh_memory(self) -> Words:
        memory = _zeros(self.size)
        for start, words in self._contents:
            memory[start : start + len(words)] = words
        return memory


class Packer:
    """Puts tables end to end in one vector, and gives their offsets."""

    def __init__(self, dtype: Any) -> None:
        self.size = 0
        self._parts = [np.zeros(0, dtype)]
        self._offsets: dict[Hashable, int] = {}

    def add(self, table: NDArray[Any]) -> int:
        with np.errstate(over="ignore"):
            self._parts.append(np.ascontiguousarray(table, self._parts[0].dtype).ravel())
        self.size += table.size
        return self.size - table.size

    def share(self, key: Hashable, table: NDArray[Any]) -> int:
        """Tables with equal keys are stored once."""
        if key not in self._offsets:
            self._offsets[key] = self.add(table)
        return self._offsets[key]

    def vector(self) -> Vector[Any]:
        """Asked again, it gives the same numbers and not a copy."""
        if len(self._parts) > 1:
            self._parts = [np.concatenate(self._parts, dtype=self._parts[0].dtype)]
        return Vector(self._parts[0])
