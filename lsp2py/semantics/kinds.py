"""Kinds: the set of things that a value may be.

A kind always errs on the large side. The lowering uses Python's own operator only where the kind
shows that it means the same, and a runtime helper elsewhere.
"""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field
from enum import IntEnum, auto
from functools import cache

from lsp2py.syntax import nodes as lsp


class Tag(IntEnum):
    NIL = auto()
    BOOL = auto()
    BIT = auto()  # The literal 0 or 1.
    NATURAL = auto()  # An int that is not negative.
    INT = auto()
    DOUBLE = auto()
    STRING = auto()
    NUMERAL = auto()  # With STRING: its text may also be that of a number or of a map.
    DATA_STRING = auto()  # A string only because input data might be anything.
    RANGE = auto()
    NATURAL_RANGE = auto()
    MODEL = auto()
    # With MODEL, these four say what else than a boolean the expression, or its elements, may be.
    MODEL_INT = auto()
    MODEL_DOUBLE = auto()
    MODEL_COLLECTION = auto()
    MODEL_COMPOUND = auto()
    NATIVE = auto()  # A library object that holds no model expression.
    # Library objects that only a closed world tells apart.
    READER = auto()
    WRITER = auto()
    SOLVER = auto()
    MEMBERS = auto()  # The value of a list or a set.
    INSTANCE = auto()  # An object or a class of the program.
    ANY = auto()
    # What `==` and `+` give when an operand that should have been set is nil. Without these two,
    # no element of a map of decisions could count as a model expression.
    STRAY_BOOL = auto()
    STRAY_STRING = auto()


@dataclass(eq=False)
class Slot:
    """The kind of a variable, of a function's result, or of a map's content. It only grows."""

    kind: Kind = frozenset()
    # Code that the analysis cannot see may read or change what it holds.
    is_exposed: bool = False


@dataclass(eq=False)
class MapSite:
    """All the maps that one place in the program makes."""

    values: Slot = field(default_factory=Slot)
    keys: Slot = field(default_factory=Slot)
    # The same values, by the literal string that was their key, or else under None.
    labelled: dict[str | None, Slot] = field(default_factory=lambda: defaultdict(Slot))
    holds_data: bool = False
    depth: int = 0
    inner: MapSite | None = None
    # Set if it stands for the objects of a class, whose fields are its labels.
    class_name: str = ""


Routine = lsp.Function | lsp.Lambda
Atom = Tag | MapSite | Routine
Kind = frozenset[Atom]


def kind_of(*atoms: Atom) -> Kind:
    return frozenset(atoms)


NOTHING = kind_of()
NIL = kind_of(Tag.NIL)
BOOL = kind_of(Tag.BOOL)
INT = kind_of(Tag.INT)
BOOL_MODEL = kind_of(Tag.MODEL)
INT_MODEL = BOOL_MODEL | {Tag.MODEL_INT}
NUMBER_MODEL = INT_MODEL | {Tag.MODEL_DOUBLE}
MODEL = NUMBER_MODEL | {Tag.MODEL_COLLECTION, Tag.MODEL_COMPOUND}
ANY = kind_of(Tag.ANY)
WORD = kind_of(Tag.STRING)
STRING = WORD | {Tag.NUMERAL}
NUMBER = kind_of(Tag.INT, Tag.DOUBLE)
BOOLEANS = kind_of(Tag.BOOL, Tag.STRAY_BOOL)
NATURALS = BOOLEANS | {Tag.BIT, Tag.NATURAL}
INTEGERS = NATURALS | INT
NUMBERS = INTEGERS | NUMBER
STRINGS = STRING | {Tag.DATA_STRING, Tag.STRAY_STRING}
STRAYS = kind_of(Tag.NIL, Tag.STRAY_BOOL, Tag.STRAY_STRING)
OPAQUE = kind_of(Tag.ANY, Tag.INSTANCE)
SCALAR_DATA = NIL | BOOL | NUMBER | {Tag.DATA_STRING, Tag.NATIVE}
# How the text form of a value that is not a string may start.
_TEXT_OF_ANOTHER_TYPE = re.compile(r"-?([0-9]|inf|nan)|[{\[<]")
COMPARISONS = frozenset({"==", "!=", "<", "<=", ">", ">="})


