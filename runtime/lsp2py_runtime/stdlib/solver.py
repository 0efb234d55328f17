"""The module `hexaly`, earlier `localsolver`, and the solver's old global functions."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lsp2py_runtime.stdlib.library import Library

if TYPE_CHECKING:
    from lsp2py_runtime.solving.optimizer import Optimizer


class Solver(Library):
    """`use hexaly;` or `use localsolver;`"""

    __slots__ = ()

    def create(self) -> Optimizer:
        """A new optimizer. Inside `with`, new expressions join its model."""
        from lsp2py_runtime.solving.optimizer import Optimizer  # Only a model needs the solver.

        return Optimizer()


def _legacy() -> Any:
    return import_module("lsp2py_runtime.solving.legacy")


def getValue(expression: Any) -> Any:
    """The old form of `expression.value`."""
    return _legacy().getValue(expression)


def setValue(decision: Any, value: Any) -> None:
    """The old form of `decision.value = value`."""
    _legacy().setValue(decision, value)


def setObjectiveBound(index: int, bound: float) -> None:
    """The old way to set the threshold of an objective."""
    _legacy().setObjectiveBound(index, bound)


def getObjectiveBound(index: int) -> Any:
    """The threshold that `setObjectiveBound` set."""
    return _legacy().getObjectiveBound(index)


def getSolutionStatus() -> Any:
    """The old form of `lsSolution.status`."""
    return _legacy().getSolutionStatus()
