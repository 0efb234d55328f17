"""What the lowering of one module shares."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from lsp2py.lower import build
from lsp2py.lower.comments import Commentary
from lsp2py.lower.naming import Namespace, Naming
from lsp2py.semantics.effects import surely_looked_into
from lsp2py.semantics.kinds import OPAQUE, Kind, Tag, surely_map
from lsp2py.semantics.unit import Unit
from lsp2py.semantics.variables import Frame, Role, Variable
from lsp2py.syntax import nodes as lsp

_PLAIN_LOCALS = (Role.PARAMETER, Role.LOCAL, Role.ITERATOR)
_ALSO_INDEXED = OPAQUE | {Tag.SOLVER, Tag.MEMBERS, Tag.MODEL, Tag.RANGE, Tag.NATURAL_RANGE}

PythonNode = TypeVar("PythonNode", ast.expr, ast.stmt)


@dataclass
class FunctionState:
    """The Python function being written."""

    frame: Frame
    namespace: Namespace
    # The globals and outer locals that it assigns, for its `global` and `nonlocal` lines.
    assigned: dict[Variable, None] = field(default_factory=dict)
    # Definitions that must come before the statement being written.
    prelude: list[ast.stmt] = field(default_factory=list)
    # The variables that surely hold a map at this point.
    maps: set[Variable] = field(default_factory=set)
    # The variables of the comprehensions that we are in.
    inline: list[Variable] = field(default_factory=list)
    loop_depth: int = 0
    in_try: bool = False
    in_catch: bool = False


class Context:
    """The subclass in dispatch.py adds the methods through which the families call each other."""

    def __init__(self, unit: Unit, integer_division: bool) -> None:
        self.unit = unit
        self.scopes = unit.scopes
        self.inference = unit.inference
        self.effects = unit.effects
        self.integer_division = integer_division
        self.naming = Naming(unit.scopes)
        self.comments = Commentary(unit.source.text, unit.comments)
        # The comments of a function that has come to nothing.
        self.dropped_comments: list[str] = []
        self.state = FunctionState(unit.scopes.frames[unit.module], Namespace(set()))

    def value(self, node: lsp.Expression, bare: bool = False) -> ast.expr:
        """`node` in Python. With `bare`, the runtime receives it, so a plain `str` will do."""
        raise NotImplementedError

    def argument(self, node: lsp.Expression, bare: bool) -> ast.expr:
        """`node` as the argument of a call."""
        return self.value(node, bare)

    def boxed(self, made: ast.expr, node: lsp.Expression) -> ast.expr:
        """`made`, which is `node` in Python, with LSP's `+` should it be a string."""
        return made

    def linked(self, node: lsp.Expression) -> ast.expr:
        """`node` as the right side of `<-`."""
        raise NotImplementedError

    def declaration(self, node: lsp.Function) -> list[ast.FunctionDef]:
        """A function of the module in Python. It may come to nothing."""
        raise NotImplementedError

    def class_(self, node: lsp.ClassDeclaration) -> ast.ClassDef:
        raise NotImplementedError

    def is_moved(self, node: lsp.Statement) -> bool:
        """Whether the statement goes elsewhere in Python, and takes its comments along."""
        return False

    def define(self, node: lsp.Node, made: ast.FunctionDef) -> None:
        """Complete the `def` just written for `node`."""

    def condition(self, node: lsp.Expression) -> ast.expr:
        """`node` as the test of a branch."""
        raise NotImplementedError

    def body(self, node: lsp.Statement, start: int) -> list[ast.stmt]:
        """The statements of a block or of a lone statement, with the comments from `start` on."""
        raise NotImplementedError

    def statement(self, node: lsp.Statement) -> list[ast.stmt]:
        """`node` in Python. It may come to nothing."""
        raise NotImplementedError

    def iterable(self, bracket: lsp.Bracket) -> tuple[ast.expr, bool]:
        """What a `for` runs over, and whether that gives keys for which the source has no name."""
        raise NotImplementedError

    def kind(self, node: lsp.Expression) -> Kind:
        return self.inference.of(node)

    def at(self, made: PythonNode, node: lsp.Node) -> PythonNode:
        """Give `made` the position of `node`, unless it has one."""
        if not hasattr(made, "lineno") and node.start < node.end:
            made.lineno, made.col_offset = self.unit.source.locate(node.start)
            made.end_lineno, made.end_col_offset = self.unit.source.locate(node.end)
        return made

    def load(self, variable: Variable) -> ast.expr:
        name = build.name(self.naming.of(variable))
        return build.attribute(name, "value") if variable.needs_cell else name

    def written(self, variable: Variable) -> ast.expr:
        """`variable` as the target of an assignment."""
        if variable.owner is not self.state.frame and not variable.needs_cell:
            self.state.assigned[variable] = None
        return self.load(variable)

    def declare(self, node: lsp.Name) -> ast.expr:
        return build.name(self.naming.declare(self.scopes.variables[node], self.state.namespace))

    def cells(self, *names: lsp.Name | None) -> list[ast.stmt]:
        """Statements that put the variables just bound into cells, for those that need one."""
        variables = [self.scopes.variables[name] for name in names if name]
        held = [build.name(self.naming.of(v)) for v in variables if v.needs_cell]
        return [build.assign(name, build.helper("Cell", name)) for name in held]

    def holds_map(self, variable: Variable) -> bool:
        """Whether `variable` surely holds a map at this point."""
        if variable in self.state.maps or variable in self.unit.tables:
            return True
        return surely_map(self.inference.held_by(variable))

    def forget_maps(self, *nodes: lsp.Node | None) -> None:
        """Stop counting on the variables that `nodes` may assign."""
        if self.state.maps:
            self.state.maps -= self.effects.of(*nodes).rebinds

    def learn_maps(self, node: lsp.Expression | None) -> None:
        """Once `job.size` has been read, a local `job` that holds plain data is a map."""
        looked_into = [self.scopes.variable(base) for base in surely_looked_into(node)]
        found = {
            variable
            for variable in looked_into
            if variable and variable.role in _PLAIN_LOCALS
            if not self.inference.held_by(variable) & _ALSO_INDEXED
        }
        if found - self.state.maps:
            self.state.maps |= found - self.effects.of(node).rebinds

    def take_prelude(self) -> list[ast.stmt]:
        prelude, self.state.prelude = self.state.prelude, []
        return prelude

    @contextmanager
    def scope(self) -> Iterator[None]:
        visible = self.state.namespace.visible
        outer = len(visible)
        yield
        while len(visible) > outer:
            visible.popitem()
