"""Tries the idiomatic form of each construct, and else takes the exact one."""

from __future__ import annotations

import ast
import math

from lsp2py.lower import build
from lsp2py.lower.comments import Notes
from lsp2py.lower.idiomatic import (
    assignments,
    calls,
    classes,
    containers,
    driver,
    functions,
    modelling,
    numbers,
    resources,
    text,
)
from lsp2py.lower.idiomatic.context import IdiomaticContext
from lsp2py.semantics.flow.homes import Place
from lsp2py.semantics.flow.life_cycle import Stage
from lsp2py.syntax import nodes as lsp


class IdiomaticLowering(IdiomaticContext):
    def value(self, node: lsp.Expression, bare: bool = False) -> ast.expr:
        bare |= self.unit.has_plain_strings
        return self.at(self._expression(node, bare) or super().value(node, bare), node)

    def _expression(self, node: lsp.Expression, bare: bool) -> ast.expr | None:
        match node:
            case Stage():
                return build.attribute(build.attribute(self.model(node), "optimizer"), node.action)
            case lsp.Name() if isinstance(function := self.scopes.declared(node), lsp.Function):
                return calls.function_value(self, node, function)
            case lsp.Index() if node in self.containers.array_places:
                return modelling.table_read(self, node)
            case lsp.Index() | lsp.Member() if self.plain_family(node.base):
                return containers.read(self, node)
            case lsp.Literal(value=float() as number) if not math.isfinite(number):
                return build.attribute(self.imported("math"), "inf" if number > 0 else "nan")
            case lsp.Member():
                return modelling.math_constant(self, node)
            case lsp.MapLiteral() if family := self.plain_family(node):
                return containers.literal(self, node, family)
            case lsp.Binary(operator="&&" | "||"):
                return None if self.is_caught(node) else modelling.connective(self, node)
            case lsp.Binary():
                return numbers.binary(self, node, bare)
            case lsp.Ternary():
                return modelling.ternary(self, node)
            case lsp.Range():
                return modelling.model_range(self, node)
            case lsp.Call() if text.is_conversion(self, node):
                return text.concatenation(self, node, bare)
            case lsp.Call():
                return calls.call(self, node)
        return None

    def argument(self, node: lsp.Expression, bare: bool) -> ast.expr:
        return calls.for_library(self, node, self.value(node, bare))

    def boxed(self, made: ast.expr, node: lsp.Expression) -> ast.expr:
        return text.boxed(self, made, self.kind(node))

    def declaration(self, node: lsp.Function) -> list[ast.FunctionDef]:
        name = (
            self.naming.main
            if node is self.unit.entry
            else self.naming.of(self.scopes.globals[node.name])
        )
        is_driver = node is self.unit.entry and self.unit.is_classic
        self.models.scopes = [build.name(self.naming.model)] if is_driver else []
        made = self.functions[node] = functions.function(self, node, name)
        if node.name == "param" and self._is_empty_step(node, made):
            self.dropped = self.functions.pop(node)
            self.dropped_comments = self.comments.notes.pop(made.body[0], Notes()).before
            return []
        return [made]

    def class_(self, node: lsp.ClassDeclaration) -> ast.ClassDef:
        plain = [each for each in self.unit.classes if each.declaration is node]
        return classes.class_(self, *plain) if plain else super().class_(node)

    def _is_empty_step(self, node: lsp.Function, made: ast.FunctionDef) -> bool:
        """Whether all that `param()` did has moved into the call of `solve`."""
        is_step = self.unit.is_classic and self.graph.users[node] == {self.unit.entry}
        return is_step and len(made.body) == 1 and isinstance(made.body[0], ast.Pass)

    def define(self, node: lsp.Node, made: ast.FunctionDef) -> None:
        functions.annotate(self, node, made)

    def is_moved(self, node: lsp.Statement) -> bool:
        variable = self.scopes.variable(node.root) if isinstance(node, lsp.Assign) else None
        return variable in self.homes and self.homes[variable].place is Place.CONSTANT

    def linked(self, node: lsp.Expression) -> ast.expr:
        return self.at(modelling.link(self, node), node)

    def condition(self, node: lsp.Expression) -> ast.expr:
        if self.is_caught(node):
            return super().condition(node)
        return self.at(modelling.condition(self, node), node)

    def iterable(self, bracket: lsp.Bracket) -> tuple[ast.expr, bool]:
        return containers.iterable(self, bracket)

    def body(self, node: lsp.Statement, start: int) -> list[ast.stmt]:
        starting = functions.starting(self, self.outline.parents[node])
        self.bound |= {(self.state.frame, self.naming.of(variable)) for variable in starting}
        made = resources.enclose_files(self, super().body(node, start))
        functions.put_first_values(self, starting, made)
        return made

    def statement(self, node: lsp.Statement) -> list[ast.stmt]:
        return [*modelling.arrays_before(self, node), *self._statement(node)]

    def _statement(self, node: lsp.Statement) -> list[ast.stmt]:
        match node:
            case lsp.Assign():
                made = assignments.assign(self, node)
                if resources.opens_own_file(self, node):
                    vars(made[-1])["opens"] = True
                return made
            case lsp.Evaluate(expression=Stage() as stage):
                return driver.stage(self, stage)
            case lsp.Evaluate() if self.definition is self.unit.entry:
                function = self.graph.direct.get(node.expression)
                if function and self.dropped and function.name == "param":
                    return []
                if received := driver.receive_record(self, node):
                    return [received]
            case lsp.Declarations():
                return [made for each in node.assignments for made in self.statement(each)]
            case lsp.If() if node in self.storage.defaults:
                return []
            case lsp.With() if node in self.unit.model_blocks and self.unit.has_named_models:
                return resources.with_model(self, node)
            case lsp.ModelStatement():
                self.forget_maps(node)
                call = self.operator(node, node.keyword, self.value(node.value))
                return [*self.take_prelude(), ast.Expr(call)]
            case lsp.Return(value=None) if self.graph.routine_of[node] is self.definition:
                return [ast.Return(self._result())]
        return super().statement(node)

    def _result(self) -> ast.expr | None:
        """What a bare `return` gives: the record that this function makes, if any."""
        is_inner = (
            self.state.frame.node is not self.definition or self.definition is self.unit.entry
        )
        made = [each for each in self.unit.records if each.creator is self.definition]
        return build.name(self.naming.instances[made[0]]) if made and not is_inner else None
