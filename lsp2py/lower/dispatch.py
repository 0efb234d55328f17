"""Ties the families of constructs together."""

from __future__ import annotations

import ast

from lsp2py.lower import classes, expressions, functions, iteration, logic, statements, writes
from lsp2py.lower.context import Context
from lsp2py.syntax import nodes as lsp


class Lowering(Context):
    def value(self, node: lsp.Expression, bare: bool = False) -> ast.expr:
        return self.at(expressions.lower(self, node, bare), node)

    def linked(self, node: lsp.Expression) -> ast.expr:
        return writes.linked(self, node)

    def declaration(self, node: lsp.Function) -> list[ast.FunctionDef]:
        return [functions.function(self, node, self.naming.spell(node.name))]

    def class_(self, node: lsp.ClassDeclaration) -> ast.ClassDef:
        return classes.class_(self, node)

    def condition(self, node: lsp.Expression) -> ast.expr:
        return self.at(logic.condition(self, node), node)

    def body(self, node: lsp.Statement, start: int) -> list[ast.stmt]:
        return statements.body(self, node, start)

    def statement(self, node: lsp.Statement) -> list[ast.stmt]:
        return statements.statement(self, node)

    def iterable(self, bracket: lsp.Bracket) -> tuple[ast.expr, bool]:
        return iteration.iterable_of(self, bracket), False