def surely(kind: Kind, allowed: Kind) -> bool:
    return bool(kind) and kind <= allowed


def surely_model(kind: Kind) -> bool:
    """A model expression, unless something that the program should have set is nil."""
    return Tag.MODEL in kind and kind <= MODEL | STRAYS


def surely_map(kind: Kind) -> bool:
    return bool(kind) and all(isinstance(atom, MapSite) for atom in kind)


def sites(kind: Kind) -> list[MapSite]:
    return [atom for atom in kind if isinstance(atom, MapSite)]


def functions(kind: Kind) -> list[Routine]:
    return [atom for atom in kind if isinstance(atom, lsp.Node)]


def may_be_plain(kind: Kind) -> bool:
    return not kind <= (MODEL | NIL | {Tag.STRAY_STRING} if Tag.MODEL in kind else NIL)


def literal_kind(value: object) -> Kind:
    if value is None or isinstance(value, bool):
        return NIL if value is None else BOOL
    if isinstance(value, int):
        return kind_of(Tag.BIT if value <= 1 else Tag.NATURAL)
    if isinstance(value, str):
        return STRING if _TEXT_OF_ANOTHER_TYPE.match(value) else WORD
    return kind_of(Tag.DOUBLE)


def binary_kind(operator: str, left: Kind, right: Kind) -> Kind:
    """The result of an arithmetic operator or a comparison."""
    result = _binary_kind(operator, _tags(left), _tags(right))
    result |= STRING if Tag.STRING in result else NOTHING
    if Tag.MODEL not in result or operator in COMPARISONS:
        return result
    is_double = operator == "/" or not _DOUBLES.isdisjoint(left | right)
    return result | (NUMBER_MODEL if is_double else INT_MODEL)


_ANYTHING = SCALAR_DATA | BOOL_MODEL | WORD
_DOUBLES = kind_of(Tag.DOUBLE, Tag.MODEL_DOUBLE, Tag.ANY)
_DETAILS = (MODEL - BOOL_MODEL) | (STRING - WORD)


def _tags(kind: Kind) -> Kind:
    if Tag.ANY in kind:
        return _ANYTHING
    return frozenset([atom if type(atom) is Tag else Tag.INSTANCE for atom in kind - _DETAILS])


@cache
def _binary_kind(operator: str, left: Kind, right: Kind) -> Kind:
    rule = _compared if operator in COMPARISONS else _computed
    results = {rule(operator, kind_of(a, b)) for a in left for b in right}
    return frozenset(result for result in results if result)


def _compared(operator: str, pair: Kind) -> Tag | None:
    if Tag.NIL in pair:
        return Tag.STRAY_BOOL if operator in ("==", "!=") else None
    if Tag.MODEL in pair:
        return Tag.MODEL
    return Tag.STRAY_BOOL if pair & STRAYS else Tag.BOOL


def _computed(operator: str, pair: Kind) -> Tag | None:
    if pair & STRINGS:
        if operator != "+":
            return None
        if Tag.STRING in pair or Tag.MODEL in pair:
            return Tag.STRING if Tag.STRING in pair else Tag.MODEL
        return Tag.STRAY_STRING if pair & STRAYS else Tag.DATA_STRING
    if Tag.NIL in pair or Tag.MODEL in pair:
        return None if Tag.NIL in pair else Tag.MODEL
    if not pair <= NUMBERS:
        return Tag.NATIVE if Tag.NATIVE in pair and operator in "+-" else None
    if operator == "/" or Tag.DOUBLE in pair:
        # Version 3 divides ints to an int, but nothing is concluded from DOUBLE.
        return Tag.DOUBLE
    return Tag.NATURAL if pair <= NATURALS and operator != "-" else Tag.INT
