"""The handle through which a program holds a node."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce
from operator import getitem
from typing import TYPE_CHECKING, Any, NoReturn

from lsp2py_runtime.base.errors import LspError
from lsp2py_runtime.base.positions import is_lsp
from lsp2py_runtime.model import solution_values
from lsp2py_runtime.model.meanings import Steps
from lsp2py_runtime.model.model import Model, State
from lsp2py_runtime.model.operators import name_of
from lsp2py_runtime.model.ops import DECISIONS, Op
from lsp2py_runtime.model.python_data import plain_number
from lsp2py_runtime.model.python_faults import (
    CONDITION_ADVICE,
    LOOP_ADVICE,
    NUMBER_ADVICE,
    Misuse,
    user_frame,
)
from lsp2py_runtime.model.types import BOOL, DOUBLE, FUNCTION, INT, INTERVAL, Kind, Type
from lsp2py_runtime.model.value_types import Scalar
from lsp2py_runtime.model.views import View
from lsp2py_runtime.values import Map, String, to_text
from lsp2py_runtime.values.protocols import Symbolic

if TYPE_CHECKING:
    from lsp2py_runtime.model.value_types import Value


class Expr(Symbolic):
    """A model expression. Operators build new ones, and `.value` reads the solution."""

    __slots__ = ("_model", "_node")

    def __init__(self, model: Model, node: int) -> None:
        self._model = model
        self._node = node

    __hash__ = object.__hash__
    # NumPy then leaves `number <= expression` to us. It would ask for the result's truth.
    __array_priority__ = 100

    @property
    def _type(self) -> Type:
        return self._model.graph.types[self._node]

    @property
    def _op(self) -> Op:
        return self._model.graph.ops[self._node]

    def _is_unchanged_by(self, other: Any, neutral: int) -> bool:
        """Whether to give this expression itself for `e + 0` and the like, as the original does."""
        if type(other) is Expr or not isinstance(other, int | float) or other != neutral:
            return False
        # `e * 1.0` is how a program makes a double of an integer.
        keeps_type = self._type.is_number if isinstance(other, int) else self._type is DOUBLE
        return keeps_type and self._model.is_open

    def _operate(self, op: Op, left: Any, right: Any) -> Expr:
        """`left op right`, of which one is this expression."""
        other = right if left is self else left
        if type(other) not in _SCALARS and is_table(other):
            return _on_table(partial(self._operate, op), left, right)
        model = self._model
        try:
            if not model.is_open:
                model.require_open()
            return Expr(model, model.graph.apply(op, (model.node_of(left), model.node_of(right))))
        except LspError as error:
            model.locate(error)
            raise

    def __add__(self, other: Operand) -> Expr:
        if self._is_unchanged_by(other, 0):
            return self
        return NotImplemented if isinstance(other, str) else self._operate(Op.SUM, self, other)

    def __radd__(self, other: Operand) -> Expr:
        if self._is_unchanged_by(other, 0):
            return self
        return NotImplemented if isinstance(other, str) else self._operate(Op.SUM, other, self)

    def __sub__(self, other: Operand) -> Expr:
        return self if self._is_unchanged_by(other, 0) else self._operate(Op.SUB, self, other)

    def __rsub__(self, other: Operand) -> Expr:
        return self._operate(Op.SUB, other, self)

    def __mul__(self, other: Operand) -> Expr:
        # The original drops the expression, and with it any undefined value that it may take.
        if isinstance(other, int) and other == 0 and self._type.is_number:
            self._model.require_open()
            return Expr(self._model, self._model.node_of(0.0 if self._type is DOUBLE else 0))
        return self if self._is_unchanged_by(other, 1) else self._operate(Op.PROD, self, other)

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> Expr:
        return divide(self._model, self, other)

    def __rtruediv__(self, other: Operand) -> Expr:
        return divide(self._model, other, self)

    def __floordiv__(self, other: Operand) -> Expr:
        return _floor_divide(self._model, self, other)

    def __rfloordiv__(self, other: Operand) -> Expr:
        return _floor_divide(self._model, other, self)

    def __mod__(self, other: Operand) -> Expr:
        return self._operate(Op.MOD, self, other)

    def __rmod__(self, other: Operand) -> Expr:
        return self._operate(Op.MOD, other, self)

    def __pow__(self, other: Operand) -> Expr:
        return self._operate(Op.POW, self, other)

    def __rpow__(self, other: Operand) -> Expr:
        return self._operate(Op.POW, other, self)

    def __neg__(self) -> Expr:
        return self._operate(Op.SUB, 0, self)

    def __pos__(self) -> Expr:
        return self

    def __abs__(self) -> Expr:
        return build(self._model, Op.ABS, self)

    def __round__(self) -> Expr:
        return build(self._model, Op.ROUND, self)

    def __floor__(self) -> Expr:
        return build(self._model, Op.FLOOR, self)

    def __ceil__(self) -> Expr:
        return build(self._model, Op.CEIL, self)

    def __eq__(self, other: Operand) -> Expr:  # type: ignore[override]
        return False if other is None else self._operate(Op.EQ, self, other)

    def __ne__(self, other: Operand) -> Expr:  # type: ignore[override]
        return True if other is None else self._operate(Op.NEQ, self, other)

    def __le__(self, other: Operand) -> Expr:
        return self._operate(Op.LEQ, self, other)

    def __ge__(self, other: Operand) -> Expr:
        return self._operate(Op.GEQ, self, other)

    def __lt__(self, other: Operand) -> Expr:
        return self._operate(Op.PRECEDES if self._type is INTERVAL else Op.LT, self, other)

    def __gt__(self, other: Operand) -> Expr:
        if self._type is INTERVAL:
            return self._operate(Op.PRECEDES, other, self)
        return self._operate(Op.GT, self, other)

    def __and__(self, other: Operand) -> Expr:
        return self._operate(Op.AND, self, other)

    def __or__(self, other: Operand) -> Expr:
        return self._operate(Op.OR, self, other)

    def __xor__(self, other: Operand) -> Expr:
        return self._operate(Op.XOR, self, other)

    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__

    def __invert__(self) -> Expr:
        return build(self._model, Op.NOT, self)

    def __getitem__(self, index: Operand | tuple[Operand, ...]) -> Expr:
        if type(index) not in _SCALARS:
            if isinstance(index, tuple):
                return reduce(getitem, index, self)
            if isinstance(index, Expr):
                return index._select_from(self)
            index = plain_number(index)
        try:
            return self._at(index)
        except LspError as error:
            self._model.locate(error)
            raise

    def _at(self, index: Any) -> Expr:
        model, graph = self._model, self._model.graph
        if self._type.is_collection and not model.dialect.list_index_past_end_is_undefined:
            return build(model, Op.ITEM, self, index)
        operands = graph.operands(self._node)
        if isinstance(index, int):
            # These need no new node, so they also work once the model is closed.
            if self._op is Op.ARRAY and 0 <= index < len(operands):
                return Expr(model, operands[index])
            if self._op is Op.TABLE and 0 <= index < len(graph.payloads[self._node]):
                return Expr(model, graph.constant(graph.payloads[self._node][index]))
            if self._op is Op.STEPS:
                steps = Steps(*(graph.payloads[operand] for operand in operands))
                if 0 <= index < len(steps):
                    return Expr(model, graph.constant(steps[index]))
        model.require_open()
        path = operands if self._op is Op.AT and self._type.depth else [self._node]
        return Expr(model, graph.apply(Op.AT, [*path, model.node_of(index)]))

    def __setitem__(self, index: Any, value: Any) -> NoReturn:
        raise LspError("cannot assign to an element of a model expression")

    def _select_from(self, table: Any) -> Expr:
        return (
            table._at(self) if isinstance(table, Expr) else build(self._model, Op.AT, table, self)
        )

    def _misuse(self, in_lsp: str, in_python: str) -> LspError:
        if is_lsp(user_frame()) and not self._model.is_python:
            return LspError(in_lsp)
        error = Misuse(in_python)
        self._model.locate(error)
        return error

    def __bool__(self) -> NoReturn:
        raise self._misuse(
            "a condition cannot be a model expression: "
            "use 'c ? a : b' in the model, or test its .value after the search",
            CONDITION_ADVICE,
        )

    def _refuse_loop(self) -> NoReturn:
        raise self._misuse(
            "cannot loop over a model expression: "
            "use a lambda, as in sum(c, i => ...), or loop over its .value after the search",
            LOOP_ADVICE,
        )

    if TYPE_CHECKING:
        __iter__: None
    else:

        @property
        def __iter__(self):
            """pandas takes whatever has this method for a list."""
            return None if self._model.is_python and self._type.is_number else self._refuse_loop

        def __index__(self):
            if self._model.is_python:
                raise TypeError(NUMBER_ADVICE)
            raise TypeError("'Expr' object cannot be interpreted as an integer")

    def __str__(self) -> str:
        label = f"{name_of(self._op)}#{self._node}"
        has_value = self._model.state in (State.STOPPED, State.PAUSED)
        if not has_value or self._type is FUNCTION or self._node in self._model.graph.scopes:
            return label
        return f"{label}: {'undefined' if self.isUndefined() else to_text(self.value)}"

    __repr__ = __str__

    @property
    def value(self) -> Value:
        """The value in the current solution. Writing it sets a decision's starting value."""
        try:
            return solution_values.read(self._model, self._node)  # type: ignore[no-any-return]
        except LspError as error:
            self._model.locate(error)
            raise

    @value.setter
    def value(self, value: object) -> None:
        try:
            solution_values.write(self._model, self._node, value)
        except LspError as error:
            self._model.locate(error)
            raise

    def _plain(self) -> Any:
        """The value as plain Python, or None when there is none."""
        if self._model.is_open or self._type is FUNCTION or self._node in self._model.graph.scopes:
            return None
        return solution_values.as_plain(self._model.evaluator.value(self._node))

    @property
    def name(self) -> String:
        """The label that messages give this expression."""
        return String(self._model.names.get(self._node, ""))

    @name.setter
    def name(self, name: str) -> None:
        self._model.require_open("name an expression")
        if not isinstance(name, str):
            raise LspError("the name of an expression must be a string")
        self._model.names[self._node] = str.__str__(name)

    @property
    def operator(self) -> String:
        return String(name_of(self._op).upper())

    @property
    def operands(self) -> View:
        return expressions(self._model, self._model.graph.operands(self._node))

    @property
    def nbOperands(self) -> int:
        return len(self._model.graph.operands(self._node))

    @property
    def context(self) -> Any:
        """What an external function promises about its results."""
        if self._op is not Op.EXTERNAL:
            raise LspError("only an external function has a context")
        return self._model.graph.payloads[self._node].context

    def isNamed(self) -> bool:
        return self._node in self._model.names

    def isConstant(self) -> bool:
        return self._op is Op.CONSTANT

    def isDecision(self) -> bool:
        return self._op in DECISIONS

    def isConstraint(self) -> bool:
        if self._model.is_open:
            return any(each.node == self._node for each in self._model.constraints)
        return self._node in self._model.formulation.constrained

    def isObjective(self) -> bool:
        return any(each.node == self._node for each in self._model.objectives)

    def isUndefined(self) -> bool:
        return self._model.evaluator.value(self._node) is None

    def isViolated(self) -> bool:
        value = self._model.evaluator.value(self._node)
        return value is None or (value == 0 and self.isConstraint())

    is_undefined = isUndefined
    is_violated = isViolated

    def isBool(self) -> bool:
        return self._type is BOOL

    def isInt(self) -> bool:
        return self._type is BOOL or self._type is INT

    def isDouble(self) -> bool:
        return self._type is DOUBLE

    def isArray(self) -> bool:
        return self._type.depth > 0

    def isCollection(self) -> bool:
        return self._type.is_collection

    def isInterval(self) -> bool:
        return self._type is INTERVAL

    def isRange(self) -> bool:
        return self._op is Op.RANGE

    def isFunction(self) -> bool:
        return self._type.kind is Kind.FUNCTION


