"""The types of model expressions, and the Python values that they take."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cache
from typing import Any

# An int, a float, an Interval, or a tuple for a list, a set (ascending) or an array.
# None is the undefined value.
Value = Any
Number = int | float

# A result beyond this size is undefined. -2**63 is left out, so that negation is always safe.
LARGEST_INT = 2**63 - 1


class Kind(IntEnum):
    """What an expression, or the innermost element of an array, is. Numbers widen in order."""

    BOOL = auto()
    INT = auto()
    DOUBLE = auto()
    LIST = auto()
    SET = auto()
    INTERVAL = auto()
    FUNCTION = auto()


class Type:
    """A kind, inside `depth` levels of array. There is one object per type: see `type_of`."""

    __slots__ = ("depth", "domain", "is_collection", "is_number", "kind")

    def __init__(self, kind: Kind, depth: int, domain: int) -> None:
        self.kind = kind
        self.depth = depth
        # The n of `list(n)` and `set(n)`; 0 for derived sets and all other kinds.
        self.domain = domain
        self.is_number = depth == 0 and kind <= Kind.DOUBLE
        self.is_collection = depth == 0 and kind in (Kind.LIST, Kind.SET)

    @property
    def is_flat(self) -> bool:
        """Whether this is a collection or a one-level array of numbers."""
        return self.is_collection or (self.depth == 1 and self.kind <= Kind.DOUBLE)

    @property
    def element(self) -> Type:
        """The type of what an array, a collection or an interval holds."""
        return type_of(self.kind, self.depth - 1, self.domain) if self.depth else INT

    @property
    def array(self) -> Type:
        return type_of(self.kind, self.depth + 1, self.domain)

    def __str__(self) -> str:
        return "array" if self.depth else self.kind.name.lower()


@cache
def type_of(kind: Kind, depth: int, domain: int, /) -> Type:
    return Type(kind, depth, domain)


BOOL = type_of(Kind.BOOL, 0, 0)
INT = type_of(Kind.INT, 0, 0)
DOUBLE = type_of(Kind.DOUBLE, 0, 0)
DERIVED_SET = type_of(Kind.SET, 0, 0)
INTERVAL = type_of(Kind.INTERVAL, 0, 0)
FUNCTION = type_of(Kind.FUNCTION, 0, 0)


def type_of_number(number: Number) -> Type:
    if isinstance(number, float):
        return DOUBLE
    return BOOL if 0 <= number <= 1 else INT


@dataclass(frozen=True)
class Interval:
    """The integers from `start` up to but not including `end`."""

    start: int
    end: int
    present: bool = True


VOID = Interval(0, 0, present=False)
