"""What `.value` gives and takes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from lsp2py_runtime.base.errors import LspError
from lsp2py_runtime.model.meanings import LONGEST_SEQUENCE, Steps
from lsp2py_runtime.model.model import Model
from lsp2py_runtime.model.ops import COLLECTION_DECISIONS, DECISIONS, INTERVAL_DECISIONS, Op
from lsp2py_runtime.model.python_data import is_python_collection, plain_number
from lsp2py_runtime.model.types import DOUBLE, FUNCTION, INT, INTERVAL, VOID, Interval, Type, Value
from lsp2py_runtime.model.views import View
from lsp2py_runtime.values import Map, String, expect_int, known_as, to_text, type_name
from lsp2py_runtime.values.protocols import Native

_UNDEFINED = "this value is undefined in the current solution; isUndefined() tests that"
_WHOLE_DECISIONS = frozenset({Op.BOOL, Op.INT})


class SequenceValue(View):
    """If it is undefined as a whole, it says so, and refuses every other question."""

    __slots__ = ("_is_undefined",)

    def __init__(self, items: Sequence[Value] | None, element: Type = INT) -> None:
        super().__init__(items or (), lambda item: present(item, element))
        self._is_undefined = items is None

    def _items(self) -> Sequence[Value]:
        if self._is_undefined:
            raise LspError(_UNDEFINED)
        return self._source

    def isUndefined(self, *index: Any) -> bool:
        """Of the whole, or of one element."""
        return self._is_undefined or (bool(index) and self._raw(*index) is None)

    def __str__(self) -> str:
        return "undefined" if self._is_undefined else super().__str__()

    __repr__ = __str__


@known_as("HxArray")
class ArrayValue(SequenceValue):
    """The value of an array."""

    __slots__ = ()


@known_as("HxCollection")
class CollectionValue(SequenceValue):
    """The value of a list or a set."""

    __slots__ = ()

    def contains(self, value: Any) -> bool:
        return expect_int(value, "the argument of contains") in self._items()


@known_as("HxCollection")
class LiveCollection(CollectionValue):
    """The value of a list or set decision: it follows the solution, and edits set a start."""

    __slots__ = ("_decision", "_model")

    def __init__(self, model: Model, decision: int) -> None:
        super().__init__(())
        self._model = model
        self._decision = decision

    def _items(self) -> Sequence[int]:
        return self._model.evaluator.value(self._decision)  # type: ignore[no-any-return]

    def clear(self) -> None:
        self._model.assign(self._decision, ())

    def add(self, value: Any) -> None:
        value, items = plain_number(value), self._model.assignment.get(self._decision, ())
        _check_member(self._model, self._decision, value, items)
        self._model.assign(self._decision, (*items, int(value)), is_checked=True)


@known_as("HxInterval")
class IntervalValue(Native):
    """The value of an interval."""

    __slots__ = ("_interval",)

    def __init__(self, interval: Interval) -> None:
        self._interval = interval

    def _bounded(self) -> Interval:
        if not self._interval.present:
            raise LspError("a void interval has no start and no end")
        return self._interval

    def getStart(self) -> int:
        return self._bounded().start

    def getEnd(self) -> int:
        return self._bounded().end

    start = property(getStart)
    end = property(getEnd)

    def count(self) -> int:
        return self._interval.end - self._interval.start

    __len__ = count

    def __bool__(self) -> bool:
        return True

    def contains(self, value: int) -> bool:
        return self._interval.start <= value < self._interval.end

    def isVoid(self) -> bool:
        return not self._interval.present

    def isPresent(self) -> bool:
        return self._interval.present

    def __iter__(self) -> Iterator[int]:
        return iter(range(self._interval.start, self._interval.end))

    def isDegenerate(self) -> bool:
        return self._interval.present and self.count() == 0

    def toString(self) -> String:
        return String(str(self))

    def __str__(self) -> str:
        return "[void]" if self.isVoid() else f"[{self.getStart()}...{self.getEnd()})"

    __repr__ = __str__


def present(value: Value, type_: Type) -> Any:
    """An evaluator's value as a program sees it."""
    if type_ is DOUBLE:
        return math.nan if value is None else float(value)
    if type_.depth:
        return ArrayValue(value, type_.element)
    if type_.is_collection:
        return CollectionValue(value)
    if value is None:
        raise LspError(_UNDEFINED)
    return IntervalValue(value) if type_ is INTERVAL else value


def as_plain(value: Value) -> Any:
    if isinstance(value, Interval):
        return range(value.start, value.end) if value.present else None
    if isinstance(value, Steps):
        return list(value) if len(value) <= LONGEST_SEQUENCE else None
    return [as_plain(item) for item in value] if isinstance(value, tuple) else value


def read(model: Model, node: int) -> Any:
    type_ = model.graph.types[node]
    if type_ is FUNCTION:
        raise LspError("a function has no value")
    if model.graph.ops[node] in COLLECTION_DECISIONS and (model.is_python or not model.is_open):
        return LiveCollection(model, node)
    return present(model.evaluator.value(node), type_)


def write(model: Model, node: int, value: Any) -> None:
    op = model.graph.ops[node]
    if op not in DECISIONS:
        raise LspError("only a decision's value can be set")
    if op in _WHOLE_DECISIONS and isinstance(value, int):
        model.assign(node, int(value))
        return
    value = plain_number(value)
    is_collection = isinstance(value, Map | range | View) or is_python_collection(value)
    if op in COLLECTION_DECISIONS and is_collection:
        model.assign(node, _members(model, node, value))
    elif op in INTERVAL_DECISIONS and isinstance(value, range):
        model.assign(node, Interval(value.start, value.stop))
    elif op in INTERVAL_DECISIONS and isinstance(value, IntervalValue):
        model.assign(node, value._interval)
    elif op is Op.OPTIONAL_INTERVAL and value is None:
        model.assign(node, VOID)
    elif op is Op.FLOAT and isinstance(value, int | float):
        model.assign(node, float(value))
    elif op in _WHOLE_DECISIONS and _is_whole(model, value):
        model.assign(node, int(value))
    else:
        found = model.graph.types[node]
        raise LspError(f"a value of type '{type_name(value)}' does not fit a '{found}' decision")


def _is_whole(model: Model, value: Any) -> bool:
    """NumPy, pandas and other solvers hand whole numbers to Python code as floats."""
    return isinstance(value, int) or (
        model.is_python and isinstance(value, float) and value.is_integer()
    )


def _members(model: Model, decision: int, values: Iterable[Any]) -> tuple[int, ...]:
    members: dict[int, None] = {}
    for value in map(plain_number, values):
        _check_member(model, decision, value, members)
        members[int(value)] = None
    return tuple(members)


def _check_member(model: Model, decision: int, value: Any, members: Any) -> None:
    domain = model.graph.types[decision].domain
    if not isinstance(value, int) or not 0 <= value < domain:
        raise LspError(f"{to_text(value)} is outside the collection's domain, 0 to {domain - 1}")
    if value in members:
        raise LspError(f"the collection already holds {value}")
