"""External functions: ordinary LSP code that the search calls on concrete values."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from lsp2py_runtime.errors import LspError, Site, Unsupported
from lsp2py_runtime.model.map_arrays import in_key_order
from lsp2py_runtime.model.solution_values import ArrayValue, present
from lsp2py_runtime.model.types import DOUBLE, LARGEST_INT, Number, Type, Value
from lsp2py_runtime.model.views import View
from lsp2py_runtime.values import Map, to_text, type_name
from lsp2py_runtime.values.protocols import Native


class ExternalContext(Native):
    """What a program promises about an external function's results."""

    __slots__ = ("lowerBound", "nanable", "upperBound")

    def __init__(self) -> None:
        self.lowerBound: Number = -math.inf
        self.upperBound: Number = math.inf
        self.nanable = True

    def enableSurrogateModeling(self) -> NoReturn:
        raise Unsupported("surrogate modeling (enableSurrogateModeling) is not supported")


class Arguments(View):
    """All operands of a call in one container, as functions get them from version 13.5."""

    __slots__ = ()

    def __init__(self, values: Sequence[Value], types: Sequence[Type]) -> None:
        super().__init__(list(zip(values, types, strict=True)), _read_argument)

    def isUndefined(self, index: Any) -> bool:
        return self._raw(index)[0] is None


def _read_argument(argument: tuple[Value, Type]) -> Any:
    if argument[0] is None:
        raise LspError("this argument is undefined; isUndefined(index) tests that")
    return present(*argument)


class ExternalFunction:
    def __init__(
        self,
        function: Callable[..., Any],
        result_type: Type,
        takes_container: bool,
        lock: threading.RLock,
        site: Site,
    ) -> None:
        self.result_type = result_type
        self.context = ExternalContext()
        self.takes_container = takes_container
        self._function = function
        # Programs use globals as scratch, so only one thread at a time may run their code.
        self._lock = lock
        self._site = site

    def __call__(self, types: Sequence[Type], values: Sequence[Value]) -> Value:
        if self.takes_container:
            arguments = [Arguments(values, types)]
        elif None in values:
            return None
        else:
            arguments = [present(*argument) for argument in zip(values, types, strict=True)]
        with self._lock:
            result = self._function(*arguments)
        if not self.result_type.depth:
            return self._checked(result)
        if not isinstance(result, Map | ArrayValue):
            self._refuse(f"a value of type '{type_name(result)}', not an array")
        items = in_key_order(result) if isinstance(result, Map) else result
        return tuple(self._checked(item) for item in items)

    def _checked(self, result: Any) -> Number | None:
        context = self.context
        wants_double = self.result_type.kind is DOUBLE.kind
        if isinstance(result, float) and result != result and context.nanable:
            return None
        if not isinstance(result, int | float if wants_double else int):
            wanted = "a number" if wants_double else "an int"
            self._refuse(f"a value of type '{type_name(result)}', not {wanted}")
        if not context.lowerBound <= result <= context.upperBound:
            self._refuse(f"{to_text(result)}, against what its context promises")
        if wants_double:
            return float(result) + 0.0
        return int(result) if abs(result) <= LARGEST_INT else None

    def _refuse(self, what: str) -> NoReturn:
        raise LspError(f"this external function returned {what}", site=self._site)
