"""Every statement, decision and operator. An operator gives an expression, even on numbers."""

from __future__ import annotations

import builtins
import math
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from typing import Any, TypeVar, cast, overload

from lsp2py_runtime.api.modelling.lambdas import Function, Lambda, Recorder, required_arity
from lsp2py_runtime.base.errors import LspError
from lsp2py_runtime.model import functions
from lsp2py_runtime.model.expr import Expr, Operand, build
from lsp2py_runtime.model.functions.arrays import array_in
from lsp2py_runtime.model.functions.calls import external_in
from lsp2py_runtime.model.functions.decisions import decision
from lsp2py_runtime.model.model import Model
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.python_data import is_python_collection, items_of, plain_number
from lsp2py_runtime.model.types import BOOL, DOUBLE, INT, LARGEST_INT, Type
from lsp2py_runtime.model.views import View
from lsp2py_runtime.values import Map

# An expression, or whatever can become a model array.
Array = Expr | Iterable[object]
# A lambda may also bind variables as defaults, as in `lambda i, k=k:`.
Body = Callable[..., Operand | Array]
SimpleBody = Callable[[Expr], Operand | Array]
RecursiveBody = Callable[[Expr, Expr], Operand | Array]
# Operands one by one or in iterables, or else a domain and a lambda.
Operands = Operand | Iterable[object] | Body

Method = TypeVar("Method", bound=Callable[..., Expr])

_BOOL = Op.BOOL
_SCALARS = frozenset({Expr, int, float, bool})
_LSP_CONTAINERS = (Map, range, View)


def _operator(method: Method) -> Method:
    """Faults name the user's line, and inside `lambda_function` the call is recorded."""

    @wraps(method)
    def apply(self: Operators, *operands: Any, **named: Any) -> Expr:
        if named:
            names = method.__code__.co_varnames[1 + len(operands) : method.__code__.co_argcount]
            operands += tuple(named.pop(name) for name in names if name in named)
        return self._recorder.apply(lambda *each: method(self, *each, **named), *operands)

    return cast(Method, apply)


def _flattened(operands: Iterable[Any]) -> list[Any]:
    flat: list[Any] = []
    for operand in operands:
        if type(operand) in _SCALARS:
            flat.append(operand)
        elif is_python_collection(operand) or isinstance(operand, _LSP_CONTAINERS):
            items = list(operand) if isinstance(operand, Map) else items_of(operand)
            flat += items if _SCALARS.issuperset(map(type, items)) else _flattened(items)
        else:
            flat.append(operand)
    return flat