Operand = Expr | float | Scalar
_SCALARS = frozenset({Expr, int, float, bool})


def build(model: Model, op: Op, *operands: Any) -> Expr:
    """Apply an operator to expressions and plain values."""
    try:
        if not model.is_open:
            model.require_open()
        return Expr(model, model.graph.apply(op, list(map(model.node_of, operands))))
    except LspError as error:
        model.locate(error)
        raise


def is_table(value: Any) -> bool:
    """Whether this is a NumPy array or a pandas object."""
    return not isinstance(value, Map) and bool(getattr(value, "ndim", 0))


def elementwise(operate: Callable[[Any], Any], table: Any) -> Any:
    """With a table as its other operand, an operator gives a table of expressions."""
    import numpy as np

    return np.frompyfunc(operate, 1, 1)(table)


def _on_table(operate: Callable[[Any, Any], Expr], left: Any, right: Any) -> Expr:
    if is_table(right):
        return elementwise(partial(operate, left), right)  # type: ignore[no-any-return]
    return elementwise(lambda item: operate(item, right), left)  # type: ignore[no-any-return]


def divide(model: Model, dividend: Any, divisor: Any) -> Expr:
    if isinstance(dividend, Expr) and dividend._is_unchanged_by(divisor, 1):
        return dividend
    if is_table(dividend) or is_table(divisor):
        return _on_table(partial(divide, model), dividend, divisor)
    is_whole = model.dialect.integer_division and not any(
        model.graph.types[model.node_of(operand)] is DOUBLE for operand in (dividend, divisor)
    )
    return build(model, Op.QUOTIENT if is_whole else Op.DIV, dividend, divisor)


def _floor_divide(model: Model, dividend: Any, divisor: Any) -> Expr:
    """Python's `//`. Integers never pass through a double, which would round large ones."""
    if is_table(dividend) or is_table(divisor):
        return _on_table(partial(_floor_divide, model), dividend, divisor)
    if build(model, Op.SUB, dividend, divisor)._type is DOUBLE:
        return build(model, Op.FLOOR, build(model, Op.DIV, dividend, divisor))
    remainder = build(model, Op.MOD, dividend, divisor)
    if isinstance(divisor, Expr):
        was_rounded_up = build(model, Op.IIF, divisor > 0, remainder < 0, remainder > 0)
    else:
        was_rounded_up = remainder < 0 if divisor > 0 else remainder > 0
    return build(model, Op.QUOTIENT, dividend, divisor) - was_rounded_up


def expressions(model: Model, nodes: Any) -> View:
    return View(nodes, lambda node: Expr(model, node))