def _traceable(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function with only the parameters that get arguments."""
    count = required_arity(function)
    if count == 2:
        return lambda element, previous: function(element, previous)
    if count > 2:
        raise LspError(f"a lambda of the model takes one or two arguments, not {count}")
    return lambda element: function(element)


def _whole(bound: Any, missing: builtins.int = 0) -> Any:
    """A bound as Python code gives it: a float that is whole, or else None or infinity for none."""
    bound = plain_number(bound)
    if isinstance(bound, builtins.float):
        if math.isinf(bound):
            return LARGEST_INT if bound > 0 else -LARGEST_INT
        return builtins.int(bound) if bound.is_integer() else bound
    return missing if bound is None else bound


class Operators:
    """docs/reference/modelling.md says what each one means."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._recorder = Recorder(model)

    def _expression(self, value: Any) -> Expr:
        if isinstance(value, View):
            value = builtins.list(value)
        return Expr(self._model, self._model.node_of(value))

    def _arguments(self, operands: Sequence[Any]) -> builtins.list[Any]:
        """The operands of an LSP function, with an expression first to tell it the model."""
        if len(operands) == 2 and callable(operands[1]):
            return [self._expression(operands[0]), _traceable(operands[1])]
        flat = _flattened(operands)
        return [self._expression(flat[0]), *flat[1:]] if flat else []

    def _aggregate(self, op: Op, function: Callable[..., Expr], operands: Sequence[Any]) -> Expr:
        arguments = self._arguments(operands)
        return function(*arguments) if arguments else build(self._model, op)

    def _decision(self, op: Op, *domain: Any) -> Expr:
        with self._model.locating():
            return decision(self._model, op, *domain)

    def _integers(self, op: Op, low: Any, high: Any) -> Expr:
        return self._decision(op, _whole(low, -LARGEST_INT), _whole(high, LARGEST_INT))

    def _external(self, function: Callable[..., object], result: Type) -> Function:
        with self._model.locating():
            return Function(self._recorder, external_in(self._model, function, result)._node)

    def constraint(self, condition: Operand | Iterable[Operand], name: str | None = None) -> None:
        """Require a condition, or each of several, to be true. Messages show its `name`."""
        if type(condition) is not Expr and is_python_collection(condition):
            self._constrain_each(condition, name)
            return
        with self._model.locating():
            functions.constraint(self._expression(condition), name)

    def _constrain_each(self, conditions: Any, name: str | None) -> None:
        """A generator waits inside its loops, so messages can show their variables too."""
        frame, stated = getattr(conditions, "gi_frame", None), self._model.constraints
        for index, each in enumerate(conditions if frame else items_of(conditions)):
            count = len(stated)
            self.constraint(each, name and f"{name}[{index}]")
            if frame and (loops := self._model.variables.loop_values(frame)):
                stated[count:] = [x._replace(loops=x.loops + loops) for x in stated[count:]]

    add_constraint = constraint

    def minimize(self, objective: Operand) -> None:
        """Add an objective to make small. Earlier objectives come first."""
        with self._model.locating():
            functions.minimize(self._expression(objective))

    def maximize(self, objective: Operand) -> None:
        """Add an objective to make large. Earlier objectives come first."""
        with self._model.locating():
            functions.maximize(self._expression(objective))

    def bool(self) -> Expr:
        """A decision that is 0 or 1."""
        model = self._model
        if not model.is_open:
            return self._decision(_BOOL)
        # Models have these by the million, so this skips every call that it can.
        return Expr(model, model.graph.append(_BOOL, BOOL))

    def int(self, low: Operand | None, high: Operand | None) -> Expr:
        """An integer decision from `low` to `high`, both included. None is no bound."""
        return self._integers(Op.INT, low, high)

    def float(self, low: Operand | None, high: Operand | None) -> Expr:
        """A real decision from `low` to `high`, both included. None is no bound."""
        return self._decision(
            Op.FLOAT, -math.inf if low is None else low, math.inf if high is None else high
        )

    def list(self, size: Operand) -> Expr:
        """A decision that orders some or all of the integers from 0 to `size` - 1."""
        return self._decision(Op.LIST, _whole(size))

    def set(self, size: Operand) -> Expr:
        """A decision that picks a subset of the integers from 0 to `size` - 1."""
        return self._decision(Op.SET, _whole(size))

    def interval(self, earliest: Operand, latest: Operand) -> Expr:
        """A decision with a start and an end, both from `earliest` to `latest`."""
        return self._integers(Op.INTERVAL, earliest, latest)

    def optional_interval(self, earliest: Operand, latest: Operand) -> Expr:
        """An interval decision that may also be void."""
        return self._integers(Op.OPTIONAL_INTERVAL, earliest, latest)

    @_operator
    def constant(self, value: Operand | Array) -> Expr:
        """A number or a table as an expression. An expression stays as it is."""
        return self._expression(value)

    expression = create_constant = create_const_array = constant

    @_operator
    def sum(self, *operands: Operands) -> Expr:
        """The sum of operands, of iterables, of an array, or of a lambda: `sum(domain, f)`."""
        return self._aggregate(Op.SUM, functions.sum, operands)

    @_operator
    def prod(self, *operands: Operands) -> Expr:
        """The product. It takes its operands as `sum` does."""
        return self._aggregate(Op.PROD, functions.prod, operands)

    @_operator
    def min(self, *operands: Operands) -> Expr:
        """The smallest operand. It takes its operands as `sum` does."""
        return self._aggregate(Op.MIN, functions.min, operands)

    @_operator
    def max(self, *operands: Operands) -> Expr:
        """The largest operand. It takes its operands as `sum` does."""
        return self._aggregate(Op.MAX, functions.max, operands)

    @_operator
    def and_(self, *operands: Operands) -> Expr:
        """Whether all operands are true. It takes its operands as `sum` does."""
        return self._aggregate(Op.AND, functions.and_, operands)

    @_operator
    def or_(self, *operands: Operands) -> Expr:
        """Whether any operand is true. It takes its operands as `sum` does."""
        return self._aggregate(Op.OR, functions.or_, operands)

    @_operator
    def xor(self, *operands: Operands) -> Expr:
        """Whether an odd number of operands are true. It takes its operands as `sum` does."""
        return self._aggregate(Op.XOR, functions.xor, operands)

    @_operator
    def abs(self, x: Operand) -> Expr:
        """The absolute value."""
        return build(self._model, Op.ABS, x)

    @_operator
    def sqrt(self, x: Operand) -> Expr:
        """The square root."""
        return build(self._model, Op.SQRT, x)

    @_operator
    def log(self, x: Operand) -> Expr:
        """The natural logarithm."""
        return build(self._model, Op.LOG, x)

    @_operator
    def exp(self, x: Operand) -> Expr:
        """The exponential."""
        return build(self._model, Op.EXP, x)

    @_operator
    def cos(self, x: Operand) -> Expr:
        """The cosine of an angle in radians."""
        return build(self._model, Op.COS, x)

    @_operator
    def sin(self, x: Operand) -> Expr:
        """The sine of an angle in radians."""
        return build(self._model, Op.SIN, x)

    @_operator
    def tan(self, x: Operand) -> Expr:
        """The tangent of an angle in radians."""
        return build(self._model, Op.TAN, x)

    @_operator
    def ceil(self, x: Operand) -> Expr:
        """The nearest integer at or above a number."""
        return build(self._model, Op.CEIL, x)

    @_operator
    def floor(self, x: Operand) -> Expr:
        """The nearest integer at or below a number."""
        return build(self._model, Op.FLOOR, x)

    @_operator
    def round(self, x: Operand) -> Expr:
        """The nearest integer. Halves go away from zero."""
        return build(self._model, Op.ROUND, x)

    @_operator
    def not_(self, x: Operand) -> Expr:
        """`~x`."""
        return build(self._model, Op.NOT, x)

    @_operator
    def sub(self, a: Operand, b: Operand) -> Expr:
        """`a - b`."""
        return build(self._model, Op.SUB, a, b)

    @_operator
    def mod(self, a: Operand, b: Operand) -> Expr:
        """`a % b`, on integers, with the sign of `a`."""
        return build(self._model, Op.MOD, a, b)

    @_operator
    def dist(self, a: Operand, b: Operand) -> Expr:
        """The absolute difference."""
        return build(self._model, Op.DIST, a, b)

    @_operator
    def pow(self, a: Operand, b: Operand) -> Expr:
        """`a ** b`, always a float."""
        return build(self._model, Op.POW, a, b)

    @_operator
    def eq(self, a: Operand, b: Operand) -> Expr:
        """`a == b`."""
        return build(self._model, Op.EQ, a, b)

    @_operator
    def neq(self, a: Operand, b: Operand) -> Expr:
        """`a != b`."""
        return build(self._model, Op.NEQ, a, b)

    @_operator
    def geq(self, a: Operand, b: Operand) -> Expr:
        """`a >= b`."""
        return build(self._model, Op.GEQ, a, b)

    @_operator
    def leq(self, a: Operand, b: Operand) -> Expr:
        """`a <= b`."""
        return build(self._model, Op.LEQ, a, b)

    @_operator
    def gt(self, a: Operand, b: Operand) -> Expr:
        """`a > b`, on numbers or intervals."""
        return self._expression(a) > b

    @_operator
    def lt(self, a: Operand, b: Operand) -> Expr:
        """`a < b`, on numbers or intervals."""
        return self._expression(a) < b

    @_operator
    def div(self, a: Operand, b: Operand) -> Expr:
        """`a / b`, always a float."""
        return self._expression(a) / b

    @_operator
    def iif(self, condition: Operand, if_true: Operand | Array, if_false: Operand | Array) -> Expr:
        """One of two values. The other may be undefined."""
        return build(self._model, Op.IIF, condition, if_true, if_false)

    @_operator
    def scalar(self, left: Array, right: Array) -> Expr:
        """The dot product of two arrays."""
        return functions.scalar(self._expression(left), self._expression(right))

    @_operator
    def piecewise(self, xs: Array, ys: Array, x: Operand) -> Expr:
        """The height at `x` of the line through the given points. It is undefined beyond them."""
        return functions.piecewise(self._expression(xs), ys, x)

    @_operator
    def step_array(self, ends: Array, values: Array) -> Expr:
        """A constant array in which `values[i]` fills the positions `ends[i-1]` to `ends[i]`."""
        return functions.stepArray(self._expression(ends), values)

    @_operator
    def count(self, container: Array) -> Expr:
        """The size of a list, a set, an array or an interval."""
        return build(self._model, Op.COUNT, container)

    @_operator
    def index(self, items: Expr, value: Operand) -> Expr:
        """The position of a value in a list, or -1."""
        return build(self._model, Op.INDEX_OF, items, value)

    @_operator
    def contains(self, container: Array, value: Operand) -> Expr:
        """Whether a collection, an array or an interval holds a value."""
        return self._expression(functions.contains(self._expression(container), value))

    @_operator
    def find(self, collections: Array, value: Operand) -> Expr:
        """The index of the first collection that holds a value, or -1."""
        return build(self._model, Op.FIND, collections, value)

    @_operator
    def start(self, interval: Expr) -> Expr:
        """Where an interval starts."""
        return build(self._model, Op.START, interval)

    @_operator
    def end(self, interval: Expr) -> Expr:
        """Where an interval ends. The end is not part of it."""
        return build(self._model, Op.END, interval)

    @_operator
    def length(self, interval: Expr) -> Expr:
        """The length of an interval."""
        return build(self._model, Op.LENGTH, interval)

    @_operator
    def presence(self, interval: Expr) -> Expr:
        """Whether an interval is not void."""
        return build(self._model, Op.PRESENCE, interval)

    @overload
    def array(self, domain: Array, function: Body, first: Operand | Array = 0, /) -> Expr: ...
    @overload
    def array(self, *items: Operand | Array) -> Expr: ...

    @_operator
    def array(self, *items: Any) -> Expr:
        """An array of the operands, of one iterable, or of a lambda over a domain.

        `array(domain, lambda i, previous: ..., first)` is recursive; `first` is 0 by default.
        """
        if len(items) in (2, 3) and callable(items[1]):
            return array_in(self._model, [*self._arguments(items[:2]), *items[2:]])
        if len(items) == 1 and isinstance(only := items[0], range):
            return array_in(self._model, builtins.list(only))
        is_one_table = len(items) == 1 and (
            is_python_collection(items[0]) or isinstance(items[0], Map | View)
        )
        return self._expression(items[0] if is_one_table else items)

    @_operator
    def at(self, array: Array, *indices: Operand) -> Expr:
        """`array[i][j]...`. Out of range, it is undefined."""
        return self._expression(functions.at(self._expression(array), *_flattened(indices)))

    @_operator
    def sort(self, items: Array, key: Body | None = None) -> Expr:
        """An array or a collection in ascending order, of its elements or of a lambda's results."""
        return functions.sort(self._expression(items), None if key is None else _traceable(key))

    @_operator
    def distinct(self, items: Array, function: Body | None = None) -> Expr:
        """The set of the different elements, or of a lambda's different results."""
        traced = None if function is None else _traceable(function)
        return functions.distinct(self._expression(items), traced)

    @_operator
    def partition(self, *collections: Array) -> Expr:
        """Whether each value of the domain is in exactly one of the collections."""
        return functions.partition(*self._arguments(collections) or [self.array()])

    @_operator
    def disjoint(self, *collections: Array) -> Expr:
        """Whether each value of the domain is in at most one of the collections."""
        return functions.disjoint(*self._arguments(collections) or [self.array()])

    @_operator
    def cover(self, *collections: Array) -> Expr:
        """Whether each value of the domain is in at least one of the collections."""
        return functions.cover(*self._arguments(collections) or [self.array()])

    def _containers(self, operands: Sequence[Any]) -> builtins.list[Expr]:
        """Here a list among several operands is an array, and is not spread."""
        if len(operands) == 1 and not isinstance(only := operands[0], Expr):
            operands = builtins.list(only) if isinstance(only, Map) else items_of(only)
        return [self._expression(operand) for operand in operands]

    @_operator
    def union(self, *collections: Array) -> Expr:
        """The set of the values that are in any of the collections or arrays."""
        return functions.union(*self._containers(collections))

    @_operator
    def intersection(self, *collections: Array) -> Expr:
        """The set of the values in both of two collections, or the common part of intervals."""
        return functions.intersection(*self._containers(collections) or [self.array()])

    @_operator
    def hull(self, *intervals: Array | Body) -> Expr:
        """The interval from the earliest start to the latest end."""
        return functions.hull(*self._arguments(intervals) or [self.array()])

    @_operator
    def range(self, start: Operand, stop: Operand | None = None) -> Expr:
        """The integers from `start` up to but not including `stop`; with one end, from 0."""
        return build(self._model, Op.RANGE, *((0, start) if stop is None else (start, stop)))

    @overload
    def lambda_function(self, function: SimpleBody) -> Function: ...
    @overload
    def lambda_function(self, function: RecursiveBody) -> Function: ...
    @overload
    def lambda_function(self, function: Callable[[Expr, Expr, Expr], Operand]) -> Function: ...

    def lambda_function(self, function: Callable[..., object]) -> Function:
        """A lambda that can be used many times. `function` runs now, and never again."""
        with self._model.locating():
            return self._recorder.record(function)

    create_lambda_function = lambda_function

    @_operator
    def call(self, function: Expr | Callable[..., Operand], *operands: Operand | Array) -> Expr:
        """Apply a lambda or an external function. Python's iterables are spread."""
        spread = [
            self._expression(each)
            for operand in operands
            for each in (items_of(operand) if is_python_collection(operand) else [operand])
        ]
        if isinstance(function, Expr) and not isinstance(function, Lambda):
            return functions.call(function, *spread)
        return self._expression(cast(Callable[..., Operand], function)(*spread))

    def int_external_function(self, function: Callable[..., object]) -> Function:
        """A function that the search calls on concrete values, and that returns an int."""
        return self._external(function, INT)

    def double_external_function(self, function: Callable[..., object]) -> Function:
        """A function that the search calls on concrete values, and that returns a float."""
        return self._external(function, DOUBLE)

    def int_array_external_function(self, function: Callable[..., object]) -> Function:
        """An external function that returns a sequence of ints."""
        return self._external(function, INT.array)

    def double_array_external_function(self, function: Callable[..., object]) -> Function:
        """An external function that returns a sequence of floats."""
        return self._external(function, DOUBLE.array)

    create_int_external_function = int_external_function
    create_double_external_function = double_external_function
    create_int_array_external_function = int_array_external_function
    create_double_array_external_function = double_array_external_function
